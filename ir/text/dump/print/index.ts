/**
 * Functions in GCC's classic dump format, so that a pattern written for GCC's dump matches ours.
 *
 * Snapshots share the statements and functions that a pass left alone, so their text is kept:
 * a dump after each of many passes costs little more than what those passes changed.
 */
import { hasProfile, localCounts } from "../../../analysis/frequencies.ts";
import { loops } from "../../../analysis/loops.ts";
import type { Func } from "../../../function/func.ts";
import { inspect } from "../../../function/snapshot.ts";
import {
  ENTRY,
  ownFunctions,
  type BlockData,
  type BlockId,
  type Count,
  type EdgeData,
  type FunctionDefinition,
  type Program,
} from "../../../core/program.ts";
import type { Statement } from "../../../core/statements.ts";
import { symbolsOf } from "../../../core/symbols.ts";
import type { SsaName } from "../../../core/values.ts";
import { countQualities, measuredCounts } from "../../counts.ts";
import { formatProbability } from "./constants.ts";
import { formatStatement, gccNaming, type FormatOptions, type Naming } from "./format.ts";
import { declarationLines, signatureLines } from "./declarations.ts";

export interface DumpOptions {
  /** `-lineno`: each statement's source position. */
  readonly lineno?: boolean | undefined;
  /** `-blocks`: each block's predecessors and successors. */
  readonly blocks?: boolean | undefined;
  /** Whether a profile shows as each block's count; by default true. */
  readonly counts?: boolean | undefined;
  /** Other names for values, variables and blocks. */
  readonly naming?: Naming | undefined;
  /** Another way to write a phi or statement. */
  readonly format?: ((statement: Statement, options: FormatOptions) => string) | undefined;
  /** Lines to put before a phi or statement, such as `# VUSE <.MEM_3>`. */
  readonly beforeStatement?: ((statement: Statement) => readonly string[]) | undefined;
  /** Lines to put after a block's phis, such as the phi of `.MEM`. */
  readonly afterPhis?: ((block: BlockData) => readonly string[]) | undefined;
}

/** The first `decl_uid` is arbitrary in GCC too. */
const FIRST_UID = 1000;

/** Every function of the program under its header, as a dump file holds them. */
export function printDump(program: Program, options: DumpOptions = {}): string {
  return ownFunctions(program)
    .map((each, i) => printDumpHeader(each, i) + printDumpFunction(each, program, options))
    .join("");
}

/** The `;; Function` line, with the empty lines around it. */
export function printDumpHeader(
  definition: FunctionDefinition,
  index: number,
  withUid: boolean = true,
): string {
  const { name, assemblerName = name } = definition;
  const uid = withUid ? `, decl_uid=${FIRST_UID + index}` : "";
  const numbers = `funcdef_no=${index}${uid}, cgraph_uid=${index + 1}`;
  return `\n;; Function ${name} (${assemblerName}, ${numbers}, symbol_order=${index})\n\n`;
}

const printed = new WeakMap<
  FunctionDefinition,
  { readonly key: string; readonly variables: Program["variables"]; readonly text: string }
>();

/** From the attributes to the closing brace, with the empty lines that follow it. */
export function printDumpFunction(
  definition: FunctionDefinition,
  program: Program,
  options: DumpOptions = {},
): string {
  const isCustom = options.naming ?? options.format ?? options.beforeStatement ?? options.afterPhis;
  const key = `${options.lineno ?? false} ${options.blocks ?? false} ${options.counts ?? true}`;
  const known = isCustom ? undefined : printed.get(definition);
  if (known?.key === key && known.variables === program.variables) return known.text;

  const printer = new BlockPrinter(definition, options);
  const declarations = declarationLines(definition, symbolsOf(program), printer.naming);
  const lines = [...signatureLines(definition, printer.naming), "{", ...declarations];
  if (declarations.length > 0) lines.push("");
  const depths = options.blocks ? inspect(definition, symbolsOf(program), loopDepths) : undefined;
  for (let i = 1; i < definition.blocks.length; i++) {
    const block = definition.blocks[i]!;
    printer.block(block, definition.blocks[i + 1]?.id, depths?.[i] ?? 0, lines);
  }
  const text = `${lines.join("\n")}\n}\n\n\n`;
  if (!isCustom) printed.set(definition, { key, variables: program.variables, text });
  return text;
}

function loopDepths(fn: Func): number[] {
  const forest = loops(fn);
  return fn.blocks.map((block) => forest.loopOf(block)?.depth ?? 0);
}

const plainLines = new WeakMap<Statement, string>();

/** Prints the blocks of one function, line by line. */
export class BlockPrinter {
  readonly naming: Naming;
  readonly #options: DumpOptions;
  readonly #blocks: BlockData[] = [];
  readonly #counts: Float64Array | undefined;
  readonly #measured: ReadonlyMap<number, Count> | undefined;
  /** The label by which a switch names each of its targets. */
  readonly #caseLabels = new Map<BlockId, string>();

