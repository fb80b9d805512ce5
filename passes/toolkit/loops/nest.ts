/** What invariant motion asks about a function's loops, each in time that hardly grows with depth. */
import {
  blockOrder,
  dominators,
  liesInsideVariable,
  loops,
  mayStop,
  places,
  writesMemory,
} from "../../../ir/index.ts";
import type { Block, Func, Loop, LoopForest, Place, Statement } from "../../../ir/index.ts";
import { preheaderOf } from "./copy-loops.ts";

/** Some statements of each loop, kept so that those of a whole nest lie side by side. */
export class StatementsByLoop {
  readonly #all: Statement[] = [];
  readonly #starts: number[] = [0];

  constructor(forest: LoopForest, wanted: (statement: Statement) => boolean) {
    for (const loop of forest.all) {
      for (const block of loop.ownBlocks) {
        for (const statement of block.statements) if (wanted(statement)) this.#all.push(statement);
      }
      this.#starts.push(this.#all.length);
    }
  }

  /** Those of a loop and its inner loops, unless they are more than `most`. */
  within(loop: Loop, most: number): Statement[] | undefined {
    const [start, end] = [this.#starts[loop.number - 1]!, this.#starts[loop.lastInner]!];
    return end - start > most ? undefined : this.#all.slice(start, end);
  }
}

/**
 * What moving code out of a function's loops needs: their writes, and which statements surely run.
 */
export class LoopNests {
  readonly forest: LoopForest;
  readonly writes: StatementsByLoop;
  readonly #fn: Func;
  readonly #byDepth: Loop[][] = [];
  /** For a statement, the least depth of a loop whose every entry leads to it. */
  readonly #sureFrom = new Map<Statement, number>();
  /** The locals whose storage ends inside a loop. */
  readonly #shortLived = new Set<Place>();
  readonly #preheaders = new Map<Loop, Block>();

  constructor(fn: Func) {
    this.#fn = fn;
    this.forest = loops(fn);
    this.writes = new StatementsByLoop(this.forest, (statement) => {
      if (statement.kind === "clobber") this.#shortLived.add(places.objectOf(statement.lhs));
      return writesMemory(fn, statement);
    });
    for (const loop of this.forest.all) (this.#byDepth[loop.depth] ??= []).push(loop);
    if (this.forest.irreducible.length === 0) this.#findSureStatements();
  }

  /** The outermost loop around `loop` that passes a test, which inner loops then pass too. */
  outermost(loop: Loop, passes: (loop: Loop) => boolean): Loop | undefined {
    if (!passes(loop)) return undefined;
    let best = loop;
    for (let low = 1; low < best.depth;) {
      const middle = this.#ancestor(loop, (low + best.depth) >> 1);
      if (passes(middle)) best = middle;
      else low = middle.depth + 1;
    }
    return best;
  }

  #ancestor(loop: Loop, depth: number): Loop {
    const level = this.#byDepth[depth]!;
    let [low, high] = [0, level.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (level[middle]!.number <= loop.number) low = middle;
      else high = middle - 1;
    }
    return level[low]!;
  }

  /** Whether a statement runs whenever a loop around it is entered, before anything is seen. */
  isSure(statement: Statement, loop: Loop): boolean {
    return (this.#sureFrom.get(statement) ?? Infinity) <= loop.depth;
  }

  /** Whether a place can be read where the program did not read it. */
  isAlwaysReadable(place: Place): boolean {
    return (
      liesInsideVariable(this.#fn.program, place) && !this.#shortLived.has(places.objectOf(place))
    );
  }

  /** The one block that enters a loop, made now if need be. No entry may be abnormal. */
  preheader(loop: Loop): Block {
    let block = this.#preheaders.get(loop);
    if (!block) this.#preheaders.set(loop, (block = preheaderOf(this.#fn, loop)));
    return block;
  }

  #findSureStatements(): void {
    const fn = this.#fn;
    const tree = dominators(fn);
    /** The loops that nothing so far, in reverse postorder, can leave or hold up. */
    const open = new Map<Loop, { depth: number; first: Block; last: Block }>();
    const sureDepth = (loop: Loop | undefined, block: Block): number | undefined => {
      const state = loop && open.get(loop);
      const onEveryWay =
        state && [state.first, state.last].every((to) => tree.dominates(block, to));
      return onEveryWay ? state.depth : undefined;
    };
    for (const block of blockOrder(fn).reversePostorder) {
      const loop = this.forest.loopOf(block);
      if (!loop) continue;
      if (block === loop.header) {
        const latches = loop.latches.map((edge) => edge.from);
        latches.sort((a, b) => tree.position(a) - tree.position(b));
        const depth = sureDepth(loop.parent, block) ?? loop.depth;
        open.set(loop, { depth, first: latches[0]!, last: latches.at(-1)! });
        if (loop.parent) open.delete(loop.parent);
      }
      const depth = sureDepth(loop, block);
      for (const statement of open.has(loop) ? block.statements : []) {
        if (depth !== undefined) this.#sureFrom.set(statement, depth);
        if (!mayStop(fn, statement)) continue;
        open.delete(loop);
        break;
      }
      if (block.successors.some((edge) => !loop.contains(edge.to))) open.delete(loop);
    }
  }
}

/** Whether no abnormal edge leads to a loop's header, so that it can have a preheader. */
export function hasNormalEntries({ header }: Loop): boolean {
  return !header.predecessors.some((edge) => edge.isAbnormal);
}
