/**
 * The checks that come just before `strlen` rewrites calls, since `strcpy (&b, "abc")` says more
 * than the `memcpy` or the stores that it becomes. GCC makes them inside its `strlen` pass.
 */
import { blockOrder } from "../../ir/index.ts";
import type { BuiltinName, Func, SsaName, Statement, Store, Value } from "../../ir/index.ts";
import type { PassContext } from "../pass.ts";
import { builtinCalls, stringLengths } from "../toolkit/index.ts";
import { checkAccesses, checkCharacterStore } from "./accesses.ts";
import { checkFormat, formatsIntoMemory } from "./formats.ts";
import { Warner } from "./warner.ts";

const REWRITTEN = new Set<BuiltinName>([
  "strlen",
  "strcpy",
  "stpcpy",
  "strcat",
  "strcmp",
  "sprintf",
  "snprintf",
]);

export function checkStringCalls(fn: Func, context: PassContext): void {
  const lengths = new Map<SsaName, bigint>();
  const warner = new Warner(fn, context, stringLengths(fn).assuming(lengths));
  if (warner.level("stringop-overflow") > 0) {
    for (const block of fn.blocks)
      for (const each of block.statements) if (storesByte(each)) checkCharacterStore(warner, each);
  }
  const calls = builtinCalls(fn, (each) => REWRITTEN.has(each.name) || formatsIntoMemory(each));
  if (calls.length === 0) return;
  for (const each of calls) if (!REWRITTEN.has(each.builtin.name)) checkFormat(warner, each);

  // In this order, a constant `n = strlen (s)` is known when `strcpy (b + n, t)` is checked.
  const rank = new Map(blockOrder(fn).reversePostorder.map((block, i) => [block, i]));
  const rankOf = (call: Statement): number => rank.get(fn.blockOf(call)) ?? -1;
  for (const { call, builtin } of calls.sort((a, b) => rankOf(a.call) - rankOf(b.call))) {
    if (!REWRITTEN.has(builtin.name)) continue;
    if (builtin.format) checkFormat(warner, { call, builtin });
    else checkAccesses(warner, call);
    if (builtin.name !== "strlen" || call.lhs?.kind !== "ssa") continue;
    const { text, isWhole } = warner.strings.contents(call.operands[0] as Value, call);
    if (isWhole) lengths.set(call.lhs, BigInt(text.length));
  }
}

function storesByte(statement: Statement): statement is Store {
  const type = statement.kind === "store" ? statement.lhs.type : undefined;
  return type?.kind === "integer" && type.bits === 8;
}
