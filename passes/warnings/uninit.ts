/**
 * `-Wuninitialized` and `-Wmaybe-uninitialized` in optimized code, as in `if (c) n = 1; return n;`.
 * GCC's counterpart is `uninit`.
 */
import { definePass, type FunctionPass } from "../pass.ts";
import { checkUndefinedPhis } from "./undefined-phis.ts";
import { checkUninitialized } from "./uninitialized.ts";
import { Warner, warnsOf } from "./warner.ts";

export const uninit: FunctionPass = definePass({
  name: "uninit",
  summary: "warn of variables that some path reads before it sets them",
  gate: warnsOf("maybe-uninitialized", "uninitialized"),
  run(fn, context) {
    checkUninitialized(new Warner(fn, context), true);
    // That may have marked variables, which outdates the first `Warner`'s analyses.
    const warner = new Warner(fn, context);
    if (warner.level("maybe-uninitialized") > 0) checkUndefinedPhis(warner);
  },
});
