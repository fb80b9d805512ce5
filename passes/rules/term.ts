/** Computations that are not statements yet: what the simplifier is asked about, and answers. */
import {
  isComparison,
  isOperator,
  operators,
  sameOperand,
  sameType,
  swapComparison,
  types,
} from "../../ir/index.ts";
import type { Type, Value } from "../../ir/index.ts";
import type { Code } from "./rule.ts";

export interface Operation {
  readonly kind: "operation";
  readonly code: Code;
  readonly type: Type;
  readonly operands: readonly Term[];
}

export type Term = Value | Operation;

/** `code` is an operator, or a builtin such as `__builtin_popcount`. */
export function operation(code: Code, type: Type, ...operands: Term[]): Operation {
  return { kind: "operation", code, type, operands };
}

/** Written out, since a spread would give the result a layout of its own, which slows its readers. */
export function withTerms({ code, type }: Operation, operands: readonly Term[]): Operation {
  return { kind: "operation", code, type, operands };
}

export function isValueTerm(term: Term): term is Value {
  return term.kind !== "operation";
}

export function sameTerm(a: Term, b: Term): boolean {
  if (a === b) return true;
  if (a.kind !== "operation" || b.kind !== "operation")
    return a.kind !== "operation" && b.kind !== "operation" && sameOperand(a, b);
  return (
    a.code === b.code &&
    sameType(a.type, b.type) &&
    a.operands.length === b.operands.length &&
    a.operands.every((operand, i) => sameTerm(operand, b.operands[i]!))
  );
}

/** GCC's order for operands that can change places: names by version, addresses, constants. */
export function inCanonicalOrder(term: Operation): Operation {
  const { code, type, operands } = term;
  if (operands.length !== 2 || rank(operands[0]!) <= rank(operands[1]!) || !isOperator(code))
    return term;
  const swapped = [operands[1]!, operands[0]!];
  if (isComparison(code))
    return { kind: "operation", code: swapComparison(code), type, operands: swapped };
  // Of two zeros, or with a NaN, `min` and `max` give the second operand.
  const picks = (code === "min" || code === "max") && types.scalarOf(term.type).kind === "float";
  return operators[code].commutative && !picks ? withTerms(term, swapped) : term;
}

const BEYOND_VERSIONS = 2 ** 29;

function rank(term: Term): number {
  if (term.kind === "ssa") return term.version;
  return BEYOND_VERSIONS + (term.kind === "operation" ? 0 : term.kind === "address" ? 1 : 2);
}
