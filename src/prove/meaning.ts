/** What a pattern or a result computes, lane by lane, and when it is undefined. */
import { floatFormats } from "../../ir/core/float.ts";
import { isComparison, isOperator, type Operator } from "../../ir/core/operators.ts";
import type { Semantics } from "../../ir/core/program.ts";
import { integerOperation, type Hazard } from "../../ir/semantics/integer.ts";
import { isIntegerLike, scalarOf, type FloatType, type Type } from "../../ir/core/types.ts";
import { countBits, swapBytes, type BitCount } from "../../ir/semantics/bit-counts.ts";
import type { OperationCode } from "../../passes/rules/rule.ts";
import { Floats } from "./floats.ts";
import { floatCall, patternWidth, type Rounding } from "../smt/float-calls.ts";
import type { SmtTerm, Terms } from "../smt/terms.ts";
import { typeLabel } from "./typings.ts";

export interface Leaf {
  readonly kind: "leaf";
  readonly type: Type;
  readonly lane: (index: number) => SmtTerm;
}

export interface Operation {
  readonly kind: "operation";
  readonly type: Type;
  readonly code: OperationCode;
  readonly operands: readonly Tree[];
  /** The engine computes it from constants, and there overflow wraps, except under `-ftrapv`. */
  readonly isFolded: boolean;
}

export type Tree = Leaf | Operation;

export interface Danger {
  readonly kind: Hazard | "count of zero bits";
  readonly when: SmtTerm;
}

export interface Lane {
  readonly value: SmtTerm;
  /** With those of its operands. */
  readonly dangers: readonly Danger[];
  /** The floats among it and its operands. */
  readonly floats: readonly (readonly [FloatType, SmtTerm])[];
}

/** Thrown for an operation or type whose meaning the prover lacks. */
export class Unmodelled {
  readonly reason: string;

  constructor(what: string) {
    this.reason = `the prover does not know ${what}`;
  }
}

export const lanesOf = (type: Type): number =>
  type.kind === "vector" ? type.length : type.kind === "complex" ? 2 : 1;

/** 0, 1 and so on, for each lane of a type. */
export const laneNumbers = (type: Type): number[] => [...Array(lanesOf(type)).keys()];

/** The width of one lane. */
export function widthOf(type: Type): number {
  const scalar = scalarOf(type);
  if (isIntegerLike(scalar)) return scalar.bits;
  if (scalar.kind === "float") return patternWidth(scalar.format);
  throw new Unmodelled(`the type '${typeLabel(type)}'`);
}

const ROUNDS: Readonly<Record<string, Rounding>> = {
  floor: "RTN",
  ceil: "RTP",
  trunc: "RTZ",
  round: "RNA",
};

/** What the meaning of a tree depends on. In a proof, each answer may be a choice. */
export interface Conditions {
  readonly semantics: Semantics;
  readonly layout: { readonly bigEndian: boolean };
  round(): Rounding;
}

export class Meaning {
  readonly #terms: Terms;
  readonly #flags: Semantics;
  readonly #conditions: Conditions;
  readonly #known = new Map<Tree, Lane[]>();

  constructor(terms: Terms, conditions: Conditions) {
    this.#terms = terms;
    this.#flags = conditions.semantics;
    this.#conditions = conditions;
  }

