/** Numbers, strings and locations. */
import { printable } from "../../../core/printable.ts";
import { convertFloat, encodeFloat, float, signBit } from "../../../core/float.ts";
import type { Location } from "../../../core/location.ts";
import {
  arrayOf,
  floatType,
  isIntegerLike,
  maximumOf,
  minimumOf,
  unqualified,
  type FloatType,
  type Type,
} from "../../../core/types.ts";
import {
  int,
  type FloatConstant,
  type IntConstant,
  type StringLiteral,
} from "../../../core/values.ts";
import { quote, type Tokens } from "../../lexer.ts";
import {
  parseFloatBits,
  parseInteger,
  unescapeBytes,
  unescapeText,
  unescapeUnits,
} from "../../literals.ts";
import { extraFloats } from "../conventions.ts";
import type { Unit } from "./unit.ts";

/** A number as it is written, which can still take its type from its context. */
export interface BareNumber {
  readonly kind: "number";
  readonly type: Type;
  /** What it is in C. */
  readonly constant: IntConstant | FloatConstant;
  /** Its exact value if it is an integer, which for `-1u` is -1. */
  readonly value?: bigint;
  /** Its digits, if it is a floating number with no suffix. */
  readonly digits?: string;
  readonly negative: boolean;
  readonly token: number;
}

const SPECIAL = /^(Inf|S?Na[Nn])$/;

export function startsNumber(unit: Unit, ahead: number = 0): boolean {
  const kind = unit.tokens.peekKind(ahead);
  if (kind !== "name") return kind === "number" || kind === "character";
  const word = unit.tokens.peek(ahead);
  return word.length <= 4 && SPECIAL.test(word) && !unit.scope.find(word);
}

/** `special` is the type for an infinity or NaN. */
export function readNumber(unit: Unit, special: FloatType = unit.c.double): BareNumber {
  const { tokens, c } = unit;
  const negative = tokens.accept("-");
  if (!startsNumber(unit)) throw tokens.expected("a number");
  const token = tokens.at;
  const { kind } = tokens;
  const text = tokens.next();
  const bare = (
    constant: IntConstant | FloatConstant,
    value?: bigint,
    digits?: string,
  ): BareNumber => ({
    kind: "number",
    type: constant.type,
    constant,
    value,
    digits,
    negative,
    token,
  });
  if (kind === "name") {
    const payload = text !== "Inf" && tokens.is("(") ? readBits(unit) : 0n;
    const nan = { kind: "nan", negative, quiet: text[0] !== "S", payload } as const;
    const bits = encodeFloat(special.format, text === "Inf" ? { kind: "infinite", negative } : nan);
    return bare(printable({ kind: "float", type: special, bits }));
  }
  const isPointer = /^\d+B$/.test(text);
  const integer =
    kind === "character"
      ? characterValue(unit, token)
      : parseInteger(isPointer ? text.slice(0, -1) : text, unit.layout);
  if (integer) {
    const value = negative ? -integer.value : integer.value;
    return bare(int(isPointer ? c.voidPointer : integer.type, value), value);
  }
  const [, digits = "", suffix = ""] = /^(.*?[\d.])([flqw]|f\d+x?)?$/i.exec(text) ?? [];
  const type = /[.ep]/i.test(digits) ? floatWithSuffix(unit, suffix.toLowerCase()) : undefined;
  const bits = type && parseFloatBits(digits, type.format, negative);
  if (!type || bits === undefined) throw tokens.error(`${quote(text)} is not a number`, token);
  return bare(printable({ kind: "float", type, bits }), undefined, suffix ? undefined : digits);
}

/** `(0x7ff)`, the argument of `NaN` and `__BITS`. */
export function readBits({ tokens, layout }: Unit): bigint {
  tokens.expect("(");
  const literal = parseInteger(tokens.text, layout);
  if (!literal) throw tokens.expected("an integer");
  tokens.next();
  tokens.expect(")");
  return literal.value;
}

function floatWithSuffix({ c, layout }: Unit, suffix: string): FloatType | undefined {
  if (suffix === "") return c.double;
  if (suffix === "f") return c.float;
  if (suffix === "l") return c.longDouble;
  if (suffix === "w") {
    return c.longDouble.format === "x87" ? c.longDouble : floatType("x87", "__float80", 16);
  }
  const name = suffix === "q" ? "__float128" : `_Float${suffix.slice(1)}`;
  return extraFloats(layout).find((type) => type.name === name);
}

function characterValue(unit: Unit, token: number): IntConstant {
  const text = unit.tokens.texts[token]!;
  const element = characterType(unit, text);
  const units = unescapeUnits(text.slice(text.indexOf("'") + 1, -1), element.size);
  if (units.length < 1 || units.length > 4) {
    throw unit.tokens.error("a character constant holds from one to four characters", token);
  }
  if (element.size > 1) return int(element, units.at(-1)!);
  if (units.length === 1) return int(unit.c.int, int(element, units[0]!).value);
  return int(
    unit.c.int,
    units.reduce((all, each) => all * 256 + each),
  );
}

