/** How two values compare at a point, from the comparisons and definitions that are in force. */
import type { Func } from "../../function/func.ts";
import { sameOperand } from "../../core/operands.ts";
import { isIntegerLike } from "../../core/types.ts";
import type { SsaName, Value } from "../../core/values.ts";
import type { Compared } from "./branches.ts";
import { operationOf, relationToOperand } from "./definitions.ts";
import {
  ANY,
  chainRelations,
  EQUAL,
  ORDERED,
  swapRelation,
  UNORDERED,
  type Relation,
} from "./relation.ts";
import type { RangeScope } from "./scope.ts";

/** How a name compares with `other`. */
interface Link {
  readonly other: Value;
  readonly relation: Relation;
}

/** Finds a link between the two, or one from each to the same third integer. */
export function relate(
  fn: Func,
  left: Value,
  right: Value,
  comparisons: (name: SsaName) => readonly Compared[],
  scope: RangeScope,
): Relation {
  const isInteger = isIntegerLike(left.type) && isIntegerLike(right.type);
  if (left.kind === "ssa" && left === right) return isInteger ? EQUAL : EQUAL | UNORDERED;
  const linksOf = (value: Value): Link[] => {
    const links: Link[] = [];
    if (value.kind !== "ssa") return links;
    for (const { left, right, relation } of comparisons(value)) {
      if (left === value) links.push({ other: right, relation });
      else if (right === value) links.push({ other: left, relation: swapRelation(relation) });
    }
    return links;
  };
  const [fromLeft, fromRight] = [linksOf(left), linksOf(right)];
  if (isInteger) {
    const addOperands = (value: Value, far: Value, links: Link[], farLinks: Link[]): void => {
      const operation = operationOf(fn, value);
      operation?.operands.forEach((other, index) => {
        if (other.kind !== "ssa") return;
        if (other !== far && !farLinks.some((link) => link.other === other)) return;
        const relation = relationToOperand(fn, value as SsaName, operation, index, scope);
        links.push({ other, relation });
      });
    };
    addOperands(left, right, fromLeft, fromRight);
    addOperands(right, left, fromRight, fromLeft);
  }

  let relation = isInteger ? ORDERED : ANY;
  for (const link of fromLeft) if (sameOperand(link.other, right)) relation &= link.relation;
  for (const link of fromRight) {
    const back = swapRelation(link.relation);
    if (sameOperand(link.other, left)) relation &= back;
    if (!isInteger || !isIntegerLike(link.other.type)) continue;
    for (const { other, relation: first } of fromLeft) {
      if (other === link.other) relation &= chainRelations(first, back);
    }
  }
  return relation;
}
