/** What copying a path costs. */
import { callEffects, forEachUse, hasSideEffects } from "../../../ir/index.ts";
import type { Block, Edge, Frequencies, Func, SsaName, Statement } from "../../../ir/index.ts";
import { whyNotCopyable } from "../copy-blocks.ts";
import type { Thread } from "./thread.ts";
import { sizeWeights, statementSize } from "../costs.ts";

export function weightOf(statement: Statement, block: Block): number {
  return statementSize(statement, sizeWeights.threading, block);
}

/** Whether a branch before the last is copied. Each makes a new join, with phis, at its side exit. */
export function copiesBranch({ edges }: Thread): boolean {
  return edges.some((edge, i) => i > 0 && edge.from.successors.length > 1);
}

/** How often a path runs in one call of its function. */
export function flowAlong(edges: readonly Edge[], frequencies: Frequencies): number {
  let flow = frequencies[edges[0]!.from.id]!;
  for (const edge of edges) flow *= edge.probability ?? 1 / edge.from.successors.length;
  return flow;
}

/** What the copies hold, less what dies once the branch is gone. */
export function copiedSize(
  fn: Func,
  { edges, taken }: Thread,
): { statements: number; phis: number } {
  const deadUses = new Map<SsaName, number>();
  const drop = (name: SsaName): void => void deadUses.set(name, (deadUses.get(name) ?? 0) + 1);
  const dies = (statement: Statement): boolean =>
    statement.lhs?.kind === "ssa" &&
    (deadUses.get(statement.lhs) ?? 0) >= fn.useCount(statement.lhs) &&
    !hasSideEffects(fn, statement);
  let [statements, phis] = [0, 0];
  for (const edge of edges.toReversed()) {
    for (const statement of edge.to.statements.reverse()) {
      if (statement === taken.from.terminator || dies(statement)) forEachUse(statement, drop);
      else statements += weightOf(statement, edge.to);
    }
    for (const phi of edge.to.phis) {
      const argument = phi.operands[edge.index]!;
      if (!dies(phi)) phis++;
      else if (argument.kind === "ssa") drop(argument);
    }
  }
  return { statements, phis };
}

export function whyNotThreadable(fn: Func, block: Block): string | undefined {
  // A copy could find its argument constant, where the code that it guards is shared.
  const asksForConstant = block.statements.some(
    (each) => each.kind === "call" && callEffects(fn, each).builtin?.name === "constant_p",
  );
  return asksForConstant ? "it calls __builtin_constant_p" : whyNotCopyable(fn, block);
}
