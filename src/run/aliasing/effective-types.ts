/**
 * The effective type of each byte, as the store that last wrote it.
 *
 * A store fills its bytes of the `TYPES` plane with its mark, a pair of bytes: one from 1 to 127,
 * then one from 128 up. Any other two bytes mean no type. So a pair that is half overwritten, or
 * read from its middle, cannot pass for the mark of another store.
 *
 * Compiled code asks here only when a table at the start of the plane lacks the answer: a store
 * for its mark, and a read for whether it agrees with a mark.
 */
import { agreementSlot, markSlot, TYPES } from "../abi.ts";
import { agrees, nameAccess, nameType, placeAccess, type TypedAccess } from "./access.ts";

/** Stores that first run after so many others give no type. */
const MOST_MARKS = 127 * 128;

export class EffectiveTypes {
  readonly #plane: DataView;
  readonly #marks = new Map<TypedAccess, number>();
  readonly #stores = new Map<number, TypedAccess>();
  readonly #filledSlots = new Set<number>();

  constructor(buffer: ArrayBuffer) {
    this.#plane = new DataView(buffer, TYPES);
  }

  /** Gives the bytes of a store its type, and compiled code the means to do so next time. */
  store(store: TypedAccess, address: number): void {
    const mark = this.#markOf(store);
    const slot = markSlot(store.key);
    this.#setSlot(slot, store.key);
    this.#setSlot(slot + 8, mark * 0x10001);
    this.#setSlot(slot + 12, mark * 0x10001);
    for (let i = 0; i < store.size; i += 2) this.#plane.setUint16(address + i, mark, true);
  }

  #markOf(store: TypedAccess): number {
    let mark = this.#marks.get(store);
    if (mark === undefined) {
      const count = this.#marks.size;
      if (count === MOST_MARKS) return 0;
      mark = (1 + (count >> 7)) | ((128 + (count & 127)) << 8);
      this.#marks.set(store, mark);
      this.#stores.set(mark, store);
    }
    return mark;
  }

  /**
   * The store whose type a read disagrees with. One byte that agrees is enough, since padding and
   * members that were never set keep the type of whatever was there before.
   */
  conflict(read: TypedAccess, address: number): TypedAccess | undefined {
    const first = this.#plane.getUint16(address, true);
    const store = this.#stores.get(first);
    if (!store || agrees(store, read)) {
      this.#setSlot(agreementSlot(read.key) + first * 4, read.key);
      return undefined;
    }
    for (let i = 2; i < read.size; i += 2) {
      const other = this.#stores.get(this.#plane.getUint16(address + i, true));
      if (other !== store && (!other || agrees(other, read))) return undefined;
    }
    return store;
  }

  #setSlot(slot: number, value: number): void {
    this.#plane.setInt32(slot, value, true);
    this.#filledSlots.add(slot);
  }

  /** Leaves the tables zero for the next machine. */
  dispose(): void {
    for (const slot of this.#filledSlots) this.#plane.setInt32(slot, 0, true);
  }
}

export function describeTypeConflict(read: TypedAccess, store: TypedAccess): string {
  const promise = read.path.accessed === store.path.accessed ? "path" : "type";
  return (
    `broken promise of ${promise}: ${nameAccess(read)} is of ${nameType(read)}, ` +
    `but ${placeAccess(store)} left ${nameType(store)} there`
  );
}
