/** Puts what the facts say outright about a variable in its place, which keeps their solutions. */
import { flipped, subterms, type SmtTerm, type Terms } from "./terms.ts";
import { bitLength } from "../../ir/support/bits.ts";

export interface Narrowed {
  readonly facts: readonly SmtTerm[];
  /** Each variable that is gone with what stands for it, in the order in which they went. */
  readonly replaced: readonly (readonly [SmtTerm, SmtTerm])[];
}

/** Only bounds as small as those of shift counts are worth a new variable. */
const LARGEST_BOUND = 256n;

export function narrow(terms: Terms, given: readonly SmtTerm[]): Narrowed {
  const replaced: [SmtTerm, SmtTerm][] = [];
  let facts = conjuncts(terms, given);
  for (;;) {
    let found: [SmtTerm, SmtTerm] | undefined;
    for (const fact of facts) found ??= replacementFrom(terms, fact);
    if (!found) return { facts, replaced };
    replaced.push(found);
    facts = conjuncts(terms, terms.substitute(facts, ...found));
  }
}

function conjuncts(terms: Terms, facts: readonly SmtTerm[]): SmtTerm[] {
  const found = new Set<SmtTerm>();
  const add = (fact: SmtTerm): void => {
    const [plain, negated] = flipped(fact);
    if (plain.op === (negated ? "or" : "and"))
      for (const operand of plain.operands) add(negated ? terms.not(operand) : operand);
    else if (fact !== terms.true) found.add(fact);
  };
  facts.forEach(add);
  const clash = found.has(terms.false) || [...found].some((fact) => found.has(terms.not(fact)));
  return clash ? [terms.false] : [...found];
}

function replacementFrom(terms: Terms, fact: SmtTerm): [SmtTerm, SmtTerm] | undefined {
  const [plain, negated] = flipped(fact);
  if (plain.op === "variable") return [plain, terms.truth(!negated)];
  const [a, b] = plain.operands as [SmtTerm, SmtTerm];
  if (plain.op === "eq" && !negated) {
    if (a.op === "variable" && !subterms([b]).includes(a)) return [a, b];
    if (b.op === "variable" && !subterms([a]).includes(b)) return [b, a];
  }
  if (plain.op !== "ult") return undefined;
  const [variable, bound] = negated ? [b, a.value] : [a, b.value && b.value - 1n];
  if (variable.op !== "variable" || bound === undefined || bound >= LARGEST_BOUND) return undefined;
  const bits = Math.max(bitLength(bound), 1);
  if (bits >= variable.bits) return undefined;
  const low = terms.variable(`${variable.name}'`, bits);
  return [variable, terms.resize(low, bits, variable.bits, false)];
}
