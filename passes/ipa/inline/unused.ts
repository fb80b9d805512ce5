import { reachableSymbols, rootSymbols } from "../../../ir/index.ts";
import type { FunctionDeclaration } from "../../../ir/index.ts";
import type { PassContext, ProgramEditor } from "../../pass.ts";

/** Removes the static functions and variables, and the bodies from headers, that nothing needs. */
export function removeUnused(
  editor: ProgramEditor,
  { dump, count, options, allow }: PassContext,
): void {
  const { program } = editor;
  const roots = rootSymbols(program);
  if (options.flags["keep-static-functions"] || options.flags["keep-inline-functions"]) {
    for (const { name, linkage } of program.functions) if (linkage === "static") roots.add(name);
  }
  const needed = reachableSymbols(program, roots);
  const unused = [...program.functions, ...program.variables].filter(
    ({ name, linkage }) => linkage !== "external" && !needed.has(name),
  );
  if (unused.length === 0 || !allow()) return;
  const gone = new Set(unused.map((each) => each.name));
  dump.line`Reclaiming: ${[...gone].join(" ")}`;
  count("Unused symbols removed", gone.size);
  editor.remove(gone);
}

/** After the last inlining, a body from a header has no use left. */
export function dropInlineOnlyBodies(editor: ProgramEditor): void {
  const { functions, declarations } = editor.program;
  const dropped = functions
    .filter((each) => each.linkage === "inline-only")
    .map(({ name, type, attributes, assemblerName, location }): FunctionDeclaration => {
      const kept = attributes.filter(
        (each) => !each.name.endsWith("inline") && each.name !== "artificial",
      );
      return { name, type, attributes: kept, assemblerName, location, linkage: "external" };
    });
  editor.set({
    functions: functions.filter((each) => each.linkage !== "inline-only"),
    declarations: [...declarations, ...dropped],
  });
}
