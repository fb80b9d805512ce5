import { reachableSymbols, rootSymbols, walkOperand } from "../../../ir/index.ts";
import type { FunctionDeclaration, FunctionDefinition, Statement } from "../../../ir/index.ts";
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

  const isStale = (statement: Statement): boolean => {
    let stale = false;
    if (statement.kind !== "debug" || !statement.operands[0]) return false;
    walkOperand(
      statement.operands[0],
      (each) =>
        (stale ||= (each.kind === "global" || each.kind === "function") && gone.has(each.name)),
    );
    return stale;
  };
  // Not through `edit`, whose cleanup would make the code depend on debug binds.
  const withoutStaleBinds = (definition: FunctionDefinition): FunctionDefinition => {
    if (!definition.blocks.some((block) => block.statements.some(isStale))) return definition;
    const reset = (each: Statement): Statement =>
      each.kind === "debug" && isStale(each) ? { ...each, operands: [] } : each;
    return Object.freeze({
      ...definition,
      blocks: definition.blocks.map((block) => ({
        ...block,
        statements: block.statements.map(reset),
      })),
    });
  };
  editor.set({
    functions: program.functions.filter((each) => !gone.has(each.name)).map(withoutStaleBinds),
    variables: program.variables.filter((each) => !gone.has(each.name)),
  });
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
