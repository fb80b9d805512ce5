/** Arithmetic in any float format as the processor does it: rounded once, and with x86's NaNs. */
import { decodeFloat, encodeFloat, float, floatToNumber, signBit } from "../../../ir/core/float.ts";
import type { Operator } from "../../../ir/core/operators.ts";
import { defaultSemantics, type Semantics } from "../../../ir/core/program.ts";
import { compareFloats, floatOperation } from "../../../ir/semantics/floating.ts";
import type { FloatType } from "../../../ir/core/types.ts";
import type { FloatConstant } from "../../../ir/core/values.ts";

/** Under these, nothing but a NaN is left for run time. */
export const atRunTime: Semantics = { ...defaultSemantics, trappingMath: false };

export const isNan = ({ type, bits }: FloatConstant): boolean =>
  decodeFloat(type.format, bits).kind === "nan";
export const isInfinite = ({ type, bits }: FloatConstant): boolean =>
  decodeFloat(type.format, bits).kind === "infinite";
export const isZero = ({ type, bits }: FloatConstant): boolean =>
  (bits & ~signBit(type.format)) === 0n;
export const isNegative = ({ type, bits }: FloatConstant): boolean =>
  (bits & signBit(type.format)) !== 0n;
export const less = (a: FloatConstant, b: FloatConstant): boolean => compareFloats("lt", a, b);

/** The first NaN among the operands, made quiet, or else the one that an invalid operation gives. */
export function nanFrom(type: FloatType, operands: readonly FloatConstant[]): FloatConstant {
  const given = operands
    .map((each) => decodeFloat(each.type.format, each.bits))
    .find((each) => each.kind === "nan");
  const bits = encodeFloat(type.format, {
    kind: "nan",
    quiet: true,
    negative: given?.negative ?? true,
    payload: given?.payload ?? 0n,
  });
  return { kind: "float", type, bits };
}

const onDoubles: Readonly<Record<string, (a: number, b: number) => number>> = {
  plus: (a, b) => a + b,
  minus: (a, b) => a - b,
  mult: (a, b) => a * b,
  rdiv: (a, b) => a / b,
};

export function exactOperation(
  op: Operator,
  type: FloatType,
  operands: readonly FloatConstant[],
): FloatConstant {
  if (type.format === "binary64" && operands.length === 2) {
    const value = onDoubles[op]?.(floatToNumber(operands[0]!), floatToNumber(operands[1]!)) ?? NaN;
    if (!Number.isNaN(value)) return float(type, value);
  }
  return floatOperation(op, type, operands, atRunTime) ?? nanFrom(type, operands);
}
