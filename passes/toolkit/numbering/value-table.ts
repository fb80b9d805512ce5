/** Value numbers, and for each the name that holds it in the block being visited. */
import { dominators, sameOperand } from "../../../ir/index.ts";
import type { Block, DominatorTree, Func, SsaName, Value } from "../../../ir/index.ts";
import { ExpressionKeys } from "./keys.ts";

/**
 * The first name that was seen to hold a value stands for it. Blocks must be visited in the
 * dominator tree's preorder, so a leader that has stopped dominating is never wanted again.
 */
export class ValueTable {
  readonly keys: ExpressionKeys;
  readonly #fn: Func;
  readonly #tree: DominatorTree;
  readonly #firstNames = new Map<SsaName, SsaName>();
  readonly #leaders = new Map<SsaName, SsaName>();
  readonly #byKey = new Map<string, SsaName>();
  readonly #abnormal = new Set<Value>();

  constructor(fn: Func) {
    this.#fn = fn;
    this.#tree = dominators(fn);
    this.keys = new ExpressionKeys(fn, (name) => this.first(name).version);
    for (const block of fn.mayHaveAbnormalEdge ? fn.blocks : []) {
      const edges = block.hasPhis ? block.predecessors.filter((edge) => edge.isAbnormal) : [];
      for (const { lhs, operands } of edges.length > 0 ? block.phis : []) {
        this.#abnormal.add(lhs);
        for (const edge of edges) this.#abnormal.add(operands[edge.index]!);
      }
    }
  }

  /** The name that stands for the value of `name`. */
  first(name: SsaName): SsaName {
    return this.#firstNames.get(name) ?? name;
  }

  /** Whether two values are known to be equal. */
  same(a: Value, b: Value): boolean {
    if (a.kind === "ssa" && b.kind === "ssa") return this.first(a) === this.first(b);
    return sameOperand(a, b);
  }

  /** The name that was entered under a key, if any. */
  lookUp(key: string): SsaName | undefined {
    return this.#byKey.get(key);
  }

  /** The first name that was computed under a key, which `name` becomes if there is none. */
  intern(key: string, name: SsaName): SsaName {
    const known = this.#byKey.get(key);
    if (!known) this.#byKey.set(key, name);
    return known ?? name;
  }

  /** As `intern`, but it only looks. */
  find(key: string): SsaName | undefined {
    return this.#byKey.get(key);
  }

  /** From here on `name` holds `value`. */
  define(name: SsaName, value: Value): void {
    if (value.kind !== "ssa" || value === name) return;
    const first = this.first(value);
    this.#firstNames.set(name, first);
    this.#leaders.set(first, name);
  }

  /** What can be read in a block for a value that has been visited. */
  leader(value: Value, block: Block): Value | undefined {
    if (value.kind !== "ssa") return value;
    const first = this.first(value);
    const leader = this.#leaders.get(first) ?? first;
    if (this.#dominates(leader, block)) return leader;
    return leader !== value && this.#dominates(value, block) ? value : undefined;
  }

  #dominates(name: SsaName, block: Block): boolean {
    const definition = this.#fn.definition(name);
    return definition ? this.#tree.dominates(this.#fn.blockOf(definition), block) : name.isDefault;
  }

  /** No copy can be put on an abnormal edge, so the names that meet there keep their lives. */
  canReplace(name: SsaName, value: Value): boolean {
    if (this.#abnormal.size === 0) return true;
    return !this.#abnormal.has(name) && (value.kind !== "ssa" || !this.#abnormal.has(value));
  }
}
