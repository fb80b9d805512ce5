/** Operators on one integer, pointer or float. */
import {
  isComparison,
  operators,
  type Comparison,
  type Operator,
} from "../../../ir/core/operators.ts";
import { hasAttribute, SPECULATES_SHIFTS } from "../../../ir/core/program.ts";
import { integerOperation, type Hazard, type Typed } from "../../../ir/semantics/integer.ts";
import { isIntegerLike, type IntegerLike, type Type } from "../../../ir/core/types.ts";
import { SCRATCH } from "../abi.ts";
import { extend, i32, select, type Code, type FloatInstructions } from "../wasm/instructions.ts";
import type { Context } from "./context.ts";
import { bitsOfParts, partsOfBits, type Bits, type Truth } from "./integer-domain.ts";
import {
  fixed,
  floatsFor,
  integersFor,
  loadValue,
  normalize,
  zeroParts,
  type Parts,
} from "./representation.ts";

export interface Input {
  readonly type: Type;
  readonly parts: Parts;
  /** Of an integer that is known. */
  readonly constant?: bigint | undefined;
}

/**
 * When a result counts as used, so that an undefined operation stops the program. A vector's
 * lanes do not, since GCC computes lanes that it then drops. Dividing by zero always stops it.
 */
export type Strictness = Truth;

export function scalarOperation(
  c: Context,
  op: Operator,
  type: Type,
  inputs: readonly Input[],
  strict: Strictness,
): Parts {
  const parts =
    isIntegerLike(type) && inputs.every((input) => isIntegerLike(input.type))
      ? onIntegers(c, op, type, inputs, strict)
      : onFloats(c, op, type, inputs, strict);
  return parts ?? onHost(c, op, type, inputs, strict);
}

export function bitsOf(c: Context, { type, parts, constant }: Input): Typed<Bits> {
  const integer = type as IntegerLike;
  const value =
    constant === undefined
      ? bitsOfParts(parts, integer)
      : c.integers.constant(constant, integer.bits);
  return { type: integer, value };
}

function onIntegers(
  c: Context,
  op: Operator,
  type: IntegerLike,
  inputs: readonly Input[],
  strict: Strictness,
): Parts | undefined {
  const widths = [type.bits, ...inputs.map((input) => (input.type as IntegerLike).bits)];
  if (widths.some((bits) => bits > 64 && bits !== 128)) return undefined;
  if (type.bits > 64 && operators[op].divides) return undefined;
  if (op === "mult_highpart" && type.bits > 32 && type.bits !== 64) return undefined;
  const operands = inputs.map((input) => bitsOf(c, input));
  const outcome = integerOperation(c.integers, op, type, operands, c.plan.definition.semantics);
  if (!outcome) return undefined;
  for (const { kind, when } of outcome.hazards) reportHazard(c, kind, when, strict);
  return partsOfBits(outcome.value, type);
}

function reportHazard(c: Context, hazard: Hazard, when: Truth, strict: Strictness): void {
  if (hazard === "pointer overflow") return;
  if (hazard === "shift out of range" && hasAttribute(c.plan.definition, SPECULATES_SHIFTS)) return;
  if (hazard !== "division by zero" && hazard !== "division overflow")
    when = c.integers.and(when, strict);
  if (hazard === "signed overflow" && c.plan.definition.semantics.trapv)
    c.faultIf(when, { kind: "abort" });
  else c.undefinedIf(when, hazard);
}

/** A truth as 0 or 1 of an integer type. */
export function truthParts(truth: Code, type: IntegerLike): Parts {
  if (type.bits <= 32) return [normalize(truth, type.signed ? type.bits : 32, true)];
  return zeroParts(type).with(0, extend(truth, false));
}

function onFloats(
  c: Context,
  op: Operator,
  type: Type,
  inputs: readonly Input[],
  strict: Strictness,
): Parts | undefined {
  const [first, second = first] = inputs as [Input, Input?];
  const [a, b] = [first.parts[0]!, second.parts[0]!];
  const [from, to] = [floatsFor(first.type), floatsFor(type)];
  if (op === "float" && to && isIntegerLike(first.type) && first.type.bits <= 64) {
    return [to.fromInteger(a, integersFor(first.type.bits).kind, first.type.signed)];
  }
  if (!from) return undefined;
  if (isIntegerLike(type)) {
    if (isComparison(op)) return truthParts(compareFloats(from, op, a, b), type);
    if (op !== "fix_trunc" || type.bits > 64) return undefined;
    const { bits, signed } = type;
    const limit = 2 ** (signed ? bits - 1 : bits);
    const fits = i32.and(
      from.ge(from.trunc(a), from.constant(signed ? -limit : 0)),
      from.lt(a, from.constant(limit)),
    );
    reportHazard(c, "float out of range", i32.eqz(fits), strict);
    return [normalize(from.toInteger(a, integersFor(bits).kind, signed), bits, signed)];
  }
  if (!to) return undefined;
  const results: Record<string, () => Code> = {
    convert: () => (from === to ? a : to.fromOtherFloat(a)),
    negate: () => to.neg(a),
    abs: () => to.abs(a),
    plus: () => to.add(a, b),
    minus: () => to.sub(a, b),
    mult: () => to.mul(a, b),
    rdiv: () => to.div(a, b),
    min: () => select(to.lt(a, b), a, b),
    max: () => select(to.gt(a, b), a, b),
  };
  const code = results[op]?.();
  return code === undefined ? undefined : [code];
}

function compareFloats(as: FloatInstructions, op: Comparison, a: Code, b: Code): Code {
  switch (op) {
    case "eq":
    case "ne":
    case "lt":
    case "le":
    case "gt":
    case "ge":
      return as[op](a, b);
    case "unordered":
      return i32.or(as.ne(a, a), as.ne(b, b));
    case "ordered":
      return i32.and(as.eq(a, a), as.eq(b, b));
    case "unlt":
      return i32.eqz(as.ge(a, b));
    case "unle":
      return i32.eqz(as.gt(a, b));
    case "ungt":
      return i32.eqz(as.le(a, b));
    case "unge":
      return i32.eqz(as.lt(a, b));
    case "ltgt":
      return i32.or(as.lt(a, b), as.gt(a, b));
    case "uneq":
      return i32.eqz(compareFloats(as, "ltgt", a, b));
  }
}

export function onHost(
  c: Context,
  op: Operator,
  type: Type,
  inputs: readonly Input[],
  strict: Strictness,
): Parts {
  const computation = { op, type, operands: inputs.map((input) => input.type) };
  const { site, failed } = c.computeOnHost(
    computation,
    inputs.map((input) => input.parts),
  );
  const stops = c.integers.and(failed, operators[op].divides || strict);
  if (stops !== false) c.faultAt(stops, site);
  return c.keepParts(type, loadValue(type, fixed(SCRATCH)));
}
