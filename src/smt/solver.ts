/** Finds values under which some facts hold, or that there are none: the cheapest way first. */
import { solveByDiagrams } from "./circuits.ts";
import { isFloatCall } from "./float-calls.ts";
import { narrow } from "./narrow.ts";
import { evaluator, satisfies, solveBySampling } from "./sample.ts";
import { bitVectorScript } from "./smt-bits.ts";
import { integerScript } from "./smt-integers.ts";
import { isNonlinear, subterms, topBit, type Model, type SmtTerm, type Terms } from "./terms.ts";
import { askZ3 } from "./z3.ts";

export type Answer = Model | "impossible" | "unknown";

/** All in units of work and none in time, so that an answer does not depend on the machine. */
const DIAGRAM_STEPS = 400_000;
const INTEGER_EFFORT = 150_000;
const BIT_EFFORT = 6_000_000;
const SAMPLES = 200;
/** After Z3 has given up this often, it is not asked about anything as wide again. */
const PATIENCE = 2;

export interface SolverOptions {
  /** Multiplies every limit. */
  readonly effort?: number | undefined;
  /** Called before each question to Z3, which may take a while. */
  readonly beforeZ3?: (() => void) | undefined;
}

export class Solver {
  readonly #terms: Terms;
  readonly #effort: number;
  readonly #beforeZ3: (() => void) | undefined;
  readonly #asked = new Map<string, Answer>();
  readonly #solved = new Map<string, Answer>();
  /** The width of each question that Z3 gave up on, in either encoding. */
  readonly #givenUp = { integers: [] as number[], bits: [] as number[] };

  constructor(terms: Terms, { effort = 1, beforeZ3 }: SolverOptions = {}) {
    this.#terms = terms;
    this.#effort = effort;
    this.#beforeZ3 = beforeZ3;
  }

  solve(given: readonly SmtTerm[]): Promise<Answer> {
    return remember(this.#asked, given, async () => {
      const { facts, replaced } = narrow(this.#terms, given);
      const answer = await remember(this.#solved, facts, () => this.#search(facts));
      if (typeof answer === "string") return answer;
      const model = new Map(answer);
      for (const [variable, term] of replaced.toReversed())
        model.set(variable, evaluator(model)(term) ?? 0n);
      return model;
    });
  }

  async #search(facts: readonly SmtTerm[]): Promise<Answer> {
    const quick = solveByDiagrams(facts, DIAGRAM_STEPS * this.#effort);
    if (quick === "impossible" || (quick && satisfies(quick, facts))) return quick;
    const sampled = solveBySampling(facts, SAMPLES);
    if (sampled) return sampled;

    const all = subterms(facts);
    const count = all.find(isPowerExponent);
    if (count && all.some(isNonlinear)) return this.#split(facts, count.operands[1]!.operands[0]!);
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
    const wraps =
      op === "add" || op === "sub"
        ? terms.not(terms.compare("eq", terms.binary(op, wide(a), wide(b)), wide(term)))
        : terms.or(is(b, 0n), terms.and(is(a, topBit(bits)), is(b, -1n)));
    return solveByDiagrams([wraps, ...facts], DIAGRAM_STEPS) === "impossible";
  }
}

/** A shift by a small variable, as in `1 << n`: with that fixed, what it multiplies is linear. */
function isPowerExponent({ op, operands: [, count] }: SmtTerm): boolean {
  const variable = /sh[lr]/.test(op) && count!.op === "zext" ? count!.operands[0]! : undefined;
  return variable?.op === "variable" && variable.bits <= 7;
}

async function remember(
  answers: Map<string, Answer>,
  facts: readonly SmtTerm[],
  solve: () => Promise<Answer>,
): Promise<Answer> {
  const key = facts
    .map(({ id }) => id)
    .sort((a, b) => a - b)
    .join();
  const answer = answers.get(key) ?? (await solve());
  answers.set(key, answer);
  return answer;
}
