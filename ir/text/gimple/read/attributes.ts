/** `__attribute__ ((…))`, and what attributes do to a type. */
import { floatFormats } from "../../../core/float.ts";
import { integerOfWidth } from "../../../core/layout.ts";
import type { Attribute } from "../../../core/program.ts";
import {
  floatType,
  functionType,
  integerType,
  qualified,
  unqualified,
  vectorOf,
  type FloatFormat,
  type Type,
} from "../../../core/types.ts";
import { quote } from "../../lexer.ts";
import { limits } from "../../source.ts";
import { describeType } from "./describe.ts";
import { nameOf, synonyms } from "../names.ts";
import { readInteger } from "./constants.ts";
import { readText } from "./literals.ts";
import { readTypeName } from "./types.ts";
import type { Unit } from "./unit.ts";

export interface WrittenAttribute extends Attribute {
  /** The name as written, less its underscores: `optimize$$` is not the reader's `optimize`. */
  readonly word: string;
  readonly token: number;
  /** The argument of those that take a type. */
  readonly type?: Type;
}

/** Adds the attributes at the cursor, if there are any, to `into`. */
export function readAttributes(unit: Unit, into: WrittenAttribute[] = []): WrittenAttribute[] {
  const { tokens } = unit;
  while (tokens.accept("__attribute__") || tokens.accept("__attribute")) {
    tokens.expect("(");
    tokens.expect("(");
    tokens.list(")", () => tokens.is(",") || into.push(readAttribute(unit)));
    tokens.expect(")");
  }
  return into;
}

function readAttribute(unit: Unit): WrittenAttribute {
  const { tokens } = unit;
  const token = tokens.at;
  const spelling = tokens.take("name", "the name of an attribute");
  const word = synonyms.get(spelling) ?? stripUnderscores(spelling);
  const attribute = { word, name: nameOf(word), token, arguments: [] };
  if (!tokens.accept("(")) return attribute;
  if (word === "value_type" || word === "function_type") {
    const type = readTypeName(unit);
    tokens.expect(")");
    return { ...attribute, type };
  }
  const values = tokens.list(")", () => {
    if (tokens.kind === "string") return readText(tokens);
    const alone = tokens.kind === "name" && (tokens.peek() === "," || tokens.peek() === ")");
    if (alone && unit.scope.find(tokens.text)?.kind !== "constant") return nameOf(tokens.next());
    return readInteger(unit, "an argument of an attribute", -Number.MAX_VALUE, Number.MAX_VALUE);
  });
  return { ...attribute, arguments: values };
}

function stripUnderscores(word: string): string {
  return /^__.+__$/.test(word) ? word.slice(2, -2) : word;
}

export function findAttribute(
  attributes: readonly WrittenAttribute[],
  word: string,
): WrittenAttribute | undefined {
  return attributes.find((attribute) => attribute.word === word);
}

export function numberArgument(
  unit: Unit,
  attribute: WrittenAttribute,
  index: number,
  low: number,
  high: number,
): number {
  const value = attribute.arguments[index];
  if (typeof value === "number" && value >= low && value <= high) return value;
  const message = `${quote(attribute.word)} needs a number from ${low} to ${high}`;
  throw unit.tokens.error(message, attribute.token);
}

export function alignArgument(unit: Unit, attribute: WrittenAttribute, index: number = 0): number {
  if (attribute.arguments.length === 0) return 16;
  const align = numberArgument(unit, attribute, index, 1, 2 ** 28);
  if ((align & (align - 1)) === 0) return align;
  throw unit.tokens.error(`the alignment ${align} is not a power of two`, attribute.token);
}

/** The largest alignment that the attributes ask for. */
export function askedAlign(
  unit: Unit,
  attributes: readonly WrittenAttribute[],
): number | undefined {
  let align: number | undefined;
  for (const each of attributes) {
    if (each.word === "aligned") align = Math.max(align ?? 1, alignArgument(unit, each));
  }
  return align;
}

/** Applies those that GCC hands through pointers and arrays to the type that they start from. */
export function applyToBase(unit: Unit, type: Type, attributes: readonly WrittenAttribute[]): Type {
  for (const attribute of attributes) {
    if (attribute.word === "mode") type = withMode(unit, type, attribute);
    if (attribute.word === "signed_bool_precision") {
      const bits = numberArgument(unit, attribute, 0, 1, 128);
      type = integerType(bits, true, { flavour: "bool" });
    }
    if (attribute.word === "vector_mask" && type.kind === "vector") {
      type = vectorOf(integerType(type.element.size * 8, true, { flavour: "bool" }), type.length);
    }
    if (attribute.word !== "vector_size") continue;
    const size = numberArgument(unit, attribute, 0, 1, limits.objectSize);
    type = vectorType(unit, type, size / type.size, attribute.token);
  }
  return type;
}

