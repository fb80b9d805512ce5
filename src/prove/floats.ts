/** Floats as terms of their bits. Signs, classes and order need no solver for floats. */
import { float, floatFormats, roundToFloat } from "../../ir/core/float.ts";
import type { Comparison } from "../../ir/core/operators.ts";
import type { FloatType, IntegerType } from "../../ir/core/types.ts";
import { maximumOf, minimumOf } from "../../ir/core/types.ts";
import type { FloatTest } from "../../passes/rules/host.ts";
import { floatCall, patternWidth, toPattern, type Rounding } from "../smt/float-calls.ts";
import { ones, topBit, type SmtTerm, type Terms } from "../smt/terms.ts";
import { operators } from "../../ir/core/operators.ts";

export class Floats {
  readonly #terms: Terms;
  readonly #type: FloatType;
  readonly #bits: number;

  constructor(terms: Terms, type: FloatType) {
    this.#terms = terms;
    this.#type = type;
    this.#bits = patternWidth(type.format);
  }

  #pattern(bits: bigint): SmtTerm {
    return this.#terms.constant(bits, this.#bits);
  }

  number(value: number): SmtTerm {
    return this.#pattern(toPattern(this.#type.format, float(this.#type, value).bits));
  }

  /** The float nearest to `value * 2 ** exponent`, and whether it is that very number. */
  #nearest(value: bigint, exponent = 0): [SmtTerm, boolean] {
    const { format } = this.#type;
    const size = value < 0n ? -value : value;
    const { bits, exact } = roundToFloat(format, value < 0n, size, 1n, exponent);
    return [this.#pattern(toPattern(format, bits)), exact];
  }

  get #quietBit(): SmtTerm {
    return this.#pattern(1n << BigInt(floatFormats[this.#type.format].precision - 2));
  }

  isSignaling(a: SmtTerm): SmtTerm {
    const terms = this.#terms;
    const isClear = terms.compare("eq", terms.binary("and", a, this.#quietBit), this.#pattern(0n));
    return terms.and(this.test(a, "nan"), isClear);
  }

  /** What arithmetic gives is never a signaling NaN. */
  quieted(a: SmtTerm): SmtTerm {
    const terms = this.#terms;
    return terms.select(this.test(a, "nan"), terms.binary("or", a, this.#quietBit), a);
  }

  /** The bits in memory, without padding: on the x87, with the leading one. */
  stored(a: SmtTerm): SmtTerm {
    if (this.#type.format !== "x87") return a;
    const terms = this.#terms;
    const isSubnormal = terms.compare("ult", this.abs(a), this.#pattern(1n << 63n));
    return terms.join([terms.slice(a, 0, 63), terms.not(isSubnormal), terms.slice(a, 63, 16)]);
  }

  loaded(bits: SmtTerm): SmtTerm {
    const terms = this.#terms;
    if (this.#type.format !== "x87") return bits;
    return terms.join([terms.slice(bits, 0, 63), terms.slice(bits, 64, 16)]);
  }

  negate(a: SmtTerm): SmtTerm {
    return this.#terms.binary("xor", a, this.#pattern(topBit(this.#bits)));
  }

  abs(a: SmtTerm): SmtTerm {
    return this.#terms.binary("and", a, this.#pattern(ones(this.#bits - 1)));
  }

  /** `a`, negated if `b` has its sign bit set. */
  timesSignOf(a: SmtTerm, b: SmtTerm): SmtTerm {
    const terms = this.#terms;
    return terms.binary("xor", a, terms.binary("and", b, this.#pattern(topBit(this.#bits))));
  }

  isFinite(a: SmtTerm): SmtTerm {
    return this.#terms.compare("ult", this.abs(a), this.number(Infinity));
  }

  test(a: SmtTerm, test: FloatTest): SmtTerm {
    const terms = this.#terms;
    if (typeof test === "number") return terms.compare("eq", a, this.number(test));
    switch (test) {
      case "nan":
        return terms.compare("ult", this.number(Infinity), this.abs(a));
      case "infinite":
        return terms.compare("eq", this.abs(a), this.number(Infinity));
      case "negative":
        return terms.compare("slt", a, this.#pattern(0n));
      case "invertible": {
        const { precision, exponentBits } = floatFormats[this.#type.format];
        const largest = 2 ** (exponentBits - 1) - 2;
        const fraction = terms.binary("and", a, this.#pattern(ones(precision - 1)));
        const outside = terms.or(
          terms.compare("ult", this.abs(a), this.#nearest(1n, -largest)[0]),
          terms.compare("ult", this.#nearest(1n, largest)[0], this.abs(a)),
        );
        return terms.and(terms.compare("eq", fraction, this.#pattern(0n)), terms.not(outside));
      }
    }
  }

  compare(op: Comparison, a: SmtTerm, b: SmtTerm): SmtTerm {
    const terms = this.#terms;
    const rank = (x: SmtTerm): SmtTerm =>
      terms.select(
        this.test(x, "negative"),
        terms.binary("sub", this.#pattern(0n), this.abs(x)),
        x,
      );
    const unordered = terms.or(this.test(a, "nan"), this.test(b, "nan"));
    if (op === "unordered" || op === "ordered")
      return op === "ordered" ? terms.not(unordered) : unordered;
    const [x, y] = [rank(a), rank(b)];
    const [less, more] = [terms.compare("slt", x, y), terms.compare("slt", y, x)];
    const differ = terms.not(terms.compare("eq", x, y));
    const relations = { lt: less, gt: more, ge: terms.not(less), le: terms.not(more) };
    const holds = { ...relations, eq: terms.not(differ), ne: differ, ltgt: differ }[
      op.replace(/^un/, "") as "eq"
    ];
    return operators[op].trueOnNan
      ? terms.or(unordered, holds)
      : terms.and(terms.not(unordered), holds);
  }

  arithmetic(what: "add" | "mul" | "div", rounding: Rounding, a: SmtTerm, b: SmtTerm): SmtTerm {
    const terms = this.#terms;
    if (what === "add") return floatCall(terms, what, rounding, this.#bits, [a, b]);
    // Sizes are rounded apart from signs, so operands that differ in their signs share their calls.
    const size = (way: Rounding): SmtTerm =>
      floatCall(terms, what, way, this.#bits, [this.abs(a), this.abs(b)]);
    const signs = terms.binary("xor", a, b);
    if (rounding !== "RTP" && rounding !== "RTN") return this.timesSignOf(size(rounding), signs);
    const negative = this.test(signs, "negative");
    const shrinks = rounding === "RTP" ? negative : terms.not(negative);
    return this.timesSignOf(terms.select(shrinks, size("RTZ"), size("RTP")), signs);
  }

  /** Whether the integer part of a float is a value of `to`. */
  truncationFits(a: SmtTerm, to: IntegerType): SmtTerm {
    const terms = this.#terms;
    // The least value and the one after the greatest are exact, or else beyond all finite floats.
    const [below, isExact] = this.#nearest(minimumOf(to) - 1n);
    const above = isExact
      ? this.compare("gt", a, below)
      : terms.and(this.isFinite(a), this.compare("ge", a, this.#nearest(minimumOf(to))[0]));
    return terms.and(above, this.compare("lt", a, this.#nearest(maximumOf(to) + 1n)[0]));
  }
}
