/**
 * The float operations that round, as calls on bit patterns: their names, values and SMT-LIB.
 * A pattern is a sign, an exponent and a fraction. The x87's stored leading one is left out, so its
 * patterns have 79 bits, and the width of a term tells its format.
 */
import { decodeFloat, encodeFloat, floatFormats, roundToFloat } from "../../ir/core/float.ts";
import type { DecodedFloat } from "../../ir/core/float.ts";
import type { FloatFormat } from "../../ir/core/types.ts";
import { bitLength } from "../../ir/support/bits.ts";
import { topBit, type SmtTerm, type Terms } from "./terms.ts";

/** SMT-LIB's names: to nearest and even, to nearest and away, up, down and toward zero. */
export type Rounding = "RNE" | "RNA" | "RTP" | "RTN" | "RTZ";

export type FloatCall =
  | "add"
  | "mul"
  | "div"
  | "sqrt"
  | "roundToIntegral"
  | "convert"
  | "fromSigned"
  /** To a signed integer, which must be wide enough. */
  | "toSigned";

export const patternWidth = (format: FloatFormat): number =>
  floatFormats[format].exponentBits + floatFormats[format].precision;

const FORMATS = new Map(
  (Object.keys(floatFormats) as FloatFormat[]).map((format) => [patternWidth(format), format]),
);

export const formatOfWidth = (bits: number): FloatFormat | undefined => FORMATS.get(bits);

/** The pattern of a float, from the bits that it has in memory. */
export function toPattern(format: FloatFormat, bits: bigint): bigint {
  return format === "x87" ? ((bits >> 64n) << 63n) | BigInt.asUintN(63, bits) : bits;
}

export function fromPattern(format: FloatFormat, pattern: bigint): bigint {
  if (format !== "x87") return pattern;
  const leading = BigInt.asUintN(15, pattern >> 63n) === 0n ? 0n : 1n << 63n;
  return ((pattern >> 63n) << 64n) | leading | BigInt.asUintN(63, pattern);
}

export function floatCall(
  terms: Terms,
  what: FloatCall,
  rounding: Rounding,
  bits: number,
  operands: SmtTerm[],
): SmtTerm {
  if (what === "add" || what === "mul") operands.sort((a, b) => a.id - b.id);
  return terms.call(`fp ${what} ${rounding}`, bits, operands);
}

export function partsOf({ name }: SmtTerm): [FloatCall, Rounding] | undefined {
  const [kind, what, rounding] = name.split(" ");
  return kind === "fp" ? [what as FloatCall, rounding as Rounding] : undefined;
}

export const isFloatCall = (term: SmtTerm): boolean => term.op === "call" && !!partsOf(term);

/** What ties `self`, the bits of a call, to its operands. A NaN may have any sign and payload. */
export function floatConstraint(term: SmtTerm, self: string, operands: readonly string[]): string {
  const [what, rounding] = partsOf(term)!;
  const toFloat = (bits: number): string => {
    const { exponentBits, precision } = floatFormats[formatOfWidth(bits)!];
    return `(_ to_fp ${exponentBits} ${precision})`;
  };
  const given =
    what === "fromSigned"
      ? operands[0]
      : operands.map((text, i) => `(${toFloat(term.operands[i]!.bits)} ${text})`).join(" ");
  if (what === "toSigned") return `(= ${self} ((_ fp.to_sbv ${term.bits}) ${rounding} ${given}))`;
  const own = toFloat(term.bits);
  const head = what === "fromSigned" || what === "convert" ? own : `fp.${what}`;
  return `(= (${own} ${self}) (${head} ${rounding} ${given}))`;
}

/** `numerator / denominator * 2 ** exponent`, with its sign apart. */
interface Exact {
  readonly kind: "finite";
  readonly negative: boolean;
  readonly significand: bigint;
  readonly denominator?: bigint;
  readonly exponent: number;
}

type Unrounded = Exact | Exclude<DecodedFloat, { kind: "finite" }>;

const NAN: Unrounded = { kind: "nan", negative: false, quiet: true, payload: 0n };

const whole = (value: bigint, negative = value < 0n, exponent = 0): Exact => ({
  kind: "finite",
  negative,
  significand: value < 0n ? -value : value,
  exponent,
});

