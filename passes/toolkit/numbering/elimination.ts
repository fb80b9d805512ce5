/** Value numbering that removes each redundant statement as it comes to it, for `fre` and `pre`. */
import {
  accessesVolatile,
  calleeName,
  callEffects,
  caseEdge,
  DEFAULT_WALK_STEPS,
  dominators,
  formatStatement,
  int,
  isComparison,
  isInvariant,
  isValue,
  make,
  places,
  writesMemory,
} from "../../../ir/index.ts";
import type {
  Assign,
  Block,
  Call,
  Cond,
  DominatorTree,
  Edge,
  Func,
  Load,
  Phi,
  SsaName,
  Statement,
  Store,
  Value,
} from "../../../ir/index.ts";
import type { PassContext } from "../../pass.ts";
import { foldStatement, isValueTerm, Simplifier } from "../../rules/index.ts";
import { keepReenteredStorage } from "../scopes.ts";
import { MemoryValues } from "./memory-values.ts";
import { ValueTable } from "./value-table.ts";
import { Conditions } from "./conditions.ts";
import { loopPhiValues } from "./loop-phis.ts";

const WALK_STEPS = "sccvn-max-alias-queries-per-access";

/** For the `parameters` of a pass that uses this. */
export const numberingParameters: Readonly<Record<string, number>> = {
  [WALK_STEPS]: DEFAULT_WALK_STEPS,
};

/**
 * How many states of memory a load is followed back through. The pass must declare
 * `numberingParameters`.
 */
export function aliasWalkLimit(context: PassContext): number {
  return context.parameter(WALK_STEPS);
}

/** It may leave blocks that cannot be reached. */
export function eliminateRedundancies(fn: Func, context: PassContext): void {
  keepReenteredStorage(fn);
  new Elimination(fn, context).run();
}

type Definition = Statement & { readonly lhs: SsaName };

class Elimination {
  readonly #fn: Func;
  readonly #context: PassContext;
  readonly #tree: DominatorTree;
  readonly #values: ValueTable;
  readonly #conditions: Conditions;
  readonly #memory: MemoryValues;
  readonly #simplifier: Simplifier;
  /** The one edge that is left of each branch that was decided. */
  readonly #taken = new Map<Block, Edge>();
  readonly #deadBlocks = new Set<Block>();

  constructor(fn: Func, context: PassContext) {
    this.#fn = fn;
    this.#context = context;
    this.#tree = dominators(fn);
    this.#values = new ValueTable(fn);
    this.#simplifier = new Simplifier(fn, context);
    this.#conditions = new Conditions(fn, this.#values);
    const steps = aliasWalkLimit(context);
    this.#memory = new MemoryValues(fn, this.#values.keys, steps, this.#isDead);
  }

