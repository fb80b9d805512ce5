/** Numbers and strings as GCC's dumps spell them. */
import { decodeFloat } from "../../../core/float.ts";
import type { IntegerLike } from "../../../core/types.ts";
import type { FloatConstant } from "../../../core/values.ts";

/** GCC's own floats have 192 bits, and it prints as many decimal digits as those hold. */
const SIGNIFICANT_DIGITS = 57;

export function formatInteger(type: IntegerLike, value: bigint): string {
  if (type.kind === "pointer") return `${BigInt.asIntN(64, value)}B`;
  if (type.bits <= 64 || (value >= -(1n << 63n) && value < 1n << 64n)) return String(value);
  return value < 0n ? `-0x${(-value).toString(16)}` : `0x${value.toString(16)}`;
}

/** `1.5e+0`. The space before ` Inf` and ` Nan` is GCC's. */
export function formatFloat({ type, bits }: FloatConstant): string {
  const number = decodeFloat(type.format, bits);
  const sign = number.negative ? "-" : "";
  if (number.kind === "nan") return " Nan";
  if (number.kind === "infinite") return ` ${sign}Inf`;
  const { significand, exponent } = number;
  if (significand === 0n) return `${sign}0.0`;

  // Dividing by 2 is multiplying by 5 and moving the point.
  const exact =
    exponent >= 0 ? significand << BigInt(exponent) : significand * 5n ** BigInt(-exponent);
  const excess = Math.max(exact.toString().length - SIGNIFICANT_DIGITS, 0);
  const unit = 10n ** BigInt(excess);
  const [kept, twiceRest] = [exact / unit, (exact % unit) * 2n];
  const roundsUp = twiceRest > unit || (twiceRest === unit && kept % 2n === 1n);
  const digits = (roundsUp ? kept + 1n : kept).toString();
  const power = digits.length - 1 + excess + Math.min(exponent, 0);
  const fraction = digits.slice(1).replace(/0+$/, "") || "0";
  return `${sign}${digits[0]}.${fraction}e${power < 0 ? "" : "+"}${power}`;
}

export const stringEscapes: Readonly<Record<string, string>> = {
  "\b": "\\b",
  "\f": "\\f",
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
  "\v": "\\v",
  "\\": "\\\\",
  '"': '\\"',
  "'": "\\'",
};

/** A string of bytes in quotes. A last zero byte is left out. */
export function formatString(bytes: string): string {
  const shown = bytes.endsWith("\0") ? bytes.slice(0, -1) : bytes;
  const escape = (byte: string): string =>
    stringEscapes[byte] ?? `\\x${byte.charCodeAt(0).toString(16).padStart(2, "0")}`;
  return `"${shown.replace(/[^ -~]|["'\\]/g, escape)}"`;
}

/** `[20.24%]`, or `[INV]` for an edge without one. */
export function formatProbability(probability: number | undefined): string {
  if (probability === undefined) return "[INV]";
  return `[${(Math.round(probability * 10_000) / 100).toFixed(2)}%]`;
}
