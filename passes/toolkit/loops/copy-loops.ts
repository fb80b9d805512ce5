/** Whole loops: a block in front of one, a second version of one, and its first iteration. */
import { blockOrder, forEachUse, isLoopInvariant } from "../../../ir/index.ts";
import type { Block, Cond, Draft, Func, Loop } from "../../../ir/index.ts";
import { BlockCopier, whyNotCopyable, type RegionCopy } from "../copy-blocks.ts";

/** Why `versionLoop` and `peelLoop` may not copy a loop, if they may not. */
export function whyLoopNotCopyable(fn: Func, loop: Loop): string | undefined {
  for (const block of loop.blocks) {
    if (block.predecessors.some((edge) => edge.isAbnormal)) return "an abnormal edge enters it";
    const reason = whyNotCopyable(fn, block);
    if (reason) return reason;
  }
  return undefined;
}

/** The two versions of a loop. `blocks` and `names` lead from the original to the copy. */
export interface LoopVersions extends RegionCopy {
  /** The block that ends in the test. */
  readonly guard: Block;
}

/**
 * Makes `if (test) loop; else copy;`, in SSA form. The test reads values from before the loop. Ask
 * `loops (fn)` again afterwards: the blocks stay, and the `Loop` objects are out of date.
 */
export function versionLoop(
  fn: Func,
  loop: Loop,
  test: Draft<Cond>,
  probability: number = 0.5,
): LoopVersions {
  const region = regionOf(fn, loop);
  forEachUse(test, (name) => {
    if (!isLoopInvariant(fn, loop, name))
      throw new TypeError(`the test in front of a loop cannot read ${name}, which the loop sets`);
  });
  const guard = fn.splitEdge(preheaderOf(fn, loop).successors[0]!);
  const onTrue = guard.successors[0]!;
  const share = (part: number): number | undefined =>
    onTrue.probability === undefined ? undefined : part;
  fn.push(guard, test);
  const onFalse = fn.addEdge(
    guard,
    loop.header,
    { kind: "false", probability: share(1 - probability) },
    (phi) => fn.phiArgument(phi, onTrue),
  );
  fn.updateEdge(onTrue, { kind: "true", probability: share(probability) });

  const copier = new BlockCopier(fn);
  const copy = copier.copyRegion([onFalse], region);
  const header = copy.blocks.get(loop.header)!;
  for (const block of copy.blocks.values())
    for (const edge of block.successors) if (edge.to === loop.header) copier.enter(edge, header);
  copier.finish();
  return { ...copy, guard };
}

/** Puts a copy of a loop's first iteration in front of it, in SSA form. `loop` is then out of date. */
export function peelLoop(fn: Func, loop: Loop): RegionCopy {
  const copier = new BlockCopier(fn);
  const copy = copier.copyRegion(loop.entries, regionOf(fn, loop));
  copier.finish();
  return copy;
}

function regionOf(fn: Func, loop: Loop): Block[] {
  const reason = whyLoopNotCopyable(fn, loop);
  if (reason)
    throw new TypeError(`${loop} cannot be copied: ${reason}; ask whyLoopNotCopyable first`);
  const { position } = blockOrder(fn);
  return loop.blocks.sort((a, b) => position(a) - position(b));
}

/** The one block from which a loop is entered, made now if need be. No entry may be abnormal. */
export function preheaderOf(fn: Func, { header, latches }: Loop): Block {
  const inside = new Set(latches);
  const entries = header.predecessors.filter((edge) => !inside.has(edge));
  const first = entries[0]!;
  if (entries.length === 1) {
    const serves = first.from !== fn.entry && first.from.successors.length === 1;
    return serves ? first.from : fn.splitEdge(first);
  }
  const block = fn.addBlock(first.from);
  const values = header.phis.map((phi) => entries.map((edge) => fn.phiArgument(phi, edge)));
  for (const edge of entries) fn.redirectEdge(edge, block);
  const merged = header.phis.map(
    ({ lhs }, i) => fn.addPhi(block, fn.copyName(lhs), (edge) => values[i]![edge.index]!).lhs,
  );
  const probability = first.probability === undefined ? undefined : 1;
  let next = 0;
  fn.addEdge(block, header, { kind: "fallthru", probability }, () => merged[next++]!);
  return block;
}
