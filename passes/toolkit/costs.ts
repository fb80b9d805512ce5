/** How large code is, for the passes that weigh copying it. */
import { hasSize, isPlace, types } from "../../ir/index.ts";
import type { Block, Draft } from "../../ir/index.ts";

/** What statements count for. Phis and annotations count 0, and whatever is not listed counts 1. */
export interface SizeWeights {
  /** `a = b`. */
  readonly copy: number;
  /** A conversion to an integer or pointer type. */
  readonly integerConversion: number;
  /** A conversion to a float or vector type. */
  readonly otherConversion: number;
  /** `*p = *q`, a load and a store in one. */
  readonly memoryCopy: number;
  /** Added to a call's 1 for each argument, and for a result. */
  readonly callOperand: number;
  /** `if (a < b)`. */
  readonly cond: number;
  /** A switch, or "edges" for as much as it has ways out. */
  readonly switch: number | "edges";
  /** `return x`. */
  readonly return: number;
}

/** Roughly instructions: copies and conversions are free, and a branch compares and jumps. */
const instructions: SizeWeights = {
  copy: 0,
  integerConversion: 0,
  otherConversion: 0,
  memoryCopy: 2,
  callOperand: 1,
  cond: 2,
  switch: 2,
  return: 1,
};

/** The weights of the built-in passes. Each pass's `--param` limits are in the units of its own. */
export const sizeWeights: Readonly<Record<"inlining" | "unrolling" | "threading", SizeWeights>> = {
  // An inlined body loses its return.
  inlining: { ...instructions, otherConversion: 1, memoryCopy: 1, return: 0 },
  unrolling: instructions,
  // `max-jump-thread-duplication-stmts` counts statements.
  threading: {
    copy: 1,
    integerConversion: 1,
    otherConversion: 1,
    memoryCopy: 1,
    callOperand: 0,
    cond: 1,
    switch: "edges",
    return: 1,
  },
};

/**
 * A statement's size: `x = f (a, b)` has 4 by `sizeWeights.inlining`. A switch that is weighed by
 * its edges needs its `block`, and counts 1 without.
 */
export function statementSize(statement: Draft, weights: SizeWeights, block?: Block): number {
  switch (statement.kind) {
    case "phi":
      return 0;
    case "assign":
      if (statement.op === "copy") return weights.copy;
      if (statement.op !== "convert") return 1;
      return types.isIntegerLike(statement.lhs.type)
        ? weights.integerConversion
        : weights.otherConversion;
    case "store":
      return isPlace(statement.operands[0]) ? weights.memoryCopy : 1;
    case "call":
      return 1 + weights.callOperand * (statement.operands.length + (statement.lhs ? 1 : 0));
    case "cond":
      return weights.cond;
    case "switch":
      return weights.switch === "edges" ? (block?.successors.length ?? 1) : weights.switch;
    case "return":
      return weights.return;
    default:
      return Number(hasSize(statement));
  }
}
