/** Runs a pipeline and holds each pass to the program's behaviour. */
import { ownFunctions, type Program } from "../../ir/core/program.ts";
import { symbolsOf } from "../../ir/core/symbols.ts";
import { InputError, UsageError } from "../../ir/support/diagnostic.ts";
import type { OptimizeResult } from "../manager/optimize.ts";
import type { OptimizeOptions } from "../manager/options.ts";
import { changedSymbols } from "./changes.ts";
import { Checker, firstLine } from "./checker.ts";
import { isGoodFor } from "./command.ts";
import type { Coverage } from "./coverage.ts";
import { findFailure, runUntil, type Failure } from "./failure.ts";
import type { CheckOptions, Untried } from "./options.ts";

export type CheckResult = {
  /** The functions that were run: `main`, or each that could be tried on made-up arguments. */
  readonly tried: readonly string[];
  readonly untried: readonly Untried[];
  /** Of the passes before the failure, if there is one. */
  readonly coverage: Coverage;
} & (
  | { readonly failure: Failure; readonly result?: undefined }
  | { readonly failure?: undefined; readonly result: OptimizeResult }
);

/** As `optimize`, executing the program after each pass that changed it. */
export function check(program: Program, options: OptimizeOptions & CheckOptions = {}): CheckResult {
  if (options.checkWith !== undefined) return checkWith(options.checkWith, program, options);
  const { entry = "main", args = [] } = options;
  if ((options.entry !== undefined || args.length > 0) && !symbolsOf(program).definition(entry))
    throw new InputError({
      message: `the program does not define '${entry}'; name the function to run with --entry`,
    });
  const checker = new Checker(program, options);
  const last = runUntil(program, options, (start, result) => checker.after({ start, result }));
  const outcome = checker.finish() ?? last;
  const seen = { ...checker.functions(), coverage: checker.coverage };
  if (checker.brokenPromise)
    options.report?.({
      severity: "note",
      message: `--check does not track aliasing where the input itself breaks a promise: ${firstLine(checker.brokenPromise)}`,
    });
  return "problem" in outcome ? { ...seen, failure: outcome } : { ...seen, result: outcome };
}

function checkWith(
  judge: NonNullable<CheckOptions["checkWith"]>,
  program: Program,
  options: OptimizeOptions,
): CheckResult {
  if (typeof judge === "string" && judge.trim() === "")
    throw new UsageError("--check-with needs a command, such as 'gcc \"$1\" -o prog && ./prog'");
  if (!isGoodFor(judge, program))
    throw new InputError({
      message:
        "the --check-with command fails before any pass has run; it must succeed on a good program",
    });
  const changed = new Set<string>();
  const outcome = findFailure(program, options, (candidate, since) => {
    if (!isGoodFor(judge, candidate)) return "the --check-with command fails";
    const names = changedSymbols(since, candidate);
    for (const { name } of ownFunctions(candidate))
      if (names.has(name) || !symbolsOf(since).definition(name)) changed.add(name);
    return undefined;
  });
  const limits = [
    "the --check-with command was the judge, and which of them it executes is not known",
  ];
  const coverage = { ran: [...changed], alone: [], unchecked: [], partly: [], limits };
  const seen = { tried: ownFunctions(program).map(({ name }) => name), untried: [], coverage };
  return "problem" in outcome ? { ...seen, failure: outcome } : { ...seen, result: outcome };
}
