import type { Func } from "../../function/func.ts";
import type { Comparison } from "../../core/operators.ts";
import { honorsNans } from "../../semantics/integer.ts";
import type { Value } from "../../core/values.ts";
import type { Range } from "./range.ts";
import { decideByRelation, ORDERED, relationOfRanges, type Relation } from "./relation.ts";

/** What is known at one point of a function, or of a path through it. */
export interface RangeScope {
  /** Nothing if the value is no integer or pointer. */
  range(value: Value): Range | undefined;
  /** How two values may compare, by earlier tests and definitions but not by their ranges. */
  relation(left: Value, right: Value): Relation;
}

/** The answer of a comparison, if it is always the same. */
export function decide(
  fn: Func,
  scope: RangeScope,
  op: Comparison,
  left: Value,
  right: Value,
): boolean | undefined {
  const b = scope.range(right);
  const a = b && scope.range(left);
  if (!a || !b || a.width !== b.width) {
    const isOrdered = !honorsNans(left.type, fn.semantics) && !honorsNans(right.type, fn.semantics);
    const relation = scope.relation(left, right);
    return decideByRelation(op, isOrdered ? relation & ORDERED : relation);
  }
  const possible = relationOfRanges(a, b);
  const answer = decideByRelation(op, possible);
  if (answer !== undefined || left.kind === "int" || right.kind === "int") return answer;
  return decideByRelation(op, possible & scope.relation(left, right));
}
