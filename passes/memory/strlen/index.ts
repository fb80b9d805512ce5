/**
 * Uses what is known of strings to fold and cheapen the calls that work on them.
 *
 *     strcpy (&b, "ab");                 memcpy (&b, "ab", 3);
 *     strcat (&b, "c");            =>    memcpy (&b + 2, "c", 2);
 *     n_1 = strlen (&b);                 n_1 = 3;
 *
 * A length comes from writes that reach the call with nothing between that may alias the string,
 * and an upper bound only from the size of a whole object, never from a member's. GCC's
 * counterpart is `strlen`, which also turns `strchr (s, 0)` into a sum and `malloc` with `memset`
 * into `calloc`.
 */
import { blockOrder } from "../../../ir/index.ts";
import type { BuiltinName, Func, SsaName, Statement } from "../../../ir/index.ts";
import { definePass, type FunctionPass, type PassContext } from "../../pass.ts";
import { builtinCalls, measureFormat, stringLengths } from "../../toolkit/index.ts";
import { foldComparison, foldFormatResult } from "./results.ts";
import { StringCalls, type Rewrite } from "./string-calls.ts";

export const strlen: FunctionPass = definePass({
  name: "strlen",
  summary: "fold and cheapen string calls by what is known of lengths",
  flag: "optimize-strlen",
  switches: ["printf-return-value"],
  run,
});

const FOLDED = new Set<BuiltinName>([
  "strlen",
  "strcpy",
  "stpcpy",
  "strcat",
  "strcmp",
  "sprintf",
  "snprintf",
]);

function run(fn: Func, context: PassContext): void {
  const calls = builtinCalls(fn, ({ name }) => FOLDED.has(name));
  if (calls.length === 0) return;
  const rank = new Map(blockOrder(fn).reversePostorder.map((block, i) => [block, i]));
  const rankOf = (call: Statement): number => rank.get(fn.blockOf(call)) ?? -1;
  calls.sort((a, b) => rankOf(a.call) - rankOf(b.call));

  const folded = new Map<SsaName, bigint>();
  const strings = stringLengths(fn).assuming(folded);
  const stringCalls = new StringCalls(fn, strings, folded);
  const rewrites: [Statement, Rewrite][] = [];
  for (const { call, builtin } of calls) {
    const { name, format } = builtin;
    let rewrite: Rewrite | undefined;
    if (name === "strcmp") rewrite = foldComparison(fn, call, strings);
    else if (!format) rewrite = stringCalls.plan(call, name);
    else if (call.lhs && context.options.flags["printf-return-value"] !== false) {
      const directives = measureFormat(call, format, strings);
      rewrite = directives && foldFormatResult(fn, call, name === "snprintf", directives, strings);
    }
    const isFixed = fn.blockOf(call).successors.some((edge) => edge.isAbnormal);
    if (rewrite && !isFixed && (!call.lhs || call.lhs.kind === "ssa"))
      rewrites.push([call, rewrite]);
  }

  // No rewrite changes what memory holds or removes a name, so each is right without the others.
  for (const [call, { counter, apply }] of rewrites) {
    if (!context.allow(call)) continue;
    context.optimized(call)`Optimizing: ${call}`;
    context.count(counter);
    apply();
  }
}
