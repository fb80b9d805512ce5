/** What the text means where it says nothing. The printer is silent just where these fit. */
import { builtinNamed } from "../../builtins/index.ts";
import { cTypes, withSign, type DataLayout } from "../../core/layout.ts";
import { operators, type Operator } from "../../core/operators.ts";
import { hasAttribute, type FunctionDeclaration, type Semantics } from "../../core/program.ts";
import { calleeName, type Draft } from "../../core/statements.ts";
import {
  arrayOf,
  complexOf,
  floatType,
  integerType,
  isAggregate,
  qualified,
  scalarOf,
  unqualified,
  type FloatType,
  type IntegerType,
  type Type,
} from "../../core/types.ts";

export const FORMAT_VERSION = 1;

/** GCC's `profile_probability` for "always". */
export const CERTAIN = 2 ** 27;

/** Attributes that the text itself gives a meaning. A symbol's own is written `optimize$$`. */
export const readersAttributes: ReadonlySet<string> = new Set(
  "optimize display_name declared_only inline_only function_type made_const mode vector_size may_alias".split(
    " ",
  ),
);

/** `strict-aliasing` for `strictAliasing`. */
export function flagFor(key: keyof Semantics): string {
  return key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** Whether two types are the same in every respect, with qualifiers and typedef names. */
export function identical(a: Type, b: Type): boolean {
  if (a === b) return true;
  if (a.kind !== b.kind || a.alias !== b.alias || a.align !== b.align) return false;
  if (a.const !== b.const || a.volatile !== b.volatile) return false;
  if (a.restrict !== b.restrict || a.mayAlias !== b.mayAlias) return false;
  if (a.kind === "pointer") return identical(a.target, (b as typeof a).target);
  if (a.kind === "array") {
    return a.length === (b as typeof a).length && identical(a.element, (b as typeof a).element);
  }
  if (a.kind !== "function") return unqualified(a) === unqualified(b);
  const { result, parameters, variadic, prototyped } = b as typeof a;
  return (
    a.variadic === variadic &&
    a.prototyped === prototyped &&
    a.parameters.length === parameters.length &&
    identical(a.result, result) &&
    a.parameters.every((parameter, i) => identical(parameter, parameters[i]!))
  );
}

/** The type under which statements use a variable that has the attribute `made_const`. */
export function withoutConst(type: Type): Type {
  if (type.kind !== "array") return qualified(type, { const: false });
  const element = withoutConst(type.element);
  return element === type.element
    ? type
    : qualified(arrayOf(element, type.length), { align: type.align });
}

/** Whether a place of this type stands for its contents where a value is wanted. */
export function isRegisterType(type: Type): boolean {
  const { kind } = type;
  return !isAggregate(type) && kind !== "void" && kind !== "function" && kind !== "unknown";
}

interface Typed {
  readonly kind: string;
  readonly type: Type;
}

/** The operators that share a symbol are told apart by their operands. */
export function operatorFor(symbol: string, left: Typed, right: Typed): Operator | undefined {
  const isPointer = left.type.kind === "pointer";
  if (symbol === "+") return isPointer ? "pointer_plus" : "plus";
  if (symbol === "-") return isPointer && right.type.kind === "pointer" ? "pointer_diff" : "minus";
  if (symbol !== "/") return binaryOperators.get(symbol);
  return [left, right].some(({ type }) => scalarOf(type).kind === "float") ? "rdiv" : "trunc_div";
}

export const binaryOperators: ReadonlyMap<string, Operator> = new Map(
  Object.entries(operators)
    .filter(([, { arity, symbol }]) => arity === 2 && symbol)
    .map(([op, { symbol }]) => [symbol!, op as Operator]),
);

/** What `(to) value` does. */
export function conversionFor(from: Type, to: Type): Operator {
  const [source, target] = [scalarOf(from).kind, scalarOf(to).kind];
  if (source === "integer" && target === "float") return "float";
  return source === "float" && target === "integer" ? "fix_trunc" : "convert";
}

const isNumber = ({ kind }: Typed): boolean =>
  kind === "int" || kind === "float" || kind === "number";

/** The type that a bare number takes as operand `index`. */
export function contextFor(
  op: Operator,
  index: number,
  operands: readonly Typed[],
  result: Type | undefined,
  layout: DataLayout,
): Type | undefined {
  const other = operands[1 - index];
  const beside = other && !isNumber(other) ? other.type : undefined;
  const { shape } = operators[op];
  if (shape === "uniform" || shape === "integral") return beside ?? result;
  if (shape === "comparison" || op === "pointer_diff" || op === "widen_mult") return beside;
  if (shape === "shift") return index === 0 ? result : undefined;
  if (op === "pointer_plus") return index === 0 ? result : cTypes(layout).sizetype;
  if (op === "cond") return index === 0 ? undefined : result;
  if (op === "bit_insert" && index === 1) {
    return operands[0]!.type.kind === "vector" ? scalarOf(operands[0]!.type) : undefined;
  }
  const fromParts = op === "complex" || op === "constructor" || op === "vec_duplicate";
  return fromParts && result ? scalarOf(result) : undefined;
}

/** The type of an operation that neither a left-hand side nor `<T>` gives one. */
export function resultFor(op: Operator, operands: readonly Typed[], layout: DataLayout): Type {
  const c = cTypes(layout);
  const type = operands[op === "cond" || op === "vec_cond" ? 1 : 0]?.type ?? c.int;
  if (operators[op].shape === "comparison") return c.bool;
  if (op === "pointer_diff") return c.ptrdiff;
  if (op === "realpart" || op === "imagpart") return scalarOf(type);
  if (op === "absu" && type.kind === "integer") return withSign(type, false, layout);
  if (op === "complex" && (type.kind === "integer" || type.kind === "float")) {
    return complexOf(type);
  }
  return type;
}

/** Whether a block that ends in this statement, with no `goto`, has no successor. */
export function neverReturns(
  statement: Draft | undefined,
  declared: (name: string) => FunctionDeclaration | undefined,
): boolean {
  const name = statement?.kind === "call" ? calleeName(statement) : undefined;
  if (name === undefined) return false;
  const declaration = declared(name);
  return (declaration && hasAttribute(declaration, "noreturn")) || !!builtinNamed(name)?.noreturn;
}

/** Whether a scalar in memory is handed to an `asm` in place, rather than through a register. */
export function allowsMemory(constraint: string): boolean {
  return /[moV<>]/.test(constraint.replace(/^\[.*?\]/, ""));
}

/** C's `_BitInt(37)`. Past 64 bits it is made of as many words as it needs. */
export function bitPreciseType(bits: number, signed: boolean, layout: DataLayout): IntegerType {
  const word = layout.pointerBits / 8;
  const size =
    bits > 64 ? Math.ceil(bits / layout.pointerBits) * word : integerType(bits, signed).size;
  const name = `${signed ? "" : "unsigned "}_BitInt(${bits})`;
  return integerType(bits, signed, { name, size, align: Math.min(size, word) });
}

/** The floating types that have a word of their own. */
export function extraFloats(layout: DataLayout): FloatType[] {
  const { longDoubleFormat, longDoubleSize, longDoubleAlign, wideAlign } = layout;
  return [
    floatType("binary16", "_Float16", 2),
    floatType("binary32", "_Float32", 4),
    floatType("binary64", "_Float64", 8, wideAlign),
    floatType("binary64", "_Float32x", 8, wideAlign),
    floatType(longDoubleFormat, "_Float64x", longDoubleSize, longDoubleAlign),
    floatType("binary128", "_Float128", 16),
    floatType("binary128", "__float128", 16),
  ];
}
