/**
 * A question over the integers, where products and quotients cost the same at any width. What has
 * no arithmetic meaning stands as a free variable, so only "unsat" can be trusted unchecked.
 */
import { ones, subterms, topBit, type SmtTerm } from "./terms.ts";

const numeral = (value: bigint): string => (value < 0n ? `(- ${-value})` : `${value}`);

/**
 * Z3's script, in which the term with id 5 is `t5`: a number in the signed or unsigned range of its
 * width. `isExact` tells of a sum, difference or product whether it is known to stay in that range.
 */
export function integerScript(
  facts: readonly SmtTerm[],
  signed: boolean,
  isExact: (term: SmtTerm) => boolean,
): string {
  const encoder = new Encoder(signed, isExact);
  for (const term of subterms(facts)) encoder.define(term);
  for (const fact of facts) encoder.lines.push(`(assert ${encoder.truth(fact)})`);
  return encoder.lines.join("\n");
}

class Encoder {
  readonly lines: string[] = [];
  readonly #signed: boolean;
  readonly #isExact: (term: SmtTerm) => boolean;
  readonly #divisions = new Set<string>();

  constructor(signed: boolean, isExact: (term: SmtTerm) => boolean) {
    this.#signed = signed;
    this.#isExact = isExact;
  }

  define(term: SmtTerm): void {
    if (term.op === "constant") return;
    const sort = term.bits === 1 ? "Bool" : "Int";
    const text = term.bits === 1 ? this.#condition(term) : this.#arithmetic(term);
    if (text) this.lines.push(`(define-fun t${term.id} () ${sort} ${text})`);
    else if (term.bits === 1) this.lines.push(`(declare-const t${term.id} Bool)`);
    else this.#declare(`t${term.id}`, term.bits);
    // A mask only clears bits.
    for (const operand of term.op === "and" && !text ? term.operands : [])
      this.lines.push(`(assert (<= ${this.#number(term, false)} ${this.#number(operand, false)}))`);
  }

  truth({ id, value }: SmtTerm): string {
    return value === undefined ? `t${id}` : `${value === 1n}`;
  }

  #number({ id, value, bits }: SmtTerm, signed = this.#signed): string {
    if (value !== undefined) return numeral(signed ? BigInt.asIntN(bits, value) : value);
    const [self, span] = [`t${id}`, 1n << BigInt(bits)];
    if (bits === 1) return `(ite ${self} ${signed ? "(- 1)" : 1} 0)`;
    if (signed === this.#signed) return self;
    return signed
      ? `(ite (< ${self} ${topBit(bits)}) ${self} (- ${self} ${span}))`
      : `(ite (< ${self} 0) (+ ${self} ${span}) ${self})`;
  }

  #inRange(text: string, bits: number, signed = this.#signed): string {
    const low = signed ? -topBit(bits) : 0n;
    return `(and (<= ${numeral(low)} ${text}) (<= ${text} ${low + ones(bits)}))`;
  }

  #declare(name: string, bits: number): void {
    this.lines.push(`(declare-const ${name} Int)`, `(assert ${this.#inRange(name, bits)})`);
  }

  /** The number in the term's range that is congruent to `exact`. */
  #wrap({ id, bits }: SmtTerm, exact: string): string {
    this.#declare(`w${id}`, bits);
    this.lines.push(
      `(declare-const k${id} Int)`,
      `(assert (= w${id} (- ${exact} (* k${id} ${1n << BigInt(bits)}))))`,
      `(assert (=> ${this.#inRange(exact, bits)} (= k${id} 0)))`,
    );
    return `w${id}`;
  }

  #condition({ op, operands }: SmtTerm): string | undefined {
    const numbers = (signed?: boolean): string =>
      operands.map((operand) => this.#number(operand, signed)).join(" ");
    switch (op) {
      case "and":
      case "or":
      case "xor":
      case "ite":
        return `(${op} ${operands.map((operand) => this.truth(operand)).join(" ")})`;
      case "eq":
        return `(= ${numbers()})`;
      case "ult":
      case "slt":
        return `(< ${numbers(op === "slt")})`;
      case "smulo":
        return `(not ${this.#inRange(`(* ${numbers(true)})`, operands[0]!.bits, true)})`;
      case "trunc":
        return `(= (mod ${numbers()} 2) 1)`;
      default:
        return undefined;
    }
  }

  #arithmetic(term: SmtTerm): string | undefined {
    const { op, bits } = term;
    const [a, b, c] = term.operands as [SmtTerm, SmtTerm, SmtTerm];
    const number = (operand: SmtTerm, signed?: boolean): string => this.#number(operand, signed);
    switch (op) {
      case "add":
      case "sub":
      case "mul": {
        const exact = `(${{ add: "+", sub: "-", mul: "*" }[op]} ${number(a)} ${number(b)})`;
        if (!this.#isExact(term)) return this.#wrap(term, exact);
        this.lines.push(`(assert ${this.#inRange(exact, bits)})`);
        return exact;
      }
      case "udiv":
      case "urem":
      case "sdiv":
      case "srem": {
        const signed = op.startsWith("s");
        const result = (op.endsWith("div") ? "q" : "r") + this.#divide(a, b, signed);
        return signed === this.#signed && (op !== "sdiv" || this.#isExact(term))
          ? result
          : this.#wrap(term, result);
      }
      case "xor":
        if (b.value !== ones(bits)) return undefined;
        return `(- ${number(b)} ${number(a)})`;
      case "and":
        if (b.value === undefined || (b.value & (b.value + 1n)) !== 0n) return undefined;
        return `(mod ${number(a)} ${b.value + 1n})`;
      case "shl":
      case "lshr":
      case "ashr": {
        if (b.value === undefined || b.value >= bits) return undefined;
        const [head, signed] = op === "shl" ? ["*", this.#signed] : ["div", op === "ashr"];
        return this.#wrap(term, `(${head} ${number(a, signed)} ${1n << b.value})`);
      }
      case "zext":
        return number(a, false);
      case "sext":
        return this.#signed ? number(a) : this.#wrap(term, number(a, true));
      case "trunc":
        return this.#wrap(term, number(a));
      case "ite":
        return `(ite ${this.truth(a)} ${number(b)} ${number(c)})`;
      default:
        return undefined;
    }
  }

  /** Declares `qNAME` and `rNAME`, which are free if the divisor is zero, and gives NAME. */
  #divide(dividend: SmtTerm, divisor: SmtTerm, signed: boolean): string {
    const name = `${dividend.id}${signed ? "s" : "u"}${divisor.id}`;
    if (this.#divisions.has(name)) return name;
    this.#divisions.add(name);
    const [a, b] = [this.#number(dividend, signed), this.#number(divisor, signed)];
    const [q, r] = [`q${name}`, `r${name}`];
    const laws = signed
      ? `(< (abs ${r}) (abs ${b})) (<= (abs ${q}) (abs ${a}))
         (=> (>= ${a} 0) (<= 0 ${r} ${a})) (=> (<= ${a} 0) (<= ${a} ${r} 0))`
      : `(<= 0 ${r} ${a}) (< ${r} ${b}) (<= 0 ${q} ${a})`;
    this.lines.push(
      `(declare-const ${q} Int) (declare-const ${r} Int)`,
      `(assert (or (= ${b} 0) (and (= ${a} (+ (* ${q} ${b}) ${r})) ${laws})))`,
    );
    return name;
  }
}
