import type { Block, Func, SsaName, Statement } from "../../../ir/index.ts";

/** How many statements away from its root a pattern is expected to look. */
const PATTERN_DEPTH = 3;

/** The statements to look at: first all, definitions before uses, then those near a change. */
export class Worklist {
  readonly #fn: Func;
  readonly #queue: Statement[] = [];
  readonly #queued: boolean[];
  #next = 0;

  constructor(fn: Func, blocks: readonly Block[]) {
    this.#fn = fn;
    this.#queued = new Array<boolean>(fn.statementLimit).fill(false);
    for (const block of blocks) {
      if (block.hasPhis) for (const phi of block.phis) this.add(phi);
      for (const statement of block.statements) this.add(statement);
    }
  }

  /** False if it is waiting already, or is of a kind that never folds. */
  add(statement: Statement): boolean {
    if (this.#queued[statement.id] || !FOLDABLE.has(statement.kind)) return false;
    this.#queued[statement.id] = true;
    this.#queue.push(statement);
    return true;
  }

  /** Adds the statements whose patterns can reach a name. */
  addUsers(name: SsaName, depth: number = 1): void {
    for (const { statement } of this.#fn.useSites(name)) {
      if (this.add(statement) && statement.kind === "assign" && depth < PATTERN_DEPTH)
        this.addUsers(statement.lhs, depth + 1);
    }
  }

  /** The next statement, as it is now. */
  take(): Statement | undefined {
    while (this.#next < this.#queue.length) {
      const queued = this.#queue[this.#next++]!;
      this.#queued[queued.id] = false;
      const statement = this.#fn.current(queued);
      if (statement) return statement;
    }
    return undefined;
  }
}

const FOLDABLE = new Set<Statement["kind"]>(["assign", "phi", "load", "call", "cond", "switch"]);
