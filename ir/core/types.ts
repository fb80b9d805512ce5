/** The types of C as the middle end sees them. They are immutable, and made only here. */
import { EmptyType } from "./printable.ts";

/** What a variant of a type may add to it, such as `const`. */
export interface Qualifiers {
  readonly const?: boolean;
  readonly volatile?: boolean;
  readonly restrict?: boolean;
  /** `__attribute__ ((may_alias))`: an access of this type can touch any object. */
  readonly mayAlias?: boolean;
  /** The typedef name under which dumps show the type. */
  readonly alias?: string;
}

interface TypeBase extends Qualifiers {
  /** In bytes. 0 for `void`, functions, and incomplete or variable-length types. */
  readonly size: number;
  /** In bytes, as a member of a struct. */
  readonly align: number;
}

/** The type of no value. */
export interface VoidType extends TypeBase {
  readonly kind: "void";
}

/** An integer, boolean or enumeration type. */
export interface IntegerType extends TypeBase {
  readonly kind: "integer";
  /** The precision: 1 for `_Bool`, 3 for the type of a three-bit field. */
  readonly bits: number;
  readonly signed: boolean;
  /** A "bool" is also what a vector comparison holds: signed, with true as -1. */
  readonly flavour: "plain" | "bool" | "enum";
  /** GCC's spelling (`long unsigned int`, `sizetype`) or an enum's tag. Empty if it has none. */
  readonly name: string;
}

/** How a floating-point type is encoded: an IEEE 754 format, or the 80 bits of the x87. */
export type FloatFormat = "binary16" | "binary32" | "binary64" | "x87" | "binary128";

/** `float`, `double` or another floating-point type. */
export interface FloatType extends TypeBase {
  readonly kind: "float";
  readonly format: FloatFormat;
  readonly name: string;
}

/** `target *`. Made by `types.pointerTo`. */
export interface PointerType extends TypeBase {
  readonly kind: "pointer";
  readonly target: Type;
  readonly bits: number;
  readonly signed: false;
}

/** `element[length]`. Made by `types.arrayOf`. */
export interface ArrayType extends TypeBase {
  readonly kind: "array";
  readonly element: Type;
  /** Absent for `T[]` and for a variable-length array. */
  readonly length: number | undefined;
}

/** A member of a struct or union. */
export interface Field {
  /** Unique in its record. An unnamed member is called `D.n`. */
  readonly name: string;
  /** The type of its value: for a bit-field, an integer of that precision. */
  readonly type: Type;
  /** In bits, from the start of the record. */
  readonly offset: number;
  /** Present on a bit-field: its width, and the type it was declared with. */
  readonly bitField?: { readonly bits: number; readonly declared: Type };
  /** It holds characters that need have no terminator. */
  readonly nonstring?: true;
}

/** The members of a struct or union. Definitions are compared by identity. */
export interface RecordDefinition {
  readonly keyword: "struct" | "union";
  /** Empty if it has none. Two definitions may share a tag. */
  readonly tag: string;
  /** False while the members are unknown. */
  readonly complete: boolean;
  readonly fields: readonly Field[];
  readonly size: number;
  readonly align: number;
}

/** A struct or union. Its qualified variants share one `definition`. */
export interface RecordType extends TypeBase {
  readonly kind: "record";
  readonly definition: RecordDefinition;
}

/** A vector of integers or floats. Made by `types.vectorOf`. */
export interface VectorType extends TypeBase {
  readonly kind: "vector";
  readonly element: IntegerType | FloatType;
  readonly length: number;
}

/** `_Complex element`. Made by `types.complexOf`. */
export interface ComplexType extends TypeBase {
  readonly kind: "complex";
  readonly element: IntegerType | FloatType;
}

