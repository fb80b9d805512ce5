/**
 * Operators on integers, pointers and floats. This states their meaning a second time, apart from
 * `ir/semantics`, so that each can check the other. Integer arithmetic is done unsigned and wraps.
 */
import { isComparison, type Comparison, type Operator } from "../../../core/operators.ts";
import type { Semantics } from "../../../core/program.ts";
import { isIntegerLike, type FloatType, type IntegerLike, type Type } from "../../../core/types.ts";
import { NotInC, type CTypes } from "./types.ts";

/** A C expression without effects, which needs no parentheses as the operand of a cast. */
export interface CValue {
  readonly text: string;
  readonly type: Type;
}

export interface Arithmetic {
  readonly types: CTypes;
  readonly semantics: Semantics;
}

/** An integer expression, cut down to the precision of `type`. */
export function fit(types: CTypes, type: IntegerLike, text: string): string {
  const name = types.of(type);
  if (type.kind === "pointer") return `(void *) (${types.arithmetic(type, false)}) ${text}`;
  if (type.bits === type.size * 8 || types.isBitPrecise(type)) return `(${name}) ${text}`;
  const spare = Math.max(type.size * 8, types.layout.intBits) - type.bits;
  const raised = `((${types.arithmetic(type, false)}) ${text} << ${spare})`;
  return `(${name}) ((${types.arithmetic(type, type.signed)}) ${raised} >> ${spare})`;
}

/** A term as a number: itself, unless it is a pointer. */
export function numberOf(types: CTypes, { text, type }: CValue): string {
  return type.kind === "pointer" ? `(${types.arithmetic(type, false)}) ${text}` : text;
}

export function scalarOperation(
  context: Arithmetic,
  op: Operator,
  type: Type,
  operands: readonly CValue[],
): string {
  const { types } = context;
  const [a, b] = operands as [CValue, CValue];
  if (isComparison(op) && isIntegerLike(type)) {
    const test = `(${comparison(types, op, a, b)})`;
    return type.signed && type.bits === 1 ? `-${test}` : test;
  }
  if (type.kind === "float") return floatOperation(types, op, type, a, b);
  if (!isIntegerLike(type)) throw noOperator(op);
  if (op === "fix_trunc") return `(${types.of(type)}) ${a.text}`;
  if (type.kind === "pointer" && a.type.kind === "pointer") {
    if (op === "convert") return a.text;
    if (op === "pointer_plus" && !context.semantics.wrapvPointer) {
      return `(${a.text} + (${types.arithmetic(type, true)}) ${b.text})`;
    }
  }
  if (op === "convert") return fit(types, type, numberOf(types, a));
  if (context.semantics.trapv && !context.semantics.wrapv && type.signed) {
    const checked = trapping(types, op, type, a, b);
    if (checked) return checked;
  }
  return fit(types, type, `(${integerOperation(types, op, type, a, b ?? a)})`);
}

function integerOperation(
  types: CTypes,
  op: Operator,
  type: IntegerLike,
  a: CValue,
  b: CValue,
): string {
  const unsigned = types.arithmetic(type, false);
  const [x, y] = [numberOf(types, a), numberOf(types, b)];
  const [u, v] = [`(${unsigned}) ${x}`, `(${unsigned}) ${y}`];
  const inexact = `${x} % ${y} != 0`;
  const below = type.signed ? `(${x} < 0) != (${y} < 0)` : "0";
  const rounds = op.startsWith("floor")
    ? `(${inexact} && ${below})`
    : `(${inexact} && !(${below}))`;
  switch (op) {
    case "negate":
      return `-${u}`;
    case "bit_not":
      return `~${u}`;
    case "abs":
    case "absu":
      return `${x} < 0 ? -${u} : ${u}`;
    case "plus":
    case "pointer_plus":
      return `${u} + ${v}`;
    case "minus":
    case "pointer_diff":
      return `${u} - ${v}`;
    case "mult":
    case "widen_mult":
      return `${u} * ${v}`;
    case "mult_highpart": {
      const wide = types.integer(Math.max(type.size * 16, 32), type.signed);
      return `(${wide}) ${x} * (${wide}) ${y} >> ${type.bits}`;
    }
    case "trunc_div":
    case "exact_div":
      return `${x} / ${y}`;
    case "trunc_mod":
      return `${x} % ${y}`;
    case "floor_div":
      return `${x} / ${y} - ${rounds}`;
    case "ceil_div":
      return `${x} / ${y} + ${rounds}`;
    case "floor_mod":
      return `${x} % ${y} + (${rounds} ? ${v} : 0)`;
    case "ceil_mod":
      return `${x} % ${y} - (${rounds} ? ${v} : 0)`;
    case "min":
      return `${x} < ${y} ? ${x} : ${y}`;
    case "max":
      return `${x} > ${y} ? ${x} : ${y}`;
    case "bit_and":
      return `${x} & ${y}`;
    case "bit_ior":
      return `${x} | ${y}`;
    case "bit_xor":
      return `${x} ^ ${y}`;
    case "lshift":
      return `${u} << ${y}`;
    case "rshift":
      return `${x} >> ${y}`;
    case "lrotate":
    case "rrotate": {
      const bits = `(${unsigned}) ${fit(types, { ...type, signed: false }, x)}`;
      const [toward, back] = op === "lrotate" ? ["<<", ">>"] : [">>", "<<"];
      const rest = `(${type.bits}u - (unsigned) ${y}) % ${type.bits}u`;
      return `${bits} ${toward} ${y} | ${bits} ${back} ${rest}`;
    }
    default:
      throw noOperator(op);
  }
}

