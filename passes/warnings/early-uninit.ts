/**
 * `-Wuninitialized` before any optimization, as in `int n; return n;`. It also marks a variable
 * that `int n = n;` silences, for `uninit` to see. GCC's counterpart is `early_uninit`.
 */
import { definePass, type FunctionPass } from "../pass.ts";
import { checkUninitialized } from "./uninitialized.ts";
import { Warner, warnsOf } from "./warner.ts";

export const earlyUninit: FunctionPass = definePass({
  name: "early_uninit",
  summary: "warn of variables that every run reads before it sets them",
  gate: warnsOf("uninitialized", "maybe-uninitialized"),
  run: (fn, context) => checkUninitialized(new Warner(fn, context), false),
});
