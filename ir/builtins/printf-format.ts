/** The grammar of `printf`'s formats, with POSIX's numbered arguments and glibc's extensions. */

/** A directive such as `%-8.3ld`, whose parts are as written and have not been checked. */
export interface PrintfDirective {
  /** The plain text before it. */
  readonly before: string;
  readonly text: string;
  /** The 2 of `%2$d`. */
  readonly position: number | undefined;
  readonly flags: string;
  /** Digits, `*` or `*2$`; or empty. */
  readonly width: string;
  /** As `width`. Absent if there is no dot. */
  readonly precision: string | undefined;
  /** A modifier such as `hh` or `z`; or empty. */
  readonly length: string;
  /** Empty if the format ends first. */
  readonly conversion: string;
}

const DIRECTIVE =
  /%(?:(\d+)\$)?([-+ #0'I]*)(\*(?:\d+\$)?|\d*)(?:\.(\*(?:\d+\$)?|\d*))?(hh|ll|[hlLqjzZt]?)(.?)|$/gs;

/** The last directive has an empty `text`, and holds the plain text at the end of the format. */
export function parsePrintfFormat(format: string): PrintfDirective[] {
  let end = 0;
  return Array.from(format.matchAll(DIRECTIVE), (match) => {
    const [text, number, flags = "", width = "", precision, length = "", conversion = ""] = match;
    const before = format.slice(end, match.index);
    end = match.index + text.length;
    const position = number ? Number(number) : undefined;
    return { before, text, position, flags, width, precision, length, conversion };
  });
}
