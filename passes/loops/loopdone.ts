import { definePass, properties, type FunctionPass } from "../pass.ts";

/**
 * Marks the end of the loop passes, and changes no code. From here on, jump threading may rotate
 * and peel loops, since no later pass needs their shape.
 *
 * GCC's counterpart is `loopdone`.
 */
export const loopdone: FunctionPass = definePass({
  name: "loopdone",
  summary: "mark the end of the loop passes, after which threading may reshape loops",
  provides: [properties.loopsDone],
  pure: true,
  run() {},
});
