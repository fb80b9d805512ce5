/** A function's blocks, statements and edges. */
import { builtinDeclaration } from "../../../builtins/index.ts";
import type {
  BlockData,
  BlockId,
  Count,
  EdgeData,
  FunctionDefinition,
} from "../../../core/program.ts";
import {
  calleeName,
  isTerminator,
  type Asm,
  type Call,
  type Statement,
  type Store,
} from "../../../core/statements.ts";
import type { Symbols } from "../../../core/symbols.ts";
import {
  functionType,
  isIntegerLike,
  pointerTo,
  unqualified,
  voidType,
  type Type,
} from "../../../core/types.ts";
import { isPlace, type Operand } from "../../../core/values.ts";
import { quoteBytes, quoteText } from "../../literals.ts";
import {
  allowsMemory,
  CERTAIN,
  contextFor,
  identical,
  isRegisterType,
  neverReturns,
} from "../conventions.ts";
import { identifierFor } from "../names.ts";
import type { FileNames } from "./locals.ts";
import { infixFor, type OperandPrinter } from "./operands.ts";

/** GCC reads no `case 1 ... 3`, so a range of up to this many values is written out. */
const MOST_CASES_IN_RANGE = 256n;

/** `precise(10)`. */
export function formatCount({ quality, value }: Count): string {
  return `${quality}(${value})`;
}

export class BodyPrinter {
  readonly #definition: FunctionDefinition;
  readonly #symbols: Symbols;
  readonly #file: FileNames;
  readonly #operands: OperandPrinter;
  readonly #counts: ReadonlyMap<number, Count> | undefined;
  readonly #lines: string[] = [];
  /** GCC's `switch` jumps to labels only, so a target without one gets one that has no name. */
  readonly #caseLabels = new Map<BlockId, string>();

  constructor(
    definition: FunctionDefinition,
    symbols: Symbols,
    file: FileNames,
    operands: OperandPrinter,
    counts: ReadonlyMap<number, Count> | undefined,
  ) {
    this.#counts = counts;
    this.#definition = definition;
    this.#symbols = symbols;
    this.#file = file;
    this.#operands = operands;
  }

  print(): string[] {
    const [entry, ...blocks] = this.#definition.blocks;
    const targets = new Set<BlockId>();
    for (const { successors } of blocks) {
      for (const { kind, to } of successors)
        if (kind === "case" || kind === "default") targets.add(to);
    }
    for (const { id, labels } of blocks) {
      if (targets.has(id))
        this.#caseLabels.set(id, labels[0] ? identifierFor(labels[0].name) : `$$L${id}`);
    }
    const [first] = entry!.successors;
    if (first && (first.to !== blocks[0]?.id || (first.probability ?? 1) !== 1)) {
      this.#lines.push(`  goto ${this.#edge(entry!, first)};`, "");
    }
    for (const [i, block] of blocks.entries()) {
      if (i > 0) this.#lines.push("");
      this.#block(block);
    }
    return this.#lines;
  }

  #block(block: BlockData): void {
    const { id, labels, phis, statements, successors } = block;
    const lines = this.#lines;
    const print = (statement: Statement): void => {
      lines.push(`  ${this.#file.prefix(statement.location)}${this.#statement(statement, block)}`);
    };
    const count = this.#counts?.get(id);
    lines.push(`  __BB(${id}${count ? `,${formatCount(count)}` : ""}):`);
    // GCC looks for phis only before the labels.
    phis.forEach(print);
    for (const { name, forced } of labels)
      lines.push(`${identifierFor(name)}:${forced ? " __attribute__((used));" : ""}`);
    if (labels.length === 0 && this.#caseLabels.has(id)) lines.push(`${this.#caseLabels.get(id)}:`);
    statements.forEach(print);
    const last = statements.findLast(({ kind }) => kind !== "debug");
    for (const kind of ["abnormal", "eh"] as const) {
      const edges = successors.filter((edge) => edge.kind === kind);
      const expected =
        kind === "abnormal" &&
        (last?.kind === "goto" || (last?.kind === "asm" && last.labels.length > 0));
      if (edges.length > 0 || expected)
        lines.push(
          `  __${kind.toUpperCase()} (${edges.map((edge) => this.#edge(block, edge)).join(", ")});`,
        );
    }
    if (successors[0]?.kind === "fallthru")
      lines.push(`  goto ${this.#edge(block, successors[0])};`);
    else if (!(last && isTerminator(last))) {
      if (!neverReturns(last, (name) => this.#symbols.function(name)))
        lines.push("  __NO_SUCCESSOR;");
    }
  }

  #edge(from: BlockData, edge: EdgeData): string {
    const probability = this.#probability(from, edge);
    return `__BB${edge.to}${probability ? `(${probability})` : ""}`;
  }

  /** `guessed(67108864)`. */
  #probability(from: BlockData, { probability }: EdgeData): string | undefined {
    if (probability === undefined) return undefined;
    const count = this.#counts?.get(from.id);
    const isMeasured = count?.quality === "precise" || count?.quality === "adjusted";
    const usual = probability === 1 ? "precise" : isMeasured ? count.quality : "guessed";
    return `${count?.branches ?? usual}(${Math.round(probability * CERTAIN)})`;
  }

