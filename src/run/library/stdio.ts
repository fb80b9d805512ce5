/** `<stdio.h>`, on the three standard streams. */
import { undefinedBehaviour, unsupported } from "../stop.ts";
import { named, routine, type Arguments, type Routine, type Routines } from "./define.ts";
import { format } from "./printf.ts";
import { errors, type Process } from "./process.ts";
import { scan } from "./scanf.ts";
import { FILE_SIZE, statics } from "./statics.ts";
import { EOF, type Reader } from "./streams.ts";
import { errorMessage } from "./string.ts";

const [STDIN, STDOUT, STDERR] = [0, 1, 2];

function descriptorOf(file: number): number {
  const descriptor = (file - statics.files) / FILE_SIZE;
  if (descriptor === STDIN || descriptor === STDOUT || descriptor === STDERR) return descriptor;
  throw undefinedBehaviour("a pointer to no stream is used as a FILE");
}

/** The number of bytes, or `EOF`. */
function put(process: Process, descriptor: number, text: string): number {
  if (descriptor !== STDOUT && descriptor !== STDERR) {
    process.errno = errors.EBADF;
    return EOF;
  }
  process.streams.write(text, descriptor === STDERR);
  return text.length;
}

function putByte(process: Process, descriptor: number, byte: number): number {
  return put(process, descriptor, String.fromCharCode(byte & 0xff)) === EOF ? EOF : byte & 0xff;
}

function putBytes(process: Process, descriptor: number, pointer: number, size: number): number {
  const address = process.memory.readable(pointer, size);
  return put(process, descriptor, process.memory.bytes.toString("latin1", address, address + size));
}

const nothingToRead: Reader = { get: () => EOF, unget: () => undefined };
const readerOf = (process: Process, descriptor: number): Reader =>
  descriptor === STDIN ? process.streams : nothingToRead;

/** Up to `limit` bytes, and not past `delimiter`. */
function take(process: Process, descriptor: number, limit: number, delimiter?: number): string {
  const reader = readerOf(process, descriptor);
  let text = "";
  for (let byte; text.length < limit && (byte = reader.get()) !== EOF;) {
    text += String.fromCharCode(byte);
    if (byte === delimiter) break;
  }
  return text;
}

function takeBytes(process: Process, descriptor: number, to: number, size: number): number {
  const text = take(process, descriptor, size);
  process.memory.writeText(to, text);
  return text.length;
}

function getLine(process: Process, to: number, size: number, file: number): number {
  const line = take(process, descriptorOf(file), size - 1, 10);
  if (line === "" && size !== 1) return 0;
  process.memory.writeText(to, `${line}\0`);
  return to;
}

function getDelimited(
  process: Process,
  buffer: number,
  capacity: number,
  delimiter: number,
  file: number,
): number {
  const { memory, heap } = process;
  const line = take(process, descriptorOf(file), Infinity, delimiter & 0xff);
  const old = memory.loadWord(buffer);
  if (old === 0 || memory.loadWord(capacity) <= line.length) {
    const size = Math.max(line.length + 1, old === 0 ? 120 : memory.loadWord(capacity) * 2);
    memory.storeWord(buffer, old === 0 ? heap.allocate(size) : heap.resize(old, size));
    memory.storeWord(capacity, size);
  }
  if (line === "") return EOF;
  memory.writeText(memory.loadWord(buffer), `${line}\0`);
  return line.length;
}

function printInto(
  process: Process,
  to: number,
  size: number,
  pattern: number,
  args: Arguments,
): number {
  const text = format(process, pattern, args);
  if (size > 0) process.memory.writeText(to, `${text.slice(0, size - 1)}\0`);
  return text.length;
}

function printAllocated(process: Process, to: number, pattern: number, args: Arguments): number {
  const text = format(process, pattern, args);
  process.memory.storeWord(to, process.allocateString(text));
  return text.length;
}

function scanString(process: Process, text: number, pattern: number, args: Arguments): number {
  const { memory } = process;
  const reader: Reader = {
    get: () =>
      memory.bytes[memory.readable(text, 1)] === 0
        ? EOF
        : memory.bytes[memory.readable(text++, 1)]!,
    unget: (byte) => void (byte !== EOF && text--),
  };
  return scan(process, reader, pattern, args);
}

