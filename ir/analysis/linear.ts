/** Integers and pointers as sums such as `4 * i + n - 1`, and what can be told of their size. */
import { maximumOf, minimumOf, type IntegerLike } from "../core/types.ts";
import type { Address, SsaName } from "../core/values.ts";

/** What a sum does not look into. It stands for its value as its own type reads it. */
export type Atom = SsaName | Address;

/** A sum such as `4 * i + n - 1`. `sums` computes with them. */
export interface LinearSum {
  readonly constant: bigint;
  /** Each atom with its factor, which is not 0. */
  readonly terms: ReadonlyMap<Atom, bigint>;
}

/** Both ends belong to it. */
export interface SumBounds {
  readonly low: bigint;
  readonly high: bigint;
}

const NO_TERMS: LinearSum["terms"] = new Map();

/** The sum that is just a constant. */
export function constantSum(constant: bigint): LinearSum {
  return { constant, terms: NO_TERMS };
}

export function atomSum(atom: Atom): LinearSum {
  return { constant: 0n, terms: new Map<Atom, bigint>().set(atom, 1n) };
}

/** The value of a sum that is just a constant. */
export function constantOf({ constant, terms }: LinearSum): bigint | undefined {
  return terms.size === 0 ? constant : undefined;
}

/** `a + factor * b`. */
export function addSums(a: LinearSum, b: LinearSum, factor: bigint = 1n): LinearSum {
  const constant = a.constant + factor * b.constant;
  if (b.terms.size === 0) return { constant, terms: a.terms };
  if (a.terms.size === 0 && factor === 1n) return { constant, terms: b.terms };
  const terms = new Map<Atom, bigint>();
  a.terms.forEach((times, atom) => terms.set(atom, times));
  for (const [atom, times] of b.terms) {
    const total = (terms.get(atom) ?? 0n) + factor * times;
    if (total === 0n) terms.delete(atom);
    else terms.set(atom, total);
  }
  return { constant, terms };
}

export function scaleSum(sum: LinearSum, factor: bigint): LinearSum {
  return addSums(constantSum(0n), sum, factor);
}

export function offsetSum({ constant, terms }: LinearSum, by: bigint): LinearSum {
  return { constant: constant + by, terms };
}

export function sameSum(a: LinearSum, b: LinearSum): boolean {
  return constantOf(addSums(a, b, -1n)) === 0n;
}

/** The sum with the smallest numbers that is congruent to it modulo `2 ** bits`. */
export function reduceSum(sum: LinearSum, bits: number): LinearSum {
  const constant = BigInt.asIntN(bits, sum.constant);
  let fits = true;
  sum.terms.forEach((times) => (fits &&= BigInt.asIntN(bits, times) === times));
  if (fits) return { constant, terms: sum.terms };
  const terms = new Map<Atom, bigint>();
  for (const [atom, times] of sum.terms) {
    const reduced = BigInt.asIntN(bits, times);
    if (reduced !== 0n) terms.set(atom, reduced);
  }
  return { constant, terms };
}

export function intervalOfType(type: IntegerLike): SumBounds {
  return { low: minimumOf(type), high: maximumOf(type) };
}

export function isWithin(inner: SumBounds, outer: SumBounds): boolean {
  return outer.low <= inner.low && inner.high <= outer.high;
}

export const least = (a: bigint, b: bigint): bigint => (a < b ? a : b);
export const greatest = (a: bigint, b: bigint): bigint => (a > b ? a : b);

/** The values that a sum can take, given those of its atoms and some sums that are not negative. */
export function intervalOfSum(
  sum: LinearSum,
  intervalOfAtom: (atom: Atom) => SumBounds,
  nonNegative: readonly LinearSum[] = [],
): SumBounds {
  let [low, high] = [sum.constant, sum.constant];
  for (const [atom, times] of sum.terms) {
    const range = intervalOfAtom(atom);
    low += times * (times > 0n ? range.low : range.high);
    high += times * (times > 0n ? range.high : range.low);
  }
  for (const fact of nonNegative) {
    const shared = [...fact.terms].find(([atom]) => sum.terms.has(atom));
    if (!shared) continue;
    // The sum is `factor * fact + rest`, and the first of these has a known sign.
    const factor = sum.terms.get(shared[0])! / shared[1];
    const rest = intervalOfSum(addSums(sum, fact, -factor), intervalOfAtom);
    if (factor > 0n) low = greatest(low, rest.low);
    else high = least(high, rest.high);
  }
  return { low, high };
}
