/** The range of an operand, from those of the result and of the other operand. */
import { isComparison, type Operator } from "../../core/operators.ts";
import type { Semantics } from "../../core/program.ts";
import { overflowUndefined } from "../../semantics/integer.ts";
import type { IntegerLike } from "../../core/types.ts";
import { rangeOfConversion, exactIntervals } from "./forward.ts";
import { operateOnBits } from "./known-bits.ts";
import { Range, widthOf } from "./range.ts";
import { ANY, rangeRelatedTo, relationOf, swapRelation } from "./relation.ts";

const INVERTIBLE = new Set<string>(
  (
    "copy paren convert plus minus mult negate bit_not abs absu min max " +
    "bit_and bit_ior bit_xor lshift rshift trunc_div exact_div trunc_mod"
  ).split(" "),
);

/** Whether the result of an operator can tell anything about its operands. */
export function isInvertible(op: Operator): boolean {
  return INVERTIBLE.has(op) || isComparison(op);
}

/**
 * The values of operand `index` for which `op` can give a value of `result`, whose type is `type`.
 * `operands` is what is known of them otherwise.
 */
export function operandRange(
  op: Operator,
  type: IntegerLike,
  result: Range,
  operands: readonly Range[],
  index: number,
  flags: Semantics,
): Range {
  const own = operands[index]!;
  const other = operands[1 - index] ?? own;
  if (result.isEmpty || own.isEmpty || other.isEmpty) return own.width.empty;
  if (!isComparison(op)) return own.intersect(invert(op, type, result, own, other, index, flags));
  if (result.constant !== 0n && !result.isNonzero) return own;
  const relation = result.isNonzero ? relationOf[op] : ANY ^ relationOf[op];
  return own.intersect(rangeRelatedTo(index === 0 ? relation : swapRelation(relation), other));
}

function invert(
  op: Operator,
  type: IntegerLike,
  result: Range,
  own: Range,
  other: Range,
  index: number,
  flags: Semantics,
): Range | undefined {
  const { width } = own;
  const wraps = type.kind === "pointer" || !overflowUndefined(type, flags);
  const nonzero = result.isNonzero ? width.nonzero : width.varying;
  const { constant } = other;
  switch (op) {
    case "copy":
    case "paren":
      return result;
    case "convert":
      return unconvert(result, own);
    case "plus":
      return Range.ofIntervals(width, exactIntervals("minus", result, other), wraps);
    case "minus": {
      const ends = exactIntervals(index === 0 ? "plus" : "minus", other, result);
      return Range.ofIntervals(width, ends, wraps);
    }
    case "negate":
      return Range.ofIntervals(width, exactIntervals("minus", width.zero, result), wraps);
    case "bit_not":
      return Range.ofIntervals(width, result.bounds.map((end) => ~end).reverse(), true);
    case "abs":
    case "absu": {
      if (!width.signed) return result;
      if (result.min < 0n) return wraps ? undefined : Range.of(width, -result.max, result.max);
      const negated = result.bounds.map((end) => -end).reverse();
      return Range.ofIntervals(width, [...negated, ...result.bounds]);
    }
    case "mult": {
      if (wraps || !constant || constant < 0n) return nonzero;
      const ends = result.bounds.map((end, i) =>
        i % 2 === 0 ? -floorDivide(-end, constant) : floorDivide(end, constant),
      );
      return Range.ofIntervals(width, ends);
    }
    case "min":
      return other.min > result.max ? result : Range.of(width, result.min, width.max);
    case "max":
      return other.max < result.min ? result : Range.of(width, width.min, result.max);
    case "bit_and": {
      const mask = other.knownBits;
      const possible = result.withBits({ ones: 0n, unknown: mask.ones | mask.unknown });
      if (possible.isEmpty) return possible;
      const { ones, unknown } = possible.knownBits;
      return nonzero.withBits({ ones, unknown: (unknown | ~mask.ones) & ~ones & width.mask });
    }
    case "bit_ior": {
      const { ones, unknown } = result.knownBits;
      const mask = other.knownBits;
      const set = ones & ~(mask.ones | mask.unknown);
      return width.varying.withBits({ ones: set, unknown: (ones | unknown) ^ set });
    }
    case "bit_xor": {
      if (constant !== undefined && result.isNonzero && result.constant === undefined) {
        return other.outside();
      }
      if (result.constant === 0n) return other;
      const bits = operateOnBits(op, width, width, result.knownBits, other.knownBits);
      return width.varying.withBits(bits);
    }
    case "lshift":
      return index === 0 ? nonzero : undefined;
    case "rshift": {
      if (index !== 0) return undefined;
      if (constant === undefined || constant < 0n || constant >= width.bits) return nonzero;
      const ends = result.bounds.map((end, i) =>
        i % 2 === 0 ? end << constant : ((end + 1n) << constant) - 1n,
      );
      return Range.ofIntervals(width, ends);
    }
    case "trunc_div":
    case "exact_div": {
      if (index !== 0) return undefined;
      if (!constant || constant < 0n) return nonzero;
      const slack = op === "exact_div" ? 0n : constant - 1n;
      const ends = result.bounds.map((end, i) => {
        if (i % 2 === 0) return end * constant - (end <= 0n ? slack : 0n);
        return end * constant + (end >= 0n ? slack : 0n);
      });
      return Range.ofIntervals(width, ends);
    }
    case "trunc_mod":
      if (index !== 0) return undefined;
      if (result.min > 0n) return Range.of(width, result.min, width.max);
      return result.max < 0n ? Range.of(width, width.min, result.max) : nonzero;
    default:
      return undefined;
  }
}

function unconvert(result: Range, own: Range): Range {
  const { width } = own;
  if (width.bits <= result.width.bits) {
    return rangeOfConversion(
      width,
      result.intersect(rangeOfConversion(result.width, width.varying)),
    );
  }
  // A narrowing loses nothing of a value that fits the narrow type, signed or not.
  for (const signed of [false, true]) {
    const narrow = widthOf({ bits: result.width.bits, signed });
    if (own.isWithin(narrow.min, narrow.max)) {
      return rangeOfConversion(width, rangeOfConversion(narrow, result));
    }
  }
  const { ones, unknown } = result.knownBits;
  const range = result.isNonzero ? width.nonzero : width.varying;
  if (unknown === result.width.mask) return range;
  return range.withBits({ ones, unknown: unknown | (width.mask ^ result.width.mask) });
}

function floorDivide(value: bigint, positive: bigint): bigint {
  return (value < 0n ? value - positive + 1n : value) / positive;
}
