/** How a program behaves, to hold its optimized forms to. */
import { ownFunctions, sizeOf, type Program } from "../../ir/core/program.ts";
import { symbolsOf } from "../../ir/core/symbols.ts";
import { Alone, type AloneSettings } from "./alone.ts";
import { Instrumenter } from "./instrument.ts";
import { MainRun } from "./main-run.ts";
import type { CheckOptions } from "./options.ts";

/** From so many statements on, a program's functions get fewer trials. */
const LARGE = 2500;

export function isLarge(program: Program): boolean {
  return sizeOf(program) >= LARGE;
}

export class Baseline {
  readonly instrumenter: Instrumenter;
  /** Absent if there is no entry function. */
  readonly attempt: MainRun | undefined;
  /** The same, if it runs to its end. */
  readonly main: MainRun | undefined;
  readonly alone: Alone;

  constructor(
    program: Program,
    options: CheckOptions,
    settings: Pick<AloneSettings, "trackAliasing" | "onMarks" | "onBrokenPromise">,
  ) {
    const { entry = "main", seed = 1, trials = isLarge(program) ? 6 : 60 } = options;
    const instrumenter = (this.instrumenter = new Instrumenter(program));
    if (symbolsOf(program).definition(entry))
      this.attempt = new MainRun(program, instrumenter, options, settings.trackAliasing);
    this.main = this.attempt?.stopped ? undefined : this.attempt;
    const trackAliasing = settings.trackAliasing && !this.attempt?.brokenPromise;
    this.alone = new Alone(program, { ...settings, instrumenter, seed, trials, trackAliasing });
  }

  /** The functions whose behaviour is known: the entry function if it runs, or else each that does. */
  get tried(): string[] {
    if (this.main) return [this.main.entry];
    const reasons = this.alone.whyNot(ownFunctions(this.alone.reference).map(({ name }) => name));
    return [...reasons].flatMap(([name, reason]) => (reason === undefined ? name : []));
  }

  /**
   * How a later form behaves otherwise, if it does. Where the entry function runs, the others are
   * tried only with `alsoAlone`. `opaqueStatics` is for a form that whole-program passes made.
   */
  differenceIn(
    program: Program,
    { opaqueStatics = false, alsoAlone = false } = {},
  ): string | undefined {
    const { reference } = this.alone;
    const problem = this.main?.examine(program, reference).problem;
    if (problem !== undefined || (this.main && !alsoAlone)) return problem;
    return this.alone.examine(program, reference, opaqueStatics).problem;
  }
}
