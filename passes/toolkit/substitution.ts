/**
 * Puts what a pass has found out into a function, and folds what that changes: GCC's
 * `substitute_and_fold_engine`. The CFG stays as it is until `finish`, so analyses of it hold.
 */
import {
  blockOrder,
  dominators,
  forEachUse,
  hasSideEffects,
  isInvariant,
  mapUses,
  operators,
  sameOperand,
  sameType,
} from "../../ir/index.ts";
import type {
  Block,
  BlockOrder,
  Draft,
  Edge,
  Func,
  Phi,
  SsaName,
  Statement,
  Value,
} from "../../ir/index.ts";
import type { PassContext } from "../pass.ts";
import { foldStatement, Simplifier, type SimplifierOptions } from "../rules/index.ts";

/**
 * Puts known values and branches into a function, and folds what that changes. The CFG stays as it
 * is until `finish`.
 */
export class Substitution {
  readonly #fn: Func;
  readonly #context: PassContext;
  readonly #order: BlockOrder;
  readonly #simplifier: Simplifier;
  /** By id: the statements that have a new operand, and so may fold. */
  readonly #changed = new Set<number>();
  /** The one edge that is left of each branch that was decided. */
  readonly #taken = new Map<Block, Edge>();
  readonly #deadBlocks = new Set<Block>();

  constructor(fn: Func, context: PassContext, options: SimplifierOptions = {}) {
    this.#fn = fn;
    this.#context = context;
    this.#order = blockOrder(fn);
    this.#simplifier = new Simplifier(fn, context, options);
  }

