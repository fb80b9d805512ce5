/** Operands and right-hand sides, in the classic and the `-gimple` flavour. */
import { cTypes } from "../../../core/layout.ts";
import { isOperator, operators, type Operator } from "../../../core/operators.ts";
import type { Type } from "../../../core/types.ts";
import { parseInteger, unescapeBytes } from "../../literals.ts";
import { operatorNamed as operatorOfWord } from "../../gimple/names.ts";
import { limits } from "../../source.ts";
import { POSITION, type Cursor } from "./cursor.ts";
import { parseType } from "./parse-type.ts";
import { withoutUid, type Memory, type Name, type Numeral, type TermSyntax } from "./syntax.ts";

const LETTER = String.raw`[A-Za-z_$\u0080-\uffff]`;
const TAIL = String.raw`[\w$\u0080-\uffff]*`;
/** A dot before a digit is part of a name; before a letter it selects a member. */
const IDENTIFIER = String.raw`${LETTER}${TAIL}(?:\.(?:\d|xxxx)${TAIL})*`;
const SPECIAL = String.raw`<retval>|<[LD]\.?\d+>|\*\.LC\w+(?:\.\d+)?|\.\w+`;

export const NAME = new RegExp(String.raw`(${IDENTIFIER}|${SPECIAL})(\(D\))?(?:\(ab\))?`, "y");
const MEMBER = new RegExp(String.raw`(\.|->)(${IDENTIFIER})`, "y");
/** The name of a clone, such as `f.part.0` or `f._omp_fn.1`. */
const DOTTED = new RegExp(String.raw`${LETTER}${TAIL}(?:\.${TAIL})+`, "y");
const NUMBER =
  /(-?(?:\d+\.\d+(?:e[+-]?\d+)?|Inf|Nan|[QS]?NaN))(?![\w$])|(-?(?:0x[\da-f]+|\d+))(B|[ul]*)(?:\(OVF\))?(?![\w$.])/y;
