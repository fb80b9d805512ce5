/**
 * Uses what is known of strings to fold and cheapen the calls that work on them.
 *
 *     strcpy (&b, "ab");                 memcpy (&b, "ab", 3);
 *     strcat (&b, "c");            =>    memcpy (&b + 2, "c", 2);
 *     n_1 = strlen (&b);                 n_1 = 3;
 *
 * A length comes from writes that reach the call with nothing between that may alias the string,
 * and an upper bound only from the size of a whole object, never from a member's. The calls are
 * checked for warnings first, as they say more before they are rewritten. GCC's counterpart is
 * `strlen`, which also turns `strchr (s, 0)` into a sum and `malloc` with `memset` into `calloc`.
 */
import { blockOrder, type Func, type Statement, type Store } from "../../../ir/index.ts";
import { definePass, type FunctionPass, type PassContext } from "../../pass.ts";
import {
  builtinCalls,
  checkAccesses,
  checkCharacterStore,
  checkFormat,
  checkFormats,
  measureFormat,
  Warner,
} from "../../toolkit/index.ts";
import { foldComparison, foldFormatResult } from "./results.ts";
import { StringCalls, type Rewrite } from "./string-calls.ts";

export const strlen: FunctionPass = definePass({
  name: "strlen",
  summary: "fold and cheapen string calls by what is known of lengths, and check them",
  flag: "optimize-strlen",
  switches: ["printf-return-value"],
  run,
});

function run(fn: Func, context: PassContext): void {
  const warner = new Warner(fn, context);
  if (warner.level("stringop-overflow") > 0) {
    for (const block of fn.blocks)
      for (const each of block.statements) if (storesByte(each)) checkCharacterStore(warner, each);
  }
  checkFormats(warner, /vsn?printf|printf_chk/);
  const calls = builtinCalls(fn, /(strlen|st[rp]cpy|strcat|strcmp|(?<!v)sn?printf)$/);
  if (calls.length === 0) return;
  const rank = new Map(blockOrder(fn).reversePostorder.map((block, i) => [block, i]));
  const rankOf = (call: Statement): number => rank.get(fn.blockOf(call)) ?? -1;
  calls.sort((a, b) => rankOf(a.call) - rankOf(b.call));

  const { strings } = warner;
  const stringCalls = new StringCalls(fn, strings);
  const rewrites: [Statement, Rewrite][] = [];
  for (const { call, name } of calls) {
    let rewrite: Rewrite | undefined;
    if (name.endsWith("printf")) {
      const isBounded = name === "snprintf";
      const directives = measureFormat(call, isBounded ? 2 : 1, strings);
      if (!directives) continue;
      checkFormat(warner, call, isBounded, directives);
      if (context.options.flags["printf-return-value"] !== false)
        rewrite = foldFormatResult(fn, call, isBounded, directives, strings);
    } else {
      checkAccesses(warner, call);
      rewrite =
        name === "strcmp" ? foldComparison(fn, call, strings) : stringCalls.plan(call, name);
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

function storesByte(statement: Statement): statement is Store {
  const type = statement.kind === "store" ? statement.lhs.type : undefined;
  return type?.kind === "integer" && type.bits === 8;
}
