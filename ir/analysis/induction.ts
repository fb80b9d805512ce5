/**
 * Induction variables and trip counts of natural loops: GCC's scalar evolutions and `niter`.
 *
 *     const analysis = induction(fn);
 *     analysis.tripCount(loop); analysis.isFinite(loop); analysis.boundsOf(name);
 *
 * A count is how often the loop goes round: the runs of its latches each time it is entered, which
 * is 10 for `for (i = 0; i < 10; i++)`, and 9 once the test stands at the bottom. All answers
 * assume that the behaviour is defined, so a signed counter alone bounds its loop.
 */
import type { Block, Edge } from "../function/block.ts";
import type { Func } from "../function/func.ts";
import { forEachDefinition } from "../core/operands.ts";
import { invertComparison, isComparison, type Comparison } from "../core/operators.ts";
import type { Phi } from "../core/statements.ts";
import { integers } from "../support/table.ts";
import { isIntegerLike, type IntegerLike } from "../core/types.ts";
import type { SsaName, Value } from "../core/values.ts";
import { defineAnalysis } from "./analysis.ts";
import { countByRunning } from "./count-by-running.ts";
import { dominators } from "./dominators.ts";
import { LinearForms, type Form } from "./linear-forms.ts";
import {
  addSums,
  atomSum,
  constantOf,
  constantSum,
  greatest,
  intervalOfSum,
  intervalOfType,
  isWithin,
  least,
  offsetSum,
  reduceSum,
  sameSum,
  scaleSum,
  type Atom,
  type SumBounds,
  type LinearSum,
} from "./linear.ts";
import { loops, type Loop, type LoopForest } from "./loops.ts";
import {
  countRounds,
  constantCount,
  type ExitCount,
  type ExitTest,
  type Side,
} from "./trip-count.ts";

export type { SumBounds, LinearSum } from "./linear.ts";
export type { ExitCount, SymbolicCount } from "./trip-count.ts";

/** In round k, from 0, a value is `base + k * step`. The atoms of both are set before the loop. */
export interface Evolution {
  readonly base: LinearSum;
  readonly step: LinearSum;
  /** The value equals that number. Otherwise it is that number wrapped into its type. */
  readonly exact: boolean;
}

interface LoopFacts {
  /** Sums that are not negative when the loop is entered. */
  readonly guards: readonly LinearSum[];
  upperBound: bigint | undefined;
}

interface Test {
  readonly op: Comparison;
  readonly left: Value;
  readonly right: Value;
}

/** How many dominators of a loop are searched for the conditions that guard it. */
const GUARD_DEPTH = 8;
/** How far conditions and conversions are looked through. */
const LOOK_DEPTH = 4;

/** How values change from one round of a loop to the next, and how often loops go round. */
export class Induction {
  readonly #fn: Func;
  readonly #forest: LoopForest;
  readonly #forms: LinearForms | undefined;
  /** The innermost loop that defines each name. */
  readonly #homes = new Map<Atom, Loop>();
  readonly #variables = new Map<Atom, Evolution>();
  /** Atoms that stand for the first value of a phi which differs between a loop's entries. */
  readonly #nameless = new Set<Atom>();
  readonly #facts = new Map<Loop, LoopFacts>();
  readonly #counts = new Map<Edge, ExitCount>();
  readonly #exitTotals: Int32Array;

