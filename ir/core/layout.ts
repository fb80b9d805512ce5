/** What a target decides about C's types: their sizes, and where struct members go. */
import {
  boolType,
  completeRecord,
  declareRecord,
  type RecordType,
  floatType,
  integerType,
  pointerTo,
  voidType,
  type Field,
  type FloatFormat,
  type FloatType,
  type IntegerLike,
  type IntegerType,
  type PointerType,
  type RecordDefinition,
  type Type,
} from "./types.ts";

/** The target's sizes, alignments and byte order. */
export interface DataLayout {
  /** The processor, as the first part of GCC's target triple: `x86_64`, `i386`, `aarch64`. */
  readonly target: string;
  readonly bigEndian: boolean;
  readonly charSigned: boolean;
  readonly intBits: number;
  readonly longBits: number;
  readonly pointerBits: number;
  /** The alignment of `long long` and `double` members, in bytes. */
  readonly wideAlign: number;
  readonly longDoubleFormat: FloatFormat;
  readonly longDoubleSize: number;
  readonly longDoubleAlign: number;
}

export const x86_64: DataLayout = Object.freeze({
  target: "x86_64",
  bigEndian: false,
  charSigned: true,
  intBits: 32,
  longBits: 64,
  pointerBits: 64,
  wideAlign: 8,
  longDoubleFormat: "x87",
  longDoubleSize: 16,
  longDoubleAlign: 16,
});

export const i386: DataLayout = Object.freeze({
  ...x86_64,
  target: "i386",
  longBits: 32,
  pointerBits: 32,
  wideAlign: 4,
  longDoubleSize: 12,
  longDoubleAlign: 4,
});

/** The names that `cTypes` gives C's integer types. */
export type IntegerName =
  | "bool"
  | "char"
  | "signedChar"
  | "unsignedChar"
  | "short"
  | "unsignedShort"
  | "int"
  | "unsigned"
  | "long"
  | "unsignedLong"
  | "longLong"
  | "unsignedLongLong"
  | "int128"
  | "unsignedInt128"
  | "size"
  | "ptrdiff"
  | "sizetype"
  | "ssizetype";

/** `size` is `size_t`; `sizetype` is GCC's own type for pointer offsets, of the same width. */
export type CTypes = Readonly<
  Record<IntegerName, IntegerType> &
    Record<"float" | "double" | "longDouble", FloatType> & { voidPointer: PointerType }
>;

const known = new WeakMap<DataLayout, CTypes>();

/** The named types of C on a target. */
export function cTypes(layout: DataLayout): CTypes {
  let types = known.get(layout);
  if (!types) known.set(layout, (types = makeCTypes(layout)));
  return types;
}

function makeCTypes(layout: DataLayout): CTypes {
  const named = (name: string, bits: number, signed: boolean): IntegerType =>
    integerType(bits, signed, { name, align: bits === 64 ? layout.wideAlign : bits / 8 });
  const { intBits, longBits, pointerBits } = layout;
  const signed = [
    named("int", intBits, true),
    named("long int", longBits, true),
    named("long long int", 64, true),
  ] as const;
  const unsigned = [
    named("unsigned int", intBits, false),
    named("long unsigned int", longBits, false),
    named("long long unsigned int", 64, false),
  ] as const;
  const pointerSized = (type: IntegerType): boolean => type.bits === pointerBits;
  const { longDoubleFormat, longDoubleSize, longDoubleAlign } = layout;
  return {
    bool: boolType,
    char: named("char", 8, layout.charSigned),
    signedChar: named("signed char", 8, true),
    unsignedChar: named("unsigned char", 8, false),
    short: named("short int", 16, true),
    unsignedShort: named("short unsigned int", 16, false),
    int: signed[0],
    unsigned: unsigned[0],
    long: signed[1],
    unsignedLong: unsigned[1],
    longLong: signed[2],
    unsignedLongLong: unsigned[2],
    int128: named("__int128", 128, true),
    unsignedInt128: named("__int128 unsigned", 128, false),
    size: unsigned.find(pointerSized) ?? unsigned[1],
    ptrdiff: signed.find(pointerSized) ?? signed[1],
    sizetype: named("sizetype", pointerBits, false),
    ssizetype: named("ssizetype", pointerBits, true),
    float: floatType("binary32", "float", 4),
    double: floatType("binary64", "double", 8, layout.wideAlign),
    longDouble: floatType(longDoubleFormat, "long double", longDoubleSize, longDoubleAlign),
    voidPointer: pointerTo(voidType, layout),
  };
}

/** The integer type of a width and sign, under its C name where it has one. */
export function integerOfWidth(bits: number, signed: boolean, layout: DataLayout): IntegerType {
  const c = cTypes(layout);
  const candidates = signed
    ? [c.int, c.signedChar, c.short, c.long, c.longLong, c.int128]
    : [c.unsigned, c.unsignedChar, c.unsignedShort, c.unsignedLong, c.unsignedLongLong];
  if (!signed) candidates.push(c.unsignedInt128);
  return candidates.find((type) => type.bits === bits) ?? integerType(bits, signed);
}

/** GCC's `signed_or_unsigned_type_for`. */
export function withSign(type: IntegerLike, signed: boolean, layout: DataLayout): IntegerType {
  if (type.kind === "integer" && type.signed === signed && type.flavour === "plain") return type;
  return integerOfWidth(type.bits, signed, layout);
}

/** A member as a declaration gives it. A bit-field with an empty name only takes up room. */
export interface Member {
  readonly name: string;
  readonly type: Type;
  readonly bits?: number;
}

/** Places members by the System V rules, for `completeRecord`. */
export function layOutRecord(
  keyword: "struct" | "union",
  members: readonly Member[],
  layout: DataLayout,
  packed: boolean = false,
): Pick<RecordDefinition, "fields" | "size" | "align"> {
  const roundUp = (n: number, to: number): number => Math.ceil(n / to) * to;
  const fields: Field[] = [];
  let end = 0;
  let align = 1;
  for (const { name, type, bits } of members) {
    const unit = type.align * 8;
    let offset = keyword === "union" ? 0 : end;
    if (bits === undefined) offset = roundUp(offset, packed ? 8 : unit);
    else if (bits === 0 || (!packed && (offset % unit) + bits > type.size * 8)) {
      offset = roundUp(offset, unit);
    }
    end = Math.max(end, offset + (bits ?? type.size * 8));
    if (bits !== undefined && name === "") continue;
    if (!packed) align = Math.max(align, type.align);
    if (bits === undefined || type.kind !== "integer") fields.push({ name, type, offset });
    else {
      const narrow = bits === type.bits ? type : integerOfWidth(bits, type.signed, layout);
      fields.push({ name, type: narrow, offset, bitField: { bits, declared: type } });
    }
  }
  return { fields, size: roundUp(Math.ceil(end / 8), align), align };
}

/** A new struct or union, laid out as a C compiler would. */
export function recordOf(
  keyword: "struct" | "union",
  tag: string,
  members: readonly Member[],
  layout: DataLayout,
): RecordType {
  const type = declareRecord(keyword, tag);
  completeRecord(type, layOutRecord(keyword, members, layout));
  return type;
}
