/** The `Domain` in which the integer operators compute by writing WebAssembly. */
import { concrete, type BitOperation, type Domain } from "../../../ir/semantics/domain.ts";
import type { IntegerLike } from "../../../ir/core/types.ts";
import {
  choose,
  extend,
  i32,
  i64,
  select,
  wrap,
  type Code,
  type Kind,
} from "../wasm/instructions.ts";
import { integerParts, integersFor, normalize, type Parts } from "./representation.ts";

/**
 * Up to 64 bits, an expression that is evaluated wherever it is used, so that nothing can trap
 * before its hazards are tested. The only greater width is 128, which does not divide.
 */
export interface Bits {
  readonly parts: Parts;
  /** What fills the part above the value, if that is known. */
  readonly filling?: "zeros" | "sign" | undefined;
  readonly constant?: bigint | undefined;
}

/** An `i32` that is 0 or 1, or a truth that is known already. */
export type Truth = Code | boolean;

export function truthCode(truth: Truth): Code {
  return typeof truth === "boolean" ? i32.constant(Number(truth)) : truth;
}

export function bitsOfParts(parts: Parts, type: Pick<IntegerLike, "signed">): Bits {
  return { parts, filling: type.signed ? "sign" : "zeros" };
}

/** The parts of a value of `type`. */
export function partsOfBits(
  value: Bits,
  { bits, signed }: Pick<IntegerLike, "bits" | "signed">,
): Parts {
  return bits > 64 ? value.parts : [filled(value, bits, signed)];
}

function filled({ parts, filling, constant }: Bits, bits: number, signed: boolean): Code {
  if (constant !== undefined) {
    return integersFor(bits).constant(signed ? BigInt.asIntN(bits, constant) : constant);
  }
  return filling === (signed ? "sign" : "zeros") ? parts[0]! : normalize(parts[0]!, bits, signed);
}

const n = i64.constant;
const signOf = (limb: Code): Code => i64.ashr(limb, n(63));

/** The function that is being written. */
interface Writer {
  /** Evaluates code at once, and gives the code that reads the result. */
  keep(kind: Kind, code: Code): Code;
  wideProductOverflows(a: Parts, b: Parts): Code;
}

export class IntegerDomain implements Domain<Bits, Truth> {
  readonly #writer: Writer;

  constructor(writer: Writer) {
    this.#writer = writer;
  }

  constant(value: bigint, bits: number): Bits {
    const constant = BigInt.asUintN(bits, value);
    return { parts: integerParts(constant, bits), filling: "zeros", constant };
  }

  binary(op: BitOperation, a: Bits, b: Bits, bits: number): Bits {
    if (a.constant !== undefined && b.constant !== undefined) {
      return this.constant(concrete.binary(op, a.constant, b.constant, bits), bits);
    }
    if (bits > 64)
      return { parts: this.#wide(op, a, b).map((limb) => this.#writer.keep("i64", limb)) };
    const apply = integersFor(bits)[op];
    const give = (x: Code, y: Code, filling?: Bits["filling"]): Bits => ({
      parts: [apply(x, y)],
      filling,
    });
    const [x, y] = [a.parts[0]!, b.parts[0]!];
    switch (op) {
      case "add":
      case "sub":
      case "mul":
        return give(x, y);
      case "and":
      case "or":
      case "xor":
        return give(x, y, a.filling === b.filling ? a.filling : undefined);
      case "udiv":
      case "urem":
      case "lshr":
        return give(filled(a, bits, false), filled(b, bits, false), "zeros");
      case "sdiv":
      case "srem":
        return give(filled(a, bits, true), filled(b, bits, true));
      case "shl":
        return give(x, filled(b, bits, false));
      case "ashr":
        return give(filled(a, bits, true), filled(b, bits, false), "sign");
    }
  }

  #wide(op: BitOperation, a: Bits, b: Bits): Parts {
    const [low, high] = a.parts as [Code, Code];
    const [otherLow, otherHigh] = b.parts as [Code, Code];
    const carry = (truth: Code): Code => extend(truth, false);
    const large = i32.and(wrap(otherLow), i32.constant(64));
    const rest = i64.xor(otherLow, n(63));
    switch (op) {
      case "add": {
        const sum = i64.add(low, otherLow);
        return [sum, i64.add(i64.add(high, otherHigh), carry(i64.ltU(sum, low)))];
      }
      case "sub":
        return [
          i64.sub(low, otherLow),
          i64.sub(i64.sub(high, otherHigh), carry(i64.ltU(low, otherLow))),
        ];
      case "mul": {
        const cross = i64.add(i64.mul(low, otherHigh), i64.mul(high, otherLow));
        return [i64.mul(low, otherLow), i64.add(cross, this.#highProduct(low, otherLow))];
      }
      case "and":
      case "or":
      case "xor":
        return [i64[op](low, otherLow), i64[op](high, otherHigh)];
      case "shl": {
        const moved = i64.shl(low, otherLow);
        const joined = i64.or(i64.shl(high, otherLow), i64.lshr(i64.lshr(low, n(1)), rest));
        return [select(large, n(0), moved), select(large, moved, joined)];
      }
      case "lshr":
      case "ashr": {
        const moved = i64[op](high, otherLow);
        const joined = i64.or(i64.lshr(low, otherLow), i64.shl(i64.shl(high, n(1)), rest));
        return [
          select(large, moved, joined),
          select(large, op === "ashr" ? signOf(high) : n(0), moved),
        ];
      }
      case "udiv":
      case "sdiv":
      case "urem":
      case "srem":
        throw new TypeError("128-bit division is the host's to compute");
    }
  }

  /** The upper half of an unsigned product of two limbs. */
  #highProduct(a: Code, b: Code): Code {
    const lower = (limb: Code): Code => i64.and(limb, n(0xffffffffn));
    const upper = (limb: Code): Code => i64.lshr(limb, n(32));
    const first = this.#writer.keep(
      "i64",
      i64.add(i64.mul(upper(a), lower(b)), upper(i64.mul(lower(a), lower(b)))),
    );
    const second = i64.add(i64.mul(lower(a), upper(b)), lower(first));
    return i64.add(i64.add(i64.mul(upper(a), upper(b)), upper(first)), upper(second));
  }

