/** The functions of `<math.h>` whose results are exactly defined, in any float format. */
import { decodeFloat, floatFormats, roundToFloat, signBit } from "../../../ir/core/float.ts";
import type { FloatType } from "../../../ir/core/types.ts";
import type { FloatConstant } from "../../../ir/core/values.ts";
import {
  exactOperation,
  isInfinite,
  isNan,
  isNegative,
  isZero,
  less,
  nanFrom,
} from "../runtime/exact-float.ts";
import { bitLength } from "../../../ir/support/bits.ts";

/** `value * 2 ** exponent`. */
interface Scaled {
  readonly value: bigint;
  readonly exponent: number;
}

function finite({ type, bits }: FloatConstant): Scaled | undefined {
  const number = decodeFloat(type.format, bits);
  return number.kind === "finite"
    ? {
        value: number.negative ? -number.significand : number.significand,
        exponent: number.exponent,
      }
    : undefined;
}

const abs = (value: bigint): bigint => (value < 0n ? -value : value);

function rounded(
  type: FloatType,
  { value, exponent }: Scaled,
  negativeZero: boolean,
): FloatConstant {
  return {
    kind: "float",
    type,
    bits: roundToFloat(
      type.format,
      value === 0n ? negativeZero : value < 0n,
      abs(value),
      1n,
      exponent,
    ).bits,
  };
}

function aligned(a: Scaled, b: Scaled): [bigint, bigint, number] {
  const exponent = Math.min(a.exponent, b.exponent);
  return [
    a.value << BigInt(a.exponent - exponent),
    b.value << BigInt(b.exponent - exponent),
    exponent,
  ];
}

export function copySign(x: FloatConstant, from: FloatConstant): FloatConstant {
  const sign = signBit(x.type.format);
  return { ...x, bits: (x.bits & ~sign) | (isNegative(from) ? sign : 0n) };
}

export function fusedMultiplyAdd(
  x: FloatConstant,
  y: FloatConstant,
  z: FloatConstant,
): FloatConstant {
  const { type } = x;
  const [a, b, c] = [finite(x), finite(y), finite(z)];
  if (!a || !b) return exactOperation("plus", type, [exactOperation("mult", type, [x, y]), z]);
  if (!c) return z;
  const [product, addend, exponent] = aligned(
    { value: a.value * b.value, exponent: a.exponent + b.exponent },
    c,
  );
  return rounded(
    type,
    { value: product + addend, exponent },
    isNegative(x) !== isNegative(y) && isNegative(z),
  );
}

export type Rounding = "floor" | "ceil" | "trunc" | "round" | "rint";

function roundedQuotient(dividend: bigint, divisor: bigint, rounding: Rounding): bigint {
  const [quotient, twiceRest, whole] = [
    dividend / divisor,
    abs(dividend % divisor) * 2n,
    abs(divisor),
  ];
  const negative = dividend < 0n !== divisor < 0n;
  const away = {
    floor: twiceRest > 0n && negative,
    ceil: twiceRest > 0n && !negative,
    trunc: false,
    round: twiceRest >= whole,
    rint: twiceRest > whole || (twiceRest === whole && quotient % 2n !== 0n),
  }[rounding];
  return away ? quotient + (negative ? -1n : 1n) : quotient;
}

export function toInteger(x: FloatConstant, rounding: Rounding): bigint | undefined {
  const a = finite(x);
  if (!a) return undefined;
  const [value, one] = aligned(a, { value: 1n, exponent: 0 });
  return roundedQuotient(value, one, rounding);
}

export function roundToIntegral(x: FloatConstant, rounding: Rounding): FloatConstant {
  const value = toInteger(x, rounding);
  return value === undefined ? x : rounded(x.type, { value, exponent: 0 }, isNegative(x));
}

export function remainder(x: FloatConstant, y: FloatConstant, rounding: Rounding): FloatConstant {
  const [a, b] = [finite(x), finite(y)];
  if (!a || isNan(y) || isZero(y)) return nanFrom(x.type, [x, y]);
  if (!b) return x;
  const [dividend, divisor, exponent] = aligned(a, b);
  return rounded(
    x.type,
    { value: dividend - roundedQuotient(dividend, divisor, rounding) * divisor, exponent },
    isNegative(x),
  );
}

function rootOf(type: FloatType, { value, exponent }: Scaled): FloatConstant {
  const shift = 2 * floatFormats[type.format].precision + 4 + Math.abs(exponent % 2);
  const square = value << BigInt(shift);
  let root = 1n << BigInt((bitLength(square) >> 1) + 1);
  for (let next; (next = (root + square / root) >> 1n) < root;) root = next;
  // The last bit stands for all that are cut off.
  return rounded(
    type,
    { value: root * 2n + BigInt(root * root !== square), exponent: (exponent - shift) / 2 - 1 },
    false,
  );
}

export function squareRoot(x: FloatConstant): FloatConstant {
  if (isZero(x)) return x;
  if (isNan(x) || isNegative(x)) return nanFrom(x.type, [x]);
  return isInfinite(x) ? x : rootOf(x.type, finite(x)!);
}

export function hypotenuse(x: FloatConstant, y: FloatConstant): FloatConstant {
  const [a, b] = [finite(x), finite(y)];
  const infinite = [x, y].find(isInfinite);
  if (!a || !b)
    return infinite ? exactOperation("abs", x.type, [infinite]) : nanFrom(x.type, [x, y]);
  const [p, q, exponent] = aligned(a, b);
  return p === 0n && q === 0n
    ? { ...x, bits: 0n }
    : rootOf(x.type, { value: p * p + q * q, exponent: exponent * 2 });
}

export function scale(x: FloatConstant, power: number): FloatConstant {
  const a = finite(x);
  return a
    ? rounded(
        x.type,
        { value: a.value, exponent: a.exponent + Math.max(Math.min(power, 40_000), -40_000) },
        isNegative(x),
      )
    : x;
}

/** The power of two that brings a number to at least a half and below one, or else 0. */
export function exponentOf(x: FloatConstant): number {
  const a = finite(x);
  return a?.value ? bitLength(abs(a.value)) + a.exponent : 0;
}

export function nextAfter(x: FloatConstant, toward: FloatConstant): FloatConstant {
  if (isNan(x) || isNan(toward)) return nanFrom(x.type, [x, toward]);
  const up = less(x, toward);
  if (!up && !less(toward, x)) return exactOperation("convert", x.type, [toward]);
  if (isZero(x)) return copySign({ ...x, bits: 1n }, toward);
  const step = up === isNegative(x) ? -1n : 1n;
  if (x.type.format !== "x87") return { ...x, bits: x.bits + step };
  // Neighbours are one apart only without the leading bit, which this format stores.
  const count = (((x.bits >> 64n) << 63n) | BigInt.asUintN(63, x.bits)) + step;
  const leading = BigInt.asUintN(15, count >> 63n) === 0n ? 0n : 1n << 63n;
  return { ...x, bits: ((count >> 63n) << 64n) | leading | BigInt.asUintN(63, count) };
}
