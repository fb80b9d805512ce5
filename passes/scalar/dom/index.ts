/**
 * The dominator optimizer: walks the dominator tree with what each block's dominators have
 * computed, loaded and tested, and then threads jumps.
 *
 *     _3 = a_1 + b_2;                      _3 = a_1 + b_2;
 *     if (a_1 == 4)                  =>    if (a_1 == 4)
 *       use (a_1, b_2 + a_1);                use (4, _3);
 *
 * What a dominator has computed or tested has happened on every path to a block. GCC's counterpart
 * is `dom`, which threads forwards; this one shares the backward threader of `thread`.
 */
import {
  accessesVolatile,
  callEffects,
  cleanUp,
  dominators,
  isComparison,
  isValue,
  ranges,
} from "../../../ir/index.ts";
import type {
  Assign,
  Block,
  Func,
  Load,
  Phi,
  Ranges,
  SsaName,
  Statement,
  Value,
} from "../../../ir/index.ts";
import { definePass, type FunctionPass, type PassContext } from "../../pass.ts";
import {
  constantOfRange,
  applyRangesAtExit,
  MemoryValues,
  Substitution,
  threadingParameters,
  threadJumps,
  ValueTable,
  keepReenteredStorage,
} from "../../toolkit/index.ts";
import { Equivalences } from "./equivalences.ts";

export const dom: FunctionPass = definePass({
  name: "dom",
  summary: "reuse what dominators have computed and tested, then thread jumps",
  flag: "tree-dominator-opts",
  parameters: threadingParameters,
  pure: true,
  run(fn, context) {
    const before = fn.cfgEdits;
    keepReenteredStorage(fn);
    new DominatorWalk(fn, context).run();
    if (context.options.flags["thread-jumps"] === false) return;
    if (fn.cfgEdits !== before) cleanUp(fn);
    threadJumps(fn, context, { rounds: 1, searchSteps: 16, grows: true });
  },
});

/** How many writes a load is looked up across. `fre` looks much further. */
const WALK_STEPS = 16;

class DominatorWalk {
  readonly #fn: Func;
  readonly #context: PassContext;
  readonly #substitution: Substitution;
  readonly #ranges: Ranges;
  readonly #equivalences: Equivalences;
  readonly #values: ValueTable;
  readonly #memory: MemoryValues;

  constructor(fn: Func, context: PassContext) {
    this.#fn = fn;
    this.#context = context;
    const { isDead } = (this.#substitution = new Substitution(fn, context));
    this.#ranges = ranges(fn, { tripCounts: false, isDead });
    this.#equivalences = new Equivalences(fn);
    this.#values = new ValueTable(fn);
    this.#memory = new MemoryValues(fn, this.#values.keys, WALK_STEPS, isDead);
  }

  run(): void {
    const fn = this.#fn;
    const substitution = this.#substitution;
    for (const block of dominators(fn).preorder) {
      if (!substitution.enter(block)) continue;
      this.#equivalences.enter(block);
      if (block.hasPhis)
        for (const phi of block.phis) this.#visitPhi(fn.current(phi) as Phi, block);
      for (const statement of block.statements) this.#visit(fn.current(statement)!, block);
      applyRangesAtExit(block, this.#ranges, substitution);
    }
    substitution.finish();
  }

  #visitPhi(phi: Phi, block: Block): void {
    if (this.#substitution.propagateCopy(phi)) return;
    const values = this.#values;
    const key = `phi ${block.id} ${phi.operands.map((each) => values.keys.value(each)).join(" ")}`;
    this.#define(phi, values.intern(key, phi.lhs), block);
  }

  #visit(written: Statement, block: Block): void {
    const known = this.#ranges;
    const substitution = this.#substitution;
    const replaced = substitution.replaceOperands(
      written,
      (name) =>
        (known.isTested(name) ? constantOfRange(known.at(name, written), name) : undefined) ??
        this.#equivalences.valueOf(name),
    );
    if (written.kind === "assign" && replaced !== written) {
      // As it was written, it may repeat a computation from before the test that told its operands.
      const earlier = this.#values.find(this.#values.keys.computation(written));
      const leader = earlier && this.#values.leader(earlier, block);
      if (leader && this.#eliminate(replaced, leader)) return;
    }
    const statement = substitution.fold(replaced);
    if (statement.kind === "assign") this.#visitAssign(statement, block);
    else if (statement.kind === "load") this.#visitLoad(statement, block);
    else if (statement.kind === "store") {
      const [value] = statement.operands;
      if (!isValue(value) || accessesVolatile(statement)) return;
      this.#memory.recordStore(statement, value, this.#memory.alias.accesses(statement).stored!);
    } else if (statement.kind === "call" && statement.lhs?.kind === "ssa") {
      const { reads, removable } = callEffects(this.#fn, statement);
      if (!removable || reads !== "nothing" || !statement.operands.every(isValue)) return;
      if (statement.forwardsVarargs) return;
      const key = this.#values.keys.call(statement);
      this.#define(statement, this.#values.intern(key, statement.lhs), block);
    }
  }

  #visitAssign(assign: Assign, block: Block): void {
    const substitution = this.#substitution;
    const { op, lhs } = assign;
    if (substitution.propagateCopy(assign)) return;
    const answer = isComparison(op) ? constantOfRange(this.#ranges.of(lhs), lhs) : undefined;
    if (answer && substitution.replaceResult(assign, answer)) return;
    this.#define(assign, this.#values.intern(this.#values.keys.computation(assign), lhs), block);
  }

  #visitLoad(load: Load, block: Block): void {
    if (accessesVolatile(load)) return;
    const memory = this.#memory;
    const read = memory.alias.reference(load.operands[0]);
    const lookup = memory.load(read, load.lhs.type, memory.states.before(load)!);
    const value = lookup.entry?.value ?? load.lhs;
    memory.record(lookup, value, read);
    this.#define(load, value, block);
  }

  /** A statement's result equals `value`: it gives way to the name that holds that, or becomes it. */
  #define(statement: Statement, value: Value, block: Block): void {
    const lhs = statement.lhs as SsaName;
    const leader = value === lhs ? undefined : this.#values.leader(value, block);
    if (leader) this.#eliminate(statement, leader);
    else this.#values.define(lhs, value);
  }

  /** True if the statement is gone. */
  #eliminate(statement: Statement, leader: Value): boolean {
    if (!this.#substitution.replaceResult(statement, leader)) return false;
    this.#context.dump.detail`  Replaced redundant expr '${statement}' with '${leader}'`;
    this.#context.count("Redundant expressions eliminated");
    return !this.#fn.current(statement);
  }
}
