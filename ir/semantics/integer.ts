/**
 * What each operator computes on integers and pointers, and when that is undefined. This is the
 * one statement of it: folding, the interpreter and the prover each bring their own `Domain`.
 */
import type { Operator } from "../core/operators.ts";
import type { Semantics } from "../core/program.ts";
import { scalarOf, type IntegerLike, type Type } from "../core/types.ts";
import type { BitOperation, Domain } from "./domain.ts";

export type Hazard =
  | "signed overflow"
  | "division by zero"
  | "division overflow"
  | "inexact division"
  | "shift out of range"
  | "pointer overflow"
  | "float out of range";

export interface Typed<V> {
  readonly value: V;
  readonly type: IntegerLike;
}

export interface Outcome<V, B> {
  /** On signed or pointer overflow, the wrapped result. */
  readonly value: V;
  /** The operation is undefined if any of these holds. Test them in order, before the value. */
  readonly hazards: readonly { readonly kind: Hazard; readonly when: B }[];
}

/** The flags that say what overflow does. A function's `semantics` fit. */
export type OverflowFlags = Pick<Semantics, "wrapv" | "trapv" | "wrapvPointer">;

/** GCC's `TYPE_OVERFLOW_WRAPS`. */
export function overflowWraps(type: Type, flags: OverflowFlags): boolean {
  const scalar = scalarOf(type);
  if (scalar.kind === "pointer") return flags.wrapvPointer;
  return scalar.kind === "integer" && (!scalar.signed || flags.wrapv);
}

/** GCC's `TYPE_OVERFLOW_UNDEFINED`: a pass may assume that it does not happen. */
export function overflowUndefined(type: Type, flags: OverflowFlags): boolean {
  const scalar = scalarOf(type);
  if (scalar.kind === "pointer") return !flags.wrapvPointer;
  return scalar.kind === "integer" && scalar.signed && !flags.wrapv && !flags.trapv;
}

/** GCC's `HONOR_NANS`. A type that we do not know may be a float. */
export function honorsNans(type: Type, flags: Pick<Semantics, "finiteMathOnly">): boolean {
  const { kind } = scalarOf(type);
  return (kind === "float" || kind === "unknown") && !flags.finiteMathOnly;
}

