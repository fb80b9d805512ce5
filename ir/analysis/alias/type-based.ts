/**
 * C's rule that an object is read only as the type that was last stored in it, or as characters.
 * Types that `sameType` cannot tell apart are alike here too, so all pointers are one type.
 */
import { isComponent } from "../../core/places.ts";
import {
  endsInFlexibleArray,
  type Field,
  type RecordDefinition,
  type Type,
} from "../../core/types.ts";
import type { Component, Place } from "../../core/values.ts";

/** GCC's alias set: the types that may stand for each other in an access. */
export interface AliasSet {
  readonly id: number;
  /** The sets of a record's members. */
  readonly members: readonly AliasSet[];
  /** It is, or has a member that is, able to hold anything. */
  readonly holdsAnything: boolean;
  /** @internal */
  readonly contains: Map<AliasSet, boolean>;
}

/** The types that an access goes through: `struct S`, its member `a`, and `int` for `p->a`. */
export interface AccessPath {
  readonly base: AliasSet;
  readonly steps: readonly { readonly record: AliasSet; readonly field: Field }[];
  readonly accessed: AliasSet;
  /** It ends at one character that is a member, which is too small to be storage for others. */
  readonly loneCharacter: boolean;
}

const ANYTHING: AliasSet = { id: 0, members: [], holdsAnything: true, contains: new Map() };
const UNTYPED: AccessPath = { base: ANYTHING, steps: [], accessed: ANYTHING, loneCharacter: false };

const byShape = new Map<string, AliasSet>();
const byRecord = new WeakMap<RecordDefinition, AliasSet>();

function intern(shape: string, members: readonly AliasSet[] = []): AliasSet {
  let set = byShape.get(shape);
  if (!set) {
    const holdsAnything = members.some((member) => member.holdsAnything);
    set = { id: byShape.size + 1, members, holdsAnything, contains: new Map() };
    byShape.set(shape, set);
  }
  return set;
}

function aliasSetOf(type: Type): AliasSet {
  if (type.mayAlias) return ANYTHING;
  switch (type.kind) {
    case "integer":
      if (type.size > 1) return intern(`integer${type.size}`);
      return type.flavour === "bool" ? intern("bool") : ANYTHING;
    case "float":
      return intern(type.format);
    case "pointer":
      return intern("pointer");
    case "array":
    case "vector":
    case "complex":
      return aliasSetOf(type.element);
    case "record":
      return recordSet(type.definition);
    case "void":
    case "function":
    case "unknown":
      return ANYTHING;
  }
}

function recordSet(definition: RecordDefinition): AliasSet {
  if (!definition.complete) return ANYTHING;
  let set = byRecord.get(definition);
  if (!set) {
    const { keyword, size, fields } = definition;
    const members = fields.map((field) => aliasSetOf(field.bitField?.declared ?? field.type));
    const shape = fields.map((field, i) => `${field.offset}:${members[i]!.id}`);
    set = intern(`${keyword} ${size} ${shape.join()}`, [...new Set(members)]);
    byRecord.set(definition, set);
  }
  return set;
}

function contains(outer: AliasSet, inner: AliasSet): boolean {
  if (outer === inner || outer.holdsAnything) return true;
  if (outer.members.length === 0) return false;
  let answer = outer.contains.get(inner);
  if (answer === undefined) {
    answer = outer.members.some((member) => contains(member, inner));
    outer.contains.set(inner, answer);
  }
  return answer;
}

export function accessPathOf(place: Place | undefined): AccessPath {
  if (!place) return UNTYPED;
  const components: Component[] = [];
  for (; isComponent(place); place = place.base) {
    if (place.type.mayAlias) return UNTYPED;
    components.push(place);
  }
  const base = aliasSetOf(place.type);
  if (place.kind === "mem" || place.kind === "targetMem") {
    if (place.aliasType.mayAlias || place.type.mayAlias) return UNTYPED;
    const declared = aliasSetOf(place.aliasType.target);
    if (declared !== base) return { ...UNTYPED, base: declared, accessed: declared };
  }
  const steps: { record: AliasSet; field: Field }[] = [];
  let accessed = base;
  let loneCharacter = false;
  // An access that reinterprets bytes, as one to a union's member may, counts as one to the whole.
  for (const component of components.reverse()) {
    if (component.kind === "view" || component.kind === "bits") break;
    if (component.kind === "field") {
      const record = component.base.type;
      if (record.kind !== "record" || !record.definition.complete) return UNTYPED;
      if (record.definition.keyword === "union" || component.extraOffset) break;
      steps.push({ record: accessed, field: component.field });
      if (component.field.bitField) break;
    }
    accessed = aliasSetOf(component.type);
    loneCharacter = component.kind === "field" && component.type.kind === "integer";
  }
  return { base, steps, accessed, loneCharacter };
}

