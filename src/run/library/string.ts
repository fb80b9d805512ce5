/** `<string.h>` and `<strings.h>`. */
import { addressOf, fill, type Memory } from "../runtime/memory.ts";
import { named, routine, type Routines } from "./define.ts";
import type { Process } from "./process.ts";
import { statics } from "./statics.ts";

const messages: Readonly<Record<number, string>> = {
  0: "Success",
  1: "Operation not permitted",
  2: "No such file or directory",
  4: "Interrupted system call",
  5: "Input/output error",
  9: "Bad file descriptor",
  11: "Resource temporarily unavailable",
  12: "Cannot allocate memory",
  13: "Permission denied",
  17: "File exists",
  22: "Invalid argument",
  28: "No space left on device",
  33: "Numerical argument out of domain",
  34: "Numerical result out of range",
  38: "Function not implemented",
  75: "Value too large for defined data type",
  84: "Invalid or incomplete multibyte or wide character",
};

export function errorMessage(number: number): string {
  return messages[number] ?? `Unknown error ${number}`;
}

const length = ({ memory }: Process, text: number, limit?: number): number =>
  memory.lengthUntil(text, 0, limit);
const lower = (byte: number): number => (byte >= 65 && byte <= 90 ? byte + 32 : byte);

/** The difference of the first bytes that differ. Only the bytes up to there need exist. */
function compare(
  memory: Memory,
  a: number,
  b: number,
  limit: number,
  isString: boolean,
  foldsCase: boolean = false,
): number {
  if (limit === 0) return 0;
  const { bytes } = memory;
  const [left, right] = [memory.readable(a, 1), memory.readable(b, 1)];
  let [count, difference] = [0, 0];
  while (count < limit) {
    const [x, y] = [bytes[left + count] ?? 0, bytes[right + count] ?? 1];
    count++;
    difference = foldsCase ? lower(x) - lower(y) : x - y;
    if (difference !== 0 || (isString && x === 0)) break;
  }
  memory.readable(a, count);
  memory.readable(b, count);
  if (isString && memory.unset) for (const start of [left, right]) memory.demandSet(start, count);
  return difference;
}

/** Copies a string, and gives the end of the copy. */
function copyString(p: Process, to: number, from: number, limit?: number): number {
  const size = length(p, from, limit);
  p.memory.copy(to, from, size);
  p.memory.bytes[p.memory.writable(to + size, 1)] = 0;
  return to + size;
}

function copyPadded(p: Process, to: number, from: number, size: number): number {
  const copied = length(p, from, size);
  p.memory.copy(to, from, copied);
  setBytes(p, to + copied, 0, size - copied);
  return to + copied;
}

function setBytes({ memory }: Process, to: number, byte: number, size: number): number {
  fill(memory.bytes, byte & 0xff, memory.writable(to, size), size);
  return to;
}

/** How many bytes at the start of a string are in a set, or are not. */
function span({ memory }: Process, text: number, set: number, inside: boolean): number {
  const members = memory.string(set);
  const start = memory.readable(text, 1);
  let count = 0;
  for (
    let byte;
    (byte = memory.bytes[start + count]) && members.includes(String.fromCharCode(byte)) === inside;
  )
    count++;
  memory.readable(text, count + 1);
  return count;
}

function findByte({ memory }: Process, text: number, byte: number): number {
  const { bytes } = memory;
  const start = memory.readable(text, 1);
  let at = start;
  while (bytes[at] && bytes[at] !== (byte & 0xff)) at++;
  memory.readable(text, at - start + 1);
  return text + at - start;
}

const byteAt = ({ memory }: Process, pointer: number): number => memory.bytes[addressOf(pointer)]!;
const found = (start: number, index: number): number => (index < 0 ? 0 : start + index);

function bytesAt({ memory }: Process, pointer: number, size: number): Buffer {
  const address = memory.readable(pointer, size);
  return memory.bytes.subarray(address, address + size);
}

/** Ends the token that starts at `text`, and gives where the rest starts, or 0 at the string's end. */
function cutToken(p: Process, text: number, separators: number): number {
  const end = text + span(p, text, separators, false);
  return byteAt(p, end) === 0 ? 0 : setBytes(p, end, 0, 1) + 1;
}

function nextToken(p: Process, text: number, separators: number): [token: number, rest: number] {
  if (text === 0) return [0, 0];
  const start = text + span(p, text, separators, true);
  return byteAt(p, start) === 0
    ? [0, start]
    : [start, cutToken(p, start, separators) || start + length(p, start)];
}

/** Each has a `__NAME_chk` form, whose last argument the check of every access makes needless. */
const writers: Routines = {
  ...named(
    "memcpy memmove",
    routine("p:ppz", (p, to, from, size) => (p.memory.copy(to, from, size), to)),
  ),
  mempcpy: routine("p:ppz", (p, to, from, size) => (p.memory.copy(to, from, size), to + size)),
  memset: routine("p:piz", setBytes),
  strcpy: routine("p:pp", (p, to, from) => (copyString(p, to, from), to)),
  stpcpy: routine("p:pp", (p, to, from) => copyString(p, to, from)),
  strncpy: routine("p:ppz", (p, to, from, size) => (copyPadded(p, to, from, size), to)),
  stpncpy: routine("p:ppz", copyPadded),
  strcat: routine("p:pp", (p, to, from) => (copyString(p, to + length(p, to), from), to)),
  strncat: routine(
    "p:ppz",
    (p, to, from, size) => (copyString(p, to + length(p, to), from, size), to),
  ),
  ...named(
    "bzero explicit_bzero",
    routine("v:pz", (p, to, size) => void setBytes(p, to, 0, size)),
  ),
};

