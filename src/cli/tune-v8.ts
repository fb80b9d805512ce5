import { setFlagsFromString } from "node:v8";

/**
 * A pipeline runs thousands of functions for a short while each. With V8's own limits on inlining
 * its compiler falls seconds behind, and they run unoptimized meanwhile. Call this once the modules
 * are loaded: Node's cache of its compiled modules holds for the default flags only.
 */
export function tuneV8(): void {
  setFlagsFromString("--max-inlined-bytecode-size=60");
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=100");
}
