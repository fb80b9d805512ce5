import { readSync } from "node:fs";
import { InvalidArgumentError } from "commander";
import { errorCode, writeAll } from "../../io/files.ts";
import { defaultLimits, formatStop, run } from "../../run/index.ts";
import { executionOf } from "../../options/execution.ts";
import { parseWithPipeline, type CommandMain } from "../../options/command.ts";
import { runPipeline, writeStats } from "../run-pipeline.ts";
import { writeMessage } from "../terminal.ts";

interface RunFlags {
  maxSteps?: number;
  maxStack?: number;
  maxMemory?: number;
  trackUninitialized?: boolean;
  trackAliasing?: boolean;
}

export const main: CommandMain = async (argv, command) => {
  const { maxSteps, maxStack, maxMemory } = defaultLimits;
  command
    .usage("[options] <file...> [-- args...]")
    .argument("<file...>", ".gimple text, C, a GCC tree dump, or - for standard input")
    .option("--max-steps <n>", `stop after this many steps (default: ${maxSteps})`, parseCount)
    .option("--max-stack <size>", `bytes of stack (default: ${maxStack / 2 ** 20}M)`, parseSize)
    .option(
      "--max-memory <size>",
      `bytes of variables and heap (default: ${maxMemory / 2 ** 20}M)`,
      parseSize,
    )
    .option("--track-uninitialized", "stop when an outcome depends on uninitialized bits")
    .option("--track-aliasing", "stop when an access breaks a promise to alias analysis");
  const split = argv.includes("--") ? argv.indexOf("--") : argv.length;
  const flags = parseWithPipeline<RunFlags>(
    command,
    argv.slice(0, split),
    "midend run -O2 sort.c --stats=sort.json -- 1000",
  );
  const options = {
    entry: flags.entry,
    args: [...(flags.arg ?? []), ...argv.slice(split + 1)],
    maxSteps: flags.maxSteps,
    maxStack: flags.maxStack,
    maxMemory: flags.maxMemory,
    trackUninitialized: flags.trackUninitialized,
    trackAliasing: flags.trackAliasing,
  };
  const { stdin: given } = executionOf(flags);
  const stdin = given ?? (flags.check ? replayedInput() : () => readStandardInput);
  const result = await runPipeline(command.args, flags, "O0", { ...options, stdin });
  const { outcome, status, steps } = run(result.program, {
    ...options,
    stdin: typeof stdin === "function" ? stdin() : stdin,
    stdout: (bytes) => writeAll(1, bytes),
    stderr: (bytes) => writeAll(2, bytes),
  });
  if (outcome.kind === "stopped") writeMessage(formatStop(outcome));
  writeStats(flags, result, steps);
  return status;
};

function parseCount(text: string): number {
  const count = /^\d+(e\d+)?$/.test(text) ? Number(text) : NaN;
  if (Number.isNaN(count))
    throw new InvalidArgumentError("Give a whole number, such as 1000000 or 1e9.");
  return count;
}

function parseSize(text: string): number {
  const [, digits, unit] = /^(\d+)([KMG]?)$/i.exec(text) ?? [];
  if (!digits)
    throw new InvalidArgumentError("Give a number of bytes, such as 65536, 64K or 200M.");
  return Number(digits) * 1024 ** " KMG".indexOf(unit!.toUpperCase() || " ");
}

/** `--check` runs the program many times, and each run must read the same input. */
function replayedInput(): () => (into: Uint8Array) => number {
  let seen = Buffer.alloc(0);
  return () => {
    let position = 0;
    return (into) => {
      if (position === seen.length)
        seen = Buffer.concat([seen, into.subarray(0, readStandardInput(into))]);
      const count = seen.copy(into, 0, position);
      position += count;
      return count;
    };
  };
}

function readStandardInput(into: Uint8Array): number {
  for (;;) {
    try {
      return readSync(0, into);
    } catch (error) {
      // A terminal or pipe that does not block has nothing yet. Any other error ends the input.
      if (errorCode(error) !== "EAGAIN") return 0;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}
