/**
 * Checks calls against the objects that they are given, as in `memcpy (&b, s, 7)` with `char b[4]`,
 * and the sizes and pointers that allocators get. GCC's counterpart is `waccess`.
 */
import { builtins, calleeName } from "../../ir/index.ts";
import { definePass, properties, type FunctionPass } from "../pass.ts";
import { checkAccesses, checkAttributes } from "./accesses.ts";
import { checkAllocationSize } from "./allocation.ts";
import { checkDeallocation, checkUsesAfterFree } from "./deallocation.ts";
import { directCalls, Warner, warnsOf } from "./warner.ts";

export const waccess: FunctionPass = definePass({
  name: "waccess",
  summary: "warn of calls that overrun, misallocate or wrongly free, and of uses after free",
  gate: warnsOf(
    "stringop-overflow",
    "stringop-overread",
    "free-nonheap-object",
    "mismatched-dealloc",
    "alloc-zero",
    "alloc-size-larger-than",
    "use-after-free",
  ),
  run(fn, context) {
    const warner = new Warner(fn, context);
    // The loop passes move computations, perhaps past a `free`.
    if (warner.level("use-after-free") > 0 && !context.has(properties.loopsDone))
      checkUsesAfterFree(warner);
    // The rest waits until as much dead code as possible is gone.
    if (!context.isLastInstance) return checkEarly(warner);
    for (const call of directCalls(fn)) {
      checkAccesses(warner, call);
      checkAllocationSize(warner, call);
      checkDeallocation(warner, call);
    }
  },
});

/** Inlining may hide such a call, and the address of a first member soon becomes its struct's. */
function checkEarly(warner: Warner): void {
  const { fn, settings } = warner;
  if (settings.promisers.size === 0) return;
  for (const call of directCalls(fn)) {
    if (settings.promisers.has(calleeName(call)!) && !builtins.of(call, fn.program))
      checkAttributes(warner, call);
  }
}
