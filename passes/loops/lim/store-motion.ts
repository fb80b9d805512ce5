/** The half of `lim` that keeps a piece of memory in a register while a loop runs. */
import {
  aliasing,
  Builder,
  constants,
  cTypes,
  make,
  places,
  promoteLocals,
  references,
  sameOperand,
  sameType,
  statementDominates,
  types,
  walkOperand,
  writesMemory,
} from "../../../ir/index.ts";
import type {
  Aliasing,
  Edge,
  Func,
  Load,
  Local,
  Loop,
  Place,
  Reference,
  Statement,
  Store,
} from "../../../ir/index.ts";
import type { PassContext } from "../../pass.ts";
import { hasNormalEntries, LoopNests, StatementsByLoop } from "../../toolkit/index.ts";

interface Motion {
  readonly loop: Loop;
  readonly place: Place;
  readonly accesses: readonly (Load | Store)[];
  readonly exits: readonly Edge[];
  /** The loop reads the value that the place starts with, or may store it back. */
  readonly loads: boolean;
  /** The memory may have another type until the loop has stored to it. */
  readonly startsUntyped: boolean;
  /** The place is stored only if the loop stored it: another thread may own it otherwise. */
  readonly guarded: boolean;
}

const MOST_INNER_LOOPS = 32;
const MOST_EXITS = 16;

export function moveStores(fn: Func, { dump, allow, count, parameter }: PassContext): void {
  const nest = new LoopNests(fn);
  const touching = new StatementsByLoop(
    nest.forest,
    (each) => ["load", "call", "asm"].includes(each.kind) || writesMemory(fn, each),
  );
  const motions: Motion[] = [];
  const taken = new Set<Statement>();
  for (const loop of nest.forest.all) {
    if (loop.innerCount > MOST_INNER_LOOPS || !hasNormalEntries(loop)) continue;
    const statements = touching.within(loop, parameter("lim-max-memory-accesses")) ?? [];
    const tried = new Set<Statement>();
    for (const store of statements) {
      if (store.kind !== "store" || taken.has(store) || tried.has(store)) continue;
      if (!isFixedScalar(fn, nest, store.lhs, loop)) continue;
      const alias = aliasing(fn);
      const reference = alias.reference(store.lhs);
      const accesses = statements.filter((each) => isAccessTo(fn, alias, each, reference));
      for (const access of accesses) tried.add(access);
      const own = new Set<Statement>(accesses);
      const isAlone = statements.every(
        (each) =>
          own.has(each) || !(alias.mayWrite(each, reference) || alias.mayRead(each, reference)),
      );
      const motion =
        isAlone && own.has(store) && planMotion(fn, nest, alias, loop, store.lhs, accesses);
      if (!motion || !allow(store)) continue;
      for (const access of accesses) taken.add(access);
      motions.push(motion);
    }
  }
  if (motions.length === 0) return;

  // Preheaders are found by the edges into headers, to which the code on exits adds.
  for (const { loop } of motions) nest.preheader(loop);
  const variables = motions.flatMap((motion) => {
    dump.detail`Executing store motion of ${motion.place} from loop ${motion.loop.number}`;
    count("Stores moved");
    return execute(fn, nest, motion);
  });
  promoteLocals(fn, variables);
}

function isFixedScalar(fn: Func, nest: LoopNests, place: Place, loop: Loop): boolean {
  if (types.isAggregate(place.type) || place.type.kind === "unknown" || places.isVolatile(place))
    return false;
  let fixed = true;
  walkOperand(place, (operand) => {
    const definition = operand.kind === "ssa" ? fn.definition(operand) : undefined;
    if (definition && loop.contains(nest.forest.loopOf(fn.blockOf(definition)))) fixed = false;
  });
  return fixed;
}

function isAccessTo(
  fn: Func,
  alias: Aliasing,
  statement: Statement,
  wanted: Reference,
): statement is Load | Store {
  if (statement.kind !== "load" && statement.kind !== "store") return false;
  const place = statement.kind === "load" ? statement.operands[0] : statement.lhs;
  if (places.isVolatile(place) || !sameType(place.type, wanted.place!.type)) return false;
  // One of the spellings stands for all, so they must promise the same.
  if (
    sameOperand(place, wanted.place) &&
    references.promisesOf(fn, place) === references.promisesOf(fn, wanted.place!)
  )
    return true;
  const found = alias.reference(place);
  const isNamed = found.base?.kind === "local" || found.base?.kind === "global";
  const isWhole = isNamed && sameType(found.base.type, place.type);
  return (
    isWhole &&
    found.exact &&
    wanted.exact &&
    references.sameBase(found, wanted) &&
    found.start === wanted.start
  );
}

