/** A function as its dump shows it, with what the page must know about each line. */
import type { Location } from "../../ir/core/location.ts";
import { forEachDefinition } from "../../ir/core/operands.ts";
import type { EdgeData, FunctionDefinition, Program } from "../../ir/core/program.ts";
import type { Statement } from "../../ir/core/statements.ts";
import { symbolsOf } from "../../ir/core/symbols.ts";
import { gccNaming } from "../../ir/text/dump/print/format.ts";
import { declarationLines, signatureLines } from "../../ir/text/dump/print/declarations.ts";
import { BlockPrinter } from "../../ir/text/dump/print/index.ts";
import type { Arrow, Line } from "./data.ts";

export function listFunction(
  definition: FunctionDefinition,
  program: Program,
  sourceOf: (location: Location | undefined) => number | undefined,
): Line[] {
  const texts: string[] = [];
  const statements = new Map<number, Statement>();
  const printer = new BlockPrinter(definition, {
    beforeStatement(statement) {
      statements.set(texts.length, statement);
      return [];
    },
  });
  const declarations = declarationLines(definition, symbolsOf(program), printer.naming);
  const signature = signatureLines(definition, printer.naming);
  const lines: Line[] = [...signature, "{", ...declarations].map((text, i) =>
    i === signature.length - 1 ? { text, source: sourceOf(definition.location) } : { text },
  );
  const { blocks } = definition;
  for (let i = 1; i < blocks.length; i++) {
    const block = blocks[i]!;
    texts.length = 0;
    statements.clear();
    printer.block(block, blocks[i + 1]?.id, 0, texts);
    lines.push({ text: texts[0]!, block: block.id, edges: block.successors.map(arrowOf) });
    // The last is the empty line between blocks.
    for (let j = 1; j < texts.length - 1; j++) {
      const [text, statement] = [texts[j]!, statements.get(j)];
      if (!statement) lines.push({ text });
      else lines.push({ text, source: sourceOf(statement.location), defines: namesOf(statement) });
    }
  }
  lines.push({ text: "}" });
  return lines;
}

function namesOf(statement: Statement): string[] | undefined {
  let names: string[] | undefined;
  forEachDefinition(statement, (name) => void (names ??= []).push(gccNaming.ssa(name)));
  return names;
}

const MOST_CASES = 3;

function arrowOf({ to, kind, cases }: EdgeData): Arrow {
  if (!cases) return [to, kind];
  const values = cases
    .slice(0, MOST_CASES)
    .map(({ low, high }) => (low === high ? `${low}` : `${low} ... ${high}`));
  return [to, kind, values.join(", ") + (cases.length > MOST_CASES ? ", …" : "")];
}
