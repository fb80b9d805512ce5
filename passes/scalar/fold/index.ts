/**
 * Propagates constants and copies, and rewrites statements by the rules in `rules/`.
 *
 *     a_1 = 4;
 *     _2 = ~x_3;
 *     _4 = _2 | y_5;       =>      _8 = x_3 & y_5;
 *     _6 = _4 ^ x_3;               _6 = ~_8;
 *     if (a_1 > 2) …               (the branch is taken)
 *
 * Each step puts in a value that equals the old one wherever that was defined. Nothing is assumed
 * of a loop's phis until it is proved, which is what `ccp` adds. GCC's counterpart is `fold_stmt`
 * with `match.pd`, as `forwprop` runs it, less its address propagation and string builtins.
 */
import {
  blockOrder,
  forEachUse,
  hasSideEffects,
  isInvariant,
  sameOperand,
  sameType,
} from "../../../ir/index.ts";
import type { Func, Phi, SsaName, Statement, Value } from "../../../ir/index.ts";
import { definePass, type FunctionPass, type PassContext } from "../../pass.ts";
import { foldStatement, Simplifier, type Rule } from "../../rules/index.ts";
import { Branches } from "./branches.ts";
import { Worklist } from "./worklist.ts";

export const fold: FunctionPass = definePass({
  name: "fold",
  summary: "propagate constants and copies, and simplify statements by rules",
  pure: true,
  run: (fn, context) => new Folder(fn, context).run(),
});

/** How often rules may rewrite one statement, with those that came of it. */
const MOST_REWRITES = 64;

class Folder {
  readonly #fn: Func;
  readonly #context: PassContext;
  readonly #simplifier: Simplifier;
  readonly #worklist: Worklist;
  readonly #branches: Branches;
  /** By statement id: the first rule of each of its rewrites. */
  readonly #histories = new Map<number, Rule[]>();
  /** By phi: an argument that differed from the rest, where the next look starts. */
  readonly #differing = new Map<number, number>();

  constructor(fn: Func, context: PassContext) {
    this.#fn = fn;
    this.#context = context;
    this.#simplifier = new Simplifier(fn, context);
    this.#worklist = new Worklist(fn, blockOrder(fn).reversePostorder);
    this.#branches = new Branches(fn, (block) => {
      for (const phi of block.phis) this.#worklist.add(phi);
    });
  }

  run(): void {
    for (let statement; (statement = this.#worklist.take());) {
      if (!this.#branches.isLive(this.#fn.blockOf(statement))) continue;
      if (statement.kind === "phi") {
        const value = this.#soleArgument(statement);
        if (value) this.#propagate(statement, statement.lhs, value);
        continue;
      }
      statement = this.#rewrite(statement);
      if (statement.kind === "assign" && statement.op === "copy")
        this.#propagate(statement, statement.lhs, statement.operands[0]!);
      else if (statement.kind === "cond" || statement.kind === "switch")
        this.#branches.takeIfKnown(statement, this.#context);
    }
  }

  #rewrite(statement: Statement): Statement {
    const history = this.#histories.get(statement.id);
    if (history && history.length >= MOST_REWRITES) return statement;
    const folded = foldStatement(this.#fn, statement, this.#context, this.#simplifier);
    if (!folded) return statement;
    this.#context.count("Statements folded");
    if (folded.rules[0]) {
      const rules = history ?? [];
      if (rules.push(folded.rules[0]) === MOST_REWRITES) {
        const latest = [...rules.slice(MOST_REWRITES / 2), ...folded.rules];
        // Built-in rules get this far only on a long chain, which another run shortens further.
        if (this.#context.options.rules?.some((rule) => latest.includes(rule)))
          this.#simplifier.reportUnsettled(latest);
      }
      for (const each of [...folded.added, statement]) {
        this.#histories.set(each.id, rules);
        this.#worklist.add(each);
      }
    }
    if (statement.lhs?.kind === "ssa") this.#worklist.addUsers(statement.lhs);
    this.#release(statement);
    return folded.statement;
  }

  /** The one value that a phi has besides its own result. */
  #soleArgument({ id, lhs, operands }: Phi): Value | undefined {
    const start = this.#differing.get(id) ?? 0;
    let sole: Value | undefined;
    for (let i = 0, previous = start; i < operands.length; i++) {
      const index = (start + i) % operands.length;
      const operand = operands[index]!;
      if (operand === lhs) continue;
      if (sole && !sameOperand(sole, operand)) {
        if (operands.length > 8) this.#differing.set(id, previous);
        return undefined;
      }
      sole ??= operand;
      previous = index;
    }
    return sole;
  }

  /** Puts `value` in the place of `name`, and removes the copy or phi that defines it. */
  #propagate(definition: Statement, name: SsaName, value: Value): void {
    const fn = this.#fn;
    const simplifier = this.#simplifier;
    if (value.kind === "ssa" ? simplifier.isAbnormal(value) : !isInvariant(value)) return;
    if (simplifier.isAbnormal(name) || !sameType(name.type, value.type)) return;
    if (definition.kind === "phi" && !this.#branches.isEntered(fn.blockOf(definition))) return;
    if (!this.#context.allow(definition)) return;
    this.#context.dump.detail`Replacing ${name} with ${value}`;
    this.#context.count(value.kind === "ssa" ? "Copies propagated" : "Constants propagated");
    this.#worklist.addUsers(name);
    fn.replaceAllUses(name, value);
    fn.remove(definition);
    this.#release(definition);
  }

  /**
   * Removes the computations that only `gone` needed. Left for `dce`, they would count as uses
   * meanwhile, and hold back the rules that want a single use.
   */
  #release(gone: Statement): void {
    const fn = this.#fn;
    for (const stack = [gone]; stack.length > 0;) {
      forEachUse(stack.pop()!, (name) => {
        const definition = fn.definition(name);
        if (definition?.kind !== "assign") return;
        const uses = fn.useCount(name);
        if (uses === 1) this.#worklist.addUsers(name);
        if (uses > 0 || hasSideEffects(fn, definition)) return;
        this.#context.dump.detail`Removing dead stmt ${definition}`;
        fn.remove(definition);
        stack.push(definition);
      });
    }
  }
}
