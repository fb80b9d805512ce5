import { printsAs } from "../core/printable.ts";
import type { Block, Edge } from "../function/block.ts";
import type { Func } from "../function/func.ts";
import { table } from "../support/table.ts";
import { defineAnalysis } from "./analysis.ts";
import { dominators } from "./dominators.ts";
import { blockOrder } from "./order.ts";

/** A natural loop: a header, and the blocks that it dominates and that lead back to it. */
export class Loop {
  readonly header: Block;
  /** The edges from inside to the header. */
  readonly latches: readonly Edge[];
  /** From 1, outer loops before inner ones, as in `loop 1`. */
  number = 0;
  /** 1 for an outermost loop. */
  depth = 1;
  parent: Loop | undefined = undefined;
  readonly children: Loop[] = [];
  /** Its blocks that are in no inner loop, in reverse postorder. */
  readonly ownBlocks: Block[] = [];
  /** The edges that leave it from one of `ownBlocks`. */
  readonly ownExits: Edge[] = [];
  /** @internal The highest number of a loop inside it. */
  lastInner = 0;
  readonly #forest: LoopForest;

  /** @internal */
  constructor(header: Block, latches: readonly Edge[], forest: LoopForest) {
    this.header = header;
    this.latches = latches;
    this.#forest = forest;
  }

  /** A loop contains itself. Takes constant time. */
  contains(inner: Block | Loop | undefined): boolean {
    const loop = inner instanceof Loop || !inner ? inner : this.#forest.loopOf(inner);
    return loop !== undefined && this.number <= loop.number && loop.number <= this.lastInner;
  }

  /** How many loops are inside it, at any depth. */
  get innerCount(): number {
    return this.lastInner - this.number;
  }

  /** The edges from outside to the header. */
  get entries(): Edge[] {
    return this.header.predecessors.filter((edge) => !this.contains(edge.from));
  }

  /** All its blocks, the header first. Gathered on each read, which is costly in a deep nest. */
  get blocks(): Block[] {
    return this.#nest().flatMap((loop) => loop.ownBlocks);
  }

  /** All the edges that leave it. Gathered on each read, as `blocks` is. */
  get exits(): Edge[] {
    return this.#nest().flatMap((loop) => loop.ownExits.filter((edge) => !this.contains(edge.to)));
  }

  #nest(): readonly Loop[] {
    return this.#forest.all.slice(this.number - 1, this.lastInner);
  }
}

printsAs(Loop, ({ number, header }) => `loop ${number} (header ${header.id})`);

/** The natural loops of a function, and how they nest. */
export interface LoopForest {
  /** In the order of their numbers. */
  readonly all: readonly Loop[];
  /** The innermost loop that a block is in. */
  loopOf(block: Block): Loop | undefined;
  /** The back edges of cycles that are no natural loop, since they can be entered sideways. */
  readonly irreducible: readonly Edge[];
}

/** A function's natural loops. Kept until the CFG changes. */
export const loops: (fn: Func) => LoopForest = defineAnalysis("cfg", (fn) => {
  const order = blockOrder(fn);
  const innermost = table<Loop>(fn.blockLimit);
  const all: Loop[] = [];
  const irreducible: Edge[] = [];
  const forest: LoopForest = { all, irreducible, loopOf: (block) => innermost[block.id] };

  // Inner loops come first, and each then stands for its blocks in the search for the next.
  const merged = new Map<Loop, Loop>();
  const outermost = (loop: Loop): Loop => {
    let top = loop;
    for (let up = merged.get(top); up; up = merged.get(top)) top = up;
    for (let each = loop; each !== top;) {
      const up = merged.get(each)!;
      merged.set(each, top);
      each = up;
    }
    return top;
  };
  const found: Loop[] = [];
  for (const header of order.reversePostorder.toReversed()) {
    const latches: Edge[] = [];
    for (const edge of header.predecessors) {
      if (!order.isBackEdge(edge)) continue;
      (dominators(fn).dominates(header, edge.from) ? latches : irreducible).push(edge);
    }
    if (latches.length === 0) continue;
    const loop = (innermost[header.id] = new Loop(header, latches, forest));
    found.push(loop);
    const pending = latches.map((edge) => edge.from);
    for (let block = pending.pop(); block; block = pending.pop()) {
      const known = innermost[block.id];
      const inner = known && outermost(known);
      if (inner === loop || order.position(block) < 0) continue;
      if (inner) merged.set(inner, (inner.parent = loop));
      else innermost[block.id] = loop;
      for (const edge of (inner?.header ?? block).predecessors) pending.push(edge.from);
    }
  }

  const stack = found.filter((loop) => !loop.parent);
  for (const loop of found.toReversed()) loop.parent?.children.push(loop);
  for (let loop = stack.pop(); loop; loop = stack.pop()) {
    loop.number = loop.lastInner = all.push(loop);
    loop.depth = (loop.parent?.depth ?? 0) + 1;
    for (const child of loop.children.toReversed()) stack.push(child);
  }
  for (const { parent, lastInner } of found) {
    if (parent) parent.lastInner = Math.max(parent.lastInner, lastInner);
  }
  for (const block of order.reversePostorder) {
    const loop = innermost[block.id];
    if (!loop) continue;
    loop.ownBlocks.push(block);
    for (const edge of block.successors) if (!loop.contains(edge.to)) loop.ownExits.push(edge);
  }
  return forest;
});
