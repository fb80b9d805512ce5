/**
 * The ways to choose orderings. Each asks for batches whose sizes are fixed here, and draws random
 * numbers only between them, so its course does not depend on who scores them or how fast.
 */
import { FOR_SIZE } from "../manager/plan.ts";
import type { Random } from "../../ir/support/random.ts";

export type Ordering = readonly string[];

export interface Candidate {
  readonly ordering: Ordering;
  readonly score: number;
  /** Equal for equal IR. */
  readonly key: string;
  /** The ordering without the passes that changed nothing. */
  readonly active: Ordering;
}

export interface Field {
  readonly pool: readonly string[];
  readonly length: number | undefined;
  readonly random: Random;
  /** The built-in levels, as far as the pool has their passes. */
  readonly seeds: readonly Ordering[];
  /** How much of the budget is left. */
  readonly left: () => number;
  /** Scores as many as the budget allows, and gives those that did not fail. */
  readonly evaluate: (orderings: readonly Ordering[]) => Promise<Candidate[]>;
}

/** What a strategy has seen in full: every ordering up to a length, or of any length. */
export type Coverage = number | "all" | undefined;

export const strategies = { random, greedy, genetic, exhaustive } as const;
export type Strategy = keyof typeof strategies;

const DEFAULT_LENGTH = 20;
const BATCH = 256;
const POPULATION = 12;
const GENERATION = 16;
const LONGEST = 250;

export function byMerit(a: Candidate, b: Candidate): number {
  return a.score - b.score || a.ordering.length - b.ordering.length;
}

function draw({ pool, random, length }: Field, count = length ?? DEFAULT_LENGTH): string[] {
  return Array.from({ length: count }, () => random.pick(pool));
}

async function random(field: Field): Promise<Coverage> {
  while (field.left() > 0)
    await field.evaluate(Array.from({ length: Math.min(BATCH, field.left()) }, () => draw(field)));
  return undefined;
}

/** Appends the best pass that leads to new IR. At a dead end it starts again, somewhere else. */
async function greedy(field: Field): Promise<Coverage> {
  let seen = new Set<string>();
  for (let current: Ordering = []; field.left() > 0;) {
    const children = await field.evaluate(field.pool.map((pass) => [...current, pass]));
    const [best] = children.filter(({ key }) => !seen.has(key)).sort(byMerit);
    if (best && best.ordering.length < (field.length ?? 60)) {
      seen.add(best.key);
      current = best.ordering;
    } else {
      seen = new Set();
      current = draw(field, field.random.below(Math.min(5, field.length ?? 5)));
    }
  }
  return undefined;
}

/**
 * Keeps the best distinct results, and breeds from them by crossover and mutation. A child inherits
 * only passes that did something, so it is cheap to score and a mutation is less often undone.
 */
async function genetic(field: Field): Promise<Coverage> {
  const { seeds, random } = field;
  // Late passes leave work for early ones, so a level run twice is a good start as well.
  let brood: Ordering[] = [...seeds, ...seeds.map((seed) => [...seed, ...seed])];
  while (brood.length < POPULATION) brood.push(draw(field));
  let population: Candidate[] = [];
  for (let generation = 0; field.left() > 0; generation++) {
    const ranked = [...(await field.evaluate(brood)), ...population].sort(
      (a, b) => a.score - b.score || a.active.length - b.active.length,
    );
    population = survivors(ranked);
    const parent = (): Ordering => {
      const rank = Math.min(random.below(population.length), random.below(population.length));
      return population[rank]?.active ?? draw(field);
    };
    brood = Array.from({ length: GENERATION }, () => {
      let child = random.chance(0.25) ? cross(parent(), parent(), random) : parent();
      do child = mutate(child, field);
      while (random.chance(0.5));
      if (random.chance(0.1)) child = withOtherGoal(child);
      // What a mutation has exposed needs passes that the parent had no use for.
      if (random.chance(0.5)) child = [...child, ...tail(field)];
      return child.slice(0, LONGEST);
    });
    // A level has passes that do harm to this program or objective; each gets one trial.
    const [leader] = population;
    if (generation === 0 && leader) {
      const without = (pass: string): Ordering => leader.ordering.filter((each) => each !== pass);
      brood.unshift(...[...new Set(leader.active)].map(without));
    }
  }
  return undefined;
}

