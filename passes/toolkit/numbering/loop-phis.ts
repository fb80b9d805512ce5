/**
 * Looks ahead into a loop for phis of its header that never change, or that move in step with
 * another. Two values are assumed equal, and are so if that leads to no contradiction.
 */
import { dominators, operators, sameType } from "../../../ir/index.ts";
import type { Assign, Block, DominatorTree, Edge, Func, Phi, Value } from "../../../ir/index.ts";
import type { ValueTable } from "./value-table.ts";

/** How many pairs of values one proof looks at, and how many other phis one is compared with. */
const LONGEST_PROOF = 100;
const MOST_PARTNERS = 4;

/** The phis that can go, each with its first value or with a phi that stays. */
export function loopPhiValues(
  fn: Func,
  header: Block,
  edges: readonly Edge[],
  values: ValueTable,
): [Phi, Value][] {
  const tree = dominators(fn);
  const entries = edges.filter((edge) => !tree.dominates(header, edge.from));
  if (entries.length !== 1) return [];
  const found: [Phi, Value][] = [];
  const byStart = new Map<string, Value[]>();
  const proves = (a: Value, b: Value): boolean => new Proof(fn, tree, header, values).equal(a, b);
  for (const phi of header.phis) {
    const start = phi.operands[entries[0]!.index]!;
    const key = values.keys.value(start);
    const partners = byStart.get(key) ?? [];
    const value = [start, ...partners].find((each) => proves(phi.lhs, each));
    if (value) found.push([phi, value]);
    else byStart.set(key, [phi.lhs, ...partners.slice(0, MOST_PARTNERS - 1)]);
  }
  return found;
}

class Proof {
  readonly #fn: Func;
  readonly #tree: DominatorTree;
  readonly #header: Block;
  readonly #values: ValueTable;
  readonly #assumed: [Value, Value][] = [];
  #steps = LONGEST_PROOF;

  constructor(fn: Func, tree: DominatorTree, header: Block, values: ValueTable) {
    this.#fn = fn;
    this.#tree = tree;
    this.#header = header;
    this.#values = values;
  }

  equal(a: Value, b: Value): boolean {
    if (this.#values.same(a, b)) return true;
    if (this.#steps-- <= 0 || !sameType(a.type, b.type)) return false;
    const [x, y] = [this.#inside(a), this.#inside(b)];
    if (x && isCopy(x)) return this.equal(x.operands[0]!, b);
    if (y && isCopy(y)) return this.equal(a, y.operands[0]!);
    if (!x) return y !== undefined && this.equal(b, a);
    if (x.kind === "assign") return y?.kind === "assign" && this.#computeAlike(x, y);
    if (
      this.#assumed.some(([p, q]) => (p === a && this.#values.same(q, b)) || (p === b && q === a))
    )
      return true;
    this.#assumed.push([a, b]);
    if (y?.kind === "phi" && this.#fn.blockOf(x) === this.#fn.blockOf(y)) {
      return x.operands.every((operand, i) => this.equal(operand, y.operands[i]!));
    }
    return this.#isFixed(b) && x.operands.every((operand) => this.equal(operand, b));
  }

  #computeAlike(x: Assign, y: Assign): boolean {
    if (x.op !== y.op || x.operands.length !== y.operands.length) return false;
    if (this.#values.keys.rounding(x) !== this.#values.keys.rounding(y)) return false;
    const assumed = this.#assumed.length;
    const pairsUp = (others: readonly Value[]): boolean => {
      this.#assumed.length = assumed;
      return x.operands.every((operand, i) => this.equal(operand, others[i]!));
    };
    return pairsUp(y.operands) || (operators[x.op].commutative && pairsUp(y.operands.toReversed()));
  }

  /** The definition of a value, if that is a computation or phi in or after the loop. */
  #inside(value: Value): Assign | Phi | undefined {
    const definition = this.#fn.definition(value);
    if (definition?.kind !== "assign" && definition?.kind !== "phi") return undefined;
    return this.#isFixed(value) ? undefined : definition;
  }

  #isFixed(value: Value): boolean {
    const definition = this.#fn.definition(value);
    return !definition || !this.#tree.dominates(this.#header, this.#fn.blockOf(definition));
  }
}

function isCopy(definition: Assign | Phi): boolean {
  if (definition.kind !== "assign") return false;
  return definition.op === "copy" && definition.operands[0]!.kind !== "address";
}
