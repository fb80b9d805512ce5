/** Making places, and finding which memory they stand for. */
import { printable } from "./printable.ts";
import { hasAttribute, type FunctionDeclaration, type Variable } from "./program.ts";
import type { Symbols } from "./symbols.ts";
import { cTypes, type DataLayout } from "./layout.ts";
import {
  arrayOf,
  isAggregate,
  pointerTo,
  type Field,
  type PointerType,
  type Type,
} from "./types.ts";
import type {
  Address,
  Component,
  FieldRef,
  Global,
  StringLiteral,
  IndexRef,
  MemoryRef,
  Operand,
  Place,
  RootPlace,
  Value,
} from "./values.ts";

/** Whether a place is a part of another, as `s.a` and `a[1]` are. */
export function isComponent(place: Place): place is Component {
  const { kind } = place;
  return (
    kind === "field" || kind === "index" || kind === "bits" || kind === "part" || kind === "view"
  );
}

/** The variable or dereference that `place` is a piece of: `*p` for `p->a[i]`. */
export function rootOf(place: Place): RootPlace {
  while (isComponent(place)) place = place.base;
  return place;
}

/** As `rootOf`, and through `MEM[&x]` to `x`. */
export function objectOf(place: Place): RootPlace {
  let root = rootOf(place);
  while ((root.kind === "mem" || root.kind === "targetMem") && root.pointer.kind === "address") {
    root = rootOf(root.pointer.place);
  }
  return root;
}

/** How many bits into its base a component starts, if that is a known constant. */
export function componentOffset(place: Component): number | undefined {
  switch (place.kind) {
    case "field": {
      const record = place.base.type;
      const known = record.kind === "record" && record.definition.complete && !place.extraOffset;
      return known ? place.field.offset : undefined;
    }
    case "index": {
      if (place.index.kind !== "int" || place.stride) return undefined;
      const { type, value } = place.index;
      // A pointer-sized index wraps around, so an unsigned one can step back too.
      const index = Number(type.bits >= 32 ? BigInt.asIntN(type.bits, value) : value);
      if (index === 0) return 0;
      if (index < 0 && !type.signed && type.bits < 64) return undefined;
      const offset = index * place.type.size * 8;
      return offset !== 0 && Number.isSafeInteger(offset) ? offset : undefined;
    }
    case "bits":
      return place.offset;
    case "part":
      return place.part === "real" ? 0 : place.type.size * 8 || undefined;
    case "view":
      return 0;
  }
}

/**
 * Where the next member of the struct starts, in bits from the start of `place`. Nothing for a
 * struct's last member, for a member of a union, and for what is no member.
 */
export function distanceToNextMember(place: Place): number | undefined {
  if (place.kind !== "field" || place.base.type.kind !== "record") return undefined;
  const { offset } = place.field;
  const next = place.base.type.definition.fields.find((each) => each.offset > offset);
  return next && next.offset - offset;
}

/** How many bits an access to `place` touches, if that is known. */
export function accessBits(place: Place): number | undefined {
  if (place.kind === "bits") return place.bits;
  if (place.kind === "field" && place.field.bitField) return place.field.bitField.bits;
  return place.type.size * 8 || undefined;
}

/** Whether a value of `type` carries every one of that many bits. `_Bool` and x87's do not. */
export function carriesAllBits(type: Type, bits: number): boolean {
  const scalar = type.kind === "vector" || type.kind === "complex" ? type.element : type;
  if (scalar.kind === "integer")
    return scalar === type ? scalar.bits === bits : scalar.bits === scalar.size * 8;
  return scalar.kind === "pointer" || (scalar.kind === "float" && scalar.format !== "x87");
}

/** A place as a distance in bits from a named object, or from where a pointer points. */
export interface Extent {
  /** A named place, or else the pointer's value. */
  readonly base: Exclude<RootPlace, { kind: "mem" | "targetMem" }> | Exclude<Value, Address>;
  /** Absent where it varies or is unknown. */
  readonly offset: number | undefined;
  readonly bits: number | undefined;
}

/** The object or pointer that a place counts from, and its offset and size in bits. */
export function extentOf(place: Place): Extent {
  const bits = accessBits(place);
  // NaN once it is unknown.
  let offset = 0;
  for (;;) {
    if (isComponent(place)) {
      offset += componentOffset(place) ?? NaN;
      place = place.base;
    } else if (place.kind === "mem" || place.kind === "targetMem") {
      const varies = place.kind === "targetMem" && (place.index ?? place.index2) !== undefined;
      offset += varies ? NaN : place.offset * 8;
      if (place.pointer.kind !== "address")
        return { base: place.pointer, offset: ifExact(offset), bits };
      place = place.pointer.place;
    } else return { base: place, offset: ifExact(offset), bits };
    if (!Number.isSafeInteger(offset)) offset = NaN;
  }
}

function ifExact(offset: number): number | undefined {
  return Number.isSafeInteger(offset) ? offset : undefined;
}

