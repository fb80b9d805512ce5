import { hasSideEffects, hasSize, isTerminator, loops, mapUses, sums } from "../../ir/index.ts";
import type {
  Block,
  Func,
  IntegerLike,
  Loop,
  Phi,
  SsaName,
  Statement,
  Value,
} from "../../ir/index.ts";
import { definePass, type FunctionPass, type PassContext } from "../pass.ts";
import {
  countedLoop,
  finalValueOf,
  isPlainCount,
  namesLeftBehind,
  StatementsByLoop,
  SumBuilder,
} from "../toolkit/index.ts";
import type { CountedLoop, FinalValue } from "../toolkit/index.ts";

/** Each time, the loops one level further out can be seen through. */
const MOST_SWEEPS = 6;
const LONGEST_CYCLE = 16;

/**
 * Computes what a loop leaves in its counters from its trip count, so that the loop may die.
 *
 *     for (i = 0; i < n; i++) s += 3;  return s;
 *       =>   for (i = 0; i < n; i++) s += 3;  return s0 + 3 * max (n, 0);
 *
 * The arithmetic is unsigned, so it cannot overflow where the loop did not. It is added only
 * where it pays: the loop or the counter can then die, or the value costs nothing.
 *
 * GCC's counterpart is `sccp`. It also knows counters that add up other counters, and popcount.
 */
export const sccp: FunctionPass = definePass({
  name: "sccp",
  summary: "replace the values that loops leave behind with closed forms",
  flag: "tree-scev-cprop",
  pure: true,
  run(fn, context) {
    for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) if (!replaceFinalValues(fn, context)) return;
  },
});

interface Plan extends CountedLoop {
  readonly values: readonly FinalValue[];
}

function replaceFinalValues(fn: Func, { dump, allow, count }: PassContext): boolean {
  const forest = loops(fn);
  const acts = (each: Statement): boolean =>
    hasSize(each) && !isTerminator(each) && hasSideEffects(fn, each);
  const effects = new StatementsByLoop(forest, acts);
  const plans = forest.all.flatMap(
    (loop) => planLoop(fn, loop, !effects.within(loop, 0), allow) ?? [],
  );
  /** A block on an exit lies in the loops that hold both its ends. */
  const ends = new Map<Block, readonly Block[]>();
  const replacements = plans.flatMap(({ loop, exit, rounds, values }) => {
    const both = [exit.from, exit.to];
    const block = fn.splitEdge(exit);
    ends.set(block, both);
    const sums = new SumBuilder(fn, block);
    return values.map(({ name, evolution }) => ({
      loop,
      name,
      value: sums.finalValue(name.type as IntegerLike, evolution, rounds),
    }));
  });
  for (const { loop, name, value } of replacements) {
    dump.detail`final value replacement:\n  ${name}\n with expr: ${fn.definition(value) ?? value}`;
    count("Final values replaced");
    for (const { statement, edge } of fn.useSites(name)) {
      const block = fn.blockOf(statement);
      if ((ends.get(block) ?? [block]).every((each) => loop.contains(each))) continue;
      const swap = (each: SsaName): Value | undefined => (each === name ? value : undefined);
      if (edge) fn.setPhiArgument(statement as Phi, edge, value);
      else fn.replace(statement, mapUses(statement, swap));
    }
  }
  return replacements.length > 0;
}

function planLoop(
  fn: Func,
  loop: Loop,
  hasEffects: boolean,
  allow: PassContext["allow"],
): Plan | undefined {
  const names = namesLeftBehind(fn, loop);
  const counted = names.length > 0 && countedLoop(fn, loop);
  if (!counted) return undefined;
  const known = names.flatMap((name) => finalValueOf(fn, name, loop) ?? []);
  const mayDie = !hasEffects && known.length === names.length;
  const values = known.filter(
    (value) =>
      sums.constantOf(value.evolution.step) !== 0n &&
      (mayDie || isFree(value, counted) || servesOnlyItself(fn, value.name, loop)) &&
      allow(fn.definition(value.name)),
  );
  return values.length > 0 ? { ...counted, values } : undefined;
}

/** Whether a final value is a constant, or a name from before the loop. */
function isFree({ name, evolution }: FinalValue, { rounds }: CountedLoop): boolean {
  const stride = sums.constantOf(evolution.step);
  if (stride === undefined || !isPlainCount(rounds)) return false;
  const sum = sums.add(evolution.base, rounds.distance, stride);
  const { constant, terms } = sums.reduce(sum, (name.type as IntegerLike).bits);
  // A pointer is computed from its own start, even where it equals another.
  if (
    name.type.kind === "pointer" &&
    [...evolution.base.terms.keys()].some((atom) => !terms.has(atom))
  )
    return false;
  const factors = [...terms.values()];
  return factors.length === 0 || (factors.length === 1 && factors[0] === 1n && constant === 0n);
}

/** Whether all that the loop does with a name is to compute values that it does not act on. */
function servesOnlyItself(fn: Func, name: SsaName, loop: Loop): boolean {
  const names = new Set([name]);
  for (const each of names) {
    for (const use of fn.uses(each)) {
      if (!loop.contains(fn.blockOf(use))) continue;
      if ((use.kind !== "phi" && use.kind !== "assign") || names.size > LONGEST_CYCLE) return false;
      names.add(use.lhs);
    }
  }
  return true;
}
