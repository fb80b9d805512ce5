/**
 * The counts of a profile that was measured, as `precise(10)` and `[count: 10]` give them.
 *
 * Passes keep up the probabilities of edges and know nothing of counts. So each count is kept with
 * the frequency that its block had then, and follows that: a block that ran 10 times, and now is
 * reached half as often, has 5. A new block takes its count from the blocks before it.
 */
import { blockFrequencies } from "../analysis/frequencies.ts";
import { ENTRY, type Count, type CountQuality, type FunctionDefinition } from "../core/program.ts";

/** By GCC's word in `.gimple` text, with the words of a dump's `-blocks`. */
export const countQualities: Readonly<Record<CountQuality, string>> = {
  guessed_local: "estimated locally",
  guessed_global0: "estimated locally, globally 0",
  guessed_global0afdo: "estimated locally, globally 0 auto FDO",
  guessed_global0adjusted: "estimated locally, globally 0 adjusted",
  guessed: "guessed",
  afdo: "auto FDO",
  adjusted: "adjusted",
  precise: "precise",
};

export function isCountQuality(word: string): word is CountQuality {
  return Object.hasOwn(countQualities, word);
}

/** GCC keeps a count in 61 bits. */
export const LARGEST_COUNT = 2n ** 61n - 2n;

/**
 * A function with the counts that its text states, by block. They are left out if they are only
 * GCC's local estimate, which follows from the probabilities.
 */
export function withCounts(
  definition: FunctionDefinition,
  stated: ReadonlyMap<number, Count>,
): FunctionDefinition {
  const first = definition.blocks[0]!.successors[0]?.to ?? ENTRY;
  const isMeasured = (count: Count | undefined): boolean =>
    count !== undefined && count.quality !== "guessed_local";
  // An estimate too has `precise(0)`, on a block that cannot run.
  const hasRuns = [...stated.values()].some((count) => isMeasured(count) && count.value > 0n);
  if (!hasRuns && !isMeasured(stated.get(ENTRY) ?? stated.get(first))) return definition;

  const frequencies = blockFrequencies(definition);
  const counts = definition.blocks.flatMap(({ id }) => {
    const count = stated.get(id);
    return count ? [{ ...count, block: id, frequency: frequencies[id]! }] : [];
  });
  const sample = counts.find(({ frequency }) => frequency > 0);
  if (!sample) return definition;
  if (sample.block !== ENTRY) {
    const value = sample.frequency === 1 ? sample.value : rounded(runsPerCall(sample));
    counts.unshift({ value, quality: sample.quality, block: ENTRY, frequency: 1 });
  }
  return Object.freeze({ ...definition, counts });
}

/** The count of each block as the function is now, or nothing if it has no measured profile. */
export function measuredCounts(definition: FunctionDefinition): Map<number, Count> | undefined {
  if (!definition.counts) return undefined;
  const frequencies = blockFrequencies(definition);
  const blocks = new Map(definition.blocks.map((block) => [block.id as number, block]));
  const counts = new Map<number, Count>();
  const scales = new Map<number, { factor: number; quality: CountQuality }>();
  for (const count of definition.counts) {
    const { block, frequency, value, quality, branches } = count;
    if (!blocks.has(block)) continue;
    if (Math.abs(frequencies[block]! - frequency) <= frequency * 1e-6) {
      counts.set(block, { value, quality, branches });
    }
    if (frequency > 0) scales.set(block, { factor: runsPerCall(count), quality });
  }
  for (const [id, scale] of scales) {
    for (const { to } of blocks.get(id)!.successors) if (!scales.has(to)) scales.set(to, scale);
  }
  for (const id of blocks.keys()) {
    if (counts.has(id)) continue;
    const { factor, quality } = scales.get(id) ?? { factor: 0, quality: "precise" };
    const value = rounded(factor * frequencies[id]!);
    counts.set(id, { value, quality: quality === "precise" ? "adjusted" : quality });
  }
  return counts;
}

function runsPerCall({ value, frequency }: Count & { readonly frequency: number }): number {
  return Number(value) / frequency;
}

function rounded(count: number): bigint {
  return count < LARGEST_COUNT ? BigInt(Math.round(count)) : LARGEST_COUNT;
}
