/**
 * How a value of each type is held in WebAssembly values, its "parts", and moved to and from
 * memory. An integer is extended by its own sign to fill its part. Integers over 64 bits take a part
 * for each 64, vectors and complex numbers have those of each lane, and floats that WebAssembly lacks
 * are held as their bits.
 */
import { formatType } from "../../../ir/text/dump/print/format.ts";
import {
  integerType,
  isIntegerLike,
  scalarOf,
  type IntegerLike,
  type Type,
} from "../../../ir/core/types.ts";
import type { Constant } from "../../../ir/core/values.ts";
import { unsupported, type Stop } from "../stop.ts";
import {
  extend,
  f32,
  f64,
  i32,
  i64,
  loadBytes,
  loads,
  storeBytes,
  stores,
  wrap,
  type Code,
  type FloatInstructions,
  type IntegerInstructions,
  type Kind,
} from "../wasm/instructions.ts";

export type Parts = readonly Code[];

/** `base` is an `i32` address, and `offset` is not negative. */
export interface Spot {
  readonly base: Code;
  readonly offset: number;
}

export const ZERO: Code = i32.constant(0);
export const fixed = (address: number): Spot => ({ base: ZERO, offset: address });
export const shifted = ({ base, offset }: Spot, by: number): Spot => ({
  base,
  offset: offset + by,
});
export const addressAt = ({ base, offset }: Spot): Code => i32.add(base, i32.constant(offset));

export function unknownLayout(type: Type): Stop {
  return unsupported(`the layout of '${formatType(type)}' is unknown`);
}

export function laneCount(type: Type): number {
  return type.kind === "vector" ? type.length : type.kind === "complex" ? 2 : 1;
}

export function integersFor(bits: number): IntegerInstructions {
  return bits <= 32 ? i32 : i64;
}

export function floatsFor(type: Type): FloatInstructions | undefined {
  if (type.kind !== "float") return undefined;
  return type.format === "binary32" ? f32 : type.format === "binary64" ? f64 : undefined;
}

/** The integer type that holds a scalar's bits. */
export function bitsType(type: Type): IntegerLike {
  if (isIntegerLike(type)) return type;
  if (type.kind !== "float") throw unknownLayout(type);
  return integerType(type.format === "x87" ? 80 : type.size * 8, false, { size: type.size });
}

/** The first bit of each part of an integer over 64 bits: 0, 64, 128 and so on. */
function limbsOf(bits: number): number[] {
  return Array.from({ length: Math.ceil(bits / 64) }, (_, i) => i * 64);
}

export function kindsOf(type: Type): Kind[] {
  const scalar = scalarOf(type);
  const float = floatsFor(scalar);
  const bits = float ? 0 : bitsType(scalar).bits;
  const kinds: Kind[] = float
    ? [float.kind]
    : bits > 64
      ? limbsOf(bits).map(() => "i64")
      : [integersFor(bits).kind];
  return scalar === type ? kinds : Array.from({ length: laneCount(type) }, () => kinds).flat();
}

export function lanesOf(type: Type, parts: Parts): Parts[] {
  const count = laneCount(type);
  const each = parts.length / count;
  return Array.from({ length: count }, (_, i) => parts.slice(i * each, (i + 1) * each));
}

const instructions = { i32, i64, f32, f64 };

export function zeroParts(type: Type): Parts {
  return kindsOf(type).map((kind) => instructions[kind].constant(0));
}

export function integerParts(value: bigint, bits: number): Parts {
  if (bits <= 64) return [integersFor(bits).constant(value)];
  return limbsOf(bits).map((start) => i64.constant(value >> BigInt(start)));
}

export function constantParts(constant: Constant): Parts {
  if (constant.kind === "composite") return constant.elements.flatMap(constantParts);
  if (constant.kind === "int") return integerParts(constant.value, constant.type.bits);
  const bits = integerParts(constant.bits, bitsType(constant.type).bits);
  const float = floatsFor(constant.type);
  return float ? [float.fromBits(bits[0]!)] : bits;
}

/** Extends the low `bits` of a part over the rest of it. */
export function normalize(
  code: Code,
  bits: number,
  signed: boolean,
  as: IntegerInstructions = integersFor(bits),
): Code {
  if (bits >= as.bits) return code;
  if (!signed) return as.and(code, as.constant((1n << BigInt(bits)) - 1n));
  const spare = as.constant(as.bits - bits);
  return as.ashr(as.shl(code, spare), spare);
}

