import type { Edge } from "../function/block.ts";
import type { Func } from "../function/func.ts";
import { sameOperand } from "../core/operands.ts";
import { evaluate, evaluateCondition } from "../semantics/evaluate.ts";
import type { Assign, Phi } from "../core/statements.ts";
import { isConstant, type Value } from "../core/values.ts";
import type { Loop } from "./loops.ts";

const MOST_ROUNDS = 130;
const MOST_STATEMENTS = 12;
const MOST_PHI_ARGUMENTS = 8;

/**
 * Runs the few statements that decide an exit, if they start from constants: the count of
 * `for (mask = 1; mask != 0; mask <<= 1)`. The exit must be tested in every round.
 */
export function countByRunning(fn: Func, loop: Loop, exit: Edge): bigint | undefined {
  const test = exit.from.terminator;
  if (test?.kind !== "cond" || loop.header.predecessors.length > MOST_PHI_ARGUMENTS) {
    return undefined;
  }
  const variables = new Map<Value, { first: Value; next: Value }>();
  const assigns = new Map<Value, Assign>();
  const common = (phi: Phi, edges: readonly Edge[]): Value | undefined => {
    const values = edges.map((edge) => fn.phiArgument(phi, edge));
    return values.every((value) => sameOperand(value, values[0])) ? values[0] : undefined;
  };
  const needed = new Set(test.operands);
  for (const value of needed) {
    if (isConstant(value)) continue;
    const definition = fn.definition(value);
    if (variables.size + assigns.size >= MOST_STATEMENTS) return undefined;
    if (definition?.kind === "assign") {
      assigns.set(value, definition);
      for (const operand of definition.operands) needed.add(operand);
    } else if (definition?.kind === "phi" && fn.blockOf(definition) === loop.header) {
      const [first, next] = [common(definition, loop.entries), common(definition, loop.latches)];
      if (!first || !next) return undefined;
      variables.set(value, { first, next });
      needed.add(first).add(next);
    } else return undefined;
  }

  let known = new Map<Value, Value>();
  // What cannot be evaluated stays a name, and then no comparison is decided.
  const valueOf = (value: Value): Value => {
    const assign = assigns.get(value);
    if (assign && !known.has(value)) {
      const result = evaluate(fn, assign.op, assign.lhs.type, assign.operands.map(valueOf));
      known.set(value, result ?? value);
    }
    return known.get(value) ?? value;
  };
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const values = [...variables].map(
      ([name, { first, next }]) => [name, valueOf(round === 0 ? first : next)] as const,
    );
    known = new Map(values);
    const [left, right] = test.operands;
    const outcome = evaluateCondition(fn, test.op, valueOf(left), valueOf(right));
    if (outcome === undefined) return undefined;
    if (outcome === (exit.kind === "true")) return BigInt(round);
  }
  return undefined;
}
