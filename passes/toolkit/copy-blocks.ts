/**
 * Copies statements, blocks, paths and regions of a function, for threading, header copying and
 * peeling. Make any number of copies with one `BlockCopier`, edit their edges as you like, and
 * call `finish` once: until then the function is not in SSA form, and names must not be replaced.
 */
import {
  callEffects,
  forEachDefinition,
  mapOperands,
  mapUses,
  repairSsa,
  withOperands,
} from "../../ir/index.ts";
import type { Block, Draft, Edge, Func, Phi, SsaName, Value } from "../../ir/index.ts";
import { keepStorage } from "./scopes.ts";

/** What stands for each original name in a copy. */
export type Renaming = Map<SsaName, Value>;

/** One copy of several blocks. */
export interface RegionCopy {
  /** The copy of each original, in the order given. */
  readonly blocks: ReadonlyMap<Block, Block>;
  readonly names: ReadonlyMap<SsaName, Value>;
}

/** Why a block may not be copied, if it may not. Labels are no reason: they stay behind. */
export function whyNotCopyable(fn: Func, block: Block): string | undefined {
  if (block === fn.entry) return "it is the entry block";
  if (block.successors.some((edge) => edge.isAbnormal)) return "an abnormal edge leaves it";
  let abnormal = block.phis.some((phi) => fn.occursInAbnormalPhi(phi.lhs));
  for (const statement of block.statements) {
    if (statement.kind === "opaque") return "it holds a statement that is not understood";
    if (statement.kind === "call" && callEffects(fn, statement).returnsTwice) {
      return "it holds a call that returns twice";
    }
    forEachDefinition(statement, (name) => (abnormal ||= fn.occursInAbnormalPhi(name)));
  }
  return abnormal ? "it defines a name that lives across an abnormal edge" : undefined;
}

/** A statement that reads what `names` says, and defines fresh names, which it adds to `names`. */
export function copyStatement<S extends Draft>(fn: Func, statement: S, names: Renaming): S {
  const copy = mapUses(statement, (name) => names.get(name));
  if (copy.lhs?.kind === "ssa") {
    const lhs = fn.copyName(copy.lhs);
    names.set(copy.lhs, lhs);
    return withOperands(copy, lhs);
  }
  if (copy.kind !== "asm" && copy.kind !== "opaque") return copy;
  const fresh = new Map<SsaName, SsaName>();
  forEachDefinition(copy, (name) => fresh.set(name, fn.copyName(name)));
  for (const [name, lhs] of fresh) names.set(name, lhs);
  return mapOperands(copy, (each) => (each.kind === "ssa" ? fresh.get(each) : undefined), true);
}

/**
 * Copies blocks, paths and regions of a function. Make any number of copies, edit their edges as
 * you like, and call `finish` once: until then the function is not in SSA form, and names must not
 * be replaced.
 */
export class BlockCopier {
  readonly #fn: Func;
  readonly #copies = new Map<SsaName, Map<Block, Value>>();
  /** The name that each fresh name was copied from. */
  readonly #origins = new Map<SsaName, SsaName>();
  readonly #originals = new Map<Block, Block>();

  constructor(fn: Func) {
    this.#fn = fn;
  }

