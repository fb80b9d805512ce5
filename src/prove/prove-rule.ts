/** Proves or refutes one rule, for each of its variants, types, flags and paths. */
import { defaultSemantics, type Semantics } from "../../ir/core/program.ts";
import { flagFor } from "../../ir/text/gimple/conventions.ts";
import type { Refusal } from "../../passes/rules/apply.ts";
import { variantsOf } from "../../passes/rules/language/variants.ts";
import type { Rule, Variant } from "../../passes/rules/rule.ts";
import { counterexampleOf, type Refutation } from "./counterexample.ts";
import { familiesOf, targetFlags } from "./families.ts";
import { pathsOf, type Rewrite } from "./paths.ts";
import type { Proof, ProofOptions, TypeOutcome, Verdict } from "./proof.ts";
import { Solver } from "../smt/solver.ts";
import { subterms, Terms, type SmtTerm } from "../smt/terms.ts";
import type { SymbolicHost } from "./symbolic-host.ts";
import { typingsOf, untypedCallIn, type Family, type Typing } from "./typings.ts";

/** How many counterexamples are run in search of one that the engine confirms. */
const MOST_CONFIRMATIONS = 24;
const SEVERITY: readonly Verdict[] = ["proved", "unknown", "refuted"];

interface Postponed {
  readonly type: string;
  readonly path: Rewrite;
  /** Those of the path's failures that need Z3. */
  readonly slow: readonly SmtTerm[];
  readonly width: number;
}

const widestIn = (roots: readonly SmtTerm[]): number =>
  Math.max(0, ...subterms(roots).map(({ op, bits }) => (op === "variable" ? bits : 0)));

export class Prover {
  readonly #rule: Rule;
  readonly #options: ProofOptions;
  readonly #terms = new Terms();
  readonly #solver: Solver;
  readonly #onProgress: () => void;
  readonly #outcomes = new Map<string, TypeOutcome>();
  /** The type whose cases are under way. */
  #unfinished: string | undefined;
  #reason: string | undefined;
  #refutation: Refutation | undefined;
  /** How many counterexamples were run, at default flags and at others. */
  readonly #replays = { plain: 0, flagged: 0 };
  /** What needs Z3 for a rare type waits until the quick ways have been tried on all types. */
  readonly #postponed = new Set<Postponed>();
  #isDone = false;
  #canFire = false;

  /** `onProgress` is called often, and before anything that may take long. */
  constructor(rule: Rule, options: ProofOptions = {}, onProgress: () => void = () => {}) {
    this.#rule = rule;
    this.#options = options;
    this.#onProgress = onProgress;
    this.#solver = new Solver(this.#terms, { ...options, beforeZ3: onProgress });
  }

