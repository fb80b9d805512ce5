/** The flags that say what to execute, and who judges it. */
import { UsageError } from "../../ir/support/diagnostic.ts";
import type { CheckOptions } from "../check/options.ts";
import { readInput } from "../io/files.ts";
import type { LongFlags } from "./flags.ts";

export interface Execution {
  readonly entry: string | undefined;
  readonly args: readonly string[] | undefined;
  readonly stdin: Uint8Array | undefined;
}

/** Standard input can be read only once. */
const inputs = new WeakMap<LongFlags, Uint8Array>();

export function executionOf(flags: LongFlags): Execution {
  if (flags.stdin !== undefined && !inputs.has(flags)) inputs.set(flags, readInput(flags.stdin));
  return { entry: flags.entry, args: flags.arg, stdin: inputs.get(flags) };
}

export function checkOptionsOf(flags: LongFlags): CheckOptions {
  return { ...executionOf(flags), checkWith: flags.checkWith };
}

/** The flags among `--entry`, `--arg` and `--stdin`, as they would be typed. */
export function executionWords({ entry, arg = [], stdin }: LongFlags): string[] {
  return [
    ...(entry === undefined ? [] : [`--entry=${entry}`]),
    ...arg.map((word) => `--arg=${word}`),
    ...(stdin === undefined ? [] : [`--stdin=${stdin}`]),
  ];
}

/** For a command that executes only in order to check: refuses the flags that nothing would use. */
export function refuseIdleExecution(flags: LongFlags & { test?: string }, checks: boolean): void {
  const flag = executionWords(flags)[0]?.split("=")[0];
  if (flags.test !== undefined && flags.checkWith !== undefined)
    throw new UsageError("--test and --check-with each name the judge; give one of them");
  if (flag === undefined) return;
  const judge =
    flags.test !== undefined ? "--test" : flags.checkWith !== undefined && "--check-with";
  if (judge)
    throw new UsageError(`${flag} has no effect with ${judge}; let that command run the program`);
  if (!checks) throw new UsageError(`${flag} says what --check executes; add --check`);
}
