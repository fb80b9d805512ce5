/** A set of integers or pointers: a few intervals, and the bits that all its members share. */
import {
  bothBits,
  boundsOfBits,
  eitherBits,
  knownTail,
  lowBits,
  type KnownBits,
  type Precision,
} from "./known-bits.ts";
import { bitLength } from "../../support/bits.ts";

/** Past this, the intervals with the least between them are joined. */
const MOST_INTERVALS = 8;

/** A precision with its limits and its commonest ranges. Equal ones are the same object. */
export class Width implements Precision {
  readonly bits: number;
  readonly signed: boolean;
  readonly min: bigint;
  readonly max: bigint;
  readonly mask: bigint;
  readonly varying: Range;
  readonly empty: Range;
  readonly zero: Range;
  readonly nonzero: Range;

  /** @internal */
  constructor({ bits, signed }: Precision) {
    this.bits = bits;
    this.signed = signed;
    this.mask = lowBits(bits);
    this.max = signed ? this.mask >> 1n : this.mask;
    this.min = this.max - this.mask;
    this.varying = new Range(this, [this.min, this.max]);
    this.empty = new Range(this, []);
    this.zero = new Range(this, [0n, 0n]);
    const positive = this.max > 0n ? [1n, this.max] : [];
    this.nonzero = new Range(this, signed ? [this.min, -1n, ...positive] : positive);
  }

  /** The value of the type that has the same low bits. */
  wrap(value: bigint): bigint {
    return this.signed ? BigInt.asIntN(this.bits, value) : value & this.mask;
  }
}

const widths: Width[] = [];

export function widthOf(type: Precision): Width {
  return (widths[type.bits * 2 + (type.signed ? 1 : 0)] ??= new Width(type));
}

/** Immutable. Every operation may give more values than the exact answer has, and never fewer. */
export class Range {
  readonly width: Width;
  /** The low and high end of each interval, ascending. Both ends belong to it. */
  readonly bounds: readonly bigint[];
  /** @internal What is known of the bits besides what `bounds` tell. */
  readonly extraBits: KnownBits | undefined;

  /** @internal */
  constructor(width: Width, bounds: readonly bigint[], extraBits?: KnownBits) {
    this.width = width;
    this.bounds = bounds;
    this.extraBits = extraBits;
  }

  /** The values of a type from `low` to `high`. */
  static of(type: Precision, low: bigint, high: bigint = low): Range {
    const width = widthOf(type);
    if (low <= width.min) {
      if (high >= width.max) return width.varying;
      low = width.min;
    } else if (high > width.max) high = width.max;
    return low > high ? width.empty : new Range(width, [low, high]);
  }

  /** Every value of a type. */
  static varying(type: Precision): Range {
    return widthOf(type).varying;
  }

  /**
   * From the ends of intervals in any order, which may overlap. What lies outside the type wraps
   * around into it if `wraps`, and is otherwise left out.
   */
  static ofIntervals(type: Precision, ends: readonly bigint[], wraps: boolean = false): Range {
    const width = widthOf(type);
    const { min, max } = width;
    if (ends.length === 2 && (!wraps || (ends[0]! >= min && ends[1]! <= max))) {
      return Range.of(width, ends[0]!, ends[1]!);
    }
    const intervals: [bigint, bigint][] = [];
    for (let i = 0; i < ends.length; i += 2) {
      const low = ends[i]!;
      const high = ends[i + 1]!;
      if (low > high) continue;
      if (wraps && (low < min || high > max)) {
        if (high - low >= width.mask) return width.varying;
        const first = width.wrap(low);
        const last = width.wrap(high);
        if (first <= last) intervals.push([first, last]);
        else intervals.push([min, last], [first, max]);
      } else if (low <= max && high >= min) intervals.push([greater(low, min), lesser(high, max)]);
    }
    intervals.sort((a, b) => (a[0] < b[0] ? -1 : a[0] > b[0] ? 1 : 0));
    const bounds: bigint[] = [];
    for (const interval of intervals) extendWith(bounds, interval[0], interval[1]);
    return fromBounds(width, bounds, undefined);
  }

