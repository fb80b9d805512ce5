import {
  accessesVolatile,
  Builder,
  builtins,
  cTypes,
  hasAttribute,
  hasSideEffects,
  int,
  loops,
  make,
  mapUses,
  places,
} from "../../../ir/index.ts";
import type {
  Block,
  Edge,
  Func,
  IntegerLike,
  Loop,
  SsaName,
  Statement,
  Value,
} from "../../../ir/index.ts";
import { definePass, type FunctionPass, type PassContext } from "../../pass.ts";
import {
  copyStatement,
  countedLoop,
  finalValueOf,
  hasNormalEntries,
  namesLeftBehind,
  SumBuilder,
} from "../../toolkit/index.ts";
import type { CountedLoop, FinalValue, Renaming } from "../../toolkit/index.ts";
import { patternOf, type Pattern, type Walk } from "./memory-patterns.ts";

/** Each store is compared with every other access. */
const MOST_ACCESSES = 32;

/**
 * Takes the stores that fill or copy an array out of a loop, as calls of the library.
 *
 *     do { a[i] = 0; b[i] = c[i]; } while (++i < n);
 *       =>   memset (&a[i], 0, 4 * count);  memcpy (&b[i], &c[i], 4 * count);
 *
 * Nothing else in the loop touches those bytes or can be observed, so they may be written first.
 *
 * GCC's counterpart is `ldist`, which also splits loops that hold branches, and merges nests.
 */
export const ldist: FunctionPass = definePass({
  name: "ldist",
  summary: "turn loops that fill or copy memory into memset, memcpy and memmove",
  flag: "tree-loop-distribute-patterns",
  pure: true,
  run(fn, context) {
    const plans = loops(fn).all.flatMap((loop) => planLoop(fn, loop, context) ?? []);
    // One loop's calls may read what another leaves behind, so all are built before any loop goes.
    const built = plans.map((plan) => ({ ...plan, ...buildCalls(fn, plan) }));
    const dying = new Set(
      built.filter(
        ({ loop, finals, values }) =>
          finals && namesLeftBehind(fn, loop).every((name) => values.has(name)),
      ),
    );
    for (const each of built) {
      const { loop, patterns } = each;
      for (const pattern of patterns) {
        const byte = pattern.routine === "memset" ? pattern.byte : undefined;
        const zero = byte?.kind === "int" && byte.value === 0n ? " zero" : "";
        context.dump.detail`generated ${pattern.routine}${zero}`;
      }
      const tell = context.optimized(patterns[0]!.store);
      tell`Loop ${loop.number} distributed: split to ${dying.has(each) ? 0 : 1} loops and ${patterns.length} library calls.`;
      context.count("Library calls generated", patterns.length);
      for (const { store } of patterns) fn.remove(store);
    }
    for (const { values } of dying)
      for (const [name, value] of values) fn.replaceAllUses(name, value);
    for (const { entry, exit } of dying) {
      const passed = exit.to.phis.map((phi) => fn.phiArgument(phi, exit));
      let next = 0;
      fn.redirectEdge(entry, exit.to, () => passed[next++]!);
    }
  },
});

interface Plan extends CountedLoop {
  readonly patterns: readonly Pattern[];
  /** If nothing else needs the loop: all that it leaves behind. */
  readonly finals: readonly FinalValue[] | undefined;
}

function planLoop(fn: Func, loop: Loop, { allow, missed }: PassContext): Plan | undefined {
  if (!isChain(loop) || !hasNormalEntries(loop) || loop.entries.length !== 1) return undefined;
  const statements = loop.ownBlocks.flatMap((block) => block.statements);
  const accesses = statements.filter((each) => each.kind === "load" || each.kind === "store");
  const stores = accesses.filter((each) => each.kind === "store");
  if (stores.length === 0 || accesses.length > MOST_ACCESSES) return undefined;
  const counted = statements.every((each) => isQuiet(fn, each)) && countedLoop(fn, loop);
  if (!counted) return undefined;

  const patterns = stores.flatMap((store) => {
    const pattern = patternOf(fn, loop, store, accesses);
    const reason = typeof pattern === "string" ? pattern : whyNotCallable(fn, pattern.routine);
    if (reason) missed(store)`Store of loop ${loop.number} not distributed: ${reason}`;
    return typeof pattern === "string" || reason || !allow(store) ? [] : pattern;
  });
  if (patterns.length === 0) return undefined;
  const names = namesLeftBehind(fn, loop);
  const finals = names.flatMap((name) => finalValueOf(fn, name, loop) ?? []);
  const dies = patterns.length === stores.length && finals.length === names.length;
  return { ...counted, patterns, finals: dies ? finals : undefined };
}

