/** The tokens of C, with the few more that GCC's dumps have, and a cursor over them. */
import type { InputError, Note } from "../support/diagnostic.ts";
import { isSpace, limits, type Source } from "./source.ts";

export type TokenKind = "name" | "number" | "string" | "character" | "punctuation" | "end";

/** A `#` line or a `// predicted` comment. These stand beside the tokens, not among them. */
export interface Aside {
  readonly kind: "directive" | "prediction";
  /** The index of the token that follows it. */
  readonly before: number;
  readonly start: number;
  readonly end: number;
}

export interface TokenList {
  readonly kinds: TokenKind[];
  readonly texts: string[];
  readonly starts: number[];
  readonly asides: Aside[];
}

const punctuation = new Map<number, string[]>();
for (const text of "... <<= >>= -> << >> <= >= == != => && || ++ -- += -= *= /= %= &= |= ^= ## ( ) [ ] { } < > = + - * / % & | ^ ~ ! ? : ; , . #".split(
  " ",
)) {
  const code = text.charCodeAt(0);
  punctuation.set(code, [...(punctuation.get(code) ?? []), text]);
}

const isDigit = (code: number): boolean => code >= 48 && code <= 57;

function isNamePart(code: number): boolean {
  const lower = code | 32;
  if ((lower >= 97 && lower <= 122) || code === 95 || code === 36 || isDigit(code)) return true;
  return code > 0xa0 && /[\p{L}\p{M}\p{N}\p{Cs}]/u.test(String.fromCharCode(code));
}

const DEBUG_LINE = /#\s*DEBUG\b/y;
/** A comment that says what GCC has no syntax for: a branch hint, or the probability of a case. */
const PREDICTION = /\/\/\s*(?:predicted\s|[a-z_0]+\(\d+\))/y;

/**
 * Splits `source.text` from `from` to `to`. A name takes in GCC's suffixes (`D.1234`,
 * `iftmp.0_3`, `D#2`). A `# DEBUG` line gives its tokens and then a `;`.
 */
export function tokenize(source: Source, from = 0, to: number = source.text.length): TokenList {
  const { text } = source;
  // Sized at once for the usual density, since growing three long arrays is most of the work.
  const room = <T>(): T[] => Object.assign([], { length: Math.min((to - from) >> 1, 2 ** 24) });
  const list: TokenList = { kinds: room(), texts: room(), starts: room(), asides: [] };
  let count = 0;
  const add = (kind: TokenKind, spelling: string, start: number): void => {
    list.kinds[count] = kind;
    list.texts[count] = spelling;
    list.starts[count++] = start;
  };
  let atLineStart = from === 0;
  let inDebugLine = false;
  for (let at = from; at < to;) {
    const code = text.charCodeAt(at);
    const start = at;
    if (code === 32) at++;
    else if (code === 10) {
      if (inDebugLine) add("punctuation", ";", at);
      inDebugLine = false;
      atLineStart = true;
      at++;
    } else if (code === 47 && text[at + 1] === "*") {
      at = endOfComment(source, at);
    } else if (code === 47 && text[at + 1] === "/") {
      at = endOfLine(text, at);
      if (matchesAt(PREDICTION, text, start)) {
        list.asides.push({ kind: "prediction", before: count, start, end: at });
      }
    } else if (code === 35 && atLineStart && !matchesAt(DEBUG_LINE, text, at)) {
      at = endOfDirective(source, at);
      list.asides.push({ kind: "directive", before: count, start, end: at });
    } else if (code === 92 && text[at + 1] === "\n") at += 2;
    else if ((code < 32 || code > 127) && isSpace(code)) at++;
    else {
      atLineStart = false;
      if (isDigit(code) || (code === 46 && isDigit(text.charCodeAt(at + 1)))) {
        at = endOfNumber(source, at);
        add("number", text.slice(start, at), start);
        continue;
      }
      if (isNamePart(code)) at = endOfName(text, at);
      const quote = text[at];
      if ((quote === '"' || quote === "'") && /^(|[LuU]|u8)$/.test(text.slice(start, at))) {
        at = endOfQuoted(source, at);
        add(quote === '"' ? "string" : "character", text.slice(start, at), start);
      } else if (at > start) add("name", text.slice(start, at), start);
      else {
        const spelling = punctuationAt(source, at);
        if (code === 35) inDebugLine ||= matchesAt(DEBUG_LINE, text, at);
        add("punctuation", spelling, start);
        at += spelling.length;
      }
    }
  }
  const last = count - 1;
  add("end", "", last < 0 ? from : list.starts[last]! + list.texts[last]!.length);
  list.kinds.length = list.texts.length = list.starts.length = count;
  return list;
}

function matchesAt(pattern: RegExp, text: string, at: number): boolean {
  pattern.lastIndex = at;
  return pattern.test(text);
}

function punctuationAt(source: Source, at: number): string {
  const code = source.text.charCodeAt(at);
  for (const spelling of punctuation.get(code) ?? []) {
    if (spelling.length === 1 || source.text.startsWith(spelling, at)) return spelling;
  }
  const hex = code.toString(16).toUpperCase().padStart(4, "0");
  if (code < 32) throw source.error(at, `stray control character U+${hex}; is this a text file?`);
  throw source.error(at, `stray '${source.text[at]}'${code > 126 ? ` (U+${hex})` : ""}`);
}

