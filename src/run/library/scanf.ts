/** What the `scanf` family reads. */
import { unsupported } from "../stop.ts";
import type { Arguments } from "./define.ts";
import { parseInteger, parseReal } from "./numbers.ts";
import { integerSize } from "./printf.ts";
import type { Process } from "./process.ts";
import { EOF, type Reader } from "./streams.ts";

const DIRECTIVE = /%(?:(\d+)\$)?(\*?)'?(\d*)(m?)(hh|ll|[hlLqjzt]?)(\[\^?\]?[^\]]*\]|.)|./gs;
const BLANK = /[ \t-\r]/;

/** What the characters that have been read must look like, for one more to be read. */
const integerStarts: Readonly<Record<string, RegExp>> = {
  d: /^[-+]?\d*$/,
  u: /^[-+]?\d*$/,
  o: /^[-+]?[0-7]*$/,
  x: /^[-+]?(0x)?[\da-f]*$/i,
  p: /^[-+]?(0x)?[\da-f]*$/i,
  i: /^[-+]?(0x[\da-f]*|0[0-7]*|[1-9]\d*)?$/i,
};
const FLOAT_START =
  /^[-+]?(i(n(f(i(n(i(ty?)?)?)?)?)?)?|n(an?)?|0x[\da-f]*\.?[\da-f]*((?<=[\da-f.])p[-+]?\d*)?|\d*\.?\d*((?<=\d\.?|\.\d+)e[-+]?\d*)?)$/i;
const bases: Readonly<Record<string, number>> = { d: 10, u: 10, o: 8, x: 16, p: 16, i: 0 };

export function scan(
  process: Process,
  reader: Reader,
  formatPointer: number,
  args: Arguments,
): number {
  const { memory, types } = process;
  let [assigned, consumed, ended] = [0, 0, false];
  const readWhile = (
    fits: (character: string, before: string) => boolean,
    width: number = Infinity,
  ): string => {
    let text = "";
    while (text.length < width) {
      const byte = reader.get();
      ended = byte === EOF;
      if (ended || !fits(String.fromCharCode(byte), text)) {
        reader.unget(byte);
        break;
      }
      text += String.fromCharCode(byte);
    }
    consumed += text.length;
    return text;
  };
  const skipBlanks = (): string => readWhile((character) => BLANK.test(character));
  const targets: number[] = [];
  let used = 0;

  for (const [text, position, suppress, width, allocates, length = "", spelt] of memory
    .string(formatPointer)
    .matchAll(DIRECTIVE)) {
    const conversion = spelt?.[0]!.toLowerCase();
    if (conversion ? !"c[n".includes(conversion) : BLANK.test(text)) skipBlanks();
    if (!conversion && BLANK.test(text)) continue;
    const target = (): number => {
      const index = position ? Number(position) - 1 : used++;
      while (targets.length <= index) targets.push(args.word());
      return targets[index]!;
    };
    if (conversion === "n") {
      if (!suppress) memory.storeBits(target(), integerSize(length, memory.word), BigInt(consumed));
      continue;
    }

    const limit = Number(width) || (conversion === "c" ? 1 : Infinity);
    let token: string;
    let store: (() => void) | undefined;
    if (!conversion || conversion === "%") {
      token = readWhile((character) => character === text.at(-1), 1);
      if (token !== "") continue;
    } else if ("cs[".includes(conversion)) {
      if (length === "l") throw unsupported("scanning wide characters");
      const field = (token = readWhile(
        conversion === "c"
          ? () => true
          : conversion === "s"
            ? (character) => !BLANK.test(character)
            : setOf(spelt!),
        limit,
      ));
      if (field !== "" && allocates)
        store = () => memory.storeWord(target(), process.allocateString(field));
      else if (field !== "")
        store = () => memory.writeText(target(), conversion === "c" ? field : `${field}\0`);
    } else if ("aefg".includes(conversion)) {
      token = readWhile((character, before) => FLOAT_START.test(before + character), limit);
      const type = length === "" ? types.float : length === "l" ? types.double : types.longDouble;
      const number = parseReal(token, type);
      if (number.length > 0)
        store = () => memory.storeBits(target(), Math.min(type.size, 10), number.value.bits);
    } else {
      token = readWhile(
        (character, before) => integerStarts[conversion]?.test(before + character) ?? false,
        limit,
      );
      const size = conversion === "p" ? memory.word : integerSize(length, memory.word);
      const number = parseInteger(
        token,
        bases[conversion] ?? 10,
        Math.max(size, memory.word) * 8,
        "di".includes(conversion),
      );
      if (number.length > 0) store = () => memory.storeBits(target(), size, number.value);
    }
    if (!store) return ended && token === "" && assigned === 0 ? EOF : assigned;
    if (suppress) continue;
    store();
    assigned++;
  }
  return assigned;
}

/** From `[a-z_]` or `[^,]`. */
function setOf(text: string): (character: string) => boolean {
  const negated = text[1] === "^";
  const ranges = [...text.slice(negated ? 2 : 1, -1).matchAll(/(.)(?:-(.))?/gs)];
  return (character) =>
    ranges.some(([, low, high = low]) => low! <= character && character <= high!) !== negated;
}