/** `op (operands)` as a value of `type`; nothing if `op` is no operator on scalar integers. */
export function integerOperation<V, B>(
  d: Domain<V, B>,
  op: Operator,
  type: IntegerLike,
  operands: readonly Typed<V>[],
  flags: OverflowFlags,
): Outcome<V, B> | undefined {
  const [first, second = first, third = first] = operands;
  if (!first || !second || !third) return undefined;
  const [a, b] = [first.value, second.value];
  const { bits, signed } = first.type;
  const hazards: { kind: Hazard; when: B }[] = [];
  const give = (value: V): Outcome<V, B> => ({ value, hazards });

  const number = (value: bigint, width = bits): V => d.constant(value, width);
  const apply = (operation: BitOperation, x: V, y: V): V => d.binary(operation, x, y, bits);
  const equal = (x: V, y: V): B => d.compare("eq", x, y, bits);
  const less = (x: V, y: V): B => d.compare(signed ? "slt" : "ult", x, y, bits);
  const negative = (x: V): B => d.compare("slt", x, number(0n), bits);
  const differ = (p: B, q: B): B => d.or(d.and(p, d.not(q)), d.and(d.not(p), q));
  const isMinimum = (x: V): B => equal(x, number(1n << BigInt(bits - 1)));
  const overflow = (when: () => B): void => {
    if (signed && !flags.wrapv) hazards.push({ kind: "signed overflow", when: when() });
  };
  // Also in a vector's mask type: only the comparison of whole vectors gives -1.
  const truth = (condition: B): Outcome<V, B> =>
    give(d.select(condition, number(1n, type.bits), number(0n, type.bits), type.bits));
  const widen = ({ value, type: from }: Typed<V>, to: number): V =>
    d.resize(value, from.bits, to, from.signed);
  const magnitude = (): V => d.select(negative(a), apply("sub", number(0n), a), a, bits);

  /** The truncated quotient and remainder, moved by one step where the rounding asks for it. */
  const divide = (wanted: "quotient" | "remainder", rounding?: "floor" | "ceil"): Outcome<V, B> => {
    hazards.push({ kind: "division by zero", when: equal(b, number(0n)) });
    if (signed)
      hazards.push({ kind: "division overflow", when: d.and(isMinimum(a), equal(b, number(-1n))) });
    const remainder = (): V => apply(signed ? "srem" : "urem", a, b);
    const inexact = (): B => d.not(equal(remainder(), number(0n)));
    if (op === "exact_div") hazards.push({ kind: "inexact division", when: inexact() });
    const truncated = wanted === "quotient" ? apply(signed ? "sdiv" : "udiv", a, b) : remainder();
    if (!rounding || (rounding === "floor" && !signed)) return give(truncated);
    let moves = inexact();
    if (signed) {
      const belowZero = negative(apply("xor", a, b));
      moves = d.and(moves, rounding === "floor" ? belowZero : d.not(belowZero));
    }
    const up = (rounding === "ceil") === (wanted === "quotient");
    const moved = apply(up ? "add" : "sub", truncated, wanted === "quotient" ? number(1n) : b);
    return give(d.select(moves, moved, truncated, bits));
  };

  const shiftCount = (): V => {
    const width = Math.max(second.type.bits, 16);
    const inRange = d.compare("ult", widen(second, width), number(BigInt(bits), width), width);
    hazards.push({ kind: "shift out of range", when: d.not(inRange) });
    return d.resize(b, second.type.bits, bits, false);
  };
  const rotate = (toward: "shl" | "lshr", back: "shl" | "lshr"): Outcome<V, B> => {
    const count = shiftCount();
    const rest = apply("sub", number(BigInt(bits - 1)), count);
    const wrapped = apply(back, apply(back, a, rest), number(1n));
    return give(apply("or", apply(toward, a, count), wrapped));
  };

  switch (op) {
    case "copy":
    case "paren":
      return give(a);
    case "convert":
    case "view_convert":
      return give(d.resize(a, bits, type.bits, signed && op === "convert"));
    case "negate":
      overflow(() => isMinimum(a));
      return give(apply("sub", number(0n), a));
    case "bit_not":
      return give(apply("xor", a, number(-1n)));
    case "abs":
      overflow(() => isMinimum(a));
      return give(signed ? magnitude() : a);
    case "absu":
      return give(magnitude());
    case "plus": {
      const sum = apply("add", a, b);
      overflow(() => negative(apply("and", apply("xor", sum, a), apply("xor", sum, b))));
      return give(sum);
    }
    case "minus": {
      const difference = apply("sub", a, b);
      overflow(() => negative(apply("and", apply("xor", a, b), apply("xor", difference, a))));
      return give(difference);
    }
    case "mult":
      overflow(() => d.signedProductOverflows(a, b, bits));
      return give(apply("mul", a, b));
    case "widen_mult":
      return give(d.binary("mul", widen(first, type.bits), widen(second, type.bits), type.bits));
    case "mult_highpart": {
      const wide = bits * 2;
      const product = d.binary("mul", widen(first, wide), widen(second, wide), wide);
      return give(
        d.resize(d.binary("lshr", product, number(BigInt(bits), wide), wide), wide, bits, false),
      );
    }
    case "trunc_div":
    case "exact_div":
      return divide("quotient");
    case "floor_div":
      return divide("quotient", "floor");
    case "ceil_div":
      return divide("quotient", "ceil");
    case "trunc_mod":
      return divide("remainder");
    case "floor_mod":
      return divide("remainder", "floor");
    case "ceil_mod":
      return divide("remainder", "ceil");
    case "min":
      return give(d.select(less(a, b), a, b, bits));
    case "max":
      return give(d.select(less(a, b), b, a, bits));
    case "bit_and":
      return give(apply("and", a, b));
    case "bit_ior":
      return give(apply("or", a, b));
    case "bit_xor":
      return give(apply("xor", a, b));
    case "lshift":
      return give(apply("shl", a, shiftCount()));
    case "rshift":
      return give(apply(signed ? "ashr" : "lshr", a, shiftCount()));
    case "lrotate":
      return rotate("shl", "lshr");
    case "rrotate":
      return rotate("lshr", "shl");
    case "pointer_plus": {
      const sum = apply("add", a, b);
      if (!flags.wrapvPointer)
        hazards.push({ kind: "pointer overflow", when: differ(less(sum, a), negative(b)) });
      return give(sum);
    }
    case "pointer_diff": {
      const difference = apply("sub", a, b);
      if (!flags.wrapv)
        hazards.push({ kind: "pointer overflow", when: differ(less(a, b), negative(difference)) });
      return give(difference);
    }
    case "eq":
      return truth(equal(a, b));
    case "ne":
      return truth(d.not(equal(a, b)));
    case "lt":
      return truth(less(a, b));
    case "le":
      return truth(d.not(less(b, a)));
    case "gt":
      return truth(less(b, a));
    case "ge":
      return truth(d.not(less(a, b)));
    case "cond":
    case "vec_cond":
      return give(d.select(equal(a, number(0n)), third.value, b, type.bits));
    default:
      return undefined;
  }
}
