import { forEachOperand, walkOperand } from "./operands.ts";
import type { FunctionDefinition, Initializer, Program } from "./program.ts";
import { symbolsOf } from "./symbols.ts";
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

/** The names of the functions and variables whose addresses an initializer holds. */
export function symbolsUsedByInitializer(initializer: Initializer | undefined): Set<string> {
  const names = new Set<string>();
  const pending = initializer ? [initializer] : [];
  for (let each = pending.pop(); each; each = pending.pop()) {
    if (each.kind === "list") for (const { value } of each.entries) pending.push(value);
    else
      walkOperand(
        each,
        (operand) =>
          (operand.kind === "global" || operand.kind === "function") && names.add(operand.name),
      );
  }
  return names;
}

/** `roots`, and every function and variable that they mention, directly or not. */
export function reachableSymbols(program: Program, roots: Iterable<string>): Set<string> {
  const symbols = symbolsOf(program);
  const reached = new Set(roots);
  for (const name of reached) {
    const definition = symbols.definition(name);
    const used = definition
      ? symbolsUsedBy(definition)
      : symbolsUsedByInitializer(symbols.variable(name)?.initializer);
    for (const each of used) reached.add(each);
  }
  return reached;
}
