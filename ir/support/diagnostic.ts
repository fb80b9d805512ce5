/** Messages about users' input, in the form that GCC gives them. */
import { formatLocation, type Location } from "../core/location.ts";
import { displayColumn, displayWidth, expandTabs } from "./columns.ts";

/** A message, with the place in the source that it is about. */
export interface Note {
  readonly message: string;
  readonly location?: Location;
  /** The text of the line at `location`, to show with a caret. The location's columns then index it. */
  readonly sourceLine?: string;
}

/** An error, warning or note for the user. */
export interface Diagnostic extends Note {
  readonly severity: "error" | "warning" | "note";
  /** Second places, and how to mend the fault. */
  readonly notes?: readonly Note[];
  /** The flag that controls a pass's warning, as `-Wrestrict`. */
  readonly option?: string;
  /** The function that was being compiled. */
  readonly function?: string;
  /** The instance that raised it. */
  readonly pass?: string;
}

/** Receives the warnings and notes that do not stop the work. */
export type Report = (diagnostic: Diagnostic) => void;

/** A fault in what the user gave us. Its `message` is ready to show. */
export class InputError extends Error {
  override readonly name: string = "InputError";
  readonly diagnostic: Diagnostic;

  constructor(fault: Omit<Diagnostic, "severity">) {
    const diagnostic: Diagnostic = { ...fault, severity: "error" };
    super(formatDiagnostic(diagnostic));
    this.diagnostic = diagnostic;
  }
}

/** The user asked for something that does not exist, such as an unknown flag or pass. */
export class UsageError extends Error {
  override readonly name: string = "UsageError";
}

export function formatDiagnostic(diagnostic: Diagnostic): string {
  const notes = (diagnostic.notes ?? []).map((note) =>
    formatNote(
      "note",
      note,
      note.location === diagnostic.location ? diagnostic.sourceLine : undefined,
    ),
  );
  const option = optionLabel(diagnostic);
  const message = option ? `${diagnostic.message} [${option}]` : diagnostic.message;
  const main = formatNote(diagnostic.severity, { ...diagnostic, message });
  return [...formatContext(diagnostic), main, ...notes].join("\n");
}

/** `-Wrestrict`, or `-Werror=restrict` if the warning was made an error. */
export function optionLabel({ option, severity }: Diagnostic): string | undefined {
  return severity === "error" ? option?.replace("-W", "-Werror=") : option;
}

/** The calls through which the code got into its function, the innermost first. */
export function inliningChain({
  location,
  function: owner = "",
}: Diagnostic): { callee: string; caller: string; at: Location }[] {
  const chain = [];
  for (let link = location?.inlined; link; link = link.at.inlined)
    chain.push({ callee: link.from, caller: link.at.inlined?.from ?? owner, at: link.at });
  return chain;
}

function formatContext(diagnostic: Diagnostic): string[] {
  const { location, function: owner } = diagnostic;
  if (owner === undefined) return [];
  if (!location?.inlined)
    return [printable(`${location ? `${location.file}: ` : ""}In function '${owner}':`)];
  const callers = inliningChain(diagnostic).map(
    ({ caller, at }) => `    inlined from '${caller}' at ${formatLocation(at)}`,
  );
  return [printable(`${[`In function '${location.inlined.from}'`, ...callers].join(",\n")}:`)];
}

const WIDEST_EXCERPT = 100;
const LONGEST_MESSAGE = 2000;

/** Control characters from a user's file must not reach the terminal. */
function printable(text: string): string {
  return text.replace(/[\0-\x08\x0b-\x1f\x7f-\x9f]/g, "?");
}

/** `lineAbove` is the note's line, where the message before it has shown that. */
function formatNote(severity: string, note: Note, lineAbove?: string): string {
  const { message, location, sourceLine } = note;
  const column = displayColumn(sourceLine ?? lineAbove ?? "", location?.column ?? 0);
  const place = location ? formatLocation({ ...location, column }) : "midend";
  const cause =
    message.length > LONGEST_MESSAGE ? `${message.slice(0, LONGEST_MESSAGE)}...` : message;
  const heading = printable(`${place}: ${severity}: ${cause}`);
  if (!location || sourceLine === undefined) return heading;

  const caret = Math.max(location.column - 1, 0);
  const start = caret < WIDEST_EXCERPT - 20 ? 0 : caret - WIDEST_EXCERPT / 2;
  const end = start + WIDEST_EXCERPT;
  const before = start > 0 ? "..." : "";
  const after = sourceLine.length > end ? "..." : "";
  const hidden = displayWidth(sourceLine.slice(0, start));
  const excerpt = printable(expandTabs(sourceLine.slice(start, end), hidden));
  const [first, last] = location.range ?? [caret + 1, caret + 1];
  let marks = " ".repeat(before.length);
  for (let i = start, used = hidden; i < Math.min(Math.max(last, caret + 1), end);) {
    const character = String.fromCodePoint(sourceLine.codePointAt(i) ?? 32);
    const width = displayWidth(character, used);
    const fill = i >= first - 1 && i < last ? "~" : " ";
    marks += i === caret ? "^".padEnd(width, "~") : fill.repeat(width);
    used += width;
    i += character.length;
  }
  const number = String(location.line).padStart(5);
  const gutter = " ".repeat(number.length);
  return `${heading}\n${number} | ${before}${excerpt}${after}\n${gutter} | ${marks}`;
}
