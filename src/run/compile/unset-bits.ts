/**
 * Which bits of a result depend on uninitialized bits of its operands. Where the exact answer is
 * costly, as for carries, this says too few, since a false alarm is worse than a miss.
 */
import { isComparison, type Operator } from "../../../ir/core/operators.ts";
import { integerOperation } from "../../../ir/semantics/integer.ts";
import { boolType, isIntegerLike, type IntegerLike, type Type } from "../../../ir/core/types.ts";
import type { Value } from "../../../ir/core/values.ts";
import { UNSET } from "../abi.ts";
import { select } from "../wasm/instructions.ts";
import { typeIn, type Context } from "./context.ts";
import { partsOfBits, truthCode, type Bits, type Truth } from "./integer-domain.ts";
import { anyUnset, read } from "./operands.ts";
import { inputOf, operation } from "./operators.ts";
import { integerParts, bitsType, zeroParts, type Parts } from "./representation.ts";
import { bitsOf, type Input } from "./scalars.ts";

/** The operators that only move bits, with how many of their first operands hold them. */
const movers: Readonly<Record<string, number>> = {
  copy: 1,
  paren: 1,
  view_convert: 1,
  realpart: 1,
  imagpart: 1,
  bit_field_ref: 1,
  vec_duplicate: 1,
  lshift: 1,
  rshift: 1,
  lrotate: 1,
  rrotate: 1,
  complex: 2,
  bit_insert: 2,
  vec_perm: 2,
};

export function unsetBitsOf(
  c: Context,
  op: Operator,
  type: Type,
  operands: readonly Value[],
): Parts {
  const result = typeIn(UNSET, type);
  const unset = (value: Value): Input => ({
    type: typeIn(UNSET, value.type),
    parts: read(c, value, UNSET),
  });
  const [a, b = a] = operands as [Value, Value?];
  const integers = isIntegerLike(type) && operands.every((each) => isIntegerLike(each.type));

  const moved =
    op === "constructor"
      ? Infinity
      : op === "convert" && integers
        ? 1
        : Object.hasOwn(movers, op)
          ? movers[op]!
          : 0;
  if (moved > 0 || op === "cond" || op === "vec_cond") {
    const holdsBits = (i: number): boolean => (moved > 0 ? i < moved : i > 0);
    return operation(
      c,
      op,
      result,
      operands.map((each, i) => (holdsBits(i) ? unset(each) : inputOf(c, each))),
      false,
    );
  }
  if (op === "bit_not") return unset(a).parts;
  if (!isIntegerLike(result) || (a === b && (op === "minus" || op === "bit_xor")))
    return zeroParts(result);

  const everything = (condition: Truth): Parts => {
    const { bits, signed } = bitsType(result);
    const zero = zeroParts(result);
    const ones = integerParts(signed ? -1n : (1n << BigInt(bits)) - 1n, bits);
    return ones.map((part, i) => select(truthCode(condition), part, zero[i]!));
  };
  const d = c.integers;
  const vague = (): Parts => everything(d.or(anyUnset(c, a), anyUnset(c, b)));
  if (!integers) return vague();
  const { bits, signed } = a.type as IntegerLike;
  if (bits > 64 || (b.type as IntegerLike).bits !== bits) return vague();

  const [x, y] = [bitsOf(c, inputOf(c, a)).value, bitsOf(c, inputOf(c, b)).value];
  const [p, q] = [bitsOf(c, unset(a)).value, bitsOf(c, unset(b)).value];
  const and = (m: Bits, n: Bits): Bits => d.binary("and", m, n, bits);
  const or = (m: Bits, n: Bits): Bits => d.binary("or", m, n, bits);
  const xor = (m: Bits, n: Bits): Bits => d.binary("xor", m, n, bits);
  const not = (m: Bits): Bits => xor(m, d.constant(-1n, bits));
  const isZero = (m: Bits): Truth => d.compare("eq", m, d.constant(0n, bits), bits);
  const give = (value: Bits): Parts => partsOfBits(value, result);

  if (op === "eq" || op === "ne") {
    return everything(
      a !== b && d.and(d.not(isZero(or(p, q))), isZero(and(xor(x, y), not(or(p, q))))),
    );
  }
  if (isComparison(op)) {
    // It is settled if the extremes that the uninitialized bits allow give the same answer.
    const flip = d.constant(signed ? 1n << BigInt(bits - 1) : 0n, bits);
    const least = (value: Bits, mask: Bits): Bits => xor(and(xor(value, flip), not(mask)), flip);
    const most = (value: Bits, mask: Bits): Bits => xor(or(xor(value, flip), mask), flip);
    const answer = (m: Bits, n: Bits): Bits => {
      const pair = [m, n].map((value) => ({ value, type: a.type as IntegerLike }));
      return integerOperation(d, op, boolType, pair, c.plan.definition.semantics)!.value;
    };
    return everything(
      d.not(d.compare("eq", answer(least(x, p), most(y, q)), answer(most(x, p), least(y, q)), 1)),
    );
  }
  switch (op) {
    case "bit_and":
      return give(or(and(p, or(q, y)), and(q, x)));
    case "bit_ior":
      return give(or(and(p, or(q, not(y))), and(q, not(x))));
    case "bit_xor":
    case "plus":
    case "minus":
    case "negate":
    case "pointer_plus":
      return give(or(p, q));
    case "mult": {
      // A factor moves the other's bits up by its trailing zeros, and zero removes them.
      const scaled = (mask: Bits, by: Bits, unsure: Bits): Bits => {
        const factor = or(by, unsure);
        return d.binary(
          "mul",
          mask,
          and(factor, d.binary("sub", d.constant(0n, bits), factor, bits)),
          bits,
        );
      };
      return give(or(scaled(p, y, q), scaled(q, x, p)));
    }
    case "min":
    case "max":
      return everything(d.and(anyUnset(c, a), anyUnset(c, b)));
    default:
      return vague();
  }
}
