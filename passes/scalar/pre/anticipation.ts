/** How far up a statement can go: to the starts of blocks from which it is certain to run. */
import {
  blockOrder,
  DEFAULT_WALK_STEPS,
  dominators,
  forEachUse,
  isSpeculatable,
  mayStop,
  RoundingModes,
  tables,
} from "../../../ir/index.ts";
import type {
  Block,
  BlockOrder,
  DominatorTree,
  Func,
  Load,
  MemoryWrite,
  Statement,
} from "../../../ir/index.ts";
import type { MemoryValues } from "../../toolkit/index.ts";
import type { Movable } from "./availability.ts";

/** How many dominators up a statement may go, and how many blocks may lie between two of them. */
const HIGHEST_MOVE = 8;
const LARGEST_REGION = 32;

/** "stoppable": all edges lead there, but a statement on the way may end the program. */
type Way = "certain" | "stoppable" | "uncertain";

export class Anticipation {
  readonly #fn: Func;
  readonly #tree: DominatorTree;
  readonly #order: BlockOrder;
  readonly #memory: MemoryValues;
  /** By statement id: 1 if it surely runs once its block is entered, 2 if not, 0 if it is new. */
  readonly #standing: Uint8Array;
  readonly #rounding: RoundingModes;
  readonly #stoppable = new Set<Block>();
  readonly #ways = new Map<Block, Way>();

  constructor(fn: Func, memory: MemoryValues) {
    this.#fn = fn;
    this.#tree = dominators(fn);
    this.#order = blockOrder(fn);
    this.#memory = memory;
    this.#rounding = new RoundingModes(fn);
    this.#standing = tables.bytes(fn.statementLimit);
    for (const block of this.#order.reversePostorder) {
      for (const statement of block.statements) {
        this.#standing[statement.id] = this.#stoppable.has(block) ? 2 : 1;
        if (mayStop(fn, statement)) this.#stoppable.add(block);
      }
    }
  }

  /** Whether a statement stands where it stood when this was made. */
  knows(statement: Statement): boolean {
    return Boolean(this.#standing[statement.id]);
  }

  forget(statement: Statement): void {
    this.#standing[statement.id] = 0;
  }

  /**
   * From its own block upwards, each block at whose start, after the phis, the statement would
   * give the same result and bring in no undefined behaviour.
   */
  *startsOf(statement: Movable): Generator<Block, void> {
    if (this.#rounding.pins(statement)) return;
    const isHarmless = isSpeculatable(this.#fn, statement);
    if (!isHarmless && this.#standing[statement.id] !== 1) return;
    let block = this.#fn.blockOf(statement);
    for (let height = 0; height < HIGHEST_MOVE; height++) {
      if (!this.#hasOperandsAt(statement, block)) return;
      if (statement.kind === "load" && !this.#isUnchangedSince(statement, block)) return;
      yield block;
      const way = this.#wayFromDominator(block);
      if (way === "uncertain" || (way === "stoppable" && !isHarmless)) return;
      block = this.#tree.parent(block)!;
    }
  }

  #hasOperandsAt(statement: Movable, start: Block): boolean {
    let all = true;
    forEachUse(statement, (name) => {
      const definition = this.#fn.definition(name);
      if (!definition) return;
      const home = this.#fn.blockOf(definition);
      all &&= home === start ? definition.kind === "phi" : this.#tree.dominates(home, start);
    });
    return all;
  }

  #isUnchangedSince(load: Load, start: Block): boolean {
    const { alias, states } = this.#memory;
    const read = alias.reference(load.operands[0]);
    const clobbers = ({ statement }: MemoryWrite): boolean => alias.mayClobber(statement, read);
    const budget = { steps: DEFAULT_WALK_STEPS };
    let state = states.before(load);
    while (state && state !== states.atStart(start) && budget.steps-- > 0) {
      if (state.kind === "write") state = clobbers(state) ? undefined : state.previous;
      else state = state.kind === "phi" ? states.skipPhi(state, clobbers, budget) : undefined;
    }
    return state === states.atStart(start);
  }

  #wayFromDominator(block: Block): Way {
    let way = this.#ways.get(block);
    if (!way) this.#ways.set(block, (way = this.#findWay(this.#tree.parent(block)!, block)));
    return way;
  }

  #findWay(from: Block, to: Block): Way {
    if (from === this.#fn.entry || to.predecessors.some((edge) => this.#order.isBackEdge(edge)))
      return "uncertain";
    let way: Way = "certain";
    const region = new Set([from]);
    for (const block of region) {
      const { successors } = block;
      if (successors.length === 0 || region.size + successors.length > LARGEST_REGION)
        return "uncertain";
      if (this.#stoppable.has(block)) way = "stoppable";
      for (const edge of successors) {
        if (this.#order.isBackEdge(edge)) return "uncertain";
        if (edge.to !== to) region.add(edge.to);
      }
    }
    return way;
  }
}
