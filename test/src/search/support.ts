import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { packageFile } from "../../../src/io/package-root.ts";
import { parse } from "../../../src/io/load.ts";
import { cliPath } from "../../support/cli.ts";

export const tourFile = packageFile("test", "src", "search", "tour.gimple");
export const tour = () => parse(readFileSync(tourFile));

/** A pass that does nothing, slowly, and leaves a mark in the current folder. */
export const slowPlugin = `import { appendFileSync } from "node:fs";
import { definePass } from "midend";
export const slow = definePass({ name: "slow", summary: "", runOnProgram() {
  appendFileSync("marks", ".");
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30);
} });`;

/** A process that ends with the test at the latest. */
export function start(command, args, cwd) {
  const child = spawn(command, args, { cwd, env: { ...process.env, MIDEND_CACHE_DIR: cwd } });
  const output = { stdout: "", stderr: "" };
  child.stdout.on("data", (text) => (output.stdout += text));
  child.stderr.on("data", (text) => (output.stderr += text));
  const ended = new Promise((resolve) =>
    child.on("close", (status) => resolve({ status, ...output })),
  );
  const kill = (signal = "SIGKILL") => (child.kill(signal), ended);
  onTestFinished(async () => void (await kill()));
  return { output, ended, kill };
}

export const startMidend = (args, cwd) => start(process.execPath, [cliPath, ...args], cwd);

export async function until(condition) {
  for (const deadline = Date.now() + 120_000; !(await condition()); await sleep(20))
    if (Date.now() > deadline) throw new Error(`never true: ${condition}`);
}

/** What must not depend on who did the work. */
export function essence(json) {
  return { ...JSON.parse(json), seconds: 0, resumed: 0 };
}
