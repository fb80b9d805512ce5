/** `--why`: for a statement that a rule nearly matches, the operand or condition that fails. */
import { formatOperand, type Statement } from "../../ir/index.ts";
import type { Refusal } from "./apply.ts";
import { isComputable, questionOf } from "./function-host.ts";
import type { NearMiss, RuleInquiry } from "./inquiry.ts";
import { variantsOf } from "./language/variants.ts";
import { describeRule, type Rule } from "./rule.ts";
import type { Simplified, Simplifier } from "./simplifier.ts";
import { planOf, type Plan, type Step } from "./steps.ts";
import { inCanonicalOrder, type RuleOperation, type RuleTerm } from "./term.ts";

const plansByRule = new WeakMap<Rule, readonly Plan[]>();

/** Tells the inquiry of each of its rules that nearly matches a statement with this `result`. */
export function findNearMisses(
  simplifier: Simplifier,
  inquiry: RuleInquiry,
  statement: Statement,
  result: Simplified | undefined,
): void {
  const written = questionOf(simplifier.fn, statement);
  const operation = written && inCanonicalOrder(simplifier.host.valueized(written));
  if (!operation || !isComputable(operation)) return;
  for (const rule of inquiry.rules) {
    if (result?.rules.includes(rule)) continue;
    let plans = plansByRule.get(rule);
    if (!plans) plansByRule.set(rule, (plans = variantsOf(rule).map(planOf)));
    let best: NearMiss | undefined;
    for (const plan of plans) {
      if (plan.variant.pattern.op !== operation.code) continue;
      const miss = judge(simplifier, plan, operation, result);
      if (miss && miss.nearness > (best?.nearness ?? -1)) best = miss;
    }
    if (best) inquiry.missed(rule, simplifier.fn, statement, best);
  }
}

/** Nothing unless all steps but one pass, and some of them besides the root's operator. */
function judge(
  simplifier: Simplifier,
  plan: Plan,
  root: RuleOperation,
  result: Simplified | undefined,
): NearMiss | undefined {
  const { host } = simplifier;
  const slots: (RuleTerm | undefined)[] = [root];
  const places = ["the expression"];
  const faults: Omit<NearMiss, "nearness">[] = [];
  let passed = 0;
  for (const step of plan.steps) {
    const term = slots[step.slot];
    const place = places[step.slot]!;
    const definition = term && host.definition(term);
    let fault: string | undefined;
    if (step.kind === "operation") {
      const fits = definition?.code === step.code && definition.operands.length === step.arity;
      for (let i = 0; i < step.arity; i++) {
        slots.push(fits ? definition.operands[i] : undefined);
        places.push(`operand ${i + 1} of '${step.code}'`);
      }
      const actual = definition ? `'${definition.code}'` : "no operation that rules can see";
      if (!fits) fault = `comes from ${actual}, and the pattern has '${step.code}'`;
    } else if (term) fault = testFault(simplifier, step, term, slots);
    if (term && fault)
      faults.push({
        reason: `${place}, ${show(term)}, ${fault}`,
        cause: `${place} ${unmet(step)}`,
      });
    else if (term) passed++;
  }
  if (faults.length > 1 || (faults.length === 1 && passed < 2 && plan.steps.length > 2))
    return undefined;
  // A wrong operator leaves the tests below it untried, so it counts as farther than a wrong leaf.
  if (faults[0]) return { ...faults[0], nearness: passed / plan.steps.length };

  const refusals: Refusal[] = [];
  const candidate = { plan, slots: slots as RuleTerm[], order: 0 };
  if (simplifier.probe(root, candidate, (refusal) => refusals.push(refusal))) {
    const [first] = result?.rules ?? [];
    const reason = first
      ? `${describeRule(first)} comes first`
      : result
        ? "constant folding comes first"
        : "its result is what is there already";
    return { nearness: result ? 3 : 2, reason, cause: reason };
  }
  const excerpt = ({ source, span }: Refusal): string =>
    span ? `'${source.text.slice(span.start, span.end).replace(/\s+/g, " ")}' ` : "";
  const cause = refusals.map((refusal) => excerpt(refusal) + refusal.reason).join("; ");
  // The later in the rule's text it fails, the more of its conditions hold.
  const last = refusals.at(-1);
  const progress = last?.span ? last.span.start / last.source.text.length : 0.999;
  return {
    nearness: 1 + progress,
    reason: cause,
    cause,
    notes: refusals.flatMap(({ source, span, reason }) =>
      span ? [source.note(span.start, `this ${reason}`, span.end - span.start)] : [],
    ),
  };
}

function testFault(
  { host }: Simplifier,
  step: Exclude<Step, { kind: "operation" }>,
  term: RuleTerm,
  slots: readonly (RuleTerm | undefined)[],
): string | undefined {
  switch (step.kind) {
    case "integer":
      return host.numberOf(term) === step.value ? undefined : unmet(step);
    case "predicate":
      return host.holds(step.name, term) ? undefined : unmet(step);
    case "same": {
      const other = slots[step.other];
      if (!other || host.same(term, other)) return undefined;
      return `${unmet(step)}, which is ${show(other)}`;
    }
  }
}

/** What is wrong wherever a step fails. */
function unmet(step: Step): string {
  switch (step.kind) {
    case "operation":
      return `does not come from '${step.code}'`;
    case "integer":
      return `is not ${step.value}`;
    case "predicate":
      return `fails '${step.name}'`;
    case "same":
      return `differs from @${step.capture.replace(/.*\//, "")}`;
  }
}

function show(term: RuleTerm): string {
  return term.kind === "operation" ? `the '${term.code}'` : formatOperand(term);
}