  resize(a: Bits, from: number, to: number, signed: boolean): Bits {
    if (a.constant !== undefined)
      return this.constant(concrete.resize(a.constant, from, to, signed), to);
    if (from === to) return a;
    if (to < from) return { parts: [from > 32 && to <= 32 ? wrap(a.parts[0]!) : a.parts[0]!] };
    let code = filled(a, from, signed);
    if (from <= 32 && to > 32) code = extend(code, signed);
    if (to > 64) return { parts: [code, signed ? signOf(code) : n(0)] };
    return { parts: [code], filling: signed ? "sign" : "zeros" };
  }

  compare(op: "eq" | "ult" | "slt", a: Bits, b: Bits, bits: number): Truth {
    if (a.constant !== undefined && b.constant !== undefined) {
      return concrete.compare(op, a.constant, b.constant, bits);
    }
    if (bits > 64) {
      const [low, high] = a.parts as [Code, Code];
      const [otherLow, otherHigh] = b.parts as [Code, Code];
      const sameHigh = i64.eq(high, otherHigh);
      if (op === "eq") return i32.and(sameHigh, i64.eq(low, otherLow));
      return select(
        sameHigh,
        i64.ltU(low, otherLow),
        (op === "slt" ? i64.ltS : i64.ltU)(high, otherHigh),
      );
    }
    const as = integersFor(bits);
    const signed = op === "slt" || (op === "eq" && a.filling === "sign");
    const test = op === "eq" ? as.eq : signed ? as.ltS : as.ltU;
    return test(filled(a, bits, signed), filled(b, bits, signed));
  }

  signedProductOverflows(a: Bits, b: Bits, bits: number): Truth {
    if (bits > 64) return this.#writer.wideProductOverflows(a.parts, b.parts);
    const [x, y] = [a, b].map((each) => this.resize(each, bits, 64, true).parts[0]!) as [
      Code,
      Code,
    ];
    const product = i64.mul(x, y);
    const tooWide = i64.ne(product, normalize(product, bits, true, i64));
    if (bits <= 32) return tooWide;
    // Only a product near the limit needs the division.
    const minimum = n(1n << 63n);
    const wraps = choose(
      "i32",
      i64.leU(i64.add(x, n(1)), n(1)),
      i32.and(i64.eq(x, n(-1)), i64.eq(y, minimum)),
      i64.ne(i64.sdiv(product, x), y),
    );
    return i32.or(tooWide, choose("i32", clearlyFits(x, y), i32.constant(0), wraps));
  }

  select(condition: Truth, a: Bits, b: Bits, bits: number): Bits {
    if (typeof condition === "boolean") return condition ? a : b;
    if (a.constant === 1n && b.constant === 0n && bits <= 32)
      return { parts: [condition], filling: "zeros" };
    const parts = a.parts.map((part, i) => select(condition, part, b.parts[i]!));
    return { parts, filling: a.filling === b.filling ? a.filling : undefined };
  }

  not(a: Truth): Truth {
    return typeof a === "boolean" ? !a : i32.eqz(a);
  }

  and(a: Truth, b: Truth): Truth {
    if (typeof a === "boolean") return a && b;
    return typeof b === "boolean" ? b && a : i32.and(a, b);
  }

  or(a: Truth, b: Truth): Truth {
    if (typeof a === "boolean") return a || b;
    return typeof b === "boolean" ? b || a : i32.or(a, b);
  }
}

/** Whether two signed limbs have so few digits between them that their product fits in one. */
function clearlyFits(x: Code, y: Code): Code {
  const spare = (limb: Code): Code => i64.clz(i64.xor(limb, signOf(limb)));
  return i64.gtU(i64.add(spare(x), spare(y)), n(65));
}
