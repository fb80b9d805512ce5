/** Looks for inputs on which a function is defined, and that take it through all of its blocks. */
import { Random } from "../../ir/support/random.ts";
import type { Stopped } from "../run/index.ts";
import type { Temper } from "./inputs.ts";
import type { Trial } from "./setup.ts";
import type { Subject } from "./subject.ts";
import type { Recording, TrialRunner } from "./trial.ts";

export interface Found {
  readonly recordings: readonly Recording[];
  /** The marks of the blocks that they run. */
  readonly marks: ReadonlySet<number>;
  readonly firstStop: Stopped | undefined;
}

const TEMPERS: readonly Temper[] = ["tame", "wild", "mixed"];
/** For each random trial: how many may be tried at boundaries, and how many to reach new blocks. */
const [AT_BOUNDARIES, MUTATIONS] = [2, 6];
/** For each random trial, in the units of `TrialRunner.work`. A slow function gets fewer trials. */
const WORK = 5_000;

/**
 * First `count` random trials. Then each integer input takes each value that the code compares
 * with, and its neighbours. Then, while blocks are left that `isComplete` misses, one input of a
 * trial that found new blocks is changed: that is how `a == 17 && b == 42` is met. Last, each such
 * trial is repeated with a pointer that is null, or that aliases another.
 */
export function findTrials(
  runner: TrialRunner,
  subject: Subject,
  seed: number,
  count: number,
  isComplete: (marks: ReadonlySet<number>) => boolean,
): Found {
  const { definition, variables, constants } = subject;
  const [recordings, finders]: [Recording[], Trial[]] = [[], []];
  const marks = new Set<number>();
  const random = new Random(seed);
  const limit = runner.work + count * WORK;
  let firstStop: Stopped | undefined;
  const attempt = (trial: Trial, mustFind: boolean): void => {
    const recording = runner.record(subject, trial);
    if ("kind" in recording) return void (firstStop ??= recording);
    const known = marks.size;
    for (const mark of runner.marks()) marks.add(mark);
    if (marks.size > known) finders.push(trial);
    if (marks.size > known || !mustFind) recordings.push(recording);
  };
  const fresh = (i: number): Trial => ({
    seed: `${seed} ${i}`,
    temper: TEMPERS[i % 3]!,
    changes: {},
  });
  const inputs = [
    ...definition.parameters,
    ...variables.filter(({ linkage }) => linkage === "external"),
  ];
  const isFixed = inputs.length === 0 && variables.length === 0 && subject.reached.size === 1;
  for (let i = 0; i < (isFixed ? 1 : count) && runner.work < limit; i++) attempt(fresh(i), false);
  if (isFixed) return { recordings, marks, firstStop };

  const integers = inputs.filter(({ type }) => type.kind === "integer");
  const boundaries = constants.integers.slice(0, constants.boundaries);
  const values = new Set(boundaries.flatMap((each) => [each, each - 1n, each + 1n]));
  const pins = [...values].flatMap((value) => integers.map(({ name }) => ({ [name]: value })));
  const changed = (changes: Trial["changes"], i: number): Trial => {
    // The latest finders have got furthest.
    const base = finders.at(
      -1 - random.below(random.chance(0.5) ? finders.length : Math.min(finders.length, 2)),
    );
    return { ...(base ?? fresh(i)), changes: { ...base?.changes, ...changes } };
  };
  for (const [i, pin] of pins.slice(0, count * AT_BOUNDARIES).entries())
    if (runner.work < limit) attempt(changed(pin, i), false);

  for (let i = 0; i < count * MUTATIONS && runner.work < limit && !isComplete(marks); i++) {
    if (inputs.length === 0 || random.chance(0.25)) attempt(fresh(count + i), true);
    else if (pins.length > 0 && random.chance(0.5)) attempt(changed(random.pick(pins), i), true);
    else attempt(changed({ [random.pick(inputs).name]: `${seed} change ${i}` }, i), true);
  }

  const pointers = definition.parameters.filter(({ type }) => type.kind === "pointer");
  const twists = finders
    .toReversed()
    .flatMap((base) =>
      pointers.flatMap(({ name }) =>
        [0n, 1n, 2n].map((how) => ({ ...base, changes: { ...base.changes, [name]: how } })),
      ),
    );
  for (const twist of twists.slice(0, count)) if (runner.work < limit) attempt(twist, false);
  return { recordings, marks, firstStop };
}
