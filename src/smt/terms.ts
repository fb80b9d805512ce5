/**
 * Bit-vector terms, shared and lightly normalized so that the many types and variants of a rule
 * come down to few different questions. A truth value is a term of one bit.
 */
import { concrete, type BitOperation, type Domain } from "../../ir/semantics/domain.ts";
import { bitLength } from "../../ir/support/bits.ts";

type Predicate = "eq" | "ult" | "slt";
type Resize = "zext" | "sext" | "trunc";

/** A "call" is a float operation of `floats.ts`, or a function of which nothing is known. */
export type TermOperator =
  BitOperation | Predicate | Resize | "constant" | "variable" | "smulo" | "ite" | "call";

export interface SmtTerm {
  /** Greater than those of its operands. */
  readonly id: number;
  readonly op: TermOperator;
  readonly bits: number;
  readonly operands: readonly SmtTerm[];
  /** Of a variable or call. */
  readonly name: string;
  /** Of a constant. */
  readonly value: bigint | undefined;
}

export type Model = ReadonlyMap<SmtTerm, bigint>;

export const ones = (bits: number): bigint => (1n << BigInt(bits)) - 1n;
export const topBit = (bits: number): bigint => 1n << BigInt(bits - 1);

const COMMUTATIVE = new Set<TermOperator>(["add", "mul", "and", "or", "xor"]);
const BITWISE = new Set<TermOperator>(["and", "or", "xor"]);

/** As `concrete` has it, and as SMT-LIB has it for a division by zero. */
export function computeBits(op: BitOperation, a: bigint, b: bigint, bits: number): bigint {
  if (b === 0n && (op === "urem" || op === "srem")) return a;
  if (b === 0n && op === "udiv") return ones(bits);
  if (b === 0n && op === "sdiv") return a >= topBit(bits) ? 1n : ones(bits);
  return concrete.binary(op, a, b, bits);
}

export class Terms implements Domain<SmtTerm, SmtTerm> {
  readonly #known = new Map<string, SmtTerm>();
  readonly false: SmtTerm = this.constant(0n, 1);
  readonly true: SmtTerm = this.constant(1n, 1);

