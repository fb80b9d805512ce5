/**
 * Wegman and Zadeck's sparse conditional propagation, for any lattice: a statement is visited once
 * control is found to reach it, and again when one of its operands has changed.
 */
import { blockOrder, tables } from "../../ir/index.ts";
import type { Block, Edge, Func, Phi, SsaName, Statement } from "../../ir/index.ts";

/** A visit returns whether the value of the result changed, which may happen only a few times. */
export interface Lattice {
  /**
   * Meets a phi's arguments on these edges, those that can be taken. Tells whether its value
   * changed.
   */
  visitPhi(phi: Phi, edges: readonly Edge[]): boolean;
  /** It is given the statements whose `lhs` is a name. */
  visit(statement: Statement, result: SsaName): boolean;
  /** The only edge that a block's branch takes, as far as is known so far. */
  takenEdge(block: Block): Edge | undefined;
}

/** Runs until nothing changes, and tells which blocks control can reach. */
export function propagateSparsely(fn: Func, lattice: Lattice): (block: Block) => boolean {
  const order = blockOrder(fn);
  const reached = tables.bytes(fn.blockLimit);
  /** Whether all of a block's edges are executable. Before that, `sole` may have one that is. */
  const forks = tables.bytes(fn.blockLimit);
  const sole = new Map<Block, Edge>();
  const isExecutable = (edge: Edge): boolean =>
    forks[edge.from.id] === 1 || sole.get(edge.from) === edge;
  const queue = new SweepQueue();
  /** By the position of their block: the statements to visit again. */
  const stale = new Map<number, Set<Statement>>();
  const revisit = (statement: Statement, block: Block): void => {
    const position = order.position(block);
    stale.set(position, (stale.get(position) ?? new Set<Statement>()).add(statement));
    queue.add(position);
  };

  const follow = (edge: Edge): void => {
    if (!reached[edge.to.id]) queue.add(order.position(edge.to));
    else if (edge.to.hasPhis) for (const phi of edge.to.phis) revisit(phi, edge.to);
  };
  const leave = (block: Block): void => {
    if (forks[block.id]) return;
    const taken = block.successors.length > 1 ? lattice.takenEdge(block) : undefined;
    if (taken && (sole.get(block) ?? taken) === taken) {
      if (!sole.has(block)) follow(taken);
      sole.set(block, taken);
    } else {
      forks[block.id] = 1;
      for (const edge of block.successors) follow(edge);
    }
  };
  const visit = (statement: Statement, block: Block): boolean => {
    if (statement.kind === "phi") {
      return lattice.visitPhi(statement, block.predecessors.filter(isExecutable));
    }
    return statement.lhs?.kind === "ssa" && lattice.visit(statement, statement.lhs);
  };

  queue.add(0);
  for (let position = queue.take(); position !== undefined; position = queue.take()) {
    const block = order.reversePostorder[position]!;
    if (!reached[block.id]) {
      // Nothing that has been visited can read what is defined here.
      reached[block.id] = 1;
      if (block.hasPhis) for (const phi of block.phis) visit(phi, block);
      for (const statement of block.statements) visit(statement, block);
    }
    const statements = stale.get(position);
    for (const statement of statements ?? []) {
      statements!.delete(statement);
      if (!visit(statement, block)) continue;
      for (const { statement: user } of fn.useSites(statement.lhs as SsaName)) {
        const home = fn.blockOf(user);
        if (reached[home.id]) revisit(user, home);
      }
    }
    leave(block);
  }
  return (block) => reached[block.id] === 1;
}

/** Gives numbers in rising sweeps: one below the last given waits for the next sweep. */
class SweepQueue {
  #current: number[] = [];
  #next: number[] = [];
  readonly #waiting = new Set<number>();
  #last = -1;

  add(item: number): void {
    if (this.#waiting.has(item)) return;
    this.#waiting.add(item);
    const heap = item > this.#last ? this.#current : this.#next;
    let at = heap.length;
    for (; at > 0 && heap[(at - 1) >> 1]! > item; at = (at - 1) >> 1)
      heap[at] = heap[(at - 1) >> 1]!;
    heap[at] = item;
  }

  take(): number | undefined {
    if (this.#current.length === 0) [this.#current, this.#next] = [this.#next, this.#current];
    const heap = this.#current;
    const least = heap[0];
    if (least === undefined) return undefined;
    const moved = heap.pop()!;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && heap[child + 1]! < heap[child]!) child++;
      if (heap[child]! >= moved) break;
      heap[at] = heap[child]!;
      at = child;
    }
    if (heap.length > 0) heap[at] = moved;
    this.#waiting.delete(least);
    return (this.#last = least);
  }
}
