/**
 * Value range propagation: uses the ranges of integers and pointers to find constants, decide
 * branches, drop cases and choose cheaper operations.
 *
 *     if (i_1 < 0 || i_1 > 99) return;         if (i_1 < 0 || i_1 > 99) return;
 *     _2 = i_1 / 4;                      =>    _2 = i_1 >> 2;
 *     if (_2 > 24) abort ();
 *
 * A range holds of every run whose behaviour is defined. GCC's counterparts are `evrp` and `vrp`;
 * here both stand on the one analysis, as they do from GCC 13 on.
 */
import {
  builtins,
  blockOrder,
  calleeName,
  hasSize,
  loops,
  make,
  ranges,
} from "../../../ir/index.ts";
import type {
  Block,
  Call,
  Cond,
  Edge,
  Func,
  Ranges,
  SsaName,
  Statement,
} from "../../../ir/index.ts";
import { definePass, properties, type FunctionPass, type PassContext } from "../../pass.ts";
import { emitTerm } from "../../rules/index.ts";
import { constantOfRange, applyRangesAtExit, Substitution } from "../../toolkit/index.ts";
import {
  conditionAsEquality,
  narrowCondition,
  simplifyAssign,
  simplifyCheckedCall,
} from "./simplify.ts";
import { deadCases, removeCases } from "./switches.ts";

export const evrp: FunctionPass = definePass({
  name: "evrp",
  summary: "simplify by value ranges, keeping what later passes can learn from",
  flag: "tree-vrp",
  pure: true,
  run: (fn, context) => new RangePropagation(fn, context, true).run(),
});

export const vrp: FunctionPass = definePass({
  name: "vrp",
  summary: "find constants, decide branches and simplify operations by value ranges",
  flag: "tree-vrp",
  pure: true,
  run: (fn, context) => new RangePropagation(fn, context, false).run(),
});

class RangePropagation {
  readonly #fn: Func;
  readonly #context: PassContext;
  readonly #isEarly: boolean;
  /** No later pass needs the shape of loops, or the hints of `__builtin_unreachable`. */
  readonly #isLast: boolean;
  readonly #ranges: Ranges;
  readonly #substitution: Substitution;
  /** Branches are rewritten last, as the ranges are read from them. */
  readonly #branchEdits: (() => void)[] = [];

  constructor(fn: Func, context: PassContext, isEarly: boolean) {
    this.#fn = fn;
    this.#context = context;
    this.#isEarly = isEarly;
    this.#isLast = !isEarly && context.has(properties.loopsDone);
    this.#substitution = new Substitution(fn, context);
    this.#ranges = ranges(fn, { isDead: this.#substitution.isDead });
  }

  run(): void {
    const fn = this.#fn;
    const substitution = this.#substitution;
    for (const block of blockOrder(fn).reversePostorder) {
      if (!substitution.enter(block)) continue;
      if (block.hasPhis) for (const phi of block.phis) this.#replaceResult(fn.current(phi)!);
      for (const statement of block.statements) this.#visit(fn.current(statement)!);
      if (!applyRangesAtExit(block, this.#ranges, substitution)) this.#simplifyBranch(block);
    }
    if (this.#context.dump.wantsDetails) this.#dumpRanges();
    for (const edit of this.#branchEdits) edit();
    substitution.finish();
  }

  #visit(written: Statement): void {
    const known = this.#ranges;
    const substitution = this.#substitution;
    if (this.#replaceResult(written)) return;
    let statement = substitution.replaceOperands(written, (name) =>
      known.isTested(name) ? constantOfRange(known.at(name, written), name) : undefined,
    );
    statement = substitution.fold(statement);
    if (statement.kind === "call") statement = this.#simplifyCall(statement);
    else if (statement.kind === "assign") {
      const simpler = simplifyAssign(this.#fn, known, statement);
      if (simpler && this.#context.allow(statement))
        statement = substitution.rewrite(statement, simpler);
    }
    if (statement !== written) substitution.propagateCopy(statement);
  }

  #replaceResult(statement: Statement): boolean {
    const { lhs } = statement;
    if (lhs?.kind !== "ssa" || statement.kind === "load") return false;
    const constant = constantOfRange(this.#ranges.of(lhs), lhs);
    if (!constant) return this.#substitution.propagateCopy(statement);
    return this.#substitution.replaceResult(statement, constant) && !this.#fn.current(statement);
  }

  #simplifyCall(call: Call): Statement {
    const term = simplifyCheckedCall(this.#ranges, call);
    if (term?.kind !== "operation" || !this.#context.allow(call)) return call;
    const lhs = call.lhs as SsaName;
    const parts = term.operands.map((part) => emitTerm(this.#fn, part, { before: call }));
    this.#substitution.refoldUses(lhs);
    return this.#substitution.rewrite(call, make.assign(lhs, "complex", ...parts));
  }

  #simplifyBranch(block: Block): void {
    const { dump, count, allow } = this.#context;
    const branch = block.terminator;
    if (branch?.kind === "cond") return this.#simplifyCondition(branch, block);
    const dead = branch?.kind === "switch" ? deadCases(this.#ranges, block) : [];
    if (dead.length === 0 || !allow(branch)) return;
    for (const edge of dead) dump.detail`removing unreachable case label ${edge}`;
    count("Case labels removed", dead.length);
    this.#branchEdits.push(() => removeCases(this.#fn, dead));
  }

  #simplifyCondition(cond: Cond, block: Block): void {
    const fn = this.#fn;
    const { allow, dump } = this.#context;
    const avoided = this.#isLast ? block.successors.find(leadsToUnreachable) : undefined;
    if (avoided && allow(cond)) {
      dump.detail`Removing the test for __builtin_unreachable: ${cond}`;
      const other = block.successors.find((edge) => edge !== avoided)!;
      this.#branchEdits.push(() => fn.takeEdge(other));
      return;
    }
    let simpler = this.#isEarly ? undefined : narrowCondition(fn, this.#ranges, cond);
    if (!simpler) {
      simpler = conditionAsEquality(this.#ranges, cond);
      // In a loop, the inequality may be all that bounds the counter.
      if (simpler && !this.#isLast && loops(fn).loopOf(block)) return;
    }
    if (!simpler || !allow(cond)) return;
    this.#branchEdits.push(() => this.#substitution.rewrite(cond, simpler));
  }

  #dumpRanges(): void {
    const { dump } = this.#context;
    dump.detail`Value ranges after ${this.#isEarly ? "Early VRP" : "VRP"}:`;
    for (const { lhs } of this.#fn.statements()) {
      const range = lhs?.kind === "ssa" ? this.#ranges.of(lhs) : undefined;
      if (range && !range.isVarying) dump.detail`${lhs!}: ${lhs!.type} ${range.toString()}`;
    }
  }
}

function leadsToUnreachable({ to }: Edge): boolean {
  if (to.successors.length > 0) return false;
  const first = to.statements.find(hasSize);
  return first?.kind === "call" && builtins.named(calleeName(first) ?? "")?.name === "unreachable";
}
