/** How many bytes each part of a `sprintf` or `snprintf` format produces. */
import {
  rangeOfConversion,
  intervalOf,
  isValue,
  parsePrintfFormat,
  Range,
  types,
} from "../../../ir/index.ts";
import type {
  BuiltinFormat,
  Call,
  Interval,
  Operand,
  PrintfDirective,
  Value,
} from "../../../ir/index.ts";
import type { Length, StringLengths } from "./lengths.ts";

/** How many bytes a directive, or a whole format, produces. */
export interface Output {
  readonly min: bigint;
  /** Holds in every run. Absent if there is no bound, or the library may differ or fail. */
  readonly max: bigint | undefined;
  /** What level 1 of the warnings assumes: an unknown number is 1 and an unknown string empty. */
  readonly likely: bigint;
  /** What level 2 assumes: the longest number, and one character for an unknown string. */
  readonly worst: bigint;
}

/** A part of a format, with the number of bytes that it produces. */
export interface Directive extends Output {
  /** As written. Plain text counts as a directive too. */
  readonly text: string;
  /** The place among the call's arguments of the string that `%s` reads. */
  readonly stringArgument?: number;
}

const ANY_INT: Interval = { min: -(2n ** 31n), max: 2n ** 31n - 1n };

/**
 * The parts of a call's format, which the callee's `Builtin` locates. Nothing if the format is
 * unknown, or has what we do not measure, such as `%n` or `%1$d`.
 */
export function measureFormat(
  call: Call,
  { argument: formatIndex, takesList }: BuiltinFormat,
  strings: StringLengths,
): Directive[] | undefined {
  const position = strings.position(call.operands[formatIndex] as Value);
  const format = position && strings.constantAt(position);
  if (!format?.isWhole || call.forwardsVarargs) return undefined;
  const directives: Directive[] = [];
  let next = formatIndex + 1;
  const amount = (written: string): Interval | undefined => {
    if (written !== "*") return intervalOf(BigInt(written));
    if (takesList) return ANY_INT;
    const argument = call.operands[next++];
    const isInt = argument?.type.kind === "integer" && argument.type.bits === 32;
    return isInt && argument.type.signed ? strings.sizes.interval(argument, call) : undefined;
  };
  for (const directive of parsePrintfFormat(format.text)) {
    const { before, text, flags, length: size, conversion: letter } = directive;
    if (before) directives.push({ text: before, ...fixed(BigInt(before.length)) });
    if (text === "") break;
    if (text === "%%") {
      directives.push({ text, ...fixed(1n) });
      continue;
    }
    if (!isStandard(directive)) return undefined;
    const width = amount(directive.width);
    const precision = amount(directive.precision ?? "-1");
    const argument = takesList ? undefined : call.operands[next++];
    if (!width || !precision || !(argument ?? takesList)) return undefined;
    const output = measure({ letter, flags, size, precision }, argument, call, strings);
    if (!output) return undefined;
    const read = letter === "s" && argument ? { stringArgument: next - 1 } : {};
    directives.push({ text, ...padded(output, width), ...read });
  }
  return directives;
}

