/** Shrinks a program and its pass list to a small case of the same failure. */
import type { Program } from "../../../ir/core/program.ts";
import type { Pass } from "../../../passes/pass.ts";
import { Baseline } from "../baseline.ts";
import { bisect, optionsForOnePass } from "../bisect.ts";
import { isGoodFor } from "../command.ts";
import { findFailure, type Failure } from "../failure.ts";
import type { CheckOptions } from "../options.ts";
import type { OptimizeOptions } from "../../manager/options.ts";
import { Plan } from "../../manager/plan.ts";
import { pruned, withoutBodies } from "./edits.ts";
import { extract } from "./extract.ts";
import { byHalves, shrink } from "./shrink.ts";

export interface Reduced {
  readonly program: Program;
  readonly passes: readonly Pass[];
}

export interface ReduceOptions extends OptimizeOptions, CheckOptions {
  /** Called with each smaller program that still fails. */
  readonly onProgress?: ((program: Program) => void) | undefined;
}

/** From what `check` found to the guilty pass alone, on a small program. */
export function reduce(failure: Failure, options: ReduceOptions = {}): Reduced {
  let alone = optionsForOnePass(options, failure);
  const { checkWith } = options;
  let { maxSteps } = options;
  // Functions are tried alone only if the run of `main` does not show the failure.
  let alsoAlone = false;
  const stillFails = (candidate: Program): boolean => {
    // Most candidates are refused here, before anything is executed.
    const outcome = findFailure(candidate, alone, () => undefined);
    if ("problem" in outcome)
      return failure.error !== undefined && kindOf(outcome.problem) === kindOf(failure.problem);
    if (failure.error || outcome.program === candidate) return false;
    if (checkWith !== undefined)
      return !isGoodFor(checkWith, outcome.program) && isGoodFor(checkWith, candidate);
    const baseline = new Baseline(candidate, { ...options, maxSteps }, { trackAliasing: true });
    const how = { opaqueStatics: !("run" in failure.pass), alsoAlone };
    if (baseline.differenceIn(outcome.program, how) === undefined) return false;
    if (baseline.main) maxSteps = baseline.main.steps * 2 + 10_000;
    return true;
  };
  const isInteresting = (candidate: Program | undefined): candidate is Program => {
    if (!candidate || !stillFails(candidate)) return false;
    options.onProgress?.(candidate);
    return true;
  };

  if (!isInteresting(failure.program)) alsoAlone = true;
  let start = failure.program;
  for (const candidate of leaps(failure, options)) {
    if (!isInteresting(candidate)) continue;
    start = candidate;
    break;
  }
  const providers = [...new Plan(start, alone).passes.values()].filter(
    (pass) =>
      pass !== failure.pass && pass.provides?.some((each) => failure.properties.includes(each)),
  );
  const program = shrink(start, isInteresting);
  alone = { ...alone, properties: [] };
  const needsProviders =
    providers.length > 0 && (failure.pass.requires?.length || !stillFails(program));
  return { program, passes: needsProviders ? [...providers, failure.pass] : [failure.pass] };
}

/** Much smaller programs that may fail alike, smallest first. */
function* leaps(failure: Failure, options: OptimizeOptions): Generator<Program | undefined> {
  const { function: name, transform, before } = bisect(failure, options);
  if (name === undefined) return;
  for (const reach of transform?.statement ? [0, 1, 2, 4, 8] : []) {
    for (const registersOnly of [true, false])
      yield extract(before, name, transform!.statement!, reach, registersOnly);
  }
  const { program } = failure;
  yield pruned(
    withoutBodies(
      program,
      new Set(program.functions.map((each) => each.name).filter((each) => each !== name)),
    ),
    [name],
  );
  yield pruned(program, [name]);
}

/** A failure's first line, without the names and numbers that shrinking changes. */
function kindOf(problem: string): string {
  return problem.split("\n")[0]!.replace(/'[^']*'|\d+/g, "");
}

/** Shrinks the pass list, then the program, for as long as `test` holds of them. */
export function reduceWhile(
  start: Program,
  options: ReduceOptions,
  test: (candidate: Reduced) => boolean,
): Reduced | undefined {
  const ran: Pass[] = [];
  findFailure(
    start,
    { ...options, history: false, onStart: ({ pass }) => ran.push(pass) },
    () => undefined,
  );
  let kept = ran.map((_, i) => i);
  const passesAt = (indexes: readonly number[]): Pass[] => indexes.map((i) => ran[i]!);
  if (!test({ program: start, passes: ran })) return undefined;
  const dropPasses = (program: Program): void =>
    byHalves(kept, (run) => {
      const fewer = kept.filter((i) => !run.includes(i));
      return test({ program, passes: passesAt(fewer) }) && Boolean((kept = fewer));
    });
  dropPasses(start);
  const program = shrink(start, (candidate) => {
    const holds = test({ program: candidate, passes: passesAt(kept) });
    if (holds) options.onProgress?.(candidate);
    return holds;
  });
  dropPasses(program);
  return { program, passes: passesAt(kept) };
}
