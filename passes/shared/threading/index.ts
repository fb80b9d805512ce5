/** Jump threading, for the passes `ethread`, `thread`, `threadfull` and `dom`. */
import { blockOrder } from "../../../ir/analysis/order.ts";
import { ranges } from "../../../ir/analysis/ranges/index.ts";
import { cleanUp } from "../../../ir/cleanup.ts";
import type { Func } from "../../../ir/function/func.ts";
import { hasAttribute } from "../../../ir/program.ts";
import type { PassContext } from "../../pass.ts";
import { applyThreads } from "./apply.ts";
import { ThreadFinder } from "./search.ts";
import type { Limits } from "./thread.ts";

export const threadingParameters: Readonly<Record<string, number>> = {
  "max-jump-thread-duplication-stmts": 15,
  "max-fsm-thread-path-insns": 100,
  "max-fsm-thread-length": 10,
};

export interface Effort {
  /** How often to look again, as long as the last look found something. */
  readonly rounds: number;
  readonly searchSteps: number;
  /** Whether a thread may copy more than one statement. */
  readonly grows: boolean;
}

export function threadJumps(fn: Func, context: PassContext, effort: Effort): void {
  const limits = limitsFor(fn, context, effort);
  for (let round = 0; round < effort.rounds; round++) {
    if (round > 0) cleanUp(fn);
    if (!threadOnce(fn, context, limits)) return;
  }
}

function threadOnce(fn: Func, context: PassContext, limits: Limits): boolean {
  const branches = blockOrder(fn).reversePostorder.filter((block) => block.successors.length > 1);
  if (branches.length === 0) return false;
  const finder = new ThreadFinder(fn, ranges(fn, { tripCounts: false }), limits, context);
  for (const block of branches) finder.search(block);

  for (const edge of finder.decided) fn.takeEdge(edge);
  const threads = [...finder.threads.values()].filter(({ edges }) =>
    edges.every((edge) => edge.index >= 0),
  );
  applyThreads(fn, threads);
  const total = threads.length + finder.decided.length;
  if (total > 0) context.count("Jumps threaded", total);
  return total > 0;
}

function limitsFor(fn: Func, context: PassContext, { grows, searchSteps }: Effort): Limits {
  const forSize = !grows || context.options.optimizeSize || hasAttribute(fn.header, "cold");
  const size = (name: string): number => Math.min(context.parameter(name), forSize ? 1 : Infinity);
  return {
    statements: size("max-jump-thread-duplication-stmts"),
    machineStatements: size("max-fsm-thread-path-insns"),
    blocks: context.parameter("max-fsm-thread-length"),
    searchSteps,
    forSize,
    loopsDone: context.has("loopsDone"),
  };
}
