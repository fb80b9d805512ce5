/** Tries the functions of a program on their own, and holds its later forms to what they did. */
import { isReadOnlyType } from "../../ir/analysis/alias/index.ts";
import { ownFunctions, type FunctionDefinition, type Program } from "../../ir/core/program.ts";
import { symbolsOf } from "../../ir/core/symbols.ts";
import type { Stopped } from "../run/index.ts";
import { changedSymbols } from "./changes.ts";
import type { Difference } from "./contrast.ts";
import { excuseFor } from "./excuses.ts";
import { findTrials, type Found } from "./find-trials.ts";
import type { Instrumenter } from "./instrument.ts";
import { SLOWDOWN, type Finding } from "./options.ts";
import { reachOf, subjectOf, type Subject } from "./subject.ts";
import { TrialRunner, type Recording, type RunnerOptions } from "./trial.ts";

export interface AloneSettings {
  readonly instrumenter: Instrumenter;
  readonly seed: number;
  readonly trials: number;
  readonly trackAliasing: boolean;
  /** Hears of the blocks that recordings run. */
  readonly onMarks?: (marks: Iterable<number>) => void;
  /** Hears of a function that breaks a promise to alias analysis on all inputs. */
  readonly onBrokenPromise?: (stopped: Stopped) => void;
}

interface Record extends Found {
  readonly subject: Subject;
  readonly trackAliasing: boolean;
}

const TRIAL_STEPS = 100_000;
/** A function whose trials are excused so often is not tried further. */
const MOST_EXCUSES = 8;
/** In a large program: what finding trials may take, in the units of `TrialRunner.work`. */
const WORK_FOR_EACH_GROUP = 1_500_000;
const OUT_OF_WORK = "the bound on trials in a large program was reached";

function isConstantIn(program: Program, name: string): boolean {
  const type = symbolsOf(program).variable(name)?.type;
  return !!type && isReadOnlyType(type) && !type.volatile;
}

/** The machines of one program, made when they are first needed. */
class Runners {
  readonly made = new Map<boolean, TrialRunner>();
  readonly #make: (trackAliasing: boolean) => TrialRunner;

  constructor(
    program: Program,
    instrumenter: Instrumenter,
    options: Pick<RunnerOptions, "isReference" | "heapShift">,
  ) {
    const maxSteps = options.isReference ? TRIAL_STEPS : TRIAL_STEPS * SLOWDOWN;
    this.#make = (trackAliasing) =>
      new TrialRunner(program, instrumenter, { ...options, trackAliasing, maxSteps });
  }

  get(trackAliasing: boolean): TrialRunner {
    return (
      this.made.get(trackAliasing) ??
      this.made.set(trackAliasing, this.#make(trackAliasing)).get(trackAliasing)!
    );
  }

  get work(): number {
    return [...this.made.values()].reduce((sum, each) => sum + each.work, 0);
  }

  /** Gives the work that they did. */
  dispose(): number {
    for (const each of this.made.values()) each.dispose();
    return this.work;
  }
}

export class Alone {
  readonly reference: Program;
  /** In the units of `TrialRunner.work`. */
  work: number = 0;
  readonly #settings: AloneSettings;
  /** By function: its recordings, or why it has none. */
  readonly #records = new Map<string, Record | string>();

  constructor(reference: Program, settings: AloneSettings) {
    this.reference = reference;
    this.#settings = settings;
  }

