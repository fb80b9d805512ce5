/** The typing rule of each operator. */
import { isOperator, operators, type Operator } from "../core/operators.ts";
import { formatType } from "../text/dump/print/format.ts";
import { isIntegerLike, sameType, scalarOf, type Type } from "../core/types.ts";
import type { Operand } from "../core/values.ts";

export function isA(type: Type, ...kinds: Type["kind"][]): boolean {
  return type.kind === "unknown" || kinds.includes(type.kind);
}

function isVague(type: Type): boolean {
  return type.kind === "unknown" || (type.kind === "array" && isVague(type.element));
}

export function mismatch(what: string, actual: Type, wanted: Type): string | undefined {
  if (sameType(actual, wanted) || isVague(actual) || isVague(wanted)) return undefined;
  return `type mismatch: ${what} has type '${formatType(actual)}' where '${formatType(wanted)}' is needed; convert it first`;
}

function lanes(type: Type): number {
  return type.kind === "vector" ? type.length : type.kind === "complex" ? -1 : 0;
}

export function comparisonFault(op: Operator, result: Type, a: Type, b: Type): string | undefined {
  if (operators[op]?.shape !== "comparison") return `'${op}' is no comparison`;
  const fault = mismatch("the right side of the comparison", b, a);
  if (fault || a.kind === "unknown" || b.kind === "unknown" || result.kind === "unknown")
    return fault;
  const equality = op === "eq" || op === "ne";
  const ordered = op === "lt" || op === "le" || op === "gt" || op === "ge";
  const fits =
    scalarOf(result).kind === "integer" &&
    (lanes(result) === 0 ? equality || lanes(a) === 0 : lanes(result) === lanes(a)) &&
    (equality || ordered || scalarOf(a).kind === "float");
  return fits ? undefined : misfit(op, result, [a, b]);
}

function misfit(op: Operator, result: Type, types: readonly Type[]): string {
  const list = types.map((type) => `'${formatType(type)}'`).join(" and ");
  return `type mismatch: '${op}' cannot make '${formatType(result)}' from ${list}`;
}

/** Why `op (operands)` cannot give a value of type `result`, if it cannot. */
export function operatorFault(
  op: Operator,
  result: Type,
  operands: readonly Operand[],
): string | undefined {
  if (!isOperator(op)) return `'${op}' is no operator`;
  const { arity, shape } = operators[op];
  if (arity >= 0 && operands.length !== arity)
    return `'${op}' takes ${arity} operands, not ${operands.length}`;
  const types = operands.map((operand) => operand.type);
  if (shape === "comparison") return comparisonFault(op, result, types[0]!, types[1]!);
  if (shape === "uniform" || shape === "integral") {
    for (const type of types) {
      const fault = mismatch(
        op === "copy" ? "the assigned value" : `an operand of '${op}'`,
        type,
        result,
      );
      if (fault) return fault;
    }
  }
  if (result.kind === "unknown" || types.some((type) => type.kind === "unknown")) return undefined;
  return fits(op, result, types, operands) ? undefined : misfit(op, result, types);
}

function fits(
  op: Operator,
  result: Type,
  types: readonly Type[],
  operands: readonly Operand[],
): boolean {
  const [a = result, b = result, c = result] = types;
  const [to, from] = [scalarOf(result), scalarOf(a)];
  const laneByLane = lanes(result) === lanes(a);
  const constantsFrom = (first: number): boolean =>
    operands.slice(first).every((each) => each.kind === "int");
  switch (op) {
    case "copy":
    case "paren":
      return true;
    case "convert":
      return (
        laneByLane &&
        (isIntegerLike(to) ? isIntegerLike(from) : to.kind === "float" && from.kind === "float")
      );
    case "float":
      return laneByLane && to.kind === "float" && from.kind === "integer";
    case "fix_trunc":
      return laneByLane && to.kind === "integer" && from.kind === "float";
    case "view_convert":
      return result.size === a.size;
    case "absu":
      return (
        laneByLane &&
        to.kind === "integer" &&
        from.kind === "integer" &&
        to.bits === from.bits &&
        from.signed &&
        !to.signed
      );
    case "conj":
      return result.kind === "complex";
    case "realpart":
    case "imagpart":
      return a.kind === "complex" && sameType(result, from);
    case "complex":
      return result.kind === "complex" && sameType(to, a) && sameType(to, b);
    case "trunc_div":
      return to.kind === "integer";
    case "rdiv":
      return to.kind === "float";
    case "plus":
    case "minus":
      return to.kind !== "pointer";
    case "widen_mult":
      return to.kind === "integer" && from.kind === "integer" && scalarOf(b).kind === "integer";
    case "pointer_plus":
      return (
        result.kind === "pointer" &&
        sameType(result, a) &&
        b.kind === "integer" &&
        b.bits === result.bits
      );
    case "pointer_diff":
      return (
        a.kind === "pointer" &&
        sameType(a, b) &&
        result.kind === "integer" &&
        result.signed &&
        result.bits === a.bits
      );
    case "cond":
      return a.kind === "integer" && sameType(result, b) && sameType(result, c);
    case "vec_cond":
      return (
        lanes(result) > 0 &&
        laneByLane &&
        from.kind === "integer" &&
        sameType(result, b) &&
        sameType(result, c)
      );
    case "vec_perm":
      return lanes(a) > 0 && sameType(a, b) && sameType(to, from) && lanes(c) === lanes(result);
    case "bit_field_ref":
      return constantsFrom(1) && withinBits(a, operands[2]!, valueOf(operands[1]!));
    case "bit_insert":
      return (
        constantsFrom(2) &&
        sameType(result, a) &&
        withinBits(a, operands[2]!, b.kind === "integer" ? b.bits : b.size * 8)
      );
    case "constructor":
      return (
        result.kind === "vector" &&
        types.every((type) => sameType(scalarOf(type), to)) &&
        types.reduce((sum, type) => sum + (lanes(type) || 1), 0) <= result.length
      );
    case "vec_duplicate":
      return result.kind === "vector" && sameType(to, a);
    default:
      switch (operators[op].shape) {
        case "integral":
          return isIntegerLike(to) && result.kind !== "complex";
        case "shift":
          return (
            sameType(result, a) &&
            to.kind === "integer" &&
            scalarOf(b).kind === "integer" &&
            (lanes(b) === 0 || lanes(b) === lanes(a)) &&
            lanes(a) >= 0
          );
        default:
          return true;
      }
  }
}

function valueOf(operand: Operand): number {
  return operand.kind === "int" ? Number(operand.value) : NaN;
}

function withinBits(container: Type, position: Operand, bits: number): boolean {
  return bits > 0 && valueOf(position) >= 0 && valueOf(position) + bits <= container.size * 8;
}
