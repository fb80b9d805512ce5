/** Floats as terms of their bits. Signs, classes and order need no solver for floats. */
import { float, floatFormats } from "../../ir/core/float.ts";
import type { Comparison } from "../../ir/core/operators.ts";
import type { FloatType, IntegerType } from "../../ir/core/types.ts";
import { maximumOf, minimumOf } from "../../ir/core/types.ts";
import type { FloatTest } from "../../passes/rules/host.ts";
import { floatCall, type Rounding } from "../smt/float-calls.ts";
import { ones, topBit, type SmtTerm, type Terms } from "../smt/terms.ts";
import { operators } from "../../ir/core/operators.ts";

export class Floats {
  readonly #terms: Terms;
  readonly #type: FloatType;
  readonly #bits: number;

  constructor(terms: Terms, type: FloatType) {
    this.#terms = terms;
    this.#type = type;
    this.#bits = type.size * 8;
  }

  #pattern(bits: bigint): SmtTerm {
    return this.#terms.constant(bits, this.#bits);
  }

  number(value: number): SmtTerm {
    return this.#pattern(float(this.#type, value).bits);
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
        const { fractionBits, exponentBits } = floatFormats[this.#type.format];
        const largest = 2 ** (2 ** (exponentBits - 1) - 2);
        const fraction = terms.binary("and", a, this.#pattern(ones(fractionBits)));
        const outside = terms.or(
          terms.compare("ult", this.abs(a), this.number(1 / largest)),
          terms.compare("ult", this.number(largest), this.abs(a)),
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
    const call = (x: SmtTerm, y: SmtTerm): SmtTerm =>
      floatCall(this.#terms, what, rounding, this.#bits, [x, y]);
    if (what === "add" || rounding === "RTP" || rounding === "RTN") return call(a, b);
    // Rounding is symmetric, so operands that differ in their signs alone share one call.
    return this.timesSignOf(call(this.abs(a), this.abs(b)), this.#terms.binary("xor", a, b));
  }

  /** Whether the integer part of a float is a value of `to`. */
  truncationFits(a: SmtTerm, to: IntegerType): SmtTerm {
    // The least value and the one after the greatest are zero or powers of two, and so exact.
    const [least, beyond] = [Number(minimumOf(to)), Number(maximumOf(to) + 1n)];
    const below = this.number(least - 1);
    const above = this.compare(below === this.number(least) ? "ge" : "gt", a, below);
    return this.#terms.and(above, this.compare("lt", a, this.number(beyond)));
  }
}
