/** The names that an earlier `==` has shown to equal another value. */
import { comparisonsOnEdge, dominators, floats, relations } from "../../../ir/index.ts";
import type { Block, DominatorTree, Func, SsaName, Value } from "../../../ir/index.ts";

/** Blocks must be entered in the dominator tree's preorder. Integer constants are left to ranges. */
export class Equivalences {
  readonly #fn: Func;
  readonly #tree: DominatorTree;
  readonly #values = new Map<SsaName, Value>();
  readonly #open: { readonly block: Block; readonly name: SsaName }[] = [];

  constructor(fn: Func) {
    this.#fn = fn;
    this.#tree = dominators(fn);
  }

  valueOf(name: SsaName): Value | undefined {
    return this.#open.length > 0 ? this.#values.get(name) : undefined;
  }

  enter(block: Block): void {
    const open = this.#open;
    while (open.length > 0 && !this.#tree.dominates(open.at(-1)!.block, block)) {
      this.#values.delete(open.pop()!.name);
    }
    if (block.predecessors.length !== 1) return;
    for (const { left, right, relation } of comparisonsOnEdge(this.#fn, block.predecessors[0]!)) {
      if (relation !== relations.EQUAL || left === right || !this.#areInterchangeable(left, right))
        continue;
      const [name, value] = this.#isOlder(left, right) ? [right, left] : [left, right];
      if (name.kind !== "ssa" || this.#values.has(name)) continue;
      this.#values.set(name, (value.kind === "ssa" && this.#values.get(value)) || value);
      open.push({ block, name });
    }
  }

  /** Zero equals minus zero, and equal addresses may belong to different objects. */
  #areInterchangeable(left: Value, right: Value): boolean {
    if (right.kind === "float") {
      const number = floats.decode(right.type.format, right.bits);
      return number.kind === "finite" && number.significand !== 0n;
    }
    const { type } = left;
    return type.kind === "integer" && type.size * 8 < this.#fn.layout.pointerBits;
  }

  /** The newer gives way to the older, which keeps loop invariants invariant. */
  #isOlder(a: Value, b: Value): boolean {
    if (a.kind !== "ssa" || b.kind !== "ssa") return a.kind !== "ssa";
    const fn = this.#fn;
    const [first, second] = [fn.definition(a), fn.definition(b)];
    if (!first || !second) return first === second ? a.version < b.version : !first;
    const [above, below] = [fn.blockOf(first), fn.blockOf(second)];
    if (above !== below) return this.#tree.dominates(above, below);
    return first.kind === "phi" && second.kind === "phi"
      ? a.version < b.version
      : fn.precedes(first, second);
  }
}
