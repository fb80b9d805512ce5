/** Finds the statements that a function needs. */
import {
  builtins,
  forEachOperand,
  forEachUse,
  hasSideEffects,
  induction,
  loops,
  places,
  postDominators,
  sameOperand,
  tables,
  walkOperand,
} from "../../../ir/index.ts";
import type {
  Block,
  Clobber,
  Edge,
  Func,
  Operand,
  Phi,
  SsaName,
  Statement,
} from "../../../ir/index.ts";
import type { PassContext } from "../../pass.ts";
import { ControlDependence } from "./control-dependence.ts";
import { mayBePrivate, PrivateStores } from "./private-stores.ts";

/**
 * How much of a block is needed. ENTERED: the branches that lead to it, as for the source of a phi's
 * argument. RUNS: also its own branch, if that decides how often it runs, as in a loop of one block.
 */
const [ENTERED, RUNS] = [1, 2];

export function isAnnotation({ kind }: Statement): boolean {
  return kind === "clobber" || kind === "predict";
}

/**
 * The statements that have an effect, and all that those need. `statements` are all that there
 * are, last to run first. Without `removesBranches`, every branch counts as needed.
 */
export function findLive(
  fn: Func,
  statements: readonly Statement[],
  context: PassContext,
  removesBranches: boolean,
): Liveness {
  const live = new Liveness(fn, statements, context, removesBranches);
  live.markRoots();
  live.propagate();
  if (removesBranches) live.keepEndlessLoops();
  return live;
}

/** The marks on a function's statements, names and blocks. It starts with none. */
export class Liveness {
  readonly #fn: Func;
  readonly #statements: readonly Statement[];
  readonly #context: PassContext;
  readonly #live: Uint8Array;
  readonly #read: Uint8Array;
  readonly #blocks: Uint8Array;
  readonly #pending: Statement[] = [];
  readonly #stores: PrivateStores | undefined;
  readonly #control: ControlDependence | undefined;
  #deadControl: ControlDependence | undefined;
  /** The calls of `free` that are needed only if the allocation is. */
  readonly #frees = new Map<Statement, Statement[]>();

  constructor(
    fn: Func,
    statements: readonly Statement[],
    context: PassContext,
    removesBranches: boolean,
  ) {
    this.#fn = fn;
    this.#statements = statements;
    this.#context = context;
    this.#live = tables.bytes(fn.statementLimit);
    this.#read = tables.bytes(fn.versionLimit);
    this.#blocks = tables.bytes(fn.blockLimit);
    if (statements.some((each) => mayBePrivate(fn, each)))
      this.#stores = new PrivateStores(fn, statements);
    if (removesBranches) this.#control = new ControlDependence(fn);
  }

