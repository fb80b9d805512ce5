/**
 * Alias analysis: whether two accesses may touch the same memory, and what a statement may read
 * and write. It goes by bases and offsets, by where pointers may point, by `restrict` and by type.
 *
 *     const alias = aliasing(fn);
 *     const loaded = alias.reference(load.operands[0]);
 *     if (!alias.mayClobber(call, loaded)) ...
 *
 * An SSA name is taken to have one value in both accesses of a question. To compare accesses of
 * different rounds of a loop, pass the one that moves through `inAnyRound`. Volatility is not a
 * matter of aliasing: ask `accessesVolatile`.
 */
import type { Func } from "../../function/func.ts";
import {
  accessBits,
  distanceToNextMember,
  isComponent,
  isNamed,
  rootOf,
} from "../../core/places.ts";
import type { Draft } from "../../core/statements.ts";
import { sameType, type Type } from "../../core/types.ts";
import type { Local, Operand, Place, Value } from "../../core/values.ts";
import { defineAnalysis } from "../analysis.ts";
import { accessesOf, type MemoryAccesses } from "./accesses.ts";
import {
  outlivesFunction,
  Region,
  targetsMeet,
  type MemoryObject,
  type PointerTargets,
} from "./objects.ts";
import { PointsTo } from "./points-to.ts";
import { covers, Reference, sameBase, spanAt, spanOfPlace, type MemorySpan } from "./reference.ts";
import { pathsMayAlias, takeDifferentMembers } from "./type-based.ts";

export { writesMemory, type MemoryAccesses } from "./accesses.ts";
export { outlivesFunction, Region, type MemoryObject, type PointerTargets } from "./objects.ts";
export { aliasAlike, covers, promisesOf, Reference, sameBase } from "./reference.ts";

/** Tells which accesses of a function may touch the same memory. Get one from `aliasing`. */
export class Aliasing {
  readonly #fn: Func;
  readonly #pointsTo: PointsTo;
  readonly #accesses = new Map<Draft, MemoryAccesses>();

  /**
   * Use `aliasing`. With `argumentsApart` it is assumed that no two pointer parameters alias, which
   * serves only to find out what is done through each.
   */
  constructor(fn: Func, argumentsApart: boolean = false) {
    this.#fn = fn;
    this.#pointsTo = new PointsTo(fn, argumentsApart);
  }

  /** An access to a place, in the form that the other questions take. */
  reference(place: Place): Reference {
    return this.#make(spanOfPlace(this.#fn, place), place);
  }

  /** The bytes from a pointer on: so many, if `bytes` is a constant. */
  referenceAt(pointer: Value, bytes?: Operand): Reference {
    const known = bytes?.kind === "int" && bytes.value >= 0n;
    const end = known ? Number(bytes.value) * 8 : Infinity;
    return this.#make(spanAt(this.#fn, pointer, 0, end, known));
  }

  /** Any part of the object that a pointer points into, or of a range of bytes from the pointer. */
  referenceWithin(pointer: Value, start: number = -Infinity, end: number = Infinity): Reference {
    return this.#make(spanAt(this.#fn, pointer, start * 8, end * 8, false));
  }

  /** What an access may touch whatever values its SSA names have. */
  inAnyRound(reference: Reference): Reference {
    const { base, targets, place, readOnly } = reference;
    if (base?.kind !== "ssa" || base.isDefault) return reference;
    const span = { base: undefined, start: -Infinity, end: Infinity, exact: false };
    return new Reference(span, targets, place, readOnly);
  }

