/** What a const builtin gives for constant arguments. */
import { printable } from "../core/printable.ts";
import { decodeFloat, encodeFloat, floatFormats, signBit } from "../core/float.ts";
import type { Semantics } from "../core/program.ts";
import { composite } from "./constant-bits.ts";
import { concrete } from "./domain.ts";
import { compareFloats, roundedFloat } from "./floating.ts";
import { sameType, type IntegerType, type Type } from "../core/types.ts";
import {
  int,
  isConstant,
  type Constant,
  type FloatConstant,
  type IntConstant,
  type Value,
} from "../core/values.ts";
import { countBits, swapBytes, type BitCount } from "./bit-counts.ts";
import { bitLength } from "../support/bits.ts";

/** `callee` is `__builtin_NAME` or `.NAME`. Nothing if the call is undefined, or may set `errno`. */
export function evaluateCall(
  flags: Semantics,
  callee: string,
  type: Type,
  operands: readonly Value[],
): Constant | undefined {
  const name = callee.replace(/^(__builtin_|\.(BUILTIN_)?)/, "").toLowerCase();
  const [a, b] = operands;
  if (!a || !isConstant(a)) return undefined;
  if (name.startsWith("expect")) return sameType(a.type, type) ? a : undefined;
  if (name === "constant_p") return type.kind === "integer" ? int(type, 1) : undefined;
  if (a.kind === "float") {
    if (type.kind === "integer") return classify(name, type, a);
    return sameType(type, a.type) ? onFloats(flags, name, a, b) : undefined;
  }
  if (a.kind !== "int") return undefined;
  if (type.kind === "integer") return onInteger(name, type, a);
  if (type.kind !== "complex" || type.element.kind !== "integer" || b?.kind !== "int")
    return undefined;
  const exact = new Map([
    ["add_overflow", a.value + b.value],
    ["sub_overflow", a.value - b.value],
    ["mul_overflow", a.value * b.value],
  ]).get(name);
  if (exact === undefined) return undefined;
  const wrapped = int(type.element, exact);
  const overflowed = int(type.element, wrapped.value === exact ? 0 : 1);
  return composite(type, (part) => (part === 0 ? wrapped : overflowed));
}

function onInteger(name: string, type: IntegerType, a: IntConstant): Constant | undefined {
  const { bits } = a.type;
  const value = BigInt.asUintN(bits, a.value);
  if (name.startsWith("bswap")) return int(type, swapBytes(concrete, value, bits));
  if (/^l*abs$/.test(name)) return int(type, a.value < 0n ? -a.value : a.value);
  const count = /^(clz|ctz|clrsb|ffs|popcount|parity)l*$/.exec(name)?.[1] as BitCount | undefined;
  if (!count || (value === 0n && (count === "clz" || count === "ctz"))) return undefined;
  return int(type, countBits(concrete, count, value, bits));
}

function classify(name: string, type: IntegerType, a: FloatConstant): Constant | undefined {
  const number = decodeFloat(a.type.format, a.bits);
  const { precision } = floatFormats[a.type.format];
  const infinite = number.kind === "infinite";
  const answer = new Map<string, boolean | number>([
    ["isnan", number.kind === "nan"],
    ["isinf_sign", infinite ? (number.negative ? -1 : 1) : 0],
    ["isfinite", number.kind === "finite"],
    ["isnormal", number.kind === "finite" && bitLength(number.significand) === precision],
  ]).get(name);
  if (answer !== undefined) return int(type, Number(answer));
  // Which nonzero number the library gives for these is its own affair.
  const isZero = (name === "isinf" && !infinite) || (name === "signbit" && !number.negative);
  return isZero ? int(type, 0) : undefined;
}

function onFloats(
  flags: Semantics,
  callee: string,
  a: FloatConstant,
  b: Value | undefined,
): Constant | undefined {
  const name = /^(fabs|copysign|fmin|fmax|floor|ceil|trunc|round|sqrt)[fl]?$/.exec(callee)?.[1];
  const { type } = a;
  const sign = signBit(type.format);
  const other = b?.kind === "float" && sameType(b.type, type) ? b : undefined;
  if (name === "fabs") return printable({ ...a, bits: a.bits & ~sign });
  if (name === "copysign")
    return other && printable({ ...a, bits: (a.bits & ~sign) | (other.bits & sign) });
  if (name === "fmin" || name === "fmax") {
    if (!other || !compareFloats("ltgt", a, other)) return undefined;
    return compareFloats("lt", a, other) === (name === "fmin") ? a : other;
  }
  const number = decodeFloat(type.format, a.bits);
  if (name === undefined || number.kind !== "finite") return undefined;
  const { negative, significand, exponent } = number;
  if (significand === 0n) return a;
  if (name === "sqrt") {
    if (negative) return undefined;
    // Enough further bits that a last one, set if anything is left over, decides the rounding.
    const scale = 2 * floatFormats[type.format].precision + 8 + (exponent & 1);
    const scaled = significand << BigInt(scale);
    const root = integerRoot(scaled);
    const sticky = root * root === scaled ? 0n : 1n;
    return roundedFloat(type, flags, false, root * 2n + sticky, 1n, (exponent - scale) / 2 - 1);
  }
  if (exponent >= 0) return a;
  const unit = 1n << BigInt(-exponent);
  const away = name === (negative ? "floor" : "ceil");
  const whole = (significand + (name === "round" ? unit / 2n : away ? unit - 1n : 0n)) / unit;
  const bits = encodeFloat(type.format, { ...number, significand: whole, exponent: 0 });
  return printable({ ...a, bits });
}

function integerRoot(square: bigint): bigint {
  let root = 1n << BigInt((bitLength(square) >> 1) + 1);
  for (;;) {
    const next = (root + square / root) >> 1n;
    if (next >= root) return root;
    root = next;
  }
}
