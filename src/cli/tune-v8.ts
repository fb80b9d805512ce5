// Node's cache of its own compiled modules holds for the default flags only, so these load first.
import "node:child_process";
import "node:crypto";
import "node:os";
import { setFlagsFromString } from "node:v8";

/**
 * A pipeline runs thousands of functions for a short while each. With V8's own limits on inlining
 * its compiler falls seconds behind, and they run unoptimized meanwhile. Call this before any code
 * is hot: V8 aborts if a limit falls while it is compiling in the background.
 */
export function tuneV8(): void {
  setFlagsFromString("--max-inlined-bytecode-size=60");
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=100");
}

/** A search's cache is most of its heap, which V8 would let grow to four times what is live. */
export function keepHeapSmall(): void {
  setFlagsFromString("--heap-growing-percent=75");
}