  #make(span: MemorySpan, place?: Place): Reference {
    const base = span.base!;
    if (!isNamed(base)) return new Reference(span, this.#pointsTo.ofPointer(base), place);
    const type = base.kind === "global" ? this.#fn.program.variable(base.name)?.type : undefined;
    const readOnly = type ? isReadOnlyType(type) : base.kind === "string";
    return new Reference(span, this.#pointsTo.ofNamed(base), place, readOnly);
  }

  /** The objects that a pointer may point into. */
  pointsTo(pointer: Value): PointerTargets {
    return this.#pointsTo.ofPointer(pointer);
  }

  /** The object that only a parameter, and what is derived from it, points to. */
  pointee(parameter: Local): MemoryObject | undefined {
    return this.#pointsTo.pointees.get(parameter);
  }

  /** Whether another function may come to know a local's address. */
  escapes(local: Local): boolean {
    return (this.#pointsTo.object(local).regions & Region.escaped) !== 0;
  }

  /** Whether the caller may see the memory after the function has returned. */
  outlivesFunction({ targets }: Reference): boolean {
    return targets.open !== 0 || targets.objects.some(outlivesFunction);
  }

  /**
   * Whether two accesses, of which one writes, may overlap. Types play no part, since a store may
   * change the type of the memory: ask this to reorder two stores, or a load and a later store.
   */
  mayAlias(a: Reference, b: Reference): boolean {
    if (a.readOnly || b.readOnly) return false;
    if (sameBase(a, b)) return a.start < b.end && b.start < a.end && !membersDiffer(a, b);
    return targetsMeet(a.targets, b.targets) && !isTooLarge(a, b) && !isTooLarge(b, a);
  }

  /** Whether a read may get bits from an earlier write. Under `strictAliasing`, types count. */
  mayFlow(written: Reference, read: Reference): boolean {
    if (!this.mayAlias(written, read)) return false;
    if (!this.#fn.semantics.strictAliasing || sameBase(written, read)) return true;
    return pathsMayAlias(written.path, read.path);
  }

  /** What a statement may read and write. */
  accesses(statement: Draft): MemoryAccesses {
    let accesses = this.#accesses.get(statement);
    if (!accesses) {
      accesses = accessesOf(this.#fn, statement, this);
      this.#accesses.set(statement, accesses);
    }
    return accesses;
  }

  /** Whether a statement may change what a later read of `reference` gives. */
  mayClobber(statement: Draft, reference: Reference): boolean {
    for (const written of this.accesses(statement).writes) {
      if (this.mayFlow(written, reference)) return true;
    }
    return false;
  }

  /** Whether a statement may write any bit of `reference`, as whatever type. */
  mayWrite(statement: Draft, reference: Reference): boolean {
    return this.accesses(statement).writes.some((written) => this.mayAlias(written, reference));
  }

  /** Whether a statement may read what was stored to `reference` before. A `return` does not. */
  mayRead(statement: Draft, reference: Reference): boolean {
    for (const read of this.accesses(statement).reads) {
      if (this.mayFlow(reference, read)) return true;
    }
    return false;
  }

  /** Whether a statement that completes has overwritten or clobbered all of `reference`. */
  kills(statement: Draft, reference: Reference): boolean {
    const { stored } = this.accesses(statement);
    if (!stored) return false;
    const { place } = stored;
    const isWhole = place?.kind === "local" && place === reference.base;
    return isWhole || covers(stored, reference);
  }
}

/** Hold on to the result while editing: it stays right as long as no new pointers flow. */
export const aliasing: (fn: Func) => Aliasing = defineAnalysis("program", (fn) => new Aliasing(fn));

/** Whether a type is `const`, or an array of such, and is not `volatile`. */
export function isReadOnlyType(type: Type): boolean {
  if (type.volatile) return false;
  return type.const === true || (type.kind === "array" && isReadOnlyType(type.element));
}

/** `a[i].x` and `a[j].y`: two paths from the very same object, which part ways in a struct. */
function membersDiffer(a: Reference, b: Reference): boolean {
  if ((a.exact && b.exact) || !a.place || !b.place) return false;
  const [x, y] = [rootOf(a.place), rootOf(b.place)];
  const sameRoot =
    x.kind === "mem" && y.kind === "mem"
      ? x.pointer === y.pointer && x.offset === y.offset
      : x.kind === y.kind && x.kind !== "targetMem";
  if (!sameRoot || !sameType(x.type, y.type) || !takeDifferentMembers(a.path, b.path)) return false;
  return !mayRunIntoOthers(a.place) && !mayRunIntoOthers(b.place);
}

/**
 * Whether a member array's bounds let an index reach other members: the array has no length and
 * lies in an inner record, or it ends an element of another array, as in `p->v[0].last[i]`.
 */
function mayRunIntoOthers(place: Place): boolean {
  let runsOn = false;
  for (; isComponent(place); place = place.base) {
    if (place.kind !== "index") {
      runsOn &&= distanceToNextMember(place) === undefined;
      continue;
    }
    if (runsOn) return true;
    const array = place.base;
    if (array.kind !== "field") continue;
    if (array.type.size === 0 && isComponent(array.base)) return true;
    runsOn = true;
  }
  return false;
}

/** Whether an access does not fit in the scalar variable that the other is to. */
function isTooLarge(access: Reference, { base }: Reference): boolean {
  if (!access.place || !access.base || (base?.kind !== "local" && base?.kind !== "global"))
    return false;
  const { kind, size } = base.type;
  if (kind === "record" || kind === "array" || size === 0) return false;
  return (accessBits(access.place) ?? 0) > size * 8;
}
