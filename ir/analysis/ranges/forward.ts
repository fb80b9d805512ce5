/** The range of an operation's result, from those of its operands. */
import { isComparison, type Operator } from "../../core/operators.ts";
import type { Semantics } from "../../core/program.ts";
import { concrete } from "../../semantics/domain.ts";
import { integerOperation, overflowUndefined } from "../../semantics/integer.ts";
import { integerType, type IntegerLike } from "../../core/types.ts";
import { operateOnBits, type Precision } from "./known-bits.ts";
import { greater, lesser, Range, widthOf } from "./range.ts";
import { decideByRelation, relationOfRanges } from "./relation.ts";

/** It has every result that is defined. Where none is, it may have anything. */
export function operateOnRanges(
  op: Operator,
  type: IntegerLike,
  operands: readonly Range[],
  flags: Semantics,
): Range {
  const width = widthOf(type);
  const a = operands[0]!;
  const b = operands[1] ?? a;
  if (op === "cond") {
    if (a.constant === 0n) return operands[2]!;
    return a.isNonzero ? b : b.union(operands[2]!);
  }
  if (a.isEmpty || b.isEmpty) return width.empty;
  if (isComparison(op))
    return rangeOfComparison(type, decideByRelation(op, relationOfRanges(a, b)));
  if (op === "convert") return rangeOfConversion(type, a);
  const range = bounded(op, type, a, b, flags);
  if (range.isEmpty) return width.varying;
  if (range.constant !== undefined) return range;
  const isConstant = a.constant !== undefined && b.constant !== undefined;
  if (isConstant && operands.length < 3)
    return evaluateConstants(op, type, operands, flags) ?? range;
  if (!a.extraBits && !b.extraBits && !revealsBits(op, a, b)) return range;
  const refined = range.withBits(operateOnBits(op, type, a.width, a.knownBits, b.knownBits));
  return refined.isEmpty ? range : refined;
}

/** The result of a comparison whose answer may be known. */
export function rangeOfComparison(type: IntegerLike, answer: boolean | undefined): Range {
  if (answer === false) return widthOf(type).zero;
  const isMask = type.signed && (type.bits === 1 || type.flavour === "bool");
  if (answer) return Range.of(type, isMask ? -1n : 1n);
  return isMask ? Range.of(type, -1n, 0n) : Range.of(type, 0n, 1n);
}

/**
 * The range of a value after a conversion: [250, 260] as `unsigned char` is [0, 4] and [250, 255].
 */
export function rangeOfConversion(type: Precision, range: Range): Range {
  const width = widthOf(type);
  if (range.width === width) return range;
  if (range.isVarying && range.width.bits >= width.bits) return width.varying;
  const converted = Range.ofIntervals(width, range.bounds, true);
  const { extraBits } = range;
  return extraBits
    ? converted.withBits(operateOnBits("convert", width, range.width, extraBits))
    : converted;
}

/** The ends of the intervals that `a + b`, `a - b` or `a * b` fills, with no limit on their size. */
export function exactIntervals(op: "plus" | "minus" | "mult", a: Range, b: Range): bigint[] {
  if (op === "mult") return corners(a, b, (x, y) => x * y);
  const ends: bigint[] = [];
  forEachPair(a, b, (low, high, least, most) => {
    if (op === "plus") ends.push(low + least, high + most);
    else ends.push(low - most, high - least);
  });
  return ends;
}

/** Whether bits can come to be known where the operands have bounds only. */
function revealsBits(op: Operator, a: Range, b: Range): boolean {
  switch (op) {
    case "bit_and":
    case "bit_ior":
    case "bit_xor":
    case "lshift":
      return !a.isVarying || !b.isVarying;
    case "mult":
      return ((b.constant ?? a.constant ?? 1n) & 1n) === 0n;
    default:
      return false;
  }
}

