/**
 * Finds the patterns that match an operation. Patterns share the tests that they start with, and
 * those that want different operators or numbers in one place are told apart by one look-up.
 */
import { rootsOf, variantsOf } from "./language/variants.ts";
import type { OperationCode, Rule } from "./rule.ts";
import { planOf, type Plan, type Step } from "./steps.ts";
import type { RuleOperation, RuleTerm } from "./term.ts";

/** How the matcher sees terms. */
export interface View {
  /** The operation that gives a term, if it is known and may be used. */
  definition(term: RuleTerm): RuleOperation | undefined;
  /** The number that a constant or uniform vector stands for. */
  numberOf(term: RuleTerm): bigint | undefined;
  holds(predicate: string, term: RuleTerm): boolean;
  same(a: RuleTerm, b: RuleTerm): boolean;
}

export interface Candidate {
  readonly plan: Plan;
  readonly slots: readonly RuleTerm[];
  /** Candidates are tried in this order. */
  readonly order: number;
}

class Node {
  readonly operations: { slot: number; arity: number; next: Map<OperationCode, Node> }[] = [];
  readonly integers: { slot: number; next: Map<bigint, Node> }[] = [];
  readonly predicates: { slot: number; name: string; next: Node }[] = [];
  readonly equalities: { slot: number; other: number; next: Node }[] = [];
  readonly accepted: { plan: Plan; order: number }[] = [];

  after(step: Step): Node {
    const { slot } = step;
    switch (step.kind) {
      case "operation": {
        const fresh = { slot, arity: step.arity, next: new Map<OperationCode, Node>() };
        const { next } = entry(this.operations, fresh, (each) => each.arity === step.arity);
        return child(next, step.code);
      }
      case "integer": {
        const fresh = { slot, next: new Map<bigint, Node>() };
        return child(entry(this.integers, fresh, () => true).next, step.value);
      }
      case "predicate": {
        const fresh = { slot, name: step.name, next: new Node() };
        return entry(this.predicates, fresh, (each) => each.name === step.name).next;
      }
      case "same": {
        const fresh = { slot, other: step.other, next: new Node() };
        return entry(this.equalities, fresh, (each) => each.other === step.other).next;
      }
    }
  }
}

function entry<E extends { slot: number }>(list: E[], fresh: E, fits: (each: E) => boolean): E {
  const found = list.find((each) => each.slot === fresh.slot && fits(each));
  if (!found) list.push(fresh);
  return found ?? fresh;
}

function child<K>(children: Map<K, Node>, key: K): Node {
  let node = children.get(key);
  if (!node) children.set(key, (node = new Node()));
  return node;
}

export class DecisionTree {
  readonly #root = new Node();
  /** The rules for each root operator, until the first operation with it is met. */
  readonly #waiting = new Map<OperationCode, Rule[]>();

  constructor(rules: readonly Rule[]) {
    for (const rule of rules) {
      for (const code of rootsOf(rule)) {
        const list = this.#waiting.get(code);
        if (list) list.push(rule);
        else this.#waiting.set(code, [rule]);
      }
    }
  }

  /** The patterns that match, in the order of their rules. Conditions are not looked at. */
  candidates(root: RuleOperation, view: View): Candidate[] {
    this.#grow(root.code);
    const found: Candidate[] = [];
    search(this.#root, [root], [root], 1, view, found);
    return found.length > 1 ? found.sort((a, b) => a.order - b.order) : found;
  }

  #grow(code: OperationCode): void {
    const rules = this.#waiting.get(code);
    if (!rules) return;
    this.#waiting.delete(code);
    let order = 0;
    for (const rule of rules) {
      for (const variant of variantsOf(rule)) {
        if (variant.pattern.op !== code) continue;
        const plan = planOf(variant);
        const leaf = plan.steps.reduce((node, step) => node.after(step), this.#root);
        leaf.accepted.push({ plan, order: order++ });
      }
    }
  }
}

/** `definitions` remembers each slot's: null for none. The first `used` slots are filled. */
function search(
  node: Node,
  slots: RuleTerm[],
  definitions: (RuleOperation | null | undefined)[],
  used: number,
  view: View,
  found: Candidate[],
): void {
  for (const { plan, order } of node.accepted)
    found.push({ plan, order, slots: slots.slice(0, used) });
  for (const { slot, arity, next } of node.operations) {
    let definition = definitions[slot];
    if (definition === undefined)
      definition = definitions[slot] = view.definition(slots[slot]!) ?? null;
    const below = definition?.operands.length === arity && next.get(definition.code);
    if (!below) continue;
    for (let i = 0; i < arity; i++) {
      slots[used + i] = definition!.operands[i]!;
      definitions[used + i] = undefined;
    }
    search(below, slots, definitions, used + arity, view, found);
  }
  for (const { slot, next } of node.integers) {
    const value = view.numberOf(slots[slot]!);
    const below = value !== undefined && next.get(value);
    if (below) search(below, slots, definitions, used, view, found);
  }
  for (const { slot, name, next } of node.predicates)
    if (view.holds(name, slots[slot]!)) search(next, slots, definitions, used, view, found);
  for (const { slot, other, next } of node.equalities)
    if (view.same(slots[slot]!, slots[other]!)) search(next, slots, definitions, used, view, found);
}