  /** The same for a later form. It keeps the recordings that nothing has outdated. */
  movedTo(program: Program): Alone {
    const moved = new Alone(program, this.#settings);
    const changed = changedSymbols(this.reference, program);
    moved.work = this.work;
    for (const [name, record] of this.#records) {
      const reached =
        typeof record === "string" ? reachOf(this.reference, name) : record.subject.reached;
      if (record !== OUT_OF_WORK && ![...reached].some((each) => changed.has(each)))
        moved.#records.set(name, record);
    }
    return moved;
  }

  /** Whether the bound on work has left some function without trials. */
  get isOutOfWork(): boolean {
    return [...this.#records.values()].includes(OUT_OF_WORK);
  }

  /** Why a function of the reference cannot be tried, if it cannot. */
  whyNot(names: readonly string[]): Map<string, string | undefined> {
    const definitions = names.flatMap((name) => symbolsOf(this.reference).definition(name) ?? []);
    this.#record(definitions);
    return new Map(
      definitions.map(({ name }) => {
        const record = this.#records.get(name);
        return [name, typeof record === "string" ? record : undefined];
      }),
    );
  }

  #record(definitions: readonly FunctionDefinition[], allowance: number = Infinity): void {
    const runners = new Runners(this.reference, this.#settings.instrumenter, { isReference: true });
    try {
      for (const each of definitions) {
        if (this.#records.has(each.name)) continue;
        const record = runners.work < allowance ? this.#recordOne(each, runners) : OUT_OF_WORK;
        this.#records.set(each.name, record);
      }
    } finally {
      this.work += runners.dispose();
    }
  }

  #recordOne(definition: FunctionDefinition, runners: Runners): Record | string {
    const { instrumenter, seed, trials, onMarks, onBrokenPromise } = this.#settings;
    const subject = subjectOf(this.reference, definition);
    if (typeof subject === "string") return subject;
    const { name, blocks } = definition;
    const isComplete = (marks: ReadonlySet<number>): boolean =>
      blocks.every(
        ({ id }) =>
          marks.has(instrumenter.markOf(name, id) ?? -1) ||
          instrumenter.markOf(name, id) === undefined,
      );
    let { trackAliasing } = this.#settings;
    let found = findTrials(runners.get(trackAliasing), subject, seed, trials, isComplete);
    const { firstStop } = found;
    if (
      trackAliasing &&
      found.recordings.length === 0 &&
      firstStop?.reason === "undefined behaviour"
    ) {
      found = findTrials(runners.get((trackAliasing = false)), subject, seed, trials, isComplete);
      if (found.recordings.length > 0) onBrokenPromise?.(firstStop);
    }
    onMarks?.(found.marks);
    if (found.recordings.length > 0) return { ...found, subject, trackAliasing };
    return firstStop
      ? `every call stopped, the first with ${firstStop.reason}: ${firstStop.message}`
      : "it got no trial";
  }

  /**
   * Tries what has changed since an earlier form that behaved well, and its callers. A
   * whole-program pass may assume things of a `static` function's callers and do as it likes with
   * `static` variables, so across one (`opaqueStatics`) they count only through exported functions.
   * With `spared`, those functions' changes are not tried, and callers only where they must be.
   */
  examine(
    program: Program,
    since: Program,
    opaqueStatics: boolean,
    spared?: ReadonlySet<string>,
  ): Finding {
    const [excused, ran] = [new Map<string, string>(), new Set<string>()];
    const changed = changedSymbols(since, program);
    const affected = ownFunctions(this.reference).filter(
      ({ name, linkage }) =>
        (linkage !== "static" || (!opaqueStatics && symbolsOf(program).definition(name))) &&
        (spared && !opaqueStatics ? [name] : [...reachOf(since, name)]).some(
          (each) => changed.has(each) && !spared?.has(each),
        ),
    );
    const gone = affected.find(({ name }) => !symbolsOf(program).definition(name));
    if (gone) return { problem: `the function '${gone.name}' is gone`, excused, ran };
    // A fault is plainest in the function that has it.
    affected.sort((a, b) => Number(changed.has(b.name)) - Number(changed.has(a.name)));
    this.#record(affected, spared && WORK_FOR_EACH_GROUP);

    const runners = new Runners(program, this.#settings.instrumenter, { isReference: false });
    try {
      for (const { name } of affected) {
        const record = this.#records.get(name)!;
        if (typeof record === "string") continue;
        const { subject, recordings, trackAliasing } = record;
        if (subject.partners.some((each) => !symbolsOf(program).definition(each.name))) continue;
        const untouched = [...reachOf(program, name)].filter((each) => {
          if (isConstantIn(program, each)) return !isConstantIn(this.reference, each);
          const variable = !subject.reached.has(each) && symbolsOf(this.reference).variable(each);
          return variable && (variable.linkage !== "static" || !opaqueStatics);
        });
        let excuses = 0;
        for (const recording of recordings) {
          const difference = runners
            .get(trackAliasing)
            .replay(subject, recording, { opaqueStatics, untouched });
          if (!difference) continue;
          const excuse = this.#excuse(difference, record, recording, since, program, opaqueStatics);
          if (!excuse) return { problem: difference.text, excused, ran };
          excused.set(name, excuse);
          if (++excuses === MOST_EXCUSES) break;
        }
      }
      for (const runner of runners.made.values())
        for (const name of runner.functionsRun()) ran.add(name);
      for (const name of excused.keys()) ran.delete(name);
      return { excused, ran };
    } finally {
      this.work += runners.dispose();
    }
  }

  #excuse(
    difference: Difference,
    { subject, trackAliasing }: Record,
    recording: Recording,
    since: Program,
    program: Program,
    opaqueStatics: boolean,
  ): string | undefined {
    return excuseFor(
      difference,
      since,
      program,
      (name) => subject.reached.has(name),
      (variant, heapShift) => {
        const runners = new Runners(variant, this.#settings.instrumenter, {
          isReference: false,
          heapShift,
        });
        try {
          return runners
            .get(trackAliasing)
            .replay(subject, recording, { opaqueStatics, untouched: [] });
        } finally {
          runners.dispose();
        }
      },
    );
  }
}
