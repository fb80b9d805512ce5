import type { Value } from "../core/values.ts";
import type { Block, Edge } from "../function/block.ts";
import { caseEdge } from "../function/edges.ts";
import type { Func } from "../function/func.ts";
import { evaluateCondition } from "../semantics/evaluate.ts";

/**
 * The edge that a block's branch takes, if its operands are constants: the true edge of
 * `if (1 < 2)`. `valueOf` puts in the constants that the caller knows names to have.
 */
export function knownEdge(
  fn: Func,
  block: Block,
  valueOf: (value: Value) => Value = itself,
): Edge | undefined {
  const branch = block.terminator;
  switch (branch?.kind) {
    case "cond": {
      const left = valueOf(branch.operands[0]);
      if (left.kind === "ssa") return undefined;
      const outcome = evaluateCondition(fn, branch.op, left, valueOf(branch.operands[1]));
      return outcome === undefined ? undefined : block.successor(outcome ? "true" : "false");
    }
    case "switch": {
      if (block.successors.length === 1) return block.successors[0];
      const index = valueOf(branch.operands[0]);
      return index.kind === "int" ? caseEdge(block, index.value) : undefined;
    }
    case "goto": {
      const target = valueOf(branch.operands[0]);
      const place = target.kind === "address" ? target.place : undefined;
      if (place?.kind !== "label" || place.owner !== fn.name) return undefined;
      return block.successors.find(({ to }) => to.labels.some(({ name }) => name === place.name));
    }
    default:
      return undefined;
  }
}

function itself(value: Value): Value {
  return value;
}
