/** Runs every pass test under this folder, and executes it before and after its passes. */
import { testFolder } from "../../src/vitest.ts";
import { needs } from "../support/needs.ts";

testFolder(import.meta.dirname, {
  flags: ["--check"],
  strict: true,
  runIf: (file) => file.endsWith(".gimple") || needs("gcc-plugin", "multilib"),
});
