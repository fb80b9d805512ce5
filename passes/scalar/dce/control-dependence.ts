/** Which branches decide whether a block runs. */
import { postDominators, tables } from "../../../ir/index.ts";
import type { Block, DominatorTree, Func } from "../../../ir/index.ts";

const TAKEN = 0x7fffffff;

/**
 * A block depends on the branch in X if it post-dominates a successor of X, but not X itself.
 * Listing all such pairs is quadratic in a nest of loops. So the edges are sorted by their targets'
 * places in the post-dominator tree, under a tree of minima, and each is handed out only once.
 */
export class ControlDependence {
  readonly #tree: DominatorTree;
  readonly #sources: Block[] = [];
  /** For each place in the tree's preorder, its first edge. */
  readonly #firstEdge: number[] = [];
  /** At the leaves, the depth of the post-dominator of each edge's source. */
  readonly #minima: Int32Array;
  readonly #leaves: number;

  /** Only the branches of the blocks that `counts` accepts are looked at. */
  constructor(fn: Func, counts: (branch: Block) => boolean = () => true) {
    const tree = (this.#tree = postDominators(fn));
    for (const block of tree.preorder) {
      this.#firstEdge.push(this.#sources.length);
      for (const { from } of block.predecessors) {
        if (from.successors.length > 1 && tree.position(from) >= 0 && counts(from))
          this.#sources.push(from);
      }
    }
    this.#firstEdge.push(this.#sources.length);
    this.#leaves = 2 ** Math.ceil(Math.log2(this.#sources.length + 1));
    const minima = (this.#minima = tables.integers(2 * this.#leaves).fill(TAKEN));
    this.#sources.forEach((source, i) => (minima[this.#leaves + i] = tree.depth(source) - 1));
    for (let i = this.#leaves - 1; i > 0; i--)
      minima[i] = Math.min(minima[2 * i]!, minima[2 * i + 1]!);
  }

  /** Whether `block` depends on any branch that has not been handed out. */
  hasDecider(block: Block): boolean {
    const tree = this.#tree;
    if (tree.position(block) < 0) return false;
    let low = this.#leaves + this.#firstEdge[tree.position(block)]!;
    let high = this.#leaves + this.#firstEdge[tree.lastDominated(block) + 1]!;
    let least = TAKEN;
    for (; low < high; low >>= 1, high >>= 1) {
      if (low & 1) least = Math.min(least, this.#minima[low++]!);
      if (high & 1) least = Math.min(least, this.#minima[--high]!);
    }
    return least < tree.depth(block);
  }

  /** Visits the blocks whose branches `block` depends on, but for `except` and those given before. */
  takeDeciders(block: Block, except: Block | undefined, visit: (branch: Block) => void): void {
    const tree = this.#tree;
    if (tree.position(block) < 0) return;
    const from = this.#firstEdge[tree.position(block)]!;
    const to = this.#firstEdge[tree.lastDominated(block) + 1]!;
    const depth = tree.depth(block);
    const minima = this.#minima;
    const search = (node: number, low: number, high: number): void => {
      if (high <= from || to <= low || minima[node]! >= depth) return;
      if (node < this.#leaves) {
        const middle = (low + high) >> 1;
        search(2 * node, low, middle);
        search(2 * node + 1, middle, high);
        minima[node] = Math.min(minima[2 * node]!, minima[2 * node + 1]!);
      } else if (this.#sources[low] !== except) {
        minima[node] = TAKEN;
        visit(this.#sources[low]!);
      }
    };
    search(1, 0, this.#leaves);
  }
}

/** By block id, how many edges away the nearest block with no post-dominator is. */
export function distancesToExit(fn: Func): Int32Array {
  const tree = postDominators(fn);
  const distances = tables.integers(fn.blockLimit).fill(TAKEN);
  const queue = tree.preorder.filter((block) => !tree.parent(block));
  for (const block of queue) distances[block.id] = 0;
  for (const block of queue) {
    for (const { from } of block.predecessors) {
      if (distances[from.id] !== TAKEN) continue;
      distances[from.id] = distances[block.id]! + 1;
      queue.push(from);
    }
  }
  return distances;
}
