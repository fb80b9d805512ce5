/** Every function, macro and constant of GCC that a rule can use. */
import type { Word, Words } from "./machine.ts";
import { predicateWords, treeWords } from "./trees.ts";
import { typeWords } from "./types.ts";
import { wideWords } from "./wide.ts";

function entries(words: Words): [string, Word][] {
  return Object.entries(words).flatMap(([key, run]) => {
    const [names = "", counts = ""] = key.split("/");
    const [least = 0, most = least] = counts.split("-").map(Number);
    return names.split(" ").map((name): [string, Word] => [name, { least, most, run }]);
  });
}

export const vocabulary: ReadonlyMap<string, Word> = new Map(
  [typeWords, predicateWords, treeWords, wideWords].flatMap(entries),
);

/** The words that can stand for an operand in a pattern. */
export const predicates: ReadonlySet<string> = new Set(
  entries(predicateWords).map(([name]) => name),
);
