/** What a value is by its definition, given what a scope knows of its operands. */
import { builtinNamed } from "../../builtins/index.ts";
import type { Func } from "../../function/func.ts";
import { isComparison, type Operator } from "../../core/operators.ts";
import { extentOf, isNamed } from "../../core/places.ts";
import { hasAttribute } from "../../core/program.ts";
import { overflowUndefined } from "../../semantics/integer.ts";
import { calleeName, type Assign, type Statement } from "../../core/statements.ts";
import { isIntegerLike, type IntegerLike } from "../../core/types.ts";
import { isValue, type Address, type SsaName, type Value } from "../../core/values.ts";
import { checkedArithmetic, rangeOfCall } from "./calls.ts";
import {
  exactIntervals,
  keepsPointersNonnull,
  operateOnRanges,
  rangeOfComparison,
} from "./forward.ts";
import { Range, widthOf } from "./range.ts";
import { EQUAL, GREATER, LESS, ORDERED, relationOfRanges, type Relation } from "./relation.ts";
import { decide, type RangeScope } from "./scope.ts";

export interface Operation {
  readonly op: Operator;
  readonly operands: readonly Value[];
}

/** The computation that defines a value. `__builtin_expect` counts as a copy. */
export function operationOf(fn: Func, value: Value): Operation | undefined {
  const definition = fn.definition(value);
  if (definition?.kind === "assign") return definition;
  if (definition?.kind !== "call") return undefined;
  if (builtinNamed(calleeName(definition) ?? "")?.computes !== "expect") return undefined;
  const [first] = definition.operands;
  return first && isValue(first) ? { op: "convert", operands: [first] } : undefined;
}

/** The range of the name of `type` that a statement other than a phi defines. */
export function rangeOfStatement(
  fn: Func,
  statement: Statement,
  type: IntegerLike,
  scope: RangeScope,
): Range {
  if (statement.kind === "assign") return rangeOfAssign(fn, statement, type, scope);
  if (statement.kind === "call") return rangeOfCall(fn, statement, type, scope);
  return Range.varying(type);
}

function rangeOfAssign(fn: Func, assign: Assign, type: IntegerLike, scope: RangeScope): Range {
  const { op, operands } = assign;
  const width = widthOf(type);
  const left = operands[0]!;
  const right = operands[1]!;
  if (isComparison(op)) return rangeOfComparison(type, decide(fn, scope, op, left, right));
  if (op === "realpart" || op === "imagpart") {
    const call = fn.definition(left);
    const checked = call?.kind === "call" ? checkedArithmetic(call, scope) : undefined;
    if (checked?.result.width !== width) return width.varying;
    return op === "realpart" ? checked.result : rangeOfComparison(type, checked.overflows);
  }
  const ranges: Range[] = [];
  for (const operand of operands) {
    const range = scope.range(operand);
    if (!range) return width.varying;
    ranges.push(range);
  }
  if (ranges.length === 0) return width.varying;
  const range = operateOnRanges(op, type, ranges, fn.semantics);
  if (left.kind !== "ssa" || right?.kind !== "ssa" || range.isEmpty) return range;
  if (op !== "minus" && op !== "pointer_diff") return range;
  const relation = scope.relation(left, right) & ORDERED;
  if (relation === ORDERED || relation === 0) return range;
  const isExact =
    op === "pointer_diff" ? !fn.semantics.wrapv : overflowUndefined(type, fn.semantics);
  if (relation === EQUAL) return width.zero;
  const signs = isExact && width.signed ? rangeOfSigns(type, relation) : undefined;
  const narrowed = range.intersect(signs);
  if (relation & LESS || width.signed)
    return relation & EQUAL ? narrowed : narrowed.intersect(width.nonzero);
  return narrowed.intersect(Range.of(type, relation & EQUAL ? 0n : 1n, ranges[0]!.max));
}

function rangeOfSigns(type: IntegerLike, relation: Relation): Range {
  const { min, max } = widthOf(type);
  return Range.of(type, relation & LESS ? min : 0n, relation & GREATER ? max : 0n);
}

export function rangeOfAddress(fn: Func, address: Address, scope: RangeScope): Range {
  const { varying, nonzero } = widthOf(address.type);
  const { base, offset } = extentOf(address.place);
  if (!isNamed(base)) {
    const pointer = scope.range(base);
    if (pointer?.width !== varying.width) return varying;
    if (offset === 0) return pointer;
    const stays = pointer.isNonzero && pointer.constant === undefined;
    return stays && keepsPointersNonnull(fn.semantics) ? nonzero : varying;
  }
  if (base.kind !== "global" && base.kind !== "function") return nonzero;
  const symbol = fn.program.variable(base.name) ?? fn.program.function(base.name);
  // A dump does not tell which of the symbols that it mentions are weak.
  const mayBeWeak = !symbol || hasAttribute(symbol, "weak") || hasAttribute(symbol, "weakref");
  return mayBeWeak || !fn.semantics.deleteNullPointerChecks ? varying : nonzero;
}

/** How a name compares with its operand `index` by its definition, as `i + 1` is above `i`. */
export function relationToOperand(
  fn: Func,
  name: SsaName,
  { op, operands }: Operation,
  index: number,
  scope: RangeScope,
): Relation {
  const { type } = name;
  if (!isIntegerLike(type) || !isIntegerLike(operands[index]!.type)) return ORDERED;
  switch (op) {
    case "copy":
      return EQUAL;
    case "min":
      return LESS | EQUAL;
    case "max":
      return GREATER | EQUAL;
    case "bit_ior":
      return type.signed ? ORDERED : GREATER | EQUAL;
    case "bit_and":
      return type.signed ? ORDERED : LESS | EQUAL;
    case "rshift":
    case "trunc_div":
      return type.signed || index === 1 ? ORDERED : LESS | EQUAL;
    case "trunc_mod":
      return type.signed ? ORDERED : index === 1 ? LESS : LESS | EQUAL;
    case "pointer_plus": {
      const offset = operands[1]!;
      if (index === 1 || offset.kind !== "int" || fn.semantics.wrapvPointer) return ORDERED;
      const bytes = BigInt.asIntN(offset.type.bits, offset.value);
      return bytes > 0n ? GREATER : bytes < 0n ? LESS : EQUAL;
    }
    case "plus":
    case "minus": {
      const [own, step] = [scope.range(operands[index]!), scope.range(operands[1 - index]!)];
      if (!own || !step || step.isEmpty || (op === "minus" && index === 1)) return ORDERED;
      const { min, max, zero } = own.width;
      const isExact =
        (type.kind === "integer" && overflowUndefined(type, fn.semantics)) ||
        exactIntervals(op, own, step).every((end) => min <= end && end <= max);
      if (!isExact) return step.isNonzero ? LESS | GREATER : ORDERED;
      return op === "plus" ? relationOfRanges(step, zero) : relationOfRanges(zero, step);
    }
    default:
      return ORDERED;
  }
}
