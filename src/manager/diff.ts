import type { Program } from "../../ir/core/program.ts";
import { symbolsOf } from "../../ir/core/symbols.ts";
import { printDumpFunction } from "../../ir/text/dump/print/index.ts";
import { hunksBetween } from "./hunks.ts";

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

/** A unified diff of two snapshots, function by function, in the format of dumps. */
export function diff(before: Program, after: Program, options: DiffOptions = {}): string {
  const { functions = changedFunctions(before, after), context = 3 } = options;
  const lines = functions.flatMap((name) => {
    const [old = "", now = ""] = [before, after].map((program) => {
      const definition = symbolsOf(program).definition(name);
      return definition && `${printDumpFunction(definition, program).trimEnd()}\n`;
    });
    if (old === now) return [];
    const body = hunksBetween(old, now, context).flatMap((hunk) => [
      `@@ -${hunk.oldStart},${hunk.oldLines} +${hunk.newStart},${hunk.newLines} @@`,
      ...hunk.lines,
    ]);
    return [`--- ${name}`, `+++ ${name}`, ...body];
  });
  return lines.map((line) => `${line}\n`).join("");
}
