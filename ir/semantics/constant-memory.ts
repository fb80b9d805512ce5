/** What a load finds in a string literal, or in a variable that is never written. */
import { extentOf, isVolatile } from "../core/places.ts";
import { hasAttribute, type Initializer, type InitializerList } from "../core/program.ts";
import { bitsOfConstant, constantFromBits, zeroOf } from "./constant-bits.ts";
import type { Symbols } from "../core/symbols.ts";
import { hasElements, sameType, type Type } from "../core/types.ts";
import type { NamedPlace, Place, Value } from "../core/values.ts";

/** The widest load that is looked at. */
const WIDEST = 512;

/** The constant or invariant address that a place always holds, if that is known. */
export function readConstant(program: Symbols, place: Place): Value | undefined {
  const { base, offset, bits } = extentOf(place);
  if (base.kind !== "global" && base.kind !== "string") return undefined;
  if (offset === undefined || bits === undefined || isVolatile(place)) return undefined;
  return readConstantAt(program, base, offset, bits, place.type);
}

/** As `readConstant`, for `bits` bits that start `offset` bits into an object. */
export function readConstantAt(
  program: Symbols,
  object: NamedPlace,
  offset: number,
  bits: number,
  type: Type,
): Value | undefined {
  const contents = constantContents(program, object);
  if (!contents || offset < 0 || offset + bits > contents.size * 8 || bits > WIDEST)
    return undefined;
  if (!contents.initializer) return zeroOf(type);
  const { bigEndian } = program.layout;
  let found = 0n;
  for (const { value, start, width } of piecesIn(contents.initializer, 0, offset, offset + bits)) {
    const isWhole = start === offset && width === bits;
    if (value.kind === "expression" || value.kind === "literal" || value.kind === "ssa")
      return undefined;
    if (value.kind !== "string" && isWhole && sameType(value.type, type)) return value;
    if (value.kind === "address" || (bigEndian && (value.kind !== "string" || bits !== 8)))
      return undefined;
    if (value.kind === "string") {
      const last = Math.min(offset + bits - start, width, value.bytes.length * 8);
      for (let i = Math.max(Math.floor((offset - start) / 8), 0); i * 8 < last; i++)
        found |= BigInt(value.bytes.charCodeAt(i)) << BigInt(start + i * 8 - offset);
    } else found |= BigInt.asUintN(width, bitsOfConstant(value)) << BigInt(start - offset);
  }
  found = BigInt.asUintN(bits, found);
  const constant = constantFromBits(type, found);
  // A byte of 2 is no `_Bool`.
  return constant && BigInt.asUintN(bits, bitsOfConstant(constant)) === found
    ? constant
    : undefined;
}

/** The size and initializer of an object that nothing can change. With no initializer it is zero. */
export function constantContents(
  program: Symbols,
  object: NamedPlace,
): { readonly size: number; readonly initializer: Initializer | undefined } | undefined {
  if (object.kind === "string")
    return { size: object.type.size || object.bytes.length, initializer: object };
  const variable = object.kind === "global" ? program.variable(object.name) : undefined;
  if (!variable?.defined) return undefined;
  let element = variable.type;
  while (element.kind === "array" && !element.const) element = element.element;
  if (!element.const || isVolatile({ ...object, type: variable.type } as Place)) return undefined;
  // Another file may hold the definition that counts.
  if (["weak", "alias", "weakref", "common"].some((name) => hasAttribute(variable, name)))
    return undefined;
  return { size: variable.type.size, initializer: variable.initializer };
}

interface Piece {
  readonly value: Exclude<Initializer, InitializerList>;
  /** In bits, from the start of the object. */
  readonly start: number;
  readonly width: number;
}

/** The scalars and strings of an initializer at `start` that overlap the bits from `low` to `high`. */
function* piecesIn(
  value: Initializer,
  start: number,
  low: number,
  high: number,
  width: number = value.type.size * 8,
): Generator<Piece, void> {
  if (value.kind !== "list") return yield { value, start, width };
  const { type, entries } = value;
  const step = hasElements(type) ? type.element.size * 8 : 0;
  const startOf = ({ at }: (typeof entries)[number]): number =>
    start + (typeof at === "number" ? at * step : at.offset);
  let first = 0;
  for (let last = entries.length - 1; first < last;) {
    const middle = (first + last + 1) >> 1;
    if (startOf(entries[middle]!) <= low) first = middle;
    else last = middle - 1;
  }
  for (let i = first; i < entries.length && startOf(entries[i]!) < high; i++) {
    const entry = entries[i]!;
    const { at, repeat = 1 } = entry;
    const size = typeof at === "number" ? step : (at.bitField?.bits ?? at.type.size * 8);
    const from = startOf(entry);
    if (size === 0) {
      // A flexible array can start in the padding at the end of its struct.
      yield* piecesIn(entry.value, from, low, high, high - from);
      continue;
    }
    for (
      let k = Math.max(Math.floor((low - from) / size), 0);
      k < repeat && from + k * size < high;
      k++
    )
      yield* piecesIn(entry.value, from + k * size, low, high, size);
  }
}