/** Under `-ftrapv`, overflow aborts. */
function trapping(
  types: CTypes,
  op: Operator,
  type: IntegerLike,
  a: CValue,
  b: CValue,
): string | undefined {
  const checked = (name: string, x: string, y: string): string =>
    `({ ${types.of(type)} result; if (__builtin_${name}_overflow (${x}, ${y}, &result) ` +
    `|| result != ${fit(types, type, "result")}) __builtin_abort (); result; })`;
  if (op === "plus") return checked("add", a.text, b.text);
  if (op === "minus") return checked("sub", a.text, b.text);
  if (op === "mult") return checked("mul", a.text, b.text);
  if (op === "negate") return checked("sub", "0", a.text);
  return op === "abs" ? `(${a.text} < 0 ? ${checked("sub", "0", a.text)} : ${a.text})` : undefined;
}

const floatSymbols: Readonly<Record<string, string>> = {
  plus: "+",
  minus: "-",
  mult: "*",
  rdiv: "/",
};

function floatOperation(
  types: CTypes,
  op: Operator,
  type: FloatType,
  a: CValue,
  b: CValue,
): string {
  const cast = `(${types.of(type)})`;
  const symbol = floatSymbols[op];
  if (symbol) return `${cast} (${a.text} ${symbol} ${b.text})`;
  if (op === "convert" || op === "float") return `${cast} ${a.text}`;
  if (op === "negate") return `(-${a.text})`;
  if (op === "abs") return `${cast} __builtin_fabs${mathSuffix(types, type)} (${a.text})`;
  if (op !== "min" && op !== "max") throw noOperator(op);
  return `(${a.text} ${op === "min" ? "<" : ">"} ${b.text} ? ${a.text} : ${b.text})`;
}

/** As in `sqrtf` and `sqrtl`. */
export function mathSuffix(types: CTypes, type: FloatType): string {
  if (type.format === "binary64") return "";
  if (type.size <= 4) return "f";
  return types.of(type) === "_Float128" ? "f128" : "l";
}

const comparisons: Readonly<Record<Comparison, string>> = {
  eq: "A == B",
  ne: "A != B",
  lt: "A < B",
  le: "A <= B",
  gt: "A > B",
  ge: "A >= B",
  unordered: "__builtin_isunordered (A, B)",
  ordered: "!__builtin_isunordered (A, B)",
  unlt: "!__builtin_isgreaterequal (A, B)",
  unle: "!__builtin_isgreater (A, B)",
  ungt: "!__builtin_islessequal (A, B)",
  unge: "!__builtin_isless (A, B)",
  uneq: "!__builtin_islessgreater (A, B)",
  ltgt: "__builtin_islessgreater (A, B)",
};

/** True or false, without parentheses. Pointers compare as numbers, whatever they point into. */
export function comparison(types: CTypes, op: Comparison, a: CValue, b: CValue): string {
  return comparisons[op].replace(/[AB]/g, (side) => numberOf(types, side === "A" ? a : b));
}

export function noOperator(op: Operator): NotInC {
  return new NotInC(`the operator '${op}' has no meaning for these types`);
}
