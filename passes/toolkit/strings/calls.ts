/** Finds calls without an analysis, so that a function that has none costs one quick scan. */
import { builtins, type Builtin, type Call, type Func } from "../../../ir/index.ts";

/** A call, and the row of its callee in the table of builtins. */
export interface BuiltinCall {
  readonly call: Call;
  readonly builtin: Builtin;
}

/** The calls of some builtins, in the order of the blocks: `builtinCalls (fn, (b) => b.frees)`. */
export function builtinCalls(fn: Func, isWanted: (builtin: Builtin) => boolean): BuiltinCall[] {
  const calls: BuiltinCall[] = [];
  for (const block of fn.blocks) {
    for (const call of block.statements) {
      if (call.kind !== "call") continue;
      const builtin = builtins.of(call, fn.program);
      if (builtin && isWanted(builtin)) calls.push({ call, builtin });
    }
  }
  return calls;
}
