/** Checking, copying and filling stretches of memory. */
import {
  ADDRESS_BITS,
  ADDRESS_MASK,
  DATA,
  PLANE_SIZE,
  TAG_BIAS,
  TAGS,
  TYPES,
  UNSET,
} from "../abi.ts";
import {
  copyMemory,
  extend,
  fillMemory,
  i32,
  i64,
  loadBytes,
  storeBytes,
  stores,
  wrap,
  type Code,
} from "../wasm/instructions.ts";
import type { Context } from "./context.ts";
import { addressAt, integersFor, shifted, ZERO, type Spot } from "./representation.ts";

/** Up to this size, plain loads and stores beat the engine's routines. */
export const UNROLLED = 64;

export const narrowed = (c: Context, word: Code): Code => (c.word === i64 ? wrap(word) : word);
export const widened = (c: Context, word: Code): Code =>
  c.word === i64 ? word : extend(word, false);

/** The pointer with a tag and an address, both `i32`s. */
export function makePointer(c: Context, tag: Code, address: Code): Code {
  const { word } = c;
  const toWord = (code: Code): Code => (word === i64 ? extend(code, false) : code);
  return word.or(word.shl(toWord(tag), word.constant(ADDRESS_BITS)), toWord(address));
}

function split(c: Context, pointer: Code, writes: boolean): { address: Code; mark: Code } {
  const tag = narrowed(c, c.word.lshr(pointer, c.word.constant(ADDRESS_BITS)));
  return {
    address: c.keep("i32", i32.and(narrowed(c, pointer), i32.constant(ADDRESS_MASK))),
    mark: i32.xor(writes ? i32.or(tag, i32.constant(1)) : tag, i32.constant(TAG_BIAS)),
  };
}

/**
 * Stops the program unless `size` bytes at a pointer belong to its object. With `mayOverhang`, it
 * is enough that they are aligned and the first one does.
 */
export function checkedSpot(
  c: Context,
  pointer: Code,
  size: number,
  writes: boolean,
  mayOverhang: boolean = false,
): Spot {
  pointer = c.keep(c.word.kind, pointer);
  const { address, mark } = split(c, pointer, writes);
  if (size === 0) return { base: address, offset: 0 };
  const differs = (offset: number): Code => i32.ne(loadBytes(1)(address, TAGS + offset), mark);
  const fault = { kind: "access", size, writes } as const;
  if (size > 0x1000)
    c.faultIf(i32.gtU(address, i32.constant(PLANE_SIZE - size)), fault, widened(c, pointer));
  let wrong = differs(0);
  if (size === 2 || size === 4) {
    wrong = i32.ne(
      loadBytes(size)(address, TAGS),
      i32.mul(mark, i32.constant(size === 2 ? 0x101 : 0x1010101)),
    );
  } else if (size === 8) {
    wrong = i64.ne(
      loadBytes(8)(address, TAGS),
      i64.mul(extend(mark, false), i64.constant(0x101010101010101n)),
    );
  } else if (size > 1) wrong = i32.or(wrong, differs(size - 1));
  if (!mayOverhang) c.faultIf(wrong, fault, widened(c, pointer));
  else
    c.body.when(wrong, () =>
      c.faultIf(
        i32.or(differs(0), i32.and(address, i32.constant(size - 1))),
        fault,
        widened(c, pointer),
      ),
    );
  return { base: address, offset: 0 };
}

/** As `checkedSpot`, for a size that is a word and not zero. Gives the address. */
export function checkedRange(c: Context, pointer: Code, size: Code, writes: boolean): Code {
  const { word } = c;
  pointer = c.keep(word.kind, pointer);
  const { address, mark } = split(c, pointer, writes);
  const fault = { kind: "access", size: undefined, writes } as const;
  const last = word.add(pointer, word.sub(size, word.constant(1)));
  const crosses = word.geU(word.or(size, word.xor(pointer, last)), word.constant(PLANE_SIZE));
  c.faultIf(i32.or(crosses, i32.ne(loadBytes(1)(address, TAGS), mark)), fault, widened(c, pointer));
  const lastMark = loadBytes(1)(i32.add(address, narrowed(c, size)), TAGS - 1);
  c.faultIf(i32.ne(lastMark, mark), fault, widened(c, last));
  return address;
}

/** The offsets and sizes of the loads or stores that cover `size` bytes. */
export function pieces(size: number): [offset: number, size: number][] {
  const list: [number, number][] = [];
  for (let offset = 0, step = 8; offset < size; offset += step) {
    while (offset + step > size) step /= 2;
    list.push([offset, step]);
  }
  return list;
}

/** The two may overlap. */
export function copyBytes(c: Context, to: Spot, from: Spot, size: number): void {
  for (const plane of c.planes) {
    if (size > UNROLLED) {
      c.emit(
        copyMemory(
          addressAt(shifted(to, plane)),
          addressAt(shifted(from, plane)),
          i32.constant(size),
        ),
      );
      continue;
    }
    const writes = pieces(size).map(([offset, step]) => {
      const value = c.keep(
        integersFor(step * 8).kind,
        loadBytes(step)(from.base, plane + from.offset + offset),
      );
      return storeBytes(step)(to.base, value, plane + to.offset + offset);
    });
    c.emit(writes);
  }
}

export function copyRange(c: Context, to: Code, from: Code, size: Code): void {
  for (const plane of c.planes) {
    const inPlane = (base: Code): Code =>
      plane === DATA ? base : addressAt({ base, offset: plane });
    c.emit(copyMemory(inPlane(to), inPlane(from), size));
  }
}

/** Fills bytes of one plane with an `i32` from 0 to 255. */
export function fillBytes(c: Context, to: Spot, byte: Code, size: number): void {
  if (size > UNROLLED * 2) return c.emit(fillMemory(addressAt(to), byte, i32.constant(size)));
  if (size === 0) return;
  const pattern = c.keep("i64", i64.mul(extend(byte, false), i64.constant(0x101010101010101n)));
  for (const [offset, step] of pieces(size)) {
    const at = to.offset + offset;
    c.emit(
      step === 8 ? stores.i64(to.base, pattern, at) : storeBytes(step)(to.base, wrap(pattern), at),
    );
  }
}

/** Notes bytes as having no effective type. `size` may be the code of an `i32`. */
export function forgetTypes(c: Context, spot: Spot, size: number | readonly Code[]): void {
  if (!c.linker.tracksAliasing) return;
  if (typeof size === "number") fillBytes(c, shifted(spot, TYPES), ZERO, size);
  else c.emit(fillMemory(addressAt(shifted(spot, TYPES)), ZERO, size));
}

/** Notes bytes as initialized, or as not. */
export function markSet(c: Context, spot: Spot, size: number, set: boolean): void {
  if (c.linker.tracksUnset)
    fillBytes(c, shifted(spot, UNSET), set ? ZERO : i32.constant(0xff), size);
}
