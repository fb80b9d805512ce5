/** `<ctype.h>` in the C locale, with the tables that glibc's macros index. */
import { addressOf } from "../runtime/memory.ts";
import { routine, type Routine, type Routines } from "./define.ts";
import { statics } from "./statics.ts";

/** Each class, with its bit in glibc's table. */
const classes: readonly (readonly [name: string, bit: number, members: RegExp])[] = [
  ["upper", 0x100, /[A-Z]/],
  ["lower", 0x200, /[a-z]/],
  ["alpha", 0x400, /[A-Za-z]/],
  ["digit", 0x800, /\d/],
  ["xdigit", 0x1000, /[\dA-Fa-f]/],
  ["space", 0x2000, /[ \t-\r]/],
  ["print", 0x4000, /[ -~]/],
  ["graph", 0x8000, /[!-~]/],
  ["blank", 0x1, /[ \t]/],
  ["cntrl", 0x2, /[^ -~]/],
  ["punct", 0x4, /[!-/:-@[-`{-~]/],
  ["alnum", 0x8, /[\dA-Za-z]/],
];

const bits = Array.from({ length: 128 }, (_, code) =>
  classes.reduce(
    (sum, [, bit, members]) => (members.test(String.fromCharCode(code)) ? sum | bit : sum),
    0,
  ),
);
const classesOf = (code: number): number => bits[code] ?? 0;
const unsigned = (code: number): number => (code >= -128 && code < -1 ? code & 0xff : code);
const toLower = (code: number): number => (code >= 65 && code <= 90 ? code + 32 : unsigned(code));
const toUpper = (code: number): number => (code >= 97 && code <= 122 ? code - 32 : unsigned(code));

/** Fills a table when it is first asked for, and gives a pointer to a pointer to its entry 0. */
function table(
  number: number,
  start: number,
  size: number,
  entry: (code: number) => number,
): Routine {
  const holder = statics.tablePointers + number * 8;
  return routine("p:", ({ memory }) => {
    if (memory.wordAt(addressOf(holder)) !== 0) return holder;
    for (let code = -128; code < 256; code++)
      memory.storeBits(start + (code + 128) * size, size, BigInt(entry(code)));
    memory.storeWord(holder, start + 128 * size);
    return holder;
  });
}

export const ctypeRoutines: Routines = {
  ...Object.fromEntries(
    classes.map(([name, bit]) => [`is${name}`, routine("i:i", (_, code) => classesOf(code) & bit)]),
  ),
  isascii: routine("i:i", (_, code) => Number((code & ~0x7f) === 0)),
  toascii: routine("i:i", (_, code) => code & 0x7f),
  tolower: routine("i:i", (_, code) => toLower(code)),
  toupper: routine("i:i", (_, code) => toUpper(code)),
  __ctype_b_loc: table(0, statics.classTable, 2, classesOf),
  __ctype_tolower_loc: table(1, statics.lowerTable, 4, toLower),
  __ctype_toupper_loc: table(2, statics.upperTable, 4, toUpper),
};
