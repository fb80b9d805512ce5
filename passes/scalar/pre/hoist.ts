/** Moves what both arms of a condition compute to before the condition. */
import { blockOrder, references, sameOperand } from "../../../ir/index.ts";
import type { Func, Statement } from "../../../ir/index.ts";
import type { PassContext } from "../../pass.ts";
import type { Anticipation } from "./anticipation.ts";
import { isMovable, type Availability } from "./availability.ts";

export function hoist(
  fn: Func,
  available: Availability,
  anticipation: Anticipation,
  { allow, dump, count }: PassContext,
): void {
  const canLead = (statement: Statement): boolean =>
    isMovable(fn, statement) &&
    anticipation.knows(statement) &&
    !anticipation.startsOf(statement).next().done;

  for (const block of blockOrder(fn).reversePostorder) {
    if (block.terminator?.kind !== "cond") continue;
    const [first, second] = block.successors.map((edge) => edge.to);
    if ([first!, second!].some((arm) => arm.predecessors.length > 1 || arm.hasPhis)) continue;
    for (const statement of first!.statements) {
      const name = isMovable(fn, statement) && available.twinIn(statement.lhs, second!);
      const twin = name && fn.definition(name);
      if (!name || !twin || statement.lhs?.kind !== "ssa") continue;
      if (
        !areAlike(fn, statement, twin) ||
        !canLead(statement) ||
        !canLead(twin) ||
        !allow(statement)
      )
        continue;
      dump.detail`Inserting expression in block ${block} for code hoisting: ${statement}`;
      count("HOIST inserted");
      count("Eliminated");
      fn.move(statement, block);
      anticipation.forget(statement);
      available.addInBlock(statement.lhs, block);
      fn.replaceAllUses(name, statement.lhs);
      fn.remove(twin);
    }
  }
}

/** Two loads may give one value by way of different types, and only one of them be valid. */
function areAlike(fn: Func, a: Statement, b: Statement): boolean {
  if (a.kind !== "load" || b.kind !== "load") return a.kind === b.kind;
  const [x, y] = [a.operands[0], b.operands[0]];
  return sameOperand(x, y) && references.promisesOf(fn, x) === references.promisesOf(fn, y);
}
