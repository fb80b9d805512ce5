/**
 * Decides a question by building the diagram of each of its bits. That is exact, and for sums,
 * comparisons, masks and shifts far quicker than a call of Z3. Products, quotients and float
 * operations stand as free variables, so with those only "impossible" can be trusted.
 */
import { Diagrams, FALSE, TooLarge, TRUE } from "./diagrams.ts";
import { isNonlinear, subterms, type Model, type SmtTerm } from "./terms.ts";

/** Lowest bit first. */
type Word = readonly number[];

/** How many low bits of a count can matter to a shift. */
const COUNT_BITS = 7;

/** Values under which all the facts may hold; nothing if the diagrams outgrow `steps`. */
export function solveByDiagrams(
  facts: readonly SmtTerm[],
  steps: number,
): Model | "impossible" | undefined {
  const all = subterms(facts);
  const free = all.filter(isFree);
  const counts = new Set(
    subterms(all.filter(({ op }) => /sh[lr]/.test(op)).map(({ operands }) => operands[1]!)),
  );
  // Shift counts come first, then the bits of equal weight side by side, from the top down.
  const levelOf = (term: SmtTerm, bit: number): number =>
    ((counts.has(term) && bit < COUNT_BITS ? COUNT_BITS : 1024) - bit) * free.length +
    free.indexOf(term);

  const diagrams = new Diagrams(steps);
  const circuit = new Circuit(diagrams, levelOf);
  let holds = TRUE;
  try {
    for (const fact of facts) {
      holds = diagrams.and(holds, circuit.wordOf(fact)[0]!);
      if (holds === FALSE) return "impossible";
    }
  } catch (error) {
    if (error instanceof TooLarge) return undefined;
    throw error;
  }
  const set = diagrams.witness(holds);
  const valueOf = (term: SmtTerm): bigint =>
    word(term.bits, (bit) => Number(set.has(levelOf(term, bit)))).reduceRight(
      (value, bit) => value * 2n + BigInt(bit),
      0n,
    );
  return new Map(free.filter(({ op }) => op === "variable").map((term) => [term, valueOf(term)]));
}

function isFree(term: SmtTerm): boolean {
  if (!isNonlinear(term)) return term.op === "variable" || term.op === "call";
  const [a, b] = term.operands as [SmtTerm, SmtTerm];
  const isTame = (operand: SmtTerm): boolean =>
    operand.value !== undefined || (operand.op === "zext" && operand.operands[0]!.bits === 1);
  return term.bits > 4 || a.bits > 4 ? !isTame(a) && !isTame(b) : false;
}

function word(bits: number, bit: (index: number) => number): number[] {
  const result = [];
  for (let i = 0; i < bits; i++) result.push(bit(i));
  return result;
}

const extend = (a: Word, bits: number, signed: boolean): Word =>
  word(bits, (i) => a[i] ?? (signed ? a.at(-1)! : FALSE));

class Circuit {
  readonly #d: Diagrams;
  readonly #levelOf: (term: SmtTerm, bit: number) => number;
  readonly #words = new Map<SmtTerm, Word>();

  constructor(diagrams: Diagrams, levelOf: (term: SmtTerm, bit: number) => number) {
    this.#d = diagrams;
    this.#levelOf = levelOf;
  }

  wordOf(term: SmtTerm): Word {
    let result = this.#words.get(term);
    if (!result) this.#words.set(term, (result = this.#build(term)));
    return result;
  }