/** An integer of at most 64 bits, as an integer of the given part's width. */
export function resized(
  code: Code,
  type: Pick<IntegerLike, "bits" | "signed">,
  to: IntegerInstructions,
): Code {
  if (integersFor(type.bits) === to) return code;
  return to === i32 ? wrap(code) : extend(code, type.signed);
}

export function loadValue(type: Type, from: Spot): Parts {
  const { base, offset } = from;
  if (type.kind === "vector" || type.kind === "complex") {
    return Array.from({ length: laneCount(type) }, (_, i) => i).flatMap((i) =>
      loadValue(type.element, shifted(from, i * type.element.size)),
    );
  }
  const float = floatsFor(type);
  if (float) return [loads[float.kind](base, offset)];
  const { bits, signed, size } = bitsType(type);
  if (bits !== size * 8) {
    if (size === 1) return [normalize(loadBytes(1)(base, offset), bits, signed)];
    return loadBits(type, from, 0, bits);
  }
  if (size > 8) {
    if (size % 8 !== 0) return loadBits(type, from, 0, bits);
    return limbsOf(bits).map((start) => loads.i64(base, offset + start / 8));
  }
  return [loadBytes(size, signed)(base, offset)];
}

export function storeValue(type: Type, to: Spot, parts: Parts): Code {
  const { base, offset } = to;
  if (type.kind === "vector" || type.kind === "complex") {
    return lanesOf(type, parts).map((lane, i) =>
      storeValue(type.element, shifted(to, i * type.element.size), lane),
    );
  }
  const float = floatsFor(type);
  if (float) return stores[float.kind](base, parts[0]!, offset);
  const integer = bitsType(type);
  if (integer.bits <= 64) {
    const size = Math.min(integer.size, 8);
    if ((size & (size - 1)) !== 0) return storeBits(type, to, 0, integer.bits, parts);
    return storeBytes(size)(base, resized(parts[0]!, integer, integersFor(size * 8)), offset);
  }
  const isX87 = type.kind === "float" && type.format === "x87";
  return parts.map((part, i) => {
    const room = Math.min((isX87 ? 10 : integer.size) - i * 8, 8);
    return room === 8
      ? stores.i64(base, part, offset + i * 8)
      : storeBytes(room)(base, wrap(part), offset + i * 8);
  });
}

/** A scalar from `bits` bits that start `position` bits after a spot. */
export function loadBits(type: Type, from: Spot, position: number, bits: number): Parts {
  const integer = bitsType(type);
  const piece = (start: number, width: number, signed: boolean): Code => {
    const [offset, skip] = [from.offset + (start >> 3), start & 7];
    let code = i64.lshr(loads.i64(from.base, offset), i64.constant(skip));
    if (skip + width > 64) {
      code = i64.or(code, i64.shl(loads.i64(from.base, offset + 8), i64.constant(64 - skip)));
    }
    return normalize(code, width, signed, i64);
  };
  const { signed } = integer;
  bits = Math.min(bits, integer.bits);
  if (integer.bits > 64) {
    const held = limbsOf(bits).map((start) =>
      piece(position + start, Math.min(bits - start, 64), signed),
    );
    const rest = signed ? i64.ashr(held.at(-1)!, i64.constant(63)) : i64.constant(0);
    return limbsOf(integer.bits).map((_, i) => held[i] ?? rest);
  }
  const low = piece(position, bits, signed);
  const code = integer.bits <= 32 ? wrap(low) : low;
  return [floatsFor(type)?.fromBits(code) ?? code];
}

export function storeBits(
  type: Type,
  to: Spot,
  position: number,
  bits: number,
  parts: Parts,
): Code {
  const integer = bitsType(type);
  const first = floatsFor(type)?.toBits(parts[0]!) ?? parts[0]!;
  const limbs = [resized(first, integer, i64), ...parts.slice(1), i64.constant(0)];
  const steps: Code[] = [];
  for (let done = 0; done < bits; done += 32) {
    const [offset, skip] = [to.offset + ((position + done) >> 3), (position + done) & 7];
    const mask = ((1n << BigInt(Math.min(bits - done, 32))) - 1n) << BigInt(skip);
    const piece = i64.shl(i64.lshr(limbs[done >> 6]!, i64.constant(done & 63)), i64.constant(skip));
    const kept = i64.and(loads.i64(to.base, offset), i64.constant(~mask));
    steps.push(stores.i64(to.base, i64.or(kept, i64.and(piece, i64.constant(mask))), offset));
  }
  return steps;
}
