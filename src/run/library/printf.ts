/** What the `printf` family writes. */
import {
  parsePrintfFormat,
  type PrintfDirective as Directive,
} from "../../../ir/builtins/printf-format.ts";
import { decodeFloat } from "../../../ir/core/float.ts";
import type { FloatFormat } from "../../../ir/core/types.ts";
import { Stop, unsupported } from "../stop.ts";
import type { Arguments } from "./define.ts";
import { formatMagnitude } from "./format-float.ts";
import type { Process } from "./process.ts";
import { errorMessage } from "./string.ts";

const WIDEST = 2 ** 27;
/** Stands for the size of a `long double` among those of arguments. */
const LONG_DOUBLE = 10;

const parsed = new Map<string, readonly Directive[]>();

function parse(format: string): readonly Directive[] {
  const known = parsed.get(format);
  if (known) return known;
  const directives = parsePrintfFormat(format);
  if (parsed.size > 1000) parsed.clear();
  parsed.set(format, directives);
  return directives;
}

/** The size of the integer that a length modifier stands for. */
export function integerSize(length: string, word: number): number {
  if (length === "") return 4;
  return length === "hh"
    ? 1
    : length === "h"
      ? 2
      : length.length === 1 && "lzZt".includes(length)
        ? word
        : 8;
}

function argumentSize({ conversion, length }: Directive, word: number): number {
  if (conversion === "") return 0;
  if ("diouxXbB".includes(conversion)) return Math.max(integerSize(length, word), 4);
  if ("aAeEfFgG".includes(conversion)) return length === "L" || length === "ll" ? LONG_DOUBLE : 8;
  return "spnS".includes(conversion) ? word : "cC".includes(conversion) ? 4 : 0;
}

export function format(process: Process, formatPointer: number, args: Arguments): string {
  const { memory } = process;
  const directives = parse(memory.string(formatPointer));
  const take = (size: number): bigint =>
    size === LONG_DOUBLE ? args.longDouble().bits : args.bits(size);
  const numbered = directives.some((each) => each.position)
    ? takeNumbered(directives, memory.word, take)
    : undefined;
  const argument = (size: number, position: number | undefined): bigint =>
    position && numbered ? numbered[position - 1]! : take(size);
  const amount = (text: string): number =>
    text.startsWith("*")
      ? Number(BigInt.asIntN(32, argument(4, parseInt(text.slice(1)))))
      : Number(text);

  let output = "";
  for (const directive of directives) {
    output += directive.before;
    if (directive.text === "") break;
    const width = amount(directive.width);
    const given = directive.precision === undefined ? -1 : amount(directive.precision);
    const precision = given < 0 ? undefined : given;
    if (Math.abs(width) > WIDEST || (given > WIDEST && directive.conversion !== "s"))
      throw new Stop("limit", `a printf field of more than ${WIDEST} characters`);
    const size = argumentSize(directive, memory.word);
    const value = size === 0 ? 0n : argument(size, directive.position);
    if (directive.conversion === "n") {
      memory.storeBits(
        Number(value),
        integerSize(directive.length, memory.word),
        BigInt(output.length),
      );
      continue;
    }
    const { prefix = "", digits, zeros = false } = convert(process, directive, value, precision);
    const { flags, conversion } = directive;
    if (conversion === "%") output += digits;
    else if (width < 0 || flags.includes("-")) output += (prefix + digits).padEnd(Math.abs(width));
    else if (zeros && flags.includes("0"))
      output += prefix + digits.padStart(width - prefix.length, "0");
    else output += (prefix + digits).padStart(width);
  }
  return output;
}

/** With `%2$d`, the sizes of all arguments must be known before any can be found. */
function takeNumbered(
  directives: readonly Directive[],
  word: number,
  take: (size: number) => bigint,
): bigint[] {
  const sizes = new Map<number, number>();
  for (const directive of directives) {
    for (const text of [directive.width, directive.precision])
      if (text?.endsWith("$")) sizes.set(parseInt(text.slice(1)), 4);
    if (directive.position) sizes.set(directive.position, argumentSize(directive, word));
  }
  const count = [...sizes.keys()].reduce((a, b) => Math.max(a, b), 0);
  const values: bigint[] = [];
  while (values.length < count) values.push(take(sizes.get(values.length + 1) || 4));
  return values;
}

