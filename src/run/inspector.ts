/** A look into a machine's memory that no program gets: objects, their bounds and their unset bits. */
import type { Type } from "../../ir/core/types.ts";
import { argumentOffsets, cells, PLANE_SIZE, STACK_TOP, TAG_BIAS, TRANSFER } from "./abi.ts";
import { LIBRARY_END, statics } from "./library/statics.ts";
import type { Executor } from "./runtime/executor.ts";
import type { Heap } from "./runtime/heap.ts";
import type { Image } from "./runtime/image.ts";
import { addressOf, tagOf, type Memory } from "./runtime/memory.ts";

/** Views of the machine's own memory, which change as it runs. */
export interface Bytes {
  readonly bytes: Uint8Array;
  /** With `trackUninitialized`: a 1 for each uninitialized bit. */
  readonly unset: Uint8Array | undefined;
}

export interface LiveObject extends Bytes {
  /** The pointer to its first byte. */
  readonly start: number;
  readonly storage: "variable" | "string" | "heap" | "stack";
  readonly name: string;
  readonly writable: boolean;
}

/** Every pointer to an object lies between these. */
export const POINTERS = { least: PLANE_SIZE, limit: TAG_BIAS * PLANE_SIZE } as const;

const SOILED_BYTES = 0x2000;

export class Inspector {
  readonly #memory: Memory;
  readonly #image: Image;
  readonly #executor: Executor;
  readonly #heap: () => Heap;

  constructor(memory: Memory, image: Image, executor: Executor, heap: () => Heap) {
    this.#memory = memory;
    this.#image = image;
    this.#executor = executor;
    this.#heap = heap;
  }

  get errno(): number {
    return this.#memory.view.getInt32(addressOf(statics.errno), true);
  }

  /** The functions of the program that were called since the machine was made. */
  functionsRun(): string[] {
    return this.#image.callees.flatMap(({ name }, i) => (this.#executor.hasRun(i) ? name : []));
  }

  /** The object that a number points into or just past; "dead" if that was freed or left. */
  objectAt(pointer: number): LiveObject | "dead" | undefined {
    if (pointer < POINTERS.least || pointer >= POINTERS.limit) return undefined;
    const [address, heap, { tags }] = [addressOf(pointer), this.#heap(), this.#memory];
    const [mark, writable] = [tagOf(pointer) ^ TAG_BIAS, tagOf(pointer) % 2 === 1];
    if (address < LIBRARY_END) return undefined;
    if (address < heap.start) {
      const object = this.#image.objectAt(address);
      if (!object || tagOf(object.pointer) !== tagOf(pointer)) return undefined;
      const { key, pointer: start, size } = object;
      if (size > 0 && tags[addressOf(start)] !== mark) return undefined;
      const storage = key.startsWith("s") ? "string" : "variable";
      return { start, storage, name: key.slice(1), writable, ...this.#at(addressOf(start), size) };
    }
    const onStack = address >= this.#executor.stackMark && address < STACK_TOP;
    if (!writable || (!onStack && address > heap.top)) return undefined;
    let [low, high] = [address, address];
    while (tags[low - 1] === mark) low--;
    while (tags[high] === mark) high++;
    if (low === high) return "dead";
    const [start, storage] = [pointer - (address - low), onStack ? "stack" : "heap"] as const;
    return { start, storage, name: "", writable, ...this.#at(low, high - low) };
  }

  /** The arguments of the external call in progress, or the result of the call that just ended. */
  passed(types: readonly Type[]): Bytes[] {
    const offsets = argumentOffsets(types, this.#image.layout);
    return types.map(({ size }, i) => this.#at(TRANSFER + offsets[i]!, size));
  }

  /** Marks bits as uninitialized. */
  forget(pointer: number, bits: Uint8Array): void {
    const [{ unset }, address] = [this.#memory, addressOf(pointer)];
    if (unset) for (let i = 0; i < bits.length; i++) unset[address + i]! |= bits[i]!;
  }

  /** Leaves ones in the next stack and heap to be used, so that a lost `x = 0` shows. */
  soil(): void {
    const [{ bytes, view }, heap] = [this.#memory, this.#heap()];
    const low = Math.min(STACK_TOP - SOILED_BYTES, this.#executor.stackMark);
    view.setInt32(cells.stackMark, low, true);
    bytes.fill(1, low, STACK_TOP);
    bytes.fill(1, heap.top, (heap.top += SOILED_BYTES));
  }

  #at(address: number, size: number): Bytes {
    const { bytes, unset } = this.#memory;
    return {
      bytes: new Uint8Array(bytes.buffer, address, size),
      unset: unset?.subarray(address, address + size),
    };
  }
}
