/**
 * Reads one line of a dump by patterns. A dump has no fixed set of tokens: `x.0_1` is one name and
 * `s.f` is two, and `/[ex]`, `r<<` and `<unnamed-signed:3>` are words only where they stand.
 */
import type { DataLayout } from "../../../core/layout.ts";
import type { RecordType } from "../../../core/types.ts";
import { limits } from "../../source.ts";
import type { Line } from "./outline.ts";
import type { Dialect } from "./syntax.ts";

/** What the parsers know about the dump as a whole. */
export interface Vocabulary {
  readonly layout: DataLayout;
  /** The functions that it defines. */
  readonly functions: ReadonlySet<string>;
  /** By keyword and tag. */
  readonly records: Map<string, RecordType>;
}

/** A line is not as expected. The caller decides whether that is an error. */
export class Unreadable extends Error {
  readonly at: number;

  constructor(message: string, at: number) {
    super(message);
    this.at = at;
  }
}

/** `[x.c:3:14]`, or `[0:0]` for none, which `-lineno` puts before statements and operands alike. */
export const POSITION =
  /\[(?:((?:[^[\]\n]|\[[^[\]\n]{0,100}\]){1,1000}?) ?: ?)?(\d+):(\d+)(?: discrim [\d.:]+)?\]\s*/y;

export class Cursor {
  readonly text: string;
  readonly vocabulary: Vocabulary;
  readonly dialect: Dialect;
  index = 0;
  readonly #start: number;
  #depth = 0;

  constructor(line: Line, vocabulary: Vocabulary, dialect: Dialect) {
    this.text = line.text;
    this.#start = line.at;
    this.vocabulary = vocabulary;
    this.dialect = dialect;
  }

  /** The offset in the source of what comes next. */
  get at(): number {
    this.#skipSpace();
    return this.#start + this.index;
  }

  get atEnd(): boolean {
    this.#skipSpace();
    return this.index >= this.text.length;
  }

  /** The next character that is not a space. */
  peek(): string {
    this.#skipSpace();
    return this.text[this.index] ?? "";
  }

  #skipSpace(): void {
    while (this.text.charCodeAt(this.index) <= 32) this.index++;
  }

  /** Takes what a sticky pattern matches after any spaces. */
  match(pattern: RegExp): RegExpExecArray | undefined {
    this.#skipSpace();
    return this.adjoining(pattern);
  }

  /** As `match`, with no space between. */
  adjoining(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.index;
    const match = pattern.exec(this.text);
    if (match) this.index = pattern.lastIndex;
    return match ?? undefined;
  }

  accept(word: string): boolean {
    this.#skipSpace();
    if (!this.text.startsWith(word, this.index)) return false;
    this.index += word.length;
    return true;
  }

  expect(word: string): void {
    if (!this.accept(word)) this.fail(`'${word}'`);
  }

  require(pattern: RegExp, what: string): RegExpExecArray {
    return this.match(pattern) ?? this.fail(what);
  }

  fail(expected: string): never {
    throw new Unreadable(`expected ${expected}`, this.at);
  }

  /** Items with commas between, up to and with `close`. */
  list<T>(close: string, item: () => T): T[] {
    const items: T[] = [];
    if (this.accept(close)) return items;
    do items.push(item());
    while (this.accept(","));
    this.expect(close);
    return items;
  }

  /** Counts one more level of what is being built, until the enclosing `nested` returns. */
  deepen(): void {
    if (++this.#depth > limits.nesting) this.fail(`at most ${limits.nesting} levels of nesting`);
  }

  nested<T>(read: () => T): T {
    const depth = this.#depth;
    this.deepen();
    const result = read();
    this.#depth = depth;
    return result;
  }

  /** The number of a block. */
  number(digits: string): number {
    if (Number(digits) > limits.number) this.fail(`a number no larger than ${limits.number}`);
    return Number(digits);
  }
}

/** Reads with `read`, or gives nothing if the text is otherwise. */
export function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}
