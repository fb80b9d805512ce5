/** What `--check`, `bisect` and `reduce` share on the command line. */
import { InputError, type Report } from "../../ir/support/diagnostic.ts";
import type { Program } from "../../ir/core/program.ts";
import type { CheckOptions } from "./options.ts";
import { describeCoverage } from "./coverage.ts";
import { bisect, describeFailure } from "./bisect.ts";
import { check, type CheckResult } from "./check.ts";
import { CheckError } from "../manager/errors.ts";
import type { OptimizeResult } from "../manager/optimize.ts";
import type { OptimizeOptions } from "../manager/options.ts";

/** The closing line of a check that found nothing. */
export function reportCoverage(
  { failure, coverage }: CheckResult,
  report: Report | undefined,
): void {
  if (!failure) report?.({ severity: "note", message: describeCoverage(coverage) });
}

/** `optimize` under `--check`. */
export function optimizeChecked(
  program: Program,
  options: OptimizeOptions & CheckOptions,
): OptimizeResult {
  const checked = check(program, options);
  reportCoverage(checked, options.report);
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