export function vectorType(unit: Unit, element: Type, lanes: number, token: number): Type {
  if (element.kind !== "integer" && element.kind !== "float") {
    throw unit.tokens.error(`there are no vectors of ${describeType(element)}`, token);
  }
  if (!Number.isInteger(lanes) || lanes < 1 || lanes > limits.lanes) {
    const message = `a vector holds a whole number of elements, from 1 to ${limits.lanes}`;
    throw unit.tokens.error(message, token);
  }
  const own = { const: element.const, volatile: element.volatile };
  return qualified(vectorOf(qualified(element, { const: false, volatile: false }), lanes), own);
}

function withMode(unit: Unit, type: Type, { arguments: [mode], token }: WrittenAttribute): Type {
  const { c, layout } = unit;
  const [, lanes, name = ""] = /^(?:V(\d+))?(.*)$/s.exec(stripUnderscores(String(mode)))!;
  const word = layout.pointerBits;
  const widths = { QI: 8, byte: 8, HI: 16, SI: 32, DI: 64, TI: 128, word, pointer: word };
  const floats = {
    HF: floatType("binary16", "_Float16", 2),
    SF: c.float,
    DF: c.double,
    XF: c.longDouble,
    TF: floatType("binary128", "_Float128", 16),
  };
  let scalar: Type | undefined;
  if (type.kind === "integer" && Object.hasOwn(widths, name)) {
    scalar = integerOfWidth(widths[name as keyof typeof widths], type.signed, layout);
  } else if (type.kind === "float" && Object.hasOwn(floats, name)) {
    scalar = floats[name as keyof typeof floats];
  } else {
    const message = `the mode ${quote(String(mode))} is not one that ${describeType(type)} can have`;
    throw unit.tokens.error(message, token);
  }
  scalar = qualified(scalar, { const: type.const, volatile: type.volatile });
  return lanes ? vectorType(unit, scalar, Number(lanes), token) : scalar;
}

/** Applies the attributes of a typedef, type name or local to its whole type. */
export function applyToType(unit: Unit, type: Type, attributes: readonly WrittenAttribute[]): Type {
  if (attributes.length === 0) return type;
  const original = type;
  const find = (word: string): WrittenAttribute | undefined => findAttribute(attributes, word);
  if (["precision", "boolean", "enumeral", "float_format", "type_name", "storage"].some(find)) {
    type = customScalar(unit, unqualified(type), attributes);
  }
  if (find("unprototyped") && type.kind === "function") {
    type = functionType(type.result, type.parameters, { ...type, prototyped: false });
  }
  const own = find("qualified")?.arguments ?? [];
  const changes = {
    align: askedAlign(unit, attributes),
    mayAlias: find("may_alias") ? true : undefined,
    ...Object.fromEntries(
      ["const", "volatile", "restrict"].filter((q) => own.includes(q)).map((q) => [q, true]),
    ),
  };
  return unit.derived(qualified(type, changes), [original], attributes[0]!.token, 0);
}

/** The integer and floating types that C has no words for. */
function customScalar(unit: Unit, type: Type, attributes: readonly WrittenAttribute[]): Type {
  const find = (word: string): WrittenAttribute | undefined => findAttribute(attributes, word);
  const { token } = attributes[0]!;
  const name = String(find("type_name")?.arguments[0] ?? "");
  const storage = find("storage");
  const size = storage && numberArgument(unit, storage, 0, 1, limits.precision);
  const align = storage && alignArgument(unit, storage, 1);
  if (type.kind === "integer") {
    const precision = find("precision");
    const most = Math.min((size ?? Infinity) * 8, limits.precision);
    const bits = precision ? numberArgument(unit, precision, 0, 1, most) : type.bits;
    const flavour = find("boolean") ? "bool" : find("enumeral") ? "enum" : "plain";
    if (bits <= most) return integerType(bits, type.signed, { flavour, name, size, align });
  } else if (type.kind === "float") {
    const format = String(find("float_format")?.arguments[0] ?? type.format) as FloatFormat;
    const info = Object.hasOwn(floatFormats, format) && floatFormats[format];
    if (info && (size ?? type.size) * 8 > info.exponentBits + info.fractionBits) {
      return floatType(format, name, size ?? type.size, align ?? type.align);
    }
  }
  throw unit.tokens.error(`these attributes make no type out of ${describeType(type)}`, token);
}
