import { InputError } from "../../ir/support/diagnostic.ts";
import { readWords } from "./tcl.ts";

export interface Directive {
  /** With its `dg-`. */
  readonly name: string;
  readonly words: readonly string[];
  readonly line: number;
  /** Where it stands, for `directiveError`. */
  readonly place: { readonly file: string; readonly column: number; readonly sourceLine: string };
}

/** Each `{ dg-… }` of a test. One stands on a single line. */
export function findDirectives(text: string, file: string): Directive[] {
  const directives: Directive[] = [];
  text.split(/\r?\n/).forEach((sourceLine, index) => {
    let end = 0;
    for (const { index: open } of sourceLine.matchAll(/\{[ \t]+dg-[\w-]+[ \t]/g)) {
      // As in DejaGnu, what is never closed is a mere comment.
      if (open < end || !sourceLine.includes("}", open)) continue;
      const at = { line: index + 1, place: { file, column: open + 1, sourceLine } };
      try {
        const read = readWords(sourceLine, open + 1, true);
        directives.push({ ...at, name: read.words[0]!, words: read.words.slice(1) });
        end = read.end;
      } catch (error) {
        throw directiveError(at, error);
      }
    }
  });
  return directives;
}

/** Places a `SyntaxError` at its directive. Other errors stay as they are. */
export function directiveError(
  { line, place: { file, column, sourceLine } }: Pick<Directive, "line" | "place">,
  error: unknown,
): unknown {
  if (!(error instanceof SyntaxError)) return error;
  const message = `in this directive, ${error.message}`;
  return new InputError({ message, location: { file, line, column }, sourceLine });
}