  /** @internal */
  constructor(fn: Func) {
    this.#fn = fn;
    this.#forest = loops(fn);
    this.#exitTotals = countExits(this.#forest);
    if (this.#forest.all.length === 0) return;
    this.#forms = new LinearForms(fn);
    for (const loop of this.#forest.all) {
      const note = (name: SsaName): void => void this.#homes.set(name, loop);
      for (const block of loop.ownBlocks) {
        for (const phi of block.phis) note(phi.lhs);
        for (const statement of block.statements) forEachDefinition(statement, note);
      }
    }
    // Outer loops first, so that the bounds of their variables serve the inner ones.
    for (const loop of this.#forest.all) this.#analyse(loop);
  }

  /** How often the loop goes round, if it has one exit and that is a constant. */
  tripCount(loop: Loop): bigint | undefined {
    const exit = this.soleExit(loop);
    return exit && this.exitCount(exit).constant;
  }

  /** The loop never goes round more often than this. */
  upperBound(loop: Loop): bigint | undefined {
    return this.#facts.get(loop)?.upperBound;
  }

  /** Whether it cannot go round for ever. An inner loop or a call in it may still never end. */
  isFinite(loop: Loop): boolean {
    if (this.#exitTotals[loop.number] === 0) return false;
    return this.upperBound(loop) !== undefined || this.#fn.semantics.finiteLoops;
  }

  /** What one exit tells of the innermost loop that it leaves. */
  exitCount(exit: Edge): ExitCount {
    return this.#counts.get(exit) ?? {};
  }

  /** The only edge that leaves a loop, unless that starts in an inner loop. */
  soleExit(loop: Loop): Edge | undefined {
    return this.#exitTotals[loop.number] === 1 ? loop.ownExits[0] : undefined;
  }

  /** How an integer or pointer changes as a loop goes round. An invariant has a step of 0. */
  evolutionOf(value: Value, loop: Loop): Evolution | undefined {
    const evolution = this.#evolve(value, loop);
    return evolution && this.#isNamed(evolution.base) ? evolution : undefined;
  }

  /** The values that a name defined in a loop can have, if its evolution says anything. */
  boundsOf(name: SsaName): SumBounds | undefined {
    const loop = this.#homes.get(name);
    const evolution = loop && this.#evolve(name, loop);
    if (!evolution) return undefined;
    const whole = intervalOfType(name.type as IntegerLike);
    const [base, step] = [this.#measure(evolution.base, loop), this.#measure(evolution.step, loop)];
    const rounds = this.upperBound(loop) ?? 1n << 256n;
    let low = base.low + least(step.low, 0n) * rounds;
    let high = base.high + greatest(step.high, 0n) * rounds;
    if (evolution.exact) [low, high] = [greatest(low, whole.low), least(high, whole.high)];
    const informs =
      low <= high && isWithin({ low, high }, whole) && !isWithin(whole, { low, high });
    return informs ? { low, high } : undefined;
  }

  #analyse(loop: Loop): void {
    const facts: LoopFacts = { guards: this.#guardsOf(loop), upperBound: undefined };
    this.#facts.set(loop, facts);
    // After a `longjmp`, variables hold whatever they held when it was called.
    if (loop.header.predecessors.some((edge) => edge.isAbnormal)) return;
    const limit = (bound: bigint | undefined): void => {
      if (bound !== undefined) facts.upperBound = least(bound, facts.upperBound ?? bound);
    };
    const { entries, header, latches } = loop;
    for (const phi of header.phis) {
      const evolution = this.#solve(phi, loop, entries);
      if (!evolution) continue;
      this.#variables.set(phi.lhs, evolution);
      const step = constantOf(evolution.step);
      if (!evolution.exact || !step) continue;
      const whole = intervalOfType(phi.lhs.type as IntegerLike);
      const { low, high } = this.#measure(evolution.base, loop);
      const room =
        step > 0n ? whole.high - greatest(low, whole.low) : whole.low - least(high, whole.high);
      limit(greatest(room / step, 0n));
    }

    const tree = dominators(this.#fn);
    const byPosition = latches
      .map((edge) => edge.from)
      .toSorted((a, b) => tree.position(a) - tree.position(b));
    const inEveryRound = (block: Block): boolean =>
      tree.dominates(block, byPosition[0]!) && tree.dominates(block, byPosition.at(-1)!);
    for (const exit of loop.ownExits) {
      if (!inEveryRound(exit.from)) continue;
      const count = this.#countExit(loop, exit);
      this.#counts.set(exit, count);
      limit(count.upperBound);
    }
    for (const { lhs } of header.phis) {
      const bounds = this.#variables.has(lhs) ? this.boundsOf(lhs) : undefined;
      if (bounds) this.#forms!.confine(lhs, bounds);
    }
  }

  /** The evolution of a header's phi, if each latch adds the same invariant to it. */
  #solve(phi: Phi, loop: Loop, entries: readonly Edge[]): Evolution | undefined {
    const { lhs } = phi;
    const forms = this.#forms!;
    if (!isIntegerLike(lhs.type)) return undefined;
    const values = (edges: readonly Edge[]): Value[] =>
      edges.map((edge) => this.#fn.phiArgument(phi, edge));
    const next = commonForm(values(loop.latches).map((value) => forms.of(value)));
    if (!next) return undefined;
    let step = addSums(next.sum, atomSum(lhs), -1n);
    if (!next.exact) step = reduceSum(step, lhs.type.bits);
    if (!this.#isInvariant(step, loop)) return undefined;

    const { exact } = next;
    const firsts = values(entries).map((value) => {
      const sum = exact ? forms.exactly(value) : forms.of(value)?.sum;
      return sum && { sum, exact };
    });
    const first = commonForm(firsts);
    if (first) return { base: first.sum, step, exact };
    const atom = { ...lhs };
    this.#nameless.add(atom);
    const starts = firsts.map((each) => each && constantOf(each.sum));
    if (starts.every((each) => each !== undefined)) {
      forms.confine(atom, { low: starts.reduce(least), high: starts.reduce(greatest) });
    }
    return { base: atomSum(atom), step, exact };
  }

  #isInvariant({ terms }: LinearSum, loop: Loop): boolean {
    return [...terms.keys()].every((atom) => !loop.contains(this.#homes.get(atom)));
  }

  #isNamed({ terms }: LinearSum): boolean {
    return [...terms.keys()].every((atom) => !this.#nameless.has(atom));
  }

  #evolve(value: Value, loop: Loop): Evolution | undefined {
    const form = this.#forms?.of(value);
    if (!form) return undefined;
    let [base, step, exact] = [constantSum(form.sum.constant), constantSum(0n), form.exact];
    for (const [atom, factor] of form.sum.terms) {
      const home = this.#homes.get(atom);
      if (!loop.contains(home)) {
        base = addSums(base, atomSum(atom), factor);
        continue;
      }
      const variable = home === loop ? this.#variables.get(atom) : undefined;
      if (!variable) return undefined;
      if (!variable.exact) {
        const narrower = (atom.type as IntegerLike).bits < (value.type as IntegerLike).bits;
        if (narrower && !this.#staysInType(variable, atom.type as IntegerLike, loop)) {
          return undefined;
        }
        exact &&= narrower;
      }
      base = addSums(base, variable.base, factor);
      step = addSums(step, variable.step, factor);
    }
    if (exact) return { base, step, exact };
    const type = value.type as IntegerLike;
    const { sum } = this.#forms!.wrapped(base, type);
    return { base: sum, step: reduceSum(step, type.bits), exact };
  }

  /** Whether the loop ends before a variable that may wrap does so. */
  #staysInType({ base, step }: Evolution, type: IntegerLike, loop: Loop): boolean {
    const rounds = this.upperBound(loop);
    const fits = (sum: LinearSum): boolean =>
      isWithin(this.#measure(sum, loop), intervalOfType(type));
    return rounds !== undefined && fits(base) && fits(addSums(base, step, rounds));
  }

  #measure(sum: LinearSum, loop: Loop): SumBounds {
    return intervalOfSum(sum, this.#forms!.intervalOfAtom, this.#facts.get(loop)?.guards);
  }

  #countExit(loop: Loop, exit: Edge): ExitCount {
    const branch = exit.from.terminator;
    if (branch?.kind !== "cond") return {};
    const stay = exit.from.successor(exit.kind === "true" ? "false" : "true")!;
    const tests = testsOn(this.#fn, stay);
    const counts = tests.map((test) => this.#countTest(loop, test));
    let count: ExitCount = counts[0] ?? {};
    if (counts.length > 1) {
      const bounds = counts.flatMap(({ upperBound }) => upperBound ?? []);
      count = { upperBound: bounds.length > 0 ? bounds.reduce(least) : undefined };
    }
    if (count.constant !== undefined) return count;
    const rounds = countByRunning(this.#fn, loop, exit);
    if (rounds !== undefined) return constantCount(rounds, 32);
    const { symbolic } = count;
    const sums = [symbolic?.distance, symbolic?.unless?.left.sum, symbolic?.unless?.right.sum];
    const named = sums.every((sum) => !sum || this.#isNamed(sum));
    return named ? count : { upperBound: count.upperBound };
  }

  #countTest(loop: Loop, { op, left, right }: Test): ExitCount {
    if (!isIntegerLike(left.type) || !isIntegerLike(right.type)) return {};
    const [a, b] = [this.#side(left, loop), this.#side(right, loop)];
    if (!a || !b) return {};
    return countRounds(op as ExitTest, a, b, left.type, (sum) => this.#measure(sum, loop));
  }

  #side(value: Value, loop: Loop): Side | undefined {
    let evolution = this.#evolve(value, loop);
    for (let depth = 0; !evolution && depth < LOOK_DEPTH; depth++) {
      const narrow = extendedValue(this.#fn, value);
      if (!narrow) return undefined;
      evolution = this.#evolve((value = narrow), loop);
    }
    const step = evolution && constantOf(evolution.step);
    if (!evolution || step === undefined) return undefined;
    const type = value.type as IntegerLike;
    const { base, exact } = evolution;
    if (exact) return { type, base, step, exactBase: true, neverWraps: true };
    const first = this.#forms!.wrapped(base, type, this.#facts.get(loop)!.guards);
    return { type, base: first.sum, step, exactBase: first.exact, neverWraps: false };
  }

  #guardsOf(loop: Loop): LinearSum[] {
    const tree = dominators(this.#fn);
    const forms = this.#forms!;
    const guards: LinearSum[] = [];
    let block: Block | undefined = loop.header;
    for (let depth = 0; block && depth < GUARD_DEPTH; depth++, block = tree.parent(block)) {
      const edge = soleEntry(block, this.#forest);
      for (const { op, left, right } of edge ? testsOn(this.#fn, edge) : []) {
        const [a, b] = [forms.exactly(left), forms.exactly(right)];
        if (!a || !b) continue;
        const above = addSums(a, b, -1n);
        const below = scaleSum(above, -1n);
        const { low, high } = intervalOfSum(above, forms.intervalOfAtom);
        if (op === "ge" || op === "eq") guards.push(above);
        if (op === "le" || op === "eq") guards.push(below);
        if (op === "gt" || (op === "ne" && low === 0n)) guards.push(offsetSum(above, -1n));
        if (op === "lt" || (op === "ne" && high === 0n)) guards.push(offsetSum(below, -1n));
      }
    }
    return guards;
  }
}

/** A function's induction variables and trip counts. Kept until the function changes. */
export const induction: (fn: Func) => Induction = defineAnalysis("code", (fn) => new Induction(fn));

/** How many edges leave each loop, by its number. */
function countExits(forest: LoopForest): Int32Array {
  const totals = integers(forest.all.length + 1);
  for (const loop of forest.all.toReversed()) {
    for (const { to } of loop.ownExits) {
      const target = forest.loopOf(to);
      const around = target?.contains(loop) ? target : target?.parent;
      totals[loop.number]!++;
      totals[around?.number ?? 0]!--;
    }
    totals[loop.parent?.number ?? 0]! += totals[loop.number]!;
  }
  return totals;
}

/** The one edge by which a block is reached, apart from those of its own loop. */
function soleEntry(block: Block, forest: LoopForest): Edge | undefined {
  const loop = forest.loopOf(block);
  const latches = loop?.header === block ? loop.latches.length : 0;
  if (block.predecessors.length !== latches + 1) return undefined;
  return latches > 0 ? loop!.entries[0] : block.predecessors[0];
}

function commonForm(forms: readonly (Form | undefined)[]): Form | undefined {
  const [first] = forms;
  if (!first || !forms.every((form) => form && sameSum(form.sum, first.sum))) return undefined;
  return { sum: first.sum, exact: forms.every((form) => form!.exact) };
}

/** Comparisons that all hold exactly when an edge is taken, if it is one of a condition. */
function testsOn(fn: Func, edge: Edge): Test[] {
  const branch = edge.from.terminator;
  if (branch?.kind !== "cond") return [];
  const tests: Test[] = [];
  const add = (op: Comparison, left: Value, right: Value, holds: boolean, depth: number): void => {
    if (!holds) op = invertComparison(op, !isIntegerLike(left.type));
    const isFlag = left.type.kind === "integer" && left.type.bits === 1 && right.kind === "int";
    const flag = isFlag && (op === "eq" || op === "ne") ? fn.definition(left) : undefined;
    if (flag?.kind === "assign" && right.kind === "int" && depth < LOOK_DEPTH) {
      const isSet = (op === "ne") === (right.value === 0n);
      const [a, b] = flag.operands;
      if (isComparison(flag.op)) return add(flag.op, a!, b!, isSet, depth + 1);
      if (flag.op === (isSet ? "bit_and" : "bit_ior")) {
        for (const part of flag.operands) add(op, part, right, true, depth + 1);
        return;
      }
    }
    tests.push({ op, left, right });
  };
  add(branch.op, ...branch.operands, edge.kind === "true", 0);
  return tests;
}

/** The value that `value` is a conversion of, if that conversion changes no number. */
function extendedValue(fn: Func, value: Value): Value | undefined {
  const definition = fn.definition(value);
  if (definition?.kind !== "assign" || !["convert", "copy"].includes(definition.op)) {
    return undefined;
  }
  const source = definition.operands[0]!;
  if (!isIntegerLike(source.type) || !isIntegerLike(value.type)) return undefined;
  return isWithin(intervalOfType(source.type), intervalOfType(value.type)) ? source : undefined;
}
