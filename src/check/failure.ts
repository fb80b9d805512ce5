/** Runs a pipeline up to the first pass that goes wrong. */
import type { Program } from "../../ir/core/program.ts";
import { PassError } from "../manager/errors.ts";
import { optimize, type OptimizeResult } from "../manager/optimize.ts";
import type { OptimizeOptions, PassStart } from "../manager/options.ts";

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

class Found extends Error {
  failure!: Failure;
}

/** Runs the pipeline up to the first pass that fails, or whose result the judge refuses. */
export function findFailure(
  program: Program,
  options: OptimizeOptions,
  judge: Judge,
): Failure | OptimizeResult {
  return runUntil(program, options, (start, result) => {
    const problem = judge(result, start.program);
    return problem === undefined
      ? undefined
      : { ...start, problem, result, error: undefined, judge };
  });
}

/** The same, where `examine` hears of each change and may blame any so far. */
export function runUntil(
  program: Program,
  options: OptimizeOptions,
  examine: (start: PassStart, result: Program) => Failure | undefined,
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
        const failure = step.changed
          ? examine({ ...start, program: before }, step.program)
          : undefined;
        if (failure) throw Object.assign(new Found(), { failure });
      },
    });
  } catch (error) {
    if (error instanceof Found) return error.failure;
    if (!(error instanceof PassError)) throw error;
    return { ...start!, problem: error.message, result: undefined, error, judge: () => undefined };
  }
}

/** The least count from 1 to `total` at which `fails` holds, given that it does at `total`. */
export function firstFailing(total: number, fails: (count: number) => boolean): number {
  let [good, bad] = [0, total];
  while (bad - good > 1) {
    const middle = (good + bad) >> 1;
    if (fails(middle)) bad = middle;
    else good = middle;
  }
  return bad;
}
