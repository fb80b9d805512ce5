import { InputError } from "../../ir/diagnostic.ts";
import { closingBrace, tclWords } from "./tcl.ts";

export interface Directive {
  /** With its `dg-`. */
  readonly name: string;
  readonly words: readonly string[];
  readonly line: number;
}

/** Each `{ dg-… }` of a test. One stands on a single line. */
export function findDirectives(text: string, file: string): Directive[] {
  const directives: Directive[] = [];
  text.split("\n").forEach((sourceLine, index) => {
    for (const { index: open } of sourceLine.matchAll(/\{\s+dg-[\w-]+/g)) {
      try {
        const close = closingBrace(sourceLine, open);
        const end = close < 0 ? sourceLine.lastIndexOf("}") : close;
        const [name = "", ...words] = tclWords(sourceLine.slice(open + 1, end));
        directives.push({ name, words, line: index + 1 });
      } catch (error) {
        const location = { file, line: index + 1, column: open + 1 };
        throw new InputError({
          message: `in this directive, ${(error as Error).message}`,
          location,
          sourceLine,
        });
      }
    }
  });
  return directives;
}