  /** No value at all: the code cannot be reached, or only by undefined behaviour. */
  get isEmpty(): boolean {
    return this.bounds.length === 0;
  }

  /** Nothing is known. */
  get isVarying(): boolean {
    return this === this.width.varying;
  }

  /** The least value. The range must not be empty. */
  get min(): bigint {
    return this.bounds[0]!;
  }

  get max(): bigint {
    return this.bounds[this.bounds.length - 1]!;
  }

  /** Its value, if it has just one. */
  get constant(): bigint | undefined {
    const { bounds } = this;
    return bounds.length === 2 && bounds[0] === bounds[1] ? bounds[0] : undefined;
  }

  /** Of a pointer: it is not null. */
  get isNonzero(): boolean {
    return !this.contains(0n);
  }

  get knownBits(): KnownBits {
    const { width, extraBits } = this;
    if (this.isEmpty) return { ones: 0n, unknown: width.mask };
    const low = this.min & width.mask;
    const unknown = lowBits(bitLength(low ^ (this.max & width.mask)));
    const implied = { ones: low & ~unknown, unknown };
    return (extraBits && bothBits(implied, extraBits)) ?? implied;
  }

  /** Whether a value lies in one of its intervals and has its known bits. */
  contains(value: bigint): boolean {
    const { bounds, extraBits } = this;
    if (extraBits && (value & this.width.mask & ~extraBits.unknown) !== extraBits.ones)
      return false;
    for (let i = 0; i < bounds.length; i += 2) {
      if (value <= bounds[i + 1]!) return value >= bounds[i]!;
    }
    return false;
  }

  /** Whether it has values, and all lie from `low` to `high`. */
  isWithin(low: bigint, high: bigint): boolean {
    return !this.isEmpty && low <= this.min && this.max <= high;
  }

  /** Whether both have the same intervals and known bits. */
  equals(other: Range): boolean {
    return (
      this.bounds.length === other.bounds.length &&
      this.bounds.every((end, i) => end === other.bounds[i]) &&
      this.extraBits?.ones === other.extraBits?.ones &&
      this.extraBits?.unknown === other.extraBits?.unknown
    );
  }

  /** The values that are in either. */
  union(other: Range): Range {
    if (this === other || other.isEmpty || this.isVarying) return this;
    if (this.isEmpty || other.isVarying) return other;
    const a = this.bounds;
    const b = other.bounds;
    const bounds: bigint[] = [];
    for (let i = 0, j = 0; i < a.length || j < b.length;) {
      if (j === b.length || (i < a.length && a[i]! < b[j]!)) extendWith(bounds, a[i++]!, a[i++]!);
      else extendWith(bounds, b[j++]!, b[j++]!);
    }
    const hasBits = this.extraBits ?? other.extraBits;
    return fromBounds(this.width, bounds, hasBits && eitherBits(this.knownBits, other.knownBits));
  }

  /** With nothing, it stays as it is. */
  intersect(other: Range | undefined): Range {
    if (!other || this === other || other.isVarying) return this;
    if (this.isVarying) return other;
    const a = this.bounds;
    const b = other.bounds;
    const bounds: bigint[] = [];
    for (let i = 0, j = 0; i < a.length && j < b.length;) {
      const low = greater(a[i]!, b[j]!);
      const high = a[i + 1]! < b[j + 1]! ? a[(i += 2) - 1]! : b[(j += 2) - 1]!;
      if (low <= high) bounds.push(low, high);
    }
    if (!this.extraBits || !other.extraBits) {
      return fromBounds(this.width, bounds, this.extraBits ?? other.extraBits);
    }
    const bits = bothBits(this.extraBits, other.extraBits);
    return bits ? fromBounds(this.width, bounds, bits) : this.width.empty;
  }

