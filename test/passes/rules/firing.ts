/** Fires a rule on random instances, and evaluates each before and after. */
import { float, floatToNumber } from "../../../ir/core/float.ts";
import type { Func } from "../../../ir/function/func.ts";
import { sameOperand } from "../../../ir/core/operands.ts";
import { isComparison, isOperator, type Operator } from "../../../ir/core/operators.ts";
import { composite } from "../../../ir/semantics/constant-bits.ts";
import { concrete } from "../../../ir/semantics/domain.ts";
import { evaluate } from "../../../ir/semantics/evaluate.ts";
import { integerOperation } from "../../../ir/semantics/integer.ts";
import { formatOperand, formatStatement, formatType } from "../../../ir/text/dump/print/format.ts";
import { isIntegerLike, type Type } from "../../../ir/core/types.ts";
import { int, isConstant, type Constant } from "../../../ir/core/values.ts";
import { evaluateCall } from "../../../ir/semantics/constant-calls.ts";
import { operationOf, Simplifier, type Rule, type RuleTerm } from "../../../passes/rules/index.ts";
import { variantsOf } from "../../../passes/rules/language/variants.ts";
import { Random } from "../../../ir/support/random.ts";
import { edgeValue, instanceOf } from "./instances.ts";
import { testContext } from "./support.ts";

/** "unknown" is what this evaluator cannot compute, such as arithmetic on `long double`. */
type Outcome = Constant | "undefined" | "unknown";

const arithmetic: Partial<Record<Operator, (a: number, b: number) => number>> = {
  plus: (a, b) => a + b,
  minus: (a, b) => a - b,
  mult: (a, b) => a * b,
  rdiv: (a, b) => a / b,
};

function compute(fn: Func, code: string, type: Type, operands: Constant[]): Outcome {
  const flags = fn.semantics;
  if (!isOperator(code)) return evaluateCall(flags, code, type, operands) ?? "unknown";
  if (type.kind === "vector" && code !== "view_convert" && !isComparison(code)) {
    const lanes = Array.from({ length: type.length }, (_, i) => {
      const lane = operands.map((each) => (each.kind === "composite" ? each.elements[i]! : each));
      return compute(fn, code === "vec_cond" ? "cond" : code, type.element, lane);
    });
    return (
      lanes.find((lane) => typeof lane === "string") ??
      composite(type, (i) => lanes[i] as Constant)!
    );
  }
  if (isIntegerLike(type) && operands.every((each) => each.kind === "int")) {
    const typed = operands.map(({ type, value }) => ({
      type,
      value: BigInt.asUintN(type.bits, value),
    }));
    const outcome = integerOperation(concrete, code, type, typed, flags)!;
    return outcome.hazards.some(({ when }) => when) ? "undefined" : int(type, outcome.value);
  }
  if (code === "conj" && type.kind === "complex" && operands[0]?.kind === "composite") {
    const [real, imaginary] = operands[0].elements;
    const negated = compute(fn, "negate", type.element, [imaginary!]);
    return typeof negated === "string" ? negated : composite(type, (i) => (i ? negated : real))!;
  }
  const onFloats = arithmetic[code];
  if (onFloats && type.kind === "float" && operands.every((each) => each.kind === "float"))
    return float(type, onFloats(floatToNumber(operands[0]!), floatToNumber(operands[1]!)));
  return evaluate(fn, code, type, operands) ?? (code === "fix_trunc" ? "undefined" : "unknown");
}

function run(fn: Func, term: RuleTerm, inputs: Map<RuleTerm, Constant>): Outcome {
  if (term.kind !== "operation" && isConstant(term)) return finite(fn, term);
  if (inputs.has(term)) return finite(fn, inputs.get(term)!);
  const { code, type, operands } =
    term.kind === "operation" ? term : operationOf(fn, fn.definition(term)!)!;
  const values = operands.map((operand) => run(fn, operand, inputs));
  const stop = values.find((value) => typeof value === "string");
  return stop ?? finite(fn, compute(fn, code, type, values as Constant[]));
}

const lanesOf = (value: Constant) => (value.kind === "composite" ? value.elements : [value]);

function finite(fn: Func, outcome: Outcome): Outcome {
  if (typeof outcome === "string" || !fn.semantics.finiteMathOnly) return outcome;
  const wild = lanesOf(outcome).some(
    (lane) => lane.kind === "float" && !Number.isFinite(floatToNumber(lane)),
  );
  return wild ? "undefined" : outcome;
}

function agree(fn: Func, before: Constant, after: Constant) {
  return lanesOf(before).every((a, i) => {
    const b = lanesOf(after)[i]!;
    if (a.kind !== "float" || b.kind !== "float") return sameOperand(a, b);
    const [x, y] = [floatToNumber(a), floatToNumber(b)];
    return Object.is(x, y) || (x === y && !fn.semantics.signedZeros);
  });
}

const show = (term: RuleTerm | Outcome): string =>
  typeof term === "string"
    ? term
    : term.kind === "operation"
      ? `(${term.code} ${term.operands.map(show).join(" ")})`
      : formatOperand(term);

/**
 * Tries instances until the rule has fired `wanted` times among `rules` (by default the built-in
 * ones), and gives how often it did, with each change of behaviour and each warning.
 */
export function fire(rule: Rule, wanted: number, rules?: readonly Rule[]) {
  const random = new Random(rule.name ?? rule.id);
  const variants = variantsOf(rule);
  const { context, messages: faults } = testContext();
  let fired = 0;
  for (
    let trial = 0;
    fired < wanted && trial < (fired ? wanted * 20 : 20_000) && faults.length === 0;
    trial++
  ) {
    const instance = instanceOf(variants[trial % variants.length]!, random);
    const before = instance && operationOf(instance.fn, instance.root);
    if (!instance || !before) continue;
    const { fn, parameters, numbers } = instance;
    const result = new Simplifier(fn, context, { rules }).simplify(before);
    if (!result?.rules.length) continue;
    let compared = false;
    for (let i = 0; i < 24 && faults.length === 0; i++) {
      const seen = [...numbers];
      const inputs = new Map<RuleTerm, Constant>();
      for (const name of parameters) {
        const value = edgeValue(random, name.type, seen);
        if (value.kind === "int") seen.push(value.value);
        inputs.set(name, value);
      }
      const [old, fresh] = [run(fn, before, inputs), run(fn, result.term, inputs)];
      if (typeof old === "string" || fresh === "unknown") continue;
      compared = true;
      if (fresh !== "undefined" && agree(fn, old, fresh)) continue;
      const { wrapv, trapv } = fn.semantics;
      faults.push(
        [
          `${result.rules.map((each) => each.name).join(", ")} with ${JSON.stringify({ wrapv, trapv })}`,
          ...[...fn.statements()].map(
            (each) => `${formatType(each.lhs!.type)} ${formatStatement(each)}`,
          ),
          ...[...inputs].map(
            ([name, value]) => `${formatType(name.type)} ${show(name)} = ${show(value)}`,
          ),
          `gave ${show(old)}, and ${show(result.term)} gives ${show(fresh)}`,
        ].join("\n"),
      );
    }
    if (compared && result.rules.includes(rule)) fired++;
  }
  return { fired, faults };
}
