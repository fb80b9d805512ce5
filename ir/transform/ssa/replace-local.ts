import { mapOperands } from "../../core/operands.ts";
import { printable } from "../../core/printable.ts";
import type { Local, Operand, SsaName } from "../../core/values.ts";
import type { Func } from "../../function/func.ts";

/**
 * Puts another variable of the same type in the place of one that is no parameter, everywhere.
 * Its SSA names keep their versions. Locals are immutable, so this is how a field of one changes.
 */
export function replaceLocal(fn: Func, variable: Local, replacement: Local): void {
  const names = new Map<SsaName, SsaName>();
  const renamed = (old: SsaName): SsaName => {
    if (!names.has(old)) names.set(old, printable({ ...old, variable: replacement }));
    return names.get(old)!;
  };
  const rewrite = (operand: Operand): Operand | undefined => {
    if (operand.kind === "ssa" && operand.variable === variable) return renamed(operand);
    return operand === variable ? replacement : undefined;
  };
  const unset = fn.existingDefaultName(variable);
  if (unset) {
    fn.defaults.delete(variable);
    fn.defaults.set(replacement, renamed(unset));
  }
  for (const { statement } of fn.allSlots()) {
    const mapped = mapOperands(statement, rewrite, true);
    const isBound = mapped.kind === "debug" && mapped.variable === variable;
    fn.replace(statement, isBound ? { ...mapped, variable: replacement } : mapped);
  }
}
