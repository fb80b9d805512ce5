import type { DataLayout } from "../core/layout.ts";
import { isComparison, operators, type Comparison, type Operator } from "../core/operators.ts";
import type { Semantics } from "../core/program.ts";
import { boolType, isIntegerLike, maximumOf, minimumOf, type Type } from "../core/types.ts";
import {
  int,
  isConstant,
  type CompositeConstant,
  type Constant,
  type FloatConstant,
  type Value,
} from "../core/values.ts";
import { bitsOfConstant, composite, constantFromBits, zeroOf } from "./constant-bits.ts";
import { concrete } from "./domain.ts";
import { compareFloats, floatOperation, roundedFloat, truncateFloat } from "./floating.ts";
import { integerOperation, type Typed } from "./integer.ts";

/** What the meaning of an operation depends on. A `Func` is one. */
export interface EvaluationContext {
  readonly semantics: Semantics;
  readonly layout: Pick<DataLayout, "bigEndian">;
}

/**
 * The constant that `op (operands)` may be replaced with, if the operands are constants. Signed
 * overflow wraps, as in GCC. Other undefined operations are left for the run to meet.
 */
export function evaluate(
  environment: EvaluationContext,
  op: Operator,
  type: Type,
  operands: readonly Value[],
): Constant | undefined {
  if (!operands.every(isConstant)) return undefined;
  const [a, b, c] = operands;
  if (op === "constructor" && type.kind === "vector") {
    const lanes = operands.flatMap((each) => (each.kind === "composite" ? each.elements : each));
    return composite(type, (lane) => lanes[lane] ?? zeroOf(type.element));
  }
  if (!a || type.kind === "unknown") return undefined;
  switch (op) {
    case "copy":
    case "paren":
      return a;
    case "cond":
      return a.kind === "int" ? (a.value !== 0n ? b : c) : undefined;
    case "view_convert":
    case "bit_field_ref":
    case "bit_insert":
      return environment.layout.bigEndian ? undefined : reinterpret(op, type, a, b, c);
    case "realpart":
    case "imagpart":
      return a.kind === "composite" ? a.elements[op === "realpart" ? 0 : 1] : undefined;
    case "complex":
      return type.kind === "complex" ? composite(type, (lane) => operands[lane]) : undefined;
    case "vec_duplicate":
      return type.kind === "vector" ? composite(type, () => a) : undefined;
    default:
      return a.kind === "composite"
        ? evaluateLanes(environment, op, type, a, operands)
        : evaluateScalar(environment.semantics, op, type, operands);
  }
}

/** The outcome of a comparison of constants. */
export function evaluateCondition(
  environment: EvaluationContext,
  op: Comparison,
  left: Value,
  right: Value,
): boolean | undefined {
  const result = evaluate(environment, op, boolType, [left, right]);
  return result?.kind === "int" ? result.value !== 0n : undefined;
}

function evaluateScalar(
  flags: Semantics,
  op: Operator,
  type: Type,
  operands: readonly Constant[],
): Constant | undefined {
  const [a] = operands;
  if (operands.every((each) => each.kind === "float"))
    return evaluateFloats(flags, op, type, operands);
  if (op === "float" && a?.kind === "int" && type.kind === "float") {
    return roundedFloat(type, flags, a.value < 0n, a.value);
  }
  if (!isIntegerLike(type) || !operands.every((each) => each.kind === "int")) return undefined;
  const typed = operands.map(({ type, value }): Typed<bigint> => ({
    type,
    value: BigInt.asUintN(type.bits, value),
  }));
  const outcome = integerOperation(concrete, op, type, typed, flags);
  const stops = outcome?.hazards.some(
    ({ kind, when }) =>
      when && kind !== "pointer overflow" && (kind !== "signed overflow" || flags.trapv),
  );
  return outcome && !stops ? int(type, outcome.value) : undefined;
}

function evaluateFloats(
  flags: Semantics,
  op: Operator,
  type: Type,
  operands: readonly FloatConstant[],
): Constant | undefined {
  if (type.kind === "float") return floatOperation(op, type, operands, flags);
  if (type.kind !== "integer") return undefined;
  if (isComparison(op)) {
    return int(type, compareFloats(op, operands[0]!, operands[1]!) ? 1n : 0n);
  }
  const whole = op === "fix_trunc" ? truncateFloat(operands[0]!) : undefined;
  const fits = whole !== undefined && minimumOf(type) <= whole && whole <= maximumOf(type);
  return fits ? int(type, whole) : undefined;
}

function evaluateLanes(
  environment: EvaluationContext,
  op: Operator,
  type: Type,
  first: CompositeConstant,
  operands: readonly Constant[],
): Constant | undefined {
  const lane = (i: number): Constant[] =>
    operands.map((each) => (each.kind === "composite" ? each.elements[i]! : each));
  const holds = (comparison: Comparison, i: number): boolean | undefined => {
    const [left, right] = lane(i);
    return evaluateCondition(environment, comparison, left!, right!);
  };
  if ((op === "eq" || op === "ne") && type.kind === "integer") {
    const equal = first.elements.every((_, i) => holds("eq", i));
    return int(type, equal === (op === "eq") ? 1n : 0n);
  }
  if ((type.kind !== "vector" && type.kind !== "complex") || operators[op].shape === "lanes")
    return undefined;
  const { element } = type;
  const { semantics } = environment;
  if (type.kind === "complex" && !["plus", "minus", "negate", "convert"].includes(op))
    return undefined;
  if (op === "vec_perm") {
    const [, second, mask] = operands;
    if (second?.kind !== "composite" || mask?.kind !== "composite") return undefined;
    const both = [...first.elements, ...second.elements];
    return composite(
      type,
      (i) => both[Number(bitsOfConstant(mask.elements[i]!) % BigInt(both.length))],
    );
  }
  return composite(type, (i) => {
    if (op === "vec_cond") return evaluate(environment, "cond", element, lane(i));
    if (!isComparison(op)) return evaluateScalar(semantics, op, element, lane(i));
    return element.kind === "integer" ? int(element, holds(op, i) ? -1n : 0n) : undefined;
  });
}

function reinterpret(
  op: "view_convert" | "bit_field_ref" | "bit_insert",
  type: Type,
  a: Constant,
  b: Constant | undefined,
  c: Constant | undefined,
): Constant | undefined {
  const bits = bitsOfConstant(a);
  if (op === "view_convert") {
    // Padding bits, as of a `_Bool` or `long double`, would be lost.
    const result = constantFromBits(type, bits);
    return result && bitsOfConstant(result) === bits ? result : undefined;
  }
  if (!b || c?.kind !== "int") return undefined;
  if (op === "bit_field_ref") {
    return b.kind === "int"
      ? constantFromBits(type, BigInt.asUintN(Number(b.value), bits >> c.value))
      : undefined;
  }
  const width = b.kind === "int" ? b.type.bits : b.type.size * 8;
  const mask = ((1n << BigInt(width)) - 1n) << c.value;
  return constantFromBits(type, (bits & ~mask) | ((bitsOfConstant(b) << c.value) & mask));
}
