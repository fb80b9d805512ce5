/** What `--check`, `bisect` and `reduce` share on the command line. */
import { InputError, type Report } from "../../ir/support/diagnostic.ts";
import type { Program } from "../../ir/core/program.ts";
import type { CheckOptions } from "./baseline.ts";
import { bisect, describeFailure } from "./bisect.ts";
import { check, type CheckResult } from "./check.ts";
import { CheckError } from "../manager/errors.ts";
import type { OptimizeResult } from "../manager/optimize.ts";
import type { OptimizeOptions } from "../manager/options.ts";

export function reportUntried({ tried, untried }: CheckResult, report: Report | undefined): void {
  for (const { function: name, reason } of untried) {
    report?.({ severity: "note", message: `--check could not try '${name}': ${reason}` });
  }
  if (tried.length === 0)
    report?.({
      severity: "note",
      message: "--check could run no function, so nothing was checked",
    });
}

/** `optimize` under `--check`. */
export function optimizeChecked(
  program: Program,
  options: OptimizeOptions & CheckOptions,
): OptimizeResult {
  const checked = check(program, options);
  reportUntried(checked, options.report);
  if (!checked.failure) return checked.result;
  throw (
    checked.failure.error ??
    new CheckError(describeFailure(checked.failure, bisect(checked.failure, options)))
  );
}

export function nothingFails(): InputError {
  return new InputError({
    message: "no pass fails or changes the program's behaviour, so there is nothing to reduce",
    notes: [{ message: "for another kind of failure, give a command that detects it with --test" }],
  });
}
