import { formatDiagnostic, type Diagnostic } from "../../../ir/support/diagnostic.ts";
import { newFunction } from "../../../ir/function/snapshot.ts";
import { x86_64 } from "../../../ir/core/layout.ts";
import { defaultSemantics, emptyProgram, type Semantics } from "../../../ir/core/program.ts";
import { symbolsOf } from "../../../ir/core/symbols.ts";
import { formatStatement } from "../../../ir/text/dump/print/format.ts";
import { parseGimple } from "../../../ir/text/gimple/read/index.ts";
import { functionType, voidType } from "../../../ir/core/types.ts";
import { parseRules, type Rule } from "../../../passes/rules/index.ts";
import { optimize } from "../../../src/manager/optimize.ts";

const symbols = symbolsOf(emptyProgram(x86_64));

export function emptyFunction(flags: Partial<Semantics> = {}) {
  const type = functionType(voidType, []);
  const semantics = { ...defaultSemantics, ...flags };
  const fn = newFunction(
    { name: "f", type, linkage: "external", attributes: [], parameters: [], semantics },
    symbols,
  );
  const block = fn.addBlock();
  fn.addEdge(fn.entry, block);
  return { fn, block };
}

/** What a simplifier needs of a pass's context, with the messages that it gets. */
export function testContext() {
  const messages: string[] = [];
  const ignore = () => {};
  const context = {
    options: { optimizeSize: false, target: { sse2: true, sse41: false, stv: true }, flags: {} },
    dump: { line: ignore, detail: ignore, stat: ignore, wantsDetails: false },
    count: ignore,
    report: (diagnostic: Diagnostic) => void messages.push(formatDiagnostic(diagnostic)),
  };
  return { context, messages };
}

/** Runs `fold` on a function with this body, and gives its statements and the messages. */
export function folded(
  body: string,
  { rules = "" as string | Rule[], why = undefined as string | undefined, type = "int" } = {},
) {
  const messages: string[] = [];
  const report = (diagnostic: Diagnostic) => void messages.push(formatDiagnostic(diagnostic));
  const text = `${type} __GIMPLE f (${type} a, ${type} b) { ${type} t; ${type} u; ${type} r; ${body} return r; }`;
  const { program } = optimize(parseGimple(text), {
    passes: ["fold"],
    rules: typeof rules === "string" ? parseRules(rules, { file: "mine.pd", report }) : rules,
    why,
    report,
  });
  const code = program.functions[0]!.blocks.flatMap((block) => block.statements)
    .map((statement) =>
      formatStatement(statement).replace(/_\d+(\(D\))?/g, (name, _, at, all) =>
        /\w/.test(all[at - 1] ?? "") ? "" : "_",
      ),
    )
    .join(" ");
  return { code, messages };
}
