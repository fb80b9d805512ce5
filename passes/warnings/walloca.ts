/** `-Walloca` and `-Walloca-larger-than=`. GCC's counterpart is `walloca`. */
import { largestObjectSize, loops, type Call } from "../../ir/index.ts";
import { definePass, type FunctionPass } from "../pass.ts";
import { builtinCalls } from "../toolkit/index.ts";
import { bracketed, Warner, warnsOf } from "./warner.ts";

export const walloca: FunctionPass = definePass({
  name: "walloca",
  summary: "warn of calls to alloca that may be too large",
  gate: warnsOf("alloca-larger-than", "alloca"),
  run(fn, context) {
    const warner = new Warner(fn, context);
    for (const { call } of builtinCalls(fn, ({ name }) => name === "alloca")) {
      if (warner.level("alloca") > 0) warner.warn("alloca", call, "use of 'alloca'");
      else if (context.isLastInstance) checkAlloca(warner, call);
    }
  },
});

function checkAlloca(warner: Warner, call: Call): void {
  const { fn, sizes, settings } = warner;
  const limit = settings.size("alloca-larger-than");
  const size = sizes.interval(call.operands[0], call);
  if (limit === undefined || !size) return;
  const warn = (message: string, note?: string): void => {
    const { location } = call;
    const notes = note && location ? [{ message: note, location }] : [];
    warner.warn("alloca-larger-than", call, message, notes);
  };
  const allowed = `limit is ${limit} bytes, but argument`;
  if (size.max === 0n) warn("argument to 'alloca' is zero");
  else if (size.min > limit)
    warn("argument to 'alloca' is too large", `${allowed} is ${bracketed(size)}`);
  else if (size.max >= largestObjectSize(fn)) warn("unbounded use of 'alloca'");
  else if (size.max > limit)
    warn("argument to 'alloca' may be too large", `${allowed} may be as large as ${size.max}`);
  // Inlining gives the stack back at the end of the body.
  else if (loops(fn).loopOf(fn.blockOf(call)) && !call.location?.inlined)
    warn("use of 'alloca' within a loop");
}