  #statement(statement: Statement, block: BlockData): string {
    const print = this.#operands;
    switch (statement.kind) {
      case "assign": {
        const { lhs, op, operands } = statement;
        return `${print.operand(lhs)} = ${print.operation(op, lhs.type, operands, "assigned")};`;
      }
      case "load":
        return `${print.operand(statement.lhs)} = ${print.place(statement.operands[0])};`;
      case "store":
        return `${print.place(statement.lhs)} = ${this.#stored(statement)};`;
      case "clobber":
        return `${print.place(statement.lhs)} = {CLOBBER${statement.endOfLife ? "(eol)" : ""}};`;
      case "phi": {
        const { lhs, operands } = statement;
        const texts = operands.map(
          (each, i) => `__BB${block.predecessors[i]}: ${print.operand(each, lhs.type)}`,
        );
        return `${print.operand(lhs)} = __PHI (${texts.join(", ")});`;
      }
      case "call":
        return this.#call(statement);
      case "cond": {
        const { op, operands } = statement;
        const texts = operands.map((each, i) =>
          print.inOperation(each, contextFor(op, i, operands, undefined, this.#symbols.layout)),
        );
        const [yes, no] = ["true", "false"].map((kind) => {
          const edge = block.successors.find((each) => each.kind === kind);
          return edge ? this.#edge(block, edge) : "?";
        });
        return `if (${texts.join(` ${infixFor(op)} `)})\n    goto ${yes};\n  else\n    goto ${no};`;
      }
      case "switch":
        return `switch (${print.operand(statement.operands[0])})\n    {\n${this.#cases(block, statement.operands[0].type)}    }`;
      case "return": {
        const [value] = statement.operands;
        return value ? `return ${this.#argument(value, this.#definition.type.result)};` : "return;";
      }
      case "goto":
        return `goto *${print.operand(statement.operands[0])};`;
      case "asm":
        return this.#asm(statement);
      case "opaque": {
        const lists = [statement.outputs, statement.operands].map((list) =>
          list.map((each) => this.#inPlaceUnless(each, each.type.kind !== "function")),
        );
        return `__OPAQUE (${quoteText(statement.text)}${formatSections(lists)});`;
      }
      case "predict": {
        const { predictor, taken, location } = statement;
        if (/^[ -~]+$/.test(predictor) && !this.#file.prefix(location)) {
          return `// predicted ${taken ? "" : "un"}likely by ${predictor} predictor.`;
        }
        return `__PREDICT (${quoteText(predictor)}, ${Number(taken)});`;
      }
      case "debug": {
        const {
          variable,
          operands: [value],
        } = statement;
        const text = !value
          ? "NULL"
          : value.kind === "expression"
            ? print.expression(value)
            : print.operand(value, variable.type);
        return `# DEBUG ${print.place(variable)} => ${text}`;
      }
    }
  }

  #stored({ lhs, operands: [source] }: Store): string {
    if (source.kind === "string") {
      const fills =
        lhs.type.kind === "array" &&
        identical(source.type, lhs.type) &&
        source.bytes.endsWith("\0");
      if (fills) return quoteBytes(source.bytes.slice(0, -1));
    }
    const copies =
      source.kind !== "string" && !isRegisterType(source.type) && !isRegisterType(lhs.type);
    return this.#inPlaceUnless(source, copies, lhs.type);
  }

  /** Keeps the reader from loading a place, unless it would not anyway. */
  #inPlaceUnless(operand: Operand, stays: boolean, context?: Type): string {
    const text = this.#operands.operand(operand, context);
    return stays || !isPlace(operand) ? text : `__PLACE (${text})`;
  }

