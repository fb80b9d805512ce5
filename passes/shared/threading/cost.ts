/** What copying a path costs. */
import { callEffects, hasSideEffects } from "../../../ir/effects.ts";
import type { Block } from "../../../ir/function/block.ts";
import type { Func } from "../../../ir/function/func.ts";
import { forEachUse } from "../../../ir/operands.ts";
import { hasSize, type Statement } from "../../../ir/statements.ts";
import type { SsaName } from "../../../ir/values.ts";
import { whyNotCopyable } from "../copy-blocks.ts";
import type { Thread } from "./thread.ts";

/** A switch costs as much as its ways out. */
export function weightOf(statement: Statement, block: Block): number {
  return statement.kind === "switch" ? block.successors.length : Number(hasSize(statement));
}

/** How many statements the copies hold, less those that die once the branch is gone. */
export function copiedStatements(fn: Func, { edges, taken }: Thread): number {
  const deadUses = new Map<SsaName, number>();
  const drop = (name: SsaName): void => void deadUses.set(name, (deadUses.get(name) ?? 0) + 1);
  const dies = (statement: Statement): boolean =>
    statement.lhs?.kind === "ssa" &&
    (deadUses.get(statement.lhs) ?? 0) >= fn.useCount(statement.lhs) &&
    !hasSideEffects(fn, statement);
  let total = 0;
  for (const edge of edges.toReversed()) {
    for (const statement of edge.to.statements.reverse()) {
      if (statement === taken.from.terminator || dies(statement)) forEachUse(statement, drop);
      else total += weightOf(statement, edge.to);
    }
    for (const phi of edge.to.phis) {
      const argument = phi.operands[edge.index]!;
      if (argument.kind === "ssa" && dies(phi)) drop(argument);
    }
  }
  return total;
}

export function whyNotThreadable(fn: Func, block: Block): string | undefined {
  // A copy could find its argument constant, where the code that it guards is shared.
  const asksForConstant = block.statements.some(
    (each) => each.kind === "call" && callEffects(fn, each).builtin?.name === "constant_p",
  );
  return asksForConstant ? "it calls __builtin_constant_p" : whyNotCopyable(fn, block);
}
