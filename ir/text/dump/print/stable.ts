/**
 * Functions as snapshots hold them: the classic dump with stable names, less all that one edit
 * would change in many places. A value's type stands at its definition, so that a statement is
 * one line, and blocks have no counts.
 */
import { forEachOperand, mapOperands, walkOperand } from "../../../core/operands.ts";
import {
  ENTRY,
  type BlockData,
  type BlockId,
  type FunctionDefinition,
  type Variable,
} from "../../../core/program.ts";
import type { Statement } from "../../../core/statements.ts";
import type { Local, Operand } from "../../../core/values.ts";
import { formatInitializer, gccNaming } from "./format-operand.ts";
import { formatDeclarator } from "./format-type.ts";
import { formatStatement, formatType, type FormatOptions } from "./format.ts";
import { signatureLines } from "./declarations.ts";
import { BlockPrinter } from "./index.ts";
import { StableNames } from "./stable-names.ts";

/** Give the same `names` for each form of a function, and a value keeps its name throughout. */
export function printStable(
  given: FunctionDefinition,
  names: StableNames = new StableNames(),
): string {
  const definition = mapBlocks(given, (block) => ({
    ...block,
    labels: block.labels.filter(({ forced }) => forced),
  }));
  names.learn(definition);
  const format = (statement: Statement, options: FormatOptions): string => {
    const text = formatStatement(statement, options);
    if (statement.kind === "opaque") return respell(text, names);
    return statement.lhs?.kind === "ssa" ? `${formatType(statement.lhs.type)} ${text}` : text;
  };
  const printer = new BlockPrinter(definition, { naming: names, format, counts: false });
  const declarations = [...variablesInMemory(definition)]
    .map((variable) => `  ${formatDeclarator(variable.type, names.local(variable))};`)
    .sort();
  const lines = [...signatureLines(definition, names), "{", ...declarations];
  definition.blocks.forEach((block, i, blocks) => {
    if (i > 0) printer.block(block, blocks[i + 1]?.id, 0, lines);
  });
  const text = lines.filter((line) => line !== "").map((line) => line.replace(/ \[INV\]$/, ""));
  return `${text.join("\n")}\n}\n`;
}

/** Puts stable names into text that has GCC's. `other` gets what only looks like one of those. */
export function respell(
  text: string,
  names: StableNames,
  other: (word: string) => string = String,
): string {
  return text.replace(
    /[\w$.]*_\d+\b(?:\(D\))?|\b(bb |block )(\d+)\b/g,
    (all, word?: string, id?: string) =>
      word ? word + names.block(Number(id) as BlockId) : (names.respell(all) ?? other(all)),
  );
}

export function printVariable({ name, type, linkage, initializer }: Variable): string {
  const value = initializer ? ` = ${formatInitializer(initializer, gccNaming)}` : "";
  return `${linkage === "static" ? "static " : ""}${formatDeclarator(type, name)}${value};\n`;
}

/**
 * The same text for functions that differ only in what they, their variables, values and blocks
 * are called, in the order of blocks and edges, in probabilities and in debug binds.
 */
export function printCanonical(definition: FunctionDefinition): string {
  const name = "(function)";
  const blocks = new Map(definition.blocks.map((block) => [block.id, block]));
  const ranks = new Map<BlockId, number>([[ENTRY, 0]]);
  for (const id of ranks.keys())
    for (const { to } of blocks.get(id)!.successors) if (!ranks.has(to)) ranks.set(to, ranks.size);
  for (const id of blocks.keys()) if (!ranks.has(id)) ranks.set(id, ranks.size);

  const renameSelf = (operand: Operand): Operand | undefined =>
    operand.kind === "function" && operand.name === definition.name
      ? { ...operand, name }
      : undefined;
  const ordered = [...ranks.keys()].map((id): BlockData => {
    const { labels, predecessors, phis, statements, successors } = blocks.get(id)!;
    const order = predecessors
      .map((_, i) => i)
      .sort((a, b) => ranks.get(predecessors[a]!)! - ranks.get(predecessors[b]!)!);
    return {
      id,
      labels,
      predecessors: order.map((i) => predecessors[i]!),
      phis: phis.map((phi) =>
        mapOperands({ ...phi, operands: order.map((i) => phi.operands[i]!) }, renameSelf),
      ),
      statements: statements
        .filter(({ kind }) => kind !== "debug")
        .map((statement) => mapOperands(statement, renameSelf)),
      successors: successors.map((edge) => ({ ...edge, probability: undefined })),
    };
  });
  const canonical = { ...definition, name, attributes: [], blocks: ordered };
  return printStable(canonical, new StableNames(true));
}

export function withoutDebugBinds(definition: FunctionDefinition): FunctionDefinition {
  return mapBlocks(definition, (block) => {
    const statements = block.statements.filter(({ kind }) => kind !== "debug");
    return statements.length === block.statements.length ? block : { ...block, statements };
  });
}

function mapBlocks(
  definition: FunctionDefinition,
  map: (block: BlockData) => BlockData,
): FunctionDefinition {
  const blocks = definition.blocks.map(map);
  const same = blocks.every((block, i) => block === definition.blocks[i]);
  return same ? definition : Object.freeze({ ...definition, blocks });
}

/** With those that are read uninitialized, whose type would else show nowhere. */
function variablesInMemory({ blocks }: FunctionDefinition): Set<Local> {
  const variables = new Set<Local>();
  const note = (operand: Operand): void => {
    const variable = operand.kind === "ssa" && operand.isDefault ? operand.variable : operand;
    if (variable?.kind === "local" && !variable.isParameter) variables.add(variable);
  };
  for (const { phis, statements } of blocks) {
    for (const statement of [...phis, ...statements]) {
      if (statement.kind !== "debug")
        forEachOperand(statement, (operand) => walkOperand(operand, note));
    }
  }
  return variables;
}
