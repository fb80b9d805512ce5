/** A user's file as text, and the way from an offset in it to a message. */
import { InputError, type Note, type Report } from "../support/diagnostic.ts";
import type { DataLayout } from "../core/layout.ts";
import type { Location } from "../core/location.ts";
import type { Semantics } from "../core/program.ts";

export interface ReadOptions {
  /** The name that messages and locations give the text. */
  readonly file?: string;
  /** For text that does not state its own. */
  readonly layout?: DataLayout;
  /** For the flags that a function does not state. */
  readonly semantics?: Partial<Semantics>;
  readonly report?: Report;
}

/** What the readers refuse to go past. */
export const limits = Object.freeze({
  /** Characters in a file. */
  source: 2 ** 28,
  /** SSA versions and block numbers. */
  number: 2 ** 24,
  /** Brackets, declarators, members and operators inside one another. */
  nesting: 256,
  /** Characters in a numeric literal. */
  literal: 20_000,
  /** Bytes in a type, such that its offsets in bits stay exact. */
  objectSize: 2 ** 49,
  /** Bits in an integer type. */
  precision: 65_535,
  /** Lanes in a vector. */
  lanes: 65_536,
});

/** UTF-8, UTF-16 or Latin-1, as text with `\n` line ends and no byte-order mark. */
export function decodeSource(bytes: Uint8Array): string {
  if (bytes.length > limits.source) throw tooLarge(undefined);
  return normalize(decode(bytes));
}

function decode(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const order = utf16Order(bytes);
  if (order === "little") return buffer.toString("utf16le");
  if (order === "big") {
    const whole = Buffer.from(buffer.subarray(0, bytes.length & ~1));
    return whole.swap16().toString("utf16le");
  }
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    // Line by line, so that one Latin-1 comment does not change the UTF-8 strings elsewhere.
    return buffer.toString("latin1").replace(/[^\r\n]+/g, (line) => {
      const text = Buffer.from(line, "latin1").toString("utf8");
      return text.includes("\ufffd") ? line.replace(/^\xef\xbb\xbf/, "") : text;
    });
  }
}

/** Without a mark, UTF-16 shows in the zero bytes of its ASCII characters. */
function utf16Order(bytes: Uint8Array): "little" | "big" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "little";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "big";
  const pairs = Math.min(bytes.length >> 1, 2048);
  let little = 0;
  let big = 0;
  for (let i = 0; i < pairs; i++) {
    const [first, second] = [bytes[2 * i], bytes[2 * i + 1]];
    if (first !== 0 && second === 0) little++;
    if (first === 0 && second !== 0) big++;
  }
  return little * 2 > pairs ? "little" : big * 2 > pairs ? "big" : undefined;
}

function normalize(text: string): string {
  if (text.startsWith("\ufeff")) text = text.slice(1);
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

function tooLarge(file: string | undefined): InputError {
  const message = `the input is larger than the limit of ${limits.source / 2 ** 20} MiB`;
  return new InputError(file ? { message, location: { file, line: 0, column: 0 } } : { message });
}

/** Whether a character is white space: ASCII's, and what a web page puts in its place. */
export function isSpace(code: number): boolean {
  if (code < 0x80) return code === 32 || (code >= 9 && code <= 13);
  return (code >= 0x200b && code <= 0x200d) || /\s/.test(String.fromCharCode(code));
}

export class Source {
  readonly text: string;
  readonly file: string;
  #lineStarts: number[] | undefined;
  #lastLine = 0;
  #isAscii: boolean | undefined;
  #lastInBytes = { offset: 0, column: 1 };

  constructor(text: string, file: string = "<input>") {
    if (text.length > limits.source) throw tooLarge(file);
    this.text = normalize(text);
    this.file = file;
  }

  get #starts(): number[] {
    if (!this.#lineStarts) {
      const { text } = this;
      this.#lineStarts = [0];
      for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) {
        this.#lineStarts.push(at + 1);
      }
    }
    return this.#lineStarts;
  }

  /** Where an offset is. With a `length`, that many characters are underlined. */
  locate(offset: number, length: number = 1): Location {
    const starts = this.#starts;
    // Readers ask line after line, so the next one is tried first.
    let low = this.#lastLine + 1;
    if (!(starts[low]! <= offset && offset < starts[low + 1]!)) {
      low = 0;
      for (let high = starts.length - 1; low < high;) {
        const middle = (low + high + 1) >> 1;
        if (starts[middle]! <= offset) low = middle;
        else high = middle - 1;
      }
    }
    this.#lastLine = low;
    const column = offset - starts[low]! + 1;
    const location = { file: this.file, line: low + 1, column };
    return length > 1 ? { ...location, range: [column, column + length - 1] } : location;
  }

  /** As `locate`, for the IR, whose columns count bytes of UTF-8 as GCC's do. */
  locateInBytes(offset: number): Location {
    const location = this.locate(offset);
    if ((this.#isAscii ??= !/[^\0-\x7f]/.test(this.text))) return location;
    // From the last place asked for, so that a long line is gone through once.
    const lineStart = offset - location.column + 1;
    const last = this.#lastInBytes;
    const from =
      last.offset >= lineStart && last.offset <= offset ? last : { offset: lineStart, column: 1 };
    const column = from.column + Buffer.byteLength(this.text.slice(from.offset, offset));
    this.#lastInBytes = { offset, column };
    return { ...location, column };
  }

  /** The text of a line, counting from 1. */
  line(number: number): string {
    const start = this.#starts[number - 1];
    if (start === undefined) return "";
    return this.text.slice(start, (this.#starts[number] ?? this.text.length + 1) - 1);
  }

  note(offset: number, message: string, length?: number): Note {
    const location = this.locate(offset, length);
    return { message, location, sourceLine: this.line(location.line) };
  }

  error(offset: number, message: string, notes: readonly Note[] = [], length?: number): InputError {
    return new InputError({ ...this.note(offset, message, length), notes });
  }
}
