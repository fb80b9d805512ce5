/** Types as dumps spell them. A typedef name is an unknown type, and a record is incomplete. */
import { cTypes, integerOfWidth, type DataLayout } from "../../../core/layout.ts";
import {
  arrayOf,
  boolType,
  complexOf,
  declareRecord,
  floatType,
  functionType,
  integerType,
  pointerTo,
  qualified,
  unknownType,
  unqualified,
  vectorOf,
  voidType,
  type Type,
} from "../../../core/types.ts";
import { bitPreciseType } from "../../gimple/conventions.ts";
import { limits } from "../../source.ts";
import { formatType } from "../print/format-type.ts";
import type { Cursor } from "./cursor.ts";

/** GCC's name for every enum without one, so it does not say which. */
export const UNNAMED_ENUM = "<unnamed type>";

const QUALIFIER = /(const|volatile|restrict|atomic)\s+(?=[\w<])/y;
const POINTER_QUALIFIER = /(const|volatile|restrict)(?![\w$.])|\{ref-all\}/y;
const ADDRESS_SPACE = /<address-space-\d+>/y;
const C_WORD =
  /(signed|unsigned|short|long|int|char|float|double|__int128)(?:D[._]\w+)?(?![\w$.])/y;
const WORD = /[A-Za-z_$\u0080-\uffff][\w$\u0080-\uffff]*(?:\.(?:\w+))*/y;
const SIZED = /<(?:unnamed-(un)?signed|(un)?signed-(boolean)):(\d+)>/y;
const BIT_PRECISE = /(unsigned )?_BitInt\((\d+)\)/y;
/** How GCC prints C's `nullptr_t`. */
const NULLPTR_TYPE = "<<< Unknown tree: nullptr_type >>>";
const DIMENSION = /\[([^[\]]*)\]/y;
/** The `-gimple` flavour's `int [[gnu::vector_size(16)]]`, since GCC 15. */
const VECTOR_SIZE = /\[\[gnu::vector_size\((\d{1,5})\)\]\]/y;
const FUNCTION = /\(\*(<T\w+>|[\w$.]+)\)\s*\(|<T\w+>\s*\(/y;

export function parseType(cursor: Cursor): Type {
  return cursor.nested(() => {
    const { layout } = cursor.vocabulary;
    let type = parseBase(cursor);
    for (; ; cursor.deepen()) {
      const vectorSize = cursor.match(VECTOR_SIZE)?.[1];
      if (vectorSize) type = vectorOfSize(type, Number(vectorSize));
      type = parseDimensions(cursor, type);
      const declarator = cursor.match(FUNCTION);
      if (declarator) {
        type = parseParameters(cursor, type);
        const name = declarator[1];
        if (name) type = pointerTo(type, layout);
        if (name && !name.startsWith("<")) type = qualified(type, { alias: plain(cursor, name) });
      } else if (cursor.accept("*") || cursor.accept("&")) type = parsePointer(cursor, type);
      else return type;
    }
  });
}

/** `[2][3]`, right after a type or a variable's name. */
export function parseDimensions(cursor: Cursor, element: Type): Type {
  const lengths: (number | undefined)[] = [];
  for (let match; (match = cursor.adjoining(DIMENSION)); cursor.deepen()) {
    lengths.push(/^\d{1,14}$/.test(match[1]!) ? Number(match[1]) : undefined);
  }
  return lengths.reduceRight(
    (type: Type, length) =>
      arrayOf(type, type.size * (length ?? 0) <= limits.objectSize ? length : undefined),
    element,
  );
}

function vectorOfSize(type: Type, size: number): Type {
  const element = unqualified(type);
  // The size of a mask with one bit to a lane does not tell how many it has.
  const isLane = (element.kind === "integer" && element.bits >= 8) || element.kind === "float";
  if (!isLane || size === 0 || size % element.size !== 0) {
    return unknownType(`${formatType(type)} [[gnu::vector_size(${size})]]`);
  }
  const vector = vectorOf(element, size / element.size);
  return qualified(vector, { const: type.const, volatile: type.volatile });
}

function parsePointer(cursor: Cursor, target: Type): Type {
  const qualifiers: Record<string, boolean> = {};
  for (let match; (match = cursor.match(POINTER_QUALIFIER));) {
    if (match[1]) qualifiers[match[1]] = true;
    else target = qualified(target, { mayAlias: true });
  }
  if (cursor.match(ADDRESS_SPACE)) qualifiers["volatile"] = true;
  return qualified(pointerTo(target, cursor.vocabulary.layout), qualifiers);
}

function parseParameters(cursor: Cursor, result: Type): Type {
  const listed = cursor.list(")", () => (cursor.accept("...") ? undefined : parseType(cursor)));
  const parameters = listed.filter((type): type is Type => !!type && type.kind !== "void");
  const details = { variadic: listed.includes(undefined), prototyped: listed.length > 0 };
  return functionType(result, parameters, details);
}

function parseBase(cursor: Cursor): Type {
  const qualifiers: Record<string, boolean> = {};
  // Atomic objects are accessed through builtins, so that qualifier means nothing here.
  for (let match; (match = cursor.match(QUALIFIER));) qualifiers[match[1]!] = true;
  // The IR has one address space, so an access to another is kept as it is.
  if (cursor.match(ADDRESS_SPACE)) qualifiers["volatile"] = true;
  const type = cursor.nested(() => parseUnqualified(cursor));
  return qualifiers["const"] || qualifiers["volatile"] ? qualified(type, qualifiers) : type;
}

function parseUnqualified(cursor: Cursor): Type {
  const { layout } = cursor.vocabulary;
  const bitPrecise = cursor.match(BIT_PRECISE);
  if (bitPrecise)
    return bitPreciseType(precisionOf(cursor, bitPrecise[2]!), !bitPrecise[1], layout);
  if (cursor.accept(NULLPTR_TYPE))
    return qualified(cTypes(layout).voidPointer, { alias: "nullptr_t" });
  const words: string[] = [];
  for (let match; (match = cursor.match(C_WORD));) words.push(match[1]!);
  if (words.length > 0) {
    // `unsigned long` is how GCC shows a type without a name; C's own is `long unsigned int`.
    const type = arithmeticType(words, layout);
    if (type.kind !== "integer" || type.name === words.join(" ")) return type;
    return integerType(type.bits, type.signed, { align: type.align });
  }

  const sized = cursor.match(SIZED);
  if (sized) {
    const [bits, signed] = [precisionOf(cursor, sized[4]!), !sized[1] && !sized[2]];
    return integerType(bits, signed, { flavour: sized[3] ? "bool" : "plain" });
  }
  if (cursor.accept(UNNAMED_ENUM)) return unknownType(UNNAMED_ENUM);
  const lanes = cursor.match(/vector\((\d{1,4})\)/y);
  if (lanes ?? cursor.match(/(?:complex|__complex__|_Complex)\s+(?=[\w<])/y)) {
    const element = parseBase(cursor);
    if (Number(lanes?.[1]) === 0) cursor.fail("a vector with lanes");
    if (element.kind !== "integer" && element.kind !== "float") {
      return unknownType(`${lanes?.[0] ?? "complex"} ${formatType(element)}`);
    }
    return lanes ? vectorOf(element, Number(lanes[1])) : complexOf(element);
  }
  const name = plain(cursor, cursor.require(WORD, "a type")[0]);
  if (name === "struct" || name === "union") return parseRecord(cursor, name);
  return builtinType(name, layout) ?? unknownType(name);
}

function precisionOf(cursor: Cursor, digits: string): number {
  const bits = Number(digits);
  return bits >= 1 && bits <= limits.precision
    ? bits
    : cursor.fail("a precision that an integer can have");
}

function parseRecord(cursor: Cursor, keyword: "struct" | "union"): Type {
  // One space stands before a tag. With no tag, a second one stands before the variable's name.
  const tag = cursor.adjoining(/ (?=\S)/y) && cursor.adjoining(WORD);
  const key = `${keyword} ${tag ? plain(cursor, tag[0]) : ""}`;
  if (!tag && cursor.peek() === "{") {
    let depth = 0;
    do depth += cursor.require(/[^{}]*([{}])/y, "'}'")[1] === "{" ? 1 : -1;
    while (depth > 0);
  }
  const { records } = cursor.vocabulary;
  if (!records.has(key)) records.set(key, declareRecord(keyword, key.slice(keyword.length + 1)));
  return records.get(key)!;
}

function plain({ dialect }: Cursor, name: string): string {
  return dialect.uid ? name.replace(/(?<=.)D[._](?:\d+|xxxx)$/, "") : name;
}

function arithmeticType(words: readonly string[], layout: DataLayout): Type {
  const c = cTypes(layout);
  const has = (word: string): boolean => words.includes(word);
  const unsigned = has("unsigned");
  if (has("float")) return c.float;
  if (has("double")) return has("long") ? c.longDouble : c.double;
  if (has("char")) return unsigned ? c.unsignedChar : has("signed") ? c.signedChar : c.char;
  if (has("short")) return unsigned ? c.unsignedShort : c.short;
  if (has("__int128")) return unsigned ? c.unsignedInt128 : c.int128;
  if (!has("long")) return unsigned ? c.unsigned : c.int;
  if (words.indexOf("long") === words.lastIndexOf("long")) {
    return unsigned ? c.unsignedLong : c.long;
  }
  return unsigned ? c.unsignedLongLong : c.longLong;
}

function builtinType(name: string, layout: DataLayout): Type | undefined {
  const c = cTypes(layout);
  switch (name) {
    case "void":
      return voidType;
    case "_Bool":
      return boolType;
    case "__SIZETYPE__":
      return c.sizetype;
    case "sizetype":
    case "ssizetype":
      return c[name];
    case "bitsizetype":
    case "sbitsizetype": {
      const { bits, signed, align } = integerOfWidth(
        2 * layout.pointerBits,
        name[0] === "s",
        layout,
      );
      return integerType(bits, signed, { name, align });
    }
    case "_Float16":
      return floatType("binary16", name, 2);
    case "_Float32":
      return floatType("binary32", name, 4);
    case "_Float64":
    case "_Float32x":
      return floatType("binary64", name, 8, layout.wideAlign);
    case "_Float128":
    case "__float128":
      return floatType("binary128", name, 16);
    default:
      return undefined;
  }
}
