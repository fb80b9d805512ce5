import type { Block, Edge } from "../function/block.ts";
import { normalizeCases } from "../function/edges.ts";
import type { Func } from "../function/func.ts";
import type { EdgeKind } from "../core/program.ts";
import { maximumOf, minimumOf, type Type } from "../core/types.ts";

/** How a block's edges disagree with the statement that ends it, if they do. */
export function edgeFault(fn: Func, block: Block): string | undefined {
  const { successors, terminator } = block;
  if (block === fn.entry) {
    if (block.predecessors.length > 0) return "an edge leads to the entry block";
    const single = successors.length === 1 && count(successors, "fallthru") === 1;
    return single ? undefined : "the entry block must have one edge, to the first block";
  }
  switch (terminator?.kind) {
    case "cond":
      if (
        successors.length === 2 &&
        count(successors, "true") === 1 &&
        count(successors, "false") === 1
      )
        return undefined;
      return `block ${block.id} ends in a condition, so it needs one true and one false edge`;
    case "switch":
      if (
        count(successors, "default") !== 1 ||
        count(successors, "case") !== successors.length - 1
      ) {
        return `block ${block.id} ends in a switch, so it needs one default edge, and otherwise cases`;
      }
      return caseFault(block, terminator.operands[0].type);
    case "return":
      return successors.length > 0
        ? `block ${block.id} returns, so no edge can leave it`
        : undefined;
    case "goto":
      if (count(successors, "abnormal") === successors.length) return undefined;
      return `block ${block.id} ends in a computed goto, so its edges must be abnormal`;
    case undefined: {
      const normal = successors.length - count(successors, "abnormal") - count(successors, "eh");
      if (normal === 0 || (normal === 1 && count(successors, "fallthru") === 1)) return undefined;
      return `block ${block.id} has branch edges, but does not end in a condition or switch`;
    }
  }
}

function count(edges: readonly Edge[], kind: EdgeKind): number {
  let total = 0;
  for (let i = 0; i < edges.length; i++) if (edges[i]!.kind === kind) total++;
  return total;
}

function caseFault(block: Block, type: Type): string | undefined {
  const edges = block.successors.filter((edge) => edge.kind === "case");
  if (edges.some((edge) => !edge.cases?.length)) return "a case edge has no values";
  const ranges = edges.flatMap((edge) => edge.cases!);
  for (const { low, high } of ranges) {
    if (low > high) return `the case range ${low} ... ${high} is empty`;
    if (type.kind === "integer" && (low < minimumOf(type) || high > maximumOf(type))) {
      return `the case value ${low < minimumOf(type) ? low : high} does not fit the type of the switch`;
    }
  }
  const sorted = normalizeCases(ranges);
  const overlap = sorted.find((range, i) => i > 0 && range.low <= sorted[i - 1]!.high);
  return overlap && `the case value ${overlap.low} appears twice`;
}
