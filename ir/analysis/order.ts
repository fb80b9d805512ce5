import { dfsFromNode } from "graphology-traversal";
import type { Block, Edge } from "../function/block.ts";
import type { Func } from "../function/func.ts";
import { integers } from "../support/table.ts";
import { defineAnalysis } from "./analysis.ts";

/** A depth-first search from the entry block. */
export class BlockOrder {
  /** The reachable blocks, each before its successors except along back edges. */
  readonly reversePostorder: readonly Block[];
  readonly #positions: Int32Array;

  /** @internal */
  constructor(fn: Func) {
    const edgesTaken = integers(fn.blockLimit).fill(-1);
    const order: Block[] = [];
    const stack = [fn.entry];
    edgesTaken[fn.entry.id] = 0;
    while (stack.length > 0) {
      const { id, successors } = stack[stack.length - 1]!;
      // Last edge first, so that a "true" arm comes before its "false" arm in the result.
      const next = successors.length - ++edgesTaken[id]!;
      if (next < 0) order.push(stack.pop()!);
      else if (edgesTaken[successors[next]!.to.id] === -1) {
        edgesTaken[successors[next]!.to.id] = 0;
        stack.push(successors[next]!.to);
      }
    }
    this.reversePostorder = order.reverse();
    this.#positions = edgesTaken;
    for (let i = 0; i < order.length; i++) this.#positions[order[i]!.id] = i;
  }

  /** A block's place in `reversePostorder`, or -1 if it cannot be reached. */
  readonly position = ({ id }: Block): number =>
    id < this.#positions.length ? this.#positions[id]! : -1;

  /** Whether an edge closes a cycle. Every cycle has one, also if it is no natural loop. */
  readonly isBackEdge = ({ from, to }: Edge): boolean => {
    const target = this.position(to);
    return target >= 0 && target <= this.position(from);
  };
}

/** A function's blocks in reverse postorder, and its back edges. Kept until the CFG changes. */
export const blockOrder: (fn: Func) => BlockOrder = defineAnalysis(
  "cfg",
  (fn) => new BlockOrder(fn),
);

/** The blocks that control can get to from `start`, which is among them. */
export function reachableFrom(fn: Func, start: Block): Set<Block> {
  const found = new Set<Block>();
  dfsFromNode(fn.cfg, String(start.id), (_, { block }) => void found.add(block));
  return found;
}
