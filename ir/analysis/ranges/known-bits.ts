/** Which bits of an integer are known, and what each operator makes of that. */
import type { Operator } from "../../core/operators.ts";
import { bitLength } from "../../support/bits.ts";

/** Both are patterns from 0 up. A bit that is in neither is known to be zero. */
export interface KnownBits {
  readonly ones: bigint;
  readonly unknown: bigint;
}

/** The part of an integer or pointer type that arithmetic depends on. */
export interface Precision {
  readonly bits: number;
  readonly signed: boolean;
}

const masks: bigint[] = [];

/** The lowest `bits` bits, all set. */
export function lowBits(bits: number): bigint {
  return (masks[bits] ??= (1n << BigInt(bits)) - 1n);
}

/** The bits of a constant, all known. */
export function exactBits(value: bigint, { bits }: Precision): KnownBits {
  return { ones: value & lowBits(bits), unknown: 0n };
}

/** What holds of a value that is one of two. */
export function eitherBits(a: KnownBits, b: KnownBits): KnownBits {
  const unknown = a.unknown | b.unknown | (a.ones ^ b.ones);
  return { ones: a.ones & ~unknown, unknown };
}

/** What holds of a value that both describe, or nothing if they contradict each other. */
export function bothBits(a: KnownBits, b: KnownBits): KnownBits | undefined {
  if (((a.ones ^ b.ones) & ~(a.unknown | b.unknown)) !== 0n) return undefined;
  return { ones: a.ones | b.ones, unknown: a.unknown & b.unknown };
}

/** The least and the greatest value that have these bits. */
export function boundsOfBits({ ones, unknown }: KnownBits, type: Precision): [bigint, bigint] {
  if (!type.signed) return [ones, ones | unknown];
  const sign = unknown & ~lowBits(type.bits - 1);
  return [BigInt.asIntN(type.bits, ones | sign), BigInt.asIntN(type.bits, (ones | unknown) ^ sign)];
}

/** The mask of the known bits below the lowest unknown one. Some bit must be unknown. */
export function knownTail({ unknown }: KnownBits): bigint {
  return (unknown & -unknown) - 1n;
}

/** Whether `operateOnBits` can learn anything from an operator. */
export function tracksBits(op: Operator): boolean {
  return TRACKED.has(op);
}

const TRACKED = new Set<string>(
  (
    "copy paren convert bit_not negate plus pointer_plus minus pointer_diff mult " +
    "bit_and bit_ior bit_xor lshift rshift lrotate rrotate min max trunc_div trunc_mod"
  ).split(" "),
);

/** The bits of `op (a, b)`, where `from` is the type of `a`. Overflow is taken to wrap. */
export function operateOnBits(
  op: Operator,
  type: Precision,
  from: Precision,
  a: KnownBits,
  b: KnownBits = a,
): KnownBits | undefined {
  const mask = lowBits(type.bits);
  switch (op) {
    case "copy":
    case "paren":
      return a;
    case "convert":
      return masked(extend(a.ones, from), extend(a.unknown, from), mask);
    case "bit_not":
      return masked(~a.ones, a.unknown, mask);
    case "negate":
      return subtract({ ones: 0n, unknown: 0n }, a, mask);
    case "plus":
    case "pointer_plus": {
      const least = a.ones + b.ones;
      const carries = least ^ (least + a.unknown + b.unknown);
      return masked(least, a.unknown | b.unknown | carries, mask);
    }
    case "minus":
    case "pointer_diff":
      return subtract(a, b, mask);
    case "mult":
      return multiply(a, b, mask);
    case "bit_and":
      return between(a.ones & b.ones, (a.ones | a.unknown) & (b.ones | b.unknown));
    case "bit_ior":
      return between(a.ones | b.ones, a.ones | a.unknown | b.ones | b.unknown);
    case "bit_xor":
      return masked(a.ones ^ b.ones, a.unknown | b.unknown, mask);
    case "min":
    case "max":
      return eitherBits(a, b);
    case "lshift":
    case "rshift":
    case "lrotate":
    case "rrotate":
      return shift(op, type, a, b);
    case "trunc_div":
    case "trunc_mod": {
      const isPowerOfTwo = b.unknown === 0n && b.ones !== 0n && (b.ones & (b.ones - 1n)) === 0n;
      const mayBeNegative = type.signed && (a.ones | a.unknown | b.ones) > mask >> 1n;
      if (!isPowerOfTwo || mayBeNegative) return undefined;
      if (op === "trunc_mod") return masked(a.ones, a.unknown, b.ones - 1n);
      return { ones: a.ones / b.ones, unknown: a.unknown / b.ones };
    }
    default:
      return undefined;
  }
}

function masked(ones: bigint, unknown: bigint, mask: bigint): KnownBits {
  return { ones: ones & ~unknown & mask, unknown: unknown & mask };
}

function between(surely: bigint, possibly: bigint): KnownBits {
  return { ones: surely, unknown: possibly ^ surely };
}

function extend(pattern: bigint, { bits, signed }: Precision): bigint {
  return signed ? BigInt.asIntN(bits, pattern) : pattern;
}

function subtract(a: KnownBits, b: KnownBits, mask: bigint): KnownBits {
  const middle = a.ones - b.ones;
  const borrows = (middle + a.unknown) ^ (middle - b.unknown);
  return masked(middle, a.unknown | b.unknown | borrows, mask);
}

/** With `a = a.ones + x` and `b = b.ones + y`, the terms with `x` or `y` leave the low bits alone. */
function multiply(a: KnownBits, b: KnownBits, mask: bigint): KnownBits {
  const lowest = (pattern: bigint): bigint => pattern & -pattern;
  const terms =
    (lowest(a.unknown) * lowest(b.ones | b.unknown)) | (lowest(b.unknown) * lowest(a.ones));
  const reach = lowBits(bitLength((a.ones | a.unknown) * (b.ones | b.unknown)));
  return masked(a.ones * b.ones, -lowest(terms) & reach, mask);
}

function shift(op: Operator, type: Precision, a: KnownBits, by: KnownBits): KnownBits | undefined {
  const mask = lowBits(type.bits);
  const count = by.ones;
  if (count >= type.bits) return undefined;
  if (by.unknown !== 0n) {
    const possibly = a.ones | a.unknown;
    if (op === "lshift") return masked(0n, -(possibly & -possibly), mask);
    if (op !== "rshift" || (type.signed && possibly > mask >> 1n)) return undefined;
    return { ones: 0n, unknown: lowBits(bitLength(possibly)) };
  }
  const left = op === "rrotate" ? BigInt(type.bits) - count : count;
  const move = (pattern: bigint): bigint => {
    if (op === "lshift") return pattern << count;
    if (op === "rshift") return extend(pattern, type) >> count;
    return (pattern << left) | (pattern >> (BigInt(type.bits) - left));
  };
  return masked(move(a.ones), move(a.unknown), mask);
}
