/** Which `const` and `pure` functions may turn an address that they are given into an integer. */

import type { FunctionDefinition } from "../../core/program.ts";
import { calleeName, type Statement } from "../../core/statements.ts";
import type { Symbols } from "../../core/symbols.ts";

interface Conversions {
  readonly exposes: boolean;
  readonly callees: readonly string[];
}

const byDefinition = new WeakMap<FunctionDefinition, Conversions>();

/** It goes by the bodies of the function and of all that it calls. One without a body does not. */
export function exposesAddresses(program: Symbols, name: string): boolean {
  const names = new Set([name]);
  for (const each of names) {
    const definition = program.definition(each);
    if (!definition) continue;
    const { exposes, callees } = conversionsOf(definition);
    if (exposes) return true;
    for (const callee of callees) names.add(callee);
  }
  return false;
}

function conversionsOf(definition: FunctionDefinition): Conversions {
  let conversions = byDefinition.get(definition);
  if (!conversions) {
    const statements = definition.blocks.flatMap((block) => block.statements);
    const callees = statements.flatMap((each) => (each.kind === "call" && calleeName(each)) || []);
    conversions = { exposes: statements.some(convertsPointer), callees: [...new Set(callees)] };
    byDefinition.set(definition, conversions);
  }
  return conversions;
}

/** `(long) &x` does not count: `x` is a global or the function's own. */
function convertsPointer(statement: Statement): boolean {
  if (statement.kind !== "assign") return false;
  const { op, lhs, operands } = statement;
  if ((op !== "convert" && op !== "view_convert") || lhs.type.kind === "pointer") return false;
  return operands[0]!.kind === "ssa" && operands[0]!.type.kind === "pointer";
}
