import type { Func } from "../../../ir/function/func.ts";
import { make } from "../../../ir/make.ts";
import { evaluate } from "../../../ir/semantics/evaluate.ts";
import type { Assign, Call, Cond, Statement } from "../../../ir/statements.ts";
import type { PassContext } from "../../pass.ts";

export function simplifyInPlace(
  fn: Func,
  statement: Assign | Call | Cond,
  context: PassContext,
  _visit: (added: Statement) => void,
): Statement {
  if (statement.kind !== "assign" || statement.op === "copy") return statement;
  const value = evaluate(fn, statement.op, statement.lhs.type, statement.operands);
  return value && context.allow(statement)
    ? fn.replace(statement, make.copy(statement.lhs, value))
    : statement;
}