/** Equal for two accesses that the rules on types treat alike. */
export function pathKey({ base, steps, accessed }: AccessPath): string {
  return `${base.id}:${steps.map((step) => step.field.offset).join()}:${accessed.id}`;
}

/** Whether the two go through different members of one type of struct. */
export function takeDifferentMembers(a: AccessPath, b: AccessPath): boolean {
  for (const { record, field } of a.steps) {
    for (const other of b.steps) {
      if (other.record !== record || record === ANYTHING) continue;
      if (endsBefore(field, other.field) || endsBefore(other.field, field)) return true;
    }
  }
  return false;
}

function endsBefore(first: Field, second: Field): boolean {
  const bits = first.bitField?.bits ?? first.type.size * 8;
  return bits > 0 && first.offset + bits <= second.offset && !endsInFlexibleArray(first.type);
}

/** Whether one of two accesses may read what the other wrote. */
export function pathsMayAlias(a: AccessPath, b: AccessPath): boolean {
  if (a.base === ANYTHING || b.base === ANYTHING) return true;
  if (!contains(a.accessed, b.accessed) && !contains(b.accessed, a.accessed)) {
    if (!leadsTo(a, b.accessed) && !leadsTo(b, a.accessed)) return false;
  }
  return !takeDifferentMembers(a, b) && (mayStartIn(a, b) || mayStartIn(b, a));
}

function leadsTo(path: AccessPath, set: AliasSet): boolean {
  return path.base === set || path.steps.some((step) => step.record === set);
}

/** Whether the object that `inner` starts from may lie on the path of `outer`, or past its end. */
function mayStartIn(outer: AccessPath, inner: AccessPath): boolean {
  if (leadsTo(outer, inner.base)) return true;
  if (outer.loneCharacter && inner.steps.length > 0) return false;
  return contains(outer.accessed, inner.base);
}

/**
 * Whether every read that may follow a store by way of `later` may follow one by `earlier`. That
 * holds if `earlier` is a stretch of `later`, as `*in` and `in->x` are of `s->in.x`.
 */
export function givesSameType(earlier: AccessPath, later: AccessPath): boolean {
  if (earlier.base === ANYTHING) return true;
  if (later.base === ANYTHING) return false;
  const setAt = (i: number): AliasSet | undefined =>
    i === later.steps.length ? later.accessed : later.steps[i]?.record;
  const startsAt = (from: number): boolean =>
    earlier.steps.every(
      ({ record, field }, i) =>
        record === setAt(from + i) && field.offset === later.steps[from + i]?.field.offset,
    ) && earlier.accessed === setAt(from + earlier.steps.length);
  return startsAt(later.steps.length) || later.steps.some((_, from) => startsAt(from));
}

/**
 * Whether storing back what was just read from a place gives the memory no new type. A read tells
 * little of the type that is there: `u.b.y` may follow a store to `a->x`, and `*p` one to `a->x`.
 * Only a variable is sure to have its own type, outside its unions.
 */
export function isOwnType(place: Place): boolean {
  if (holdsUnion(place.type)) return false;
  for (; isComponent(place); place = place.base) {
    const { type } = place.base;
    if (type.kind === "record" && type.definition.keyword === "union") return false;
  }
  return place.kind === "local" || place.kind === "global";
}

function holdsUnion(outer: Type): boolean {
  const all = new Set([outer]);
  for (const type of all) {
    if (type.kind === "array") all.add(type.element);
    if (type.kind !== "record") continue;
    if (type.definition.keyword === "union") return true;
    for (const field of type.definition.fields) all.add(field.type);
  }
  return false;
}
