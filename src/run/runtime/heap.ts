/** `malloc` and its kin. Each block follows a header, which is also the gap between blocks. */
import { cells, FREED, pointerOf, RED_ZONE, roundUp, TAG_BIAS } from "../abi.ts";
import { Stop, undefinedBehaviour } from "../stop.ts";
import { addressOf, fill, tagOf, type Memory } from "./memory.ts";

/** Offsets from a block back to its header's `i32`s. */
const [SIZE, CAPACITY, TAG, STATE] = [-16, -12, -8, -4];
const [LIVE, RELEASED] = [0x4c495645, 0x46524545];
/** Smaller blocks are reused only at their own capacity. Larger ones are split and joined. */
const LARGE = 0x10000;
const RECENT = 16;

export class Heap {
  readonly start: number;
  /** Nothing above this has been touched. */
  top: number;
  /** How many blocks were handed out, modulo 2 ** 30. */
  allocations: number = 0;
  /** The addresses of the last blocks, by their numbers. */
  readonly #recent = new Int32Array(RECENT);
  readonly #memory: Memory;
  readonly #limit: number;
  readonly #tagMask: number;
  readonly #limitMessage: string;
  readonly #small = new Map<number, number[]>();
  /** Free stretches, with the room for their headers, in ascending order. */
  readonly #gaps: { start: number; end: number }[] = [];
  #end: number;
  #lastTag = 1;

  constructor(memory: Memory, start: number, limit: number, tagMask: number, limitMessage: string) {
    this.#memory = memory;
    this.start = this.top = this.#end = start;
    this.#limit = limit;
    this.#tagMask = tagMask;
    this.#limitMessage = limitMessage;
  }

  allocate(size: number, align: number = 16): number {
    const { view, tags, unset, types } = this.#memory;
    const capacity = capacityFor(size);
    let tag = (this.#lastTag = ((this.#lastTag + 2) & this.#tagMask) | 1);
    let address = capacity < LARGE && align <= 16 ? this.#small.get(capacity)?.pop() : undefined;
    if (address === undefined) address = this.#carve(capacity, align);
    else if (view.getInt32(address + TAG, true) === tag) tag = ((tag + 2) & this.#tagMask) | 1;
    view.setInt32(address + SIZE, size, true);
    view.setInt32(address + CAPACITY, capacity, true);
    view.setInt32(address + TAG, tag, true);
    view.setInt32(address + STATE, LIVE, true);
    fill(tags, tag ^ TAG_BIAS, address, size);
    tags[address + size] = 0;
    if (unset) fill(unset, 0xff, address, size);
    if (types) fill(types, 0, address, capacity);
    this.#memory.onCreation?.(address, capacity);
    this.#recent[this.allocations % RECENT] = address;
    this.allocations = (this.allocations + 1) % 2 ** 30;
    return pointerOf(tag, address);
  }

  /** Whether an address is known to lie in a block that is newer than a count of `allocations`. */
  allocatedSince(count: number, address: number): boolean {
    for (let n = Math.max(count, this.allocations - RECENT); n < this.allocations; n++) {
      const start = this.#recent[n % RECENT]!;
      if (address >= start && address <= start + this.#memory.view.getInt32(start + SIZE, true))
        return true;
    }
    return false;
  }

  #carve(capacity: number, align: number): number {
    const needed = capacity + RED_ZONE;
    const gap =
      capacity < LARGE || align > 16
        ? undefined
        : this.#gaps.find(({ start, end }) => end - start >= needed);
    const address = gap ? gap.start + RED_ZONE : roundUp(this.#end + RED_ZONE, align);
    if (gap) {
      gap.start += needed;
      if (gap.start === gap.end) this.#gaps.splice(this.#gaps.indexOf(gap), 1);
    } else {
      if (address + capacity > this.#limit) throw new Stop("limit", this.#limitMessage);
      this.#end = address + capacity;
      this.top = Math.max(this.top, this.#end);
    }
    fill(this.#memory.tags, 0, address - RED_ZONE, RED_ZONE);
    return address;
  }

  /** Stops the program unless the pointer is that of a live block. */
  sizeOf(pointer: number): number {
    const { view, tags } = this.#memory;
    const address = addressOf(pointer);
    const inHeap = address > this.start && address <= this.top && address % 16 === 0;
    const state = inHeap && tags[address - 1] === 0 ? view.getInt32(address + STATE, true) : 0;
    if (state === LIVE && view.getInt32(address + TAG, true) === tagOf(pointer))
      return view.getInt32(address + SIZE, true);
    const again = state === LIVE || state === RELEASED;
    throw undefinedBehaviour(
      again ? "double free" : "free of a pointer that malloc did not return",
    );
  }

  free(pointer: number): void {
    const { view, tags } = this.#memory;
    const address = addressOf(pointer);
    fill(tags, FREED, address, this.sizeOf(pointer));
    view.setInt32(address + STATE, RELEASED, true);
    view.setInt32(cells.frees, view.getInt32(cells.frees, true) + 1, true);
    const capacity = view.getInt32(address + CAPACITY, true);
    if (capacity >= LARGE) return this.#addGap(address - RED_ZONE, address + capacity);
    const list = this.#small.get(capacity);
    if (list) list.push(address);
    else this.#small.set(capacity, [address]);
  }

  #addGap(start: number, end: number): void {
    const gaps = this.#gaps;
    let at = gaps.findLastIndex((gap) => gap.start < start) + 1;
    if (gaps[at]?.start === end) end = gaps.splice(at, 1)[0]!.end;
    if (gaps[at - 1]?.end === start) start = gaps.splice(--at, 1)[0]!.start;
    if (end === this.#end) this.#end = start;
    else gaps.splice(at, 0, { start, end });
  }

  /** It stays in place while it fits its capacity well, so that growing by bytes takes linear time. */
  resize(pointer: number, size: number): number {
    const { view, tags, unset } = this.#memory;
    const old = this.sizeOf(pointer);
    const address = addressOf(pointer);
    if (capacityFor(size) === view.getInt32(address + CAPACITY, true)) {
      if (size < old) fill(tags, 0, address + size, old - size);
      else fill(tags, tagOf(pointer) ^ TAG_BIAS, address + old, size - old);
      if (unset && size > old) fill(unset, 0xff, address + old, size - old);
      view.setInt32(address + SIZE, size, true);
      this.#memory.onCreation?.(address, size);
      return pointer;
    }
    const moved = this.allocate(size);
    this.#memory.copy(moved, pointer, Math.min(old, size));
    this.free(pointer);
    return moved;
  }
}

/** Multiples of 16, then eight steps to each power of two. */
function capacityFor(size: number): number {
  if (size <= 256) return (size + 15) & -16 || 16;
  return size > 2 ** 30 ? size : roundUp(size, 1 << (28 - Math.clz32(size)));
}
