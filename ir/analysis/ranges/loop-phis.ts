/** Ranges for a phi that is computed from itself, found without going round its loop. */
import type { Edge } from "../../function/block.ts";
import type { Func } from "../../function/func.ts";
import { overflowUndefined } from "../../semantics/integer.ts";
import type { Phi } from "../../core/statements.ts";
import type { IntegerLike } from "../../core/types.ts";
import type { Value } from "../../core/values.ts";
import { keepsPointersNonnull } from "./forward.ts";
import { Range, widthOf } from "./range.ts";

const LARGEST_WEB = 64;

/**
 * Follows the phis, copies and steps that lead round to a phi. It only ever holds what flows into
 * that web from outside, moved in the directions of the steps.
 */
export function rangeOfWeb(
  fn: Func,
  phi: Phi,
  isBackEdge: (edge: Edge) => boolean,
  onEdge: (value: Value, edge: Edge) => Range | undefined,
  anywhere: (value: Value) => Range | undefined,
): Range {
  const type = phi.lhs.type as IntegerLike;
  const width = widthOf(type);
  const countsExactly = type.kind === "integer" && overflowUndefined(type, fn.semantics);
  const web = new Set<Value>([phi.lhs]);
  const inflows: [Value, Edge | undefined][] = [];
  const steps: [Value, bigint][] = [];
  let movesPointer = false;
  const follow = (value: Value, edge?: Edge): void => {
    if (value.type.kind === type.kind && (web.has(value) || passesOn(value))) web.add(value);
    else inflows.push([value, edge]);
  };
  const passesOn = (value: Value): boolean => {
    const definition = fn.definition(value);
    if (definition?.kind !== "phi" && definition?.kind !== "assign") return false;
    if (web.size + inflows.length + definition.operands.length > LARGEST_WEB) return false;
    if (definition.kind === "phi" || definition.op === "copy") return true;
    if (definition.op === "pointer_plus") return keepsPointersNonnull(fn.semantics);
    return countsExactly && (definition.op === "plus" || definition.op === "minus");
  };

  for (const member of web) {
    const definition = fn.definition(member)!;
    if (definition.kind === "phi") {
      for (const edge of fn.blockOf(definition).predecessors) {
        const value = definition.operands[edge.index]!;
        // What enters the loop is known better on its edge than by its definition.
        if (member === phi.lhs && !isBackEdge(edge)) inflows.push([value, edge]);
        else follow(value, edge);
      }
    } else if (definition.kind === "assign") {
      const [first, second] = definition.operands as [Value, Value | undefined];
      const isSwapped = definition.op === "plus" && web.has(second!) && !web.has(first);
      follow(isSwapped ? second! : first);
      if (definition.op === "pointer_plus") movesPointer = true;
      else if (second)
        steps.push([isSwapped ? first : second, definition.op === "plus" ? 1n : -1n]);
    }
  }

  let range = width.empty;
  for (const [value, edge] of inflows) {
    const inflow = edge ? onEdge(value, edge) : anywhere(value);
    if (inflow?.width !== width || inflow.isVarying) return width.varying;
    range = range.union(inflow);
  }
  if (range.isEmpty) return width.varying;
  if (movesPointer)
    return range.isNonzero && range.max === width.max ? width.nonzero : width.varying;
  let [rises, falls] = [false, false];
  for (const [value, sign] of steps) {
    const step = anywhere(value);
    if (!step || step.isEmpty) return width.varying;
    rises ||= step.min * sign > 0n || step.max * sign > 0n;
    falls ||= step.min * sign < 0n || step.max * sign < 0n;
  }
  if (!rises && !falls) return range;
  return Range.of(type, falls ? width.min : range.min, rises ? width.max : range.max);
}

/**
 * For a phi that moves by `step` from a value of `first`, and comes round only with values of
 * `next`: it cannot pass a gap in `next` as wide as its step. So `i != 100` bounds a counter.
 */
export function rangeUpToGap(first: Range, next: Range, step: bigint): Range | undefined {
  const bounds = next.gaps;
  if (first.isEmpty) return undefined;
  if (step > 0n) {
    for (let i = 0; i < bounds.length; i += 2) {
      const low = bounds[i]! > first.max ? bounds[i]! : first.max + 1n;
      if (bounds[i + 1]! - low + 1n >= step) return Range.of(first.width, first.min, low - 1n);
    }
  } else {
    for (let i = bounds.length - 2; i >= 0; i -= 2) {
      const high = bounds[i + 1]! < first.min ? bounds[i + 1]! : first.min - 1n;
      if (high - bounds[i]! + 1n >= -step) return Range.of(first.width, high + 1n, first.max);
    }
  }
  return undefined;
}

/** The constant other than zero that every one of `values` adds to the phi, if there is one. */
export function commonStep(fn: Func, phi: Phi, values: readonly Value[]): bigint | undefined {
  const [value] = values;
  const definition = value && values.every((each) => each === value) && fn.definition(value);
  if (!definition || definition.kind !== "assign") return undefined;
  const { op, operands } = definition;
  const step = operands[1];
  if ((op !== "plus" && op !== "minus") || operands[0] !== phi.lhs || step?.kind !== "int") {
    return undefined;
  }
  return BigInt.asIntN(step.type.bits, op === "plus" ? step.value : -step.value) || undefined;
}
