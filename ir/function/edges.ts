/** The canonical form of a block's edges, which every snapshot has. */
import { sameOperand } from "../core/operands.ts";
import type { CaseRange, EdgeKind } from "../core/program.ts";
import type { Block, Edge } from "./block.ts";
import type { Func } from "./func.ts";

/** Sorts ranges, and joins those that touch. */
export function normalizeCases(cases: readonly CaseRange[]): CaseRange[] {
  const joined: CaseRange[] = [];
  for (const range of cases.toSorted((a, b) => compareBig(a.low, b.low))) {
    const last = joined.at(-1);
    if (last && range.low === last.high + 1n)
      joined[joined.length - 1] = { low: last.low, high: range.high };
    else joined.push(range);
  }
  return joined;
}

function compareBig(a: bigint, b: bigint): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** The edge that a switch takes for a value. */
export function caseEdge(block: Block, value: bigint): Edge {
  const holds = ({ low, high }: CaseRange): boolean => low <= value && value <= high;
  return block.successors.find((edge) => edge.cases?.some(holds)) ?? block.successor("default")!;
}

const rank: Record<EdgeKind, number> = {
  fallthru: 0,
  true: 1,
  false: 2,
  default: 3,
  case: 4,
  abnormal: 5,
  eh: 6,
};

export function compareSuccessors(a: Edge, b: Edge): number {
  if (a.kind !== b.kind) return rank[a.kind] - rank[b.kind];
  return compareBig(a.cases?.[0]?.low ?? 0n, b.cases?.[0]?.low ?? 0n) || a.to.id - b.to.id;
}

/**
 * Leaves at most one edge from `block` to any other. Two that give the phis the same values
 * become one, which may make the branch a jump; otherwise one of them gets a block of its own.
 */
export function mergeParallelEdges(fn: Func, block: Block): void {
  const { successors } = block;
  if (
    successors.length < 2 ||
    (successors.length === 2 && successors[0]!.to !== successors[1]!.to)
  ) {
    return;
  }
  const kept = new Map<Block, { edge: Edge; cases: CaseRange[]; probability: number }>();
  for (const edge of successors.toSorted(compareSuccessors)) {
    const first = kept.get(edge.to);
    if (!first) kept.set(edge.to, { edge, cases: [], probability: 0 });
    else if (edge.isAbnormal && !first.edge.isAbnormal) {
      fn.splitEdge(first.edge);
      kept.set(first.edge.to, first).set(edge.to, { edge, cases: [], probability: 0 });
    } else if (!edge.isAbnormal && !samePhiArguments(first.edge, edge)) fn.splitEdge(edge);
    else {
      for (const range of edge.cases ?? []) first.cases.push(range);
      first.probability += edge.probability ?? 0;
      fn.removeEdge(edge);
    }
  }
  for (const { edge, cases, probability } of kept.values()) {
    if (cases.length > 0 && edge.cases) {
      fn.updateEdge(edge, { cases: normalizeCases([...edge.cases, ...cases]) });
    }
    if (probability > 0)
      fn.updateEdge(edge, { probability: (edge.probability ?? 0) + probability });
  }
  if (successors.length === 1 && !successors[0]!.isAbnormal) fn.takeEdge(successors[0]!);
}

/** Whether the phis at the end of two edges to one block cannot tell them apart. */
export function samePhiArguments(a: Edge, b: Edge): boolean {
  return a.to.phis.every(({ operands }) => sameOperand(operands[a.index], operands[b.index]));
}
