/** Simplifies operations by constant folding and by rules, without changing the function. */
import { builtins, evaluate, evaluateCall, isOperator, sameType, types } from "../../ir/index.ts";
import type { Comparison, Diagnostic, Func, Statement, Type, Value } from "../../ir/index.ts";
import type { PassContext, PassOptions } from "../pass.ts";
import { foldAddresses } from "./addresses.ts";
import { applyVariant, type Refusal } from "./apply.ts";
import type { Candidate, DecisionTree } from "./decision-tree.ts";
import { FunctionHost, isComputable, questionOf, type KnownValues } from "./function-host.ts";
import { builtinRules, treeOf } from "./rule-set.ts";
import { describeRule, type OperationCode, type Rule } from "./rule.ts";
import { isInScope } from "./scope.ts";
import { Settled } from "./settled.ts";
import {
  inCanonicalOrder,
  isValueTerm,
  sameTerm,
  withTerms,
  type RuleOperation,
  type RuleTerm,
} from "./term.ts";

/** What a `Simplifier` may take as known, and which rules it tries. */
export interface SimplifierOptions extends KnownValues {
  /** Only these rules, in place of the user's and the built-in ones. */
  readonly rules?: readonly Rule[] | undefined;
}

/** What `Simplifier.simplify` made of an operation. */
export interface Simplified {
  readonly term: RuleTerm;
  /** The rules that led to it, outermost first. */
  readonly rules: readonly Rule[];
}

/** What a `Simplifier` uses of a pass's context. */
export type SimplifierContext = Pick<PassContext, "options" | "dump" | "count" | "report">;

/**
 * A rule's result is simplified again. These bound how deeply that nests, and how many operations
 * one call of `simplify` tries in all.
 * A long chain of sums gets this far with no fault in any rule, so what is left just stays.
 */
const DEEPEST = 10;
const MOST_STEPS = 100;

/** Ends a simplification that has come back to where it was. */
class Unsettled {
  readonly rules: readonly Rule[];

  constructor(rules: readonly Rule[]) {
    this.rules = rules;
  }
}

const reported = new WeakMap<PassOptions, Set<string>>();

/** Make one for each run of a pass on a function. */
export class Simplifier {
  readonly fn: Func;
  /** @internal */
  readonly host: FunctionHost;
  readonly #context: SimplifierContext;
  readonly #only: readonly Rule[] | undefined;
  /** It has only the built-in rules, which see nothing but the function. */
  readonly #isPlain: boolean;
  #trees: readonly DecisionTree[] | undefined;
  /** The operations that are being rewritten, outermost first. */
  readonly #active: { operation: RuleOperation; rule: Rule }[] = [];
  #applied: Rule[] = [];
  #steps = 0;

  constructor(fn: Func, context: SimplifierContext, options: SimplifierOptions = {}) {
    this.fn = fn;
    this.#context = context;
    this.#only = options.rules;
    const { rules, valueize, follow, nonzeroBits } = options;
    this.#isPlain = !(rules ?? valueize ?? follow ?? nonzeroBits ?? context.options.rules?.[0]);
    this.host = new FunctionHost(fn, context.options.optimizeSize, options, (operation) =>
      this.#canBuild(operation.code) ? this.#reduce(operation) : undefined,
    );
  }

  /** The constant, invariant or existing name that `code (operands)` equals, if one is found. */
  toValue(code: OperationCode, type: Type, operands: readonly RuleTerm[]): Value | undefined {
    const result = this.simplify({ kind: "operation", code, type, operands });
    if (!result || !isValueTerm(result.term)) return undefined;
    this.note(result);
    return result.term;
  }

  /** Whether it is a name in an abnormal phi, which no result may use. The answers are kept. */
  isAbnormal(value: Value): boolean {
    return this.host.isAbnormal(value);
  }

  /** Whether a comparison always holds or never does, if that is found. */
  decide(op: Comparison, left: RuleTerm, right: RuleTerm): boolean | undefined {
    const value = this.toValue(op, types.bool, [left, right]);
    return value?.kind === "int" ? value.value !== 0n : undefined;
  }

