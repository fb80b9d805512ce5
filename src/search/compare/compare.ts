/** Measures given orderings side by side. */
import { UsageError, type Diagnostic } from "../../../ir/support/diagnostic.ts";
import { sizeOf, type Program } from "../../../ir/core/program.ts";
import { CheckError } from "../../manager/errors.ts";
import { optimize } from "../../manager/optimize.ts";
import type { OptimizeOptions } from "../../manager/options.ts";
import { Plan } from "../../manager/plan.ts";
import { FORMAT_VERSION } from "../evaluate/problem.ts";
import { Judge, Miscompiled, namedPrograms } from "../objective.ts";
import type { Execution, NamedProgram } from "../objective.ts";
import { ablate, enablingPairs, type Ablation, type Pair } from "./explain.ts";
import { measureNative } from "./native.ts";
import { settleOrderings } from "./orderings.ts";
import { geometricMean, spreadOf, type Spread } from "./statistics.ts";
import { warningChanges, type Raised, type WarningChange } from "./warnings.ts";

export interface CompareOptions
  extends Execution, Omit<OptimizeOptions, "passes" | "level" | "onStep"> {
  /** Each a name and what `--passes=` takes, which edits may follow: `O2 --replace=dom2:mine`. */
  readonly orderings: readonly (readonly [name: string, passes: string])[];
  /** The name of the ordering that ratios are to; by default the first. */
  readonly baseline?: string | undefined;
  /** How often each time is taken; by default 5. */
  readonly runs?: number | undefined;
  /** Also build the emitted C with `gcc`, and time it. */
  readonly native?: boolean | undefined;
  readonly gcc?: string | undefined;
  /** What GCC made of each program, for a column "gcc": `load(file, { after: "optimized" })`. */
  readonly gccResults?: readonly Program[] | undefined;
  readonly ablate?: boolean | undefined;
  readonly pairs?: boolean | undefined;
}

export const metrics = ["size", "steps", "ms", "textBytes", "nativeMs"] as const;
export type Metric = (typeof metrics)[number];
export type Ratios = Partial<Record<Metric, number>>;

export interface Measurement {
  readonly program: string;
  readonly ordering: string;
  readonly size: number;
  readonly steps?: number | undefined;
  /** The optimizer's time. */
  readonly ms?: Spread | undefined;
  readonly textBytes?: number | undefined;
  readonly nativeMs?: Spread | undefined;
  /** How many the ordering raises. */
  readonly warnings?: number | undefined;
  /** To the baseline on the same program. */
  readonly ratios: Ratios;
}

export interface Comparison {
  /** Of this format. */
  readonly version: number;
  readonly baseline: string;
  /** `ratios` are geometric means over the programs. */
  readonly orderings: readonly { name: string; passes: string | null; ratios: Ratios }[];
  readonly measurements: readonly Measurement[];
  /** Those gained or lost against the baseline. Absent if that is GCC's result. */
  readonly warnings?: readonly WarningChange[] | undefined;
  readonly ablation?: readonly Ablation[] | undefined;
  readonly pairs?: readonly Pair[] | undefined;
}

type Figures = Omit<Measurement, "ratios">;

/** Throws if an ordering fails or changes a program's behaviour: its figures would mean nothing. */
export function compare(
  given: Program | readonly NamedProgram[],
  asked: CompareOptions,
): Comparison {
  const programs = namedPrograms(given);
  const { gccResults, runs = 5 } = asked;
  const names = [...asked.orderings.map(([name]) => name), ...(gccResults ? ["gcc"] : [])];
  const { baseline = names[0] } = asked;
  if (baseline === undefined) throw new UsageError("name an ordering with --order=NAME=LIST");
  if (new Set(names).size < names.length) throw new UsageError("two orderings have the same name");
  if (!names.includes(baseline))
    throw new UsageError(`--baseline: there is no '${baseline}' among ${names.join(", ")}`);
  if (!Number.isSafeInteger(runs) || runs < 1)
    throw new UsageError("--runs needs a whole number, 1 or more");

  const orderings = settleOrderings(programs[0]!.program, asked.orderings, baseline, asked);
  const options = { ...asked, orderings, notesOnPlugins: false };
  const columns = [...orderings, ...(gccResults ? [["gcc", null] as const] : [])];
  const judges = programs.map((each) => new Judge(each, options));
  const changes: WarningChange[][] = [];
  const measurements = programs.flatMap((subject, i) => {
    const judge = judges[i]!;
    const outcomes = orderings.map((ordering) => outcomeOf(subject.program, ordering, options));
    const reference = outcomes.find(({ ordering }) => ordering === baseline);
    for (const warning of reference?.warnings ?? []) options.report?.(warning);
    const row = measure(subject, outcomes, judge, options, runs);
    if (reference) changes.push(warningChanges(subject, outcomes, reference, options));
    if (gccResults) row.push(measureGcc(subject.name, gccResults[i]!, judge, options, runs));
    const base = row[names.indexOf(baseline)]!;
    return row.map((figures) => ({ ...figures, ratios: ratiosOf(figures, base) }));
  });
  return {
    version: FORMAT_VERSION,
    baseline,
    orderings: columns.map(([name, passes]) => ({
      name,
      passes,
      ratios: meansOf(measurements.filter((each) => each.ordering === name)),
    })),
    measurements,
    warnings: changes.length > 0 ? changes.flat() : undefined,
    ablation: options.ablate ? ablate(programs, judges, orderings, options) : undefined,
    pairs: options.pairs ? enablingPairs(programs, orderings, options) : undefined,
  };
}

