import { induction } from "../../ir/analysis/induction.ts";
import type { Evolution, Linear, SymbolicCount } from "../../ir/analysis/induction.ts";
import { addSums, constantOf, reduceSum } from "../../ir/analysis/linear.ts";
import { loops, type Loop } from "../../ir/analysis/loops.ts";
import type { Block, Edge } from "../../ir/function/block.ts";
import { Builder } from "../../ir/function/builder.ts";
import type { Func } from "../../ir/function/func.ts";
import { integerOfWidth } from "../../ir/layout.ts";
import { mapUses } from "../../ir/operands.ts";
import type { Phi } from "../../ir/statements.ts";
import type { IntegerLike, IntegerType } from "../../ir/types.ts";
import { int, type SsaName, type Value } from "../../ir/values.ts";
import { definePass, type FunctionPass, type PassContext } from "../pass.ts";

/** Each time, the loops one level further out can be seen through. */
const MOST_SWEEPS = 6;

/**
 * Computes what a loop leaves in its counters from its trip count, so that the loop may die.
 *
 *     for (i = 0; i < n; i++) s += 3;  return s;
 *       =>   for (i = 0; i < n; i++) s += 3;  return s0 + 3 * max (n, 0);
 *
 * The arithmetic is unsigned, so it cannot overflow where the loop did not.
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

interface Plan {
  readonly loop: Loop;
  readonly exit: Edge;
  readonly rounds: SymbolicCount;
  readonly values: readonly { readonly name: SsaName; readonly evolution: Evolution }[];
}

function replaceFinalValues(fn: Func, { dump, allow, count }: PassContext): boolean {
  const plans = loops(fn).all.flatMap((loop) => planLoop(fn, loop, allow) ?? []);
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

function planLoop(fn: Func, loop: Loop, allow: PassContext["allow"]): Plan | undefined {
  const analysis = induction(fn);
  const exit = analysis.soleExit(loop);
  const rounds = exit && analysis.exitCount(exit).symbolic;
  // A true division would cost more than a short loop.
  if (!exit || !rounds || (rounds.divisor & (rounds.divisor - 1n)) !== 0n) return undefined;
  const isUsable = (sum: Linear | undefined): boolean =>
    [...(sum?.terms.keys() ?? [])].every(
      (atom) => atom.kind !== "ssa" || !fn.occursInAbnormalPhi(atom),
    );
  const { distance, unless } = rounds;
  if (![distance, unless?.left.sum, unless?.right.sum].every(isUsable)) return undefined;

  const values = loop.ownBlocks
    .flatMap((block) => [...block.phis, ...block.statements])
    .flatMap((statement) => {
      const name = statement.lhs;
      if (name?.kind !== "ssa" || fn.occursInAbnormalPhi(name)) return [];
      if (fn.uses(name).every((use) => loop.contains(fn.blockOf(use)))) return [];
      const evolution = analysis.evolutionOf(name, loop);
      if (!evolution || constantOf(evolution.step) === 0n) return [];
      const usable = isUsable(evolution.base) && isUsable(evolution.step);
      return usable && allow(statement) ? { name, evolution } : [];
    });
  return values.length > 0 ? { loop, exit, rounds, values } : undefined;
}

/** Computes sums at the end of a block, in unsigned arithmetic. */
class SumBuilder {
  readonly #fn: Func;
  readonly #builder: Builder;
  #rounds: Value | undefined;

  constructor(fn: Func, block: Block) {
    this.#fn = fn;
    this.#builder = new Builder(fn, { atEnd: block });
  }

  finalValue(type: IntegerLike, { base, step }: Evolution, count: SymbolicCount): Value {
    const builder = this.#builder;
    const unsigned = this.#unsigned(type.bits);
    const [stride, distance] = [constantOf(step), constantOf(count.distance)];
    const isPlain = count.divisor === 1n && count.extra === 0n && !count.unless;
    if (isPlain && distance !== undefined) {
      return this.#sum(addSums(base, step, BigInt.asUintN(count.bits, distance)), type);
    }
    if (isPlain && stride !== undefined && type.bits <= count.bits) {
      return this.#sum(addSums(base, count.distance, stride), type);
    }
    const rounds = builder.convert(unsigned, (this.#rounds ??= this.#count(count)));
    if (stride !== undefined && rounds.kind === "ssa") {
      const terms: Linear["terms"] = new Map([[rounds, 1n]]);
      return this.#sum(addSums(base, { constant: 0n, terms }, stride), type);
    }
    const way = builder.compute("mult", rounds, this.#sum(step, unsigned));
    return this.#sum(addSums(base, { constant: 0n, terms: new Map([[way, 1n]]) }), type);
  }

  #count({ bits, distance, divisor, extra, unless }: SymbolicCount): Value {
    const builder = this.#builder;
    const type = this.#unsigned(bits);
    let count = this.#sum(distance, type);
    if (divisor !== 1n) count = builder.compute("trunc_div", count, int(type, divisor));
    if (extra !== 0n) count = builder.compute("plus", count, int(type, extra));
    if (!unless) return count;
    const [left, right] = [unless.left, unless.right].map((side) =>
      builder.convert(unless.type, this.#sum(side.sum, side.type)),
    );
    return builder.compute("cond", builder.compute(unless.op, left!, right!), int(type, 0), count);
  }

  /** The sum, wrapped into `type`. */
  #sum(whole: Linear, type: IntegerLike): Value {
    const builder = this.#builder;
    const unsigned = this.#unsigned(type.bits);
    const { constant, terms } = reduceSum(whole, type.bits);
    const [only] = terms;
    if (only && terms.size === 1 && only[1] === 1n && constant === 0n) {
      return builder.convert(type, only[0]);
    }
    let total: Value | undefined;
    for (const [atom, factor] of [...terms].toSorted(
      (a, b) => Number(b[1] > 0n) - Number(a[1] > 0n),
    )) {
      const subtracts = total !== undefined && factor < 0n;
      const times = subtracts ? -factor : factor;
      let term = builder.convert(unsigned, atom);
      if (times !== 1n) term = builder.compute("mult", term, int(unsigned, times));
      total = total ? builder.compute(subtracts ? "minus" : "plus", total, term) : term;
    }
    if (!total) return int(type, constant);
    if (constant !== 0n) total = builder.compute("plus", total, int(unsigned, constant));
    return builder.convert(type, total);
  }

  #unsigned(bits: number): IntegerType {
    return integerOfWidth(bits, false, this.#fn.layout);
  }
}