/** A function's result and parameters. Made by `types.function`. */
export interface FunctionType extends TypeBase {
  readonly kind: "function";
  readonly result: Type;
  readonly parameters: readonly Type[];
  readonly variadic: boolean;
  /** False for `int f ()`, whose parameters are unknown. */
  readonly prototyped: boolean;
}

/** A type known only by name, such as a typedef in a dump. Nothing is assumed about it. */
export interface UnknownType extends TypeBase {
  readonly kind: "unknown";
  readonly name: string;
}

/** Any type. Its `kind` tells which. Compare types with `sameType`. */
export type Type =
  | VoidType
  | IntegerType
  | FloatType
  | PointerType
  | ArrayType
  | RecordType
  | VectorType
  | ComplexType
  | FunctionType
  | UnknownType;

/** The types whose values are plain bit patterns with integer arithmetic. */
export type IntegerLike = IntegerType | PointerType;

type KeysOf<T> = T extends unknown ? keyof T : never;

/**
 * Gives every type the same fields in the same order, those of other kinds being undefined. V8
 * reads a field several times as fast from objects of one layout.
 */
function laidOut<T extends Type>(type: T): T {
  const given: Partial<Record<KeysOf<Type>, unknown>> = type;
  const all: Required<typeof given> = {
    kind: given.kind,
    size: given.size,
    align: given.align,
    bits: given.bits,
    signed: given.signed,
    flavour: given.flavour,
    name: given.name,
    format: given.format,
    target: given.target,
    element: given.element,
    length: given.length,
    definition: given.definition,
    result: given.result,
    parameters: given.parameters,
    variadic: given.variadic,
    prototyped: given.prototyped,
    const: given.const,
    volatile: given.volatile,
    restrict: given.restrict,
    mayAlias: given.mayAlias,
    alias: given.alias,
  };
  return Object.setPrototypeOf(all, EmptyType.prototype) as T;
}

function finished<T extends Type>(type: T): T {
  return Object.freeze(laidOut(type));
}

/** The type `void`. */
export const voidType: VoidType = finished({ kind: "void", size: 0, align: 1 });

/** Types derived from another, kept for as long as it lives so that equal ones are shared. */
const derived = new WeakMap<Type, Map<string, Type>>();

function derive<T extends Type>(from: Type, key: string, make: () => T): T {
  let known = derived.get(from);
  if (!known) derived.set(from, (known = new Map()));
  let type = known.get(key) as T | undefined;
  if (!type) known.set(key, (type = make()));
  return type;
}

function storageSize(bits: number): number {
  let size = 1;
  while (size * 8 < bits) size *= 2;
  return size;
}

/** For the named types of a target, such as `int`, see `cTypes`. */
export function integerType(
  bits: number,
  signed: boolean,
  details: Partial<Pick<IntegerType, "flavour" | "name" | "size" | "align">> = {},
): IntegerType {
  const { flavour = "plain", name = "", size = storageSize(bits), align = size } = details;
  return derive(voidType, `i${bits},${signed},${flavour},${size},${align},${name}`, () =>
    finished({ kind: "integer", size, align, bits, signed, flavour, name }),
  );
}

/** `_Bool`, the type of a comparison's result. */
export const boolType: IntegerType = integerType(1, false, { flavour: "bool", name: "_Bool" });

export function floatType(
  format: FloatFormat,
  name: string,
  size: number,
  align: number = size,
): FloatType {
  return derive(voidType, `f${format},${size},${align},${name}`, () =>
    finished({ kind: "float", size, align, format, name }),
  );
}

/** The type `target *`. Pass `fn.layout` for the size of a pointer. */
export function pointerTo(target: Type, layout: { readonly pointerBits: number }): PointerType {
  const bits = layout.pointerBits;
  return derive(target, `p${bits}`, () =>
    finished({
      kind: "pointer",
      size: bits / 8,
      align: bits / 8,
      target,
      bits,
      signed: false,
    }),
  );
}