function planMotion(
  fn: Func,
  nest: LoopNests,
  alias: Aliasing,
  loop: Loop,
  place: Place,
  accesses: readonly (Load | Store)[],
): Motion | undefined {
  const { exits } = loop;
  if (exits.length === 0 || exits.length > MOST_EXITS) return undefined;
  if (exits.some((edge) => edge.isAbnormal)) return undefined;
  const sure = accesses.filter((access) => nest.isSure(access, loop));
  const isReadable = sure.length > 0 || nest.isAlwaysReadable(place);
  const alwaysStores = sure.some((access) => access.kind === "store");
  const object = places.objectOf(place);
  // Storing back what was loaded must change no bit, which another member of a union may own.
  const isLossless = types.carriesAllBits(place.type, places.accessBits(place) ?? 0);
  // Nor may it change the type: after `memcpy (&u, …)`, a read of `*(int *) &u` leaves it open.
  const keepsType =
    !fn.semantics.strictAliasing || nest.isAlwaysReadable(place) || references.isOwnType(place);
  const isPrivate =
    object.kind === "local" && !alias.escapes(object) && isReadable && isLossless && keepsType;
  const stores = accesses.filter(({ kind }) => kind === "store");
  const firstLoads = accesses.filter(
    (load) => load.kind === "load" && !stores.some((store) => statementDominates(fn, store, load)),
  );
  const loads = firstLoads.length > 0 || (isPrivate && !alwaysStores);
  if (loads && !isReadable) return undefined;
  const showsType = (load: Load | Store): boolean =>
    sure.includes(load) && stores.every((store) => statementDominates(fn, load, store));
  const hasType = nest.isAlwaysReadable(place) || firstLoads.some(showsType);
  const startsUntyped = loads && !hasType && fn.semantics.strictAliasing;
  if (startsUntyped && !hasAddress(place)) return undefined;
  const guarded = !alwaysStores && !isPrivate;
  return { loop, place, accesses, exits, loads, startsUntyped, guarded };
}

function hasAddress(place: Place): boolean {
  for (; places.isComponent(place); place = place.base) {
    if (place.kind === "bits" || (place.kind === "field" && place.field.bitField)) return false;
  }
  return true;
}

/** The same bytes as the same value, read as `memcpy` reads them. */
function untyped(fn: Func, builder: Builder, place: Place): Place {
  let { align } = place.type;
  for (let part = place; places.isComponent(part); part = part.base)
    align = Math.min(align, part.base.type.align);
  const bytes = types.pointerTo(cTypes(fn.layout).char, fn.layout);
  const type = types.qualified(place.type, { align });
  if (place.kind === "mem") return places.memory(type, place.pointer, place.offset, bytes);
  return places.memory(type, builder.addressOf(place), 0, bytes);
}

/** Gives the new variables, which are yet to be put in SSA form. */
function execute(fn: Func, nest: LoopNests, motion: Motion): Local[] {
  const { loop, place, accesses, exits, loads, startsUntyped, guarded } = motion;
  const object = places.objectOf(place);
  const stem = object.kind === "local" || object.kind === "global" ? object.name : "D";
  const name = `${stem.replace(/\W/g, "_")}_lsm`;
  const value = places.local(name, types.unqualified(place.type));
  const flag = guarded ? places.local(`${name}_flag`, types.bool) : undefined;

  const start = new Builder(fn, { atEnd: nest.preheader(loop) });
  if (loads)
    start.add(make.store(value, start.load(startsUntyped ? untyped(fn, start, place) : place)));
  if (flag) start.add(make.store(flag, constants.bool(false)));
  for (const access of accesses) {
    if (access.kind === "load") fn.replace(access, make.load(access.lhs, value));
    else {
      const store = fn.replace(access, make.store(value, access.operands[0]));
      if (flag) fn.insertAfter(store, make.store(flag, constants.bool(true)));
    }
  }
  for (const exit of exits) {
    let block = fn.splitEdge(exit);
    if (flag) {
      const test = block;
      const skip = test.successors[0]!;
      const probability = skip.probability === undefined ? undefined : 0.5;
      const join = fn.splitEdge(skip);
      block = fn.addBlock(test);
      fn.append(
        test,
        make.cond("ne", new Builder(fn, { atEnd: test }).load(flag), constants.bool(false)),
      );
      fn.updateEdge(skip, { kind: "false", probability });
      fn.addEdge(test, block, { kind: "true", probability });
      fn.addEdge(block, join, join.successors[0]);
    }
    const end = new Builder(fn, { atEnd: block });
    end.add(make.store(place, end.load(value)));
  }
  return flag ? [value, flag] : [value];
}