function characterType({ c }: Unit, text: string): typeof c.int {
  if (text[0] === "L") return c.int;
  if (text[0] === "U") return c.unsigned;
  return text[0] === "u" && text[1] !== "8" ? c.unsignedShort : c.char;
}

/** A number in the type that its context wants, if it has a meaning there. */
export function adapt(unit: Unit, number: BareNumber, context?: Type): IntConstant | FloatConstant {
  const { constant, value, digits, negative } = number;
  const type = context && unqualified(context);
  if (type && isIntegerLike(type) && value !== undefined) {
    // Both readings of a bit pattern are welcome: `-1` as unsigned and `0xff` as `char`.
    const adapted = int(type, value);
    if (adapted.value === value) return adapted;
    if (
      value >= minimumOf({ ...type, signed: true } as typeof type) &&
      value < 1n << BigInt(type.bits)
    ) {
      return adapted;
    }
    const range = `${minimumOf(type)} to ${maximumOf(type)}`;
    throw unit.tokens.error(
      `this constant does not fit its type, which holds ${range}`,
      number.token,
    );
  }
  if (value !== undefined && type?.kind !== "float") {
    if (value >= -(1n << 127n) && value < 1n << 128n) return constant;
    throw unit.tokens.error("this constant is too large for any integer type", number.token);
  }
  if (type?.kind !== "float") return constant;
  if (constant.type.kind === "float" && constant.type.format === type.format) {
    return printable({ ...(constant as FloatConstant), type });
  }
  const text = value === undefined ? digits : String(negative ? -value : value).replace("-", "");
  if (text === undefined) return floatConstant(constant, type);
  const sign = value === undefined || value === 0n ? negative : value < 0n;
  return printable({ kind: "float", type, bits: parseFloatBits(text, type.format, sign)! });
}

/** The nearest number of a floating type. */
export function floatConstant(
  constant: IntConstant | FloatConstant,
  type: FloatType,
): FloatConstant {
  if (constant.kind === "float") {
    return printable({
      kind: "float",
      type,
      bits: convertFloat(constant.type.format, constant.bits, type.format),
    });
  }
  const { value } = constant;
  if (value === 0n) return float(type, 0);
  const bits = encodeFloat(type.format, {
    kind: "finite",
    negative: false,
    significand: value < 0n ? -value : value,
    exponent: 0,
  });
  return printable({ kind: "float", type, bits: value < 0n ? bits | signBit(type.format) : bits });
}

/** Adjacent string literals, as the array that they are. */
export function readString(unit: Unit): StringLiteral {
  const { tokens } = unit;
  const bodies: string[] = [];
  let element = unit.c.char;
  do {
    const text = tokens.take("string", "a string");
    if (text[0] !== '"') element = characterType(unit, text);
    bodies.push(text.slice(text.indexOf('"') + 1, -1));
  } while (tokens.kind === "string");
  const { size } = element;
  const wide = (code: number): string => {
    const bytes = Array.from({ length: size }, (_, i) => (code >>> (8 * i)) & 255);
    return String.fromCharCode(...(unit.layout.bigEndian ? bytes.reverse() : bytes));
  };
  const pieces = bodies.map((body) =>
    size === 1 ? unescapeBytes(body) : unescapeUnits(body, size).map(wide).join(""),
  );
  const bytes = pieces.join("") + "\0".repeat(size);
  return printable({ kind: "string", type: arrayOf(element, bytes.length / size), bytes });
}

/** Adjacent string literals that are no object of the program, such as a name. */
export function readText(tokens: Tokens): string {
  let text = "";
  do {
    const literal = tokens.take("string", "a string");
    text += unescapeText(literal.slice(literal.indexOf('"') + 1, -1));
  } while (tokens.kind === "string");
  return text;
}

/** A plain decimal number that counts something, such as a line or a block. */
export function readCount(tokens: Tokens, what: string, most: number): number {
  if (!/^\d+$/.test(tokens.text)) throw tokens.expected(what);
  if (Number(tokens.text) > most) throw tokens.error(`${what} may be at most ${most}`);
  return Number(tokens.next());
}

/** `["a.c":3:5 (4-9) in "f" at "a.c":20:1]`, if one stands at the cursor. */
export function readLocation(tokens: Tokens): Location | undefined {
  if (!tokens.is("[") || tokens.peekKind() !== "string") return undefined;
  tokens.next();
  const location = readPosition(tokens);
  tokens.expect("]");
  return location;
}

function readPosition(tokens: Tokens): Location {
  const after = (mark: string, what: string): number => {
    tokens.expect(mark);
    return readCount(tokens, what, 2 ** 32);
  };
  const file = readText(tokens);
  let location: Location = { file, line: after(":", "a line"), column: after(":", "a column") };
  if (tokens.is("(")) {
    location = { ...location, range: [after("(", "a column"), after("-", "a column")] };
    tokens.expect(")");
  }
  if (!tokens.accept("in")) return location;
  const from = readText(tokens);
  tokens.expect("at");
  tokens.enter();
  const at = readPosition(tokens);
  tokens.leave();
  return { ...location, inlined: { from, at } };
}