  /**
   * A simpler form of an operation, whose operands may be operations too; nothing if it stays as it
   * is. `emitTerm` makes statements of the result, and `note` tells the dump of its rules.
   */
  simplify(operation: RuleOperation): Simplified | undefined {
    if (this.#applied.length > 0) this.#applied = [];
    this.#steps = 0;
    this.host.forget();
    try {
      const term = this.#reduceNested(operation);
      if (term === operation || (term.kind === "operation" && sameTerm(term, operation)))
        return undefined;
      if (this.host.isAbnormal(term)) return undefined;
      const rules = this.#applied;
      this.#applied = [];
      return { term, rules };
    } catch (error) {
      this.#active.length = 0;
      if (!(error instanceof Unsettled)) throw error;
      this.reportUnsettled(error.rules);
      return undefined;
    }
  }

  /** As `simplify`, for a statement of the function. */
  simplifyStatement(statement: Statement): Simplified | undefined {
    const { fn, host } = this;
    const { options } = this.#context;
    const remembers = this.#isPlain && statement.kind !== "call" && !fn.mayHaveAbnormalEdge;
    if (remembers && Settled.has(fn, statement, options)) return undefined;
    const asked = questionOf(fn, statement);
    if (!asked) return undefined;
    const record = (host.record = remembers ? new Settled(fn, statement, options) : undefined);
    const result = this.simplify(asked);
    host.record = undefined;
    if (!result) record?.keep(fn);
    return result;
  }

  /** Writes the rules of a result that is used to the dump and the counters, and tells `--why`. */
  note({ rules }: Simplified, at?: Statement): void {
    const { dump, count, options } = this.#context;
    for (const rule of rules) {
      dump.detail`Applying pattern ${rule.id}${rule.name === undefined ? "" : `, ${rule.name}`}`;
      count(`Pattern ${describeRule(rule)}`);
      if (options.inquiry?.rules.has(rule)) options.inquiry.applied(rule, this.fn, at);
    }
  }

  /** Warns of rules that keep rewriting an expression. */
  reportUnsettled(involved: readonly Rule[]): void {
    const order = [
      ...(this.#only ?? []),
      ...(this.#context.options.rules ?? []),
      ...builtinRules(),
    ];
    const rules = [...new Set(involved)].sort((a, b) => order.indexOf(a) - order.indexOf(b));
    const [first, ...others] = rules;
    if (!first) return;
    const names = rules.map(describeRule);
    const message =
      others.length === 0
        ? `the rule ${names[0]} applies to its own result without end`
        : `the rules ${names.slice(0, -1).join(", ")} and ${names.at(-1)} undo each other`;
    this.reportOnce({
      severity: "warning",
      ...first.source.note(first.start, `${message}; the expression is not simplified further`),
      notes: others.map((rule) => rule.source.note(rule.start, `${describeRule(rule)} is here`)),
    });
  }

  /** @internal Reports what has not been reported under these options yet. */
  reportOnce(diagnostic: Diagnostic): void {
    const { options, report } = this.#context;
    let seen = reported.get(options);
    if (!seen) reported.set(options, (seen = new Set()));
    const key = JSON.stringify([diagnostic.message, diagnostic.location]);
    if (seen.has(key)) return;
    seen.add(key);
    report(diagnostic);
  }

  #reduceNested(operation: RuleOperation): RuleTerm {
    if (operation.operands.every(isValueTerm)) return this.#reduce(this.host.valueized(operation));
    const operands = operation.operands.map((operand) =>
      operand.kind === "operation" ? this.#reduceNested(operand) : operand,
    );
    return this.#reduce(this.host.valueized(withTerms(operation, operands)));
  }

  /** A new call may not do anything but give its result. */
  #canBuild(code: OperationCode): boolean {
    const builtin = isOperator(code) ? undefined : builtins.named(code);
    if (!builtin) return isOperator(code);
    const setsErrno = builtin.setsErrno && this.fn.semantics.mathErrno;
    return builtin.effects === "const" && !builtin.noreturn && !setsErrno;
  }

  #reduce(written: RuleOperation): RuleTerm {
    if (!isComputable(written)) return written;
    const operation = inCanonicalOrder(written);
    const folded = this.#foldConstants(operation);
    if (folded) return folded;
    if (!isInScope(operation.code, operation.type, operation.operands)) return operation;
    // A call that may set `errno` has to stay, whatever is known of its result.
    if (!this.#canBuild(operation.code)) return operation;
    if (this.#active.length >= DEEPEST || ++this.#steps > MOST_STEPS) return operation;
    this.#trees ??= this.#loadTrees();
    for (const tree of this.#trees) {
      for (const candidate of tree.candidates(operation, this.host)) {
        const result = this.#attempt(operation, candidate, this.#reportFault);
        if (result) return result;
      }
    }
    return operation;
  }

  #loadTrees(): DecisionTree[] {
    const lists = this.#only ? [this.#only] : [this.#context.options.rules ?? [], builtinRules()];
    return lists.filter((rules) => rules.length > 0).map(treeOf);
  }

  #foldConstants(operation: RuleOperation): RuleTerm | undefined {
    const { code, type, operands } = operation;
    const first = operands[0];
    const keeps = code === "copy" || code === "convert" || code === "view_convert";
    if (keeps && sameType(type, first!.type)) return first;
    if (first?.kind === "ssa" || !operands.every(isValueTerm)) return undefined;
    if (!isOperator(code)) return evaluateCall(this.fn.semantics, code, type, operands);
    return evaluate(this.fn, code, type, operands) ?? foldAddresses(this.fn, operation);
  }

