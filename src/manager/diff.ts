import { structuredPatch } from "diff";
import type { Program } from "../../ir/core/program.ts";
import { symbolsOf } from "../../ir/core/symbols.ts";
import { printDumpFunction } from "../../ir/text/dump/print/index.ts";

/** The functions that differ between two snapshots, those added and removed too. */
export function changedFunctions(before: Program, after: Program): string[] {
  const names = new Set([...before.functions, ...after.functions].map((each) => each.name));
  return [...names].filter(
    (name) => symbolsOf(before).definition(name) !== symbolsOf(after).definition(name),
  );
}

export interface DiffOptions {
  /** Only these functions. */
  readonly functions?: readonly string[];
  /** Unchanged lines around each change; by default 3. */
  readonly context?: number;
}

/** Past this many changed lines, finding the shortest diff takes too long to be worth it. */
const LONGEST_EDIT = 4000;

/** A unified diff of two snapshots, function by function, in the format of dumps. */
export function diff(before: Program, after: Program, options: DiffOptions = {}): string {
  const { functions = changedFunctions(before, after), context = 3 } = options;
  const lines = functions.flatMap((name) => {
    const [old = "", now = ""] = [before, after].map((program) => {
      const definition = symbolsOf(program).definition(name);
      return definition && `${printDumpFunction(definition, program).trimEnd()}\n`;
    });
    if (old === now) return [];
    const hunks = structuredPatch(name, name, old, now, "", "", {
      context,
      maxEditLength: LONGEST_EDIT,
    })?.hunks ?? [wholeHunk(old, now)];
    const body = hunks.flatMap((hunk) => [
      `@@ -${hunk.oldStart},${hunk.oldLines} +${hunk.newStart},${hunk.newLines} @@`,
      ...hunk.lines,
    ]);
    return [`--- ${name}`, `+++ ${name}`, ...body];
  });
  return lines.map((line) => `${line}\n`).join("");
}

function wholeHunk(old: string, now: string): ReturnType<typeof structuredPatch>["hunks"][number] {
  const [gone = [], added = []] = [old, now].map((text) => text.split("\n").slice(0, -1));
  const lines = [...gone.map((line) => `-${line}`), ...added.map((line) => `+${line}`)];
  return { oldStart: 1, oldLines: gone.length, newStart: 1, newLines: added.length, lines };
}
