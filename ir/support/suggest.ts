import { closest, distance } from "fastest-levenshtein";

/** `; did you mean 'x'?` for the candidate near enough to `word` to be a slip, or nothing. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const names = [...candidates];
  if (names.length === 0 || word.length > 200) return "";
  const letters = (text: string): string => text.split("").sort().join("");
  const shuffled = names.find(
    (name) => distance(word, name) === 2 && letters(name) === letters(word),
  );
  const best = shuffled ?? closest(word, names);
  const near = best === shuffled || distance(word, best) <= Math.max(1, Math.ceil(word.length / 3));
  return near ? `; did you mean '${best}'?` : "";
}
