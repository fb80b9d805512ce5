/**
 * Where a path into a block decides its condition or switch, copies the path and sends it straight
 * to the target.
 *
 *     bb3: goto bb5;                      bb3: use (1); goto bb6;
 *     bb4: goto bb5;                      bb4: use (y_2);
 *     bb5: x_1 = PHI <1 (3), y_2 (4)>  =>      if (y_2 != 0) goto bb6; else goto bb7;
 *          use (x_1);
 *          if (x_1 != 0) goto bb6; else goto bb7;
 *
 * The copy does all that the path did but for a branch whose outcome is known, so nothing else
 * changes. Constants through phis, earlier tests of the same values and ranges all decide.
 *
 * GCC's counterparts are the three passes of its backward threader. Values in memory are not
 * followed: `fre` and `dom` must have made them names.
 */
import { definePass, type FunctionPass } from "../pass.ts";
import { threadingParameters, threadJumps } from "../toolkit/index.ts";

const common = { flag: "thread-jumps", parameters: threadingParameters, pure: true };

export const ethread: FunctionPass = definePass({
  ...common,
  name: "ethread",
  summary: "thread the jumps that need at most one statement copied",
  run: (fn, context) => threadJumps(fn, context, { rounds: 1, searchSteps: 8, grows: false }),
});

export const thread: FunctionPass = definePass({
  ...common,
  name: "thread",
  summary: "copy the paths that decide a branch, and send them straight to its target",
  run: (fn, context) => threadJumps(fn, context, { rounds: 2, searchSteps: 16, grows: true }),
});

export const threadfull: FunctionPass = definePass({
  ...common,
  name: "threadfull",
  summary: "thread jumps with a wider search, and again in the result",
  run: (fn, context) => threadJumps(fn, context, { rounds: 3, searchSteps: 48, grows: true }),
});
