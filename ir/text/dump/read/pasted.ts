/**
 * Takes off what a dump gathers on its way to us: colour codes, and a margin of quotation marks,
 * line numbers or a diff's signs, as in `> +  12:   <bb 2> :`.
 */
import type { Location } from "../../../core/location.ts";
import { Source } from "../../source.ts";

/** A terminal's colours and links. `\u241b` is how a viewer shows the escape character. */
const COLOUR = /[\x1b\u241b](?:\[[\d;:?]*[A-Za-z]|\(B|\][^\x07\x1b\n]*(?:\x07|\x1b\\))/g;

/** The pieces of a margin. Each takes one space after it, so the dump keeps its own indentation. */
const QUOTE = /[^\S\n]*[>|][^\S\n]?/y;
/** From `grep -Hn`; from `cat -n`, `grep -n`, an editor or a web page. */
const NUMBER =
  /[^\s:[]{0,300}?[A-Za-z]\d*(?::\d+:|-\d+-)|[^\S\n]*\d+(?:[^\S\n]*[|\u2502][^\S\n]?|[:.)-]|[^\S\n]|$)/y;
const SIGN = /[^\S\n]*[-+]/y;
/** In a diff, a line that did not change has a space for its sign. */
const SIGN_OR_SPACE = /[^\S\n]*[-+]|[^\S\n]/y;
const MOST_PIECES = 16;

/** A line that every function has, and that shows where the margin ends. */
const LANDMARK = /\s*(?:<bb\s\d+>.*:\s*$|__BB\(\d|;;\s|\}\s*$)/y;
/** Whether the first line of some block has anything before it. */
const MAY_HAVE_MARGIN =
  /[-+>|\u2502\d:.)][^\S\n]*(?:<bb\s\d+>|__BB\(\d|;;\s+basic\sblock)|^\W*@@ -/m;
export const HUNK = /^\s*@@ -\d+(?:,\d+)? \+\d+(?:,\d+)? @@/;

export interface Unpasted {
  readonly text: string;
  /** How many characters each line lost at its start. Empty if there is no margin. */
  readonly margins: readonly number[];
  /** It is a diff of two dumps, of which the old one's lines were left out. */
  readonly isDiff: boolean;
}

export function withoutColours(text: string): string {
  return text.replace(COLOUR, "");
}

/** Every line keeps its number. */
export function withoutMargins(text: string): Unpasted {
  const unchanged = { text, margins: [], isDiff: false };
  if (!MAY_HAVE_MARGIN.test(text)) return unchanged;
  const lines = text.split("\n");
  // A line has the margin of the next landmark, since the depth of quotation may vary in a mail.
  const shapes = lines.map(shapeOf);
  for (let i = lines.length - 1, next = shapes.findLast(Boolean) ?? []; i >= 0; i--) {
    next = shapes[i] ??= next;
  }
  const hasHunks = lines.some((line, i) => HUNK.test(line.slice(widthOf(line, shapes[i]!))));
  const margins = lines.map((line, i) => {
    const shape = shapes[i]!;
    return widthOf(line, hasHunks && !shape.includes(SIGN) ? [...shape, SIGN_OR_SPACE] : shape);
  });
  if (margins.every((width) => width === 0)) return unchanged;
  const signs = lines.map((line, i) =>
    /^\W*(\+\+\+|---) /.test(line) ? "" : signOf(line, margins[i]!),
  );
  const isKept = (i: number): boolean => signs[i] !== "-" && shapes[i] !== undefined;
  const hasNewSide = lines.some((line, i) => isKept(i) && shapeOf(line));
  const isDiff = hasNewSide && signs.includes("-");
  const bare = lines.map((line, i) => (isDiff && !isKept(i) ? "" : line.slice(margins[i])));
  return { text: bare.join("\n"), margins, isDiff };
}

/** The pieces before a landmark. Nothing if the line is none. */
function shapeOf(line: string): RegExp[] | undefined {
  const shape: RegExp[] = [];
  for (let at = 0; shape.length <= MOST_PIECES;) {
    if (endOf(LANDMARK, line, at) !== undefined) return shape;
    const piece = [QUOTE, SIGN, NUMBER].find((each) => endOf(each, line, at) !== undefined);
    if (!piece) break;
    shape.push(piece);
    at = endOf(piece, line, at)!;
  }
  return undefined;
}

/** A piece may be missing: `nl` gives an empty line no number. */
function widthOf(line: string, shape: readonly RegExp[]): number {
  return shape.reduce((at, piece) => endOf(piece, line, at) ?? at, 0);
}

/** The dash of `12-`, which `grep` puts on a line of context, is no sign. */
function signOf(line: string, width: number): string {
  return /(?:^|[\s>|:])-(?![\w.]*[A-Za-z])/.test(line.slice(0, width)) ? "-" : "";
}

function endOf(pattern: RegExp, line: string, at: number): number | undefined {
  pattern.lastIndex = at;
  return pattern.test(line) ? pattern.lastIndex : undefined;
}

/** A dump without its margins, whose messages show the lines and columns that the user has. */
export class PastedSource extends Source {
  readonly isDiff: boolean;
  readonly #pasted: Source;
  readonly #margins: readonly number[];

  constructor(text: string, file?: string) {
    const pasted = new Source(withoutColours(text), file);
    const bare = withoutMargins(pasted.text);
    super(bare.text, file);
    this.isDiff = bare.isDiff;
    this.#pasted = pasted;
    this.#margins = bare.margins;
  }

  override locate(offset: number, length?: number): Location {
    const location = super.locate(offset, length);
    const margin = this.#margins[location.line - 1] ?? 0;
    const { column, range } = location;
    const moved = range && { range: [range[0] + margin, range[1] + margin] as const };
    return { ...location, column: column + margin, ...moved };
  }

  override line(number: number): string {
    return this.#pasted.line(number);
  }
}