  async prove(): Promise<Proof> {
    const variants = variantsOf(this.#rule);
    const tried = new Set<string>();
    const typed = new Set<number>();
    for (const family of familiesOf(variants, this.#options.widths)) {
      const cases = new Map<string, [Variant, Typing][]>();
      for (const [index, variant] of variants.entries()) {
        for (const typing of typingsOf(variant.pattern, family)) {
          const key = `${index} ${typing.key} ${targetFlags(family.layout).join()}`;
          if (tried.has(key)) continue;
          tried.add(key);
          typed.add(index);
          if (!cases.has(typing.label)) cases.set(typing.label, []);
          cases.get(typing.label)!.push([variant, typing]);
        }
      }
      for (const [type, each] of cases) {
        // Rarer types add nothing to a counterexample that has been shown.
        if (!family.isUsual && !this.#wantsReplay("flagged")) break;
        this.#unfinished = type;
        for (const [variant, typing] of each) await this.#try(variant, typing, family);
        this.#unfinished = undefined;
      }
    }
    // If Z3 is going to give up, it will on the widest, and then the others are not worth its time.
    for (const each of [...this.#postponed].sort((a, b) => b.width - a.width)) {
      if (this.#refutation || this.#reason) break;
      await this.#check(each.type, each.path, each.slow);
      this.#postponed.delete(each);
    }
    for (const [index, { pattern }] of variants.entries()) {
      const call = typed.has(index) ? undefined : untypedCallIn(pattern);
      if (call) this.#reason ??= `the prover does not know the types of '${call}'`;
    }
    this.#isDone = true;
    return this.proof();
  }

  /** What is settled so far. */
  proof(): Proof {
    const waiting = new Set(
      [...this.#postponed].map(({ type, path }) => `${type} ${describeFlags(path.host)}`),
    );
    const types = [...this.#outcomes].map(([key, each]): TypeOutcome => {
      const isOpen =
        each.verdict === "proved" && (each.type === this.#unfinished || waiting.has(key));
      return isOpen ? { ...each, verdict: "unknown" } : each;
    });
    const crossCheck = this.#options.solver === "both" ? this.#solver.crossCheck : undefined;
    const proof = (verdict: Verdict, details: Partial<Proof> = {}): Proof => {
      const { id: rule, name } = this.#rule;
      return { rule, name, verdict, ...details, types, ...(crossCheck && { crossCheck }) };
    };
    if (this.#refutation) return proof("refuted", this.#refutation);
    if (crossCheck?.disagreed) return proof("unknown", { reason: "the two solvers disagree" });
    if (this.#reason) return proof("unknown", { reason: this.#reason });
    if (!this.#isDone) return proof("unknown");
    if (this.#canFire) return proof("proved");
    const reason = "no type admits it: its pattern and conditions never hold together";
    return { ...proof("unknown", { reason }), types: [] };
  }

  async #try(variant: Variant, typing: Typing, { isUsual, layout }: Family): Promise<void> {
    const type = typing.label;
    const flags = targetFlags(layout).join(" ");
    this.#onProgress();
    for (const path of pathsOf(this.#terms, variant, typing)) {
      if (path.kind === "rewrite") {
        const isQuick = (failure: SmtTerm): boolean =>
          this.#solver.isQuick([...path.premises, failure]);
        const slow = isUsual ? [] : path.failures.filter((failure) => !isQuick(failure));
        await this.#check(
          type,
          path,
          path.failures.filter((failure) => !slow.includes(failure)),
        );
        if (slow.length > 0) this.#postponed.add({ type, path, slow, width: widestIn(slow) });
      } else if (path.kind === "unmodelled") this.#record(type, flags, "unknown", path.reason);
      // The engine does not apply an ill-typed result, which only for a usual type is a surprise.
      else if (isUsual && (await this.#solver.solve(path.premises)) !== "impossible")
        this.#record(type, flags, "unknown", `for ${type}, ${describeFault(path.refusal)}`);
    }
  }

  /** Whether a counterexample at default flags, or at others, could be a better one to show. */
  #wantsReplay(kind: "plain" | "flagged"): boolean {
    const { confirmed, flags } = this.#refutation?.counterexample ?? {};
    const isBeaten = confirmed === true && (kind === "flagged" || flags === "");
    return (
      !isBeaten &&
      this.#replays.plain + (kind === "plain" ? 0 : this.#replays.flagged) < MOST_CONFIRMATIONS
    );
  }

  async #check(type: string, path: Rewrite, failures: readonly SmtTerm[]): Promise<void> {
    const { host, premises } = path;
    const flags = describeFlags(host);
    const kind = flags ? "flagged" : "plain";
    const isSettled = !this.#wantsReplay(kind);
    if (isSettled && this.#outcomes.get(`${type} ${flags}`)?.verdict === "refuted") return;
    this.#canFire ||= (await this.#solver.solve(premises)) !== "impossible";
    this.#record(type, flags, "proved");
    for (const failure of failures) {
      const answer = await this.#solver.solve([...premises, failure]);
      if (answer === "impossible") continue;
      const { associativeMath, reciprocalMath, unsafeMathOptimizations } = host.flags;
      if (answer === "unknown") this.#record(type, flags, "unknown", "the solver gave up");
      else if (associativeMath || reciprocalMath || unsafeMathOptimizations)
        this.#record(type, flags, "unknown", `it changes values, as ${flags} may allow`);
      else {
        this.#record(type, flags, "refuted");
        if (isSettled) return;
        this.#replays[kind]++;
        const found = counterexampleOf(this.#rule, path, answer, { type, flags });
        if (!this.#refutation || merit(found) > merit(this.#refutation)) this.#refutation = found;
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

/** A confirmed counterexample comes first, and then one at default flags. */
const merit = ({ counterexample: { confirmed, flags } }: Refutation): number =>
  (confirmed ? 2 : 0) + (flags ? 0 : 1);

function describeFlags({ flags, forSize, layout }: SymbolicHost): string {
  const words = (Object.keys(flags) as (keyof Semantics)[])
    .filter((name) => flags[name] !== defaultSemantics[name])
    .map((name) => `-f${flags[name] ? "" : "no-"}${flagFor(name)}`);
  return [...words.sort(), ...targetFlags(layout), ...(forSize ? ["-Os"] : [])].join(" ");
}

function describeFault({ source, span, reason }: Refusal): string {
  const text = span && source.text.slice(span.start, span.end).replace(/\s+/g, " ");
  return `${text ? `'${text}'` : "the rule"} ${reason}`;
}