function endOfName(text: string, at: number): number {
  const start = at;
  for (; ; at++) {
    const code = text.charCodeAt(at);
    if (isNamePart(code)) continue;
    const joins = code === 46 || (code === 35 && at === start + 1 && text[start] === "D");
    if (!joins || !isDigit(text.charCodeAt(at + 1))) return at;
  }
}

function endOfNumber(source: Source, at: number): number {
  const { text } = source;
  const start = at;
  const exponent = (text.charCodeAt(at + 1) | 32) === 120 ? 112 : 101;
  for (at++; ; at++) {
    const code = text.charCodeAt(at);
    if (isNamePart(code) || (code === 46 && text[at + 1] !== ".")) continue;
    if ((code !== 43 && code !== 45) || (text.charCodeAt(at - 1) | 32) !== exponent) break;
  }
  if (at - start <= limits.literal) return at;
  throw source.error(start, `this number is longer than the limit of ${limits.literal} characters`);
}

function endOfQuoted(source: Source, start: number): number {
  const { text } = source;
  for (let at = start + 1; at < text.length && text[at] !== "\n"; at++) {
    if (text[at] === text[start]) return at + 1;
    if (text[at] === "\\") at++;
  }
  throw source.error(start, `missing terminating ${text[start]} character`);
}

function endOfComment(source: Source, start: number): number {
  const end = source.text.indexOf("*/", start + 2);
  if (end < 0) throw source.error(start, "unterminated comment; close it with '*/'");
  return end + 2;
}

function endOfLine(text: string, at: number): number {
  const end = text.indexOf("\n", at);
  return end < 0 ? text.length : end;
}

function endOfDirective(source: Source, at: number): number {
  const { text } = source;
  for (let quoted = false; at < text.length && text[at] !== "\n"; at++) {
    if (text[at] === "\\") at++;
    else if (text[at] === '"') quoted = !quoted;
    else if (!quoted && text.startsWith("//", at)) return endOfLine(text, at);
    else if (!quoted && text.startsWith("/*", at)) at = endOfComment(source, at) - 1;
  }
  return Math.min(at, text.length);
}

/** A cursor over tokens. A token is known by its index, which `at` can be set back to. */
export class Tokens {
  readonly source: Source;
  readonly kinds: readonly TokenKind[];
  readonly texts: readonly string[];
  readonly starts: readonly number[];
  readonly asides: readonly Aside[];
  at = 0;
  #depth = 0;

  constructor(source: Source, list: TokenList = tokenize(source)) {
    this.source = source;
    this.kinds = list.kinds;
    this.texts = list.texts;
    this.starts = list.starts;
    this.asides = list.asides;
  }

  get kind(): TokenKind {
    return this.kinds[this.at]!;
  }

  get text(): string {
    return this.texts[this.at]!;
  }

  peek(ahead: number = 1): string {
    return this.texts[this.at + ahead] ?? "";
  }

  peekKind(ahead: number = 1): TokenKind {
    return this.kinds[this.at + ahead] ?? "end";
  }

  is(text: string): boolean {
    return this.texts[this.at] === text;
  }

  next(): string {
    return this.kinds[this.at] === "end" ? "" : this.texts[this.at++]!;
  }

  accept(text: string): boolean {
    if (this.texts[this.at] !== text) return false;
    this.at++;
    return true;
  }

  expect(text: string): void {
    if (this.accept(text)) return;
    if (text !== ";" || this.at === 0) throw this.expected(`'${text}'`);
    const after = this.starts[this.at - 1]! + this.peek(-1).length;
    throw this.source.error(after, `expected ';' ${this.#where()}`);
  }

  /** Takes a token of a kind; `what` describes it for the error. */
  take(kind: TokenKind, what: string): string {
    if (this.kind !== kind) throw this.expected(what);
    return this.next();
  }

  /** Reads items that commas separate, up to and with `close`. */
  list<T>(close: string, item: (index: number) => T): T[] {
    const items: T[] = [];
    while (!this.is(close)) {
      items.push(item(items.length));
      if (!this.accept(",") && !this.is(close)) throw this.expected(`',' or '${close}'`);
    }
    this.at++;
    return items;
  }

  /** Steps over the bracket at the cursor and all up to its partner. */
  skipBrackets(): void {
    const start = this.at;
    const open = this.next();
    const close = open === "(" ? ")" : open === "[" ? "]" : "}";
    for (let depth = 1; depth > 0;) {
      const text = this.next();
      if (text === open) depth++;
      else if (text === close) depth--;
      else if (text === "") throw this.error(`this '${open}' has no matching '${close}'`, start);
    }
  }

  /** Goes a level deeper in something nested, until `leave`. */
  enter(): void {
    if (++this.#depth <= limits.nesting) return;
    throw this.error(`this is nested deeper than the limit of ${limits.nesting} levels`);
  }

  /** How many levels have been entered and not left. */
  get depth(): number {
    return this.#depth;
  }

  leave(levels: number = 1): void {
    this.#depth -= levels;
  }

  #where(): string {
    return this.kind === "end" ? "at the end of the input" : `before ${quote(this.text)}`;
  }

  expected(what: string): InputError {
    return this.error(`expected ${what} ${this.#where()}`);
  }

  error(message: string, token: number = this.at, notes: readonly Note[] = []): InputError {
    return this.source.error(this.starts[token]!, message, notes, this.texts[token]!.length);
  }

  note(message: string, token: number): Note {
    return this.source.note(this.starts[token]!, message, this.texts[token]!.length);
  }
}

/** A user's word in a message, clipped when long. */
export function quote(text: string): string {
  return `'${text.length > 60 ? `${text.slice(0, 60)}...` : text}'`;
}