/** The value of a call; nothing for an unknown function. */
export function evaluateCall(term: SmtTerm, values: readonly bigint[]): bigint | undefined {
  const [what, rounding] = partsOf(term) ?? [];
  if (!what || !rounding) return undefined;
  if (what === "fromSigned")
    return round(term.bits, rounding, whole(BigInt.asIntN(term.operands[0]!.bits, values[0]!)));
  const [a, b = a] = values.map((pattern, i) => {
    const format = formatOfWidth(term.operands[i]!.bits)!;
    return decodeFloat(format, fromPattern(format, pattern));
  }) as [DecodedFloat, DecodedFloat?];
  if (what !== "toSigned") return round(term.bits, rounding, compute(what, rounding, a, b));
  if (a.kind !== "finite") return 0n;
  const size = a.significand << BigInt(a.exponent);
  return BigInt.asUintN(term.bits, a.negative ? -size : size);
}

function compute(
  what: Exclude<FloatCall, "fromSigned" | "toSigned">,
  rounding: Rounding,
  a: DecodedFloat,
  b: DecodedFloat,
): Unrounded {
  if (a.kind === "nan") return what === "convert" ? NAN : { ...a, quiet: true };
  if (b.kind === "nan") return { ...b, quiet: true };
  const negative = a.negative !== b.negative;
  const isZero = (x: DecodedFloat): boolean => x.kind === "finite" && x.significand === 0n;
  switch (what) {
    case "convert":
      return a;
    case "add": {
      if (a.kind === "infinite") return b.kind === "infinite" && negative ? NAN : a;
      if (b.kind === "infinite") return b;
      const exponent = Math.min(a.exponent, b.exponent);
      const scaled = (x: Exact): bigint =>
        (x.negative ? -x.significand : x.significand) << BigInt(x.exponent - exponent);
      const sum = scaled(a) + scaled(b);
      const zeroIsNegative = negative ? rounding === "RTN" : a.negative;
      return whole(sum, sum === 0n ? zeroIsNegative : sum < 0n, exponent);
    }
    case "mul":
      if (a.kind === "finite" && b.kind === "finite")
        return whole(a.significand * b.significand, negative, a.exponent + b.exponent);
      return isZero(a) || isZero(b) ? NAN : { kind: "infinite", negative };
    case "div":
      if (b.kind === "infinite") return a.kind === "infinite" ? NAN : whole(0n, negative);
      if (a.kind === "infinite" || isZero(b))
        return isZero(a) ? NAN : { kind: "infinite", negative };
      return { ...a, negative, denominator: b.significand, exponent: a.exponent - b.exponent };
    case "sqrt":
      if (a.negative && !isZero(a)) return NAN;
      return a.kind === "infinite" || isZero(a) ? a : squareRoot(a);
    case "roundToIntegral": {
      if (a.kind === "infinite" || a.exponent >= 0) return a;
      const unit = 1n << BigInt(-a.exponent);
      const rest = a.significand % unit;
      const isOdd = (a.significand / unit) % 2n === 1n;
      const grows =
        rounding === "RNA" || rounding === "RNE"
          ? rest * 2n > unit || (rest * 2n === unit && (rounding === "RNA" || isOdd))
          : rest > 0n && roundsAway(rounding, a.negative);
      return whole(a.significand / unit + BigInt(grows), a.negative);
    }
  }
}

/** With more bits than any format has, and a last one that is set if the root is inexact. */
function squareRoot({ significand, exponent }: Exact): Exact {
  const shift = 240 + (exponent & 1);
  const square = significand << BigInt(shift);
  let root = 1n << BigInt((bitLength(square) + 1) >> 1);
  while (root * root > square) root = (root + square / root) / 2n;
  return whole(root * 2n + BigInt(root * root < square), false, (exponent - shift) / 2 - 1);
}

const roundsAway = (rounding: Rounding, negative: boolean): boolean =>
  rounding === (negative ? "RTN" : "RTP");

function round(bits: number, rounding: Rounding, number: Unrounded): bigint {
  const format = formatOfWidth(bits)!;
  if (number.kind !== "finite") return toPattern(format, encodeFloat(format, number));
  const { negative, significand, denominator = 1n, exponent } = number;
  const nearest = roundToFloat(format, false, significand, denominator, exponent);
  let size = toPattern(format, nearest.bits);
  if (!nearest.exact && rounding !== "RNE") {
    const got = decodeFloat(format, nearest.bits);
    const least = Math.min(exponent, got.kind === "finite" ? got.exponent : exponent);
    const grew =
      got.kind !== "finite" ||
      (got.significand * denominator) << BigInt(got.exponent - least) >
        significand << BigInt(exponent - least);
    // Neighbouring patterns are neighbouring numbers.
    size += BigInt(roundsAway(rounding, negative)) - BigInt(grew);
  }
  return negative ? size | topBit(bits) : size;
}
