import { forEachOperand, walkOperand } from "./operands.ts";
import type { FunctionDefinition } from "./program.ts";
import type { Operand } from "./values.ts";

const known = new WeakMap<FunctionDefinition, ReadonlySet<string>>();

/** The names of the functions and variables that a function mentions, debug binds aside. */
export function symbolsUsedBy(definition: FunctionDefinition): ReadonlySet<string> {
  const cached = known.get(definition);
  if (cached) return cached;
  const names = new Set<string>();
  const note = (operand: Operand): void => {
    if (operand.kind === "global" || operand.kind === "function") names.add(operand.name);
  };
  const walk = (operand: Operand): void => walkOperand(operand, note);
  for (const { phis, statements } of definition.blocks) {
    for (const phi of phis) forEachOperand(phi, walk);
    for (const statement of statements)
      if (statement.kind !== "debug") forEachOperand(statement, walk);
  }
  known.set(definition, names);
  return names;
}
