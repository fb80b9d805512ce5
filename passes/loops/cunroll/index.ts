import { blockOrder, cleanUp, evaluate, induction, loops } from "../../../ir/index.ts";
import type { Block, Edge, Func, Induction, Loop } from "../../../ir/index.ts";
import { definePass, type FunctionPass, type PassContext } from "../../pass.ts";
import { BlockCopier, whyNotCopyable } from "../../toolkit/index.ts";
import { estimateUnrolling } from "./unrolled-size.ts";

const parameters = {
  "max-completely-peel-times": 16,
  "max-completely-peeled-insns": 200,
  "max-unroll-iterations": 8,
};

/**
 * Replaces a loop that goes round a few times with a copy of its body for each round.
 *
 *     for (i = 0; i < 2; i++) a[i] = i;    =>    a[0] = 0; a[1] = 1;
 *
 * Each round is peeled off in turn, and only tests whose outcome the trip count tells are dropped.
 * The code may not grow, unless `-fpeel-loops` or `-funroll-loops` is given.
 *
 * GCC's counterpart is `cunroll`. It also takes bounds from the sizes of arrays.
 */
export const cunroll: FunctionPass = definePass({
  name: "cunroll",
  summary: "unroll loops with a small constant trip count completely",
  flag: "tree-loop-optimize",
  switches: ["peel-loops", "unroll-loops"],
  parameters,
  pure: true,
  run: (fn, context) => unrollLoops(fn, context, false),
});

/** As `cunroll`, early: it never grows the code, and leaves an outermost loop that goes round. */
export const cunrolli: FunctionPass = definePass({
  name: "cunrolli",
  summary: "unroll inner loops completely where that makes the code no larger",
  parameters,
  pure: true,
  run: (fn, context) => unrollLoops(fn, context, true),
});

interface Plan {
  readonly loop: Loop;
  readonly rounds: number;
  /** The exit that is taken after the last round, if none was before. */
  readonly exit: Edge;
  /** The exits that are not taken before the last round. */
  readonly untaken: readonly Edge[];
}

function unrollLoops(fn: Func, context: PassContext, isEarly: boolean): void {
  const { allow, count, optimized, parameter } = context;
  for (let level = 0; level < parameter("max-unroll-iterations"); level++) {
    const innermost = loops(fn).all.filter((loop) => loop.children.length === 0);
    const plans = innermost
      .flatMap((loop) => planUnrolling(fn, induction(fn), loop, context, isEarly) ?? [])
      .filter(({ exit }) => allow(exit.from.terminator));
    if (plans.length === 0) return;

    const copier = new BlockCopier(fn);
    const decided: Edge[] = [];
    const touched = new Set<Block>();
    for (const plan of plans) {
      const at = plan.exit.from.terminator;
      if (plan.rounds === 0) optimized(at)`loop turned into non-loop; it never loops`;
      else optimized(at)`loop with ${plan.rounds} iterations completely unrolled`;
      count("Loops completely unrolled");
      peel(plan, copier, decided, touched);
    }
    copier.finish();
    for (const edge of decided) fn.takeEdge(edge);
    cleanUpCopies(fn, touched);
    if (!plans.some(({ loop }) => loop.parent)) return;
  }
}

function planUnrolling(
  fn: Func,
  analysis: Induction,
  loop: Loop,
  { dump, options, parameter }: PassContext,
  isEarly: boolean,
): Plan | undefined {
  let [exit, bound]: [Edge | undefined, bigint | undefined] = [undefined, undefined];
  for (const edge of loop.ownExits) {
    const { upperBound } = analysis.exitCount(edge);
    if (upperBound !== undefined && (bound === undefined || upperBound < bound)) {
      [exit, bound] = [edge, upperBound];
    }
  }
  if (!exit || bound === undefined) return undefined;
  const isExact = analysis.tripCount(loop) !== undefined;
  dump.detail`Loop ${loop.number} iterates ${isExact ? "" : "at most "}${bound} times.`;
  const untaken = loop.ownExits.filter(
    (edge) => (analysis.exitCount(edge).constant ?? -1n) >= bound,
  );
  const plan = { loop, rounds: Number(bound), exit, untaken };
  if (plan.rounds === 0) return plan;

  const decline = (reason: string): undefined =>
    void dump.detail`Not unrolling loop ${loop.number}: ${reason}.`;
  if (plan.rounds > parameter("max-completely-peel-times")) {
    return decline("--param max-completely-peel-times limit reached");
  }
  if (isEarly && !loop.parent) return decline("it is an outermost loop");
  for (const block of loop.ownBlocks) {
    const reason = whyNotCopyable(fn, block);
    if (reason) return decline(`bb ${block.id} cannot be copied, as ${reason}`);
  }
  const { size, unrolled } = estimateUnrolling(fn, loop, plan.rounds, exit);
  dump.detail`  Loop size: ${size}`;
  dump.detail`  Estimated size after unrolling: ${unrolled}`;
  if (unrolled <= size) return plan;
  const asked = options.flags["peel-loops"] || options.flags["unroll-loops"];
  if (isEarly || options.optimizeSize || !asked) return decline("size would grow");
  if (unrolled <= parameter("max-completely-peeled-insns")) return plan;
  return decline("--param max-completely-peeled-insns limit reached");
}

/** The loop's own blocks are left to be the last round. */
function peel(plan: Plan, copier: BlockCopier, decided: Edge[], touched: Set<Block>): void {
  const { loop, rounds, exit, untaken } = plan;
  let { entries } = loop;
  for (let round = 0; round < rounds; round++) {
    const { blocks } = copier.copyRegion(entries, loop.ownBlocks);
    for (const { from, kind } of untaken) {
      decided.push(blocks.get(from)!.successor(kind === "true" ? "false" : "true")!);
    }
    const copies = [...blocks.values()];
    for (const copy of copies) touched.add(copy);
    entries = copies.flatMap((copy) => copy.successors.filter(({ to }) => to === loop.header));
  }
  for (const block of loop.ownBlocks) touched.add(block);
  decided.push(exit);
}

/** Folds the counters of the copies, so that the loop around them is judged by its true size. */
function cleanUpCopies(fn: Func, touched: ReadonlySet<Block>): void {
  const results = blockOrder(fn)
    .reversePostorder.filter((block) => touched.has(block))
    .flatMap((block) => block.statements);
  cleanUp(fn);
  for (const each of results) {
    const statement = fn.current(each);
    if (statement?.kind !== "assign" || fn.occursInAbnormalPhi(statement.lhs)) continue;
    const value = evaluate(fn, statement.op, statement.lhs.type, statement.operands);
    if (!value) continue;
    fn.replaceAllUses(statement.lhs, value);
    fn.remove(statement);
  }
  cleanUp(fn);
}
