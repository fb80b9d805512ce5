/** Operators on floating-point constants of any format, computed exactly and rounded once. */
import { printable } from "../core/printable.ts";
import { convertFloat, decodeFloat, encodeFloat, roundToFloat, signBit } from "../core/float.ts";
import type { Comparison, Operator } from "../core/operators.ts";
import type { Semantics } from "../core/program.ts";
import type { FloatType } from "../core/types.ts";
import type { FloatConstant } from "../core/values.ts";
import { operators } from "../core/operators.ts";

/** `numerator * 2 ** exponent`, with its sign; an infinity is a number beyond all formats. */
interface Exact {
  readonly numerator: bigint;
  readonly exponent: number;
  readonly negative: boolean;
  readonly infinite: boolean;
}

function exactOf({ type, bits }: FloatConstant): Exact | undefined {
  const number = decodeFloat(type.format, bits);
  if (number.kind === "nan") return undefined;
  const { negative } = number;
  const infinite = number.kind === "infinite";
  const [size, exponent] = infinite ? [1n, 20_000] : [number.significand, number.exponent];
  return { numerator: negative ? -size : size, exponent, negative, infinite };
}

function aligned(a: Exact, b: Exact): [bigint, bigint, number] {
  const exponent = Math.min(a.exponent, b.exponent);
  const scale = (x: Exact): bigint => x.numerator << BigInt(x.exponent - exponent);
  return [scale(a), scale(b), exponent];
}

export function compareFloats(op: Comparison, left: FloatConstant, right: FloatConstant): boolean {
  const [a, b] = [exactOf(left), exactOf(right)];
  if (!a || !b) return operators[op].trueOnNan;
  const [x, y] = aligned(a, b);
  switch (op) {
    case "eq":
    case "uneq":
      return x === y;
    case "ne":
    case "ltgt":
      return x !== y;
    case "lt":
    case "unlt":
      return x < y;
    case "le":
    case "unle":
      return x <= y;
    case "gt":
    case "ungt":
      return x > y;
    case "ge":
    case "unge":
      return x >= y;
    case "ordered":
      return true;
    case "unordered":
      return false;
  }
}

/** The integer part of a finite float. */
export function truncateFloat(constant: FloatConstant): bigint | undefined {
  const exact = exactOf(constant);
  if (!exact || exact.infinite) return undefined;
  const { numerator, exponent } = exact;
  return exponent >= 0 ? numerator << BigInt(exponent) : numerator / (1n << BigInt(-exponent));
}

const abs = (value: bigint): bigint => (value < 0n ? -value : value);

/** Nothing if rounding or overflow must be left to happen at run time, as the flags say. */
export function roundedFloat(
  type: FloatType,
  flags: Semantics,
  negative: boolean,
  numerator: bigint,
  denominator: bigint = 1n,
  exponent: number = 0,
): FloatConstant | undefined {
  const { bits, exact } = roundToFloat(
    type.format,
    negative,
    abs(numerator),
    abs(denominator),
    exponent,
  );
  if (!exact && flags.roundingMath) return undefined;
  if (flags.trappingMath && decodeFloat(type.format, bits).kind === "infinite") return undefined;
  return printable({ kind: "float", type, bits });
}

/** Arithmetic that makes or passes on a NaN is not folded: its sign and payload are the machine's. */
export function floatOperation(
  op: Operator,
  type: FloatType,
  [left, right]: readonly FloatConstant[],
  flags: Semantics,
): FloatConstant | undefined {
  if (!left) return undefined;
  const withBits = (bits: bigint): FloatConstant => printable({ kind: "float", type, bits });
  const sign = signBit(type.format);
  if (op === "negate") return withBits(left.bits ^ sign);
  if (op === "abs") return withBits(left.bits & ~sign);

  const a = exactOf(left);
  if (op === "convert") {
    if (a && !a.infinite) return roundedFloat(type, flags, a.negative, a.numerator, 1n, a.exponent);
    if (!a && flags.signalingNans) return undefined;
    return withBits(convertFloat(left.type.format, left.bits, type.format));
  }
  const b = right && exactOf(right);
  if (!a || !b) return undefined;
  const infinity = (negative: boolean): FloatConstant =>
    withBits(encodeFloat(type.format, { kind: "infinite", negative }));
  const negative = a.negative !== b.negative;
  switch (op) {
    case "plus":
    case "minus": {
      const bNegative = b.negative !== (op === "minus");
      if (a.infinite && b.infinite && a.negative !== bNegative) return undefined;
      if (a.infinite || b.infinite) return infinity(a.infinite ? a.negative : bNegative);
      const [x, y, exponent] = aligned(a, b);
      const sum = op === "plus" ? x + y : x - y;
      if (sum === 0n && flags.roundingMath) return undefined;
      return roundedFloat(type, flags, sum < 0n || (a.negative && bNegative), sum, 1n, exponent);
    }
    case "mult": {
      const product = a.numerator * b.numerator;
      if (a.infinite || b.infinite) return product === 0n ? undefined : infinity(negative);
      return roundedFloat(type, flags, negative, product, 1n, a.exponent + b.exponent);
    }
    case "rdiv":
      if (b.infinite) return a.infinite ? undefined : withBits(negative ? sign : 0n);
      if (a.infinite) return infinity(negative);
      if (b.numerator === 0n)
        return a.numerator === 0n || flags.trappingMath ? undefined : infinity(negative);
      return roundedFloat(type, flags, negative, a.numerator, b.numerator, a.exponent - b.exponent);
    case "min":
      return compareFloats("lt", left, right) ? left : right;
    case "max":
      return compareFloats("gt", left, right) ? left : right;
    default:
      return undefined;
  }
}
