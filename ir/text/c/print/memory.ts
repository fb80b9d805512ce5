/** Values and places as C expressions. */
import { isVolatile } from "../../../core/places.ts";
import { isAggregate, isIntegerLike, type Type } from "../../../core/types.ts";
import type { Local, Place, SsaName, Value } from "../../../core/values.ts";
import { floatText, integerText } from "./constants.ts";
import { fit, type Arithmetic, type CValue } from "./scalars.ts";
import { NotInC, unknownLayout, type CTypes } from "./types.ts";
import type { Unit } from "./unit.ts";

/** What an expression stands in: a function, or the initializer of a variable. */
export interface Scope extends Arithmetic {
  readonly unit: Unit;
  /** Whether even plain accesses to locals must reach memory, as around `setjmp`. */
  readonly keepsLocals: boolean;
  name(name: SsaName): string;
  local(local: Local): string;
  label(owner: string, name: string): string;
}

/** A pointer expression, and a distance from where it points. */
export interface Location {
  readonly base: string;
  readonly bits: bigint;
}

export function termOf(scope: Scope, value: Value): CValue {
  return { text: valueText(scope, value), type: value.type };
}

export function valueText(scope: Scope, value: Value): string {
  switch (value.kind) {
    case "ssa":
      return scope.name(value);
    case "int":
      return integerText(scope.types, value.type, value.value);
    case "float":
      if (!scope.semantics.roundingMath) return floatText(scope.types, value);
      // GCC would compute two equal operations on constants once, whatever the mode.
      return `(volatile ${scope.types.of(value.type)}) { ${floatText(scope.types, value)} }`;
    case "composite":
      return compose(
        scope.types,
        value.type,
        value.elements.map((each) => valueText(scope, each)),
      );
    case "address":
      return pointerText(locate(scope, value.place));
    case "literal":
      throw unknownLayout(value.type);
  }
}

/** A vector from its lanes, or a complex number from its parts. */
export function compose(types: CTypes, type: Type, parts: readonly string[]): string {
  if (type.kind === "vector" || types.isPair(type))
    return `((${types.of(type)}) { ${parts.join(", ")} })`;
  const [real, imaginary] = parts;
  const both = `__real__ parts = ${real}; __imag__ parts = ${imaginary};`;
  return `({ ${types.of(type)} parts; ${both} parts; })`;
}

/** The byte that holds a location's first bit. */
export function pointerText({ base, bits }: Location): string {
  const bytes = bits >> 3n;
  if (bytes === 0n) return base;
  return `(${base} ${bytes < 0n ? `- ${-bytes}` : `+ ${bytes}`})`;
}

export function locate(scope: Scope, place: Place): Location {
  const { unit, types } = scope;
  const { pointerBits } = types.layout;
  const [signed, unsigned] = [types.integer(pointerBits, true), types.integer(pointerBits, false)];
  const at = (base: string): Location => ({ base, bits: 0n });
  const further = ({ base, bits }: Location, by: number | bigint): Location => ({
    base,
    bits: BigInt.asIntN(pointerBits + 3, bits + BigInt(by)),
  });
  const moved = ({ base, bits }: Location, bytes: string): Location => ({
    base: `(${base} + (${signed}) (${bytes}))`,
    bits,
  });
  const count = (value: Value): string => `(${unsigned}) ${valueText(scope, value)}`;
  switch (place.kind) {
    case "local":
      return at(`(void *) &${scope.local(place)}`);
    case "global":
    case "function":
      return at(`(void *) &${unit.mention(place)}`);
    case "label":
      return at(`(&&${scope.label(place.owner, place.name)})`);
    case "string":
      return at(`(void *) ${unit.string(place)}`);
    case "mem":
      if (place.pointer.type.kind !== "pointer") throw unknownLayout(place.pointer.type);
      return further(at(valueText(scope, place.pointer)), BigInt(place.offset) * 8n);
    case "targetMem": {
      // The base may be null or lie in another object, so the sum is one of numbers.
      const { pointer, index, step, index2, offset } = place;
      const parts = [count(pointer), `(${unsigned}) ${offset}`];
      if (index) parts.push(`${count(index)} * (${unsigned}) ${step}`);
      if (index2) parts.push(count(index2));
      return at(`(void *) (${parts.join(" + ")})`);
    }
    case "field": {
      const record = place.base.type;
      if (record.kind !== "record" || !record.definition.complete) throw unknownLayout(record);
      const fixed = further(locate(scope, place.base), place.field.offset);
      return place.extraOffset ? moved(fixed, count(place.extraOffset)) : fixed;
    }
    case "index": {
      const { base, index, stride, type } = place;
      const start = locate(scope, base);
      if (stride) return moved(start, `${count(index)} * ${count(stride)}`);
      if (index.kind === "int" && index.value === 0n) return start;
      const size = sizeOf(type);
      if (index.kind === "int") return further(start, index.value * BigInt(size) * 8n);
      return moved(start, `${count(index)} * ${size}`);
    }
    case "bits":
      return further(locate(scope, place.base), place.offset);
    case "part":
      return further(locate(scope, place.base), place.part === "real" ? 0 : sizeOf(place.type) * 8);
    case "view":
      return locate(scope, place.base);
  }
}

export function sizeOf(type: Type): number {
  let inner = type;
  while (inner.kind === "array") inner = inner.element;
  const unknown = inner.kind === "record" ? !inner.definition.complete : inner.kind === "unknown";
  if (unknown) throw unknownLayout(type);
  return type.size;
}

/** The `bits` bits at a location, as an lvalue for a value of `type`. */
export function lvalueAt(
  types: CTypes,
  location: Location,
  type: Type,
  bits: number = type.size * 8,
  qualifier: string = "",
): string {
  const pointer = pointerText(location);
  const offset = Number(location.bits & 7n);
  if (offset === 0 && bits === type.size * 8) {
    return `(*(${qualifier}${types.inMemory(type)} *) ${pointer})`;
  }
  if (!isIntegerLike(type)) throw new NotInC("only an integer can take up part of a byte");
  return `((${qualifier}${types.bitField(offset, bits, type.signed)} *) ${pointer})->value`;
}

export function lvalue(scope: Scope, place: Place): string {
  const { type } = place;
  const volatile = mustReachMemory(scope, place);
  if (place.kind === "local" && !volatile && !isAggregate(type)) return scope.local(place);
  const bitField = place.kind === "field" ? place.field.bitField : undefined;
  const bits = place.kind === "bits" ? place.bits : bitField?.bits;
  return lvalueAt(scope.types, locate(scope, place), type, bits, volatile ? "volatile " : "");
}

/** An aggregate as an lvalue that is copied with its padding. */
export function bytesAt(scope: Scope, place: Place, size: number): string {
  const qualifier = mustReachMemory(scope, place) ? "volatile " : "";
  return `(*(${qualifier}${scope.types.bytes(size)} *) ${pointerText(locate(scope, place))})`;
}

function mustReachMemory(scope: Scope, place: Place): boolean {
  return scope.keepsLocals || isVolatile(place);
}

/** What was read from memory, without any bits beyond its precision. */
export function loaded(types: CTypes, type: Type, text: string): string {
  if (type.kind === "integer" && type.bits < type.size * 8) return fit(types, type, text);
  return type.kind === "pointer" && text.endsWith("->value") ? fit(types, type, text) : text;
}
