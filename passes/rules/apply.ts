/** Decides whether a rule applies to what its pattern captured, and builds its result. */
import {
  builtins,
  cTypes,
  formatType,
  isComparison,
  isOperator,
  operators,
  sameType,
  types,
  type OperatorTraits,
} from "../../ir/index.ts";
import type { Source, Type } from "../../ir/index.ts";
import { Frame } from "./evaluate-c.ts";
import type { Host } from "./host.ts";
import { ABSENT } from "./language/codes.ts";
import type { Body, CExpression, OperationCode, Result, Span, Variant } from "./rule.ts";
import { isInScope } from "./scope.ts";
import { typeFault } from "./typing.ts";
import { vocabulary } from "./vocabulary/index.ts";
import { Inapplicable, Machine, WIDEST } from "./vocabulary/machine.ts";
import { numberOfType, sameValue, truthOfType } from "./vocabulary/trees.ts";
import { signedAs, truthTypeFor } from "./vocabulary/types.ts";

/** Why a rule whose pattern matched gave no result. */
export interface Refusal {
  readonly source: Source;
  /** The condition or result at fault. */
  readonly span: Span | undefined;
  readonly reason: string;
  /** The rule itself is wrong: its result is ill-typed, or it misuses a word. */
  readonly isFault: boolean;
}

/**
 * The result of a variant whose pattern has matched an operation of `type`, or nothing. `capture`
 * gives the tree at each of the pattern's captures. Each reason for giving up goes to `refuse`.
 */
export function applyVariant<T, V, B>(
  host: Host<T, V, B>,
  variant: Variant,
  type: Type,
  capture: (name: string) => T | undefined,
  refuse?: (refusal: Refusal) => void,
): T | undefined {
  const { rule, bindings, guards, byValue } = variant;
  const main = new Attempt(host, type, bindings, capture);
  for (const [name, other] of byValue) {
    const tree = capture(other);
    if (tree === undefined || sameValue(main, main.wrap(capture(name)), main.wrap(tree))) continue;
    const reason = `@@${name} and @${name} differ`;
    refuse?.({ source: rule.source, span: undefined, reason, isFault: false });
    return undefined;
  }
  for (const guard of guards) {
    const { prefix } = guard;
    const subject = host.typeOf(capture(prefix)!);
    const attempt = new Attempt(host, subject, guard.bindings, (name) => capture(prefix + name));
    if (attempt.run(guard.source, guard.body, refuse) === false) return undefined;
  }
  const result = main.run(rule.source, rule.body, refuse);
  return typeof result === "boolean" ? undefined : result;
}

/** Whether one of a pattern's `predicates` holds of a tree. */
export function predicateHolds<T, V, B>(host: Host<T, V, B>, name: string, tree: T): boolean {
  const machine = new Machine(host, host.typeOf(tree));
  return machine.truth(vocabulary.get(name)!.run(machine, { kind: "tree", tree }));
}

/** False for a builtin, which has no row in the operator table. */
function hasTrait(code: OperationCode, trait: keyof OperatorTraits): boolean {
  return isOperator(code) && operators[code][trait];
}

class Attempt<T, V, B> extends Frame<T, V, B> {
  #source!: Source;
  #refuse: ((refusal: Refusal) => void) | undefined;
  #building: Result | undefined;

  /** A result; true if a `match` accepts; or false. */
  run(source: Source, body: Body, refuse: ((refusal: Refusal) => void) | undefined): T | boolean {
    this.#source = source;
    this.#refuse = refuse;
    try {
      return this.#body(body);
    } catch (error) {
      if (!(error instanceof Inapplicable)) throw error;
      const span = this.latest ?? this.#building;
      refuse?.({ source, span, reason: `cannot be evaluated: ${error.reason}`, isFault: true });
      return false;
    }
  }

