/** What `clz`, `popcount`, `bswap` and their kin compute, in any `Domain`. */
import type { Domain } from "./domain.ts";

export type BitCount = "clz" | "ctz" | "clrsb" | "ffs" | "popcount" | "parity";

/** A count, as 32 bits. For zero, "clz" and "ctz" give the width. */
export function countBits<V, B>(d: Domain<V, B>, what: BitCount, value: V, bits: number): V {
  const number = (n: number): V => d.constant(BigInt(n), 32);
  const isClear = (i: number, of: V = value): B => {
    const bit = d.binary("and", of, d.constant(1n << BigInt(i), bits), bits);
    return d.compare("eq", bit, d.constant(0n, bits), bits);
  };
  let result = number(what === "clz" || what === "ctz" ? bits : 0);
  switch (what) {
    case "clz":
      for (let i = 0; i < bits; i++)
        result = d.select(isClear(i), result, number(bits - 1 - i), 32);
      return result;
    case "ctz":
    case "ffs":
      for (let i = bits - 1; i >= 0; i--)
        result = d.select(isClear(i), result, number(what === "ffs" ? i + 1 : i), 32);
      return result;
    case "clrsb": {
      const signs = d.binary("ashr", value, d.constant(BigInt(bits - 1), bits), bits);
      const zeros = countBits(d, "clz", d.binary("xor", value, signs, bits), bits);
      return d.binary("sub", zeros, number(1), 32);
    }
    case "popcount":
    case "parity":
      for (let i = 0; i < bits; i++) {
        const bit = d.select(isClear(i), number(0), number(1), 32);
        result = d.binary(what === "parity" ? "xor" : "add", result, bit, 32);
      }
      return result;
  }
}

export function swapBytes<V, B>(d: Domain<V, B>, value: V, bits: number): V {
  const number = (n: number): V => d.constant(BigInt(n), bits);
  let result = number(0);
  for (let low = 0; low < bits; low += 8) {
    const byte = d.binary("and", d.binary("lshr", value, number(low), bits), number(255), bits);
    result = d.binary("or", result, d.binary("shl", byte, number(bits - 8 - low), bits), bits);
  }
  return result;
}
