/**
 * Which object and member a pointer points into, and how far: GCC's `compute_objsize`.
 *
 *     const sizes = new ObjectSizes(fn);
 *     sizes.room(pointer, call, "member")?.bytes.max;
 *
 * Nothing is computed until it is asked for, and ranges only where an offset or size varies.
 */
import { builtinOf } from "../builtins/index.ts";
import type { Func } from "../function/func.ts";
import { componentOffset, distanceToNextMember, isComponent } from "../core/places.ts";
import { hasAttribute } from "../core/program.ts";
import { calleeName, type Call, type Statement } from "../core/statements.ts";
import { endsInFlexibleArray, type Field } from "../core/types.ts";
import { isValue, type FieldRef, type NamedPlace, type Operand } from "../core/values.ts";
import type { Place, SsaName, Value } from "../core/values.ts";
import { rangeOfConversion } from "./ranges/forward.ts";
import { ranges, type Ranges } from "./ranges/index.ts";

/** Both ends belong to it. */
export interface Interval {
  readonly min: bigint;
  readonly max: bigint;
}

/** An object that a pointer may point into, and where in it. */
export interface Pointee {
  /** The object, or else the pointer that offsets count from. */
  readonly origin: NamedPlace | SsaName;
  /** The call that gave the origin, if one did. */
  readonly call: Call | undefined;
  /** Of the whole object, in bytes, if that is known. */
  readonly size: Interval | undefined;
  readonly offset: Interval;
  /** The innermost member that the pointer was taken from. */
  readonly member: PointeeMember | undefined;
}

/** The member of a record that a pointer was taken from, as `name` in `&s.name[2]`. */
export interface PointeeMember {
  readonly field: Field;
  /** From the start of the member. */
  readonly offset: Interval;
  /** In bytes: its own size, or what a union that it ends has room for. */
  readonly size: bigint;
  /** A trailing array may be longer than declared. */
  readonly isTrailing: boolean;
}

/** What a pointer is held to: its object, its member if that is an array, or any member. */
export type SizeBoundary = "object" | "array" | "member";

/** The space from a pointer to the end of its object or member. */
export interface SpaceLeft {
  /** From the pointer to the end. */
  readonly bytes: Interval;
  /** The one that has the most room. */
  readonly pointee: Pointee;
  /** Present if it is the member that ends first. */
  readonly member: PointeeMember | undefined;
}

const ANY_OFFSET: Interval = { min: -(2n ** 64n), max: 2n ** 64n };
/** How many definitions are followed back from a pointer to find its objects. */
const LONGEST_WALK = 48;

/** `constant + Σ value * scale`. A value's range is read at its statement. */
interface Sum {
  readonly constant: bigint;
  readonly terms: readonly (readonly [value: Value | undefined, scale: bigint, at: Statement])[];
}

/** One way back from a pointer, with what was added to it on that way. */
interface Trail {
  readonly from: Value | Place;
  readonly sum: Sum;
  readonly member: { readonly place: FieldRef; readonly sum: Sum } | undefined;
  /** Behind a phi, a name may have had another value than it has where the question is asked. */
  readonly behindPhi: boolean;
  readonly at: Statement;
}

/**
 * Finds which objects a pointer points into, and how many bytes are left: GCC's `compute_objsize`.
 */
export class ObjectSizes {
  readonly fn: Func;
  #ranges: Ranges | undefined;

  constructor(fn: Func) {
    this.fn = fn;
  }