/** `MEM[pointer + offset]`. The address of a piece of an object becomes the object's. */
export function memory(
  type: Type,
  pointer: Value,
  offset: number,
  aliasType: PointerType,
): MemoryRef {
  if (pointer.kind === "address" && (isComponent(pointer.place) || pointer.place.kind === "mem")) {
    const extent = extentOf(pointer.place);
    if (extent.offset !== undefined && extent.offset % 8 === 0) {
      const { base } = extent;
      const layout = { pointerBits: aliasType.bits };
      offset += extent.offset / 8;
      pointer = isNamed(base) ? addressOf(base, layout) : base;
    }
  }
  return printable({ kind: "mem", type, pointer, offset, aliasType });
}

/** Whether the base of an extent is an object, and not a pointer to one. */
export function isNamed(base: Extent["base"]): base is Extract<Extent["base"], Place> {
  const { kind } = base;
  return (
    kind === "local" ||
    kind === "global" ||
    kind === "string" ||
    kind === "function" ||
    kind === "label"
  );
}

/** `*pointer`, as the type that it points to. */
export function dereference(pointer: Value): MemoryRef {
  const { type } = pointer;
  if (type.kind !== "pointer") throw new TypeError("only a pointer can be dereferenced");
  return memory(type.target, pointer, 0, type);
}

/** `&place`. If it is not `isInvariant`, it needs a statement of its own: see `Builder.addressOf`. */
export function addressOf(place: Place, layout: Pick<DataLayout, "pointerBits">): Address {
  return printable({ kind: "address", type: pointerTo(place.type, layout), place });
}

/** `base.field`. */
export function fieldOf(base: Place, member: Field | string): FieldRef {
  const field = typeof member === "string" ? fieldNamed(base.type, member) : member;
  return printable({ kind: "field", type: field.type, base, field });
}

function fieldNamed(type: Type, name: string): Field {
  const field = type.kind === "record" && type.definition.fields.find((each) => each.name === name);
  if (!field) throw new TypeError(`'${type}' has no member '${name}'`);
  return field;
}

/** A variable of the program, as a place. */
export function globalOf({ name, type, displayName }: Variable): Global {
  return printable({ kind: "global", type, name, ...(displayName && { displayName }) });
}

/** The address of a function of the program, for `make.call`. */
export function declaredCallee(
  { name, type }: Pick<FunctionDeclaration, "name" | "type">,
  layout: DataLayout,
): Address {
  return addressOf(printable({ kind: "function", type, name }), layout);
}

/** A string literal: `text` in UTF-8, with a terminator. */
export function stringOf(text: string, layout: DataLayout): StringLiteral {
  const encoded = encodeURIComponent(text).replace(/%(..)/g, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
  const bytes = `${encoded}\0`;
  return printable({ kind: "string", type: arrayOf(cTypes(layout).char, bytes.length), bytes });
}

/** `base[index]`. */
export function elementOf(base: Place, index: Value): IndexRef {
  if (base.type.kind !== "array") throw new TypeError("only an array has elements");
  return printable({ kind: "index", type: base.type.element, base, index });
}

/** Whether an access is volatile: its type says so, or that of something it is a piece of. */
export function isVolatile(place: Place): boolean {
  if (hasVolatilePart(place.type)) return true;
  for (; isComponent(place); place = place.base) {
    if (place.base.type.volatile) return true;
    if (place.kind === "field" && place.field.bitField?.declared.volatile) return true;
  }
  return false;
}

const volatileParts = new WeakMap<Type, boolean>();

function hasVolatilePart(type: Type): boolean {
  if (type.volatile) return true;
  if (!isAggregate(type)) return false;
  if (type.kind === "array") return hasVolatilePart(type.element);
  let answer = volatileParts.get(type);
  if (answer === undefined) {
    answer = type.definition.fields.some(
      (field) => hasVolatilePart(field.type) || field.bitField?.declared.volatile,
    );
    if (type.definition.complete) volatileParts.set(type, answer);
  }
  return answer;
}

/** Whether a value is the same throughout a call of its function: a constant, or `&x.a[2]`. */
export function isInvariant(operand: Operand): boolean {
  if (operand.kind !== "address") {
    const { kind } = operand;
    return kind === "int" || kind === "float" || kind === "composite" || kind === "literal";
  }
  let { place } = operand;
  for (; isComponent(place); place = place.base) {
    if (place.kind === "index" && (place.index.kind === "ssa" || place.stride)) return false;
    if (place.kind === "field" && place.extraOffset) return false;
  }
  if (place.kind === "targetMem") return false;
  return place.kind !== "mem" || isInvariant(place.pointer);
}

/**
 * Whether a value means the same in every function: a constant, or `&x.a[2]` for a static `x`. With
 * `program`, whether it may also stand in an initializer, which a thread's variable may not.
 */
export function isStaticConstant(operand: Operand, program?: Symbols): boolean {
  if (operand.kind !== "address") return operand.kind !== "literal" && isInvariant(operand);
  const object = objectOf(operand.place);
  if (!isInvariant(operand) || object.kind === "local" || object.kind === "label") return false;
  const variable = object.kind === "global" ? program?.variable(object.name) : undefined;
  return !variable || !hasAttribute(variable, "thread_local");
}
