/**
 * SSA form for memory as a whole, GCC's virtual operands: each statement that may write memory
 * makes a new state of it, and states join in phis. It is computed on demand and is not in the IR.
 */
import type { Block, Edge } from "../function/block.ts";
import type { Func } from "../function/func.ts";
import type { Statement } from "../core/statements.ts";
import { bytes, integers, table } from "../support/table.ts";
import { writesMemory } from "./alias/accesses.ts";
import type { Aliasing, Reference } from "./alias/index.ts";
import { defineAnalysis } from "./analysis.ts";
import { dominators, type DominatorTree } from "./dominators.ts";
import { loops, type Loop } from "./loops.ts";
import { blockOrder } from "./order.ts";

interface StateBase {
  /** From 0, for the state on entry, in reverse postorder. */
  readonly number: number;
  readonly block: Block;
}

/** The state of memory when the function is called. */
export interface MemoryOnEntry extends StateBase {
  readonly kind: "entry";
}

/** The state after a statement that may write memory. */
export interface MemoryWrite extends StateBase {
  readonly kind: "write";
  /** As it was when the analysis ran. */
  readonly statement: Statement;
  readonly previous: MemoryState;
}

/** What it has on an edge is `atEnd (edge.from)`. */
export interface MemoryPhi extends StateBase {
  readonly kind: "phi";
}

/** A version of all memory: that on entry, after a write, or where ways join. */
export type MemoryState = MemoryOnEntry | MemoryWrite | MemoryPhi;

/** How many more states a walk may look at. */
export interface WalkBudget {
  steps: number;
}

/** How many states of memory a walk looks at, unless a pass's parameter says otherwise. */
export const DEFAULT_WALK_STEPS = 256;

/** The state of memory before each statement: GCC's virtual operands. Get it from `memorySsa`. */
export class MemorySsa {
  /** Every state's number is below this. */
  readonly stateLimit: number;
  readonly #fn: Func;
  readonly #tree: DominatorTree;
  readonly #before: (MemoryState | undefined)[];
  readonly #writes: (MemoryWrite | undefined)[];
  readonly #atStart: (MemoryState | undefined)[];
  readonly #atEnd: (MemoryState | undefined)[];
  readonly #visits: Int32Array;
  #walks = 0;

  /** @internal */
  constructor(fn: Func) {
    this.#fn = fn;
    this.#tree = dominators(fn);
    this.#before = table(fn.statementLimit);
    this.#writes = table(fn.statementLimit);
    this.#atStart = table(fn.blockLimit);
    this.#atEnd = table(fn.blockLimit);
    const writes = bytes(fn.statementLimit);
    const headers = headersOfWritingCycles(fn, writes);
    let number = 0;
    for (const block of blockOrder(fn).reversePostorder) {
      let state: MemoryState | undefined;
      let joins = headers.has(block);
      for (const { from } of block.predecessors) {
        const incoming = this.#atEnd[from.id];
        if (state && incoming && incoming !== state) joins = true;
        state ??= incoming;
      }
      if (joins || !state) state = { kind: state ? "phi" : "entry", number: number++, block };
      this.#atStart[block.id] = state;
      for (const statement of block.statements) {
        this.#before[statement.id] = state;
        if (!writes[statement.id]) continue;
        const previous: MemoryState = state!;
        const write: MemoryWrite = { kind: "write", number: number++, block, statement, previous };
        state = this.#writes[statement.id] = write;
      }
      this.#atEnd[block.id] = state;
    }
    this.stateLimit = number;
    this.#visits = integers(number);
  }

  /** The state that a statement sees, its `VUSE`. An unreachable or newer statement has none. */
  before(statement: Statement): MemoryState | undefined {
    return this.#before[statement.id];
  }

  /** The state that a statement makes, its `VDEF`. */
  madeBy(statement: Statement): MemoryWrite | undefined {
    return this.#writes[statement.id];
  }

  /** The state before a block's first statement, which is its phi if it has one. */
  atStart(block: Block): MemoryState | undefined {
    return this.#atStart[block.id];
  }