  /**
   * Copies blocks that are given in reverse postorder, and sends `entries`, which lead to the
   * first, to its copy. Edges between the blocks join the copies, except that those back to the
   * first lead to the original. So a loop's blocks and entry peel one iteration, and the same
   * call with the copy's edges to the header peels the next.
   */
  copyRegion(entries: readonly Edge[], region: readonly Block[]): RegionCopy {
    const names: Renaming = new Map();
    const blocks = new Map<Block, Block>();
    let after = entries[0]?.from;
    for (const block of region)
      blocks.set(block, (after = this.copyBlock(block, { names, after })));
    for (const copy of blocks.values()) {
      for (const edge of copy.successors) {
        const inner = edge.to === region[0] ? undefined : blocks.get(edge.to);
        if (inner) this.enter(edge, inner);
      }
    }
    if (region.some((block) => block.edgeTo(region[0]!))) keepStorage(this.#fn, blocks.values());
    for (const entry of entries.slice()) this.enter(entry, blocks.get(region[0]!)!);
    return { blocks, names };
  }

  /**
   * Copies the blocks between consecutive edges, and sends the first edge through the copies.
   * They keep their side exits, except the last, which jumps along the last edge.
   */
  copyPath(path: readonly Edge[]): RegionCopy {
    const names: Renaming = new Map();
    const blocks = new Map<Block, Block>();
    let incoming = path[0]!;
    for (let i = 1; i < path.length; i++) {
      const edge = path[i]!;
      const only = i === path.length - 1 ? edge : undefined;
      const copy = this.copyBlock(edge.from, { names, only, after: incoming.from });
      blocks.set(edge.from, copy);
      this.enter(incoming, copy);
      incoming = copy.successors[only ? 0 : edge.from.successors.indexOf(edge)]!;
    }
    return { blocks, names };
  }

  /**
   * Copies a block, with edges like its own and in their order, but none into it: see `enter`.
   * With `only`, it ends in a jump along that edge instead of the branch. `names` may hold copies
   * whose definitions will dominate this one; `finish` finds the rest.
   */
  copyBlock(
    block: Block,
    options: { names?: Renaming; only?: Edge | undefined; after?: Block | undefined } = {},
  ): Block {
    const fn = this.#fn;
    const { names = new Map<SsaName, Value>(), only, after = block } = options;
    const copy = fn.addBlock(after);
    this.#originals.set(copy, block);
    const record = (name: SsaName): void => this.#record(name, copy, names.get(name) as SsaName);
    for (const { lhs } of block.phis) {
      names.set(lhs, fn.addPhi(copy, fn.copyName(lhs), () => lhs).lhs);
      record(lhs);
    }
    const dropped = only && block.terminator;
    for (const statement of block.statementsWithDebug) {
      if (statement === dropped) continue;
      fn.push(copy, copyStatement(fn, statement, names));
      forEachDefinition(statement, record);
    }
    for (const edge of only ? [only] : block.successors.slice()) {
      const probability = edge.probability === undefined ? undefined : 1;
      fn.addEdge(copy, edge.to, only ? { kind: "fallthru", probability } : edge, (phi) => {
        const value = phi.operands[edge.index]!;
        return (value.kind === "ssa" && names.get(value)) || value;
      });
    }
    return copy;
  }

  /** Sends an edge that leads to a block, or to a copy of it, to another copy of that block. */
  enter(edge: Edge, copy: Block): void {
    const values = edge.to.phis.map((phi: Phi) => phi.operands[edge.index]!);
    let next = 0;
    this.#fn.redirectEdge(edge, copy, () => values[next++]!);
  }

  /** Restores SSA form, and removes the phis of originals and copies that have one argument left. */
  finish(): void {
    const fn = this.#fn;
    if (this.#originals.size === 0) return;
    for (const values of this.#copies.values()) {
      for (const block of values.keys()) if (block.removed) values.delete(block);
    }
    repairSsa(fn, this.#copies);
    for (const [copy, original] of this.#originals) {
      removeLonePhis(fn, copy);
      removeLonePhis(fn, original);
    }
    this.#copies.clear();
    this.#origins.clear();
    this.#originals.clear();
  }

  /** A copy of a copy also stands for the first original. */
  #record(name: SsaName, block: Block, fresh: SsaName): void {
    this.#origins.set(fresh, name);
    for (let each: SsaName | undefined = name; each; each = this.#origins.get(each)) {
      let values = this.#copies.get(each);
      if (!values) this.#copies.set(each, (values = new Map()));
      values.set(block, fresh);
    }
  }
}

function removeLonePhis(fn: Func, block: Block): void {
  const [edge] = block.predecessors;
  if (block.predecessors.length !== 1 || !edge || edge.from === block) return;
  for (const phi of block.phis) {
    const value = fn.phiArgument(phi, edge);
    if (value === phi.lhs || fn.occursInAbnormalPhi(phi.lhs)) continue;
    if (value.kind === "ssa" && fn.occursInAbnormalPhi(value)) continue;
    fn.replaceAllUses(phi.lhs, value);
    fn.remove(phi);
  }
}
