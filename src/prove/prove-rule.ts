/** Proves or refutes one rule, for each of its variants, types, flags and paths. */
import { defaultSemantics, type Semantics } from "../../ir/core/program.ts";
import { flagFor } from "../../ir/text/gimple/conventions.ts";
import type { Refusal } from "../../passes/rules/apply.ts";
import { variantsOf } from "../../passes/rules/language/variants.ts";
import type { Rule } from "../../passes/rules/rule.ts";
import { counterexampleOf, type Refutation } from "./counterexample.ts";
import { pathsOf, type Rewrite } from "./paths.ts";
import type { Proof, ProofOptions, TypeOutcome, Verdict } from "./proof.ts";
import { Solver } from "../smt/solver.ts";
import { Terms } from "../smt/terms.ts";
import type { SymbolicHost } from "./symbolic-host.ts";
import { typingsOf, usualWidths } from "./typings.ts";

/** How many counterexamples are run in search of one that the engine confirms. */
const MOST_CONFIRMATIONS = 24;
const SEVERITY: readonly Verdict[] = ["proved", "unknown", "refuted"];

export class Prover {
  readonly #rule: Rule;
  readonly #widths: readonly number[];
  readonly #terms = new Terms();
  readonly #solver: Solver;
  readonly #onProgress: () => void;
  readonly #outcomes = new Map<string, TypeOutcome>();
  /** The types whose cases are not all done. */
  #unfinished: ReadonlySet<string> = new Set();
  #reason: string | undefined;
  #refutation: Refutation | undefined;
  #confirmations = 0;
  #canFire = false;

  /** `onProgress` is called often, and before anything that may take long. */
  constructor(rule: Rule, options: ProofOptions = {}, onProgress: () => void = () => {}) {
    this.#rule = rule;
    this.#widths = options.widths ?? usualWidths;
    this.#onProgress = onProgress;
    this.#solver = new Solver(this.#terms, { effort: options.effort, beforeZ3: onProgress });
  }

  async prove(): Promise<Proof> {
    const cases = new Map<string, (() => ReturnType<typeof pathsOf>)[]>();
    for (const variant of variantsOf(this.#rule)) {
      for (const typing of typingsOf(variant.pattern, this.#widths)) {
        if (!cases.has(typing.label)) cases.set(typing.label, []);
        cases.get(typing.label)!.push(() => pathsOf(this.#terms, variant, typing));
      }
    }
    const unfinished = (this.#unfinished = new Set(cases.keys()));
    for (const [type, runs] of cases) {
      for (const run of runs) {
        this.#onProgress();
        for (const path of run()) {
          if (path.kind === "rewrite") await this.#check(type, path);
          else if (path.kind === "unmodelled") this.#record(type, "", "unknown", path.reason);
          else if ((await this.#solver.solve(path.premises)) !== "impossible")
            this.#record(type, "", "unknown", `for ${type}, ${describeFault(path.refusal)}`);
        }
      }
      unfinished.delete(type);
    }
    return this.proof();
  }

  /** What is settled so far. */
  proof(): Proof {
    const { id: rule, name } = this.#rule;
    const types = [...this.#outcomes.values()].map((each): TypeOutcome => {
      const isOpen = each.verdict === "proved" && this.#unfinished.has(each.type);
      return isOpen ? { ...each, verdict: "unknown" } : each;
    });
    if (this.#refutation) {
      const { counterexample, program } = this.#refutation;
      return { rule, name, verdict: "refuted", counterexample, types, program };
    }
    if (this.#reason) return { rule, name, verdict: "unknown", reason: this.#reason, types };
    if (this.#unfinished.size > 0) return { rule, name, verdict: "unknown", types };
    if (this.#canFire) return { rule, name, verdict: "proved", types };
    const reason = "no type admits it: its pattern and conditions never hold together";
    return { rule, name, verdict: "unknown", reason, types: [] };
  }

  async #check(type: string, path: Rewrite): Promise<void> {
    const { host, premises } = path;
    const flags = describeFlags(host);
    const isSettled =
      this.#refutation?.counterexample.confirmed || this.#confirmations >= MOST_CONFIRMATIONS;
    if (isSettled && this.#outcomes.get(`${type} ${flags}`)?.verdict === "refuted") return;
    this.#canFire ||= (await this.#solver.solve(premises)) !== "impossible";
    this.#record(type, flags, "proved");
    for (const failure of path.failures) {
      const answer = await this.#solver.solve([...premises, failure]);
      if (answer === "impossible") continue;
      const { associativeMath, reciprocalMath, unsafeMathOptimizations } = host.flags;
      if (answer === "unknown") this.#record(type, flags, "unknown", "the solver gave up");
      else if (associativeMath || reciprocalMath || unsafeMathOptimizations)
        this.#record(type, flags, "unknown", `it changes values, as ${flags} may allow`);
      else {
        this.#record(type, flags, "refuted");
        if (isSettled) return;
        this.#confirmations++;
        const found = counterexampleOf(this.#rule, path, answer, { type, flags });
        if (!this.#refutation || found.counterexample.confirmed) this.#refutation = found;
        return;
      }
    }
  }

  #record(type: string, flags: string, verdict: Verdict, reason?: string): void {
    const key = `${type} ${flags}`;
    const earlier = this.#outcomes.get(key);
    if (!earlier || SEVERITY.indexOf(verdict) > SEVERITY.indexOf(earlier.verdict))
      this.#outcomes.set(key, { type, flags, verdict });
    this.#reason ??= reason;
  }
}

function describeFlags({ flags, forSize }: SymbolicHost): string {
  const words = (Object.keys(flags) as (keyof Semantics)[])
    .filter((name) => flags[name] !== defaultSemantics[name])
    .map((name) => `-f${flags[name] ? "" : "no-"}${flagFor(name)}`);
  return [...words.sort(), ...(forSize ? ["-Os"] : [])].join(" ");
}

function describeFault({ source, span, reason }: Refusal): string {
  const text = span && source.text.slice(span.start, span.end).replace(/\s+/g, " ");
  return `${text ? `'${text}'` : "the rule"} ${reason}`;
}
