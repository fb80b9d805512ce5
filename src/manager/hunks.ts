import { structuredPatch, type StructuredPatchHunk } from "diff";

/** Past this many changed lines, finding the shortest diff takes too long to be worth it. */
const LONGEST_EDIT = 4000;

/** The hunks of a unified diff. Texts that differ too much get one, which replaces every line. */
export function hunksBetween(old: string, now: string, context: number): StructuredPatchHunk[] {
  const patch = structuredPatch("", "", old, now, "", "", { context, maxEditLength: LONGEST_EDIT });
  if (patch) return patch.hunks;
  const [gone = [], added = []] = [old, now].map((text) => text.split("\n").slice(0, -1));
  const lines = [...gone.map((line) => `-${line}`), ...added.map((line) => `+${line}`)];
  return [{ oldStart: 1, oldLines: gone.length, newStart: 1, newLines: added.length, lines }];
}
