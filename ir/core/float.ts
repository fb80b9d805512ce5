/** Floating-point encodings, handled exactly: nothing here passes through a `double` unasked. */
import { printable } from "./printable.ts";
import type { FloatFormat, FloatType } from "./types.ts";
import type { FloatConstant } from "./values.ts";
import { bitLength } from "../support/bits.ts";

/** The widths of the parts of a floating-point format. */
export interface FormatInfo {
  /** Significant bits, with the leading one. */
  readonly precision: number;
  readonly exponentBits: number;
  /** The bits below the exponent. Only x87 stores the leading one. */
  readonly fractionBits: number;
}

/** The precision and the widths of the fields of each format. */
export const floatFormats: Readonly<Record<FloatFormat, FormatInfo>> = {
  binary16: { precision: 11, exponentBits: 5, fractionBits: 10 },
  binary32: { precision: 24, exponentBits: 8, fractionBits: 23 },
  binary64: { precision: 53, exponentBits: 11, fractionBits: 52 },
  x87: { precision: 64, exponentBits: 15, fractionBits: 64 },
  binary128: { precision: 113, exponentBits: 15, fractionBits: 112 },
};

/** A finite number is `significand * 2 ** exponent`, with its sign apart. */
export type DecodedFloat = { readonly negative: boolean } & (
  | { readonly kind: "finite"; readonly significand: bigint; readonly exponent: number }
  | { readonly kind: "infinite" }
  | { readonly kind: "nan"; readonly quiet: boolean; readonly payload: bigint }
);

export function signBit(format: FloatFormat): bigint {
  const { exponentBits, fractionBits } = floatFormats[format];
  return 1n << BigInt(exponentBits + fractionBits);
}

/** A float's bits as a sign, significand and exponent, or as an infinity or NaN. */
export function decodeFloat(format: FloatFormat, bits: bigint): DecodedFloat {
  const { precision, exponentBits, fractionBits } = floatFormats[format];
  const negative = (bits & signBit(format)) !== 0n;
  const biased = Number(BigInt.asUintN(exponentBits, bits >> BigInt(fractionBits)));
  const fraction = BigInt.asUintN(precision - 1, bits);
  if (biased === 2 ** exponentBits - 1) {
    if (fraction === 0n) return { kind: "infinite", negative };
    const quiet = fraction >> BigInt(precision - 2) === 1n;
    return { kind: "nan", negative, quiet, payload: BigInt.asUintN(precision - 2, fraction) };
  }
  const significand = biased === 0 ? fraction : fraction | (1n << BigInt(precision - 1));
  const exponent = Math.max(biased, 1) - (2 ** (exponentBits - 1) - 1) - (precision - 1);
  return { kind: "finite", negative, significand, exponent };
}

export function encodeFloat(format: FloatFormat, number: DecodedFloat): bigint {
  if (number.kind === "finite") {
    return roundToFloat(format, number.negative, number.significand, 1n, number.exponent).bits;
  }
  const { precision, exponentBits, fractionBits } = floatFormats[format];
  let bits = BigInt(2 ** exponentBits - 1) << BigInt(fractionBits);
  if (number.negative) bits |= signBit(format);
  if (fractionBits === precision) bits |= 1n << BigInt(precision - 1);
  if (number.kind === "infinite") return bits;
  const payload = BigInt.asUintN(precision - 2, number.payload);
  if (number.quiet) return bits | (1n << BigInt(precision - 2)) | payload;
  return bits | (payload || 1n << BigInt(precision - 3));
}

/** `numerator / denominator * 2 ** exponent`, rounded to the nearest float and ties to even. */
export function roundToFloat(
  format: FloatFormat,
  negative: boolean,
  numerator: bigint,
  denominator: bigint = 1n,
  exponent: number = 0,
): { readonly bits: bigint; readonly exact: boolean } {
  const { precision, exponentBits, fractionBits } = floatFormats[format];
  const sign = negative ? signBit(format) : 0n;
  const bias = 2 ** (exponentBits - 1) - 1;
  const lowest = 2 - bias - precision;
  const magnitude = bitLength(numerator) - bitLength(denominator) + exponent;
  if (numerator === 0n || magnitude < lowest - 2) return { bits: sign, exact: numerator === 0n };

  const divide = (unit: number): { quotient: bigint; twiceRest: bigint; divisor: bigint } => {
    const shift = BigInt(exponent - unit);
    const dividend = shift > 0n ? numerator << shift : numerator;
    const divisor = shift > 0n ? denominator : denominator << -shift;
    return { quotient: dividend / divisor, twiceRest: (dividend % divisor) * 2n, divisor };
  };
  let unit = Math.max(magnitude - precision, lowest);
  let { quotient, twiceRest, divisor } = divide(unit);
  if (bitLength(quotient) > precision) ({ quotient, twiceRest, divisor } = divide(++unit));
  if (twiceRest > divisor || (twiceRest === divisor && (quotient & 1n) === 1n)) quotient++;
  if (bitLength(quotient) > precision) [quotient, unit] = [quotient >> 1n, unit + 1];

  const biased = bitLength(quotient) === precision ? unit - lowest + 1 : 0;
  if (biased >= 2 ** exponentBits - 1) {
    return { bits: encodeFloat(format, { kind: "infinite", negative }), exact: false };
  }
  const bits =
    sign | (BigInt(biased) << BigInt(fractionBits)) | BigInt.asUintN(fractionBits, quotient);
  return { bits, exact: twiceRest === 0n };
}

/** The nearest number of another format. A NaN becomes quiet, and keeps the top of its payload. */
export function convertFloat(from: FloatFormat, bits: bigint, to: FloatFormat): bigint {
  if (from === to) return bits;
  const number = decodeFloat(from, bits);
  if (number.kind !== "nan") return encodeFloat(to, number);
  const shift = BigInt(floatFormats[to].precision - floatFormats[from].precision);
  return encodeFloat(to, { ...number, quiet: true, payload: number.payload << shift });
}

const scratch = new DataView(new ArrayBuffer(8));

/** The constant of `type` nearest to a JavaScript number. */
export function float(type: FloatType, value: number): FloatConstant {
  scratch.setFloat64(0, value);
  const double = Number.isNaN(value) ? 0x7ff8n << 48n : scratch.getBigUint64(0);
  return printable({ kind: "float", type, bits: convertFloat("binary64", double, type.format) });
}

/** The nearest JavaScript number, which is exact for `float` and `double` only. */
export function floatToNumber({ type, bits }: FloatConstant): number {
  scratch.setBigUint64(0, convertFloat(type.format, bits, "binary64"));
  return scratch.getFloat64(0);
}
