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
import type { OperationCode } from "./rule.ts";

/** An operator or const builtin with its operands, which may be operations too: `(a + b) * 2`. */
export interface RuleOperation {
  readonly kind: "operation";
  readonly code: OperationCode;
  readonly type: Type;
  readonly operands: readonly RuleTerm[];
}

/** What rules match and give: a value, or an operation that is no statement yet. */
export type RuleTerm = Value | RuleOperation;

/** `code` is an operator, or a builtin such as `__builtin_popcount`. */
export function makeOperation(
  code: OperationCode,
  type: Type,
  ...operands: RuleTerm[]
): RuleOperation {
  return { kind: "operation", code, type, operands };
}

/** Written out, since a spread would give the result a layout of its own, which slows its readers. */
export function withTerms(
  { code, type }: RuleOperation,
  operands: readonly RuleTerm[],
): RuleOperation {
  return { kind: "operation", code, type, operands };
}

/** Whether a term is a name or constant, so that it needs no statement. */
export function isValueTerm(term: RuleTerm): term is Value {
  return term.kind !== "operation";
}

export function sameTerm(a: RuleTerm, b: RuleTerm): boolean {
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
export function inCanonicalOrder(term: RuleOperation): RuleOperation {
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

function rank(term: RuleTerm): number {
  if (term.kind === "ssa") return term.version;
  return BEYOND_VERSIONS + (term.kind === "operation" ? 0 : term.kind === "address" ? 1 : 2);
}