export const stringRoutines: Routines = {
  ...writers,
  ...Object.fromEntries(Object.entries(writers).map(([name, each]) => [`__${name}_chk`, each])),
  bcopy: routine("v:ppz", (p, from, to, size) => p.memory.copy(to, from, size)),
  memccpy: routine("p:ppiz", (p, to, from, byte, size) => {
    const before = p.memory.lengthUntil(from, byte & 0xff, size);
    p.memory.copy(to, from, Math.min(before + 1, size));
    return before < size ? to + before + 1 : 0;
  }),
  strlen: routine("z:p", (p, text) => length(p, text)),
  strnlen: routine("z:pz", length),
  wcslen: routine("z:p", ({ memory }, text) => {
    let count = 0;
    while (memory.loadBits(text + count * 4, 4) !== 0n) count++;
    return count;
  }),
  strdup: routine("p:p", (p, text) => p.allocateString(p.memory.string(text))),
  strndup: routine("p:pz", (p, text, size) => p.allocateString(p.memory.string(text, size))),

  ...named(
    "memcmp bcmp memcmp_eq __memcmpeq",
    routine("i:ppz", (p, a, b, size) => compare(p.memory, a, b, size, false)),
  ),
  ...named(
    "strcmp strcoll",
    routine("i:pp", (p, a, b) => compare(p.memory, a, b, Infinity, true)),
  ),
  ...named(
    "strncmp strcmp_eq strncmp_eq",
    routine("i:ppz", (p, a, b, size) => compare(p.memory, a, b, size, true)),
  ),
  strcasecmp: routine("i:pp", (p, a, b) => compare(p.memory, a, b, Infinity, true, true)),
  strncasecmp: routine("i:ppz", (p, a, b, size) => compare(p.memory, a, b, size, true, true)),

  memchr: routine("p:piz", (p, from, byte, size) => {
    const before = p.memory.lengthUntil(from, byte & 0xff, size);
    return before < size ? from + before : 0;
  }),
  rawmemchr: routine("p:pi", (p, from, byte) => from + p.memory.lengthUntil(from, byte & 0xff)),
  memrchr: routine("p:piz", (p, from, byte, size) =>
    found(from, bytesAt(p, from, size).lastIndexOf(byte & 0xff)),
  ),
  memmem: routine("p:pzpz", (p, from, size, wanted, wantedSize) =>
    found(from, bytesAt(p, from, size).indexOf(bytesAt(p, wanted, wantedSize))),
  ),
  strchrnul: routine("p:pi", findByte),
  ...named(
    "strchr index",
    routine("p:pi", (p, text, byte) => {
      const at = findByte(p, text, byte);
      return byteAt(p, at) === (byte & 0xff) ? at : 0;
    }),
  ),
  ...named(
    "strrchr rindex",
    routine("p:pi", (p, text, byte) =>
      found(text, bytesAt(p, text, length(p, text) + 1).lastIndexOf(byte & 0xff)),
    ),
  ),
  strstr: routine("p:pp", (p, text, wanted) =>
    found(text, bytesAt(p, text, length(p, text)).indexOf(bytesAt(p, wanted, length(p, wanted)))),
  ),
  strcasestr: routine("p:pp", (p, text, wanted) => {
    const folded = (pointer: number): Buffer =>
      Buffer.from(Uint8Array.from(bytesAt(p, pointer, length(p, pointer)), lower));
    return found(text, folded(text).indexOf(folded(wanted)));
  }),
  strspn: routine("z:pp", (p, text, set) => span(p, text, set, true)),
  strcspn: routine("z:pp", (p, text, set) => span(p, text, set, false)),
  strpbrk: routine("p:pp", (p, text, set) => {
    const at = text + span(p, text, set, false);
    return byteAt(p, at) === 0 ? 0 : at;
  }),

  strtok: routine("p:pp", (p, text, separators) => {
    const [token, rest] = nextToken(p, text || p.token, separators);
    p.token = rest;
    return token;
  }),
  ...named(
    "strtok_r __strtok_r",
    routine("p:ppp", (p, text, separators, saved) => {
      const [token, rest] = nextToken(p, text || p.memory.loadWord(saved), separators);
      p.memory.storeWord(saved, rest);
      return token;
    }),
  ),
  strsep: routine("p:pp", (p, saved, separators) => {
    const token = p.memory.loadWord(saved);
    if (token !== 0) p.memory.storeWord(saved, cutToken(p, token, separators));
    return token;
  }),
  strerror: routine(
    "p:i",
    (p, number) => (
      p.memory.writeText(statics.message, `${errorMessage(number)}\0`),
      statics.message
    ),
  ),
};
