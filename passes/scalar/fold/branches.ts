/** Takes branches on constants as they turn up, so that the phis after them fold in the same run. */
import { blockOrder, dominators, knownEdge } from "../../../ir/index.ts";
import type {
  Block,
  BlockOrder,
  Cond,
  DominatorTree,
  Edge,
  Func,
  Switch,
} from "../../../ir/index.ts";
import type { PassContext } from "../../pass.ts";

export class Branches {
  readonly #fn: Func;
  readonly #order: BlockOrder;
  readonly #lostEdge: (block: Block) => void;
  /** From before the first edge went. Removing edges takes no dominator away. */
  #dominators: DominatorTree | undefined;
  /** For each block that has lost an edge: how many are left that close no cycle. */
  readonly #entries = new Map<Block, number>();
  readonly #dead = new Set<Block>();

  constructor(fn: Func, lostEdge: (block: Block) => void) {
    this.#fn = fn;
    this.#order = blockOrder(fn);
    this.#lostEdge = lostEdge;
  }

  /** A dead block has lost its outgoing edges. CFG cleanup removes it. */
  isLive(block: Block): boolean {
    return !this.#dead.has(block) && this.#order.position(block) >= 0;
  }

  /** False for a block that only its own irreducible cycle leads to, which may well be dead. */
  isEntered(block: Block): boolean {
    return this.#entries.get(block) !== 0;
  }

  takeIfKnown(branch: Cond | Switch, context: PassContext): void {
    const fn = this.#fn;
    if (branch.operands[0].kind === "ssa") return;
    const block = fn.blockOf(branch);
    const taken = knownEdge(fn, block);
    if (!taken || !context.allow(branch)) return;
    context.dump.detail`Folding predicate ${branch} to the edge ${taken}`;
    context.count("Branches folded");
    this.#dominators ??= dominators(fn);
    const edges = block.successors.filter((edge) => edge !== taken);
    for (let edge; (edge = edges.pop());) {
      if (edge.index < 0 || !this.#remove(edge)) continue;
      this.#dead.add(edge.to);
      for (const out of edge.to.successors) edges.push(out);
    }
    if (this.isLive(block)) fn.takeEdge(taken);
  }

  /** Removes an edge, and tells whether its target died of that. */
  #remove(edge: Edge): boolean {
    const { to } = edge;
    const enters = (each: Edge): boolean =>
      this.#order.position(each.from) >= 0 && !this.#order.isBackEdge(each);
    const before = this.#entries.get(to) ?? to.predecessors.filter(enters).length;
    const left = before - Number(enters(edge));
    this.#entries.set(to, left);
    this.#fn.removeEdge(edge);
    if (this.#dead.has(to)) return false;
    this.#lostEdge(to);
    if (left > 0 || before === 0) return false;
    return to.predecessors.every(
      ({ from }) => !this.isLive(from) || this.#dominators!.dominates(to, from),
    );
  }
}