  #decline(span: Span | undefined, reason: string, isFault: boolean = false): undefined {
    this.#refuse?.({ source: this.#source, span, reason, isFault });
    return undefined;
  }

  #body(body: Body): T | boolean {
    switch (body.kind) {
      case "accept":
        return true;
      case "if": {
        const failed = this.#falsePart(body.condition);
        if (!failed) return this.#body(body.whenTrue);
        this.#decline(failed, "is false");
        return body.whenFalse ? this.#body(body.whenFalse) : false;
      }
      case "switch":
        for (const each of body.cases) {
          // As in a chain of else-ifs, the first condition that holds decides.
          if (each.kind !== "if" || each.whenFalse) return this.#body(each);
          const failed = this.#falsePart(each.condition);
          if (!failed) return this.#body(each.whenTrue);
          this.#decline(failed, "is false");
        }
        return false;
      case "with":
        this.execute(body.statements);
        return this.#body(body.body);
      case "result":
        return this.#checked(this.#build(body.result, this.resultType, true), body.result);
      case "script": {
        if (!this.host.script) throw new Inapplicable("it is written in TypeScript");
        const outcome = this.host.script(body.run, this.resultType, (name) => this.capture(name));
        if (outcome === true && body.body) return this.#body(body.body);
        if (typeof outcome !== "boolean") return this.#checked(outcome, undefined);
        return this.#decline(undefined, "its TypeScript declines") ?? false;
      }
    }
  }

  /** The first operand of a chain of `&&` that does not hold. */
  #falsePart(condition: CExpression): CExpression | undefined {
    if (condition.kind === "binary" && condition.op === "&&")
      return this.#falsePart(condition.left) ?? this.#falsePart(condition.right);
    return this.holds(condition) ? undefined : condition;
  }

  #checked(tree: T | undefined, span: Span | undefined): T | false {
    if (tree === undefined) return false;
    const type = this.host.typeOf(tree);
    if (sameType(type, this.resultType)) return tree;
    const reason = `has type '${formatType(type)}' where '${formatType(this.resultType)}' is needed`;
    return this.#decline(span, reason, true) ?? false;
  }

  /** `expected` is the type that a conversion or literal in this place takes. */
  #build(result: Result, expected: Type | undefined, isRoot: boolean): T | undefined {
    this.#building = result;
    this.latest = undefined;
    switch (result.kind) {
      case "capture":
        return this.capture(result.name);
      case "code": {
        const value = this.execute(result.statements);
        return value === null ? this.#decline(result, "is NULL_TREE") : this.tree(value);
      }
      case "literal": {
        const { value } = result;
        if (!expected) return this.#decline(result, "has no type that can be told", true);
        if (typeof value === "boolean") return truthOfType(this, expected, value).tree;
        if (Number.isInteger(Number(value)) && BigInt.asIntN(32, value) === value)
          return numberOfType(this, expected, Number(value)).tree;
        return this.build(expected, this.literal(value, WIDEST, "number")).tree;
      }
      case "operation":
        return this.#operation(result, expected, isRoot);
    }
  }

  #operation(
    result: Extract<Result, { kind: "operation" }>,
    expected: Type | undefined,
    isRoot: boolean,
  ): T | undefined {
    const { host } = this;
    const code = this.bindings.get(result.op) ?? result.op;
    if (code === ABSENT) return this.#decline(result, "needs an operator that GIMPLE lacks");
    const stated = result.type ? this.type(this.evaluate(result.type)) : undefined;
    const operands = this.#operands(code, result.operands, stated ?? expected);
    if (!operands) return undefined;
    const type = stated ?? (isRoot ? expected : this.#naturalType(code, operands, expected));
    if (!type) return this.#decline(result, `needs a type, as in '${code}:type'`, true);

    const isNoOp = hasTrait(code, "converts") && sameType(type, host.typeOf(operands[0]!));
    const fault = isNoOp ? undefined : typeFault(host, code, type, operands);
    if (fault) return this.#decline(result, `is ill-typed: ${fault}`, true);
    const typed = operands.map((operand) => ({ type: host.typeOf(operand) }));
    if (!isInScope(code, type, typed)) return this.#decline(result, "is no operation for rules");
    const tree = isNoOp ? operands[0] : host.operation(code, type, operands);
    if (tree === undefined) return this.#decline(result, "cannot be built here");
    if (result.mustSimplify && !host.isLeaf(tree))
      return this.#decline(result, "does not simplify");
    if (result.capture !== undefined) this.set(`@${result.capture}`, { kind: "tree", tree });
    return tree;
  }

  /** Those that have a type of their own come first, so that they can lend it to the others. */
  #operands(
    code: OperationCode,
    results: readonly Result[],
    outer: Type | undefined,
  ): T[] | undefined {
    const trees: T[] = [];
    const borrows = (result: Result): boolean =>
      result.kind === "literal" ||
      (result.kind === "operation" &&
        !result.type &&
        hasTrait(this.bindings.get(result.op) ?? result.op, "converts"));
    for (const late of [false, true]) {
      for (const [i, result] of results.entries()) {
        if (borrows(result) !== late) continue;
        const tree = this.#build(result, this.#operandType(code, i, trees, outer), false);
        if (tree === undefined) return undefined;
        trees[i] = tree;
      }
    }
    return trees;
  }

  #operandType(
    code: OperationCode,
    index: number,
    built: readonly (T | undefined)[],
    outer: Type | undefined,
  ): Type | undefined {
    const { layout } = this.host;
    const typeAt = (i: number): Type | undefined =>
      built[i] === undefined ? undefined : this.host.typeOf(built[i]);
    if (!isOperator(code))
      return builtins.declaration(code, layout)?.type.parameters[index] ?? outer;
    if (hasTrait(code, "converts") || code === "absu") return undefined;
    if (isComparison(code) || code === "pointer_diff") return typeAt(1 - index);
    if (code === "pointer_plus") return index === 0 ? outer : cTypes(layout).sizetype;
    if (hasTrait(code, "shifts")) return index === 0 ? outer : cTypes(layout).int;
    if (code === "cond" || code === "vec_cond") {
      if (index > 0) return typeAt(3 - index) ?? outer;
      return code === "cond" ? cTypes(layout).bool : outer && truthTypeFor(outer);
    }
    return typeAt(1 - index) ?? outer;
  }

  /** The type of an inner operation that states none. */
  #naturalType(
    code: OperationCode,
    operands: readonly T[],
    expected: Type | undefined,
  ): Type | undefined {
    const { layout } = this.host;
    const [first, second] = operands.map((operand) => this.host.typeOf(operand));
    if (hasTrait(code, "converts") || !first) return expected;
    if (!isOperator(code)) {
      const counts = /^\.(POPCOUNT|PARITY|CL|CTZ|FFS)/.test(code) && first.kind !== "vector";
      return (
        builtins.declaration(code, layout)?.type.result ?? (counts ? cTypes(layout).int : first)
      );
    }
    if (isComparison(code)) return truthTypeFor(first);
    switch (code) {
      case "cond":
      case "vec_cond":
        return second;
      case "realpart":
      case "imagpart":
        return types.scalarOf(first);
      case "absu":
        return signedAs(first, false, layout);
      case "pointer_diff":
        return cTypes(layout).ptrdiff;
      case "complex":
      case "constructor":
      case "vec_duplicate":
      case "bit_field_ref":
      case "widen_mult":
        return expected;
      default:
        return first;
    }
  }
}
