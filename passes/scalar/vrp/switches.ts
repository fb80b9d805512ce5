/** Removes the cases of a switch that its index cannot have. */
import type { Block, Edge, Func, Ranges } from "../../../ir/index.ts";

/** The edges of a block's switch that are never taken. Some edge is always left. */
export function deadCases(ranges: Ranges, block: Block): Edge[] {
  const branch = block.terminator;
  const range = branch?.kind === "switch" ? ranges.at(branch.operands[0], branch) : undefined;
  const table = range && ranges.switchTable(block);
  if (!range || !table || range.isEmpty) return [];
  const live = new Set(table.edgesTaken(range));
  return live.size === 0 ? [] : block.successors.filter((edge) => !live.has(edge));
}

/** A switch needs a default, so if that goes, the case with the most values takes its place. */
export function removeCases(fn: Func, dead: readonly Edge[]): void {
  const block = dead[0]!.from;
  for (const edge of dead) fn.removeEdge(edge);
  const { successors } = block;
  if (!block.successor("default")) {
    const size = ({ cases = [] }: Edge): bigint =>
      cases.reduce((sum, { low, high }) => sum + high - low + 1n, 0n);
    const widest = successors.reduce((best, edge) => (size(edge) > size(best) ? edge : best));
    fn.updateEdge(widest, { kind: "default" });
  }
  if (successors.some((edge) => edge.probability === undefined)) return;
  const total = successors.reduce((sum, edge) => sum + edge.probability!, 0);
  for (const edge of successors) {
    const probability = total > 0 ? edge.probability! / total : 1 / successors.length;
    fn.updateEdge(edge, { probability });
  }
}
