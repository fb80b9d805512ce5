import { Block } from "../function/block.ts";
import type { Func } from "../function/func.ts";
import type { Statement } from "../core/statements.ts";
import { addTo, bytes, integers, table } from "../support/table.ts";
import type { Value } from "../core/values.ts";
import { defineAnalysis } from "./analysis.ts";
import { blockOrder, type BlockOrder } from "./order.ts";

const NO_BLOCKS: readonly Block[] = [];

/**
 * Dominators or post-dominators. A block that the entry does not reach is in neither tree.
 * Post-dominators form a forest, since there is no exit block for a root.
 */
export class DominatorTree {
  /** Each block before those that it dominates. Children come in the order of `children`. */
  readonly preorder: Block[] = [];
  readonly #parents: (Block | undefined)[];
  readonly #children: (Block[] | undefined)[];
  readonly #first: Int32Array;
  readonly #last: Int32Array;
  readonly #depths: Int32Array;
  readonly #order: BlockOrder;
  readonly #forward: boolean;
  #frontiers: (Block[] | undefined)[] | undefined;

  /** @internal */
  constructor(fn: Func, roots: readonly Block[], forward: boolean) {
    const order = (this.#order = blockOrder(fn));
    const blocks = order.reversePostorder;
    this.#forward = forward;
    const parents = (this.#parents = findParents(fn, roots, forward));
    const children = (this.#children = table<Block[]>(fn.blockLimit));
    const tops: Block[] = [];
    for (let i = 0; i < blocks.length; i++) {
      const parent = parents[blocks[i]!.id];
      if (parent) addTo(children, parent.id, blocks[i]!);
      else tops.push(blocks[i]!);
    }

    const { preorder } = this;
    const first = (this.#first = integers(fn.blockLimit).fill(-1));
    const last = (this.#last = integers(fn.blockLimit).fill(-2));
    const depths = (this.#depths = integers(fn.blockLimit));
    for (let block = tops.pop(); block; block = tops.pop()) {
      first[block.id] = last[block.id] = preorder.push(block) - 1;
      const below = children[block.id] ?? NO_BLOCKS;
      for (let i = below.length - 1; i >= 0; i--) {
        depths[below[i]!.id] = depths[block.id]! + 1;
        tops.push(below[i]!);
      }
    }
    for (let i = preorder.length - 1; i >= 0; i--) {
      const { id } = preorder[i]!;
      const parent = parents[id];
      if (parent && last[id]! > last[parent.id]!) last[parent.id] = last[id]!;
    }
  }

  /** The immediate dominator. */
  parent(block: Block): Block | undefined {
    return this.#parents[block.id];
  }

  /** The blocks that it immediately dominates, in reverse postorder of the CFG. */
  children(block: Block): readonly Block[] {
    return this.#children[block.id] ?? NO_BLOCKS;
  }

  /** How far below the root a block is. A block is deeper than all that dominate it. */
  depth(block: Block): number {
    return this.#depths[block.id] ?? 0;
  }

  /** A block's place in `preorder`, or -1. It dominates those from here to `lastDominated`. */
  position(block: Block): number {
    return this.#first[block.id] ?? -1;
  }

  /** The place in `preorder` of the last block that it dominates. */
  lastDominated(block: Block): number {
    return this.#last[block.id] ?? -2;
  }

  /** A block dominates itself. Takes constant time. */
  dominates(a: Block, b: Block): boolean {
    const position = this.position(b);
    return this.position(a) <= position && position <= this.lastDominated(a);
  }

  /** The nearest block that dominates both. */
  common(a: Block, b: Block): Block | undefined {
    let above: Block | undefined = this.depth(a) <= this.depth(b) ? a : b;
    const other = above === a ? b : a;
    while (above && !this.dominates(above, other)) above = this.parent(above);
    return above;
  }

  /** Where its dominance ends. For post-dominators: the branches that decide whether it runs. */
  frontier(block: Block): readonly Block[] {
    if (!this.#frontiers) {
      this.#frontiers = table(this.#parents.length);
      for (const join of this.preorder) {
        const stop = this.parent(join);
        for (const edge of this.#forward ? join.predecessors : join.successors) {
          if (this.#order.position(edge.from) < 0) continue;
          let runner: Block | undefined = this.#forward ? edge.from : edge.to;
          for (; runner && runner !== stop; runner = this.parent(runner)) {
            const frontier = (this.#frontiers[runner.id] ??= []);
            if (frontier.at(-1) === join) break;
            frontier.push(join);
          }
        }
      }
    }
    return this.#frontiers[block.id] ?? [];
  }
}

/** A function's dominator tree. Kept until the CFG changes. */
export const dominators: (fn: Func) => DominatorTree = defineAnalysis(
  "cfg",
  (fn) => new DominatorTree(fn, [fn.entry], true),
);

/** A block with no successor is an exit, and so is one block of each loop that has no way out. */
export const postDominators: (fn: Func) => DominatorTree = defineAnalysis("cfg", (fn) => {
  const blocks = blockOrder(fn).reversePostorder.toReversed();
  const leaves = bytes(fn.blockLimit);
  const exits: Block[] = [];
  const addExit = (exit: Block): void => {
    exits.push(exit);
    leaves[exit.id] = 1;
    for (const stack = [exit]; stack.length > 0;) {
      for (const { from } of stack.pop()!.predecessors) {
        if (!leaves[from.id]) stack.push(from);
        leaves[from.id] = 1;
      }
    }
  };
  for (const block of blocks) if (block.successors.length === 0) addExit(block);
  for (const block of blocks) if (!leaves[block.id]) addExit(block);
  return new DominatorTree(fn, exits, false);
});

/** Whether `a` has always run by the time that `b` runs. */
export function statementDominates(
  fn: Func,
  a: Statement,
  b: Statement,
  tree: DominatorTree = dominators(fn),
): boolean {
  const first = fn.blockOf(a);
  const second = fn.blockOf(b);
  return first === second ? fn.precedes(a, b) : tree.dominates(first, second);
}

/** Whether a value can be read just before a statement, or at the end of a block. */
export function isAvailable(
  fn: Func,
  value: Value,
  at: Statement | Block,
  tree: DominatorTree = dominators(fn),
): boolean {
  if (value.kind !== "ssa" || value.isDefault) return true;
  const definition = fn.definition(value);
  if (!definition) return false;
  if (at instanceof Block) return tree.dominates(fn.blockOf(definition), at);
  return statementDominates(fn, definition, at, tree);
}

/** Lengauer and Tarjan's algorithm with path compression. Node 0 stands above all the roots. */
function findParents(fn: Func, roots: readonly Block[], forward: boolean): (Block | undefined)[] {
  const { blockLimit } = fn;
  const order = blockOrder(fn);
  const numbers = integers(blockLimit);
  const blocks: (Block | undefined)[] = [undefined];
  const parent = [0];
  const pending = [...roots];
  const pendingFrom = roots.map(() => 0);
  for (let block = pending.pop(); block; block = pending.pop()) {
    const from = pendingFrom.pop()!;
    if (numbers[block.id]) continue;
    numbers[block.id] = blocks.push(block) - 1;
    parent.push(from);
    const edges = forward ? block.successors : block.predecessors;
    for (let i = 0; i < edges.length; i++) {
      const next = forward ? edges[i]!.to : edges[i]!.from;
      if (numbers[next.id] || order.position(next) < 0) continue;
      pending.push(next);
      pendingFrom.push(numbers[block.id]!);
    }
  }

  const count = blocks.length;
  const semi = integers(count);
  const best = integers(count);
  for (let node = 0; node < count; node++) semi[node] = best[node] = node;
  const ancestor = integers(count).fill(-1);
  const bucketHead = integers(count);
  const bucketNext = integers(count);
  const immediate = integers(count);
  const path: number[] = [];
  const lowestOnPath = (node: number): number => {
    if (ancestor[node]! < 0) return node;
    for (let n = node; ancestor[ancestor[n]!]! >= 0; n = ancestor[n]!) path.push(n);
    for (let n = path.pop(); n !== undefined; n = path.pop()) {
      const above = ancestor[n]!;
      if (semi[best[above]!]! < semi[best[n]!]!) best[n] = best[above]!;
      ancestor[n] = ancestor[above]!;
    }
    return best[node]!;
  };
  const isRoot = bytes(count);
  for (const root of roots) isRoot[numbers[root.id]!] = 1;
  for (let node = count - 1; node > 0; node--) {
    if (isRoot[node]) semi[node] = 0;
    const edges = forward ? blocks[node]!.predecessors : blocks[node]!.successors;
    for (let i = 0; i < edges.length; i++) {
      const from = numbers[(forward ? edges[i]!.from : edges[i]!.to).id]!;
      if (from) semi[node] = Math.min(semi[node]!, semi[lowestOnPath(from)]!);
    }
    bucketNext[node] = bucketHead[semi[node]!]!;
    bucketHead[semi[node]!] = node;
    const above = (ancestor[node] = parent[node]!);
    for (let waiting = bucketHead[above]!; waiting; waiting = bucketNext[waiting]!) {
      const lowest = lowestOnPath(waiting);
      immediate[waiting] = semi[lowest]! < semi[waiting]! ? lowest : above;
    }
    bucketHead[above] = 0;
  }
  const parents = table<Block>(blockLimit);
  for (let node = 1; node < count; node++) {
    if (immediate[node] !== semi[node]) immediate[node] = immediate[immediate[node]!]!;
    parents[blocks[node]!.id] = blocks[immediate[node]!];
  }
  return parents;
}
