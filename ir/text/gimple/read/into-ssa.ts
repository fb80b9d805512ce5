/**
 * The reader makes loads and stores of every variable that a statement names. Here those that
 * need no memory become SSA names, so that each statement of the text is one statement again.
 */
import type { Func } from "../../../function/func.ts";
import { make } from "../../../core/make.ts";
import { forEachOperand, walkOperand } from "../../../core/operands.ts";
import { rootOf } from "../../../core/places.ts";
import { promoteLocals } from "../../../transform/ssa/promote.ts";
import type { Local, Operand } from "../../../core/values.ts";
import type { LocalNames } from "./local-names.ts";

export function intoSsa(fn: Func, names: LocalNames): void {
  const registers = withoutAddress(fn, names.mentioned);
  if (registers.size === 0) return;
  const isRegister = (operand: Operand): boolean =>
    operand.kind === "local" && registers.has(operand);

  // Promotion absorbs the names beside a variable, so those of the text get a stand-in.
  for (const statement of fn.statements()) {
    if (
      statement.kind === "load" &&
      isRegister(statement.operands[0]) &&
      names.isWritten(statement.lhs)
    ) {
      const standIn = names.temporary(statement.lhs.type);
      fn.insertBefore(statement, make.load(standIn, statement.operands[0]));
      fn.replace(statement, make.copy(statement.lhs, standIn));
    } else if (statement.kind === "store" && isRegister(statement.lhs)) {
      const [value] = statement.operands;
      if (value.kind !== "ssa" || !names.isWritten(value)) continue;
      const { lhs } = fn.insertBefore(statement, make.copy(names.temporary(value.type), value));
      fn.replace(statement, make.store(statement.lhs, lhs));
    }
  }
  promoteLocals(fn, registers);

  // `y = x`, where only `x` stays in memory, still has the reader's temporary.
  for (const statement of fn.statements()) {
    const load = statement.kind === "assign" && statement.op === "copy" && fn.previous(statement);
    if (!load || load.kind !== "load" || statement.operands[0] !== load.lhs) continue;
    if (names.isWritten(load.lhs) || load.lhs.variable || fn.useCount(load.lhs) > 1) continue;
    fn.replace(statement, make.load(statement.lhs, load.operands[0]));
    fn.remove(load);
  }
}

function withoutAddress(fn: Func, locals: ReadonlySet<Local>): Set<Local> {
  const result = new Set([...locals].filter(({ type }) => !type.volatile));
  if (result.size === 0) return result;
  const visit = (operand: Operand): void => {
    const root = operand.kind === "address" ? rootOf(operand.place) : undefined;
    if (root?.kind === "local") result.delete(root);
  };
  for (const statement of fn.statements()) {
    forEachOperand(statement, (operand) => walkOperand(operand, visit));
  }
  return result;
}