interface Outcome extends Raised {
  readonly result: Program;
}

function outcomeOf(
  program: Program,
  [ordering, passes]: CompareOptions["orderings"][number],
  options: CompareOptions,
): Outcome {
  const warnings: Diagnostic[] = [];
  const report = (each: Diagnostic): void =>
    each.option === undefined ? options.report?.(each) : void warnings.push(each);
  const result = optimize(program, { ...options, passes, history: false, report }).program;
  return { ordering, passes, warnings, result };
}

function measure(
  { name, program }: NamedProgram,
  outcomes: readonly Outcome[],
  judge: Judge,
  options: CompareOptions,
  runs: number,
): Figures[] {
  const { orderings, report } = options;
  const plans = orderings.map(([, passes]) => new Plan(program, { ...options, passes }));
  // The outcomes were the warm-up. Taking turns spreads the machine's drift over all orderings.
  const times = orderings.map((): number[] => []);
  for (let run = 0; run < runs; run++) {
    orderings.forEach(([, passes], i) => {
      const started = performance.now();
      optimize(program, { ...options, passes, history: false, report: () => {} });
      times[i]!.push(performance.now() - started);
    });
  }
  const { whyNoSteps } = judge;
  if (whyNoSteps) report?.({ severity: "note", message: `no steps for '${name}': ${whyNoSteps}` });
  return outcomes.map(({ ordering, result, warnings }, i) => {
    let steps;
    try {
      const wholeProgram = plans[i]!.instances.some(({ pass }) => pass && !("run" in pass));
      if (whyNoSteps) judge.check(result, wholeProgram);
      else steps = judge.score(result, "steps");
    } catch (error) {
      if (!(error instanceof Miscompiled)) throw error;
      throw new CheckError(
        `the ordering '${ordering}' miscompiles '${name}': ${error.message}; 'midend opt --check' names the pass`,
      );
    }
    const native = options.native && measureNative(result, options, whyNoSteps ? 0 : runs);
    return {
      program: name,
      ordering,
      size: sizeOf(result),
      steps,
      ms: spreadOf(times[i]!),
      warnings: warnings.length,
      ...native,
    };
  });
}

function measureGcc(
  name: string,
  result: Program,
  judge: Judge,
  options: CompareOptions,
  runs: number,
): Figures {
  const own = new Judge({ name, program: result }, options);
  const runnable = !judge.whyNoSteps && !own.whyNoSteps;
  return {
    program: name,
    ordering: "gcc",
    size: sizeOf(result),
    steps: runnable ? own.score(result, "steps") : undefined,
    ...(options.native && measureNative(result, options, runnable ? runs : 0)),
  };
}

export function valueOf(figures: Figures, metric: Metric): number | undefined {
  const value = figures[metric];
  return typeof value === "object" ? value.median : value;
}

function ratiosOf(figures: Figures, base: Figures): Ratios {
  const ratios: Ratios = {};
  for (const metric of metrics) {
    const [value, whole] = [valueOf(figures, metric), valueOf(base, metric)];
    if (value && whole) ratios[metric] = value / whole;
  }
  return ratios;
}

function meansOf(column: readonly Measurement[]): Ratios {
  const means: Ratios = {};
  for (const metric of metrics) {
    const ratios = column.flatMap((each) => each.ratios[metric] ?? []);
    if (ratios.length > 0) means[metric] = geometricMean(ratios);
  }
  return means;
}