interface Field {
  /** The sign and base, which go before any zeros that fill the width. */
  readonly prefix?: string;
  readonly digits: string;
  /** Whether the `0` flag applies. */
  readonly zeros?: boolean;
}

function signOf(negative: boolean, flags: string): string {
  return negative ? "-" : flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
}

function convert(
  process: Process,
  directive: Directive,
  value: bigint,
  precision: number | undefined,
): Field {
  const { memory } = process;
  const { conversion, flags, length, text } = directive;
  if (conversion === "") return { digits: "" };
  if ("diouxXbB".includes(conversion))
    return convertInteger(directive, value, integerSize(length, memory.word) * 8, precision);
  if ("aAeEfFgG".includes(conversion)) {
    return convertFloat(
      directive,
      value,
      argumentSize(directive, memory.word) === 8 ? "binary64" : "x87",
      precision,
    );
  }
  const wide = length === "l" || conversion === "C" || conversion === "S";
  switch (conversion.toLowerCase()) {
    case "%":
      return { digits: "%" };
    case "c":
      return { digits: wide ? narrow(value) : String.fromCharCode(Number(value & 0xffn)) };
    case "m":
      return { digits: errorMessage(process.errno).slice(0, precision) };
    case "s": {
      if (value === 0n) return { digits: (precision ?? 6) >= 6 ? "(null)" : "" };
      if (!wide) return { digits: memory.string(Number(value), precision) };
      let digits = "";
      for (
        let at = Number(value);
        digits.length < (precision ?? Infinity) && memory.loadBits(at, 4);
        at += 4
      )
        digits += narrow(memory.loadBits(at, 4));
      return { digits };
    }
    case "p": {
      if (value === 0n) return { digits: "(nil)" };
      const field = convertInteger(
        { ...directive, conversion: "x", flags: "#" },
        value,
        64,
        precision,
      );
      return { ...field, prefix: `${signOf(false, flags)}0x` };
    }
    default:
      return { digits: text };
  }
}

function narrow(character: bigint): string {
  if (character > 0x7fn) throw unsupported("printing a wide character beyond ASCII");
  return String.fromCharCode(Number(character));
}

const bases: Readonly<Record<string, number>> = { o: 8, x: 16, X: 16, b: 2, B: 2 };

function convertInteger(
  { conversion, flags }: Directive,
  bits: bigint,
  width: number,
  precision: number | undefined,
): Field {
  const signed = conversion === "d" || conversion === "i";
  const value = signed ? BigInt.asIntN(width, bits) : BigInt.asUintN(width, bits);
  const base = bases[conversion] ?? 10;
  let digits = (value === 0n ? "" : (value < 0n ? -value : value).toString(base)).padStart(
    precision ?? 1,
    "0",
  );
  let prefix = signed ? signOf(value < 0n, flags) : "";
  if (flags.includes("#") && base === 8 && !digits.startsWith("0")) digits = `0${digits}`;
  if (flags.includes("#") && (base === 16 || base === 2) && value !== 0n) prefix = `0${conversion}`;
  return {
    prefix,
    digits: conversion === "X" ? digits.toUpperCase() : digits,
    zeros: precision === undefined,
  };
}

function convertFloat(
  { conversion, flags }: Directive,
  bits: bigint,
  floatFormat: FloatFormat,
  precision: number | undefined,
): Field {
  const number = decodeFloat(floatFormat, bits);
  const lower = conversion.toLowerCase();
  const cased = (text: string): string => (lower === conversion ? text : text.toUpperCase());
  const sign = signOf(number.negative, flags);
  if (number.kind !== "finite")
    return { prefix: sign, digits: cased(number.kind === "nan" ? "nan" : "inf") };
  const digits = cased(formatMagnitude(number, floatFormat, lower, precision, flags.includes("#")));
  return { prefix: sign + cased(lower === "a" ? "0x" : ""), digits, zeros: true };
}
