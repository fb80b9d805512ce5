/** The operators that compiled code leaves to JavaScript. */
import { roundToFloat } from "../../../ir/core/float.ts";
import { concrete } from "../../../ir/semantics/domain.ts";
import { evaluate } from "../../../ir/semantics/evaluate.ts";
import { integerOperation } from "../../../ir/semantics/integer.ts";
import type { Semantics } from "../../../ir/core/program.ts";
import { formatType } from "../../../ir/text/dump/print/format.ts";
import { isIntegerLike } from "../../../ir/core/types.ts";
import {
  int,
  type Constant,
  type FloatConstant,
  type IntConstant,
} from "../../../ir/core/values.ts";
import type { Computation } from "../compile/unit.ts";
import { fusedMultiplyAdd } from "../library/exact-math.ts";
import { unsupported } from "../stop.ts";
import { floatComplex, integerComplex } from "./complex.ts";
import { atRunTime, exactOperation } from "./exact-float.ts";

/** The result, or else what makes the operation undefined. */
export function compute(
  { op, type }: Computation,
  operands: readonly Constant[],
  flags: Semantics,
): Constant | string {
  const [first] = operands;
  if (op === "fma")
    return fusedMultiplyAdd(...(operands as [FloatConstant, FloatConstant, FloatConstant]));
  if (type.kind === "complex") {
    const parts = operands.flatMap((each) => (each.kind === "composite" ? each.elements : []));
    const elements =
      type.element.kind === "float"
        ? floatComplex(
            op !== "mult",
            parts as [FloatConstant, FloatConstant, FloatConstant, FloatConstant],
          )
        : integerComplex(
            op !== "mult",
            parts as [IntConstant, IntConstant, IntConstant, IntConstant],
          );
    return { kind: "composite", type, elements };
  }
  if (isIntegerLike(type) && operands.every((each) => each.kind === "int")) {
    const typed = operands.map((each) => ({
      type: each.type,
      value: BigInt.asUintN(each.type.bits, each.value),
    }));
    const outcome = integerOperation(concrete, op, type, typed, flags);
    if (outcome) return outcome.hazards.find(({ when }) => when)?.kind ?? int(type, outcome.value);
  } else if (type.kind === "float" && first?.kind === "int") {
    const negative = first.value < 0n;
    return {
      kind: "float",
      type,
      bits: roundToFloat(type.format, negative, negative ? -first.value : first.value).bits,
    };
  } else if (type.kind === "float") return exactOperation(op, type, operands as FloatConstant[]);
  else {
    const result = evaluate(
      { semantics: atRunTime, layout: { bigEndian: false } },
      op,
      type,
      operands,
    );
    if (result || op === "fix_trunc") return result ?? "float out of range";
  }
  throw unsupported(`the operator '${op}' on '${formatType(first?.type ?? type)}'`);
}
