/** The lines of the user's source that statements come from. */
import { statSync } from "node:fs";
import type { Location } from "../../ir/core/location.ts";
import { decodeSource } from "../../ir/text/source.ts";
import { readInput } from "../io/files.ts";
import type { SourceLine } from "./data.ts";

const LONGEST_LINE = 300;

export class SourceFiles {
  readonly #given: Readonly<Record<string, string>>;
  readonly #lines = new Map<string, readonly string[]>();

  constructor(given: Readonly<Record<string, string>> = {}) {
    this.#given = given;
  }

  text(file: string, line: number): string | undefined {
    let lines = this.#lines.get(file);
    if (!lines) this.#lines.set(file, (lines = this.#read(file)?.split(/\r\n?|\n/) ?? []));
    const text = lines[line - 1]?.trim();
    return text && text.length > LONGEST_LINE ? `${text.slice(0, LONGEST_LINE)}…` : text;
  }

  #read(file: string): string | undefined {
    if (Object.hasOwn(this.#given, file)) return this.#given[file];
    try {
      return statSync(file).isFile() ? decodeSource(readInput(file)) : undefined;
    } catch {
      // A location may name a file of another machine. The page then shows the place alone.
      return undefined;
    }
  }
}

/** The source lines of one function, each once. */
export class SourceTable {
  readonly lines: SourceLine[] = [];
  readonly #files: SourceFiles;
  readonly #indices = new Map<string, Map<number, number>>();

  constructor(files: SourceFiles) {
    this.#files = files;
  }

  indexOf(location: Location | undefined): number | undefined {
    if (!location?.line) return undefined;
    const { file, line } = location;
    let indices = this.#indices.get(file);
    if (!indices) this.#indices.set(file, (indices = new Map()));
    if (!indices.has(line))
      indices.set(line, this.lines.push({ file, line, text: this.#files.text(file, line) }) - 1);
    return indices.get(line);
  }
}