  #argument(operand: Operand, context: Type | undefined): string {
    const { kind } = operand.type;
    return this.#inPlaceUnless(operand, kind === "record" || kind === "unknown", context);
  }

  #call(call: Call): string {
    const { lhs, signature, operands } = call;
    const named = this.#bareCallee(call);
    const texts = operands.map((each, i) => {
      const context = named ? undefined : signature.parameters[i];
      return isPlace(each) ? this.#argument(each, context) : this.#operands.argument(each, context);
    });
    if (call.forwardsVarargs) texts.push("__builtin_va_arg_pack ()");
    const start = lhs ? `${this.#inPlaceUnless(lhs, !isRegisterType(lhs.type))} = ` : "";
    return `${start}${named ?? this.#callee(call)} (${texts.join(", ")});${call.tail ? " [tail call]" : ""}`;
  }

  /** The name of an undeclared function whose signature is just what its call shows. */
  #bareCallee(call: Call): string | undefined {
    const name = calleeName(call);
    const { layout } = this.#symbols;
    if (!name || !/^(\.[A-Za-z_]|__(builtin|atomic|sync)_)\w*$/.test(name)) return undefined;
    if (this.#symbols.function(name) || builtinDeclaration(name, layout)) return undefined;
    const result = call.lhs ? unqualified(call.lhs.type) : voidType;
    const shown = functionType(
      result,
      call.operands.map((each) => unqualified(each.type)),
    );
    return identical(call.signature, shown) && identical(call.callee.type, pointerTo(shown, layout))
      ? name
      : undefined;
  }

  #callee({ callee, signature }: Call): string {
    const { layout } = this.#symbols;
    const print = this.#operands;
    const direct =
      callee.kind === "address" &&
      callee.place.kind === "function" &&
      identical(callee.type, pointerTo(callee.place.type, layout));
    const text = direct ? print.place(callee.place) : print.operand(callee);
    const fits = callee.type.kind === "pointer" && identical(callee.type.target, signature);
    if (fits) return direct || callee.kind === "ssa" ? text : `(${text})`;
    return `((${this.#file.types.name(pointerTo(signature, layout))}) ${text})`;
  }

  #cases(block: BlockData, indexType: Type): string {
    const type = unqualified(indexType);
    const bound = (value: bigint): string =>
      isIntegerLike(type) ? this.#operands.operand({ kind: "int", type, value }, type) : `${value}`;
    const cases = block.successors
      .flatMap((edge) => (edge.cases ?? []).map((range) => ({ ...range, edge })))
      .toSorted((a, b) => (a.low < b.low ? -1 : 1))
      .flatMap(({ low, high, edge }) => {
        const values =
          high - low >= MOST_CASES_IN_RANGE
            ? [`${bound(low)} ... ${bound(high)}`]
            : Array.from({ length: Number(high - low) + 1 }, (_, i) => bound(low + BigInt(i)));
        return values.map((value) => ({ label: `case ${value}`, edge }));
      });
    const defaults = block.successors.filter(({ kind }) => kind === "default");
    const stated = new Set<EdgeData>();
    const lines = [...defaults.map((edge) => ({ label: "default", edge })), ...cases].map(
      ({ label, edge }) => {
        // GCC has no syntax for the probability of a case.
        const probability = stated.has(edge) ? undefined : this.#probability(block, edge);
        stated.add(edge);
        return `    ${label}: ${this.#caseLabels.get(edge.to)};${probability ? ` // ${probability}` : ""}\n`;
      },
    );
    return lines.join("");
  }

  #asm({ template, volatile, outputs, operands, constraints, clobbers, labels }: Asm): string {
    const texts = [...outputs, ...operands].map((operand, i) => {
      const [, name, constraint = ""] = /^(\[[A-Za-z_]\w*\])?(.*)$/s.exec(constraints[i] ?? "")!;
      const stays =
        operand.type.kind !== "function" &&
        (allowsMemory(constraint) || !isRegisterType(operand.type));
      const text = this.#inPlaceUnless(operand, stays);
      return `${name ? `${name} ` : ""}${quoteText(constraint)} ${text.startsWith("__PLACE") ? text : `(${text})`}`;
    });
    const sections = [
      texts.slice(0, outputs.length),
      texts.slice(outputs.length),
      clobbers.map(quoteText),
      labels.map(identifierFor),
    ];
    const words = `__asm__${volatile ? " __volatile__" : ""}${labels.length > 0 ? " goto" : ""}`;
    return `${words} (${quoteText(template)}${formatSections(sections)});`;
  }
}

function formatSections(sections: readonly (readonly string[])[]): string {
  const used = sections.slice(0, sections.findLastIndex((section) => section.length > 0) + 1);
  return used.map((section) => (section.length > 0 ? ` : ${section.join(", ")}` : " :")).join("");
}
