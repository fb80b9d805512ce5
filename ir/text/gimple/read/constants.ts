/** C's constant expressions, folded as they are read. What involves an address stays an expression. */
import { printable } from "../../../core/printable.ts";
import { float } from "../../../core/float.ts";
import { withSign } from "../../../core/layout.ts";
import { isComparison, operators, type Operator } from "../../../core/operators.ts";
import { extentOf, memory } from "../../../core/places.ts";
import { defaultSemantics } from "../../../core/program.ts";
import { evaluate } from "../../../semantics/evaluate.ts";
import {
  isIntegerLike,
  sameType,
  unqualified,
  type IntegerType,
  type Type,
} from "../../../core/types.ts";
import { int, type Expression, type IntConstant, type Value } from "../../../core/values.ts";
import { conversionFor, operatorFor } from "../conventions.ts";
import { describeType } from "./describe.ts";
import { synonyms } from "../names.ts";
import { floatConstant, readNumber, readText, startsNumber } from "./literals.ts";
import { OperandReader, type WrittenOperand } from "./operands.ts";
import { readMemberPath } from "./places.ts";
import { parenthesized, readTypeName, startsType } from "./types.ts";
import type { Unit } from "./unit.ts";

type Computed = Value | Expression;

const precedence: ReadonlyMap<string, number> = new Map(
  ["||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %"].flatMap((level, i) =>
    level.split(" ").map((symbol): [string, number] => [symbol, i + 1]),
  ),
);

/** What an initializer computes is computed now, whatever flags the program runs under. */
const atTranslation = { ...defaultSemantics, trappingMath: false };

export function readConstant(unit: Unit): WrittenOperand {
  const { tokens } = unit;
  const start = tokens.at;
  const condition = readBinary(unit, 1);
  if (!tokens.accept("?")) return condition;
  tokens.enter();
  const chosen = valueOf(unit, readConstant(unit), start);
  tokens.expect(":");
  const other = valueOf(unit, readConstant(unit), start);
  tokens.leave();
  const result = truthOf(unit, condition, start) ? chosen : other;
  const type = commonType(unit, chosen.type, other.type);
  return type ? convertConstant(unit, result, type, start) : result;
}

export function readIntegerConstant(unit: Unit, what: string): IntConstant {
  const start = unit.tokens.at;
  const term = readConstant(unit);
  const value = term.kind === "number" ? valueOf(unit, term, start) : term;
  if (value.kind === "int") return value;
  throw unit.tokens.error(`${what} must be an integer constant`, start);
}

export function readInteger(unit: Unit, what: string, low: number, high: number): number {
  const start = unit.tokens.at;
  const value = Number(readIntegerConstant(unit, what).value);
  if (value >= low && value <= high) return value;
  throw unit.tokens.error(`${what} must be from ${low} to ${high}`, start);
}

function readBinary(unit: Unit, lowest: number): WrittenOperand {
  const { tokens } = unit;
  let left = readCast(unit);
  let levels = 0;
  for (let level; (level = precedence.get(tokens.text) ?? 0) >= lowest;) {
    const token = tokens.at;
    const symbol = tokens.next();
    left = binary(unit, symbol, left, readBinary(unit, level + 1), token);
    if (left.kind !== "expression") continue;
    tokens.enter();
    levels++;
  }
  tokens.leave(levels);
  return left;
}

export function readCast(unit: Unit): WrittenOperand {
  unit.tokens.enter();
  const term = readUnary(unit);
  unit.tokens.leave();
  return term;
}

function readUnary(unit: Unit): WrittenOperand {
  const { tokens, c } = unit;
  const start = tokens.at;
  if (tokens.accept("__extension__")) {
    // `__extension__ (void *) &x` lets C take any pointer here. To us the address keeps its type.
    if ([0, 1, 2, 3].map((i) => tokens.peek(i)).join("") !== "(void*)") return readCast(unit);
    tokens.at += 4;
    const term = readCast(unit);
    if (term.kind === "address") return term;
    return convertConstant(unit, valueOf(unit, term, start, c.voidPointer), c.voidPointer, start);
  }
  if (startsNumber(unit) || (tokens.is("-") && startsNumber(unit, 1))) return readNumber(unit);
  if (/^[-+~!]$/.test(tokens.text)) {
    const symbol = tokens.next();
    const operand = valueOf(unit, readCast(unit), start);
    if (symbol === "!") return int(c.int, Number(!truthOf(unit, operand, start)));
    const promoted = convertConstant(
      unit,
      operand,
      commonType(unit, operand.type, c.int) ?? operand.type,
      start,
    );
    return symbol === "+"
      ? promoted
      : fold(unit, symbol === "-" ? "negate" : "bit_not", promoted.type, [promoted], start);
  }
  if (tokens.is("(") && startsType(unit, 1)) {
    const type = parenthesized(unit, () => readTypeName(unit));
    if (tokens.is("{"))
      throw tokens.error("a compound literal cannot stand here; use a variable", start);
    return convertConstant(unit, valueOf(unit, readCast(unit), start, type), type, start);
  }
  const special = /^__builtin_(inf|huge_val|nan)([fl]?)$/.exec(tokens.text);
  if (!special) return new OperandReader(unit).unary();
  tokens.next();
  parenthesized(unit, () => {
    if (special[1] === "nan" && readText(tokens) !== "")
      throw tokens.error("write a payload as 'NaN (0x1)'", start);
  });
  const type = special[2] === "f" ? c.float : special[2] === "l" ? c.longDouble : c.double;
  return float(type, special[1] === "nan" ? NaN : Infinity);
}