export const STRING = /"((?:[^"\\\n]+(?=["\\])|\\.)*)"/y;

const infix = new Map<string, Operator>();
for (const [op, { symbol, arity }] of Object.entries(operators)) {
  if (symbol && arity === 2 && !infix.has(symbol)) infix.set(symbol, op as Operator);
}
/** GCC puts a space on both sides of an operator, which tells `>` from the end of a bracket. */
const INFIX = /(?<=\s)(\S{1,5}|__[A-Z_]+)\s/y;

const gimpleOperators: Readonly<Record<string, Operator>> = {
  __ABS: "abs",
  __ABSU: "absu",
  __real: "realpart",
  __imag: "imagpart",
  __MIN: "min",
  __MAX: "max",
  __BIT_INSERT: "bit_insert",
  __VEC_PERM: "vec_perm",
  __BIT_FIELD_REF: "bit_field_ref",
  __VIEW_CONVERT: "view_convert",
};
const GIMPLE_OPERATOR = new RegExp(`(${Object.keys(gimpleOperators).join("|")})\\b`, "y");

/** An operand, an operation on operands, or `a < b ? c : d`. */
export function parseExpression(cursor: Cursor, first: TermSyntax = parseTerm(cursor)): TermSyntax {
  cursor.peek();
  const start = cursor.index;
  const symbol = cursor.match(INFIX)?.[1];
  const word = symbol?.startsWith("__") ? operatorOfWord(symbol) : undefined;
  const op = word && operators[word].arity === 2 ? word : infix.get(symbol ?? "");
  if (!op) cursor.index = start;
  const left = op ? operation(op, [first, parseTerm(cursor)]) : first;
  if (!cursor.accept("?")) return left;
  const chosen = parseTerm(cursor);
  cursor.expect(":");
  return operation("cond", [left, chosen, parseTerm(cursor)]);
}

/** An operand, or an operation that is written before its operands. */
export function parseTerm(cursor: Cursor): TermSyntax {
  return cursor.nested(() => {
    skipPositions(cursor);
    const start = cursor.peek();
    const number = parseNumber(cursor);
    if (number) return number;
    if (start === "-" || start === "~") {
      cursor.index++;
      return operation(start === "-" ? "negate" : "bit_not", [parseTerm(cursor)]);
    }
    if (cursor.accept("&")) return { kind: "address", place: parseTerm(cursor) };
    if (start === "*" && cursor.match(/\*(?!\.LC)/y)) {
      // `*p_1.f` is a member of `*p_1`, since a pointer in a register has none.
      skipPositions(cursor);
      const pointer = parseNumber(cursor) ?? parseName(cursor);
      return parseSelections(cursor, { kind: "dereference", pointer });
    }
    if (start === "[") {
      const op = operatorNamed(cursor, cursor.require(/\[(\w+)_expr\]/y, "an operand")[1]!);
      return operation(op, [parseTerm(cursor)]);
    }
    return parseSelections(cursor, parsePrimary(cursor));
  });
}

export function skipPositions(cursor: Cursor): void {
  while (cursor.peek() === "[" && cursor.match(POSITION));
}

export function parseName(cursor: Cursor): Name {
  const { at, index } = cursor;
  const dotted = cursor.match(DOTTED)?.[0];
  if (dotted) {
    const text = normalize(cursor, dotted);
    const isCalled = /^\s\(/.test(cursor.text.slice(cursor.index, cursor.index + 2));
    if (isCalled || cursor.vocabulary.functions.has(withoutUid(text, cursor.dialect))) {
      return { kind: "name", text, isDefault: false, at };
    }
    cursor.index = index;
  }
  const [, text, isDefault] = cursor.require(NAME, "an operand");
  return { kind: "name", text: normalize(cursor, text!), isDefault: !!isDefault, at };
}

/** The `-gimple` flavour has `D_12` for `D.12`. */
export function normalize({ dialect }: Cursor, text: string): string {
  if (!dialect.gimple) return text;
  if (dialect.isVersion?.(text)) return text;
  return text.replace(dialect.uid ? /D_(\d+)$/ : /^D_(\d+)$/, "D.$1");
}

export function parseString(cursor: Cursor): string {
  // GCC writes two digits after `\x`, whatever follows them, where C would read on.
  const octal = (escape: string, digits?: string): string =>
    digits ? `\\${parseInt(digits, 16).toString(8).padStart(3, "0")}` : escape;
  const body = cursor.require(STRING, "a string")[1]!;
  return unescapeBytes(body.replace(/\\(?:x([\da-f]{2})|.)/g, octal));
}

export function integerValue({ text }: Pick<Numeral, "text">): bigint {
  return text.startsWith("-") ? -BigInt(text.slice(1)) : BigInt(text);
}

export function parseIntegerValue(cursor: Cursor): bigint {
  const term = parseTerm(cursor);
  if (term.kind !== "number" || term.form === "float") cursor.fail("an integer");
  return integerValue(term);
}

function operation(op: Operator, operands: readonly TermSyntax[], type?: Type): TermSyntax {
  return { kind: "operation", op, operands, type };
}

function operatorNamed(cursor: Cursor, name: string): Operator {
  const op = name.toLowerCase().replace(/^widen_mult_/, "vec_$&");
  return isOperator(op) ? op : cursor.fail("a known operator");
}

function parseNumber(cursor: Cursor, type?: Type): Numeral | undefined {
  const match = cursor.match(NUMBER);
  if (!match) return undefined;
  const [whole, float, integer, suffix] = match;
  if (whole.length > limits.literal) cursor.fail("a shorter number");
  if (float) return { kind: "number", form: "float", text: float, type };
  const text = integer!;
  if (suffix === "B" || type?.kind === "pointer") {
    return { kind: "number", form: "pointer", text, type };
  }
  if (!type && cursor.dialect.gimple) {
    const { layout } = cursor.vocabulary;
    type = suffix ? parseInteger(`1${suffix}`, layout)?.type : cTypes(layout).int;
  }
  return { kind: "number", form: "integer", text, type };
}

function parsePrimary(cursor: Cursor): TermSyntax {
  const start = cursor.peek();
  if (start === '"') return { kind: "string", bytes: `${parseString(cursor)}\0` };
  if (start === "{") return parseList(cursor, undefined);
  if (start === "(") return parseParenthesized(cursor);
  if (start === "_" || (start >= "A" && start <= "Z")) {
    const special = parseKeyword(cursor);
    if (special) return special;
  }
  return parseName(cursor);
}

function parseKeyword(cursor: Cursor): TermSyntax | undefined {
  if (cursor.match(/MEM(?=\[\(|\[\w+:| <)/y)) return parseMemory(cursor);
  if (cursor.match(/__MEM\s*</y)) return parseGimpleMemory(cursor);
  if (cursor.match(/__complex__\s*\(/y)) {
    const elements = cursor.list(")", () => parseTerm(cursor));
    return { kind: "list", isComplex: true, elements, type: undefined };
  }
  if (cursor.match(/_Literal\s*\(/y)) {
    const type = closeType(cursor, ")");
    if (cursor.peek() === "{") return parseList(cursor, type);
    return parseNumber(cursor, type) ?? parseTerm(cursor);
  }
  if (cursor.match(/VIEW_CONVERT_EXPR\s*</y)) return parseArguments(cursor, "view_convert", true);
  const named = cursor.match(/([A-Z_]{3,40})_EXPR\s*<(?!<)|BIT_FIELD_REF\s*</y);
  if (named) {
    const op = operatorNamed(cursor, named[1] ?? "bit_field_ref");
    const operands = cursor.list(">", () => {
      const operand = parseExpression(cursor);
      cursor.match(/\(\d+ bits\)/y);
      return operand;
    });
    return checked(cursor, op, operands);
  }
  const keyword = cursor.dialect.gimple ? cursor.match(GIMPLE_OPERATOR)?.[1] : undefined;
  if (!keyword) return undefined;
  const op = gimpleOperators[keyword]!;
  if (op !== "view_convert" && operators[op].arity === 1) return operation(op, [parseTerm(cursor)]);
  return parseArguments(cursor, op, cursor.accept("<"));
}

function parseArguments(cursor: Cursor, op: Operator, hasType: boolean): TermSyntax {
  const type = hasType ? closeType(cursor, ">") : undefined;
  cursor.expect("(");
  const operands = cursor.list(")", () => parseTerm(cursor));
  return checked(cursor, op, operands, type);
}

function checked(
  cursor: Cursor,
  op: Operator,
  operands: readonly TermSyntax[],
  type?: Type,
): TermSyntax {
  if (operands.length !== operators[op].arity) cursor.fail(`${operators[op].arity} operands`);
  return operation(op, operands, type);
}

function closeType(cursor: Cursor, close: string): Type {
  const type = parseType(cursor);
  cursor.expect(close);
  return type;
}

function parseList(cursor: Cursor, type: Type | undefined): TermSyntax {
  cursor.expect("{");
  const elements = cursor.list("}", () => parseTerm(cursor));
  return { kind: "list", isComplex: false, elements, type };
}

/** `(*p)`, `((x))` or a cast. */
function parseParenthesized(cursor: Cursor): TermSyntax {
  if (cursor.accept("((")) {
    const inner = parseTerm(cursor);
    cursor.expect("))");
    return operation("paren", [inner]);
  }
  cursor.expect("(");
  skipPositions(cursor);
  if (cursor.peek() === "*") {
    const inner = parseTerm(cursor);
    cursor.expect(")");
    return inner;
  }
  const type = closeType(cursor, ")");
  return operation("convert", [parseTerm(cursor)], type);
}

function parseSelections(cursor: Cursor, base: TermSyntax): TermSyntax {
  for (; ; cursor.deepen()) {
    const next = cursor.text[cursor.index];
    const member = next === "." || next === "-" ? cursor.adjoining(MEMBER) : undefined;
    if (member) {
      if (member[1] === "->") base = { kind: "dereference", pointer: base };
      const name = withoutUid(normalize(cursor, member[2]!), cursor.dialect);
      base = { kind: "field", base, name, offset: parseNote(cursor, /\{off: /y) };
    } else if (next === "[") {
      cursor.index++;
      const index = parseTerm(cursor);
      cursor.expect("]");
      base = { kind: "index", base, index, stride: parseNote(cursor, /\{lb: 0\w* sz: /y) };
    } else return base;
  }
}

function parseNote(cursor: Cursor, opening: RegExp): TermSyntax | undefined {
  if (!cursor.adjoining(opening)) return undefined;
  const term = parseTerm(cursor);
  cursor.expect("}");
  return term;
}

/** `MEM <int> [(char *)p_1 + 4B + _2 + i_3 * 8 clique 1 base 0]`, after `MEM`. */
function parseMemory(cursor: Cursor): Memory {
  const type = cursor.accept("<") ? closeType(cursor, ">") : undefined;
  cursor.expect("[");
  if (!cursor.accept("(")) return parseKeyedMemory(cursor, type);
  const aliasType = closeType(cursor, ")");
  let memory: Memory = { kind: "mem", type, aliasType, pointer: parseTerm(cursor), offset: 0n };
  while (cursor.accept("+")) {
    const term = parseTerm(cursor);
    if (cursor.accept("*")) memory = { ...memory, index: term, step: parseStep(cursor) };
    else if (term.kind !== "number" || term.form !== "pointer")
      memory = { ...memory, index2: term };
    else memory = { ...memory, offset: integerValue(term) };
  }
  cursor.match(/clique \d+ base \d+/y);
  cursor.expect("]");
  return memory;
}

function parseStep(cursor: Cursor): number {
  const step = Number(
    BigInt.asIntN(cursor.vocabulary.layout.pointerBits, parseIntegerValue(cursor)),
  );
  return Number.isSafeInteger(step) ? step : cursor.fail("a smaller step");
}

/** `MEM[base: p_1, index: i_2, step: 4, offset: 0B]`, as GCC 10 and earlier have it. */
function parseKeyedMemory(cursor: Cursor, type: Type | undefined): Memory {
  const pointer: TermSyntax = { kind: "number", form: "pointer", text: "0", type: undefined };
  let memory: Memory = { kind: "mem", type, aliasType: undefined, pointer, offset: 0n };
  cursor.list("]", () => {
    const key = cursor.require(/(symbol|base|index|step|offset):/y, "a part of an address")[1];
    if (key === "offset") memory = { ...memory, offset: parseIntegerValue(cursor) };
    else if (key === "step") memory = { ...memory, step: parseStep(cursor) };
    else {
      const term = parseTerm(cursor);
      if (key === "symbol") memory = { ...memory, pointer: { kind: "address", place: term } };
      else if (key === "index") memory = { ...memory, index: term };
      else if (memory.pointer === pointer) memory = { ...memory, pointer: term };
      else memory = { ...memory, index2: term };
    }
  });
  return memory;
}

/** `__MEM <int, 8> ((char *)p_1 + _Literal (char *) 4 + i_2 * 8ul, 1:2)`, after the `<`. */
function parseGimpleMemory(cursor: Cursor): Memory {
  const type = parseType(cursor);
  cursor.match(/,\s*\d+/y);
  cursor.expect(">");
  cursor.expect("(");
  const aliasType = cursor.accept("(") ? closeType(cursor, ")") : undefined;
  const pointer = parseTerm(cursor);
  let memory: Memory = { kind: "mem", type, aliasType, pointer, offset: 0n };
  while (cursor.accept("+")) {
    const term = parseTerm(cursor);
    if (cursor.accept("*")) {
      // GCC prints nothing for a step of 1: `i_2 * )`.
      const step = "+,)".includes(cursor.peek()) ? 1 : parseStep(cursor);
      memory = { ...memory, index: term, step };
    } else if (term.kind !== "number") memory = { ...memory, index2: term };
    else if (term.form === "float") cursor.fail("an offset");
    else {
      const offset = memory.offset + integerValue(term);
      memory = { ...memory, aliasType: memory.aliasType ?? term.type, offset };
    }
  }
  cursor.match(/,\s*\d+:\d+/y);
  cursor.expect(")");
  return memory;
}
