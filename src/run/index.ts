/** Executes the IR. */
import type { Program } from "../../ir/core/program.ts";
import { statusOf, type RunOptions, type RunResult } from "./api.ts";
import { Machine } from "./machine.ts";

export * from "./api.ts";
export { Machine };

/** Runs a program from its constructors to its exit. */
export function run(program: Program, options: RunOptions = {}): RunResult {
  const machine = new Machine(program, options);
  try {
    const { outcome, steps } = machine.runMain(options.args, options.entry);
    const { stdout, stderr } = machine.output();
    const text = (bytes: Uint8Array): string => Buffer.from(bytes).toString("utf8");
    return {
      outcome,
      status: statusOf(outcome),
      stdout: text(stdout),
      stderr: text(stderr),
      stdoutBytes: stdout,
      steps,
    };
  } finally {
    machine.dispose();
  }
}