function valueOf(unit: Unit, term: WrittenOperand, token: number, context?: Type): Computed {
  return new OperandReader(unit).nested(term, token, term.kind === "number" ? undefined : context);
}

function truthOf(unit: Unit, term: WrittenOperand, token: number): boolean {
  const value = valueOf(unit, term, token);
  if (value.kind === "int") return value.value !== 0n;
  if (value.kind === "address") return true;
  const test =
    value.kind === "float" && fold(unit, "ne", unit.c.int, [value, float(value.type, 0)], token);
  if (test && test.kind === "int") return test.value !== 0n;
  throw unit.tokens.error("this condition is not a constant", token);
}

/** C's usual arithmetic conversions. */
function commonType({ c, layout }: Unit, a: Type, b: Type): Type | undefined {
  if (![a, b].every(({ kind }) => kind === "integer" || kind === "float")) return undefined;
  if (a.kind === "float") return b.kind === "float" && b.size > a.size ? b : a;
  if (b.kind === "float") return b;
  const promote = (type: IntegerType): IntegerType =>
    type.bits < c.int.bits ? c.int : withSign(type, type.signed, layout);
  const [x, y] = [promote(a as IntegerType), promote(b as IntegerType)];
  return x.bits > y.bits || (x.bits === y.bits && !x.signed) ? x : y;
}

function binary(
  unit: Unit,
  symbol: string,
  first: WrittenOperand,
  second: WrittenOperand,
  token: number,
): Computed {
  const { c, tokens } = unit;
  if (symbol === "&&" || symbol === "||") {
    const [a, b] = [truthOf(unit, first, token), truthOf(unit, second, token)];
    return int(c.int, Number(symbol === "&&" ? a && b : a || b));
  }
  let [left, right] = [valueOf(unit, first, token), valueOf(unit, second, token)];
  if (symbol === "+" && right.type.kind === "pointer") [left, right] = [right, left];
  if (left.type.kind === "pointer" && (symbol === "+" || symbol === "-")) {
    const size = BigInt(left.type.target.size || 1);
    if (right.type.kind === "pointer" && symbol === "-") {
      const bytes = fold(unit, "pointer_diff", c.ptrdiff, [left, right], token);
      return size === 1n
        ? bytes
        : fold(unit, "exact_div", c.ptrdiff, [bytes, int(c.ptrdiff, size)], token);
    }
    if (right.kind === "int") {
      const offset = int(c.sizetype, right.value * (symbol === "+" ? size : -size));
      if (left.kind !== "address")
        return fold(unit, "pointer_plus", left.type, [left, offset], token);
      const bytes = Number(BigInt.asIntN(left.type.bits, offset.value));
      return printable({ ...left, place: memory(left.type.target, left, bytes, left.type) });
    }
  }
  const isShift = symbol === "<<" || symbol === ">>";
  const type = commonType(unit, left.type, isShift ? c.int : right.type);
  if (!type) {
    const types = `${describeType(left.type)} and ${describeType(right.type)}`;
    throw tokens.error(`'${symbol}' gives no constant for ${types}`, token);
  }
  left = convertConstant(unit, left, type, token);
  if (!isShift) right = convertConstant(unit, right, type, token);
  const op = operatorFor(symbol, left, right)!;
  return fold(unit, op, isComparison(op) ? c.int : type, [left, right], token);
}

function fold(unit: Unit, op: Operator, type: Type, operands: Computed[], token: number): Computed {
  const constants = operands.filter(
    (operand) => operand.kind === "int" || operand.kind === "float",
  );
  if (constants.length < operands.length)
    return printable({ kind: "expression", type, op, operands });
  const integral = operators[op].shape === "integral" || operators[op].shifts;
  const fits = !integral || operands.every((operand) => operand.kind === "int");
  const result =
    fits && evaluate({ layout: unit.layout, semantics: atTranslation }, op, type, constants);
  if (result) return result;
  const cause =
    operators[op].divides || op === "rdiv"
      ? "a division by zero"
      : "an operand that is out of range";
  throw unit.tokens.error(`this constant has no value, because of ${cause}`, token);
}

