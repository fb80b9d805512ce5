/**
 * The passes that only warn. They change no code, and each is off unless one of its warnings is
 * on. They bear the names of GCC's, but for `bounds`, which in GCC 12 is a part of `vrp1`.
 */
import { builtins, calleeName } from "../../ir/index.ts";
import { definePass, type FunctionPass } from "../pass.ts";
import {
  builtinCalls,
  checkAccesses,
  checkAttributes,
  checkFormats,
  directCalls,
  libraryCall,
  Warner,
  warnsOf,
} from "../toolkit/index.ts";
import { checkAlloca, checkAllocationSize } from "./allocation.ts";
import { checkBounds, checkCopyBounds } from "./bounds.ts";
import { checkDeallocation, checkUsesAfterFree } from "./deallocation.ts";
import { checkOverlap } from "./restrict.ts";
import { checkUndefinedPhis } from "./undefined-phis.ts";
import { checkUninitialized } from "./uninitialized.ts";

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
    if (warner.level("use-after-free") > 0 && !context.has("loopsDone")) checkUsesAfterFree(warner);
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

export const warnPrintf: FunctionPass = definePass({
  name: "warn-printf",
  summary: "check the formats of sprintf and its kin where strlen does not run",
  gate: warnsOf("format-overflow", "format-truncation", "restrict"),
  run: (fn, context) => checkFormats(new Warner(fn, context), /printf/),
});

export const walloca: FunctionPass = definePass({
  name: "walloca",
  summary: "warn of calls to alloca that may be too large",
  gate: warnsOf("alloca-larger-than", "alloca"),
  run(fn, context) {
    const warner = new Warner(fn, context);
    for (const { call } of builtinCalls(fn, /alloca$/)) {
      if (warner.level("alloca") > 0) warner.warn("alloca", call, "use of 'alloca'");
      else if (context.isLastInstance) checkAlloca(warner, call);
    }
  },
});

export const wrestrict: FunctionPass = definePass({
  name: "wrestrict",
  summary: "warn of copies whose source and destination overlap",
  gate: warnsOf("restrict", "array-bounds"),
  run(fn, context) {
    const warner = new Warner(fn, context);
    for (const call of directCalls(fn, /(cpy|cat|memmove|memset)(_chk)?$/)) {
      const library = libraryCall(fn, call);
      if (!library) continue;
      if (warner.level("array-bounds") > 0) checkCopyBounds(warner, library);
      if (/cpy|cat/.test(library.name)) checkOverlap(warner, library);
    }
  },
});

export const bounds: FunctionPass = definePass({
  name: "bounds",
  summary: "warn of subscripts that are outside their array",
  gate: warnsOf("array-bounds"),
  run: (fn, context) => checkBounds(new Warner(fn, context)),
});

export const earlyUninit: FunctionPass = definePass({
  name: "early_uninit",
  summary: "warn of variables that every run reads before it sets them",
  gate: warnsOf("uninitialized", "maybe-uninitialized"),
  run: (fn, context) => checkUninitialized(new Warner(fn, context), false),
});

export const uninit: FunctionPass = definePass({
  name: "uninit",
  summary: "warn of variables that some path reads before it sets them",
  gate: warnsOf("maybe-uninitialized", "uninitialized"),
  run(fn, context) {
    const warner = new Warner(fn, context);
    checkUninitialized(warner, true);
    if (warner.level("maybe-uninitialized") > 0) checkUndefinedPhis(warner);
  },
});
