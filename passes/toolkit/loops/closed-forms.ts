/** Trip counts and final values as code, for `sccp` and `ldist`. */
import { Builder, induction, int, sums, types } from "../../../ir/index.ts";
import type {
  Block,
  Edge,
  Evolution,
  Func,
  IntegerLike,
  IntegerType,
  LinearSum,
  Loop,
  SsaName,
  SymbolicCount,
  Value,
} from "../../../ir/index.ts";

/** A loop with one exit, and a formula for how often it goes round. */
export interface CountedLoop {
  readonly loop: Loop;
  readonly exit: Edge;
  readonly rounds: SymbolicCount;
}

/** A name of a loop, with the start and step from which its last value follows. */
export interface FinalValue {
  readonly name: SsaName;
  readonly evolution: Evolution;
}

/** A loop with its only exit, if its count is cheap to compute. */
export function countedLoop(fn: Func, loop: Loop): CountedLoop | undefined {
  const analysis = induction(fn);
  const exit = analysis.soleExit(loop);
  const rounds = exit && analysis.exitCount(exit).symbolic;
  // A true division would cost more than a short loop.
  if (!exit || !rounds || (rounds.divisor & (rounds.divisor - 1n)) !== 0n) return undefined;
  const sums = [rounds.distance, rounds.unless?.left.sum, rounds.unless?.right.sum];
  return sums.every((sum) => isUsable(fn, sum)) ? { loop, exit, rounds } : undefined;
}

/** The names of a loop's own blocks that are read after it. */
export function namesLeftBehind(fn: Func, loop: Loop): SsaName[] {
  return loop.ownBlocks
    .flatMap((block) => [...block.phis, ...block.statements])
    .flatMap(({ lhs }) => (lhs?.kind === "ssa" ? lhs : []))
    .filter((name) => fn.uses(name).some((use) => !loop.contains(fn.blockOf(use))));
}

/** How a name evolves in a loop, if code after the loop can compute its last value from that. */
export function finalValueOf(fn: Func, name: SsaName, loop: Loop): FinalValue | undefined {
  const evolution = !fn.occursInAbnormalPhi(name) && induction(fn).evolutionOf(name, loop);
  const usable = evolution && isUsable(fn, evolution.base) && isUsable(fn, evolution.step);
  if (!usable) return undefined;
  const count = countedLoop(fn, loop)?.rounds;
  // `finalValue` would step from the start, which promises that the pointer does not wrap.
  const mayWrap = !evolution.exact && !fn.semantics.wrapvPointer;
  if (mayWrap && count && mayLoseOrigin(name.type as IntegerLike, evolution.base, count))
    return undefined;
  return { name, evolution };
}

/**
 * Whether a pointer's start could cancel out of `base + step * count`. After `while (p != end) p++`,
 * `p` equals `end`, but still derives from its own object or `restrict` parameter.
 */
function mayLoseOrigin(type: IntegerLike, base: LinearSum, { distance }: SymbolicCount): boolean {
  return (
    type.kind === "pointer" &&
    [...base.terms.keys()].some((atom) => distance.terms.has(atom) && atom.type.kind === "pointer")
  );
}

/** Whether a count is just its distance. */
export function isPlainCount({ divisor, extra, unless }: SymbolicCount): boolean {
  return divisor === 1n && extra === 0n && !unless;
}

function isUsable(fn: Func, sum: LinearSum | undefined): boolean {
  return [...(sum?.terms.keys() ?? [])].every(
    (atom) => atom.kind !== "ssa" || !fn.occursInAbnormalPhi(atom),
  );
}

/** Computes sums at the end of a block, in unsigned arithmetic. */
export class SumBuilder {
  readonly #fn: Func;
  readonly #builder: Builder;
  #rounds: Value | undefined;

  constructor(fn: Func, block: Block) {
    this.#fn = fn;
    this.#builder = new Builder(fn, { atEnd: block });
  }

  /** Adds the statements for `base + step * count`, and gives their value. */
  finalValue(type: IntegerLike, { base, step }: Evolution, count: SymbolicCount): Value {
    const builder = this.#builder;
    const unsigned = this.#unsigned(type.bits);
    if (mayLoseOrigin(type, base, count)) {
      const way = this.finalValue(unsigned, { base: sums.constant(0n), step, exact: false }, count);
      return builder.compute("pointer_plus", this.#sum(base, type), way);
    }
    const [stride, distance] = [sums.constantOf(step), sums.constantOf(count.distance)];
    const isPlain = isPlainCount(count);
    if (isPlain && distance !== undefined) {
      return this.#sum(sums.add(base, step, BigInt.asUintN(count.bits, distance)), type);
    }
    if (isPlain && stride !== undefined && type.bits <= count.bits) {
      return this.#sum(sums.add(base, count.distance, stride), type);
    }
    const rounds = builder.convert(unsigned, (this.#rounds ??= this.#count(count)));
    if (stride !== undefined && rounds.kind === "ssa") {
      const terms: LinearSum["terms"] = new Map([[rounds, 1n]]);
      return this.#sum(sums.add(base, { constant: 0n, terms }, stride), type);
    }
    const way = builder.compute("mult", rounds, this.#sum(step, unsigned));
    return this.#sum(sums.add(base, { constant: 0n, terms: new Map([[way, 1n]]) }), type);
  }

  /** How often the body runs: the count of rounds, and `more`. */
  runs(type: IntegerType, count: SymbolicCount, more: bigint): Value {
    const step = sums.constant(1n);
    return this.finalValue(type, { base: sums.constant(more), step, exact: false }, count);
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
  #sum(whole: LinearSum, type: IntegerLike): Value {
    const builder = this.#builder;
    const unsigned = this.#unsigned(type.bits);
    const { constant, terms } = sums.reduce(whole, type.bits);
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
    return types.ofWidth(bits, false, this.#fn.layout);
  }
}
