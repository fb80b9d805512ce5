/** Reading strings and the initializers of constant variables at compile time. */
import { isReadOnlyType } from "./analysis/alias/index.ts";
import type { Extent } from "./places.ts";
import { hasAttribute, type Initializer, type InitializerList } from "./program.ts";
import { bitsOfConstant, constantFromBits } from "./semantics/constant-bits.ts";
import type { Symbols } from "./symbols.ts";
import { sameType, unqualified, type Type } from "./types.ts";
import { isConstant, type Value } from "./values.ts";

/** What a load of `type` from an extent gives, if that lies in data that can never change. */
export function readConstantData(
  program: Symbols,
  { base, offset, bits }: Extent,
  type: Type,
): Value | undefined {
  if (offset === undefined || bits === undefined || offset < 0) return undefined;
  let data: Initializer | undefined;
  let size = base.type.size;
  if (base.kind === "string") data = base;
  else {
    const variable = base.kind === "global" ? program.variable(base.name) : undefined;
    if (!variable?.defined || !isReadOnlyType(variable.type)) return undefined;
    if (["weak", "alias", "weakref"].some((name) => hasAttribute(variable, name))) return undefined;
    data = variable.initializer;
    size = variable.type.size;
  }
  if (offset + bits > size * 8) return undefined;

  let pattern = 0n;
  const pending: Piece[] = data ? [{ value: data, at: 0, bits: size * 8 }] : [];
  for (let piece = pending.pop(); piece; piece = pending.pop()) {
    const { value, at } = piece;
    const [from, to] = [Math.max(offset - at, 0), Math.min(offset + bits - at, piece.bits)];
    if (from >= to) continue;
    const isWhole = at === offset && piece.bits === bits;
    let held: bigint;
    if (value.kind === "list") {
      for (const each of piecesOf(value, at, from, to)) pending.push(each);
      continue;
    } else if (value.kind === "address" && isWhole && sameType(value.type, type)) return value;
    else if (program.layout.bigEndian && !isWhole && (value.kind !== "string" || bits !== 8)) {
      return undefined;
    } else if (value.kind === "string") {
      if (program.layout.bigEndian && bits !== 8) return undefined;
      held = 0n;
      for (let i = Math.ceil(to / 8) - 1; i >= Math.floor(from / 8); i--) {
        held = (held << 8n) | BigInt(value.bytes.charCodeAt(i) || 0);
      }
      held >>= BigInt(from % 8);
    } else if (isConstant(value)) held = bitsOfConstant(value) >> BigInt(from);
    else return undefined;
    pattern |= BigInt.asUintN(to - from, held) << BigInt(at + from - offset);
  }
  return constantInBits(type, pattern, bits, program.layout.bigEndian);
}

/** The constant of `type` that so many bits of memory hold, if they are a valid one. */
export function constantInBits(
  type: Type,
  pattern: bigint,
  bits: number,
  bigEndian: boolean,
): Value | undefined {
  const constant = constantFromBits(unqualified(type), pattern);
  if (!constant || (bigEndian && constant.kind === "composite" && pattern !== 0n)) return undefined;
  return BigInt.asUintN(bits, bitsOfConstant(constant)) === pattern ? constant : undefined;
}

/** A part of an initializer, with its place and size in bits. */
interface Piece {
  readonly value: Initializer;
  readonly at: number;
  readonly bits: number;
}

/** The entries of a list at `origin` that may overlap its bits `from` up to `to`. */
function piecesOf(
  { type, entries }: InitializerList,
  origin: number,
  from: number,
  to: number,
): Piece[] {
  const step = "element" in type ? type.element.size * 8 : 0;
  const startOf = ({ at }: (typeof entries)[number]): number =>
    typeof at === "number" ? at * step : at.offset;
  let [low, high] = [0, entries.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (startOf(entries[middle]!) <= from) low = middle;
    else high = middle - 1;
  }
  const pieces: Piece[] = [];
  for (let i = low; i < entries.length && startOf(entries[i]!) < to; i++) {
    const { at, value, repeat = 1 } = entries[i]!;
    if (typeof at !== "number") {
      const bits = at.bitField?.bits ?? (at.type.size || value.type.size) * 8;
      pieces.push({ value, at: origin + at.offset, bits });
      continue;
    }
    const last = Math.min(at + repeat, Math.ceil(to / step));
    for (let index = Math.max(at, Math.floor(from / step)); index < last; index++) {
      pieces.push({ value, at: origin + index * step, bits: step });
    }
  }
  return pieces;
}
