/** A pattern as a list of tests, which the decision tree shares between patterns. */
import type { OperationCode, Pattern, Variant } from "./rule.ts";

/**
 * Each tests the term in a slot. The root is in slot 0, and an "operation" puts its operands in
 * the next free slots, so patterns that start with the same steps number their slots alike.
 */
export type Step = { readonly slot: number } & (
  | { readonly kind: "operation"; readonly code: OperationCode; readonly arity: number }
  | { readonly kind: "integer"; readonly value: bigint }
  | { readonly kind: "predicate"; readonly name: string }
  | { readonly kind: "same"; readonly other: number; readonly capture: string }
);

export interface Plan {
  readonly variant: Variant;
  readonly steps: readonly Step[];
  readonly captures: ReadonlyMap<string, number>;
  /** The slots of the operations that are marked `:s`. */
  readonly singleUses: readonly number[];
}

const WALKS_DEFINITIONS = new Set(["zero_one_valued_p", "tree_expr_nonnegative_p"]);

export function planOf(variant: Variant): Plan {
  const steps: Step[] = [];
  const tests: Step[] = [];
  const costly: Step[] = [];
  const captures = new Map<string, number>();
  const singleUses: number[] = [];
  // The shape comes first: looking up a definition is cheap, and rules out the most.
  const nodes: Pattern[] = [variant.pattern];
  for (const [slot, node] of nodes.entries()) {
    if (node.op !== undefined) {
      steps.push({ kind: "operation", slot, code: node.op, arity: node.operands.length });
      for (const operand of node.operands) nodes.push(operand);
    }
    if (node.singleUse && slot > 0) singleUses.push(slot);
    if (node.integer !== undefined) tests.push({ kind: "integer", slot, value: node.integer });
    for (const name of node.predicates)
      (WALKS_DEFINITIONS.has(name) ? costly : tests).push({ kind: "predicate", slot, name });
    for (const capture of node.captures) {
      const other = captures.get(capture);
      if (other === undefined) captures.set(capture, slot);
      else if (other !== slot) tests.push({ kind: "same", slot, other, capture });
    }
  }
  return { variant, steps: steps.concat(tests, costly), captures, singleUses };
}
