/**
 * `-Wformat-overflow`, `-Wformat-truncation` and `-Wrestrict` for `sprintf` and its kin, in a
 * pipeline that has no `strlen`. GCC's counterpart is `warn-printf`.
 */
import { definePass, type FunctionPass } from "../pass.ts";
import { builtinCalls } from "../toolkit/index.ts";
import { checkFormat, formatsIntoMemory } from "./formats.ts";
import { Warner, warnsOf } from "./warner.ts";

export const warnPrintf: FunctionPass = definePass({
  name: "warn-printf",
  summary: "check the formats of sprintf and its kin where strlen does not run",
  gate: warnsOf("format-overflow", "format-truncation", "restrict"),
  run(fn, context) {
    const warner = new Warner(fn, context);
    for (const each of builtinCalls(fn, formatsIntoMemory)) checkFormat(warner, each);
  },
});
