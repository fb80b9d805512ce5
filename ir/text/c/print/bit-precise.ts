/** The internal functions on wide integers, as C with `_BitInt`. They need GCC 14 or later. */
import type { IntegerLike, Type } from "../../../core/types.ts";
import type { Value } from "../../../core/values.ts";
import { valueText, type Scope } from "./memory.ts";
import { NotInC } from "./types.ts";

const spelling = (bits: number, signed: boolean): string =>
  signed ? `_BitInt(${Math.max(bits, 2)})` : `unsigned _BitInt(${bits})`;

/** `.CLZ`, `.POPCOUNT` and their kin, of more than 64 bits. */
export function wideCount(
  name: string,
  { bits }: IntegerLike,
  value: string,
  atZero?: string,
): string {
  const argument = `(${spelling(bits, name === "CLRSB" || name === "FFS")}) ${value}`;
  const rest = name === "CLZ" || name === "CTZ" ? `, ${atZero ?? bits}` : "";
  return `__builtin_${name.toLowerCase()}g (${argument}${rest})`;
}

/** `.MULBITINT` and its kin take each number as a pointer and a precision, negative if signed. */
export function limbCall(
  scope: Scope,
  name: string,
  type: Type,
  operands: readonly Value[],
): string {
  const precision = (at: number): number => {
    const given = operands[at + 1];
    if (given?.kind === "int") return Number(given.value);
    throw new NotInC(`'.${name}' has a precision that is not constant`);
  };
  const { pointerBits } = scope.types.layout;
  const bitsAt = (at: number): number => Math.abs(precision(at));
  const typeAt = (at: number): string => spelling(bitsAt(at), precision(at) < 0);
  const sizeAt = (at: number): number => (Math.ceil(bitsAt(at) / pointerBits) * pointerBits) / 8;
  const limbsAt = (at: number): string => spelling(Math.min(sizeAt(at) * 8, 65_535), false);
  const pointer = (at: number): string => valueText(scope, operands[at]!);
  const read = (at: number): string =>
    `(${typeAt(at)}) ({ ${limbsAt(at)} limbs; __builtin_memcpy (&limbs, ${pointer(at)}, ${sizeAt(at)}); limbs; })`;
  const write = (at: number, value: string): string =>
    precision(at) === 0
      ? ""
      : `{ ${limbsAt(at)} limbs = (${typeAt(at)}) (${value}); __builtin_memcpy (${pointer(at)}, &limbs, ${sizeAt(at)}); }`;
  switch (name) {
    case "MULBITINT": {
      const factor = (at: number): string => `(${spelling(bitsAt(0), false)}) ${read(at)}`;
      return `({ ${write(0, `${factor(2)} * ${factor(4)}`)} })`;
    }
    case "DIVMODBITINT": {
      const signed = precision(4) < 0 || precision(6) < 0;
      const common = spelling(Math.min(Math.max(bitsAt(4), bitsAt(6)) + 1, 65_535), signed);
      const both = `${common} dividend = ${read(4)}, divisor = ${read(6)};`;
      return `({ ${both} ${write(0, "dividend / divisor")} ${write(2, "dividend % divisor")} })`;
    }
    case "FLOATTOBITINT":
      return `({ ${write(0, valueText(scope, operands[2]!))} })`;
    default:
      return `(${scope.types.of(type)}) ${read(0)}`;
  }
}