/** Whether its blocks run one after the other, with one way out. */
function isChain({ children, ownBlocks, ownExits }: Loop): boolean {
  if (children.length > 0 || ownExits.length !== 1) return false;
  return ownBlocks.every(
    (block) =>
      block.successors.length === (block === ownExits[0]!.from ? 2 : 1) &&
      !block.successors.some((edge) => edge.isAbnormal),
  );
}

function isQuiet(fn: Func, statement: Statement): boolean {
  const { kind } = statement;
  if (kind === "load" || kind === "store") return !accessesVolatile(statement);
  if (kind === "assign") return !hasSideEffects(fn, statement);
  return kind === "cond" || kind === "predict";
}

function whyNotCallable({ program }: Func, routine: string): string | undefined {
  const declared = program.function(routine);
  if (!declared) return undefined;
  if (hasAttribute(declared, "no_builtin")) return `${routine} is no builtin here`;
  // The loop may be that very routine's.
  const isOwn = program.definition(routine) && declared.linkage !== "inline-only";
  return isOwn ? `the program has its own ${routine}` : undefined;
}

/** Gives the edge from the new code to the loop, and the names that hold its final values. */
function buildCalls(fn: Func, plan: Plan): { entry: Edge; values: Renaming } {
  const { loop, exit, rounds } = plan;
  const { size } = cTypes(fn.layout);
  let block = fn.splitEdge(loop.entries[0]!);
  const sums = new SumBuilder(fn, block);
  const builder = new Builder(fn, { atEnd: block });
  const values = (plan.finals ?? []).map(({ name, evolution }): [SsaName, Value] => {
    const value = sums.finalValue(name.type as IntegerLike, evolution, rounds);
    return [name, builder.add(make.copy(fn.copyName(name), value)).lhs];
  });
  const beforeTest = new Set(loop.ownBlocks.slice(0, loop.ownBlocks.indexOf(exit.from) + 1));
  const calls = plan.patterns.map((pattern) => {
    const isSure = beforeTest.has(fn.blockOf(pattern.store));
    return { pattern, isSure, runs: sums.runs(size, rounds, isSure ? 1n : 0n) };
  });
  for (const { pattern, isSure, runs } of calls) {
    let home = block;
    // With nothing to do, the pointers may be null, which the library does not allow.
    if (!isSure && (runs.kind !== "int" || runs.value === 0n)) {
      [home, block] = addGuard(fn, block, runs);
    }
    const starts = loop.header.phis.map((phi): [SsaName, Value] => [
      phi.lhs,
      fn.phiArgument(phi, block.successors[0]!),
    ]);
    addCall(fn, home, pattern, runs, new Map(starts));
  }
  return { entry: block.successors[0]!, values: new Map(values) };
}

/** Gives a block after `test` that runs if `runs` is not 0, and the block after that. */
function addGuard(fn: Func, test: Block, runs: Value): [Block, Block] {
  const skip = test.successors[0]!;
  const share = (part: number): number | undefined => skip.probability && part;
  const [skipped, taken] = [share(0.11), share(0.89)];
  const join = fn.splitEdge(skip);
  const guarded = fn.addBlock(test);
  fn.append(test, make.cond("ne", runs, int(runs.type as IntegerLike, 0)));
  fn.updateEdge(skip, { kind: "false", probability: skipped });
  fn.addEdge(test, guarded, { kind: "true", probability: taken });
  fn.addEdge(guarded, join, join.successors[0]);
  return [guarded, join];
}

/** `starts` has the first value of each of the loop's phis. */
function addCall(fn: Func, block: Block, pattern: Pattern, runs: Value, starts: Renaming): void {
  const builder = new Builder(fn, { atEnd: block });
  const types = cTypes(fn.layout);
  const element = int(types.size, pattern.target.place.type.size);
  let bytes = runs;
  if (runs.kind === "int") bytes = int(types.size, runs.value * element.value);
  else if (element.value !== 1n) bytes = builder.compute("mult", runs, element);

  // The program's own computation is repeated, so that the pointer derives from the same object.
  const lowest = ({ place, slice, step }: Walk): Value => {
    const names = new Map(starts);
    for (const statement of slice) builder.add(copyStatement(fn, statement, names));
    const address = places.addressOf(place, fn.layout);
    const copy = make.copy(fn.newName(address.type), address);
    const first = builder.add(mapUses(copy, (name) => names.get(name))).lhs;
    if (step > 0n) return first;
    return builder.compute("pointer_plus", first, builder.compute("minus", element, bytes));
  };
  const target = lowest(pattern.target);
  const second =
    pattern.routine === "memset"
      ? builder.convert(types.int, pattern.byte)
      : lowest(pattern.source);
  const callee = builtins.callee(`__builtin_${pattern.routine}`, fn.layout);
  const { location } = pattern.store;
  builder.add({ ...make.call(undefined, callee, target, second, bytes), location });
}