/** `(type) value`, as C means it. */
export function convertConstant(unit: Unit, value: Computed, to: Type, token: number): Computed {
  const type = unqualified(to);
  const { kind } = value;
  if (type.kind === "integer" && type.flavour === "bool" && !type.signed && kind !== "expression") {
    return int(type, Number(truthOf(unit, value, token)));
  }
  if (kind === "int" && isIntegerLike(type)) return int(type, value.value);
  if ((kind === "int" || kind === "float") && type.kind === "float")
    return floatConstant(value, type);
  if (kind === "address" && type.kind === "integer") {
    // The classic `offsetof`: the address of a member of a null pointer.
    const { base, offset } = extentOf(value.place);
    if (base.kind === "int" && offset !== undefined)
      return int(type, base.value + BigInt(offset / 8));
  }
  if (kind === "address" && type.kind === "pointer") return printable({ ...value, type });
  if (sameType(value.type, type)) return value;
  if ((kind === "int" || kind === "float") && type.kind === "complex") {
    const parts = [value, int(unit.c.int, 0)].map((part) =>
      convertConstant(unit, part, type.element, token),
    );
    return fold(unit, "complex", type, parts, token);
  }
  if (
    (isIntegerLike(value.type) && isIntegerLike(type)) ||
    (kind === "float" && type.kind === "integer")
  ) {
    return fold(unit, conversionFor(value.type, type), type, [value], token);
  }
  const message = `a constant of type ${describeType(value.type)} cannot become ${describeType(type)}`;
  throw unit.tokens.error(message, token);
}

/** `(type)` or `(expression)`, as the type that it names or has. */
export function readTypeOrOperand(unit: Unit): Type {
  if (unit.tokens.is("(") && startsType(unit, 1))
    return parenthesized(unit, () => readTypeName(unit));
  return readCast(unit).type;
}

/** `sizeof`, `_Alignof` and `offsetof`, after their word. */
export function readSizeof(unit: Unit, spelling: string): WrittenOperand | undefined {
  const { tokens, c } = unit;
  const token = tokens.at - 1;
  const word = synonyms.get(spelling) ?? spelling;
  let count: number;
  if (word === "sizeof" || word === "_Alignof") {
    const type = readTypeOrOperand(unit);
    const open =
      type.kind === "record"
        ? !type.definition.complete
        : type.kind === "array" && type.length === undefined;
    if (open || type.kind === "unknown")
      throw tokens.error(`the size of ${describeType(type)} is not known`, token);
    count =
      word === "_Alignof"
        ? type.align
        : type.kind === "void" || type.kind === "function"
          ? 1
          : type.size;
  } else if (word === "__builtin_offsetof") count = parenthesized(unit, () => readOffset(unit));
  else {
    const known = predefinedNumber(unit, word);
    if (known === undefined) return undefined;
    return {
      kind: "number",
      type: known.type,
      constant: known,
      value: known.value,
      negative: false,
      token,
    };
  }
  const constant = int(c.size, count);
  return { kind: "number", type: c.size, constant, value: constant.value, negative: false, token };
}

function predefinedNumber({ c }: Unit, word: string): IntConstant | undefined {
  const types = {
    SCHAR: c.signedChar,
    SHRT: c.short,
    SHORT: c.short,
    INT: c.int,
    LONG: c.long,
    LONG_LONG: c.longLong,
    INT128: c.int128,
    POINTER: c.size,
    SIZE: c.size,
    SIZE_T: c.size,
    PTRDIFF: c.ptrdiff,
    PTRDIFF_T: c.ptrdiff,
  };
  if (word === "__CHAR_BIT__") return int(c.int, 8);
  const [, sized, limited] = /^__(?:SIZEOF_(\w+)|(\w+)_MAX)__$/.exec(word) ?? [];
  const name = sized ?? limited ?? "";
  if (!Object.hasOwn(types, name)) return undefined;
  const type = types[name as keyof typeof types];
  if (sized) return int(c.int, type.size);
  return int(
    type.bits < c.int.bits ? c.int : type,
    (1n << BigInt(type.bits - Number(type.signed))) - 1n,
  );
}

function readOffset(unit: Unit): number {
  const { tokens } = unit;
  let type = readTypeName(unit);
  let bits = 0;
  tokens.expect(",");
  do {
    for (const field of readMemberPath(unit, type))
      [bits, type] = [bits + field.offset, field.type];
    while (type.kind === "array" && tokens.accept("[")) {
      type = type.element;
      bits += readInteger(unit, "an index", 0, 2 ** 32) * type.size * 8;
      tokens.expect("]");
    }
  } while (tokens.accept("."));
  return Math.floor(bits / 8);
}

export function readStaticAssert(unit: Unit): boolean {
  const { tokens } = unit;
  const start = tokens.at;
  if (!tokens.accept("_Static_assert")) return false;
  parenthesized(unit, () => {
    const holds = readIntegerConstant(unit, "an assertion").value !== 0n;
    const message = tokens.accept(",") ? `: ${readText(tokens)}` : "";
    if (!holds) throw tokens.error(`static assertion failed${message}`, start);
  });
  tokens.expect(";");
  return true;
}