function bounded(op: Operator, type: IntegerLike, a: Range, b: Range, flags: Semantics): Range {
  const width = widthOf(type);
  const wraps = type.kind === "pointer" || !overflowUndefined(type, flags);
  switch (op) {
    case "copy":
    case "paren":
      return a;
    case "plus":
    case "minus":
      if ((a.isVarying && b.isVarying) || (wraps && (a.isVarying || b.isVarying))) break;
      return Range.ofIntervals(width, exactIntervals(op, a, b), wraps);
    case "mult": {
      const product = Range.ofIntervals(width, exactIntervals(op, a, b), wraps);
      return !wraps && a.isNonzero && b.isNonzero ? product.intersect(width.nonzero) : product;
    }
    case "widen_mult":
      return Range.ofIntervals(width, exactIntervals("mult", a, b), true);
    case "negate":
      return Range.ofIntervals(width, exactIntervals("minus", width.zero, a), wraps);
    case "bit_not":
      return Range.ofIntervals(width, a.bounds.map((end) => ~end).reverse(), true);
    case "abs":
    case "absu": {
      const negated = exactIntervals("minus", a.width.zero, negativePart(a));
      const rest = a.intersect(Range.of(a.width, 0n, a.width.max));
      return Range.ofIntervals(width, [...negated, ...rest.bounds], wraps);
    }
    case "min":
    case "max": {
      const pick = op === "min" ? lesser : greater;
      return Range.of(width, pick(a.min, b.min), pick(a.max, b.max)).intersect(a.union(b));
    }
    case "trunc_div":
    case "exact_div":
    case "floor_div":
    case "ceil_div": {
      // Each sign by itself: a range of many intervals may close the gap at zero again.
      const divisors = [negativePart(b), b.intersect(Range.of(b.width, 1n, b.width.max))];
      const quotients = divisors.flatMap((part) => corners(a, part, (x, y) => x / y));
      const [down, up] = [op === "floor_div" ? 1n : 0n, op === "ceil_div" ? 1n : 0n];
      const ends = quotients.map((end, i) => (i % 2 === 0 ? end - down : end + up));
      const range = Range.ofIntervals(width, ends);
      return op === "exact_div" && a.isNonzero ? range.intersect(width.nonzero) : range;
    }
    case "trunc_mod":
      return remainder(a, b);
    case "bit_and": {
      if (a.min < 0n && b.min < 0n) return Range.of(width, width.min, greater(a.max, b.max));
      return Range.of(width, 0n, a.min < 0n ? b.max : b.min < 0n ? a.max : lesser(a.max, b.max));
    }
    case "bit_ior": {
      if (a.min >= 0n && b.min >= 0n) return Range.of(width, greater(a.min, b.min), a.max + b.max);
      const range = Range.of(width, lesser(a.min, b.min), width.max);
      return a.isNonzero || b.isNonzero ? range.intersect(width.nonzero) : range;
    }
    case "bit_xor":
      return a.intersect(b).isEmpty ? width.nonzero : width.varying;
    case "lshift":
    case "rshift": {
      const count = b.intersect(Range.of(b.width, 0n, BigInt(width.bits - 1)));
      const ends = corners(a, count, op === "lshift" ? (x, y) => x << y : (x, y) => x >> y);
      return Range.ofIntervals(width, ends, true);
    }
    case "lrotate":
    case "rrotate":
      return a.isNonzero ? width.nonzero : width.varying;
    case "pointer_plus":
      // Arithmetic stays within an object, and no object lies at address zero.
      return a.isNonzero && a.constant === undefined && keepsPointersNonnull(flags)
        ? width.nonzero
        : width.varying;
    default:
  }
  return width.varying;
}

export function keepsPointersNonnull(flags: Semantics): boolean {
  return flags.deleteNullPointerChecks && !flags.wrapvPointer;
}

function negativePart(range: Range): Range {
  return range.intersect(Range.of(range.width, range.width.min, -1n));
}

function remainder(a: Range, b: Range): Range {
  const divisor = b.constant;
  if (divisor && a.min / divisor === a.max / divisor) {
    const multiple = a.min - (a.min % divisor);
    return Range.ofIntervals(
      a.width,
      a.bounds.map((end) => end - multiple),
    );
  }
  const most = greater(b.max, -b.min) - 1n;
  return Range.of(a.width, greater(lesser(a.min, 0n), -most), lesser(greater(a.max, 0n), most));
}

function evaluateConstants(
  op: Operator,
  type: IntegerLike,
  operands: readonly Range[],
  flags: Semantics,
): Range | undefined {
  const typed = operands.map(({ width, min }) => ({
    type: integerType(width.bits, width.signed),
    value: min & width.mask,
  }));
  const outcome = integerOperation(concrete, op, type, typed, flags);
  if (!outcome || outcome.hazards.some((hazard) => hazard.when)) return undefined;
  return Range.of(type, widthOf(type).wrap(outcome.value));
}

/** More pairs of intervals than this are not worth their time: the hulls stand for them. */
const MOST_PAIRS = 8;

function forEachPair(
  a: Range,
  b: Range,
  visit: (low: bigint, high: bigint, least: bigint, most: bigint) => void,
): void {
  const tooMany = a.bounds.length * b.bounds.length > 4 * MOST_PAIRS;
  const x = tooMany ? [a.min, a.max] : a.bounds;
  const y = tooMany ? [b.min, b.max] : b.bounds;
  for (let i = 0; i < x.length; i += 2) {
    for (let j = 0; j < y.length; j += 2) visit(x[i]!, x[i + 1]!, y[j]!, y[j + 1]!);
  }
}

/** For a function that is monotonic in each operand, within an interval of the other. */
function corners(a: Range, b: Range, compute: (x: bigint, y: bigint) => bigint): bigint[] {
  const ends: bigint[] = [];
  const visit = (low: bigint, high: bigint, least: bigint, most: bigint): void => {
    const p = compute(low, least);
    const q = compute(high, least);
    const r = least === most ? p : compute(low, most);
    const s = least === most ? q : compute(high, most);
    ends.push(lesser(lesser(p, q), lesser(r, s)), greater(greater(p, q), greater(r, s)));
  };
  forEachPair(a, b, visit);
  return ends;
}
