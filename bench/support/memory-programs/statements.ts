/** The steps that hold no others. Each gives nothing if it cannot be taken. What is read goes into `h`. */
import { newAccess, pickScalar } from "./accesses.ts";
import { bytesAt, lvalue, pickBase, pointerTo } from "./addresses.ts";
import { choose } from "./choose.ts";
import { bytesOf, inTurn, type Effect } from "./model.ts";
import type { Part } from "./parts.ts";
import type { Access, Scope } from "./scope.ts";
import type { Scalar } from "./types.ts";

export const mix = (value: string): string => `h = h * 31 + ${value};`;

function asNumber({ kind, size }: Scalar, value: string): string {
  if (kind === "float") return `bits (${value})`;
  return size === 8 ? `${value} % 1000003` : value;
}

/** An access that was spelled before, or a new one. */
function someAccess(scope: Scope, needed: Parameters<typeof newAccess>[1]): Access | undefined {
  const { random, visible } = scope;
  const usable = visible.accesses.filter((access) => scope.allows(needed(access)));
  return usable.length > 0 && random.chance(0.5) ? random.pick(usable) : newAccess(scope, needed);
}

export function read(
  scope: Scope,
  access = someAccess(scope, (each) => each.read),
): true | undefined {
  if (!access || !scope.allows(access.read)) return undefined;
  const { type, load } = access;
  if (scope.random.chance(0.75)) return scope.emit(mix(asNumber(type, load)), access.read);
  const name = scope.declare(type.name, "t", load, access.read);
  scope.visible.values.push({ type, name });
  return scope.emit(mix(asNumber(type, name)));
}

/** Stores a new constant, or what may be there already, so that the store looks needless. */
export function write(
  scope: Scope,
  access = someAccess(scope, (each) => each.write),
  isAgain = false,
): true | undefined {
  if (!access) return undefined;
  const { random, unit, visible } = scope;
  const loaded = visible.values.filter(({ type }) => type === access.type);
  const value = choose<string>(random, [
    [8, () => String((unit.constant = (unit.constant % 100) + 1))],
    [isAgain ? 40 : 4, () => String(unit.constant)],
    [1, () => "0"],
    [1, () => "h"],
    [loaded.length > 0 ? 4 : 0, () => random.pick(loaded).name],
  ]);
  return scope.emit(access.store(value), access.write);
}

export function update(scope: Scope): true | undefined {
  const both = (each: Pick<Access, "read" | "write">): Effect => inTurn([each.read, each.write]);
  const access = someAccess(scope, both);
  if (!access) return undefined;
  const operator = access.type.kind === "float" ? "+" : "^";
  const old = scope.declare(access.type.name, "t", access.load, access.read);
  return scope.emit(access.store(`${old} ${operator} ${1 + scope.random.below(7)}`), access.write);
}

export function fill(scope: Scope): true {
  const { random } = scope;
  const part = random.pick(pickScalar(scope).chain.filter(({ type }) => type.size > 0));
  const size = random.chance(0.7) ? part.type.size : scope.number(part.type.size);
  return scope.emit(
    `__builtin_memset (${bytesAt(scope, part)}, ${random.pick([0, 0, 1, 65])}, ${size});`,
    (memory) => memory.fill(part.storage, bytesOf(part)),
  );
}

/** Assigns a struct or union to another of its type: at once, by way of a variable, or by `memcpy`. */
export function assign(scope: Scope): true | undefined {
  const { random } = scope;
  const records = pickScalar(scope).chain.filter(
    (part) => "members" in part.type && !part.isUntyped && part.isAligned,
  );
  const pairs = scope.visible.targets
    .flatMap(({ whole }) => whole.parts.filter((part) => part.isAligned))
    .flatMap((other) => records.filter(({ type }) => type === other.type).map((it) => [it, other]))
    .filter(([a, b]) => !a!.overlaps(b!));
  if (pairs.length === 0) return undefined;
  const pair = random.pick(pairs);
  const [to, from] = (random.chance(0.5) ? pair : pair.reverse()) as [Part, Part];
  const byMemcpy = random.chance(0.25);
  const baseOf = (part: Part): Part => (byMemcpy ? part : pickBase(scope, [...part.bases, part]));
  const [toBase, fromBase] = [baseOf(to), baseOf(from)];
  const effect: Effect = (memory) => memory.assign(toBase, to, fromBase, from);
  if (!scope.allows(effect)) return undefined;
  if (byMemcpy) {
    const operands = [pointerTo(scope, to), pointerTo(scope, from), to.type.size];
    return scope.emit(`__builtin_memcpy (${operands.join(", ")});`, effect);
  }
  const source = lvalue(scope, fromBase, from);
  const value = random.chance(0.4) ? scope.declare(from.type.name, "s", source) : source;
  return scope.emit(`${lvalue(scope, toBase, to)} = ${value};`, effect);
}

/** Compares two addresses, or subtracts them if they are in one object. */
export function compare(scope: Scope): true {
  const [a, b] = [pickScalar(scope), pickScalar(scope)];
  const operator = scope.random.pick(a.storage === b.storage ? ["==", "<", "-"] : ["==", "!="]);
  return scope.emit(mix(`((${bytesAt(scope, a)}) ${operator} (${bytesAt(scope, b)}))`));
}

/** Reads every byte of an object that has a value. */
export function digest(scope: Scope, whole: Part): true {
  const { storage } = whole;
  const offsets = bytesOf(whole).filter((each) => scope.unit.memory.hasValues(storage, [each]));
  const mask = offsets.reduce((sum, offset) => sum | (1n << BigInt(offset)), 0n);
  return scope.emit(
    `h = digest (h, ${pointerTo(scope, whole)}, 0x${mask.toString(16)});`,
    (memory) => memory.hasValues(storage, offsets),
  );
}

/** Sets one of x86's four rounding modes. */
export function setRounding(scope: Scope): true {
  return scope.emit(`fesetround (${scope.random.below(4)} << 10);`);
}

/** One of a few inexact operations, so that the same one comes up under several rounding modes. */
export function round(scope: Scope): true {
  const three = scope.random.chance(0.8) ? scope.number(3) : "3";
  const operation = scope.random.pick([`1.0 / ${three}`, `(float) (${three} * 0.1)`]);
  return scope.emit(mix(`bits (${operation})`));
}
