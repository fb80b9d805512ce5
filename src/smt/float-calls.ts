/** The float operations that round, as calls on bit patterns: their names, values and SMT-LIB. */
import { float, floatFormats, floatToNumber, roundToFloat } from "../../ir/core/float.ts";
import { cTypes, x86_64 } from "../../ir/core/layout.ts";
import type { FloatType } from "../../ir/core/types.ts";
import type { SmtTerm, Terms } from "./terms.ts";

/** SMT-LIB's names: to nearest and even, to nearest and away, up, down and toward zero. */
export type Rounding = "RNE" | "RNA" | "RTP" | "RTN" | "RTZ";

export type FloatCall =
  | "add"
  | "mul"
  | "div"
  | "sqrt"
  | "roundToIntegral"
  | "convert"
  | "fromSigned"
  | "fromUnsigned"
  /** To a signed integer, which must be wide enough. */
  | "toSigned";

export function floatCall(
  terms: Terms,
  what: FloatCall,
  rounding: Rounding,
  bits: number,
  operands: SmtTerm[],
): SmtTerm {
  if (what === "add" || what === "mul") operands.sort((a, b) => a.id - b.id);
  return terms.call(`fp ${what} ${rounding}`, bits, operands);
}

function partsOf({ name }: SmtTerm): [FloatCall, Rounding] | undefined {
  const [kind, what, rounding] = name.split(" ");
  return kind === "fp" ? [what as FloatCall, rounding as Rounding] : undefined;
}

export const isFloatCall = (term: SmtTerm): boolean => term.op === "call" && !!partsOf(term);

const typeOfWidth = (bits: number): FloatType => cTypes(x86_64)[bits === 32 ? "float" : "double"];

/** What ties `self`, the bits of a call, to its operands. A NaN may have any sign and payload. */
export function floatConstraint(term: SmtTerm, self: string, operands: readonly string[]): string {
  const [what, rounding] = partsOf(term)!;
  const toFloat = (bits: number): string => {
    const { exponentBits, precision } = floatFormats[typeOfWidth(bits).format];
    return `(_ to_fp ${exponentBits} ${precision})`;
  };
  const floats = operands
    .map((text, i) => `(${toFloat(term.operands[i]!.bits)} ${text})`)
    .join(" ");
  if (what === "toSigned") return `(= ${self} ((_ fp.to_sbv ${term.bits}) ${rounding} ${floats}))`;
  const own = toFloat(term.bits);
  const head =
    what === "fromUnsigned"
      ? own.replace("to_fp", "to_fp_unsigned")
      : what === "fromSigned" || what === "convert"
        ? own
        : `fp.${what}`;
  return `(= (${own} ${self}) (${head} ${rounding} ${what.startsWith("from") ? operands[0] : floats}))`;
}

/** The value of a call; nothing for an unknown function, or arithmetic that rounds another way. */
export function evaluateCall(term: SmtTerm, values: readonly bigint[]): bigint | undefined {
  const [what, rounding] = partsOf(term) ?? [];
  if (!what || (rounding !== "RNE" && what !== "roundToIntegral" && what !== "toSigned"))
    return undefined;
  const type = typeOfWidth(term.bits);
  if (what === "fromSigned" || what === "fromUnsigned") {
    const whole =
      what === "fromSigned" ? BigInt.asIntN(term.operands[0]!.bits, values[0]!) : values[0]!;
    return roundToFloat(type.format, whole < 0n, whole < 0n ? -whole : whole).bits;
  }
  const [a, b] = values.map((bits, i) =>
    floatToNumber({ kind: "float", type: typeOfWidth(term.operands[i]!.bits), bits }),
  ) as [number, number];
  if (what === "toSigned")
    return Number.isFinite(a) ? BigInt.asUintN(term.bits, BigInt(Math.trunc(a))) : 0n;
  // A double has so many more bits that rounding its result to a float is as good as rounding once.
  const results = { add: a + b, mul: a * b, div: a / b, sqrt: Math.sqrt(a), convert: a };
  return float(type, what === "roundToIntegral" ? toWhole(a, rounding!) : results[what]).bits;
}

function toWhole(a: number, rounding: Rounding): number {
  if (rounding === "RNA") return Math.sign(a) * Math.round(Math.abs(a));
  return rounding === "RTP" ? Math.ceil(a) : rounding === "RTN" ? Math.floor(a) : Math.trunc(a);
}
