/** The program's memory as JavaScript sees it. Pointers are numbers, and are checked as in compiled code. */
import { ADDRESS_MASK, PLANE_SIZE, TAG_BIAS, TAGS, TYPES, UNSET } from "../abi.ts";
import type { Linker } from "../compile/unit.ts";
import { undefinedBehaviour } from "../stop.ts";
import type { Arena } from "./arena.ts";

/** An access that failed its check. Whoever knows the objects can say why. */
export class BadAccess extends Error {
  readonly pointer: number;
  readonly size: number | undefined;
  readonly writes: boolean;

  constructor(pointer: number, size: number | undefined, writes: boolean) {
    super("access outside an object");
    this.pointer = pointer;
    this.size = size;
    this.writes = writes;
  }
}

export const addressOf = (pointer: number): number => pointer & ADDRESS_MASK;
export const tagOf = (pointer: number): number => Math.floor(pointer / PLANE_SIZE);

/** Below this, a loop beats a call into the engine. */
const SHORT = 32;

export function fill(bytes: Uint8Array, value: number, start: number, size: number): void {
  if (size > SHORT) Uint8Array.prototype.fill.call(bytes, value, start, start + size);
  else for (let i = 0; i < size; i++) bytes[start + i] = value;
}

export class Memory {
  readonly bytes: Buffer;
  readonly view: DataView;
  readonly tags: Uint8Array;
  readonly unset: Uint8Array | undefined;
  readonly types: Uint8Array | undefined;
  /** The size of a pointer, and of `long`. */
  readonly word: number;
  /** Told of each access from here, and of each new block of the heap. */
  onAccess: ((address: number, size: number, writes: boolean) => void) | undefined;
  onCreation: ((address: number, size: number) => void) | undefined;

  constructor({ buffer }: Arena, { layout, tracksUnset, tracksAliasing }: Linker) {
    this.bytes = Buffer.from(buffer, 0, PLANE_SIZE);
    this.view = new DataView(buffer, 0, PLANE_SIZE);
    this.tags = new Uint8Array(buffer, TAGS, PLANE_SIZE);
    this.unset = tracksUnset ? new Uint8Array(buffer, UNSET, PLANE_SIZE) : undefined;
    this.types = tracksAliasing ? new Uint8Array(buffer, TYPES, PLANE_SIZE) : undefined;
    this.word = layout.pointerBits / 8;
  }

  /** The address of `size` bytes that may be read. */
  readable(pointer: number, size: number): number {
    return this.#checked(pointer, size, tagOf(pointer) ^ TAG_BIAS, false);
  }

  /** The address of `size` bytes that may be written, and that count as initialized from here on. */
  writable(pointer: number, size: number): number {
    const address = this.#checked(pointer, size, (tagOf(pointer) | 1) ^ TAG_BIAS, true);
    if (this.unset) fill(this.unset, 0, address, size);
    return address;
  }

  #checked(pointer: number, size: number, mark: number, writes: boolean): number {
    const address = pointer & ADDRESS_MASK;
    if (size === 0) return address;
    if (this.tags[address] !== mark || this.tags[address + size - 1] !== mark)
      throw new BadAccess(pointer, size, writes);
    if (writes && this.types) fill(this.types, 0, address, size);
    this.onAccess?.(address, size, writes);
    return address;
  }

  /** Stops the program if an outcome is about to depend on uninitialized bytes. */
  demandSet(address: number, size: number): void {
    if (this.unset?.subarray(address, address + size).some((bits) => bits !== 0)) {
      throw undefinedBehaviour("a library function depends on an uninitialized value");
    }
  }

  /** How many bytes come before `byte`, looking at no more than `limit`. */
  lengthUntil(pointer: number, byte: number, limit: number = Infinity): number {
    const { bytes } = this;
    const start = pointer & ADDRESS_MASK;
    if (limit === 0) return 0;
    this.readable(pointer, 1);
    const end = start + Math.min(limit, PLANE_SIZE - start);
    const near = Math.min(end, start + SHORT * 2);
    let at = start;
    while (at < near && bytes[at] !== byte) at++;
    if (at === near && near < end) {
      const found = bytes.subarray(at, end).indexOf(byte);
      at = found < 0 ? end : at + found;
    }
    const seen = Math.min(at - start + 1, limit);
    this.readable(pointer, seen);
    if (this.unset) this.demandSet(start, seen);
    return at - start;
  }

  /** A C string, one character for each byte. */
  string(pointer: number, limit?: number): string {
    const start = pointer & ADDRESS_MASK;
    return this.bytes.toString("latin1", start, start + this.lengthUntil(pointer, 0, limit));
  }

  /** Writes one byte for each character, and no terminator. */
  writeText(pointer: number, text: string): void {
    this.bytes.write(text, this.writable(pointer, text.length), "latin1");
  }

  copy(to: number, from: number, size: number): void {
    const source = this.readable(from, size);
    const target = this.#checked(to, size, (tagOf(to) | 1) ^ TAG_BIAS, true);
    this.bytes.copyWithin(target, source, source + size);
    this.unset?.copyWithin(target, source, source + size);
  }

  /** A pointer or size. One too large to be either loses its lowest digits. */
  wordAt(address: number): number {
    const low = this.view.getUint32(address, true);
    return this.word === 4 ? low : low + this.view.getUint32(address + 4, true) * 2 ** 32;
  }

  setWordAt(address: number, value: number): void {
    this.view.setInt32(address, value, true);
    if (this.word === 8) this.view.setInt32(address + 4, Math.floor(value / 2 ** 32), true);
  }

  loadWord(pointer: number): number {
    return this.wordAt(this.readable(pointer, this.word));
  }

  storeWord(pointer: number, value: number): void {
    this.setWordAt(this.writable(pointer, this.word), value);
  }

  /** An unsigned number of any size. */
  bitsAt(address: number, size: number): bigint {
    if (size === 4) return BigInt(this.view.getUint32(address, true));
    if (size === 8) return this.view.getBigUint64(address, true);
    if (size > 8) return this.bitsAt(address, 8) | (this.bitsAt(address + 8, size - 8) << 64n);
    let bits = 0n;
    for (let i = size - 1; i >= 0; i--) bits = (bits << 8n) | BigInt(this.bytes[address + i]!);
    return bits;
  }

  setBitsAt(address: number, size: number, bits: bigint): void {
    let i = 0;
    for (; i + 8 <= size; i += 8, bits >>= 64n) this.view.setBigUint64(address + i, bits, true);
    for (; i < size; i++, bits >>= 8n) this.bytes[address + i] = Number(bits & 0xffn);
  }

  loadBits(pointer: number, size: number): bigint {
    return this.bitsAt(this.readable(pointer, size), size);
  }

  storeBits(pointer: number, size: number, bits: bigint): void {
    this.setBitsAt(this.writable(pointer, size), size, bits);
  }

  /** Makes a stretch of every plane zero. */
  wipe(start: number, end: number): void {
    for (const plane of [this.bytes, this.tags, this.unset, this.types])
      if (plane) fill(plane, 0, start, end - start);
  }
}
