/** The objects that alias analysis tells apart, and sets of them. */
import type { Local } from "../../core/values.ts";

/** Kinds of memory that a set can hold without listing them. Each is a bit. */
export const Region = {
  /** What existed before the function was entered, and what other functions allocate. */
  nonlocal: 1,
  /** Objects whose address other functions may know. */
  escaped: 2,
  /** What a callee may touch with no pointer from us: statics, the targets of `restrict`. */
  shared: 4,
  /** Objects that a `pure` function is given a way to. */
  lent: 8,
  /** What may be `errno`. */
  errno: 16,
  /** Every object is in this one. */
  all: 32,
} as const;

/** Where a pointer of unknown origin may point. */
export const OUTSIDE: number = Region.nonlocal | Region.escaped;

/** Something that a pointer may point into, such as a variable or an allocation. */
export interface MemoryObject {
  /**
   * One "heap" or "stack" object stands for all that one call allocates. An "argument" is what a
   * `restrict` parameter points to.
   */
  readonly kind: "local" | "global" | "constant" | "heap" | "stack" | "argument";
  readonly local: Local | undefined;
  /** The regions that it is in. */
  regions: number;
  /** The function's result may lead to it. */
  returned: boolean;
  /** @internal The node of the constraint graph for the pointers that it holds. */
  readonly contents: number;
}

/** Where a pointer may point: into one of `objects`, or anywhere in the regions of `open`. */
export interface PointerTargets {
  readonly objects: readonly MemoryObject[];
  readonly open: number;
  /** The regions that any of the targets is in. */
  readonly regions: number;
}

export function targetsOf(objects: readonly MemoryObject[], open: number): PointerTargets {
  let regions = open | Region.all;
  if (open & Region.nonlocal) regions |= Region.errno;
  if (open & Region.all) regions = ~0;
  for (const object of objects) regions |= object.regions;
  return { objects, open, regions };
}

export const ANYWHERE: PointerTargets = targetsOf([], Region.all | OUTSIDE);

export function targetsMeet(a: PointerTargets, b: PointerTargets): boolean {
  if (a.open & b.regions || b.open & a.regions) return true;
  for (const object of a.objects) if (b.objects.includes(object)) return true;
  return false;
}

/** Whether the caller could look at an object once the function has returned. */
export function outlivesFunction({ kind, regions, returned }: MemoryObject): boolean {
  if (kind === "local" || kind === "stack") return false;
  return kind !== "heap" || returned || (regions & Region.escaped) !== 0;
}
