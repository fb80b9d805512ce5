import {
  aliasing,
  blockOrder,
  Builder,
  forEachUse,
  hasSideEffects,
  isSpeculatable,
  loops,
  make,
  operators,
  RoundingModes,
  types,
} from "../../../ir/index.ts";
import type {
  Aliasing,
  Assign,
  Call,
  Func,
  IntegerType,
  Load,
  Loop,
  SsaName,
  Statement,
} from "../../../ir/index.ts";
import { definePass, type FunctionPass, type PassContext } from "../../pass.ts";
import { hasNormalEntries, keepReenteredStorage, LoopNests } from "../../toolkit/index.ts";
import { moveStores } from "./store-motion.ts";

/**
 * Moves what is the same in every round out of loops, and keeps memory that a loop updates in a
 * register until the loop ends.
 *
 *     do { _1 = *p; g = g + _1; } while (...);
 *       =>   _1 = *p; t = g; do t = t + _1; while (...); g = t;
 *
 * What may be undefined moves only if it ran whenever the loop was entered. Signed arithmetic
 * that may not have run is done unsigned instead.
 *
 * GCC's counterpart is `lim`. It hoists only what is costly, leaves the rest to `pre`, and also
 * hoists phis.
 */
export const lim: FunctionPass = definePass({
  name: "lim",
  summary: "hoist invariant computations and loads out of loops, and sink their stores",
  flag: "tree-loop-im",
  switches: ["move-loop-stores"],
  parameters: { "lim-max-memory-accesses": 200 },
  pure: true,
  run(fn, context) {
    if (loops(fn).all.length === 0) return;
    keepReenteredStorage(fn);
    hoist(fn, context);
    if (context.options.flags["move-loop-stores"] !== false) moveStores(fn, context);
  },
});

type Movable = Assign | Load | Call;

function hoist(fn: Func, { dump, allow, count, parameter }: PassContext): void {
  const nest = new LoopNests(fn);
  const { forest } = nest;
  const enterable = new Set(forest.all.filter(hasNormalEntries));
  const rounding = new RoundingModes(fn);
  const moves = new Map<Statement, Loop>();
  const homeOf = (name: SsaName): Loop | undefined => {
    const definition = fn.definition(name);
    if (!definition) return undefined;
    const left = moves.get(definition);
    return left ? left.parent : forest.loopOf(fn.blockOf(definition));
  };
  let alias: Aliasing | undefined;
  const readsSameMemory = (statement: Movable, loop: Loop): boolean => {
    if (statement.kind === "assign") return true;
    const { reads } = (alias ??= aliasing(fn)).accesses(statement);
    const changing = reads.filter((read) => !read.readOnly);
    if (changing.length === 0) return true;
    const writes = nest.writes.within(loop, parameter("lim-max-memory-accesses"));
    return !!writes?.every((write) => changing.every((read) => !alias!.mayClobber(write, read)));
  };

  for (const block of blockOrder(fn).reversePostorder) {
    const innermost = forest.loopOf(block);
    if (!innermost) continue;
    for (const statement of block.statements) {
      if (!isMovable(fn, statement) || rounding.pins(statement)) continue;
      const homes: (Loop | undefined)[] = [];
      forEachUse(statement, (name) => homes.push(homeOf(name)));
      const loop = nest.outermost(
        innermost,
        (each) =>
          !homes.some((home) => each.contains(home)) &&
          (nest.isSure(statement, each) || canRunAnyway(fn, nest, statement)) &&
          readsSameMemory(statement, each),
      );
      if (loop && enterable.has(loop) && allow(statement)) moves.set(statement, loop);
    }
  }
  for (const [statement, loop] of moves) {
    dump.detail`Moving statement\n${statement}\nout of loop ${loop.number}.`;
    count("Statements hoisted");
    fn.move(statement, nest.preheader(loop));
    if (statement.kind !== "assign" || nest.isSure(statement, loop)) continue;
    if (!isSpeculatable(fn, statement)) rewriteToUnsigned(fn, statement);
  }
}

function isMovable(fn: Func, statement: Statement): statement is Movable {
  const { kind, lhs } = statement;
  if ((kind !== "assign" && kind !== "load" && kind !== "call") || lhs?.kind !== "ssa")
    return false;
  if (hasSideEffects(fn, statement) || fn.occursInAbnormalPhi(lhs)) return false;
  // A value that we know nothing of may be volatile.
  if ([lhs, ...statement.operands].some(({ type }) => types.scalarOf(type).kind === "unknown"))
    return false;
  const block = fn.blockOf(statement);
  return block.last !== statement || !block.successors.some((edge) => edge.isAbnormal);
}

function canRunAnyway(fn: Func, nest: LoopNests, statement: Movable): boolean {
  if (statement.kind === "call") return false;
  if (statement.kind === "load") return nest.isAlwaysReadable(statement.operands[0]);
  const wraps = operators[statement.op].modular;
  return isSpeculatable(fn, statement) || (wraps && statement.lhs.type.kind === "integer");
}

function rewriteToUnsigned(fn: Func, statement: Assign): void {
  const { op, lhs, operands } = statement;
  const type = types.withSign(lhs.type as IntegerType, false, fn.layout);
  const builder = new Builder(fn, { before: statement });
  const result = builder.computeAs(
    type,
    op,
    ...operands.map((each) => builder.convert(type, each)),
  );
  fn.replace(statement, make.assign(lhs, "convert", result));
}
