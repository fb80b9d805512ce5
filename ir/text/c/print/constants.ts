/** Numbers as C expressions that need no further parentheses. */
import { decodeFloat } from "../../../core/float.ts";
import type { IntegerLike } from "../../../core/types.ts";
import type { FloatConstant } from "../../../core/values.ts";
import type { CTypes } from "./types.ts";

export function integerText(types: CTypes, type: IntegerLike, value: bigint): string {
  const name = types.of(type);
  const fitsInt = BigInt.asIntN(types.layout.intBits, value) === value;
  const isLeast = value === -(1n << BigInt(types.layout.intBits - 1));
  if (name === "int" && !isLeast) return value < 0n ? `(${value})` : String(value);
  if (name === "unsigned int") return `${value}u`;
  if (!fitsInt && types.isBitPrecise(type))
    return `((${name}) 0x${BigInt.asUintN(type.bits, value).toString(16)}uwb)`;
  return `((${name}) ${fitsInt ? value : wideText(value)})`;
}

/** A literal that is congruent to the value in any type that can hold it. */
function wideText(value: bigint): string {
  if (-(1n << 63n) < value && value < 1n << 63n) return `${value}ll`;
  if (value > 0n && value < 1n << 64n) return `${value}ull`;
  if (value === -(1n << 63n)) return `(${value + 1n}ll - 1)`;
  const [high, low] = [BigInt.asUintN(64, value >> 64n), BigInt.asUintN(64, value)];
  return `((unsigned __int128) ${high}ull << 64 | ${low}ull)`;
}

/** In hexadecimal, which is exact. */
export function floatText(types: CTypes, { type, bits }: FloatConstant): string {
  const suffix = suffixes[types.of(type)] ?? "l";
  const number = decodeFloat(type.format, bits);
  let text: string;
  if (number.kind === "infinite") text = `__builtin_inf${suffix} ()`;
  else if (number.kind === "nan") {
    text = `__builtin_nan${number.quiet ? "" : "s"}${suffix} ("0x${number.payload.toString(16)}")`;
  } else {
    let { significand, exponent } = number;
    if (significand === 0n) exponent = 0;
    for (; significand !== 0n && significand % 2n === 0n; significand /= 2n) exponent++;
    text = `0x${significand.toString(16)}p${exponent}${suffix}`;
  }
  return number.negative ? `(-${text})` : text;
}

const suffixes: Readonly<Record<string, string>> = {
  _Float16: "f16",
  float: "f",
  double: "",
  _Float128: "f128",
};
