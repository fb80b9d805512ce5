/** The words of a line of a dump. */

const STRING = String.raw`"(?:[^"\\]|\\.)*"`;
const NAME = String.raw`[\p{L}_$][\p{L}\p{N}_$]*(?:\.\d[\w$]*)*(?:\(D\))?`;
/** A member keeps its `.` or `->`, so that it is never taken for a value. */
const TOKEN = new RegExp(String.raw`${STRING}|<bb \d+>|(?:\.|->)?${NAME}|\d[\w.]*|\s+|[^]`, "gu");
const PROFILE = new RegExp(
  String.raw`(${STRING})| ?\[(?:(?:local )?count: \d+|[\d.]+%|INV|always|never)\]|(?<=^ *<bb \d+>) (?=:)`,
  "g",
);

export function tokensOf(text: string): string[] {
  return text.match(TOKEN) ?? [];
}

/** One changed branch alters the counts of all blocks after it, which would drown the change. */
export function withoutProfile(text: string): string {
  return text.replace(PROFILE, "$1");
}

/** What two compilers can be expected to agree on: all but the numbers of names and blocks. */
export function withoutNumbering(text: string): string {
  const plain = text.replace(
    /("(?:[^"\\]|\\.)*")|(?:\.\d+)?_\d+\b|(?<=<bb |<L|\bD\.)\d+/g,
    (_, string?: string) => string ?? "_",
  );
  return plain.includes("PHI <") ? plain.replace(/\(\d+\)/g, "") : plain;
}

export function mentions(text: string, value: string): boolean {
  return text.includes(value) && tokensOf(text).includes(value);
}