  #build(term: SmtTerm): Word {
    const d = this.#d;
    const { op, bits } = term;
    if (op === "variable" || op === "call" || isFree(term))
      return word(bits, (i) => d.variable(this.#levelOf(term, i)));
    const [a, b, c] = term.operands.map((operand) => this.wordOf(operand)) as [Word, Word, Word];
    switch (op) {
      case "constant":
        return word(bits, (i) => Number((term.value! >> BigInt(i)) & 1n));
      case "and":
      case "or":
      case "xor":
        return word(bits, (i) => d[op](a[i]!, b[i]!));
      case "add":
      case "sub":
        return this.#add(a, b, op === "sub" ? TRUE : FALSE);
      case "mul":
        return this.#multiply(a, b);
      case "smulo": {
        const wide = a.length * 2;
        const product = this.#multiply(extend(a, wide, true), extend(b, wide, true));
        return [this.#equal(product, extend(product.slice(0, a.length), wide, true)) ^ 1];
      }
      case "udiv":
      case "urem":
        return this.#divide(a, b)[op === "udiv" ? 0 : 1];
      case "sdiv":
      case "srem": {
        const [x, y] = [a.at(-1)!, b.at(-1)!];
        const [quotient, rest] = this.#divide(this.#negateIf(x, a), this.#negateIf(y, b));
        return op === "sdiv" ? this.#negateIf(d.xor(x, y), quotient) : this.#negateIf(x, rest);
      }
      case "shl":
      case "lshr":
      case "ashr":
        return this.#shift(a, b, op === "shl" ? -1 : 1, op === "ashr" ? a.at(-1)! : FALSE);
      case "zext":
      case "sext":
      case "trunc":
        return extend(a, bits, op === "sext");
      case "eq":
        return [this.#equal(a, b)];
      case "ult":
      case "slt":
        return [this.#less(a, b, op === "slt")];
      case "ite":
        return this.#select(a[0]!, b, c);
    }
  }

  #select(condition: number, a: Word, b: Word): Word {
    return a.map((bit, i) => this.#d.choose(condition, bit, b[i]!));
  }

  /** `subtract` is `TRUE` or `FALSE`. */
  #add(a: Word, b: Word, subtract: number): Word {
    const d = this.#d;
    let carry = subtract;
    return a.map((bit, i) => {
      const differ = d.xor(bit, b[i]! ^ subtract);
      const sum = d.xor(differ, carry);
      carry = d.choose(differ, carry, bit);
      return sum;
    });
  }

  #negateIf(condition: number, a: Word): Word {
    return this.#select(condition, this.#add(extend([], a.length, false), a, TRUE), a);
  }

  /** A run of ones in `b` costs one subtraction and one addition, as in Booth's method. */
  #multiply(a: Word, b: Word): Word {
    if (a.every((bit) => bit <= TRUE)) [a, b] = [b, a];
    const isConstant = b.every((bit) => bit <= TRUE);
    let sum = extend([], a.length, false);
    for (const [i, bit] of b.entries()) {
      const adds = isConstant ? bit ^ (b[i - 1] ?? FALSE) : bit;
      if (adds === FALSE) continue;
      const row = word(a.length, (j) => this.#d.and(adds, a[j - i] ?? FALSE));
      sum = this.#add(sum, row, isConstant ? bit : FALSE);
    }
    return sum;
  }

  #divide(a: Word, b: Word): [quotient: Word, remainder: Word] {
    const divisor = [...b, FALSE];
    const quotient: number[] = [];
    let rest = extend([], a.length, false);
    for (const bit of a.toReversed()) {
      const doubled = [bit, ...rest];
      const fits = this.#less(doubled, divisor, false) ^ 1;
      rest = this.#select(fits, this.#add(doubled, divisor, TRUE), doubled).slice(0, -1);
      quotient.unshift(fits);
    }
    return [quotient, rest];
  }

  #shift(a: Word, count: Word, direction: 1 | -1, fill: number): Word {
    let beyond = FALSE;
    for (const [i, bit] of count.entries()) {
      const from = a;
      if (2 ** i >= a.length) beyond = this.#d.or(beyond, bit);
      else a = a.map((same, j) => this.#d.choose(bit, from[j + direction * 2 ** i] ?? fill, same));
    }
    return a.map((bit) => this.#d.choose(beyond, fill, bit));
  }

  #equal(a: Word, b: Word): number {
    return a.reduce((same, bit, i) => this.#d.and(same, this.#d.xor(bit, b[i]!) ^ 1), TRUE);
  }

  #less(a: Word, b: Word, signed: boolean): number {
    return a.reduce((less, bit, i) => {
      const decides = signed && i === a.length - 1 ? bit : b[i]!;
      return this.#d.choose(this.#d.xor(bit, b[i]!), decides, less);
    }, FALSE);
  }
}
