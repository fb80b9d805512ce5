/** Constants as the bits that they have in little-endian memory. */
import { printable } from "../core/printable.ts";
import { signBit } from "../core/float.ts";
import { isIntegerLike, type Type } from "../core/types.ts";
import {
  int,
  type CompositeConstant,
  type Constant,
  type FloatConstant,
  type IntConstant,
} from "../core/values.ts";

/** A constant's bits, as a number from 0 up. */
export function bitsOfConstant(constant: Constant): bigint {
  switch (constant.kind) {
    case "int":
      return BigInt.asUintN(constant.type.size * 8, constant.value);
    case "float":
      return constant.bits;
    case "composite": {
      const step = BigInt(constant.type.element.size * 8);
      return constant.elements.reduceRight(
        (bits, each) => (bits << step) | bitsOfConstant(each),
        0n,
      );
    }
  }
}

/** The constant of `type` that the low bits hold. An aggregate or unknown type has none. */
export function constantFromBits(type: Type, bits: bigint): Constant | undefined {
  if (isIntegerLike(type)) return int(type, bits);
  if (type.kind === "float")
    return printable({ kind: "float", type, bits: bits & (signBit(type.format) * 2n - 1n) });
  if (type.kind !== "vector" && type.kind !== "complex") return undefined;
  const step = BigInt(type.element.size * 8);
  return composite(type, (lane) => constantFromBits(type.element, bits >> (step * BigInt(lane))));
}

/** A vector or complex constant, if `element` gives a scalar for each lane. */
export function composite(
  type: CompositeConstant["type"],
  element: (lane: number) => Constant | undefined,
): CompositeConstant | undefined {
  const elements: (IntConstant | FloatConstant)[] = [];
  for (let lane = 0; lane < (type.kind === "vector" ? type.length : 2); lane++) {
    const each = element(lane);
    if (!each || each.kind === "composite") return undefined;
    elements.push(each);
  }
  return printable({ kind: "composite", type, elements });
}

/** The zero of a scalar, vector or complex type. Other types have none. */
export function zeroOf(type: Type): Constant | undefined {
  return constantFromBits(type, 0n);
}
