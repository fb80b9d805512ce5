/** C's numbers and strings, from text and to text, exactly. */
import { convertFloat, decodeFloat, roundToFloat } from "../core/float.ts";
import { cTypes, type DataLayout } from "../core/layout.ts";
import { maximumOf, type FloatFormat, type IntegerType } from "../core/types.ts";

export interface IntegerLiteral {
  readonly value: bigint;
  /** The type that C gives it. */
  readonly type: IntegerType;
}

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/i;

/** Nothing if the text is no integer. The value may be too large for any type. */
export function parseInteger(text: string, layout: DataLayout): IntegerLiteral | undefined {
  const match = INTEGER.exec(text);
  if (!match) return undefined;
  const digits = match[1]!;
  const suffix = match[2]!.toLowerCase();
  const decimal = digits[0] !== "0";
  const value = BigInt(!decimal && /^0\d/.test(digits) ? `0o${digits}` : digits);
  const c = cTypes(layout);
  if (suffix === "" && value < 32768n) return { value, type: c.int };
  const unsigned = suffix.includes("u");
  const ranks = [c.int, c.unsigned, c.long, c.unsignedLong, c.longLong, c.unsignedLongLong];
  for (let i = 2 * (suffix.length - Number(unsigned)); i < ranks.length; i++) {
    const type = ranks[i]!;
    const allowed = type.signed ? !unsigned : unsigned || !decimal;
    if (allowed && value <= maximumOf(type)) return { value, type };
  }
  return { value, type: unsigned || value > maximumOf(c.int128) ? c.unsignedInt128 : c.int128 };
}

const DECIMAL = /^(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
const HEXADECIMAL = /^0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)$/i;
/** Beyond this power of ten, every format has overflowed or underflowed. */
const LARGEST_POWER = 5100;

/** The encoding nearest to a decimal or hexadecimal number that has no sign and no suffix. */
export function parseFloatBits(
  text: string,
  format: FloatFormat,
  negative: boolean = false,
): bigint | undefined {
  const hex = HEXADECIMAL.exec(text);
  const match = hex ?? DECIMAL.exec(text);
  if (!match) return undefined;
  const [, whole = "", fraction = "", power = "0"] = match;
  const digits = (whole + fraction).replace(/^0+/, "");
  const clamp = (exponent: number, scale: number): number =>
    Math.min(Math.max(exponent, -scale * (LARGEST_POWER + digits.length)), scale * LARGEST_POWER);
  if (hex) {
    const exponent = clamp(Number(power) - 4 * fraction.length, 4);
    return roundToFloat(format, negative, BigInt(`0x0${digits}`), 1n, exponent).bits;
  }
  const exponent = clamp(Number(power) - fraction.length, 1);
  const fives = 5n ** BigInt(Math.abs(exponent));
  const significand = BigInt(`0${digits}`);
  return exponent < 0
    ? roundToFloat(format, negative, significand, fives, exponent).bits
    : roundToFloat(format, negative, significand * fives, 1n, exponent).bits;
}

const scratch = new DataView(new ArrayBuffer(8));

/** A finite number as a short decimal that reads back the same, or else in hexadecimal. */
export function formatFiniteFloat(format: FloatFormat, bits: bigint): string {
  const number = decodeFloat(format, bits);
  if (number.kind !== "finite") throw new TypeError("this number is not finite");
  const sign = number.negative ? "-" : "";
  scratch.setBigUint64(0, convertFloat(format, bits, "binary64"));
  const nearest = Math.abs(scratch.getFloat64(0));
  const narrow = format === "binary16" || format === "binary32";
  for (let digits = narrow ? 1 : 17; digits <= 17; digits++) {
    const rounded = Number(nearest.toPrecision(digits));
    if (format === "binary32" && Math.fround(rounded) !== nearest) continue;
    const text = String(rounded);
    if (parseFloatBits(text, format, number.negative) !== bits) continue;
    return `${sign}${text}${/[.e]/.test(text) ? "" : ".0"}`;
  }
  return `${sign}0x${number.significand.toString(16)}p${number.exponent}`;
}

const escapes: Readonly<Record<string, number>> = {
  a: 7,
  b: 8,
  t: 9,
  n: 10,
  v: 11,
  f: 12,
  r: 13,
  e: 27,
};
const PIECE = /\\(?:([0-7]{1,3})|x([\da-fA-F]+)|(u[\da-fA-F]{4}|U[\da-fA-F]{8})|([^]))|[^\\]+/g;

/** The code units of what stands between quotes, as UTF-8, UTF-16 or UTF-32 by `unitSize`. */
export function unescapeUnits(body: string, unitSize: number): number[] {
  const units: number[] = [];
  const addText = (text: string): void => {
    if (unitSize === 1) for (const byte of Buffer.from(text)) units.push(byte);
    else if (unitSize === 2) for (let i = 0; i < text.length; i++) units.push(text.charCodeAt(i));
    else for (const character of text) units.push(character.codePointAt(0)!);
  };
  for (const [piece, octal, hex, universal, letter] of body.matchAll(PIECE)) {
    if (octal) units.push(parseInt(octal, 8) % 256 ** unitSize);
    else if (hex) units.push(parseInt(hex.slice(-2 * unitSize), 16));
    else if (universal) {
      addText(String.fromCodePoint(Math.min(parseInt(universal.slice(1), 16), 0x10ffff)));
    } else if (letter && letter in escapes) units.push(escapes[letter]!);
    else if (letter !== "\n") addText(letter ?? piece);
  }
  return units;
}

/** The bytes of a narrow string, one to a character, from what stands between its quotes. */
export function unescapeBytes(body: string): string {
  if (!/[^ -[\]-~]/.test(body)) return body;
  return Buffer.from(unescapeUnits(body, 1)).toString("latin1");
}

const shortEscapes: Readonly<Record<string, string>> = { "\n": "\\n", "\t": "\\t", "\r": "\\r" };

/** A C string literal for bytes. It is plain ASCII, and holds no trigraph. */
export function quoteBytes(bytes: string): string {
  const escape = (character: string): string => {
    if ('"\\?'.includes(character)) return `\\${character}`;
    return shortEscapes[character] ?? `\\${character.charCodeAt(0).toString(8).padStart(3, "0")}`;
  };
  return `"${bytes.replace(/[^ -~]|["\\]|(?<=\?)\?/g, escape)}"`;
}

/**
 * A literal for text that is no C object, such as a file name. Characters stand for themselves,
 * and an escape gives one character, so that both bytes and Unicode pass unchanged.
 */
export function quoteText(text: string): string {
  const pieces = text.split(/([^\0-\xff])/).map((piece, i) => {
    if (i % 2 === 0) return quoteBytes(piece).slice(1, -1);
    return `\\u${piece.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
  return `"${pieces.join("")}"`;
}

export function unescapeText(body: string): string {
  if (!body.includes("\\")) return body;
  return unescapeUnits(body, 2)
    .map((unit) => String.fromCharCode(unit))
    .join("");
}
