/**
 * Replaces the names that only hold a copy of another value, also through cycles of phis.
 *
 *     b_2 = a_1;
 *     loop: c_3 = PHI <b_2, d_4>       =>      loop: use (a_1);
 *           use (c_3);
 *           d_4 = c_3;
 *
 * Each phi is taken to be a copy until an edge shows otherwise. GCC's counterpart is `copyprop`.
 */
import { blockOrder, dominators, isAvailable, isInvariant, sameOperand } from "../../ir/index.ts";
import type { Edge, Func, Phi, SsaName, Statement, Value } from "../../ir/index.ts";
import { definePass, type FunctionPass } from "../pass.ts";
import { propagateSparsely, Substitution, type Lattice } from "../toolkit/index.ts";

export const copyprop: FunctionPass = definePass({
  name: "copyprop",
  summary: "replace the names that are copies of other values",
  flag: "tree-copy-prop",
  pure: true,
  run(fn, context) {
    const copies = new Copies(fn);
    propagateSparsely(fn, copies);
    if (!copies.foundAny) return;
    const substitution = new Substitution(fn, context);
    for (const block of blockOrder(fn).reversePostorder) {
      for (const each of [...block.phis, ...block.statements]) {
        const statement = substitution.fold(fn.current(each)!);
        const source = statement.kind === "phi" ? copies.sourceOf(statement.lhs) : undefined;
        const isReplaced =
          source &&
          source !== statement.lhs &&
          isAvailable(fn, source, dominators(fn).parent(block)!) &&
          substitution.replaceResult(statement, source);
        if (!isReplaced) substitution.propagateCopy(statement);
      }
    }
  },
});

/** A name that changes its source more often keeps its own value, which bounds the work. */
const MOST_CHANGES = 8;

class Copies implements Lattice {
  readonly #fn: Func;
  readonly #sources = new Map<SsaName, Value>();
  readonly #changes = new Map<SsaName, number>();

  constructor(fn: Func) {
    this.#fn = fn;
  }

  get foundAny(): boolean {
    for (const [name, source] of this.#sources) if (name !== source) return true;
    return false;
  }

  sourceOf(value: Value): Value {
    return (value.kind === "ssa" && this.#sources.get(value)) || value;
  }

  visitPhi(phi: Phi, edges: readonly Edge[]): boolean {
    const { lhs, operands } = phi;
    const first = this.sourceOf(operands[edges[0]!.index]!);
    const agree = edges.every(
      (edge) => !edge.isAbnormal && sameOperand(this.sourceOf(operands[edge.index]!), first),
    );
    // A name from inside the loop that the phi heads would be that of the round before.
    const above = (): boolean =>
      isAvailable(this.#fn, first, dominators(this.#fn).parent(edges[0]!.to)!);
    return this.#set(lhs, agree && (first.kind !== "ssa" || above()) ? first : lhs);
  }

  visit(statement: Statement, result: SsaName): boolean {
    if (statement.kind !== "assign" || statement.op !== "copy") return false;
    const value = statement.operands[0]!;
    return (value.kind === "ssa" || isInvariant(value)) && this.#set(result, this.sourceOf(value));
  }

  takenEdge(): undefined {
    return undefined;
  }

  #set(name: SsaName, source: Value): boolean {
    const old = this.#sources.get(name);
    if (old === name || sameOperand(old, source)) return false;
    const changes = old ? (this.#changes.get(name) ?? 0) + 1 : 0;
    if (old) this.#changes.set(name, changes);
    this.#sources.set(name, changes > MOST_CHANGES ? name : source);
    return true;
  }
}