  readonly #isDead = (edge: Edge): boolean =>
    (this.#taken.get(edge.from) ?? edge) !== edge ||
    this.#deadBlocks.has(edge.from) ||
    this.#tree.position(edge.from) < 0;

  run(): void {
    const tree = this.#tree;
    for (const block of tree.preorder.slice(1)) {
      const edges = block.predecessors.filter((edge) => !this.#isDead(edge));
      const entries = edges.filter((edge) => !tree.dominates(block, edge.from));
      if (entries.length === 0 || this.#deadBlocks.has(tree.parent(block)!)) {
        this.#deadBlocks.add(block);
        continue;
      }
      if (entries.length === 1) this.#conditions.enter(entries[0]!);
      if (block.hasPhis) this.#visitPhis(block, edges);
      for (const statement of block.statements) this.#visit(this.#fn.current(statement)!, block);
    }
    for (const edge of this.#taken.values()) this.#fn.takeEdge(edge);
  }

  #visit(statement: Statement, block: Block): void {
    if (statement.kind === "assign" || statement.kind === "call")
      statement = this.#simplified(statement);
    switch (statement.kind) {
      case "assign":
        return this.#visitAssign(statement, block);
      case "load":
        return this.#visitLoad(statement, block);
      case "store":
        return this.#visitStore(statement);
      case "call":
        return this.#visitCall(statement, block);
      case "cond":
        return this.#visitCond(statement, block);
      case "switch": {
        const [index] = statement.operands;
        if (index.kind === "int") this.#take(statement, caseEdge(block, index.value));
        return;
      }
      default:
        return;
    }
  }

  /** Rewrites that need further statements are left to `fold`: they could hide a redundancy. */
  #simplified(statement: Assign | Call): Statement {
    const isCopy = statement.kind === "assign" && statement.op === "copy";
    const term = isCopy ? undefined : this.#simplifier.simplifyStatement(statement)?.term;
    if (!term || (term.kind === "operation" && !term.operands.every(isValueTerm))) return statement;
    return (
      foldStatement(this.#fn, statement, this.#context, this.#simplifier)?.statement ?? statement
    );
  }

  #visitAssign(assign: Assign, block: Block): void {
    const { op, lhs, operands } = assign;
    const [first, second] = operands;
    if (op === "copy" && (first!.kind === "ssa" || isInvariant(first!))) {
      return this.#replace(assign, first!);
    }
    const extent =
      op === "copy" && first!.kind === "address" ? places.extentOf(first!.place) : undefined;
    const mayLoseMember = !this.#values.keys.membersCount;
    if (
      extent?.base.kind === "ssa" &&
      extent.offset === 0 &&
      mayLoseMember &&
      !this.#namesString(assign)
    )
      return this.#replace(assign, extent.base);
    if (
      isComparison(op) &&
      lhs.type.kind === "integer" &&
      !(lhs.type.signed && lhs.type.flavour === "bool")
    ) {
      const outcome = this.#conditions.decide(op, first!, second!, block);
      if (outcome !== undefined) return this.#replace(assign, int(lhs.type, Number(outcome)));
    }
    this.#define(assign, this.#values.intern(this.#values.keys.computation(assign), lhs), block);
  }

  /** Whether `&p->text` goes to a builtin, whose check needs the member that `p` would not tell. */
  #namesString({ lhs, operands: [address] }: Assign): boolean {
    const place = address?.kind === "address" ? address.place : undefined;
    const { type } = (place?.kind === "index" ? place.base : place) ?? lhs;
    if (type.kind !== "array" || type.element.size !== 1) return false;
    const isStringCall = (use: Statement): boolean =>
      use.kind === "call" && /^(__builtin_)?(st[rp]|sn?printf)/.test(calleeName(use) ?? "");
    return this.#fn.uses(lhs).some(isStringCall);
  }

  #visitLoad(load: Load, block: Block): void {
    if (accessesVolatile(load)) return;
    const memory = this.#memory;
    const read = memory.alias.reference(load.operands[0]);
    const lookup = memory.load(read, load.lhs.type, memory.states.before(load)!);
    const { entry, recipe } = lookup;
    if (recipe && this.#context.allow(load)) {
      const computation = make.assign(load.lhs, recipe.op, ...recipe.operands);
      this.#context.dump.detail`Replaced ${load} with ${computation}`;
      this.#context.count("Eliminated");
      return this.#visit(this.#fn.replace(load, computation), block);
    }
    const value = entry?.value ?? load.lhs;
    memory.record(lookup, value, read);
    // A stored value is at hand even where only a dead edge kept it from dominating the load.
    if (entry?.isStore && !this.#values.leader(value, block)) this.#replace(load, value);
    else this.#define(load, value, block);
  }

  #visitStore(store: Store): void {
    const [value] = store.operands;
    if (!isValue(value) || accessesVolatile(store)) return;
    const memory = this.#memory;
    const written = memory.alias.accesses(store).stored!;
    const { entry } = memory.load(written, value.type, memory.states.before(store)!, true);
    const isRedundant =
      entry && this.#values.same(entry.value, value) && memory.keepsType(entry, written);
    // After a clobber of `x`, `g = &x` may be all that shows that its scope was entered again.
    const namesLocal = value.kind === "address" && places.objectOf(value.place).kind === "local";
    if (!isRedundant || namesLocal || !this.#context.allow(store))
      return memory.recordStore(store, value, written);
    this.#context.dump.detail`Deleted redundant store ${store}`;
    this.#context.count("Redundant stores deleted");
    this.#fn.remove(store);
  }

