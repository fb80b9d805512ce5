/** The constants and branches that ranges decide, for `vrp` and `dom`. */
import { int } from "../../ir/index.ts";
import type { Block, IntegerLike, Range, Ranges, SsaName, Value } from "../../ir/index.ts";
import type { Substitution } from "./substitution.ts";

/** A pointer that equals a number other than null still points into its own object. */
export function constantOfRange(range: Range | undefined, { type }: SsaName): Value | undefined {
  const constant = range?.constant;
  if (constant === undefined || (type.kind === "pointer" && constant !== 0n)) return undefined;
  return int(type as IntegerLike, constant);
}

/** Decides a block's branch, and gives the phis after it the constants that its edges imply. */
export function applyRangesAtExit(
  block: Block,
  ranges: Ranges,
  substitution: Substitution,
): boolean {
  const taken = block.successors.length > 1 ? ranges.knownEdge(block) : undefined;
  const isDecided = taken !== undefined && substitution.take(taken);
  substitution.replacePhiArguments(block, (name, edge) =>
    ranges.isTested(name) ? constantOfRange(ranges.onEdge(name, edge), name) : undefined,
  );
  return isDecided;
}
