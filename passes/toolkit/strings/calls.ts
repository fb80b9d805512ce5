/** Finds calls without an analysis, so that a function that has none costs one quick scan. */
import { builtins, calleeName, type Call, type Func } from "../../../ir/index.ts";

export interface BuiltinCall {
  readonly call: Call;
  /** Without `__builtin_`. */
  readonly name: string;
}

export function directCalls(fn: Func, callees?: RegExp): Call[] {
  const calls: Call[] = [];
  for (const block of fn.blocks) {
    for (const statement of block.statements) {
      if (statement.kind !== "call") continue;
      const name = calleeName(statement);
      if (name !== undefined && (!callees || callees.test(name))) calls.push(statement);
    }
  }
  return calls;
}

export function builtinCalls(fn: Func, callees: RegExp): BuiltinCall[] {
  return directCalls(fn, callees).flatMap((call) => {
    const name = builtins.of(call, fn.program)?.name;
    return name === undefined ? [] : { call, name };
  });
}
