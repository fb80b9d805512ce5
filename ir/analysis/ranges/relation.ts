/** How two values may compare: a set of the four outcomes below, which also serves floats. */
import type { Comparison } from "../../core/operators.ts";
import { Range } from "./range.ts";

/** How two values may compare: a set of less, equal, greater and unordered, as bits. */
export type Relation = number;

export const LESS: Relation = 1;
/** The values are equal. */
export const EQUAL: Relation = 2;
export const GREATER: Relation = 4;
/** One of them is a NaN. */
export const UNORDERED: Relation = 8;
/** Neither value is a NaN. Of integers, this says nothing. */
export const ORDERED: Relation = LESS | EQUAL | GREATER;
/** Nothing is known. */
export const ANY: Relation = ORDERED | UNORDERED;

/** The outcomes for which each comparison is true. */
export const relationOf: Readonly<Record<Comparison, Relation>> = {
  eq: EQUAL,
  ne: LESS | GREATER | UNORDERED,
  lt: LESS,
  le: LESS | EQUAL,
  gt: GREATER,
  ge: GREATER | EQUAL,
  unordered: UNORDERED,
  ordered: ORDERED,
  unlt: LESS | UNORDERED,
  unle: LESS | EQUAL | UNORDERED,
  ungt: GREATER | UNORDERED,
  unge: GREATER | EQUAL | UNORDERED,
  uneq: EQUAL | UNORDERED,
  ltgt: LESS | GREATER,
};

/** The relation of `b` to `a`, from that of `a` to `b`. */
export function swapRelation(relation: Relation): Relation {
  return (relation & (EQUAL | UNORDERED)) | ((relation & LESS) << 2) | ((relation & GREATER) >> 2);
}

/** The relation of integers `a` to `c`, from those of `a` to `b` and of `b` to `c`. */
export function chainRelations(first: Relation, second: Relation): Relation {
  first &= ORDERED;
  second &= ORDERED;
  if (first === EQUAL) return second;
  if (second === EQUAL) return first;
  const either = first | second;
  if (either & LESS && either & GREATER) return ORDERED;
  return (either & ~EQUAL) | (first & second & EQUAL);
}

/** The answer of a comparison, if all the possible outcomes give the same. */
export function decideByRelation(op: Comparison, possible: Relation): boolean | undefined {
  if (possible === 0) return undefined;
  if ((possible & relationOf[op]) === 0) return false;
  return (possible & ~relationOf[op]) === 0 ? true : undefined;
}

/** How a value in `a` may compare with one in `b`: only less, for [0, 3] and [5, 9]. */
export function relationOfRanges(a: Range, b: Range): Relation {
  if (a.isEmpty || b.isEmpty) return 0;
  const { constant } = b;
  const mayEqual = constant === undefined ? !a.intersect(b).isEmpty : a.contains(constant);
  return (a.min < b.max ? LESS : 0) | (mayEqual ? EQUAL : 0) | (a.max > b.min ? GREATER : 0);
}

/** The values that stand in `relation` to some value of `other`. */
export function rangeRelatedTo(relation: Relation, other: Range): Range {
  const { width } = other;
  if (other.isEmpty) return other;
  const equal = relation & EQUAL ? 0n : 1n;
  switch (relation & (LESS | GREATER)) {
    case LESS:
      return Range.of(width, width.min, other.max - equal);
    case GREATER:
      return Range.of(width, other.min + equal, width.max);
    case 0:
      return equal ? width.empty : other;
    default: {
      const constant = equal ? other.constant : undefined;
      if (constant === undefined) return width.varying;
      return constant === 0n ? width.nonzero : other.outside();
    }
  }
}
