/** How long a comparison of two affine values keeps holding. */
import type { IntegerLike } from "../core/types.ts";
import {
  addSums,
  constantOf,
  constantSum,
  greatest,
  intervalOfType,
  isWithin,
  offsetSum,
  reduceSum,
  scaleSum,
  type SumBounds,
  type LinearSum,
} from "./linear.ts";

export type ExitTest = "eq" | "ne" | "lt" | "le" | "gt" | "ge";

/** A sum, wrapped into a type. */
export interface TypedSum {
  readonly sum: LinearSum;
  readonly type: IntegerLike;
}

/** `(unless ? 0 : distance / divisor + extra)`, computed as an unsigned number of `bits` bits. */
export interface SymbolicCount {
  readonly bits: number;
  readonly distance: LinearSum;
  readonly divisor: bigint;
  readonly extra: bigint;
  /** Both sides are converted to `type` and then compared. */
  readonly unless?: {
    readonly op: "gt" | "ge";
    readonly type: IntegerLike;
    readonly left: TypedSum;
    readonly right: TypedSum;
  };
}

/** Counts are of the times that the loop goes round, one less than the runs of its header. */
export interface ExitCount {
  /** The exit is taken after this many, and no sooner, unless the loop is left another way. */
  readonly constant?: bigint | undefined;
  /** The loop is left after this many at the latest. */
  readonly upperBound?: bigint | undefined;
  /** If the exit is ever taken, it is after this many. Its atoms are set before the loop. */
  readonly symbolic?: SymbolicCount | undefined;
}

/** One side of a loop's test: `base + k * step` in round k. */
export interface Side {
  readonly type: IntegerLike;
  readonly base: LinearSum;
  readonly step: bigint;
  /** `base` is the first value, and not just congruent to it. */
  readonly exactBase: boolean;
  /** No value wraps, or the behaviour would be undefined. */
  readonly neverWraps: boolean;
}

type Measure = (sum: LinearSum) => SumBounds;

export function constantCount(count: bigint, bits: number): ExitCount {
  const symbolic = { bits, distance: constantSum(count), divisor: 1n, extra: 0n };
  return { constant: count, upperBound: count, symbolic };
}

/**
 * For how many rounds `left relation right` holds. The values of both sides fit `type`, in which
 * they are compared. `measure` bounds a sum on entry to the loop.
 */
export function countRounds(
  relation: ExitTest,
  left: Side,
  right: Side,
  type: IntegerLike,
  measure: Measure,
): ExitCount {
  if (relation === "gt" || relation === "ge") {
    return countOrdered(right, left, relation === "gt", type, measure);
  }
  if (relation === "lt" || relation === "le") {
    return countOrdered(left, right, relation === "lt", type, measure);
  }
  if (left.step === 0n) [left, right] = [right, left];
  const { bits } = left.type;
  const alike = bits === right.type.bits && left.type.signed === right.type.signed;
  const reachable =
    right.step === 0n &&
    (right.exactBase || right.type.bits >= bits) &&
    isWithin(startOf(right, measure), intervalOfType(left.type));
  if (!alike && !reachable) return {};
  const step = BigInt.asIntN(bits, left.step - right.step);
  if (step === 0n) return {};
  if (relation === "ne") return countUntilEqual(left, right, step, measure);
  const gap = constantOf(reduceSum(addSums(right.base, left.base, -1n), bits));
  return gap === undefined ? { upperBound: 1n } : constantCount(gap === 0n ? 1n : 0n, bits);
}

function startOf({ base, exactBase, type }: Side, measure: Measure): SumBounds {
  const whole = intervalOfType(type);
  if (!exactBase) return whole;
  const { low, high } = measure(base);
  return { low: greatest(low, whole.low), high: high < whole.high ? high : whole.high };
}

/** The values that `to - from` can start with. */
function gapOf(from: Side, to: Side, measure: Measure): SumBounds {
  const [a, b] = [startOf(from, measure), startOf(to, measure)];
  const rough = { low: b.low - a.high, high: b.high - a.low };
  if (!from.exactBase || !to.exactBase) return rough;
  const { low, high } = measure(addSums(to.base, from.base, -1n));
  return { low: greatest(low, rough.low), high: high < rough.high ? high : rough.high };
}

