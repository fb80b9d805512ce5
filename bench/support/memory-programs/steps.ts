/** Draws a function's steps. Those that hold others are here: branches, loops, calls and lifetimes. */
import { newAccess, pickScalar } from "./accesses.ts";
import { pointerTo } from "./addresses.ts";
import { choose } from "./choose.ts";
import { linkFrames } from "./frames.ts";
import { inTurn, type Effect } from "./model.ts";
import { aimAt, allocateObject, declareObject } from "./objects.ts";
import { linkage, Scope, type Block, type Loop } from "./scope.ts";
import * as simple from "./statements.ts";
import { attribute } from "./types.ts";

export function steps(scope: Scope, count: number): void {
  for (let i = 0; i < count; i++) step(scope);
}

function step(scope: Scope): void {
  const writes = scope.isQuiet ? 0 : 1;
  const nests = scope.unit.fuel-- > 0 ? 1 : 0;
  const rounds = scope.unit.rounding ? 1 : 0;
  choose<true>(scope.random, [
    [10, () => simple.read(scope)],
    [20 * writes, () => simple.write(scope)],
    [3 * writes, () => simple.update(scope)],
    [5 * writes, () => simple.assign(scope)],
    [writes, () => simple.fill(scope)],
    [1, () => simple.compare(scope)],
    [15 * rounds * writes, () => simple.setRounding(scope)],
    [25 * rounds * writes, () => simple.round(scope)],
    [20 * nests * writes, () => probe(scope)],
    [5 * nests, () => branch(scope)],
    [5 * nests, () => loop(scope)],
    [5 * nests, () => call(scope)],
    [2 * nests, () => recurse(scope)],
    [3 * nests * writes, () => withObject(scope)],
  ]);
}

const few = (scope: Scope, most: number): void => steps(scope, 1 + scope.random.below(most));

/**
 * A write, other steps, and a read that is spelled like the write: a compiler that misses what the
 * steps did gives the old value. If they changed the type there, another write changes it back.
 * A last read may be spelled anew.
 */
export function probe(scope: Scope): true | undefined {
  const access = newAccess(scope, (each) => each.write);
  if (!access) return undefined;
  simple.write(scope, access);
  if (scope.random.chance(0.6))
    simple.write(
      scope,
      newAccess(scope, (each) => each.write),
    );
  else few(scope, 2);
  if (!scope.allows(access.read)) {
    const back = newAccess(scope, (each) => inTurn([each.write, access.read]));
    if (back) simple.write(scope, back, true);
  }
  simple.read(scope, access);
  if (scope.random.chance(0.5))
    simple.read(
      scope,
      newAccess(scope, (each) => each.read),
    );
  return true;
}

/** On a condition that the generator knows, or on data, after which it trusts what both arms leave. */
function branch(scope: Scope): true {
  const { random } = scope;
  const first = scope.block(() => few(scope, 2));
  const second = random.chance(0.5) ? scope.block(() => few(scope, 2)) : undefined;
  const arms = `${first.text}${second ? ` else ${second.text}` : ""}`;
  const otherwise: Effect = second?.effect ?? (() => true);
  if (random.chance(0.6)) {
    const outcome = random.chance(0.6);
    return scope.emit(
      `if (${scope.condition(outcome)}) ${arms}`,
      outcome ? first.effect : otherwise,
    );
  }
  return scope.emit(`if (h & ${1 << random.below(4)}) ${arms}`, (memory) => {
    const other = memory.copy();
    return first.effect(memory) && otherwise(other) && memory.meet(other);
  });
}

/** A body is written for its first round. This finds how many, up to `most`, are defined. */
function repeat(scope: Scope, body: Block, most: number, state = { round: 0 }): [number, Effect] {
  const effect: Effect = (memory) => {
    let defined = true;
    for (state.round = 0; defined && state.round < most; state.round++)
      defined = body.effect(memory);
    return defined;
  };
  return most === 1 || scope.allows(effect) ? [most, effect] : repeat(scope, body, most - 1, state);
}

function loop(scope: Scope): true {
  const { random } = scope;
  const array = pickScalar(scope).chain.findLast(({ type }) => "length" in type && type.length > 1);
  const counter = scope.unit.name("i");
  const state: Loop = { counter, array, round: 0 };
  const body = scope.block(() => {
    scope.visible.loops.push(state);
    few(scope, 3);
  });
  const most = array?.type.kind === "array" ? array.type.length : 3;
  const [rounds, effect] = repeat(scope, body, most, state);
  const bound = random.chance(0.6) ? scope.number(rounds) : rounds;
  return scope.emit(
    `for (int ${counter} = 0; ${counter} < ${bound}; ${counter}++) ${body.text}`,
    effect,
  );
}

/** A function that takes `h` and returns it. One object may be reached by a `restrict` pointer alone. */
function callee(scope: Scope, isQuiet = false): Scope {
  const inner = new Scope(scope.unit, scope, isQuiet);
  inner.parameter("unsigned", "h", () => "h");
  if (scope.random.chance(0.15)) {
    const { whole } = scope.random.pick(scope.visible.targets);
    const name = inner.parameter(`${whole.type.name} *restrict`, scope.unit.name("p"), (caller) =>
      pointerTo(caller, whole),
    );
    inner.restricted.set(whole.storage, name);
    inner.visible.pointers.push({ part: whole, name });
  }
  return inner;
}

export function call(
  scope: Scope,
  head = linkage(scope.random),
  write?: (inner: Scope) => void,
): true {
  const isPure = !write && scope.random.chance(0.2);
  const inner = callee(scope, isPure);
  const body = inner.block(() => {
    if (write) write(inner);
    else few(inner, 3);
    inner.emit("return h;");
  });
  const name = scope.unit.name("f");
  const text = inner.define(`${attribute(isPure && "pure")}${head}unsigned`, name, body.text);
  return scope.emit(`h = ${text};`, body.effect);
}

/** A function that calls itself last, or nearly so. */
function recurse(scope: Scope): true {
  const { random } = scope;
  const inner = callee(scope);
  const name = scope.unit.name("f");
  let depth = 0;
  inner.parameter("int", "depth", (caller) => caller.number(depth));
  const body = inner.block(() => {
    const link = random.chance(0.75) ? linkFrames(inner) : undefined;
    if (!link || random.chance(0.5)) few(inner, 2);
    const changed: Record<string, string | undefined> = { link, depth: "depth - 1" };
    const next = inner.parameters.map((each) => changed[each.name] ?? each.name);
    inner.emit("if (depth == 0) return h;");
    inner.emit(`return ${name} (${next.join(", ")})${random.pick(["", "", " + 1", " * 3"])};`);
  });
  const [rounds, effect] = repeat(scope, body, 3);
  depth = rounds - 1;
  return scope.emit(`h = ${inner.define(`${linkage(random)}unsigned`, name, body.text)};`, effect);
}

/** Steps that aim at a new local or at allocated memory, which ends with them. */
export function withObject(scope: Scope, write = (): void => few(scope, 3)): true {
  const { random } = scope;
  const body = scope.block(() => {
    const [whole, free] = random.chance(0.5)
      ? allocateObject(scope)
      : [declareObject(scope, false)];
    aimAt(scope, whole);
    write();
    if (!scope.caller || random.chance(0.4)) simple.digest(scope, whole);
    if (free) scope.emit(free);
  });
  return scope.emit(body.text, body.effect);
}
