/** The digits of `%e`, `%f`, `%g` and `%a`: exact, and rounded to even as glibc does. */
import { floatFormats, type DecodedFloat } from "../../../ir/core/float.ts";
import type { FloatFormat } from "../../../ir/core/types.ts";

type Finite = Extract<DecodedFloat, { kind: "finite" }>;

/** The magnitude in lower case, without the `0x` of `%a`. */
export function formatMagnitude(
  number: Finite,
  format: FloatFormat,
  conversion: string,
  precision: number | undefined,
  alternate: boolean,
): string {
  if (conversion === "a") return hexadecimal(number, format, precision, alternate);
  precision ??= 6;
  if (conversion === "f") return fixed(number, precision, alternate);
  if (conversion === "e") return scientific(significantDigits(number, precision + 1), alternate);
  const count = precision || 1;
  const rounded = significantDigits(number, count);
  const text =
    rounded.exponent < -4 || rounded.exponent >= count
      ? scientific(rounded, alternate)
      : fixed(number, count - 1 - rounded.exponent, alternate);
  return alternate ? text : text.replace(/(?:\.0*|(\.\d*[1-9])0*)(?=e|$)/, "$1");
}

function roundedQuotient(dividend: bigint, divisor: bigint): bigint {
  const quotient = dividend / divisor;
  const twiceRest = (dividend % divisor) * 2n;
  return twiceRest > divisor || (twiceRest === divisor && quotient % 2n === 1n)
    ? quotient + 1n
    : quotient;
}

/** The digits of the integer nearest to `number * 10 ** places`. */
function scaled({ significand, exponent }: Finite, places: number): string {
  const exact = Math.min(places, Math.max(-exponent, 0));
  const [two, ten] = [1n << BigInt(Math.abs(exponent)), 10n ** BigInt(Math.abs(exact))];
  const dividend = significand * (exponent > 0 ? two : 1n) * (exact > 0 ? ten : 1n);
  return (
    roundedQuotient(dividend, (exponent < 0 ? two : 1n) * (exact < 0 ? ten : 1n)) +
    "0".repeat(places - exact)
  );
}

function withPoint(digits: string, whole: number, alternate: boolean): string {
  return digits.length > whole || alternate
    ? `${digits.slice(0, whole)}.${digits.slice(whole)}`
    : digits;
}

function fixed(number: Finite, places: number, alternate: boolean): string {
  const digits = (number.significand === 0n ? "" : scaled(number, places)).padStart(
    places + 1,
    "0",
  );
  return withPoint(digits, digits.length - places, alternate);
}

function significantDigits(number: Finite, count: number): { digits: string; exponent: number } {
  if (number.significand === 0n) return { digits: "0".repeat(count), exponent: 0 };
  const lowest = (number.significand.toString(2).length - 1 + number.exponent) * Math.log10(2);
  for (let exponent = Math.floor(lowest - 1e-9); ; exponent++) {
    const digits = scaled(number, count - 1 - exponent);
    if (digits.length <= count) return { digits, exponent };
  }
}

function scientific(
  { digits, exponent }: { digits: string; exponent: number },
  alternate: boolean,
): string {
  return `${withPoint(digits, 1, alternate)}e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}

/** A `double` has one bit before the point, and a `long double` four. */
function hexadecimal(
  { significand, exponent }: Finite,
  format: FloatFormat,
  precision: number | undefined,
  alternate: boolean,
): string {
  const places = Math.floor((floatFormats[format].precision - 1) / 4);
  let power = significand === 0n ? 0 : exponent + places * 4;
  const kept = Math.min(precision ?? places, places);
  let digits = roundedQuotient(significand, 1n << BigInt((places - kept) * 4))
    .toString(16)
    .padStart(kept + 1, "0");
  if (digits.length > kept + 1) [digits, power] = [digits.slice(0, -1), power + 4];
  digits =
    precision === undefined ? digits.replace(/(?<=.)0+$/, "") : digits.padEnd(precision + 1, "0");
  return `${withPoint(digits, 1, alternate)}p${power < 0 ? "" : "+"}${power}`;
}
