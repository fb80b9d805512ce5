import type { Line, Texts } from "./data.ts";

/** Gathers the versions of one function's text, and keeps each distinct line once. */
export class TextsBuilder {
  readonly #lines: Line[] = [];
  readonly #indices = new Map<string, number>();
  readonly #versions: number[][] = [];

  /** Gives the version's number, which is that of the last one if nothing differs. */
  add(lines: readonly Line[]): number {
    let previous = 0;
    const version = lines.map((line) => {
      const index = this.#indexOf(line);
      const distance = index - previous;
      previous = index;
      return distance;
    });
    const last = this.#versions.at(-1);
    const isSame = last?.length === version.length && last.every((each, i) => each === version[i]);
    if (!isSame) this.#versions.push(version);
    return this.#versions.length - 1;
  }

  finish(at: readonly number[]): Texts {
    return { lines: this.#lines, versions: this.#versions, at };
  }

  #indexOf(line: Line): number {
    const more = line.source ?? line.edges?.join(";");
    const key = more === undefined ? line.text : `${line.text}\0${more}`;
    let index = this.#indices.get(key);
    if (index === undefined) this.#indices.set(key, (index = this.#lines.push(line) - 1));
    return index;
  }
}
