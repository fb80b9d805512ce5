/** GCC reads `return 1;` as `_1 = 1; return _1;`, so C cannot say which copies a function has. */
import { isInvariant } from "../../ir/core/places.ts";
import type { FunctionDefinition } from "../../ir/core/program.ts";
import type { Symbols } from "../../ir/core/symbols.ts";
import { commit, openFunction } from "../../ir/function/snapshot.ts";

/** The function with each copy into a name that has no variable replaced by its source. */
export function withoutTemporaries(
  definition: FunctionDefinition,
  symbols: Symbols,
): FunctionDefinition {
  const fn = openFunction(definition, symbols);
  for (const statement of fn.statements()) {
    if (statement.kind !== "assign" || statement.op !== "copy" || statement.lhs.variable) continue;
    const source = statement.operands[0]!;
    if (source.kind !== "ssa" && !isInvariant(source)) continue;
    fn.replaceAllUses(statement.lhs, source);
    fn.remove(statement);
  }
  return commit(fn);
}
