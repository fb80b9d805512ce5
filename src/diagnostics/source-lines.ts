/** Passes know places but no text. This looks up the lines to show under a warning. */
import { readFileSync, statSync } from "node:fs";
import type { Diagnostic, Note } from "../../ir/support/diagnostic.ts";

const LARGEST_FILE = 64 * 2 ** 20;
const files = new Map<string, readonly string[]>();

export function withSourceLines(diagnostic: Diagnostic): Diagnostic {
  const notes = (diagnostic.notes ?? []).map((note) =>
    note.location === diagnostic.location ? note : withLine(note),
  );
  return { ...withLine(diagnostic), notes };
}

function withLine<T extends Note>(note: T): T {
  const { location } = note;
  const sourceLine = note.sourceLine ?? (location && linesOf(location.file)[location.line - 1]);
  return sourceLine === undefined ? note : { ...note, sourceLine };
}

function linesOf(file: string): readonly string[] {
  let lines = files.get(file);
  if (!lines) files.set(file, (lines = read(file)));
  return lines;
}

/** A `#line` can name anything, so only a plain file is opened. */
function read(file: string): string[] {
  try {
    const status = statSync(file);
    if (!status.isFile() || status.size > LARGEST_FILE) return [];
    return readFileSync(file, "utf8").split(/\r?\n/);
  } catch {
    return [];
  }
}
