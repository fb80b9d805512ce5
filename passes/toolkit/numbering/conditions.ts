/** What the branches on the way to a block tell about pairs of values. */
import { dominators, int, isComparison, relations, types } from "../../../ir/index.ts";
import type {
  Block,
  Comparison,
  DominatorTree,
  Edge,
  Func,
  Relation,
  Value,
} from "../../../ir/index.ts";
import type { ValueTable } from "./value-table.ts";

/** How deep a tested `a && b && c` is taken apart. */
const DEEPEST = 3;

/** Blocks must be entered in the dominator tree's preorder. */
export class Conditions {
  readonly #fn: Func;
  readonly #tree: DominatorTree;
  readonly #values: ValueTable;
  /** For a pair of values, how they may compare in and below a block. Innermost last. */
  readonly #facts = new Map<string, { block: Block; possible: Relation }[]>();

  constructor(fn: Func, values: ValueTable) {
    this.#fn = fn;
    this.#tree = dominators(fn);
    this.#values = values;
  }

  /** Learns from the only edge by which a block is entered. */
  enter({ from, to, kind }: Edge): void {
    const test = from.terminator;
    if (test?.kind === "cond") this.#learn(test.op, ...test.operands, kind === "true", to, 0);
  }

  decide(
    op: Comparison,
    left: Value,
    right: Value,
    block: Block,
    depth: number = 0,
  ): boolean | undefined {
    if (this.#facts.size === 0 || !isScalar(left)) return undefined;
    const { key, swapped } = this.#pair(left, right);
    const possible = this.#current(key, block);
    if (possible !== undefined)
      return relations.decide(op, swapped ? relations.swap(possible) : possible);
    // The outcome of a comparison from before the branch that settled it.
    const test = testsZero(op, right) ? this.#fn.definition(left) : undefined;
    if (test?.kind !== "assign" || !isComparison(test.op) || depth === DEEPEST) return undefined;
    const holds = this.decide(test.op, test.operands[0]!, test.operands[1]!, block, depth + 1);
    return holds === undefined ? undefined : holds === (op === "ne");
  }

  #learn(
    op: Comparison,
    left: Value,
    right: Value,
    holds: boolean,
    block: Block,
    depth: number,
  ): void {
    if (!isScalar(left)) return;
    const all = left.type.kind === "float" ? relations.ANY : relations.ORDERED;
    const told = all & (holds ? relations.of[op] : ~relations.of[op]);
    const { key, swapped } = this.#pair(left, right);
    const possible = (this.#current(key, block) ?? all) & (swapped ? relations.swap(told) : told);
    const facts = this.#facts.get(key);
    if (facts) facts.push({ block, possible });
    else this.#facts.set(key, [{ block, possible }]);

    const definition =
      testsZero(op, right) && depth < DEEPEST ? this.#fn.definition(left) : undefined;
    if (definition?.kind !== "assign") return;
    const isSet = holds === (op === "ne");
    const [first, second] = definition.operands;
    if (isComparison(definition.op)) {
      this.#learn(definition.op, first!, second!, isSet, block, depth + 1);
    } else if (definition.op === (isSet ? "bit_and" : "bit_ior")) {
      for (const each of definition.operands) {
        if (each.kind === "ssa" && types.isIntegerLike(each.type))
          this.#learn("ne", each, int(each.type, 0), isSet, block, depth + 1);
      }
    }
  }

  #current(key: string, block: Block): Relation | undefined {
    const facts = this.#facts.get(key);
    while (facts?.length && !this.#tree.dominates(facts.at(-1)!.block, block)) facts.pop();
    return facts?.at(-1)?.possible;
  }

  #pair(left: Value, right: Value): { key: string; swapped: boolean } {
    const [a, b] = [this.#values.keys.value(left), this.#values.keys.value(right)];
    return a <= b ? { key: `${a} ${b}`, swapped: false } : { key: `${b} ${a}`, swapped: true };
  }
}

function testsZero(op: Comparison, right: Value): boolean {
  return (op === "ne" || op === "eq") && right.kind === "int" && right.value === 0n;
}

function isScalar({ type }: Value): boolean {
  return types.isIntegerLike(type) || type.kind === "float";
}
