/** Numbers from text: `strtol`, `strtod` and their kin. */
import {
  decodeFloat,
  encodeFloat,
  floatFormats,
  floatToNumber,
  roundToFloat,
} from "../../../ir/core/float.ts";
import type { FloatType } from "../../../ir/core/types.ts";
import type { FloatConstant } from "../../../ir/core/values.ts";
import { named, routine, type Routines } from "./define.ts";
import { errors, type Process } from "./process.ts";

export interface Parsed<T> {
  readonly value: T;
  /** How many characters it took. 0 if they hold no number. */
  readonly length: number;
  readonly outOfRange: boolean;
}

/** Saturates at the ends of `bits` bits. */
export function parseInteger(
  text: string,
  base: number,
  bits: number,
  signed: boolean,
): Parsed<bigint> {
  const [lead, sign] = /^[ \t-\r]*([-+]?)/.exec(text)!;
  let at = lead.length;
  if ((base === 0 || base === 16) && /^0x[\da-f]/i.test(text.slice(at, at + 3)))
    [at, base] = [at + 2, 16];
  else if (base === 0) base = text[at] === "0" ? 8 : 10;
  const start = at;
  const most = signed
    ? (1n << BigInt(bits - 1)) - (sign === "-" ? 0n : 1n)
    : (1n << BigInt(bits)) - 1n;
  let magnitude = 0n;
  for (let digit; (digit = parseInt(text[at] ?? "", 36)) < base; at++) {
    if (magnitude <= most) magnitude = magnitude * BigInt(base) + BigInt(digit);
  }
  const outOfRange = magnitude > most;
  if (outOfRange) magnitude = most;
  const value = sign === "-" && (signed || !outOfRange) ? -magnitude : magnitude;
  return { value, length: at === start ? 0 : at, outOfRange };
}

const FLOAT =
  /^[ \t-\r]*(?<sign>[-+]?)(?:(?<infinity>inf(?:inity)?)|nan(?:\((?<payload>\w*)\))?|0x(?<hex>[\da-f]+\.?[\da-f]*|\.[\da-f]+)(?:p(?<power>[-+]?\d+))?|(?<decimal>\d+\.?\d*|\.\d+)(?:e(?<exponent>[-+]?\d+))?)/i;

export function parseReal(text: string, type: FloatType): Parsed<FloatConstant> {
  const { format } = type;
  const match = FLOAT.exec(text);
  const give = (bits: bigint, outOfRange: boolean = false): Parsed<FloatConstant> => ({
    value: { kind: "float", type, bits },
    length: match?.[0].length ?? 0,
    outOfRange,
  });
  if (!match) return give(0n);
  const { sign, infinity, payload = "", hex, power = "0", decimal, exponent = "0" } = match.groups!;
  const negative = sign === "-";
  const digits = hex ?? decimal;
  if (infinity) return give(encodeFloat(format, { kind: "infinite", negative }));
  if (!digits)
    return give(
      encodeFloat(format, {
        kind: "nan",
        negative,
        quiet: true,
        payload: parseInteger(payload, 0, 64, false).value,
      }),
    );

  const [whole, fraction = ""] = digits.split(".");
  const significand = BigInt(`${hex ? "0x" : ""}${whole}${fraction}`);
  // Beyond this, a number is zero or infinite in every format.
  const reach = 20_000 + digits.length * 4;
  const scale =
    Math.max(Math.min(Number(hex ? power : exponent), reach), -reach) -
    fraction.length * (hex ? 4 : 1);
  const ten = hex ? 1n : 10n ** BigInt(Math.abs(scale));
  const { bits, exact } = roundToFloat(
    format,
    negative,
    significand * (scale > 0 ? ten : 1n),
    scale < 0 ? ten : 1n,
    hex ? scale : 0,
  );
  const result = decodeFloat(format, bits);
  const tiny =
    result.kind === "finite" &&
    result.significand >> BigInt(floatFormats[format].precision - 1) === 0n;
  return give(bits, result.kind === "infinite" || (tiny && !exact));
}

/** The start of a string, as far as it could belong to a number. The rest may be long, or unreadable. */
function numberText({ memory }: Process, pointer: number): string {
  let text = "";
  for (let seen = false; ;) {
    const address = memory.readable(pointer + text.length, 1);
    const character = String.fromCharCode(memory.bytes[address]!);
    memory.demandSet(address, 1);
    const blank = character === " " || (character >= "\t" && character <= "\r");
    const signFits = !seen || /[ep]/i.test(text.at(-1)!);
    if (blank ? seen : !/[\w.()]/.test(character) && !(signFits && /[-+]/.test(character)))
      return text;
    seen ||= !blank;
    text += character;
  }
}

function finish<T>(
  process: Process,
  text: number,
  end: number,
  { value, length, outOfRange }: Parsed<T>,
): T {
  if (end !== 0) process.memory.storeWord(end, text + length);
  if (outOfRange) process.errno = errors.ERANGE;
  return value;
}

const toInteger =
  (bits: number | undefined, signed: boolean) =>
  (process: Process, text: number, end: number, base: number): bigint => {
    if (base >= 0 && base !== 1 && base <= 36) {
      return finish(
        process,
        text,
        end,
        parseInteger(numberText(process, text), base, bits ?? process.layout.longBits, signed),
      );
    }
    process.errno = errors.EINVAL;
    return 0n;
  };

function toReal(process: Process, text: number, end: number, type: FloatType): FloatConstant {
  return finish(process, text, end, parseReal(numberText(process, text), type));
}

const [toLong, toLongLong] = [toInteger(undefined, true), toInteger(64, true)];

export const numberRoutines: Routines = {
  strtol: routine("l:ppi", toLong),
  strtoul: routine("l:ppi", toInteger(undefined, false)),
  ...named("strtoll strtoq strtoimax", routine("q:ppi", toLongLong)),
  ...named("strtoull strtouq strtoumax", routine("q:ppi", toInteger(64, false))),
  atoi: routine("i:p", (process, text) => Number(BigInt.asIntN(32, toLong(process, text, 0, 10)))),
  atol: routine("l:p", (process, text) => toLong(process, text, 0, 10)),
  atoll: routine("q:p", (process, text) => toLongLong(process, text, 0, 10)),
  atof: routine("d:p", (process, text) =>
    floatToNumber(toReal(process, text, 0, process.types.double)),
  ),
  strtod: routine("d:pp", (process, text, end) =>
    floatToNumber(toReal(process, text, end, process.types.double)),
  ),
  strtof: routine("f:pp", (process, text, end) =>
    floatToNumber(toReal(process, text, end, process.types.float)),
  ),
  strtold: routine("e:pp", (process, text, end) =>
    toReal(process, text, end, process.types.longDouble),
  ),
};
