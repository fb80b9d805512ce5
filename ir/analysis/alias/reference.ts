/** A piece of memory as alias analysis sees it: a base, and a range of bits from there. */
import type { Func } from "../../function/func.ts";
import {
  accessBits,
  componentOffset,
  distanceToNextMember,
  extentOf,
  isComponent,
  isNamed,
} from "../../core/places.ts";
import type { Extent } from "../../core/places.ts";
import type { Place, Value } from "../../core/values.ts";
import type { PointerTargets } from "./objects.ts";
import { accessPathOf, pathKey, type AccessPath } from "./type-based.ts";

/** How many definitions are followed from a pointer to what it is an offset from. */
const LONGEST_CHAIN = 8;

/** A stretch of memory, counted from an object or a pointer. */
export interface MemorySpan {
  /** A named object or a pointer. Absent for the memory that an unknown call touches. */
  readonly base: Extent["base"] | undefined;
  /** The access lies between these, in bits from the base. Either may be infinite. */
  readonly start: number;
  readonly end: number;
  /** It touches every bit from `start` to `end`. */
  readonly exact: boolean;
}

/** Made by `Aliasing.reference` and `Aliasing.referenceAt`. */
export class Reference implements MemorySpan {
  readonly base: MemorySpan["base"];
  readonly start: number;
  readonly end: number;
  readonly exact: boolean;
  readonly targets: PointerTargets;
  /** Absent for bytes that have no type, such as those of a `memcpy`. */
  readonly place: Place | undefined;
  /** It lies in a string or a constant variable. */
  readonly readOnly: boolean;
  #path: AccessPath | undefined;

  /** @internal */
  constructor(span: MemorySpan, targets: PointerTargets, place?: Place, readOnly: boolean = false) {
    this.base = span.base;
    this.start = span.start;
    this.end = span.end;
    this.exact = span.exact;
    this.targets = targets;
    this.place = place;
    this.readOnly = readOnly;
  }

  get path(): AccessPath {
    return (this.#path ??= accessPathOf(this.place));
  }
}

/** Whether two spans count from the same object or pointer, so that their offsets compare. */
export function sameBase({ base: a }: MemorySpan, { base: b }: MemorySpan): boolean {
  if (!a || !b) return false;
  if (a.kind === "global") return b.kind === "global" && a.name === b.name;
  return a === b || (a.kind === "int" && b.kind === "int" && a.value === b.value);
}

/**
 * What an access promises by running: the types that it goes through, the bounds of its arrays and
 * its alignment. One access can stand for another to the same address only if these are equal.
 */
export function promisesOf(fn: Func, place: Place): string {
  const { start, end } = spanOfPlace(fn, place);
  let { align } = place.type;
  // The span hides the bounds of `few` in `a[i].few[j]`, which count once `i` is known.
  let bounds = "";
  for (let part = place; isComponent(part); part = part.base) {
    align = Math.min(align, part.base.type.align);
    if (part.kind === "index") bounds += `[${part.base.type.size}]`;
    else if (bounds) bounds += `.${componentOffset(part)}:${distanceToNextMember(part)}`;
  }
  return `${pathKey(accessPathOf(place))} ${start} ${end} ${align} ${bounds}`;
}

/** Whether alias analysis treats two references to one address alike. */
export function aliasAlike(a: Reference, b: Reference): boolean {
  if (a.start !== b.start || a.end !== b.end) return false;
  return a.place === b.place || pathKey(a.path) === pathKey(b.path);
}

/** Whether `outer` certainly touches every bit that `inner` may. */
export function covers(outer: MemorySpan, inner: MemorySpan): boolean {
  return (
    outer.exact && outer.start <= inner.start && inner.end <= outer.end && sameBase(outer, inner)
  );
}

export function spanOfPlace(fn: Func, place: Place): MemorySpan {
  const bits = accessBits(place);
  let start = 0;
  let end = bits ?? Infinity;
  let exact = bits !== undefined;
  // An array at the end of a struct or in a union may reach up to the next member further out.
  let mayOverrun = false;
  let isTrailing = false;
  for (; isComponent(place); place = place.base) {
    const offset = componentOffset(place);
    if (offset !== undefined) {
      const limit: number | undefined = mayOverrun ? distanceToNextMember(place) : undefined;
      if (limit !== undefined && isTrailing) end = Math.max(end, limit);
      mayOverrun &&= limit === undefined;
      isTrailing = mayOverrun && (isTrailing || place.kind !== "index");
      start += offset;
      end += offset;
    } else {
      const whole = place.kind === "index" ? place.base.type.size * 8 : 0;
      const bounded = whole > 0 && end <= place.type.size * 8 && start >= 0;
      [start, end] = bounded ? [0, whole] : [start < 0 ? -Infinity : 0, Infinity];
      if (place.kind === "index" && (place.base.kind === "mem" || place.base.kind === "targetMem"))
        start = -Infinity;
      [exact, mayOverrun] = [false, true];
    }
  }
  if (mayOverrun) end = Infinity;
  if (place.kind !== "mem" && place.kind !== "targetMem") return { base: place, start, end, exact };
  if (place.kind === "targetMem" && (place.index ?? place.index2)) {
    return spanAt(fn, place.pointer, -Infinity, Infinity, false);
  }
  return spanAt(fn, place.pointer, start + place.offset * 8, end + place.offset * 8, exact);
}

/** The bits from `start` to `end` past a pointer, as seen from what that pointer derives from. */
export function spanAt(
  fn: Func,
  pointer: Value,
  start: number,
  end: number,
  exact: boolean,
): MemorySpan {
  let base: Extent["base"] | Value = pointer;
  let shift = 0;
  for (let steps = 0; ; steps++) {
    if (base.kind === "address") {
      const extent: Extent = extentOf(base.place);
      if (extent.offset === undefined) [start, end, exact] = [-Infinity, Infinity, false];
      shift += extent.offset ?? 0;
      base = extent.base;
    }
    if (isNamed(base) || steps === LONGEST_CHAIN) break;
    const step = constantStep(fn, base);
    if (!step) break;
    base = step.from;
    shift += step.bits;
  }
  // Far offsets wrap around the address space, and lose their low bits as numbers.
  const { pointerBits } = fn.layout;
  const limit = pointerBits >= 49 ? 2 ** 50 : 2 ** (pointerBits + 1);
  if (isFar(start + shift, limit) || isFar(end + shift, limit) || isFar(shift, limit)) {
    return { base, start: -Infinity, end: Infinity, exact: false };
  }
  return { base, start: start + shift, end: end + shift, exact };
}

function isFar(bits: number, limit: number): boolean {
  return Number.isFinite(bits) && Math.abs(bits) >= limit;
}

/** The pointer that another is a constant distance from. */
function constantStep(fn: Func, pointer: Value): { from: Value; bits: number } | undefined {
  const definition = fn.definition(pointer);
  if (definition?.kind !== "assign") return undefined;
  const [from, offset] = definition.operands;
  if (from?.type.kind !== "pointer") return undefined;
  if (from.kind === "address" && extentOf(from.place).offset === undefined) return undefined;
  if (definition.op === "copy" || definition.op === "convert") return { from, bits: 0 };
  if (definition.op !== "pointer_plus" || offset?.kind !== "int") return undefined;
  const bits = Number(BigInt.asIntN(offset.type.bits, offset.value)) * 8;
  return Math.abs(bits) < 2 ** 46 ? { from, bits } : undefined;
}
