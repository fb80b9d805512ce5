import type { Func } from "../../function/func.ts";
import type { MemorySummary, TouchedMemory } from "../../core/program.ts";
import { calleeName, type Call, type Draft } from "../../core/statements.ts";
import { isValue } from "../../core/values.ts";

/** The callee's summary, if it has one and the call passes pointers where that speaks of them. */
export function summaryOf(fn: Func, call: Draft<Call>): MemorySummary | undefined {
  const name = calleeName(call);
  const summary = name === undefined ? undefined : fn.program.function(name)?.modref;
  if (!summary) return undefined;
  const fits = (each: TouchedMemory | number): boolean => {
    if (typeof each === "string") return true;
    const argument = call.operands[typeof each === "number" ? each : each.parameter];
    return argument?.type.kind === "pointer" && isValue(argument);
  };
  const { borrows, reads, writes } = summary;
  return borrows.every(fits) && reads.every(fits) && writes.every(fits) ? summary : undefined;
}
