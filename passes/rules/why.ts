/** `--why`: for a statement that a rule nearly matches, the operand or condition that fails. */
import { formatOperand, formatStatement, type Note, type Statement } from "../../ir/index.ts";
import type { PassOptions } from "../pass.ts";
import type { Refusal } from "./apply.ts";
import { isComputable } from "./function-host.ts";
import { variantsOf } from "./language/variants.ts";
import { rulesNamed } from "./rule-set.ts";
import { describeRule, type Rule } from "./rule.ts";
import type { Simplified, Simplifier } from "./simplifier.ts";
import { planOf, type Plan, type Step } from "./steps.ts";
import { inCanonicalOrder, type RuleOperation, type RuleTerm } from "./term.ts";

interface Verdict {
  /** The higher, the nearer to a match. */
  readonly nearness: number;
  readonly text: string;
  readonly notes?: readonly Note[];
}

const asked = new WeakMap<PassOptions, Map<Rule, Plan[]>>();

/** Reports, for each rule that `--why` names, how it fared on a statement with this `result`. */
export function explain(
  simplifier: Simplifier,
  options: PassOptions,
  statement: Statement,
  written: RuleOperation,
  result: Simplified | undefined,
): void {
  let rules = asked.get(options);
  if (!rules) {
    const named = rulesNamed(options.why ?? "", options.rules);
    rules = new Map(named.map((rule) => [rule, variantsOf(rule).map(planOf)]));
    asked.set(options, rules);
  }
  const operation = inCanonicalOrder(simplifier.host.valueized(written));
  if (!isComputable(operation)) return;
  const subject = `'${formatStatement(statement)}' in '${simplifier.fn.name}'`;
  for (const [rule, plans] of rules) {
    let message = `${describeRule(rule)} applies to ${subject}`;
    let best: Verdict | undefined;
    if (!result?.rules.includes(rule)) {
      for (const plan of plans) {
        if (plan.variant.pattern.op !== operation.code) continue;
        const verdict = judge(simplifier, plan, operation, result);
        if (verdict && verdict.nearness > (best?.nearness ?? -1)) best = verdict;
      }
      if (!best) continue;
      message = `${describeRule(rule)} does not apply to ${subject}: ${best.text}`;
    }
    const { location } = statement;
    simplifier.reportOnce({ severity: "note", message, location, notes: best?.notes });
  }
}

/** Nothing unless all steps but one pass, and some of them besides the root's operator. */
function judge(
  simplifier: Simplifier,
  plan: Plan,
  root: RuleOperation,
  result: Simplified | undefined,
): Verdict | undefined {
  const { host } = simplifier;
  const slots: (RuleTerm | undefined)[] = [root];
  const places = ["the expression"];
  const faults: string[] = [];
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
    if (term && fault) faults.push(`${place}, ${show(term)}, ${fault}`);
    else if (term) passed++;
  }
  if (faults.length > 1 || (faults.length === 1 && passed < 2 && plan.steps.length > 2))
    return undefined;
  if (faults[0]) return { nearness: passed, text: faults[0] };

  const refusals: Refusal[] = [];
  const candidate = { plan, slots: slots as RuleTerm[], order: 0 };
  if (simplifier.probe(root, candidate, (refusal) => refusals.push(refusal))) {
    const [first] = result?.rules ?? [];
    const text = first
      ? `${describeRule(first)} comes first`
      : result
        ? "constant folding comes first"
        : "its result is what is there already";
    return { nearness: Infinity, text };
  }
  const excerpt = ({ source, span }: Refusal): string =>
    span ? `'${source.text.slice(span.start, span.end).replace(/\s+/g, " ")}' ` : "";
  return {
    nearness: plan.steps.length + (refusals.at(-1)?.span?.start ?? 0) + 1000,
    text: refusals.map((refusal) => excerpt(refusal) + refusal.reason).join("; "),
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
      return host.numberOf(term) === step.value ? undefined : `is not ${step.value}`;
    case "predicate":
      return host.holds(step.name, term) ? undefined : `fails '${step.name}'`;
    case "same": {
      const other = slots[step.other];
      if (!other || host.same(term, other)) return undefined;
      return `differs from @${step.capture.replace(/.*\//, "")}, which is ${show(other)}`;
    }
  }
}

function show(term: RuleTerm): string {
  return term.kind === "operation" ? `the '${term.code}'` : formatOperand(term);
}
