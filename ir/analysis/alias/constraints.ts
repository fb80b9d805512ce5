/**
 * Andersen's inclusion constraints and their solver. A node is something that can hold a pointer.
 *
 * All that lies outside the function is one node, `WORLD`: an object that flows into it escapes,
 * and what flows out of it may point to any escaped object. A node that gathers too many objects
 * lets them escape too. That bounds every set, so solving takes linear time.
 */
import { addTo, table } from "../../support/table.ts";
import { OUTSIDE, Region, type MemoryObject } from "./objects.ts";

export const WORLD = 0;

const LARGEST_SET = 24;
const NONE: readonly never[] = [];

export class ConstraintGraph {
  readonly #objects: (MemoryObject[] | undefined)[];
  readonly #copies: (number[] | undefined)[];
  readonly #loads: (number[] | undefined)[];
  readonly #stores: (number[] | undefined)[];
  readonly #open: number[];
  /** How many of a node's objects have been passed on, and with which of its regions. */
  readonly #sent: number[];
  readonly #sentOpen: number[];
  readonly #overflowed = new Set<number>([WORLD]);
  readonly #pending: number[] = [];
  readonly #escaping: MemoryObject[] = [];

  /** Starts with the nodes below `size`. */
  constructor(size: number) {
    this.#objects = table(size);
    this.#copies = table(size);
    this.#loads = table(size);
    this.#stores = table(size);
    this.#open = new Array<number>(size).fill(0);
    this.#sent = this.#open.slice();
    this.#sentOpen = this.#open.slice();
    this.#open[WORLD] = OUTSIDE;
  }

  newNode(): number {
    this.#objects.push(undefined);
    this.#copies.push(undefined);
    this.#loads.push(undefined);
    this.#stores.push(undefined);
    this.#sent.push(0);
    this.#sentOpen.push(0);
    return this.#open.push(0) - 1;
  }

  objects(node: number): readonly MemoryObject[] {
    return this.#objects[node] ?? NONE;
  }

  open(node: number): number {
    return this.#open[node]!;
  }

  /** `node = &object` */
  addObject(node: number, object: MemoryObject): void {
    if (this.#objects[node]?.includes(object)) return;
    if (this.#overflowed.has(node)) return this.escape(object);
    addTo(this.#objects, node, object);
    if (this.#objects[node]!.length >= LARGEST_SET) {
      this.#overflowed.add(node);
      this.addOpen(node, OUTSIDE);
    }
    this.#pending.push(node);
  }

  addOpen(node: number, regions: number): void {
    if ((this.#open[node]! & regions) === regions) return;
    this.#open[node]! |= regions;
    this.#pending.push(node);
  }

  /** `to = from` */
  addCopy(to: number, from: number): void {
    if (to === from) return;
    this.addOpen(to, this.#open[from]!);
    if (from === WORLD) return;
    addTo(this.#copies, from, to);
    const objects = this.#objects[from];
    if (objects) for (const object of objects) this.addObject(to, object);
  }

  /** `to = *pointer`. Loads and stores must all be added before `solve`. */
  addLoad(to: number, pointer: number): void {
    if (pointer === WORLD) this.addOpen(to, OUTSIDE);
    else addTo(this.#loads, pointer, to);
  }

  /** `*pointer = from` */
  addStore(pointer: number, from: number): void {
    if (pointer === WORLD) this.addCopy(WORLD, from);
    else addTo(this.#stores, pointer, from);
  }

  escape(object: MemoryObject): void {
    if (object.regions & Region.escaped) return;
    object.regions |= Region.escaped;
    this.#escaping.push(object);
  }

  solve(): void {
    for (let next = 0; next < this.#pending.length || this.#escaping.length > 0;) {
      const escaped = this.#escaping.pop();
      if (!escaped) this.#propagate(this.#pending[next++]!);
      else {
        this.addCopy(WORLD, escaped.contents);
        this.addOpen(escaped.contents, OUTSIDE);
      }
    }
    this.#pending.length = 0;
  }

  #propagate(node: number): void {
    const copies = this.#copies[node] ?? NONE;
    const loads = this.#loads[node] ?? NONE;
    const stores = this.#stores[node] ?? NONE;
    const open = this.#open[node]!;
    if (open !== this.#sentOpen[node]) {
      this.#sentOpen[node] = open;
      for (const to of copies) this.addOpen(to, open);
      for (const to of loads) this.addOpen(to, OUTSIDE);
      for (const from of stores) this.addCopy(WORLD, from);
    }
    const objects = this.objects(node);
    while (this.#sent[node]! < objects.length) {
      const object = objects[this.#sent[node]!++]!;
      for (const to of copies) this.addObject(to, object);
      for (const to of loads) this.addCopy(to, object.contents);
      for (const from of stores) this.addCopy(object.contents, from);
    }
  }
}