  /** Whether an edge is known never to be taken, given the branches that are decided so far. */
  readonly isDead = (edge: Edge): boolean =>
    this.#order.position(edge.from) < 0 ||
    (this.#taken.size > 0 &&
      ((this.#taken.get(edge.from) ?? edge) !== edge || this.#deadBlocks.has(edge.from)));

  /** Call it for each block, after its predecessors. False if the decided branches avoid it. */
  enter(block: Block): boolean {
    if (this.#taken.size === 0) return true;
    const { isBackEdge } = this.#order;
    const closesLoop = (edge: Edge): boolean =>
      isBackEdge(edge) && dominators(this.#fn).dominates(block, edge.from);
    if (block.predecessors.some((edge) => !this.isDead(edge) && !closesLoop(edge))) return true;
    this.#deadBlocks.add(block);
    return false;
  }

  /** Makes all uses of a statement's result read `value`, and removes it if it does nothing else. */
  replaceResult(statement: Statement, value: Value): boolean {
    const fn = this.#fn;
    const { dump, count, allow } = this.#context;
    const name = statement.lhs as SsaName;
    const stays = hasSideEffects(fn, statement);
    if (!this.#canReplace(name, value) || (stays && fn.useCount(name) === 0)) return false;
    if (!allow(statement)) return false;
    count(value.kind === "ssa" ? "Copies propagated" : "Constants propagated", fn.useCount(name));
    dump.detail`Replacing ${name} with ${value}`;
    this.refoldUses(name);
    fn.replaceAllUses(name, value);
    if (stays) return true;
    dump.detail`Removing dead stmt ${statement}`;
    count("Statements deleted");
    fn.remove(statement);
    return true;
  }

  /** Gives one statement other operands, and returns it as it is then. */
  replaceOperands(statement: Statement, valueOf: (name: SsaName) => Value | undefined): Statement {
    if (statement.kind === "asm" || statement.kind === "opaque") return statement;
    let replaced: [SsaName, Value][] | undefined;
    forEachUse(statement, (name) => {
      const value = valueOf(name);
      if (value && this.#canReplace(name, value)) (replaced ??= []).push([name, value]);
    });
    if (!replaced) return statement;
    const values = new Map(replaced);
    const draft = mapUses(statement, (name) => values.get(name));
    if (draft === statement || !this.#context.allow(statement)) return statement;
    for (const [name, value] of replaced) this.#noteReplaced(name, value);
    this.#changed.add(statement.id);
    return this.#fn.replace(statement, draft);
  }

  /** As `replaceOperands`, for the phis that a block's edges lead to. */
  replacePhiArguments(
    block: Block,
    valueOn: (name: SsaName, edge: Edge) => Value | undefined,
  ): void {
    for (const edge of block.successors) {
      if (!edge.to.hasPhis || edge.isAbnormal || this.isDead(edge)) continue;
      for (const phi of edge.to.phis) {
        const name = phi.operands[edge.index]!;
        // A phi that only passes a value round a loop is easier to see through as it is.
        if (name.kind !== "ssa" || name === phi.lhs) continue;
        const value = valueOn(name, edge);
        if (!value || !this.#canReplace(name, value)) continue;
        const isCopy = phi.operands.length <= 4 && this.#soleArgument(phi) !== undefined;
        if (isCopy || !this.#context.allow(phi)) continue;
        this.#noteReplaced(name, value);
        this.#fn.setPhiArgument(phi, edge, value);
      }
    }
  }

  /** Puts a simpler form in a statement's place. */
  rewrite(statement: Statement, draft: Draft): Statement {
    const { dump, count } = this.#context;
    dump.detail`Folding statement: ${statement}`;
    const result = this.#fn.replace(statement, draft);
    dump.detail`Folded into: ${result}`;
    count("Statements folded");
    return result;
  }

  /** Has `fold` look at the statements that read a name. */
  refoldUses(name: SsaName): void {
    for (const { statement } of this.#fn.useSites(name)) this.#changed.add(statement.id);
  }

  /** Folds a statement if it has a new operand, or `anyway`, and returns it as it is then. */
  fold(statement: Statement, anyway: boolean = false): Statement {
    if (!anyway && !this.#changed.has(statement.id)) return statement;
    const folded = foldStatement(this.#fn, statement, this.#context, this.#simplifier);
    if (!folded) return statement;
    this.#context.dump.detail`Folded into: ${folded.statement}`;
    this.#context.count("Statements folded");
    return folded.statement;
  }

  /** Propagates a copy, or a phi with one value. True if it was one, and is gone. */
  propagateCopy(statement: Statement): boolean {
    if (statement.kind === "phi") {
      const value = this.#soleArgument(statement);
      return value !== undefined && this.replaceResult(statement, value);
    }
    if (statement.kind !== "assign" || statement.op !== "copy") return false;
    const value = statement.operands[0]!;
    return (value.kind === "ssa" || isInvariant(value)) && this.replaceResult(statement, value);
  }

  /** Notes that a branch always takes one edge. */
  take(edge: Edge): boolean {
    const branch = edge.from.terminator!;
    const { dump, count, allow } = this.#context;
    if (!allow(branch)) return false;
    if (branch.kind === "cond" && dump.wantsDetails) {
      const [left, right] = branch.operands;
      const outcome = Number(edge.kind === "true");
      dump.detail`Folding predicate ${left} ${operators[branch.op].symbol!} ${right} to ${outcome}`;
    } else dump.detail`Folding switch in bb ${edge.from} to ${edge}`;
    count("Predicates folded");
    this.#taken.set(edge.from, edge);
    return true;
  }

  /** Replaces each branch that was decided with a jump. Call it once, at the end. */
  finish(): void {
    for (const edge of this.#taken.values()) this.#fn.takeEdge(edge);
  }

  #canReplace(name: SsaName, value: Value): boolean {
    const { host } = this.#simplifier;
    return sameType(name.type, value.type) && !host.isAbnormal(name) && !host.isAbnormal(value);
  }

  #noteReplaced(name: SsaName, value: Value): void {
    const isCopy = value.kind === "ssa";
    this.#context.dump
      .detail`  Replaced '${name}' with ${isCopy ? "variable" : "constant"} '${value}'`;
    this.#context.count(isCopy ? "Copies propagated" : "Constants propagated");
  }

  /** A name must come by every edge, as only then is it sure to dominate the phi. */
  #soleArgument(phi: Phi): Value | undefined {
    const { predecessors } = this.#fn.blockOf(phi);
    let sole: Value | undefined;
    let skipped = false;
    for (const edge of predecessors) {
      const value = phi.operands[edge.index]!;
      if (value === phi.lhs || sameOperand(value, sole)) continue;
      if (this.isDead(edge)) skipped = true;
      else if (sole) return undefined;
      else sole = value;
    }
    return skipped && sole?.kind === "ssa" ? undefined : sole;
  }
}
