/**
 * Tables are indexed by SSA version and block number, so one `_16777215` would cost gigabytes. The
 * readers keep the numbers that are in proportion to the text, and give the others new ones.
 */
import type { Report } from "../support/diagnostic.ts";
import type { Source } from "./source.ts";

/** A function may always use the numbers up to this, and one more for each of its characters. */
const ALWAYS_KEPT = 1024;
/** How far past that the functions of a file may go, all together. */
const FILE_ALLOWANCE = 2 ** 17;

/** The number in the IR for one that is written at an offset of the source. */
export type Renumber = (written: number, at: number) => number;

export class Numbering {
  readonly #source: Source;
  #report: Report | undefined;
  readonly #left = { "SSA version": FILE_ALLOWANCE, block: FILE_ALLOWANCE };

  constructor(source: Source, report: Report | undefined) {
    this.#source = source;
    this.#report = report;
  }

  /**
   * For a function of `length` characters. The numbers that are too large follow the others in
   * their order, so 2, 9000000 and 5000000 become 2, 4 and 3. `highest` is then 4.
   */
  of(
    kind: "SSA version" | "block",
    numbers: Iterable<number>,
    length: number,
  ): { renumber: Renumber; highest: number; replacements: ReadonlySet<number> } {
    const written = new Set(numbers);
    const free = ALWAYS_KEPT + length;
    const largest = free + this.#left[kind];
    let highest = 1;
    for (const number of written) if (number <= largest && number > highest) highest = number;
    this.#left[kind] -= Math.max(highest - free, 0);

    const replacements = new Map<number, number>();
    for (const number of [...written].filter((each) => each > largest).sort((a, b) => a - b)) {
      do highest++;
      while (written.has(highest));
      replacements.set(number, highest);
    }
    const renumber: Renumber = (number, at) => {
      const replacement = replacements.get(number);
      if (replacement === undefined) return number;
      const message = `${kind} ${number} becomes ${replacement}: numbers that are far larger than their function needs are replaced`;
      this.#report?.({ severity: "note", ...this.#source.note(at, message) });
      this.#report = undefined;
      return replacement;
    };
    return { renumber, highest, replacements: new Set(replacements.values()) };
  }
}