  #rounding(isExact = false): Rounding {
    return isExact ? "RNE" : this.#conditions.round();
  }

  #computed(type: FloatType, value: SmtTerm): SmtTerm {
    return new Floats(this.#terms, type).quieted(value);
  }

  /** A scalar is the same in each lane. */
  of(tree: Tree, wanted: number): Lane {
    const index = wanted % lanesOf(tree.type);
    let lanes = this.#known.get(tree);
    if (!lanes) this.#known.set(tree, (lanes = []));
    if (lanes[index]) return lanes[index];
    const dangers: Danger[] = [];
    const floats: (readonly [FloatType, SmtTerm])[] = [];
    const read = (operand: Tree, lane: number = index): SmtTerm => {
      const found = this.of(operand, lane);
      dangers.push(...found.dangers);
      floats.push(...found.floats);
      return found.value;
    };
    const value =
      tree.kind === "leaf" ? tree.lane(index) : this.#operation(tree, index, read, dangers);
    const scalar = scalarOf(tree.type);
    if (scalar.kind === "float") floats.push([scalar, value]);
    return (lanes[index] = { value, dangers, floats });
  }

  #operation(
    tree: Operation,
    index: number,
    read: (operand: Tree, lane?: number) => SmtTerm,
    dangers: Danger[],
  ): SmtTerm {
    const terms = this.#terms;
    const { code, type, operands } = tree;
    const [first, second] = operands as [Tree, Tree];
    const each = (): SmtTerm[] => operands.map((operand) => read(operand));
    if (!isOperator(code)) return this.#call(tree, each(), dangers);
    switch (code) {
      case "realpart":
      case "imagpart":
        // The other part is computed too, and may overflow.
        return [read(first, 0), read(first, 1)][code === "realpart" ? 0 : 1]!;
      case "complex":
        return read(operands[index]!);
      case "vec_duplicate":
        return read(first);
      case "conj":
        return index === 0 ? read(first) : this.#scalar("negate", tree, each(), dangers);
      case "view_convert":
        return this.#reinterpret(first, type, index, read);
    }
    if (
      (code === "eq" || code === "ne") &&
      first.type.kind !== type.kind &&
      scalarOf(first.type) !== first.type
    ) {
      const differences = laneNumbers(first.type).map((lane) => {
        const differs = this.#scalar("ne", tree, [read(first, lane), read(second, lane)], dangers);
        return terms.resize(differs, differs.bits, 1, false);
      });
      const differ = terms.any(differences);
      return this.#truth(code === "ne" ? differ : terms.not(differ), type);
    }
    const value = this.#scalar(code, tree, each(), dangers);
    if (!isComparison(code) || type.kind !== "vector") return value;
    // In a lane, true has all its bits set.
    return terms.resize(terms.resize(value, value.bits, 1, false), 1, value.bits, true);
  }

  #scalar(op: Operator, tree: Operation, values: SmtTerm[], dangers: Danger[]): SmtTerm {
    const to = scalarOf(tree.type);
    const types = tree.operands.map(({ type }) => scalarOf(type));
    let value: SmtTerm | undefined;
    if (isIntegerLike(to) && types.every(isIntegerLike)) {
      const typed = types.map((type, i) => ({ type, value: values[i]! }));
      const flags = tree.isFolded ? FOLDING : this.#flags;
      const outcome = integerOperation(this.#terms, op, to, typed, flags);
      value = outcome?.value;
      const happens = ({ kind }: Danger): boolean =>
        !tree.isFolded || kind !== "signed overflow" || this.#flags.trapv;
      dangers.push(...(outcome?.hazards.filter(happens) ?? []));
    } else if (types[0]) value = this.#onFloats(op, to, types[0], values, dangers);
    if (!value) throw new Unmodelled(`the operator '${op}'`);
    return value;
  }

  #onFloats(
    op: Operator,
    to: Type,
    from: Type,
    values: SmtTerm[],
    dangers: Danger[],
  ): SmtTerm | undefined {
    const terms = this.#terms;
    const [a, b, c] = values as [SmtTerm, SmtTerm, SmtTerm];
    const bits = widthOf(to);
    if (op === "cond" || op === "vec_cond")
      return terms.select(terms.compare("eq", a, terms.constant(0n, a.bits)), c, b);
    if (op === "float" && from.kind === "integer" && to.kind === "float") {
      // As a signed number of the fewest bits, so that equal numbers share one call.
      const wide = from.signed ? a : terms.resize(a, a.bits, a.bits + 1, false);
      const inner = wide.operands[0]!;
      const source =
        wide.op === "sext"
          ? inner
          : wide.op === "zext"
            ? terms.resize(inner, inner.bits, inner.bits + 1, false)
            : wide;
      const isExact = source.bits <= floatFormats[to.format].precision + 1;
      return floatCall(terms, "fromSigned", this.#rounding(isExact), bits, [source]);
    }
    if (from.kind !== "float") return undefined;
    const floats = new Floats(terms, from);
    if (isComparison(op)) return this.#truth(floats.compare(op, a, b), to);
    switch (op) {
      case "copy":
      case "paren":
        return a;
      case "negate":
      case "abs":
        return floats[op](a);
      case "min":
      case "max":
        return terms.select(floats.compare(op === "min" ? "lt" : "gt", a, b), a, b);
      case "plus":
      case "minus": {
        const term = op === "plus" ? b : floats.negate(b);
        return this.#computed(from, floats.arithmetic("add", this.#rounding(), a, term));
      }
      case "mult":
      case "rdiv": {
        const what = op === "mult" ? "mul" : "div";
        return this.#computed(from, floats.arithmetic(what, this.#rounding(), a, b));
      }
      case "convert": {
        if (a.bits === bits || to.kind !== "float") return a;
        const rounding = this.#rounding(a.bits < bits);
        return this.#computed(to, floatCall(terms, "convert", rounding, bits, [a]));
      }
      case "fix_trunc": {
        if (to.kind !== "integer") return undefined;
        dangers.push({ kind: "float out of range", when: terms.not(floats.truncationFits(a, to)) });
        return terms.slice(
          floatCall(terms, "toSigned", "RTZ", Math.max(bits, 8) + 1, [a]),
          0,
          bits,
        );
      }
      default:
        return undefined;
    }
  }

  #truth(condition: SmtTerm, type: Type): SmtTerm {
    return this.#terms.resize(condition, 1, widthOf(type), false);
  }

  #reinterpret(
    from: Tree,
    to: Type,
    index: number,
    read: (operand: Tree, lane?: number) => SmtTerm,
  ): SmtTerm {
    const terms = this.#terms;
    const [source, target] = [scalarOf(from.type), scalarOf(to)];
    const stored = (lane: number): SmtTerm => {
      const value = read(from, lane);
      const bits = source.kind === "float" ? new Floats(terms, source).stored(value) : value;
      return terms.slice(bits, 0, source.size * 8);
    };
    // The lanes that overlap the wanted one: several, or a part of one.
    const [start, end] = [index * target.size, (index + 1) * target.size];
    const lanes = laneNumbers(from.type).filter(
      (lane) => lane * source.size < end && start < (lane + 1) * source.size,
    );
    const { bigEndian } = this.#conditions.layout;
    const whole = terms.join((bigEndian ? lanes.toReversed() : lanes).map(stored));
    const before = (start - lanes[0]! * source.size) * 8;
    const size = target.size * 8;
    const bits = terms.slice(whole, bigEndian ? whole.bits - before - size : before, size);
    if (target.kind === "float") return new Floats(terms, target).loaded(bits);
    return terms.slice(bits, 0, widthOf(to));
  }

  #call(tree: Operation, values: SmtTerm[], dangers: Danger[]): SmtTerm {
    const terms = this.#terms;
    const name = tree.code.replace(/^(__builtin_|\.(BUILTIN_)?)/, "").toLowerCase();
    const [a, b] = values as [SmtTerm, SmtTerm];
    const bits = widthOf(tree.type);
    const from = tree.operands[0] && scalarOf(tree.operands[0].type);
    if (!from) throw new Unmodelled(`the function '${tree.code}'`);
    if (name.startsWith("expect")) return a;
    if (from.kind === "integer") {
      if (name.startsWith("bswap")) return swapBytes(terms, a, a.bits);
      if (/^l*abs$/.test(name)) return this.#scalar("abs", tree, values, dangers);
      const count = /^(clz|ctz|clrsb|ffs|popcount|parity)l*$/.exec(name)?.[1];
      if (count === "clz" || count === "ctz")
        dangers.push({
          kind: "count of zero bits",
          when: terms.compare("eq", a, terms.constant(0n, a.bits)),
        });
      if (count)
        return terms.resize(countBits(terms, count as BitCount, a, a.bits), 32, bits, false);
    }
    const base = /^(fabs|copysign|sqrt|floor|ceil|trunc|round)[fl]?$/.exec(name)?.[1];
    if (from.kind !== "float" || !base) return terms.call(name, bits, values);
    const floats = new Floats(terms, from);
    if (base === "fabs") return floats.abs(a);
    if (base === "copysign") return floats.timesSignOf(floats.abs(a), b);
    const value =
      base === "sqrt"
        ? floatCall(terms, "sqrt", this.#rounding(), bits, [a])
        : floatCall(terms, "roundToIntegral", ROUNDS[base]!, bits, [a]);
    return this.#computed(from, value);
  }
}

const FOLDING = { wrapv: false, trapv: false, wrapvPointer: true };
