import { closest, distance } from "fastest-levenshtein";

/** `; did you mean 'x'?` for the candidate near enough to `word` to be a slip, or nothing. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const names = [...candidates];
  if (names.length === 0 || word.length > 200) return "";
  const best = closest(word, names);
  const near = distance(word, best) <= Math.max(1, Math.ceil(word.length / 3));
  return near ? `; did you mean '${best}'?` : "";
}
