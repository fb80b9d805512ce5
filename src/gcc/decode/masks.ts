/**
 * AVX-512's masks. GCC packs a `vector(8) <signed-boolean:1>` into 8 bits and reads those as an
 * integer, where the IR gives each lane a byte. So such a reading becomes arithmetic on the lanes.
 */
import { printable } from "../../../ir/core/printable.ts";
import type { Operator } from "../../../ir/core/operators.ts";
import { integerType, vectorOf, type Type, type VectorType } from "../../../ir/core/types.ts";
import { int, type Expression, type Operand, type Value } from "../../../ir/core/values.ts";

export function isPackedMask(type: Type): type is VectorType {
  return type.kind === "vector" && type.element.kind === "integer" && type.element.bits === 1;
}

/** The `bits` bits of `from` that start at `offset`, as a `type`. One of the two is a mask. */
export function maskBits(
  from: Value,
  type: Type,
  toValue: (operand: Operand) => Value,
  offset: number = 0,
  bits: number = 64,
): Operand {
  const word = integerType(64, false);
  const count = (n: number): Value => int(integerType(32, false), n);
  const compute = (op: Operator, to: Type, ...operands: Value[]): Value =>
    toValue(printable({ kind: "expression", type: to, op, operands } satisfies Expression));

  let packed: Value = int(word, 0);
  if (isPackedMask(from.type)) {
    const { element, length } = from.type;
    for (let i = 0; i < Math.min(length - offset, bits); i++) {
      const lane = compute("bit_field_ref", element, from, count(8), count((offset + i) * 8));
      const bit = compute("cond", word, lane, int(word, 1n << BigInt(i)), int(word, 0));
      packed = i === 0 ? bit : compute("bit_ior", word, packed, bit);
    }
  } else packed = compute("rshift", word, compute("convert", word, from), count(offset));
  if (!isPackedMask(type)) return compute("convert", type, packed);

  const words = vectorOf(word, type.length);
  const constant = (lane: (i: number) => bigint): Value => {
    const elements = Array.from({ length: type.length }, (_, i) => int(word, lane(i)));
    return printable({ kind: "composite", type: words, elements });
  };
  const [places, zeros] = [constant((i) => 1n << BigInt(i)), constant(() => 0n)];
  const spread = compute("vec_duplicate", words, packed);
  return compute("ne", type, compute("bit_and", words, spread, places), zeros);
}