  /** Its values that have these bits. */
  withBits(bits: KnownBits | undefined): Range {
    if (!bits || bits.unknown === this.width.mask) return this;
    const both = this.extraBits ? bothBits(this.extraBits, bits) : bits;
    return both ? fromBounds(this.width, this.bounds, both) : this.width.empty;
  }

  /** The ends of what lies before, between and after its intervals. The first and last may be empty. */
  get gaps(): bigint[] {
    const { min, max } = this.width;
    return [min, ...this.bounds.map((end, i) => (i % 2 === 0 ? end - 1n : end + 1n)), max];
  }

  /** The values of the type that lie in none of its intervals. */
  outside(): Range {
    return Range.ofIntervals(this.width, this.gaps);
  }

  /** As in GCC's dumps: `[0, 9][20, +INF]`, with the bits that may be set where that says more. */
  toString(): string {
    if (this.isEmpty) return "UNDEFINED";
    if (this.isVarying) return "VARYING";
    const { min, max, signed, bits } = this.width;
    const show = (end: bigint): string =>
      bits > 1 && end === max ? "+INF" : bits > 1 && signed && end === min ? "-INF" : String(end);
    const ends = this.bounds.map((end, i) => (i % 2 === 0 ? `[${show(end)}, ` : `${show(end)}]`));
    if (!this.extraBits) return ends.join("");
    const { ones, unknown } = this.knownBits;
    return `${ends.join("")} MASK 0x${unknown.toString(16)} VALUE 0x${ones.toString(16)}`;
  }
}

export function lesser(a: bigint, b: bigint): bigint {
  return a < b ? a : b;
}

export function greater(a: bigint, b: bigint): bigint {
  return a > b ? a : b;
}

/** Adds an interval that starts no earlier than those before. */
function extendWith(bounds: bigint[], low: bigint, high: bigint): void {
  const last = bounds.length - 1;
  if (last < 0 || low > bounds[last]! + 1n) bounds.push(low, high);
  else if (high > bounds[last]!) bounds[last] = high;
}

function fromBounds(width: Width, bounds: readonly bigint[], bits: KnownBits | undefined): Range {
  if (bits && bits.unknown !== width.mask) {
    bounds = snapToBits(width, bounds, bits);
    // Known bits above a run of unknown ones make an interval, which the bounds now hold.
    const isInterval = (bits.unknown & (bits.unknown + 1n)) === 0n;
    if (isInterval || (bounds.length === 2 && bounds[0] === bounds[1])) bits = undefined;
  } else bits = undefined;
  if (bounds.length === 0) return width.empty;
  if (!bits && bounds[0] === width.min && bounds[1] === width.max) return width.varying;
  return new Range(width, bounds.length > 2 * MOST_INTERVALS ? coarsen(bounds) : bounds, bits);
}

function snapToBits(width: Width, bounds: readonly bigint[], bits: KnownBits): bigint[] {
  const [least, most] = boundsOfBits(bits, width);
  const tail = bits.unknown === 0n ? 0n : knownTail(bits);
  const snapped: bigint[] = [];
  for (let i = 0; i < bounds.length; i += 2) {
    let low = greater(bounds[i]!, least);
    let high = lesser(bounds[i + 1]!, most);
    if (tail !== 0n) {
      low += (bits.ones - low) & tail;
      high -= (high - bits.ones) & tail;
    }
    if (low < high || (low === high && (low & width.mask & ~bits.unknown) === bits.ones)) {
      snapped.push(low, high);
    }
  }
  return snapped;
}

function coarsen(bounds: readonly bigint[]): bigint[] {
  const gap = (i: number): bigint => bounds[i]! - bounds[i - 1]!;
  const starts = Array.from({ length: bounds.length / 2 - 1 }, (_, i) => 2 * i + 2);
  const widest = starts.sort((i, j) => Number(gap(j) - gap(i))).slice(0, MOST_INTERVALS - 1);
  const inner = widest.sort((i, j) => i - j).flatMap((i) => [bounds[i - 1]!, bounds[i]!]);
  return [bounds[0]!, ...inner, bounds[bounds.length - 1]!];
}
