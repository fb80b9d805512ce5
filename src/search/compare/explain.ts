/** What each pass of an ordering is worth, and which passes make work for which. */
import { UsageError } from "../../../ir/support/diagnostic.ts";
import type { OptimizeOptions } from "../../manager/options.ts";
import { FOR_SIZE, Plan } from "../../manager/plan.ts";
import { DEFAULT_CACHE_MEGABYTES, Space, type State } from "../cache/space.ts";
import { Miscompiled, type Judge, type NamedProgram } from "../objective.ts";
import type { Orderings } from "./orderings.ts";
import { geometricMean } from "./statistics.ts";

export interface Ablation {
  readonly ordering: string;
  /** The instance that is left out. */
  readonly pass: string;
  /** The result without it to the result with it, as geometric means: above 1, it is of use. */
  readonly size: number | undefined;
  readonly steps: number | undefined;
  /** Why there are no figures, if the rest cannot do without it. */
  readonly problem?: string;
}

export interface Pair {
  readonly first: string;
  readonly second: string;
  /** How many statements `second` removes on its own and after `first`, over all programs. */
  readonly alone: number;
  readonly after: number;
}

export function ablate(
  programs: readonly NamedProgram[],
  judges: readonly Judge[],
  orderings: Orderings,
  options: OptimizeOptions,
): Ablation[] {
  const spaces = spacesOf(programs, options);
  const steps = new WeakMap<State, number>();
  const figuresOf = (passes: string, disable: readonly string[]): [number, number][] =>
    spaces.map((space, i) => {
      const state = space.apply(space.root, passes, disable);
      const judge = judges[i]!;
      if (!steps.has(state))
        steps.set(state, judge.whyNoSteps ? 0 : judge.score(state.program, "steps"));
      return [state.size, steps.get(state)!];
    });
  return orderings.flatMap(([ordering, passes]) => {
    const whole = figuresOf(passes, []);
    const { instances } = new Plan(programs[0]!.program, { ...options, passes });
    return instances
      .filter(({ pass, off }) => pass && !off)
      .map(({ name: pass }): Ablation => {
        try {
          const without = figuresOf(passes, [pass]);
          const [size, steps] = ([0, 1] as const).map((metric) => {
            const ratios = without.map((each, i) => each[metric] / whole[i]![metric]);
            const usable = ratios.filter((ratio) => ratio > 0 && ratio < Infinity);
            return usable.length > 0 ? geometricMean(usable) : undefined;
          });
          return { ordering, pass, size, steps };
        } catch (error) {
          const problem = `${error instanceof Miscompiled ? "miscompiles: " : ""}${(error as Error).message}`;
          return { ordering, pass, size: undefined, steps: undefined, problem };
        }
      });
  });
}

/** The pairs of the orderings' passes where the second removes more after the first; best first. */
export function enablingPairs(
  programs: readonly NamedProgram[],
  orderings: Orderings,
  options: OptimizeOptions,
): Pair[] {
  const plans = orderings.map(
    ([, passes]) => new Plan(programs[0]!.program, { ...options, passes }),
  );
  const names = new Set(
    plans.flatMap(({ instances }) =>
      instances.flatMap(({ pass, off }) => (pass && !off ? pass.name : [])),
    ),
  );
  const prefix = plans.every((plan) => plan.options.optimizeSize) ? [FOR_SIZE] : [];
  const spaces = spacesOf(programs, {
    ...options,
    startwith: undefined,
    stopAfter: undefined,
    insertAfter: undefined,
    insertBefore: undefined,
    replace: undefined,
    disable: [],
  });
  const size = (...passes: string[]): number => {
    try {
      return spaces.reduce(
        (sum, space) => sum + space.apply(space.root, [...prefix, ...passes]).size,
        0,
      );
    } catch (error) {
      // One of them requires a property that the pair does not provide.
      if (error instanceof UsageError) return NaN;
      throw error;
    }
  };
  const pairs = [...names].flatMap((first) =>
    [...names].map((second) => ({
      first,
      second,
      alone: size() - size(second),
      after: size(first) - size(first, second),
    })),
  );
  return pairs
    .filter(({ alone, after }) => after > Math.max(alone, 0))
    .sort((a, b) => b.after - b.alone - (a.after - a.alone));
}

function spacesOf(programs: readonly NamedProgram[], options: OptimizeOptions): Space[] {
  const megabytes = DEFAULT_CACHE_MEGABYTES / programs.length;
  return programs.map(({ program }) => new Space(program, options, megabytes));
}
