/**
 * Bit vectors and truth values, in whatever form a client computes with: numbers for folding,
 * terms for a prover, code for a compiler. Every operation is total, and `bits` is the width of
 * its operands. What division by zero or an oversized shift yields does not matter.
 */
export interface Domain<V, B> {
  constant(value: bigint, bits: number): V;
  binary(op: BitOperation, a: V, b: V, bits: number): V;
  /** Truncates, or extends by zero or sign. */
  resize(a: V, from: number, to: number, signed: boolean): V;
  compare(op: "eq" | "ult" | "slt", a: V, b: V, bits: number): B;
  signedProductOverflows(a: V, b: V, bits: number): B;
  select(condition: B, a: V, b: V, bits: number): V;
  not(a: B): B;
  and(a: B, b: B): B;
  or(a: B, b: B): B;
}

export type BitOperation =
  | "add"
  | "sub"
  | "mul"
  | "udiv"
  | "sdiv"
  | "urem"
  | "srem"
  | "and"
  | "or"
  | "xor"
  | "shl"
  | "lshr"
  | "ashr";

function compute(op: BitOperation, a: bigint, b: bigint, bits: number): bigint {
  const signed = (value: bigint): bigint => BigInt.asIntN(bits, value);
  switch (op) {
    case "add":
      return a + b;
    case "sub":
      return a - b;
    case "mul":
      return a * b;
    case "udiv":
      return b && a / b;
    case "sdiv":
      return b && signed(a) / signed(b);
    case "urem":
      return b && a % b;
    case "srem":
      return b && signed(a) % signed(b);
    case "and":
      return a & b;
    case "or":
      return a | b;
    case "xor":
      return a ^ b;
    case "shl":
      return b < bits ? a << b : 0n;
    case "lshr":
      return b < bits ? a >> b : 0n;
    case "ashr":
      return signed(a) >> (b < bits ? b : BigInt(bits));
  }
}

/** Bit vectors as numbers from 0 up. */
export const concrete: Domain<bigint, boolean> = {
  constant: (value, bits) => BigInt.asUintN(bits, value),
  binary: (op, a, b, bits) => BigInt.asUintN(bits, compute(op, a, b, bits)),
  resize: (a, from, to, signed) => BigInt.asUintN(to, signed ? BigInt.asIntN(from, a) : a),
  compare(op, a, b, bits) {
    if (op === "slt") return BigInt.asIntN(bits, a) < BigInt.asIntN(bits, b);
    return op === "eq" ? a === b : a < b;
  },
  signedProductOverflows(a, b, bits) {
    const product = BigInt.asIntN(bits, a) * BigInt.asIntN(bits, b);
    return product !== BigInt.asIntN(bits, product);
  },
  select: (condition, a, b) => (condition ? a : b),
  not: (a) => !a,
  and: (a, b) => a && b,
  or: (a, b) => a || b,
};