  get ranges(): Ranges {
    return (this.#ranges ??= ranges(this.fn));
  }

  /** The least and greatest value of an integer. Nothing where the statement cannot be reached. */
  interval(value: Operand | undefined, at: Statement): Interval | undefined {
    if (value?.kind === "int") return intervalOf(value.value);
    const range = value?.kind === "ssa" ? this.ranges.at(value, at) : undefined;
    return range && !range.isEmpty ? { min: range.min, max: range.max } : undefined;
  }

  /** How many bytes follow a pointer, or the start of a place, if that is known on every path. */
  room(pointer: Value | Place, at: Statement, bound: SizeBoundary): SpaceLeft | undefined {
    let most: SpaceLeft | undefined;
    let least: bigint | undefined;
    for (const pointee of this.pointees(pointer, at)) {
      const room = roomIn(pointee, bound);
      if (!room) return undefined;
      if (!most || room.bytes.max > most.bytes.max) most = room;
      if (least === undefined || room.bytes.min < least) least = room.bytes.min;
    }
    return most && { ...most, bytes: { min: least!, max: most.bytes.max } };
  }

  /** All that a pointer may point into, apart from null. Empty if that is not known. */
  pointees(pointer: Value | Place, at: Statement): Pointee[] {
    const sum = { constant: 0n, terms: [] };
    const pending: Trail[] = [{ from: pointer, sum, member: undefined, behindPhi: false, at }];
    const ends: Trail[] = [];
    const phis: Statement[] = [];
    let drifts = false;
    let steps = LONGEST_WALK;
    for (let trail = pending.pop(); trail; trail = pending.pop()) {
      const { from } = trail;
      const definition = from.kind === "ssa" ? this.fn.definition(from) : undefined;
      if ((steps -= definition?.kind === "phi" ? definition.operands.length : 1) < 0) return [];
      if (from.kind === "int" && from.value === 0n) continue;
      if (isValue(from) && from.kind !== "ssa" && from.kind !== "address") return [];
      if (definition?.kind !== "phi") {
        const next = this.#stepBack(trail, definition);
        if (next) pending.push(next);
        else ends.push(trail);
      } else if (phis.includes(definition)) drifts = true;
      else {
        phis.push(definition);
        for (const each of definition.operands)
          pending.push({ ...trail, from: each, behindPhi: true });
      }
    }
    return ends.map((end) => this.#pointee(end, drifts));
  }

  /** The arguments whose product is the size of what a call allocates. */
  sizeArguments(call: Call): readonly number[] {
    const size = builtinOf(call, this.fn.program)?.allocation?.size;
    if (size?.length) return size;
    const callee = this.fn.program.function(calleeName(call) ?? "");
    const attribute = callee?.attributes.find((each) => each.name === "alloc_size");
    return attribute?.arguments.map((position) => Number(position) - 1) ?? [];
  }

  #stepBack(trail: Trail, definition: Statement | undefined): Trail | undefined {
    const { from, sum } = trail;
    const at = trail.behindPhi && definition ? definition : trail.at;
    const on = (next: Value | Place, added: Sum = sum): Trail => ({
      ...trail,
      from: next,
      sum: added,
      at,
    });
    const plus = (value: Value | undefined, scale: number): Sum => ({
      constant: sum.constant,
      terms: [...sum.terms, [value, BigInt(scale), at]],
    });
    const shifted = (bytes: number): Sum => ({ ...sum, constant: sum.constant + BigInt(bytes) });

    if (from.kind === "address") return on(from.place);
    if (from.kind === "mem") return on(from.pointer, shifted(from.offset));
    if (from.kind === "targetMem") return on(from.pointer, plus(undefined, 1));
    if (!isValue(from) && isComponent(from)) {
      const bits = componentOffset(from);
      const isScaled = from.kind === "index" && !from.stride && from.type.size > 0;
      const varying = (): Sum => (isScaled ? plus(from.index, from.type.size) : plus(undefined, 1));
      const next = on(from.base, bits === undefined ? varying() : shifted(Math.floor(bits / 8)));
      return from.kind === "field" && !trail.member
        ? { ...next, member: { place: from, sum } }
        : next;
    }
    const [first, second] = definition?.operands ?? [];
    if (!first || first.type.kind !== "pointer" || !isValue(first)) return undefined;
    if (definition?.kind === "call")
      return builtinOf(definition, this.fn.program)?.returnsArgument ? on(first) : undefined;
    if (definition?.kind !== "assign") return undefined;
    if (definition.op === "pointer_plus") return on(first, plus(second as Value, 1));
    return definition.op === "copy" || definition.op === "convert" ? on(first) : undefined;
  }

  #pointee({ from, sum, member }: Trail, drifts: boolean): Pointee {
    const origin = from as Pointee["origin"];
    const definition = origin.kind === "ssa" ? this.fn.definition(origin) : undefined;
    const call = definition?.kind === "call" ? definition : undefined;
    const size = call ? this.#allocated(call) : this.#declared(origin);
    const total = (of: Sum, matters: boolean): Interval =>
      drifts ? ANY_OFFSET : this.#total(of, matters);
    return {
      origin,
      call,
      size,
      offset: total(sum, size !== undefined),
      member: member && {
        field: member.place.field,
        offset: total(member.sum, true),
        size: BigInt(roomInUnion(member.place) ?? member.place.type.size),
        isTrailing: isTrailingArray(member.place),
      },
    };
  }

