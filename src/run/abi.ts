/**
 * What compiled code and the runtime agree on: the map of memory, the form of pointers and frames,
 * and how arguments travel.
 *
 * A pointer is an address in its low 30 bits with a tag above them. Each byte of an object has the
 * object's tag in a second plane of memory, and an access must find its pointer's tag there. So
 * the check follows a pointer through any integer arithmetic. Neighbours, and successive objects
 * at one address, have different tags. Odd tags allow writing.
 */
import type { DataLayout } from "../../ir/core/layout.ts";
import { unqualified, type Type } from "../../ir/core/types.ts";
import type { Signature } from "./wasm/module.ts";

export const ADDRESS_BITS = 30;
export const PLANE_SIZE = 2 ** ADDRESS_BITS;
export const ADDRESS_MASK = PLANE_SIZE - 1;

/** Where each plane of memory starts. `UNSET` has a 1 for each uninitialized bit of `DATA`. */
export const DATA = 0;
export const TAGS = PLANE_SIZE;
export const UNSET = 2 * PLANE_SIZE;
/** Tells which store gave each byte its effective type: see `aliasing/effective-types.ts`. */
export const TYPES = 3 * PLANE_SIZE;
export type Plane = number;

/** In `TYPES`: a row with an `i32` for each mark, which is a read's key if the two agree. */
export const agreementSlot = (key: number): number => ((key * 1031) % 0x10000) * 4;
/** In `TYPES`: the key of a store and, 8 bytes on, its mark four times over. */
export const markSlot = (key: number): number => 0x80000 + (key % 0x8000) * 16;
/** In `TYPES`: see `aliasing/exclusive.ts`. The bytes of one word have entries `HISTORY_SPREAD` apart. */
export const HISTORIES = 0x400000;
export const HISTORY_COUNT = 0x20000;
export const HISTORY_SPREAD = 0x7531;
/**
 * The `i32`s of an entry. It counts only while the first three match. The last three are sites plus
 * 1: of the last write, the last read, and the last read by an origin that is apart from that one's.
 */
export const history = {
  address: 0,
  stamp: 4,
  frees: 8,
  origin: 12,
  write: 16,
  read: 20,
  otherRead: 24,
  size: 32,
} as const;

/** The tag plane holds `tag ^ TAG_BIAS`, so that its zeros do not match the null pointer. */
export const TAG_BIAS = 0x80;
/** Marks in the tag plane that no object's tag gives. */
export const FREED = 0x7c;
export const OUT_OF_SCOPE = 0x7a;
export const CODE_TAG = 2;

/** Writable tags are `(n & tagMask) | 1`. A 32-bit pointer has room for just two. */
export function tagMask(layout: DataLayout): number {
  return layout.pointerBits === 64 ? 0x7e : 2;
}

export function pointerOf(tag: number, address: number): number {
  return tag * PLANE_SIZE + address;
}

/** The machine's registers. */
export const cells = {
  /** The steps that are left, as an `i64`. */
  fuel: 0x400,
  /** The lowest address that the stack may reach without asking. */
  stackMark: 0x408,
  nextTag: 0x40c,
  /** How much of `TRANSFER` a call that may be variadic has filled. */
  argumentBytes: 0x410,
  /** The function that a resumable function asks its driver to call. */
  callee: 0x414,
  /** The stack pointer that a resumable function leaves to its driver. */
  stackPointer: 0x418,
  /** Whether the last computation was undefined. */
  failed: 0x41c,
  /** The pointer or offset of an access that failed its check, as an `i64`. */
  badPointer: 0x420,
  /** A second operand for a probe, and what the host answers. */
  detail: 0x428,
  answer: 0x42c,
  /** The stamp of the call that makes an access, and the last one given out. */
  stamp: 0x430,
  lastStamp: 0x434,
  /** How many blocks were freed. */
  frees: 0x438,
} as const;

export const SCRATCH = 0x1000;
export const SCRATCH_SIZE = 0xf000;
export const LABELS = 0x10000;
/** One `functionStates` byte for each function. */
export const STATES = 0x100000;
export const functionStates = { external: 0, defined: 1, compiled: 2 } as const;
/** Functions have addresses from here on, `FUNCTION_SPACING` apart. No data is there. */
export const FUNCTIONS = 0x200000;
export const FUNCTION_SPACING = 8;
export const MOST_FUNCTIONS = 0x100000;
/** Holds the arguments when a function starts, and the result when it returns. */
export const TRANSFER = 0x200000;
export const STATICS = 0x2000000;
export const STACK_TOP = PLANE_SIZE - 0x1000;
/** The least gap between two objects. */
export const RED_ZONE = 16;

/** At the stack pointer of each active function lies a record of these `i32`s. */
export const record = { unit: 0, site: 4, caller: 8, resume: 12, size: 16 } as const;

/** What a piece of a resumable function returns, unless it is the segment to go on with. */
export const requests = { call: -1, tailCall: -2, return: -3 } as const;

/** How much of the engine's own stack compiled code may take, in bytes as it estimates them. */
export const NATIVE_STACK = 400_000;

/** `(function, stack pointer, native depth)`, for the dispatcher and every direct form. */
export const callSignature: Signature = { parameters: ["i32", "i32", "i32"] };
/** `(segment, stack pointer, native depth)`. */
export const pieceSignature: Signature = { ...callSignature, result: "i32" };

/** They share one signature, since the engine compiles glue for each that a module imports. */
export const hostSignatures = {
  dispatch: callSignature,
  /** `(site, stack pointer, 0)`, with the fuel and the bad pointer in their cells. It does not return. */
  fault: callSignature,
  /** `(site, stack pointer, 0)`: computes from `SCRATCH` to `SCRATCH`, and sets `cells.failed`. */
  compute: callSignature,
  /** `(wanted address, stack pointer, 0)`. */
  growStack: callSignature,
  /** `(site, stack pointer, operand)`, with the fuel in its cell: shows the host a site's probe. */
  probe: callSignature,
} as const satisfies Record<string, Signature>;

export const host = Object.fromEntries(
  Object.keys(hostSignatures).map((name, i) => [name, i]),
) as Readonly<Record<keyof typeof hostSignatures, number>>;
/** The number by which a direct form calls itself. */
export const SELF = Object.keys(hostSignatures).length;

export function roundUp(value: number, to: number): number {
  return Math.ceil(value / to) * to;
}

/**
 * Arguments lie as System V lays them on the stack, so that a `va_list` that claims to have used
 * up its registers finds them, also after GCC has lowered `va_arg`.
 */
export function argumentSlot(type: Type, layout: DataLayout): { size: number; align: number } {
  const word = layout.pointerBits / 8;
  const { align } = unqualified(type);
  return { size: roundUp(type.size, word), align: align >= 16 ? Math.min(align, 64) : word };
}

/** Where each argument starts, and then where they end. */
export function argumentOffsets(types: readonly Type[], layout: DataLayout): number[] {
  let end = 0;
  const offsets = types.map((type) => {
    const { size, align } = argumentSlot(type, layout);
    end = roundUp(end, align) + size;
    return end - size;
  });
  offsets.push(end);
  return offsets;
}

/** Where a `va_list` keeps its pointer to the next argument. */
export function nextArgumentOffset(layout: DataLayout): number {
  return layout.pointerBits === 64 ? 8 : 0;
}