  /** @internal Tries one matched pattern on its own, to learn why it gives nothing. */
  probe(
    operation: RuleOperation,
    candidate: Candidate,
    refuse: (refusal: Refusal) => void,
  ): boolean {
    this.#steps = 0;
    try {
      return this.#attempt(operation, candidate, refuse) !== undefined;
    } catch (error) {
      this.#active.length = 0;
      if (!(error instanceof Unsettled)) throw error;
      const { source } = candidate.plan.variant.rule;
      refuse({ source, span: undefined, reason: "its result does not settle", isFault: false });
      return false;
    }
  }

  #attempt(
    operation: RuleOperation,
    { plan, slots }: Candidate,
    refuse: (refusal: Refusal) => void,
  ): RuleTerm | undefined {
    const { variant, captures, singleUses } = plan;
    const { rule } = variant;
    const active = this.#active;
    const again =
      active.length === 0 ? -1 : active.findIndex((each) => sameTerm(each.operation, operation));
    if (again >= 0) throw new Unsettled(active.slice(again).map((each) => each.rule));
    const before = this.#applied.length;
    this.#applied.push(rule);
    active.push({ operation, rule });
    const capture = (name: string): RuleTerm | undefined => slots[captures.get(name) ?? -1];
    let result = applyVariant(this.host, variant, operation.type, capture, refuse);
    active.pop();
    if (result?.kind === "operation" && !result.operands.every(isValueTerm)) {
      if (singleUses.some((slot) => !this.host.singleUse(slots[slot]!))) {
        const reason = "an operand marked ':s' has other uses, and the result needs new statements";
        refuse({ source: rule.source, span: undefined, reason, isFault: false });
        result = undefined;
      }
    }
    if (!result) this.#applied.length = before;
    return result;
  }

  readonly #reportFault = ({ source, span, reason, isFault }: Refusal): void => {
    if (!isFault) return;
    const { rule } = this.#active.at(-1)!;
    const message = `the rule ${describeRule(rule)} is not applied where this ${reason}`;
    const note = source.note(span?.start ?? rule.start, message, span && span.end - span.start);
    this.reportOnce({ ...note, severity: "warning" });
  };
}