  /** Marks what must run whatever else does: side effects, and the ways out of the function. */
  markRoots(): void {
    const fn = this.#fn;
    for (const statement of this.#statements) if (this.#isRoot(statement)) this.#mark(statement);
    for (const block of fn.blocks) {
      const isExit = this.#control && !postDominators(fn).parent(block);
      if (isExit || block.successors.some((edge) => edge.isAbnormal)) this.#markEnd(block);
    }
  }

  has(statement: Statement): boolean {
    return this.#live[statement.id] === 1;
  }

  isRead(name: SsaName): boolean {
    return this.#read[name.version] === 1;
  }

  /** Keeps a statement and all that it needs. */
  keep(statement: Statement): void {
    this.#mark(statement);
    this.propagate();
  }

  /** Whether a dead branch decides if a block runs, so that it may come to run more or less often. */
  dependsOnDeadBranch(block: Block): boolean {
    if (!this.#control || this.#blocks[block.id] === RUNS) return false;
    const isDead = ({ terminator }: Block): boolean => !!terminator && !this.has(terminator);
    return (this.#deadControl ??= new ControlDependence(this.#fn, isDead)).hasDecider(block);
  }

  /**
   * Clobbers and hints need nothing, and stay while what they say holds. A clobber also goes when
   * its local is no longer used. Call this last.
   */
  keepAnnotations(): void {
    const clobbers: Clobber[] = [];
    for (const each of this.#statements) {
      if (!isAnnotation(each) || this.dependsOnDeadBranch(this.#fn.blockOf(each))) continue;
      if (each.kind === "clobber") clobbers.push(each);
      else this.#live[each.id] = 1;
    }
    if (clobbers.length === 0) return;
    const mentioned = new Set<Operand>();
    const note = (operand: Operand): void =>
      void (operand.kind === "local" && mentioned.add(operand));
    for (const statement of this.#statements) {
      if (this.has(statement)) forEachOperand(statement, (operand) => walkOperand(operand, note));
    }
    for (const clobber of clobbers) {
      const object = places.objectOf(clobber.lhs);
      let useful = object.kind !== "local" || mentioned.has(object);
      forEachUse(clobber, (name) => (useful &&= name.isDefault || this.isRead(name)));
      if (useful) this.#live[clobber.id] = 1;
    }
  }

  #isRoot(statement: Statement): boolean {
    switch (statement.kind) {
      case "cond":
      case "switch":
        return !this.#control;
      case "clobber":
      case "predict":
        return false;
      case "call": {
        const builtin = builtins.of(statement, this.#fn.program);
        const unstored = !statement.lhs || statement.lhs.kind === "ssa";
        if (unstored && (builtin?.allocates || builtin?.name === "stack_save")) return false;
        if (builtin?.name === "free" && this.#pairsWithAllocation(statement)) return false;
      }
    }
    return hasSideEffects(this.#fn, statement) && !this.#stores?.has(statement);
  }

  #pairsWithAllocation(free: Statement): boolean {
    const [pointer] = free.operands;
    if (pointer?.kind === "int") return pointer.value === 0n;
    const allocation = pointer?.kind === "ssa" ? this.#fn.definition(pointer) : undefined;
    if (allocation?.kind !== "call" || !builtins.of(allocation, this.#fn.program)?.allocates)
      return false;
    const frees = this.#frees.get(allocation);
    if (frees) frees.push(free);
    else this.#frees.set(allocation, [free]);
    return true;
  }

  readonly #mark = (statement: Statement): void => {
    if (this.#live[statement.id]) return;
    this.#live[statement.id] = 1;
    this.#pending.push(statement);
  };

  readonly #markUse = (name: SsaName): void => {
    if (this.#read[name.version]) return;
    this.#read[name.version] = 1;
    const definition = this.#fn.definition(name);
    if (definition) this.#mark(definition);
  };

  /** Keeps a block, and the way in which it is left. */
  readonly #markEnd = (block: Block): void => {
    const leaves = block.terminator ?? (block.successors.length > 1 ? block.last : undefined);
    if (leaves) this.#mark(leaves);
    else this.#markBlock(block, RUNS);
  };

  readonly #markBranch = (block: Block): void => {
    if (block.last) this.#mark(block.last);
  };

  #markBlock(block: Block, level: number): void {
    if (!this.#control || this.#blocks[block.id]! >= level) return;
    this.#blocks[block.id] = level;
    this.#control.takeDeciders(block, level === RUNS ? undefined : block, this.#markBranch);
  }

  /** Marks what the marked statements need: definitions, stores and deciding branches. */
  propagate(): void {
    for (let statement = this.#pending.pop(); statement; statement = this.#pending.pop()) {
      if (this.#context.dump.wantsDetails)
        this.#context.dump.detail`Marking useful stmt: ${statement}`;
      forEachUse(statement, this.#markUse);
      if (statement.kind === "phi") this.#markWaysInto(statement);
      else {
        this.#markBlock(this.#fn.blockOf(statement), RUNS);
        if (statement.kind === "assign") continue;
        this.#stores?.keepReadBy(statement, this.#mark);
        if (statement.kind === "call") this.#frees.get(statement)?.forEach(this.#mark);
      }
    }
  }

  /** A phi depends on the edge that was taken, but not on how often a loop before it went round. */
  #markWaysInto(phi: Phi): void {
    if (!this.#control) return;
    const block = this.#fn.blockOf(phi);
    this.#markBlock(block, RUNS);
    if (phi.operands.every((operand) => sameOperand(operand, phi.operands[0]))) return;
    for (const { from } of block.predecessors) this.#markBlock(from, ENTERED);
  }

  /** Keeps each loop that may not end, even if it computes nothing that is needed. */
  keepEndlessLoops(): void {
    const { dump } = this.#context;
    const forest = loops(this.#fn);
    const keepEdge = (edge: Edge): void => this.#markEnd(edge.from);
    forest.irreducible.forEach(keepEdge);
    for (const loop of forest.all.toReversed()) {
      this.propagate();
      const isKept = loop.latches.every(({ from }) => this.#isKept(from));
      if (isKept && !dump.wantsDetails) continue;
      if (!induction(this.#fn).isFinite(loop)) {
        dump.detail`cannot prove finiteness of loop ${loop.number}`;
        loop.latches.forEach(keepEdge);
      } else if (induction(this.#fn).upperBound(loop) !== undefined) {
        dump.detail`Found loop ${loop.number} to be finite: upper bound found.`;
      } else {
        dump.detail`Assume loop ${loop.number} to be finite: it has an exit and -ffinite-loops is on.`;
      }
    }
    this.propagate();
  }

  #isKept(block: Block): boolean {
    return this.#blocks[block.id] === RUNS && (!block.terminator || this.has(block.terminator));
  }
}
