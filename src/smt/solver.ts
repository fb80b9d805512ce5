/** Finds values under which some facts hold, or that there are none: the cheapest way first. */
import { solveByDiagrams } from "./circuits.ts";
import { isFloatCall } from "./float-calls.ts";
import { floatLaws } from "./float-laws.ts";
import { narrow, type Narrowed } from "./narrow.ts";
import { equalAsPolynomials } from "./ring.ts";
import { evaluator, satisfies, solveBySampling } from "./sample.ts";
import { bitVectorScript } from "./smt-bits.ts";
import { integerScript } from "./smt-integers.ts";
import {
  flipped,
  isNonlinear,
  subterms,
  topBit,
  type Model,
  type SmtTerm,
  type Terms,
} from "./terms.ts";
import { askZ3 } from "./z3.ts";

export type Answer = Model | "impossible" | "unknown";

/** All in units of work and none in time, so that an answer does not depend on the machine. */
const DIAGRAM_STEPS = 400_000;
const INTEGER_EFFORT = 150_000;
const BIT_EFFORT = 6_000_000;
const SAMPLES = 200;
/** After Z3 has given up this often, it is not asked about anything as wide again. */
const PATIENCE = 2;

/**
 * "auto" tries our own deciders before Z3. "z3" uses Z3 alone. "both" is "auto", and puts each
 * question that it answers to Z3 alone as well.
 */
export const solverChoices = ["auto", "z3", "both"] as const;
export type SolverChoice = (typeof solverChoices)[number];

/** How the answers of "auto" compare with those of Z3 alone. */
export interface CrossCheck {
  readonly agreed: number;
  readonly disagreed: number;
  /** Z3 alone gave up. */
  readonly undecided: number;
}

export interface SolverOptions {
  readonly solver?: SolverChoice | undefined;
  /** Multiplies every limit. */
  readonly effort?: number | undefined;
  /** Called before each question to Z3, which may take a while. */
  readonly beforeZ3?: (() => void) | undefined;
}

export class Solver {
  readonly crossCheck = { agreed: 0, disagreed: 0, undecided: 0 };
  readonly #terms: Terms;
  readonly #isZ3Alone: boolean;
  readonly #second: Solver | undefined;
  readonly #effort: number;
  readonly #beforeZ3: (() => void) | undefined;
  readonly #asked = new Map<string, Answer>();
  readonly #solved = new Map<string, Answer>();
  readonly #narrowed = new Map<string, Narrowed>();
  readonly #quick = new Map<string, Answer | undefined>();
  /** The width of each question that Z3 gave up on, in either encoding. */
  readonly #givenUp = { integers: [] as number[], bits: [] as number[] };

  constructor(terms: Terms, options: SolverOptions = {}) {
    const { effort = 1, beforeZ3, solver } = options;
    this.#terms = terms;
    this.#effort = effort;
    this.#beforeZ3 = beforeZ3;
    this.#isZ3Alone = solver === "z3";
    if (solver === "both") this.#second = new Solver(terms, { ...options, solver: "z3" });
  }