  #total({ constant, terms }: Sum, usesRanges: boolean): Interval {
    const { pointerBits } = this.fn.layout;
    let [min, max] = [constant, constant];
    for (const [value, scale, at] of terms) {
      if (value?.kind !== "int" && !(value && usesRanges)) return ANY_OFFSET;
      let term =
        value.kind === "int" ? intervalOf(BigInt.asIntN(pointerBits, value.value)) : undefined;
      if (!term) {
        const range = this.ranges.at(value, at);
        if (!range || range.isEmpty) return ANY_OFFSET;
        term = rangeOfConversion({ bits: pointerBits, signed: true }, range);
      }
      min += term.min * scale;
      max += term.max * scale;
    }
    return { min, max };
  }

  #allocated(call: Call): Interval | undefined {
    let size: Interval | undefined;
    for (const index of this.sizeArguments(call)) {
      const factor = this.interval(call.operands[index], call);
      if (!factor || factor.min < 0n) return undefined;
      size = { min: (size?.min ?? 1n) * factor.min, max: (size?.max ?? 1n) * factor.max };
    }
    return size && size.max < largestObjectSize(this.fn) ? size : undefined;
  }

  #declared(origin: Pointee["origin"]): Interval | undefined {
    if (origin.kind === "string")
      return intervalOf(BigInt(origin.type.size || origin.bytes.length));
    if (origin.kind !== "local" && origin.kind !== "global") return undefined;
    const variable = origin.kind === "global" ? this.fn.program.variable(origin.name) : undefined;
    const { type } = variable ?? origin;
    // Another file may hold the definition that counts, and an initializer can extend a struct.
    if (variable && ["weak", "common", "alias"].some((name) => hasAttribute(variable, name)))
      return undefined;
    return type.size === 0 || endsInFlexibleArray(type) ? undefined : intervalOf(BigInt(type.size));
  }
}

/** The interval that holds one value. */
export function intervalOf(value: bigint): Interval {
  return { min: value, max: value };
}

/** `PTRDIFF_MAX`. */
export function largestObjectSize({ layout }: Pick<Func, "layout">): bigint {
  return 2n ** BigInt(layout.pointerBits - 1) - 1n;
}

/** Whether nothing follows an array in the structs around it. */
export function isTrailingArray(place: Place): boolean {
  if (place.kind !== "field" || place.type.kind !== "array") return place.kind === "mem";
  if (place.type.size === 0) return true;
  let outer: Place = place;
  for (; outer.kind === "field"; outer = outer.base) {
    const { type } = outer.base;
    if (type.kind !== "record" || !type.definition.complete) return true;
    const { keyword, fields } = type.definition;
    if (keyword === "struct" && fields.at(-1)?.name !== outer.field.name) return false;
  }
  return outer.kind !== "index";
}

/**
 * How many bytes an array may take up, if a union that it ends gives it more than it declares:
 * 40 for `u.head.text` in `union { char room[40]; struct { char text[1]; } head; } u`.
 */
function roomInUnion(array: Place): number | undefined {
  let [room, offset] = [array.type.size, 0];
  for (let part = array; array.type.kind === "array" && part.kind === "field"; part = part.base) {
    const { type } = part.base;
    if (type.kind !== "record" || distanceToNextMember(part) !== undefined) break;
    offset += part.field.offset / 8;
    if (type.definition.keyword === "union") room = type.size - offset;
  }
  return room > array.type.size ? room : undefined;
}

function roomIn(pointee: Pointee, bound: SizeBoundary): SpaceLeft | undefined {
  const { size, offset, member } = pointee;
  const whole = size && { bytes: rest(size, offset), pointee, member: undefined };
  if (bound === "object" || !member || member.isTrailing || member.offset.max < 0n) return whole;
  const { type } = member.field;
  if (type.size === 0 || (bound === "array" && type.kind !== "array")) return whole;
  const bytes = rest(intervalOf(member.size), member.offset);
  return whole && whole.bytes.max < bytes.max ? whole : { bytes, pointee, member };
}

function rest(size: Interval, offset: Interval): Interval {
  const atLeastZero = (value: bigint): bigint => (value < 0n ? 0n : value);
  return {
    min: offset.min < 0n ? 0n : atLeastZero(size.min - offset.max),
    max: offset.max < 0n ? 0n : atLeastZero(size.max - atLeastZero(offset.min)),
  };
}
