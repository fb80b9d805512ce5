/** Carries out many threads at once, with one repair of SSA form. */
import { blockOrder, hasSideEffects, loops } from "../../../ir/index.ts";
import type { Block, Edge, Frequencies, Func, Loop } from "../../../ir/index.ts";
import { BlockCopier } from "../copy-blocks.ts";
import { keepStorage } from "../scopes.ts";
import { flowAlong } from "./cost.ts";
import type { Thread } from "./thread.ts";

/** The copy of one block of a path. Threads that end alike share the copies of their ends. */
interface Copy {
  readonly block: Block;
  /** The copies of the blocks before it, by the edge from their original. */
  readonly earlier: Map<Edge, Copy>;
}

/** What an edge keeps of its flow however much is threaded away, as estimates are rough. */
const LEAST_SHARE = 1 / 32;

/** Each thread must start with an edge of its own. */
export function applyThreads(
  fn: Func,
  threads: readonly Thread[],
  profile: () => Frequencies,
): void {
  if (threads.length === 0) return;
  const probabilities = remainingProbabilities(threads, profile);
  for (const loop of loopsPassed(fn, threads)) keepStorage(fn, loop.blocks);
  const copier = new BlockCopier(fn);
  const ends = new Map<Edge, Copy>();
  const starts = new Map<Edge, Block>();
  const copies: Block[] = [];
  /** The edges that leave the copies, each with its original. */
  const exits: [Edge, Edge][] = [];

  for (const { edges, taken } of threads) {
    let next: Copy | undefined;
    for (const edge of [...edges.slice(1), taken].reverse()) {
      const siblings = next?.earlier ?? ends;
      let copy = siblings.get(edge);
      if (!copy) {
        const block = copier.copyBlock(edge.from, { only: next ? undefined : taken });
        siblings.set(edge, (copy = { block, earlier: new Map() }));
        copies.push(block);
        (next ? edge.from.successors : [taken]).forEach((original, i) => {
          if (next && original === edge) copier.enter(block.successors[i]!, next.block);
          else exits.push([block.successors[i]!, original]);
        });
      }
      next = copy;
    }
    starts.set(edges[0]!, next!.block);
  }
  // What holds on an edge holds on its copies, so one thread can lead straight into the next.
  for (const [edge, original] of exits) {
    const start = starts.get(original);
    if (start) copier.enter(edge, start);
  }
  for (const [edge, start] of starts) copier.enter(edge, start);
  for (const [edge, probability] of probabilities) fn.updateEdge(edge, { probability });
  copier.finish();
  for (const block of copies) removeUnused(fn, block);
}

/** The loops whose header a thread copies, which may leave their rounds in a straight line. */
function loopsPassed(fn: Func, threads: readonly Thread[]): Set<Loop> {
  const { isBackEdge } = blockOrder(fn);
  const passed = new Set<Loop>();
  for (const { to } of threads.flatMap(({ edges }) => edges)) {
    const loop = to.predecessors.some(isBackEdge) ? loops(fn).loopOf(to) : undefined;
    if (loop) passed.add(loop);
  }
  return passed;
}

/** The probabilities of the threaded branches for the flow that still reaches them. */
function remainingProbabilities(
  threads: readonly Thread[],
  profile: () => Frequencies,
): Map<Edge, number> {
  const result = new Map<Edge, number>();
  const profiled = threads.filter(({ taken }) => taken.probability !== undefined);
  if (profiled.length === 0) return result;
  const frequencies = profile();
  const diverted = new Map<Edge, number>();
  for (const { edges, taken } of profiled) {
    diverted.set(taken, (diverted.get(taken) ?? 0) + flowAlong(edges, frequencies));
  }
  for (const block of new Set(profiled.map(({ taken }) => taken.from))) {
    const flows = block.successors.map((edge) => {
      const flow = frequencies[block.id]! * (edge.probability ?? 0);
      return Math.max(flow - (diverted.get(edge) ?? 0), flow * LEAST_SHARE);
    });
    const total = flows.reduce((a, b) => a + b);
    if (total > 0) block.successors.forEach((edge, i) => result.set(edge, flows[i]! / total));
  }
  return result;
}

/** Removes what only the dropped branch needed, which the limits did not count. */
function removeUnused(fn: Func, block: Block): void {
  for (const statement of [...block.phis, ...block.statements].reverse()) {
    if (statement.lhs?.kind !== "ssa" || fn.useCount(statement.lhs) > 0) continue;
    if (!hasSideEffects(fn, statement)) fn.remove(statement);
  }
}
