/** Runs every pass test under this folder, and executes it before and after its passes. */
import { relative } from "node:path";
import { expect, it } from "vitest";
import { findTests, runTest } from "../../src/testing/run-test.ts";
import { needs } from "../support/needs.ts";

for (const file of findTests([import.meta.dirname])) {
  it.runIf(file.endsWith(".gimple") || needs("gcc-plugin", "multilib"))(
    relative(import.meta.dirname, file),
    async () => {
      const results = await runTest(file, ["--check"]);
      expect(results.filter(({ verdict }) => verdict !== "PASS")).toEqual([]);
    },
  );
}
