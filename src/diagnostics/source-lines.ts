/**
 * Passes know places but no text, and their columns count bytes. This looks up the lines, to show
 * under a warning and to count columns in characters.
 */
import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import type { Location } from "../../ir/core/location.ts";
import { displayColumn } from "../../ir/support/columns.ts";
import type { Diagnostic, Note } from "../../ir/support/diagnostic.ts";
import { decodeSource } from "../../ir/text/source.ts";

const LARGEST_FILE = 64 * 2 ** 20;
/** Each line has one character for each of its bytes. */
const files = new Map<string, { readonly stamp: string; readonly lines: readonly string[] }>();

export function withSourceLines(diagnostic: Diagnostic): Diagnostic {
  const main = withSourceLine(diagnostic);
  const notes = (diagnostic.notes ?? []).map((note) =>
    note.location === diagnostic.location && note.sourceLine === undefined
      ? { ...note, location: main.location }
      : withSourceLine(note),
  );
  return { ...main, notes };
}

/** With the columns that its text shows, and without the lines. */
export function withDisplayColumns(diagnostic: Diagnostic): Diagnostic {
  const shown = <T extends Note>(note: T): T => {
    const { location, sourceLine } = withSourceLine(note);
    if (!location || sourceLine === undefined) return note;
    const column = displayColumn(sourceLine, location.column);
    return { ...note, location: { ...location, column }, sourceLine: undefined };
  };
  return { ...shown(diagnostic), notes: diagnostic.notes?.map(shown) };
}

/** With its line, if that can be read, and then with columns that index the line. */
export function withSourceLine<T extends Note>(note: T): T {
  const { location } = note;
  if (!location || note.sourceLine !== undefined) return note;
  const raw = linesOf(location.file)[location.line - 1];
  if (raw === undefined) return note;
  const bytes = Buffer.from(raw, "latin1");
  // In Latin-1, as in ASCII, a byte is a character.
  if (!isUtf8(bytes)) return { ...note, sourceLine: raw };
  return { ...note, location: inCharacters(location, bytes), sourceLine: bytes.toString() };
}

function inCharacters(location: Location, line: Buffer): Location {
  const convert = (column: number): number => {
    if (column === 0) return 0;
    let start = column - 1;
    while (((line[start] ?? 0) & 0xc0) === 0x80) start--;
    return line.toString("utf8", 0, start).length + Math.max(start - line.length, 0) + 1;
  };
  const { column, range } = location;
  const converted = range && { range: [convert(range[0]), convert(range[1])] as const };
  return { ...location, column: convert(column), ...converted };
}

/** A `#line` can name anything, so only a plain file is opened. */
function linesOf(file: string): readonly string[] {
  try {
    const status = statSync(file);
    if (!status.isFile() || status.size > LARGEST_FILE) return [];
    const stamp = `${status.mtimeMs} ${status.size}`;
    if (files.get(file)?.stamp !== stamp) files.set(file, { stamp, lines: read(file) });
    return files.get(file)!.lines;
  } catch {
    return [];
  }
}

function read(file: string): string[] {
  const contents = readFileSync(file);
  const bytes = contents.includes(0) ? Buffer.from(decodeSource(contents)) : contents;
  return bytes
    .toString("latin1")
    .replace(/^\xef\xbb\xbf/, "")
    .split(/\r\n?|\n/);
}