  /** Whether `solve` can answer without Z3. If so, it will not have to work again. */
  isQuick(given: readonly SmtTerm[]): boolean {
    if (this.#isZ3Alone) return false;
    if (this.#asked.has(keyOf(given)) || given.some((fact) => this.#deniesIdentity(fact)))
      return true;
    const { facts } = this.#narrow(given);
    return this.#solved.has(keyOf(facts)) || this.#searchQuickly(facts) !== undefined;
  }

  #narrow(given: readonly SmtTerm[]): Narrowed {
    const key = keyOf(given);
    if (!this.#narrowed.has(key)) this.#narrowed.set(key, narrow(this.#terms, given));
    return this.#narrowed.get(key)!;
  }

  solve(given: readonly SmtTerm[]): Promise<Answer> {
    return remember(this.#asked, given, async () => {
      if (this.#isZ3Alone) return this.#searchByZ3(given);
      const answer = await this.#decide(given);
      if (!this.#second || answer === "unknown") return answer;
      const other = await this.#second.solve(given);
      const agree = (other === "impossible") === (answer === "impossible");
      this.crossCheck[other === "unknown" ? "undecided" : agree ? "agreed" : "disagreed"]++;
      return agree || other === "unknown" ? answer : "unknown";
    });
  }

  async #decide(given: readonly SmtTerm[]): Promise<Answer> {
    if (given.some((fact) => this.#deniesIdentity(fact))) return "impossible";
    const { facts, replaced } = this.#narrow(given);
    const answer = await remember(
      this.#solved,
      facts,
      async () => this.#searchQuickly(facts) ?? this.#searchByZ3(facts),
    );
    if (typeof answer === "string") return answer;
    const model = new Map(answer);
    for (const [variable, term] of replaced.toReversed())
      model.set(variable, evaluator(model)(term) ?? 0n);
    return model;
  }

  /** As `a * (b + c) != a * b + a * c` does. */
  #deniesIdentity(fact: SmtTerm): boolean {
    const [plain, negated] = flipped(fact);
    if (!negated || plain.op !== "eq" || !subterms([plain]).some(isNonlinear)) return false;
    return equalAsPolynomials(this.#terms, plain.operands[0]!, plain.operands[1]!);
  }

  #searchQuickly(facts: readonly SmtTerm[]): Answer | undefined {
    const key = keyOf(facts);
    if (!this.#quick.has(key)) {
      const found = solveByDiagrams(
        [...facts, ...floatLaws(this.#terms, facts), ...congruences(this.#terms, facts)],
        DIAGRAM_STEPS * this.#effort,
      );
      const isSure = found === "impossible" || (found && satisfies(found, facts));
      this.#quick.set(key, isSure ? found : solveBySampling(facts, SAMPLES));
    }
    return this.#quick.get(key);
  }

  async #searchByZ3(facts: readonly SmtTerm[]): Promise<Answer> {
    const all = subterms(facts);
    const count = all.find(isPowerExponent);
    if (count && all.some(isNonlinear) && !this.#isZ3Alone)
      return this.#split(facts, count.operands[1]!.operands[0]!);
    if (all.some(isNonlinear) && !all.some(({ op }) => op === "call")) {
      const signed = all.some(({ op }) => op === "smulo" || op === "sdiv" || op === "srem");
      const answer = await this.#ask("integers", all, () =>
        integerScript(facts, signed, (term) => this.#staysInRange(facts, term, signed)),
      );
      if (answer === "impossible" || (answer && satisfies(answer, facts))) return answer;
    }
    const answer = await this.#ask("bits", all, () => bitVectorScript(facts));
    // Z3 may give an unknown function any meaning.
    const guesses = all.some((term) => term.op === "call" && !isFloatCall(term));
    return !answer || (guesses && answer !== "impossible") ? "unknown" : answer;
  }

  /** Tries each value of a small variable in turn. */
  async #split(facts: readonly SmtTerm[], variable: SmtTerm): Promise<Answer> {
    const terms = this.#terms;
    let answer: Answer = "impossible";
    for (let value = 0n; value < 1n << BigInt(variable.bits); value++) {
      const fixed = terms.compare("eq", variable, terms.constant(value, variable.bits));
      const each = await this.solve([...facts, fixed]);
      if (typeof each !== "string") return each;
      if (each === "unknown") answer = each;
    }
    return answer;
  }

  async #ask(
    encoding: "integers" | "bits",
    all: readonly SmtTerm[],
    script: () => string,
  ): Promise<Model | "impossible" | undefined> {
    const variables = all.filter(({ op }) => op === "variable");
    const width = Math.max(
      0,
      ...all
        .filter((term) => isNonlinear(term) || term.op === "call" || term.op === "variable")
        .map(({ bits }) => bits),
    );
    const givenUp = this.#givenUp[encoding];
    if (givenUp.filter((each) => each <= width).length >= PATIENCE) return undefined;
    this.#beforeZ3?.();
    const [tactic, effort] =
      encoding === "integers"
        ? ["(then (with simplify :som true) propagate-values solve-eqs smt)", INTEGER_EFFORT]
        : [all.some(({ op }) => op === "call") ? "default" : "qfbv", BIT_EFFORT];
    const answer = await askZ3(script(), tactic, Math.ceil(effort * this.#effort), variables);
    if (!answer) givenUp.push(width);
    return answer;
  }

  /** Whether the facts plainly rule out that a sum, difference, product or quotient wraps. */
  #staysInRange(facts: readonly SmtTerm[], term: SmtTerm, signed: boolean): boolean {
    const terms = this.#terms;
    const { op, bits } = term;
    const [a, b] = term.operands as [SmtTerm, SmtTerm];
    const wide = (each: SmtTerm): SmtTerm => terms.resize(each, bits, bits + 1, signed);
    const is = (each: SmtTerm, value: bigint): SmtTerm =>
      terms.compare("eq", each, terms.constant(value, bits));
    if (op === "mul")
      return signed && facts.includes(terms.not(terms.signedProductOverflows(a, b)));
    if (this.#isZ3Alone) return false;
    const wraps =
      op === "add" || op === "sub"
        ? terms.not(terms.compare("eq", terms.binary(op, wide(a), wide(b)), wide(term)))
        : terms.or(is(b, 0n), terms.and(is(a, topBit(bits)), is(b, -1n)));
    return solveByDiagrams([wraps, ...facts], DIAGRAM_STEPS) === "impossible";
  }
}

const MOST_CONGRUENT = 6;

/** Equal operands give equal products, which the diagrams take as free variables. */
function congruences(terms: Terms, facts: readonly SmtTerm[]): SmtTerm[] {
  const products = subterms(facts).filter(isNonlinear);
  const equal = (a: SmtTerm, b: SmtTerm): SmtTerm => terms.compare("eq", a, b);
  return (products.length > MOST_CONGRUENT ? [] : products).flatMap((one, i) =>
    products.slice(0, i).flatMap((other) => {
      const [a, b, c, d] = [...one.operands, ...other.operands] as [
        SmtTerm,
        SmtTerm,
        SmtTerm,
        SmtTerm,
      ];
      if (one.op !== other.op || a.bits !== c.bits) return [];
      const crossed = one.op.includes("mul") ? terms.and(equal(a, d), equal(b, c)) : terms.false;
      const alike = terms.or(terms.and(equal(a, c), equal(b, d)), crossed);
      return terms.or(terms.not(alike), equal(one, other));
    }),
  );
}

/** A shift by a small variable, as in `1 << n`: with that fixed, what it multiplies is linear. */
function isPowerExponent({ op, operands: [, count] }: SmtTerm): boolean {
  const variable = /sh[lr]/.test(op) && count!.op === "zext" ? count!.operands[0]! : undefined;
  return variable?.op === "variable" && variable.bits <= 7;
}

const keyOf = (facts: readonly SmtTerm[]): string =>
  facts
    .map(({ id }) => id)
    .sort((a, b) => a - b)
    .join();

async function remember(
  answers: Map<string, Answer>,
  facts: readonly SmtTerm[],
  solve: () => Promise<Answer>,
): Promise<Answer> {
  const key = keyOf(facts);
  const answer = answers.get(key) ?? (await solve());
  answers.set(key, answer);
  return answer;
}
