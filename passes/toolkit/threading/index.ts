/** Jump threading, for the passes `ethread`, `thread`, `threadfull` and `dom`. */
import { blockOrder, cleanUp, hasAttribute, ranges } from "../../../ir/index.ts";
import type { Block, Func, Statement } from "../../../ir/index.ts";
import { properties, type PassContext } from "../../pass.ts";
import { applyThreads } from "./apply.ts";
import { ThreadFinder } from "./search.ts";
import type { Limits } from "./thread.ts";

/** The `--param`s that `threadJumps` reads, with their defaults. Its caller must declare them. */
export const threadingParameters: Readonly<Record<string, number>> = {
  "max-jump-thread-duplication-stmts": 15,
  "max-fsm-thread-path-insns": 100,
  "max-fsm-thread-length": 10,
  "fsm-scale-path-stmts": 2,
  "hot-bb-frequency-fraction": 1000,
};

/** How hard `threadJumps` looks for paths. */
export interface ThreadingEffort {
  /** How often to look at a branch whose paths other threads were in the way of. */
  readonly rounds: number;
  readonly searchSteps: number;
  /** Whether a thread may copy more than one statement. */
  readonly grows: boolean;
}

/** Copies paths on which a branch's outcome is known, so that they skip the branch. */
export function threadJumps(fn: Func, context: PassContext, effort: ThreadingEffort): void {
  const limits = limitsFor(fn, context, effort);
  let branches = branchingBlocks(fn);
  for (let round = 1; branches.length > 0; round++) {
    const unfinished = threadOnce(fn, branches, context, limits);
    if (round === effort.rounds || unfinished.size === 0) return;
    cleanUp(fn);
    const ids = new Set([...unfinished].map((branch) => branch.id));
    branches = branchingBlocks(fn).filter(({ terminator }) => terminator && ids.has(terminator.id));
  }
}

function branchingBlocks(fn: Func): Block[] {
  return blockOrder(fn).reversePostorder.filter((block) => block.successors.length > 1);
}

/** Returns the branches that are worth another look. */
function threadOnce(
  fn: Func,
  branches: readonly Block[],
  context: PassContext,
  limits: Limits,
): ReadonlySet<Statement> {
  const finder = new ThreadFinder(fn, ranges(fn, { tripCounts: false }), limits, context);
  for (const block of branches) finder.search(block);

  for (const edge of finder.decided) fn.takeEdge(edge);
  const threads = [...finder.threads.values()].filter(({ edges }) =>
    edges.every((edge) => edge.index >= 0),
  );
  applyThreads(fn, threads, finder.frequencies);
  const total = threads.length + finder.decided.length;
  if (total > 0) context.count("Jumps threaded", total);
  return finder.unfinished;
}

function limitsFor(
  fn: Func,
  context: PassContext,
  { grows, searchSteps }: ThreadingEffort,
): Limits {
  const forSize = !grows || context.options.optimizeSize || hasAttribute(fn.header, "cold");
  const size = (name: string): number => Math.min(context.parameter(name), forSize ? 1 : Infinity);
  return {
    statements: size("max-jump-thread-duplication-stmts"),
    machineStatements: size("max-fsm-thread-path-insns"),
    scale: context.parameter("fsm-scale-path-stmts"),
    statementsPerRun: context.parameter("hot-bb-frequency-fraction"),
    blocks: context.parameter("max-fsm-thread-length"),
    searchSteps,
    forSize,
    loopsDone: context.has(properties.loopsDone),
  };
}