/** The functions with a format: those that end in `...`, or with "v" those that take a `va_list`. */
function formatted(v: "" | "v"): Routines {
  // Both letters give the same type of argument.
  const rest = (v ? "V" : ".") as ".";
  return {
    [`${v}printf`]: routine(`i:p${rest}`, (p, pattern, args) =>
      put(p, STDOUT, format(p, pattern, args)),
    ),
    [`${v}fprintf`]: routine(`i:pp${rest}`, (p, file, pattern, args) =>
      put(p, descriptorOf(file), format(p, pattern, args)),
    ),
    [`${v}dprintf`]: routine(`i:ip${rest}`, (p, descriptor, pattern, args) =>
      put(p, descriptor, format(p, pattern, args)),
    ),
    [`${v}sprintf`]: routine(`i:pp${rest}`, (p, to, pattern, args) =>
      printInto(p, to, Infinity, pattern, args),
    ),
    [`${v}snprintf`]: routine(`i:pzp${rest}`, printInto),
    [`${v}asprintf`]: routine(`i:pp${rest}`, printAllocated),
    [`__${v}printf_chk`]: routine(`i:ip${rest}`, (p, _, pattern, args) =>
      put(p, STDOUT, format(p, pattern, args)),
    ),
    [`__${v}fprintf_chk`]: routine(`i:pip${rest}`, (p, file, _, pattern, args) =>
      put(p, descriptorOf(file), format(p, pattern, args)),
    ),
    [`__${v}sprintf_chk`]: routine(`i:pizp${rest}`, (p, to, _, _room, pattern, args) =>
      printInto(p, to, Infinity, pattern, args),
    ),
    [`__${v}snprintf_chk`]: routine(`i:pzizp${rest}`, (p, to, size, _, _room, pattern, args) =>
      printInto(p, to, size, pattern, args),
    ),
    [`${v}scanf`]: routine(`i:p${rest}`, (p, pattern, args) => scan(p, p.streams, pattern, args)),
    [`${v}fscanf`]: routine(`i:pp${rest}`, (p, file, pattern, args) =>
      scan(p, readerOf(p, descriptorOf(file)), pattern, args),
    ),
    [`${v}sscanf`]: routine(`i:pp${rest}`, scanString),
  };
}

const refused = (name: string): [string, Routine] => [
  name,
  () => {
    throw unsupported(`'${name}': a program cannot reach the host's files, processes or network`);
  },
];

export const stdioRoutines: Routines = {
  ...formatted(""),
  ...formatted("v"),
  puts: routine("i:p", (p, text) => put(p, STDOUT, `${p.memory.string(text)}\n`)),
  fputs: routine("i:pp", (p, text, file) =>
    put(p, descriptorOf(file), p.memory.string(text)) === EOF ? EOF : 1,
  ),
  putchar: routine("i:i", (p, byte) => putByte(p, STDOUT, byte)),
  ...named(
    "putc fputc",
    routine("i:ip", (p, byte, file) => putByte(p, descriptorOf(file), byte)),
  ),
  __overflow: routine("i:pi", (p, file, byte) => putByte(p, descriptorOf(file), byte)),
  fwrite: routine("z:pzzp", (p, from, size, count, file) =>
    putBytes(p, descriptorOf(file), from, size * count) > 0 ? count : 0,
  ),
  write: routine("z:ipz", putBytes),
  perror: routine("v:p", (p, text) => {
    const label = text === 0 ? "" : p.memory.string(text);
    put(p, STDERR, `${label && `${label}: `}${errorMessage(p.errno)}\n`);
  }),

  getchar: routine("i:", (p) => p.streams.get()),
  ...named(
    "getc fgetc __uflow",
    routine("i:p", (p, file) => readerOf(p, descriptorOf(file)).get()),
  ),
  ungetc: routine("i:ip", (p, byte, file) => {
    if (byte !== EOF) readerOf(p, descriptorOf(file)).unget((byte &= 0xff));
    return byte;
  }),
  fgets: routine("p:pip", getLine),
  __fgets_chk: routine("p:pzip", (p, to, _, size, file) => getLine(p, to, size, file)),
  getline: routine("z:ppp", (p, buffer, capacity, file) =>
    getDelimited(p, buffer, capacity, 10, file),
  ),
  ...named("getdelim __getdelim", routine("z:ppip", getDelimited)),
  fread: routine("z:pzzp", (p, to, size, count, file) =>
    Math.floor(takeBytes(p, descriptorOf(file), to, size * count) / (size || 1)),
  ),
  read: routine("z:ipz", takeBytes),

  feof: routine("i:p", (p, file) => Number(descriptorOf(file) === STDIN && p.streams.atEnd)),
  clearerr: routine(
    "v:p",
    (p, file) => void (descriptorOf(file) === STDIN && (p.streams.atEnd = false)),
  ),
  fileno: routine("i:p", (_, file) => descriptorOf(file)),
  ...named(
    "fflush fclose",
    routine("i:", (p) => (p.streams.flush(), 0)),
  ),
  ...named(
    "ferror setvbuf setbuf setlinebuf flockfile funlockfile isatty",
    routine("i:", () => 0),
  ),
  ...Object.fromEntries(
    "fopen fopen64 freopen fdopen open open64 creat tmpfile tmpnam mkstemp remove rename unlink opendir system popen fork execv execve execvp socket"
      .split(" ")
      .map(refused),
  ),
};
