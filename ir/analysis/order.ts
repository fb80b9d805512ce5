import { dfsFromNode } from "graphology-traversal";
import type { Block, Edge } from "../function/block.ts";
import type { Func } from "../function/func.ts";
import { defineAnalysis } from "./analysis.ts";

/** A depth-first search from the entry block. */
export interface BlockOrder {
  /** The reachable blocks, each before its successors except along back edges. */
  readonly reversePostorder: readonly Block[];
  /** A block's place in `reversePostorder`, or -1 if it cannot be reached. */
  position(block: Block): number;
  /** Whether an edge closes a cycle. Every cycle has one, also if it is no natural loop. */
  isBackEdge(edge: Edge): boolean;
}

export const blockOrder: (fn: Func) => BlockOrder = defineAnalysis("cfg", (fn) => {
  const positions = new Int32Array(fn.blockLimit).fill(-1);
  const nextEdge = new Int32Array(fn.blockLimit).fill(-1);
  const order: Block[] = [];
  const stack = [fn.entry];
  nextEdge[fn.entry.id] = 0;
  for (let block = stack.at(-1); block; block = stack.at(-1)) {
    // Last edge first, so that a "true" arm comes before its "false" arm in the result.
    const edge = block.successors[block.successors.length - ++nextEdge[block.id]!];
    if (!edge) order.push(stack.pop()!);
    else if (nextEdge[edge.to.id] === -1) {
      nextEdge[edge.to.id] = 0;
      stack.push(edge.to);
    }
  }
  order.reverse().forEach((block, i) => (positions[block.id] = i));
  const position = (block: Block): number => positions[block.id] ?? -1;
  return {
    reversePostorder: order,
    position,
    isBackEdge: ({ from, to }) => position(to) >= 0 && position(to) <= position(from),
  };
});

/** The blocks that control can get to from `start`, which is among them. */
export function reachableFrom(fn: Func, start: Block): Set<Block> {
  const found = new Set<Block>();
  dfsFromNode(fn.cfg, String(start.id), (_, { block }) => void found.add(block));
  return found;
}