  /** Even a call that may never return is redundant after one that did. */
  #visitCall(call: Call, block: Block): void {
    const { lhs } = call;
    if (lhs?.kind !== "ssa" || writesMemory(this.#fn, call) || accessesVolatile(call)) return;
    const leaves = block.last === call && block.successors.some((edge) => edge.isAbnormal);
    if (leaves || call.forwardsVarargs || callEffects(this.#fn, call).noreturn) return;
    const defined = call as Definition;
    if (this.#memory.alias.accesses(call).reads.length === 0) {
      return this.#define(defined, this.#values.intern(this.#values.keys.call(call), lhs), block);
    }
    const lookup = this.#memory.call(call);
    const value = lookup.entry?.value ?? lhs;
    this.#memory.record(lookup, value);
    this.#define(defined, value, block);
  }

  #visitCond(cond: Cond, block: Block): void {
    const { op, operands } = cond;
    const simpler = this.#simplifier.simplifyStatement(cond);
    if (simpler && isValueTerm(simpler.term)) this.#simplifier.note(simpler, cond);
    const outcome =
      simpler?.term.kind === "int"
        ? simpler.term.value !== 0n
        : this.#conditions.decide(op, operands[0], operands[1], block);
    if (outcome !== undefined) this.#take(cond, block.successor(outcome ? "true" : "false")!);
  }

  #take(branch: Statement, edge: Edge): void {
    if (!this.#context.allow(branch)) return;
    this.#context.dump.detail`Removing unexecutable edge from ${branch}`;
    this.#taken.set(edge.from, edge);
  }

  #visitPhis(block: Block, edges: readonly Edge[]): void {
    const [fn, tree, values] = [this.#fn, this.#tree, this.#values];
    const isHeader = edges.some((edge) => tree.position(edge.from) >= tree.position(block));
    for (const [phi, value] of isHeader ? loopPhiValues(fn, block, edges, values) : []) {
      this.#replace(fn.current(phi) as Phi, value);
    }
    for (const each of block.phis) {
      const phi = fn.current(each) as Phi;
      const all = edges.map(({ index }) => phi.operands[index]!).filter((one) => one !== phi.lhs);
      const set = all.filter((value) => !isUnset(value));
      const first = set[0] ?? all[0];
      if (first && all.every((value) => value === first)) {
        this.#replace(phi, first);
        continue;
      }
      // A value from only some edges, or from an earlier round, must date from before the block.
      const agree =
        first !== undefined &&
        set.every((value) => values.same(value, first)) &&
        ((set.length === all.length && !isHeader) || values.leader(first, tree.parent(block)!));
      const value = agree ? first : values.intern(this.#phiKey(phi, block, edges), phi.lhs);
      this.#define(phi, value, block);
    }
  }

  /** Two phis are equal if they choose alike: in one block, or after the same test. */
  #phiKey(phi: Phi, block: Block, edges: readonly Edge[]): string {
    const { keys } = this.#values;
    const argument = (edge: Edge): string => keys.value(phi.operands[edge.index]!);
    const parent = this.#tree.parent(block)!;
    const test = parent.terminator;
    if (test?.kind === "cond" && block.predecessors.length === 2 && edges.length === 2) {
      const [yes, no] = (["true", "false"] as const).map((kind) => {
        const arm = parent.successor(kind)!;
        if (arm.to === block) return arm;
        const isOnlyWay = arm.to.predecessors.length === 1;
        return edges.find((edge) => isOnlyWay && this.#tree.dominates(arm.to, edge.from));
      });
      const tested = test.operands.map((operand) => keys.value(operand));
      if (yes && no) return `${test.op} ${tested.join(" ")} ? ${argument(yes)} : ${argument(no)}`;
    }
    return `phi ${block.id} ${edges.map(argument).join(" ")}`;
  }

  /** A statement's result equals `value`: use the name that holds that here, or become it. */
  #define(statement: Definition, value: Value, block: Block): void {
    const leader = value === statement.lhs ? undefined : this.#values.leader(value, block);
    if (leader) this.#replace(statement, leader);
    else this.#values.define(statement.lhs, value);
  }

  #replace(statement: Definition, value: Value): void {
    const { dump, count, allow } = this.#context;
    const { lhs } = statement;
    if (!this.#values.canReplace(lhs, value) || !allow(statement)) return;
    if (dump.wantsDetails) {
      if (statement.kind === "phi") {
        dump.detail`Replaced redundant PHI node defining ${lhs} with ${value}`;
      } else
        dump.detail`Replaced ${rightSide(statement)} with ${value} in all uses of ${statement}`;
      dump.detail`Removing dead stmt ${statement}`;
    }
    count(statement.kind === "phi" ? "Redundant PHIs eliminated" : "Eliminated");
    this.#fn.replaceAllUses(lhs, value);
    this.#fn.remove(statement);
  }
}

function isUnset(value: Value): boolean {
  return value.kind === "ssa" && value.isDefault && !value.variable?.isParameter;
}

function rightSide(statement: Statement): string {
  return formatStatement(statement)
    .replace(/^.*? = /, "")
    .replace(/;$/, "");
}