/** Whether a directive is one of ISO C's that print an argument. */
function isStandard({ text, flags, length, conversion }: PrintfDirective): boolean {
  const isExtended = text.includes("$") || /['I]/.test(flags) || length === "q" || length === "Z";
  return !isExtended && /[diuoxXcspaAeEfFgG]/.test(conversion);
}

/** The output of directives that follow one another. */
export function totalOf(outputs: readonly Output[]): Output {
  return outputs.reduce(
    (sum, each) => ({
      min: sum.min + each.min,
      max: sum.max === undefined || each.max === undefined ? undefined : sum.max + each.max,
      likely: sum.likely + each.likely,
      worst: sum.worst + each.worst,
    }),
    fixed(0n),
  );
}

interface Conversion {
  readonly letter: string;
  readonly flags: string;
  readonly size: string;
  /** A negative one counts as none. */
  readonly precision: Interval;
}

function measure(
  conversion: Conversion,
  argument: Operand | undefined,
  call: Call,
  strings: StringLengths,
): Output | undefined {
  const { letter, size, precision } = conversion;
  if (argument && !isValue(argument)) return undefined;
  if (letter === "c") return size === "" ? fixed(1n) : undefined;
  if (letter === "p") return { min: 1n, max: undefined, likely: 1n, worst: 1n };
  if (/[aefg]/i.test(letter)) return floating(conversion);
  if (letter !== "s") return integer(conversion, argument, call, strings);
  if (size !== "" || (argument && argument.type.kind !== "pointer")) return undefined;

  const {
    min = 0n,
    max,
    memberMax,
    isTerminated,
  }: Partial<Length> = argument ? strings.length(argument, call) : {};
  const longest = memberMax ?? (argument && declaredLength(argument, call, strings));
  // Warnings go by the least precision, so that a range of them raises none by itself.
  const cut = (length: bigint): bigint =>
    precision.max < 0n ? length : lesser(length, greater(precision.min, 0n));
  // With a precision, an array needs no terminator.
  const most = max === undefined || isTerminated || precision.max < 0n ? max : max + 1n;
  return {
    min: cut(min),
    max: precision.min < 0n ? most : lesser(most ?? precision.max, precision.max),
    likely: cut(greater(longest ?? 0n, min)),
    worst: cut(greater(longest ?? 1n, min)),
  };
}

/** A trailing array may be longer than declared, but a string as long as that is likely enough. */
function declaredLength(pointer: Value, call: Call, { sizes }: StringLengths): bigint | undefined {
  const [pointee, other] = sizes.pointees(pointer, call);
  const member = other ? undefined : pointee?.member;
  if (!member?.isTrailing || member.offset.min < 0n) return undefined;
  const longest = BigInt(member.field.type.size) - member.offset.min - 1n;
  return longest > 0n ? longest : undefined;
}

function integer(
  { letter, flags, size, precision }: Conversion,
  argument: Value | undefined,
  call: Call,
  { sizes }: StringLengths,
): Output | undefined {
  const { longBits, pointerBits } = sizes.fn.layout;
  const widths = {
    hh: 8,
    h: 16,
    l: longBits,
    ll: 64,
    L: 64,
    j: 64,
    z: pointerBits,
    t: pointerBits,
  };
  const bits = size === "" ? 32 : widths[size as keyof typeof widths];
  const type = argument?.type ?? types.integer(Math.max(bits, 32), true);
  if (type.kind !== "integer" || type.bits !== Math.max(bits, 32)) return undefined;
  let given: Range | undefined = Range.of(type, types.minimumOf(type), types.maximumOf(type));
  if (argument?.kind === "int") given = Range.of(type, argument.value);
  else if (argument) given = sizes.ranges.at(argument, call);
  if (!given || given.isEmpty) return undefined;
  const signed = letter === "d" || letter === "i";
  const { min: low, max: high } = rangeOfConversion({ bits, signed }, given);

  const length = (value: bigint, places: bigint): bigint => {
    const radix = letter === "o" ? 8 : /x/i.test(letter) ? 16 : 10;
    const digits = value === 0n ? 0n : BigInt(magnitude(value).toString(radix).length);
    const isAlternate = flags.includes("#");
    const body = greater(digits + BigInt(isAlternate && radix === 8), places < 0n ? 1n : places);
    const sign = value < 0n || (signed && /[+ ]/.test(flags));
    return body + BigInt(sign) + (isAlternate && radix === 16 && value !== 0n ? 2n : 0n);
  };
  const longest = (places: bigint): bigint => greater(length(low, places), length(high, places));
  const fewest = precision.max < 0n ? -1n : greater(precision.min, 0n);
  const most = precision.min < 0n ? greater(precision.max, 1n) : precision.max;
  const isUnknown = given.min === given.width.min && given.max === given.width.max;
  return {
    min: length(low > 0n ? low : high < 0n ? high : 0n, fewest),
    max: longest(most),
    likely: isUnknown ? length(1n, fewest) : longest(fewest),
    worst: longest(fewest),
  };
}

/** The value is not looked at: it is taken as 1 at level 1, and as the longest at level 2. */
function floating({ letter, precision }: Conversion): Output {
  const places = precision.max < 0n ? 6n : greater(precision.min, 0n);
  const fraction = places > 0n ? places + 1n : 0n;
  const kind = letter.toLowerCase();
  const likely = kind === "f" ? 1n + fraction : kind === "e" ? 5n + fraction : 1n;
  const worst = kind === "f" ? 310n + fraction : (kind === "g" ? 6n : 7n) + fraction;
  return { min: lesser(likely, 3n), max: undefined, likely, worst };
}

/** A negative width pads on the other side. */
function padded({ min, max, likely, worst }: Output, width: Interval): Output {
  const least = width.min > 0n ? width.min : width.max < 0n ? -width.max : 0n;
  const most = greater(magnitude(width.min), magnitude(width.max));
  return {
    min: greater(min, least),
    max: max === undefined ? undefined : greater(max, most),
    likely: greater(likely, least),
    worst: greater(worst, least),
  };
}

const fixed = (bytes: bigint): Output => ({ min: bytes, max: bytes, likely: bytes, worst: bytes });
const lesser = (a: bigint, b: bigint): bigint => (a < b ? a : b);
const greater = (a: bigint, b: bigint): bigint => (a > b ? a : b);
const magnitude = (value: bigint): bigint => (value < 0n ? -value : value);