function countUntilEqual(left: Side, right: Side, step: bigint, measure: Measure): ExitCount {
  const { bits } = left.type;
  const [from, to] = step > 0n ? [left, right] : [right, left];
  const stride = step > 0n ? step : -step;
  const distance = reduceSum(addSums(to.base, from.base, -1n), bits);
  // With stride = odd * power, the values meet only if power divides the distance.
  const power = stride & -stride;
  const period = (1n << BigInt(bits)) / power;
  const inverse = inverseOf(stride / power, bits);
  const meets = [distance.constant, ...distance.terms.values()].every((n) => n % power === 0n);
  if (distance.terms.size === 0) {
    if (!meets) return {};
    return constantCount(
      ((BigInt.asUintN(bits, distance.constant) / power) * inverse) % period,
      bits,
    );
  }
  const direct = { bits, distance, divisor: stride, extra: 0n };
  const gap = gapOf(from, to, measure);
  const steady = left.neverWraps && right.step === 0n && step === left.step;
  const divides = [distance.constant, ...distance.terms.values()].every((n) => n % stride === 0n);
  if (stride === power && divides && (gap.low >= 0n || steady)) {
    // A value that may not wrap and starts beyond its goal goes on until the type ends.
    const upperBound = gap.low >= 0n ? gap.high / stride : undefined;
    return { upperBound, symbolic: direct };
  }
  const wrapping = { ...direct, distance: scaleSum(distance, inverse), divisor: power };
  return { upperBound: meets ? period - 1n : undefined, symbolic: steady ? direct : wrapping };
}

/** Newton's iteration, which doubles the correct bits of an odd number's inverse each time. */
function inverseOf(odd: bigint, bits: number): bigint {
  let inverse = 1n;
  for (let correct = 1; correct < bits; correct *= 2) {
    inverse = BigInt.asUintN(bits, inverse * (2n - odd * inverse));
  }
  return inverse;
}

/** For how long `lower < upper`, or `lower <= upper`. */
function countOrdered(
  lower: Side,
  upper: Side,
  strict: boolean,
  type: IntegerLike,
  measure: Measure,
): ExitCount {
  const { bits } = type;
  const margin = strict ? 1n : 0n;
  const gap = gapOf(lower, upper, measure);
  if (gap.high < margin) return constantCount(0n, bits);
  const closing = lower.step - upper.step;
  if (closing === 0n) return {};
  // The sums are computed in `type`, where a narrower one would not wrap as it should.
  const computable = [lower, upper].every((side) => side.exactBase || side.type.bits === bits);
  const finish = (slack: LinearSum, range: SumBounds, divisor: bigint): ExitCount => {
    const upperBound = range.high / divisor + 1n;
    if (range.low === range.high && gap.low >= margin) return constantCount(upperBound, bits);
    if (!computable) return { upperBound };
    const count: SymbolicCount =
      divisor === 1n
        ? { bits, distance: offsetSum(slack, 1n), divisor, extra: 0n }
        : { bits, distance: slack, divisor, extra: 1n };
    if (gap.low >= margin || (divisor === 1n && closing > 0n && gap.low >= margin - 1n)) {
      return { upperBound, symbolic: count };
    }
    const left = { sum: lower.base, type: lower.type };
    const right = { sum: upper.base, type: upper.type };
    const unless = { op: strict ? "ge" : "gt", type, left, right } as const;
    return { upperBound, symbolic: { ...count, unless } };
  };
  const slack = offsetSum(addSums(upper.base, lower.base, -1n), -margin);
  const slackRange = { low: gap.low - margin, high: gap.high - margin };
  if (lower.step !== 0n && upper.step !== 0n) {
    const converge = closing > 0n && lower.neverWraps && upper.neverWraps;
    return converge ? finish(slack, slackRange, closing) : {};
  }

  const [moving, fixed] = lower.step !== 0n ? [lower, upper] : [upper, lower];
  const [start, limit] = [startOf(moving, measure), startOf(fixed, measure)];
  const { low: minimum, high: maximum } = intervalOfType(moving.type);
  const rises = moving.step > 0n;
  const stride = rises ? moving.step : -moving.step;
  const room = rises ? maximum - start.low : start.high - minimum;
  // How far from the end of the type the last value before wrapping can be.
  const shortfall = start.low === start.high ? room % stride : stride - 1n;
  if (closing > 0n) {
    const headroom = rises ? maximum - limit.high : limit.low - minimum;
    const stops = moving.neverWraps || headroom + margin > shortfall;
    return stops ? finish(slack, slackRange, closing) : {};
  }

  // It moves away from the limit, as in `for (i = n - 1; i < n; i--)`, and ends by wrapping.
  const landing = start.low === start.high ? stride - 1n - shortfall : stride - 1n;
  const beyond = rises ? limit.low - (minimum + landing) : maximum - landing - limit.high;
  if (moving.neverWraps || beyond + margin <= 0n) return {};
  const way = rises
    ? addSums(constantSum(maximum), moving.base, -1n)
    : offsetSum(moving.base, -minimum);
  const shortest = rises ? maximum - start.high : start.low - minimum;
  return finish(way, { low: shortest, high: room }, stride);
}