  constructor(definition: FunctionDefinition, options: DumpOptions = {}) {
    this.#options = options;
    const showsCounts = options.counts !== false;
    this.#measured = showsCounts ? measuredCounts(definition) : undefined;
    this.#counts = showsCounts && hasProfile(definition) ? localCounts(definition) : undefined;
    for (const block of definition.blocks) this.#blocks[block.id] = block;
    this.naming = markAbnormal(options.naming ?? gccNaming, this.#abnormalNames(definition));
    for (const { successors } of definition.blocks) {
      for (const { kind, to } of successors) {
        if (kind !== "case" && kind !== "default") continue;
        const [label] = this.#blocks[to]!.labels;
        this.#caseLabels.set(to, label?.name ?? `<L${this.naming.block(to)}>`);
      }
    }
  }

  /** Adds a block to `lines`. It needs no `goto` to reach `next`. `-blocks` shows its `depth`. */
  block(block: BlockData, next: BlockId | undefined, depth: number, lines: string[]): void {
    if (this.#options.blocks) this.#listPredecessors(block, depth, lines);
    else lines.push(`  ${this.heading(block)}`);
    this.contents(block, lines);
    for (const edge of block.successors) {
      if (edge.kind === "fallthru" && edge.to !== next) lines.push(`  ${this.#jump(edge)}`);
    }
    if (this.#options.blocks) this.#listSuccessors(block, lines);
    lines.push("");
  }

  /** `<bb 2> [local count: 1073741824]:` */
  heading({ id }: BlockData): string {
    const measured = this.#measured?.get(id);
    const count = measured?.value ?? this.#counts?.[id];
    const isLocal = measured ? measured.quality === "guessed_local" : count !== 0;
    const profile = count === undefined ? "" : `[${isLocal ? "local " : ""}count: ${count}]`;
    return `<bb ${this.naming.block(id)}> ${profile}:`;
  }

  /** Adds a block's phis, labels and statements to `lines`. */
  contents(block: BlockData, lines: string[]): void {
    const { beforeStatement, afterPhis, format = formatStatement } = this.#options;
    const annotate = (notes: readonly string[] | undefined): void => {
      if (notes) for (const note of notes) lines.push(`  ${note}`);
    };
    for (const phi of block.phis) {
      annotate(beforeStatement?.(phi));
      const { predecessors } = block;
      lines.push(`  # ${format(phi, { predecessors, naming: this.naming })}`);
    }
    annotate(afterPhis?.(block));
    for (const { name } of block.labels) lines.push(`${name}:`);
    if (block.labels.length === 0 && this.#caseLabels.has(block.id)) {
      lines.push(`${this.#caseLabels.get(block.id)}:`);
    }
    for (const statement of block.statements) {
      annotate(beforeStatement?.(statement));
      const line = this.#line(statement);
      lines.push(statement.kind === "switch" ? `${line} <${this.#cases(block)}>` : line);
      if (statement.kind !== "cond") continue;
      for (const edge of block.successors) {
        if (edge.kind === "false") lines.push("  else");
        if (edge.kind === "true" || edge.kind === "false") lines.push(`    ${this.#jump(edge)}`);
      }
    }
  }

  #line(statement: Statement): string {
    const { lineno, format } = this.#options;
    if (lineno || format || this.naming !== gccNaming) {
      return `  ${(format ?? formatStatement)(statement, { lineno, naming: this.naming })}`;
    }
    let line = plainLines.get(statement);
    if (line === undefined) plainLines.set(statement, (line = `  ${formatStatement(statement)}`));
    return line;
  }

  #jump({ to, probability }: EdgeData): string {
    return `goto <bb ${this.naming.block(to)}>; ${formatProbability(probability)}`;
  }

  #cases({ successors }: BlockData): string {
    const target = ({ to, probability }: EdgeData): string =>
      `${this.#caseLabels.get(to)} ${formatProbability(probability)}`;
    const cases = successors
      .flatMap((edge) => (edge.cases ?? []).map((range) => ({ ...range, edge })))
      .toSorted((a, b) => (a.low < b.low ? -1 : 1))
      .map(({ low, high, edge }) => {
        return `case ${low === high ? low : `${low} ... ${high}`}: ${target(edge)}`;
      });
    const defaults = successors.filter(({ kind }) => kind === "default");
    return [...defaults.map((edge) => `default: ${target(edge)}`), ...cases].join(", ");
  }

  #listPredecessors({ id, predecessors }: BlockData, depth: number, lines: string[]): void {
    const measured = this.#measured?.get(id);
    const count = measured ? `, count ${measured.value} (${countQualities[measured.quality]})` : "";
    lines.push(`;;   basic block ${this.naming.block(id)}, loop depth ${depth}${count}`);
    const names = predecessors.map((from) => (from === ENTRY ? "ENTRY" : this.naming.block(from)));
    listEdges("pred", names, lines);
  }

  #listSuccessors({ successors, statements }: BlockData, lines: string[]): void {
    const names = successors.map(({ to }) => this.naming.block(to));
    listEdges("succ", statements.at(-1)?.kind === "return" ? ["EXIT"] : names, lines);
  }

  /** The names that a phi joins over an abnormal edge. */
  #abnormalNames({ blocks }: FunctionDefinition): Set<SsaName> {
    const sources = new Map<BlockId, Set<BlockId>>();
    for (const { id, successors } of blocks) {
      for (const { kind, to } of successors) {
        if (kind === "abnormal") sources.set(to, (sources.get(to) ?? new Set<BlockId>()).add(id));
      }
    }
    const names = new Set<SsaName>();
    for (const [to, from] of sources) {
      const { phis, predecessors } = this.#blocks[to]!;
      for (const { lhs, operands } of phis) {
        names.add(lhs);
        operands.forEach((operand, i) => {
          if (operand.kind === "ssa" && from.has(predecessors[i]!)) names.add(operand);
        });
      }
    }
    return names;
  }
}

function markAbnormal(naming: Naming, names: ReadonlySet<SsaName>): Naming {
  if (names.size === 0) return naming;
  return { ...naming, ssa: (name) => naming.ssa(name) + (names.has(name) ? "(ab)" : "") };
}

function listEdges(title: "pred" | "succ", names: readonly string[], lines: string[]): void {
  lines.push(`;;    ${title}:      ${names.length > 0 ? ` ${names[0]}` : ""}`);
  for (const name of names.slice(1)) lines.push(`;;                ${name}`);
}