/** The type `element[length]`, or `element[]` without a length. */
export function arrayOf(element: Type, length: number | undefined): ArrayType {
  const size = element.size * (length ?? 0);
  return derive(element, `a${length},${element.size}`, () =>
    finished({ kind: "array", size, align: element.align, element, length }),
  );
}

/** The type of a vector with `length` lanes. */
export function vectorOf(element: IntegerType | FloatType, length: number): VectorType {
  const size = element.size * length;
  return derive(element, `v${length}`, () =>
    finished({ kind: "vector", size, align: size, element, length }),
  );
}

/** The type `_Complex element`. */
export function complexOf(element: IntegerType | FloatType): ComplexType {
  return derive(element, "c", () =>
    finished({ kind: "complex", size: element.size * 2, align: element.align, element }),
  );
}

/** The type of a function with this result and these parameters. */
export function functionType(
  result: Type,
  parameters: readonly Type[],
  details: Partial<Pick<FunctionType, "variadic" | "prototyped">> = {},
): FunctionType {
  const { variadic = false, prototyped = true } = details;
  const kind = "function";
  return finished({ kind, size: 0, align: 1, result, parameters, variadic, prototyped });
}

export function unknownType(name: string): UnknownType {
  return derive(voidType, `u${name}`, () => finished({ kind: "unknown", size: 0, align: 1, name }));
}

/** The variants of each incomplete record, which get their size when it does. */
const awaitingSize = new WeakMap<RecordDefinition, RecordType[]>();

/** A new, incomplete struct or union. It can be pointed at before `completeRecord` fills it. */
export function declareRecord(keyword: "struct" | "union", tag: string): RecordType {
  const definition = { keyword, tag, complete: false, fields: [], size: 0, align: 1 };
  const type = laidOut<RecordType>({ kind: "record", size: 0, align: 1, definition });
  awaitingSize.set(definition, [type]);
  return type;
}

/** Gives a record its members, once. Variants of it that were made before see them too. */
export function completeRecord(
  type: RecordType,
  body: Pick<RecordDefinition, "fields" | "size" | "align">,
): void {
  const { fields, size, align } = body;
  Object.freeze(Object.assign(type.definition, { fields, size, align, complete: true }));
  for (const variant of awaitingSize.get(type.definition)!)
    Object.freeze(Object.assign(variant, { size, align }));
  awaitingSize.delete(type.definition);
}

const plainVariant = new WeakMap<Type, Type>();

/** `type` with no qualifiers, typedef name or alignment of its own. */
export function unqualified<T extends Type>(type: T): T {
  return (plainVariant.get(type) as T | undefined) ?? type;
}

/** `type` with some qualifiers, its typedef name or its alignment changed. */
export function qualified<T extends Type>(
  type: T,
  changes: Qualifiers & { readonly align?: number },
): T {
  const plain = unqualified(type);
  const wanted: { -readonly [K in keyof Qualifiers]: Qualifiers[K] } & { align?: number } = {};
  for (const flag of ["const", "volatile", "restrict", "mayAlias"] as const) {
    if (changes[flag] ?? type[flag]) wanted[flag] = true;
  }
  const alias = "alias" in changes ? changes.alias : type.alias;
  if (alias) wanted.alias = alias;
  const align = changes.align ?? type.align;
  if (align !== plain.align) wanted.align = align;

  const key = JSON.stringify(wanted);
  if (key === "{}") return plain;
  return derive(plain, key, () => {
    const variant = laidOut<T>({ ...plain, ...wanted });
    const waiting = plain.kind === "record" ? awaitingSize.get(plain.definition) : undefined;
    if (waiting) waiting.push(variant as RecordType);
    else Object.freeze(variant);
    plainVariant.set(variant, plain);
    return variant;
  });
}

/** Whether a type is an integer or a pointer, and so has `bits` and a sign. */
export function isIntegerLike(type: Type): type is IntegerLike {
  return type.kind === "integer" || type.kind === "pointer";
}

