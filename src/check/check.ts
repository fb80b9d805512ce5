/** Runs a pipeline and holds each pass to the program's behaviour. */
import type { Program } from "../../ir/core/program.ts";
import { PassError } from "../manager/errors.ts";
import { optimize, type OptimizeResult } from "../manager/optimize.ts";
import type { OptimizeOptions, PassStart } from "../manager/options.ts";
import { Baseline, type CheckOptions, type Untried } from "./baseline.ts";

/** What is wrong with a program, if anything. `since` is an earlier form with which nothing was. */
export type Judge = (program: Program, since: Program) => string | undefined;

/** The first pass that went wrong, with what it was given. */
export interface Failure extends PassStart {
  /** What differs, or how the pass failed. */
  readonly problem: string;
  /** What the pass made; nothing if it threw or broke the IR. */
  readonly result: Program | undefined;
  readonly error: PassError | undefined;
  /** @internal */
  readonly judge: Judge;
}

export type CheckResult = {
  /** The functions that were run: `main`, or each that could be tried on made-up arguments. */
  readonly tried: readonly string[];
  readonly untried: readonly Untried[];
} & (
  | { readonly failure: Failure; readonly result?: undefined }
  | { readonly failure?: undefined; readonly result: OptimizeResult }
);

/** As `optimize`, executing the program after each pass that changed it. */
export function check(program: Program, options: OptimizeOptions & CheckOptions = {}): CheckResult {
  const baseline = new Baseline(program, options);
  let opaqueStatics = false;
  const outcome = findFailure(
    program,
    {
      ...options,
      onStep(step, before) {
        opaqueStatics ||= step.changed && "runOnProgram" in step.pass;
        options.onStep?.(step, before);
      },
    },
    (candidate, since) => baseline.differenceIn(candidate, { since, opaqueStatics }),
  );
  const { tried, untried } = baseline;
  return "problem" in outcome
    ? { tried, untried, failure: outcome }
    : { tried, untried, result: outcome };
}

class Found extends Error {
  failure!: Failure;
}

/** Runs the pipeline up to the first pass that fails, or whose result the judge refuses. */
export function findFailure(
  program: Program,
  options: OptimizeOptions,
  judge: Judge,
): Failure | OptimizeResult {
  let start: PassStart;
  try {
    return optimize(program, {
      ...options,
      onStart(each) {
        start = each;
        options.onStart?.(each);
      },
      onStep(step, before) {
        options.onStep?.(step, before);
        const problem = step.changed ? judge(step.program, before) : undefined;
        if (problem === undefined) return;
        throw Object.assign(new Found(), {
          failure: { ...start, problem, result: step.program, error: undefined, judge },
        });
      },
    });
  } catch (error) {
    if (error instanceof Found) return error.failure;
    if (!(error instanceof PassError)) throw error;
    return { ...start!, problem: error.message, result: undefined, error, judge };
  }
}
