/** Ends a test run with the tests that were skipped, how to get them, and the totals. */
import type { Reporter, TestModule } from "vitest/node";
import { requirements } from "../test/support/needs.ts";

export default class SummaryReporter implements Reporter {
  onTestRunEnd(modules: readonly TestModule[]): void {
    const tests = (state: "passed" | "failed" | "skipped") =>
      modules.flatMap((module) => [...module.children.allTests(state)]);
    const skipped = tests("skipped");
    for (const test of skipped)
      console.log(`skipped: ${test.module.relativeModuleId} > ${test.fullName}`);
    if (skipped.length > 0 && process.env.MIDEND_MISSING) {
      console.log(`To run these too: sudo apt-get install ${process.env.MIDEND_MISSING}`);
    }
    const hasGccs = () => requirements["gcc-14"].present() && requirements["gcc-16"].present();
    if (skipped.length > 0 && !hasGccs()) {
      console.log("To run those for GCC 14 and 16: install micromamba, and run npm test again");
    }
    if (skipped.length > 0 && process.env.CI) {
      console.log("CI allows no skipped test.");
      process.exitCode = 1;
    }
    const failed =
      tests("failed").length + modules.filter((module) => module.errors().length > 0).length;
    console.log(`${tests("passed").length} passed, ${failed} failed, ${skipped.length} skipped`);
  }
}