/** Aggregates live in memory; every other type of value can live in an SSA name. */
export function isAggregate(type: Type): type is ArrayType | RecordType {
  return type.kind === "array" || type.kind === "record";
}

/** Whether a record ends in an array of no length, such as `int items[]`, or in such a record. */
export function endsInFlexibleArray(type: Type): boolean {
  while (type.kind === "record" && type.definition.fields.length > 0) {
    type = type.definition.fields.at(-1)!.type;
    if (type.size === 0) return true;
  }
  return false;
}

/** Whether a type is an array, a vector or a complex number, and so has an `element`. */
export function hasElements(type: Type): type is ArrayType | VectorType | ComplexType {
  return type.kind === "array" || type.kind === "vector" || type.kind === "complex";
}

/** The element type of a vector or complex type, and any other type itself. */
export function scalarOf(type: Type): Type {
  return type.kind === "vector" || type.kind === "complex" ? type.element : type;
}

const powersOfTwo = Array.from({ length: 129 }, (_, bits) => 1n << BigInt(bits));

function powerOfTwo(bits: number): bigint {
  return powersOfTwo[bits] ?? 1n << BigInt(bits);
}

/** The least value of a type: -128 for `signed char`. */
export function minimumOf(type: IntegerLike): bigint {
  return type.signed ? -powerOfTwo(type.bits - 1) : 0n;
}

/** The greatest value of a type: 127 for `signed char`. */
export function maximumOf(type: IntegerLike): bigint {
  return powerOfTwo(type.signed ? type.bits - 1 : type.bits) - 1n;
}

/**
 * Whether a value of one type can stand where the other is wanted, with no conversion: GCC's
 * `types_compatible_p`. Names and qualifiers do not count, and all pointers are alike.
 */
export function sameType(a: Type, b: Type): boolean {
  if (a === b) return true;
  switch (a.kind) {
    case "void":
      return b.kind === "void";
    case "integer":
      return (
        b.kind === "integer" &&
        a.bits === b.bits &&
        a.signed === b.signed &&
        (a.bits === 1 || (a.flavour === "bool") === (b.flavour === "bool"))
      );
    case "float":
      return b.kind === "float" && a.format === b.format;
    case "pointer":
      return b.kind === "pointer" && a.bits === b.bits;
    case "array":
    case "vector":
      return b.kind === a.kind && a.length === b.length && sameType(a.element, b.element);
    case "complex":
      return b.kind === "complex" && sameType(a.element, b.element);
    case "record":
      return b.kind === "record" && sameRecord(a.definition, b.definition);
    case "function":
      return (
        b.kind === "function" &&
        a.variadic === b.variadic &&
        a.parameters.length === b.parameters.length &&
        sameType(a.result, b.result) &&
        a.parameters.every((parameter, i) => sameType(parameter, b.parameters[i]!))
      );
    case "unknown":
      return b.kind === "unknown" && a.name === b.name;
  }
}

/** Each input file has its own copy of a header's structs, so they compare by their members. */
function sameRecord(a: RecordDefinition, b: RecordDefinition): boolean {
  if (a === b) return true;
  if (a.keyword !== b.keyword) return false;
  if (!a.complete || !b.complete) return a.tag === b.tag;
  return (
    a.size === b.size &&
    a.fields.length === b.fields.length &&
    a.fields.every((field, i) => {
      const other = b.fields[i]!;
      return field.offset === other.offset && sameType(field.type, other.type);
    })
  );
}

/** A type made `const` or `volatile`. Of an array, as in C, it is the elements that are. */
export function withQualifier(type: Type, qualifier: "const" | "volatile"): Type {
  if (type.kind !== "array") return type[qualifier] ? type : qualified(type, { [qualifier]: true });
  const element = withQualifier(type.element, qualifier);
  if (element === type.element) return type;
  return qualified(arrayOf(element, type.length), { align: type.align });
}