  /** The state after a block's last statement. */
  atEnd(block: Block): MemoryState | undefined {
    return this.#atEnd[block.id];
  }

  /**
   * The earliest state found in which `reference` holds what it holds in `state`. That is a write
   * that may clobber it, a phi that joins such writes, the entry, or where the budget ran out.
   */
  reachingWrite(
    alias: Aliasing,
    reference: Reference,
    state: MemoryState,
    budget: WalkBudget = { steps: DEFAULT_WALK_STEPS },
  ): MemoryState {
    const clobbers = ({ statement }: MemoryWrite): boolean =>
      alias.mayClobber(statement, reference);
    while (state.kind !== "entry" && budget.steps-- > 0) {
      let above: MemoryState | undefined;
      if (state.kind === "write") above = clobbers(state) ? undefined : state.previous;
      else if (this.isFixedAbove(reference, state)) above = this.skipPhi(state, clobbers, budget);
      if (!above) break;
      state = above;
    }
    return state;
  }

  /** Whether a reference's base has its value before a phi's block, so is the same on every way. */
  isFixedAbove({ base }: Reference, { block }: MemoryPhi): boolean {
    const definition = base?.kind === "ssa" ? this.#fn.definition(base) : undefined;
    if (!definition) return true;
    const home = this.#fn.blockOf(definition);
    return home !== block && this.#tree.dominates(home, block);
  }

  /**
   * The state in the dominator of a phi's block, if no write on any way from there `clobbers`.
   * Edges that are known never to be taken can be left out with `isDead`.
   */
  skipPhi(
    phi: MemoryPhi,
    clobbers: (write: MemoryWrite) => boolean,
    budget: WalkBudget,
    isDead?: (edge: Edge) => boolean,
  ): MemoryState | undefined {
    const { predecessors } = phi.block;
    if (isDead && predecessors.length <= budget.steps) {
      const [only, other] = predecessors.filter((edge) => !isDead(edge));
      if (only && !other) return this.#atEnd[only.from.id];
    }
    const target = this.#atEnd[this.#tree.parent(phi.block)!.id]!;
    const walk = ++this.#walks;
    this.#visits[target.number] = walk;
    const pending: MemoryState[] = [phi];
    for (let state = pending.pop(); state; state = pending.pop()) {
      if (this.#visits[state.number] === walk) continue;
      this.#visits[state.number] = walk;
      if (state.kind === "write") {
        if (budget.steps-- <= 0 || clobbers(state)) return undefined;
        pending.push(state.previous);
      } else {
        const edges = state.block.predecessors;
        if ((budget.steps -= edges.length) < 0) return undefined;
        for (const edge of edges) {
          const incoming = this.#atEnd[edge.from.id];
          if (incoming && !isDead?.(edge)) pending.push(incoming);
        }
      }
    }
    return target;
  }
}

/** It depends on the program, since a callee's attributes decide whether a call writes. */
export const memorySsa: (fn: Func) => MemorySsa = defineAnalysis(
  "program",
  (fn) => new MemorySsa(fn),
);

/** Also sets `writes` for each statement that may write memory. */
function headersOfWritingCycles(fn: Func, writes: Uint8Array): Set<Block> {
  const forest = loops(fn);
  const headers = new Set(forest.irreducible.map((edge) => edge.to));
  for (const block of blockOrder(fn).reversePostorder) {
    let any = false;
    for (const statement of block.statements) {
      if (writesMemory(fn, statement)) any = Boolean((writes[statement.id] = 1));
    }
    let loop: Loop | undefined = any ? forest.loopOf(block) : undefined;
    for (; loop && !headers.has(loop.header); loop = loop.parent) headers.add(loop.header);
  }
  // A header that was there for an irreducible edge has hidden the loops around it.
  for (const { header, parent } of forest.all.toReversed()) {
    if (parent && headers.has(header)) headers.add(parent.header);
  }
  return headers;
}