  #make(op: TermOperator, bits: number, operands: SmtTerm[], name = "", value?: bigint): SmtTerm {
    let key = `${op}${bits} ${value ?? name}`;
    for (const operand of operands) key += ` ${operand.id}`;
    let term = this.#known.get(key);
    if (!term)
      this.#known.set(key, (term = { id: this.#known.size, op, bits, operands, name, value }));
    return term;
  }

  constant(value: bigint, bits: number): SmtTerm {
    return this.#make("constant", bits, [], "", BigInt.asUintN(bits, value));
  }

  variable(name: string, bits: number): SmtTerm {
    return this.#make("variable", bits, [], name);
  }

  call(name: string, bits: number, operands: SmtTerm[]): SmtTerm {
    return this.#make("call", bits, operands, name);
  }

  binary(op: BitOperation, a: SmtTerm, b: SmtTerm): SmtTerm {
    const { bits } = a;
    if (a.value !== undefined && b.value !== undefined)
      return this.constant(computeBits(op, a.value, b.value, bits), bits);
    if (COMMUTATIVE.has(op) && b.value === undefined && (a.value !== undefined || a.id > b.id))
      [a, b] = [b, a];
    if (b.value === 0n && !/div|rem/.test(op)) return op === "mul" || op === "and" ? b : a;
    if (b.value === 1n && (op === "mul" || op === "udiv")) return a;
    if ((op === "and" || op === "or") && b.value === ones(bits)) return op === "and" ? a : b;
    if (a === b && (op === "and" || op === "or")) return a;
    if (a === b && (op === "xor" || op === "sub")) return this.constant(0n, bits);
    if (a.op === "zext" && b.op === "zext" && /div|rem/.test(op))
      return this.#divideNarrow(op, a, b);
    const isPower = b.value && (b.value & (b.value - 1n)) === 0n;
    if (isPower && /div|rem/.test(op)) return this.#divideByPower(op, a, b.value!);
    // Flipped bits move outwards, where they cancel.
    const [x, flips] = flipped(a);
    if (op === "xor") {
      if (flips && b.value !== undefined) return this.binary(op, x, this.binary(op, flips, b));
      if (flips) return this.binary(op, this.binary(op, x, b), flips);
      const [y, others] = flipped(b);
      if (others) return this.binary(op, this.binary(op, a, y), others);
    }
    if (op === "and" && flips && b.value !== undefined)
      return this.binary("xor", this.binary(op, x, b), this.binary(op, flips, b));
    return this.#make(op, bits, [a, b]);
  }

  #divideByPower(op: BitOperation, a: SmtTerm, power: bigint): SmtTerm {
    const number = (value: bigint): SmtTerm => this.constant(value, a.bits);
    const negated = (x: SmtTerm): SmtTerm => this.binary("sub", number(0n), x);
    const unsigned = (x: SmtTerm): SmtTerm =>
      op.endsWith("div")
        ? this.binary("lshr", x, number(BigInt(bitLength(power) - 1)))
        : this.binary("and", x, number(power - 1n));
    if (op.startsWith("u")) return unsigned(a);
    const isNegative = this.compare("slt", a, number(0n));
    const result = this.select(isNegative, negated(unsigned(negated(a))), unsigned(a));
    return op === "sdiv" && power === topBit(a.bits) ? negated(result) : result;
  }

  /** Values that were extended by zeros divide at the width that they came from. */
  #divideNarrow(op: BitOperation, a: SmtTerm, b: SmtTerm): SmtTerm {
    const { bits } = a;
    const width = Math.max(a.operands[0]!.bits, b.operands[0]!.bits);
    const [x, y] = [this.resize(a, bits, width, false), this.resize(b, bits, width, false)];
    const result = this.resize(
      this.binary(op.endsWith("div") ? "udiv" : "urem", x, y),
      width,
      bits,
      false,
    );
    if (op.endsWith("rem")) return result;
    return this.select(
      this.compare("eq", y, this.constant(0n, width)),
      this.constant(-1n, bits),
      result,
    );
  }

  resize(a: SmtTerm, from: number, to: number, signed: boolean): SmtTerm {
    if (from === to) return a;
    if (a.value !== undefined) return this.constant(concrete.resize(a.value, from, to, signed), to);
    const [inner, second] = a.operands as [SmtTerm, SmtTerm];
    if (a.op === "zext" || (a.op === "sext" && (signed || to < from)))
      return this.resize(inner, inner.bits, to, a.op === "sext");
    if (to > from) return this.#make(signed ? "sext" : "zext", to, [a]);
    const low = (term: SmtTerm): SmtTerm => this.resize(term, term.bits, to, false);
    if (a.op === "trunc") return low(inner);
    if (COMMUTATIVE.has(a.op) || a.op === "sub")
      return this.binary(a.op as BitOperation, low(inner), low(second));
    return this.#make("trunc", to, [a]);
  }

  compare(op: Predicate, a: SmtTerm, b: SmtTerm): SmtTerm {
    const { bits } = a;
    if (a.value !== undefined && b.value !== undefined)
      return this.truth(concrete.compare(op, a.value, b.value, bits));
    if (a === b) return this.truth(op === "eq");
    if (op === "eq" && b.value === undefined && (a.value !== undefined || a.id > b.id))
      [a, b] = [b, a];
    if (bits === 1) {
      if (op === "eq") return this.not(this.binary("xor", a, b));
      return op === "ult" ? this.and(this.not(a), b) : this.and(a, this.not(b));
    }
    if (op === "slt" && b.value === 0n && BITWISE.has(a.op)) {
      const [x, y] = a.operands.map((operand) => this.compare(op, operand, b));
      return this.binary(a.op as BitOperation, x!, y!);
    }
    if (a.op === "ite" && b.value !== undefined) {
      const [condition, x, y] = a.operands as [SmtTerm, SmtTerm, SmtTerm];
      if (x.value !== undefined && y.value !== undefined)
        return this.select(condition, this.compare(op, x, b), this.compare(op, y, b));
    }
    return this.#compareExtended(op, a, b) ?? this.#make(op, 1, [a, b]);
  }

  /** Values that were extended in one way compare at the width that they came from. */
  #compareExtended(op: Predicate, a: SmtTerm, b: SmtTerm): SmtTerm | undefined {
    const extended = [a, b].filter((each) => each.value === undefined);
    const kind = extended[0]!.op;
    if ((kind !== "zext" && kind !== "sext") || extended.some((each) => each.op !== kind))
      return undefined;
    const width = Math.max(...extended.map((each) => each.operands[0]!.bits));
    const [x, y] = [a, b].map((each) => this.resize(each, a.bits, width, false)) as [
      SmtTerm,
      SmtTerm,
    ];
    const survives = (wide: SmtTerm, narrow: SmtTerm): boolean =>
      wide.value === undefined || this.resize(narrow, width, a.bits, kind === "sext") === wide;
    if (survives(a, x) && survives(b, y))
      return this.compare(op === "slt" && kind === "zext" ? "ult" : op, x, y);
    // The constant lies outside the range, and so on the same side of all of it as of zero.
    if (op === "ult" && kind === "sext") return undefined;
    return this.truth(concrete.compare(op, a.value ?? 0n, b.value ?? 0n, a.bits));
  }

  signedProductOverflows(a: SmtTerm, b: SmtTerm): SmtTerm {
    if (a.value !== undefined && b.value !== undefined)
      return this.truth(concrete.signedProductOverflows(a.value, b.value, a.bits));
    return this.#make("smulo", 1, a.id < b.id ? [a, b] : [b, a]);
  }

  select(condition: SmtTerm, a: SmtTerm, b: SmtTerm): SmtTerm {
    if (condition.value !== undefined || a === b) return condition.value === 0n ? b : a;
    const [plain, negated] = flipped(condition);
    if (a.value === 1n && b.value === 0n) return this.resize(condition, 1, a.bits, false);
    if (a.value === 0n && b.value === 1n) return this.resize(this.not(condition), 1, a.bits, false);
    return this.#make("ite", a.bits, negated ? [plain, b, a] : [plain, a, b]);
  }

  not(a: SmtTerm): SmtTerm {
    return this.binary("xor", a, this.true);
  }

  and(a: SmtTerm, b: SmtTerm): SmtTerm {
    return this.binary("and", a, b);
  }

  or(a: SmtTerm, b: SmtTerm): SmtTerm {
    return this.binary("or", a, b);
  }

  truth(value: boolean): SmtTerm {
    return value ? this.true : this.false;
  }

  any(conditions: readonly SmtTerm[]): SmtTerm {
    return conditions.reduce((a, b) => this.or(a, b), this.false);
  }

  /** `bits` bits of a term, from bit `start` up. */
  slice(a: SmtTerm, start: number, bits: number): SmtTerm {
    const low = this.binary("lshr", a, this.constant(BigInt(start), a.bits));
    return this.resize(low, a.bits, bits, false);
  }

  /** Terms side by side, the first one lowest. */
  join(parts: readonly SmtTerm[]): SmtTerm {
    const bits = parts.reduce((sum, part) => sum + part.bits, 0);
    let [whole, start] = [this.constant(0n, bits), 0n];
    for (const part of parts) {
      const wide = this.resize(part, part.bits, bits, false);
      whole = this.or(whole, this.binary("shl", wide, this.constant(start, bits)));
      start += BigInt(part.bits);
    }
    return whole;
  }

  /** The operation of `term` on other operands. */
  rebuild(term: SmtTerm, operands: SmtTerm[]): SmtTerm {
    const [a, b, c] = operands as [SmtTerm, SmtTerm, SmtTerm];
    switch (term.op) {
      case "constant":
      case "variable":
        return term;
      case "call":
        return this.call(term.name, term.bits, operands);
      case "zext":
      case "sext":
      case "trunc":
        return this.resize(a, a.bits, term.bits, term.op === "sext");
      case "eq":
      case "ult":
      case "slt":
        return this.compare(term.op, a, b);
      case "smulo":
        return this.signedProductOverflows(a, b);
      case "ite":
        return this.select(a, b, c);
      default:
        return this.binary(term.op, a, b);
    }
  }

  substitute(roots: readonly SmtTerm[], variable: SmtTerm, replacement: SmtTerm): SmtTerm[] {
    const changed = new Map([[variable, replacement]]);
    const updated = (term: SmtTerm): SmtTerm => changed.get(term) ?? term;
    for (const term of subterms(roots)) {
      if (term.operands.some((operand) => changed.has(operand)))
        changed.set(term, this.rebuild(term, term.operands.map(updated)));
    }
    return roots.map(updated);
  }
}

/** `x` and `c`, if a term is `x ^ c` for a constant `c`. */
export function flipped(term: SmtTerm): [SmtTerm, SmtTerm | undefined] {
  const [a, b] = term.operands;
  return term.op === "xor" && b!.value !== undefined ? [a!, b] : [term, undefined];
}

/** Each term in the roots once, operands first. */
export function subterms(roots: readonly SmtTerm[]): SmtTerm[] {
  const found = new Set(roots);
  for (const term of found) for (const operand of term.operands) found.add(operand);
  return [...found].sort((a, b) => a.id - b.id);
}

/** Whether a term multiplies or divides. */
export function isNonlinear({ op }: SmtTerm): boolean {
  return op === "mul" || op === "smulo" || op.endsWith("div") || op.endsWith("rem");
}