/** Each has IR of its own and few share a score, so that a plateau does not crowd out the rest. */
function survivors(ranked: readonly Candidate[]): Candidate[] {
  const kept: Candidate[] = [];
  for (const candidate of ranked) {
    const equals = kept.filter(({ score }) => score === candidate.score);
    if (equals.length < 3 && equals.every(({ key }) => key !== candidate.key)) kept.push(candidate);
    if (kept.length === POPULATION) break;
  }
  return kept;
}

function withOtherGoal(ordering: Ordering): Ordering {
  const forSpeed = ordering.filter((pass) => pass !== FOR_SIZE);
  return forSpeed.length < ordering.length ? forSpeed : [FOR_SIZE, ...ordering];
}

/** The end of a level, where passes clean up after others. */
function tail({ seeds, random }: Field): Ordering {
  return random
    .pick(seeds)
    .slice(-10 - random.below(30))
    .filter((pass) => pass !== FOR_SIZE);
}

/** Cuts both at the same fraction, since a pass's place in a pipeline matters. */
function cross(a: Ordering, b: Ordering, random: Random): Ordering {
  const at = random.below(101) / 100;
  return [...a.slice(0, Math.round(a.length * at)), ...b.slice(Math.round(b.length * at))];
}

function mutate(ordering: Ordering, field: Field): Ordering {
  const { random } = field;
  const place = (): number => random.below(ordering.length + 1);
  const [at, span] = [place(), 1 + random.below(4)];
  switch (random.below(9)) {
    case 0:
      return ordering.toSpliced(at, 0, ...draw(field, span));
    case 1:
      return [...ordering, ...draw(field, span)];
    case 2:
      return ordering.toSpliced(at, span);
    case 3:
      return ordering.toSpliced(at, 1, ...draw(field, 1));
    case 4:
      return ordering.toSpliced(at, span).toSpliced(place(), 0, ...ordering.slice(at, at + span));
    case 5:
      return ordering.toSpliced(place(), 0, ...ordering.slice(at, at + span * 3));
    case 6:
      // What runs before the first inlining decides what is inlined.
      return [...draw(field, span * 2), ...ordering];
    case 7: {
      const seed = random.pick(field.seeds);
      const from = random.below(seed.length);
      return ordering.toSpliced(at, 0, ...seed.slice(from, from + span * 3));
    }
    default:
      // A pass that does harm may stand in several places.
      return ordering.filter((pass) => pass !== ordering[at]);
  }
}

/** Breadth first. Of the orderings that reach the same IR, only the first is extended. */
async function exhaustive(field: Field): Promise<Coverage> {
  const { pool } = field;
  const seen = new Set((await field.evaluate([[]])).map(({ key }) => key));
  let frontier: Ordering[] = [[]];
  for (let length = 0; ; length++) {
    if (frontier.length === 0) return "all";
    if (length === field.length) return length;
    const next: Ordering[] = [];
    const group = Math.ceil(BATCH / pool.length);
    for (let at = 0; at < frontier.length; at += group) {
      const parents = frontier.slice(at, at + group);
      const children = parents.flatMap((parent) => pool.map((pass) => [...parent, pass]));
      const affordable = children.length <= field.left();
      for (const { key, ordering } of await field.evaluate(children))
        if (!seen.has(key) && seen.add(key)) next.push(ordering);
      if (!affordable) return length;
    }
    frontier = next;
  }
}

/** `changes` is as in `Scored`. It tells nothing where an entry stands for several passes. */
export function activePart(ordering: Ordering, changes: string): Ordering {
  const passes = ordering.filter((pass) => pass !== FOR_SIZE);
  if (passes.length !== changes.length) return ordering;
  const active = passes.filter((_, i) => changes[i] === "1");
  return passes.length < ordering.length ? [FOR_SIZE, ...active] : active;
}

/** As `--passes=` takes it. */
export function textOf(ordering: Ordering, forSize: boolean): string {
  const passes = ordering.filter((pass) => pass !== FOR_SIZE);
  return [...(forSize || passes.length < ordering.length ? [FOR_SIZE] : []), ...passes].join();
}
