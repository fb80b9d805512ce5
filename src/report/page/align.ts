/**
 * Puts two listings side by side. Lines that occur once in each, as block headings do, are matched
 * first, so the shortest edit, which takes quadratic time, is sought only in the gaps between them.
 */
import { diffArrays } from "diff";

/** An index into each side, or -1 where that side has no line. */
export type Pair = readonly [left: number, right: number];

const LONGEST_EDIT = 300;
/** How many lines in a row must be unique to be matched, as gaps prove too hard. */
const ANCHOR_LENGTHS = [1, 3, 6];

/** Every line of both sides, in order. Equal lines are paired, and then lines that look alike. */
export function align(left: readonly string[], right: readonly string[]): Pair[] {
  const alike = (a: readonly string[], b: readonly string[]): Pair[] =>
    fillGaps(a, b, shortestEdit(a.map(headOf), b.map(headOf)) ?? [], zip);
  return fillGaps(left, right, equalLines(left, right, 0), alike);
}

/** What a statement sets, or else its first word. */
function headOf(text: string): string {
  return /^[\s#]*(.*? =|\S*)/.exec(text)![1]!;
}

function zip(left: readonly string[], right: readonly string[]): Pair[] {
  return Array.from({ length: Math.max(left.length, right.length) }, (_, i) => [
    i < left.length ? i : -1,
    i < right.length ? i : -1,
  ]);
}

function equalLines(left: readonly string[], right: readonly string[], attempt: number): Pair[] {
  const length = ANCHOR_LENGTHS[attempt];
  if (length === undefined) return [];
  const inGap = (a: readonly string[], b: readonly string[]): Pair[] =>
    shortestEdit(a, b) ?? equalLines(a, b, attempt + 1);
  return fillGaps(left, right, ascending(uniqueMatches(left, right, length)), inGap);
}

/** `pairs`, and between them what `inGap` makes of the lines that they leave. */
function fillGaps(
  left: readonly string[],
  right: readonly string[],
  pairs: readonly Pair[],
  inGap: (left: readonly string[], right: readonly string[]) => Pair[],
): Pair[] {
  const result: Pair[] = [];
  let [i, j] = [0, 0];
  for (const [nextI, nextJ] of [...pairs, [left.length, right.length] as const]) {
    if (nextI > i || nextJ > j) {
      for (const [a, b] of inGap(left.slice(i, nextI), right.slice(j, nextJ)))
        result.push([a < 0 ? a : a + i, b < 0 ? b : b + j]);
    }
    result.push([nextI, nextJ]);
    [i, j] = [nextI + 1, nextJ + 1];
  }
  result.pop();
  return result;
}

/** The items that stay, or nothing if too many differ. */
export function shortestEdit(
  left: readonly string[],
  right: readonly string[],
): Pair[] | undefined {
  if (left.length === 0 || right.length === 0) return [];
  const parts = diffArrays([...left], [...right], { maxEditLength: LONGEST_EDIT });
  if (!parts) return undefined;
  const pairs: Pair[] = [];
  let [i, j] = [0, 0];
  for (const { added, removed, count } of parts) {
    if (added) j += count;
    else if (removed) i += count;
    else for (let k = 0; k < count; k++) pairs.push([i++, j++]);
  }
  return pairs;
}

function uniqueMatches(left: readonly string[], right: readonly string[], length: number): Pair[] {
  const [inLeft, inRight] = [left, right].map((lines) => {
    const positions = new Map<string, number>();
    lines.forEach((line, i) => {
      const key = length === 1 ? line : lines.slice(i, i + length).join("\n");
      positions.set(key, positions.has(key) ? -1 : i);
    });
    return positions;
  });
  const matches = [...inLeft!].map(([key, i]): Pair => [i, inRight!.get(key) ?? -1]);
  return matches.filter(([i, j]) => i >= 0 && j >= 0);
}

/** The longest run of `pairs`, which ascend on the left, that ascends on the right too. */
function ascending(pairs: readonly Pair[]): Pair[] {
  const ends: number[] = [];
  const previous = pairs.map(([, j], index) => {
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (pairs[ends[middle]!]![1] < j) low = middle + 1;
      else high = middle;
    }
    ends[low] = index;
    return ends[low - 1];
  });
  const run: Pair[] = [];
  for (let at = ends.at(-1); at !== undefined; at = previous[at]) run.push(pairs[at]!);
  return run.toReversed();
}
