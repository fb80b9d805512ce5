/** Brings objects to life, and picks the bytes in them to aim at. */
import { allocationOf, Part } from "./parts.ts";
import type { Scope } from "./scope.ts";
import { attribute, type CType } from "./types.ts";

/** Mostly a type that a target lies in, so that there is something to assign and to mistake it for. */
function someType(scope: Scope): CType {
  const around = scope.visible.targets
    .flatMap(({ chain }) => chain)
    .filter((part) => !part.isUntyped && !part.parent?.isUntyped && part.type.size > 0);
  return around.length > 0 && scope.random.chance(0.5)
    ? scope.random.pick(around).type
    : scope.unit.types.object();
}

/** Makes a scalar of the object the main target: the best of three by how many others share its bytes. */
export function aimAt(scope: Scope, whole: Part): void {
  const all = whole.parts.filter((part) => part.isScalar);
  const rivals = (part: Part): number =>
    all.filter((other) => other.exists && other.overlaps(part)).length;
  const drawn = [0, 1, 2].map(() => scope.random.pick(all.filter(({ exists }) => exists)));
  scope.visible.targets.push(drawn.sort((a, b) => rivals(b) - rivals(a))[0]!);
}

export function declareObject(scope: Scope, isGlobal: boolean): Part {
  const { random, unit } = scope;
  const [type, name] = [someType(scope), unit.name(isGlobal ? "g" : "x")];
  const whole = new Part({ name, owner: isGlobal ? undefined : scope, allocated: false }, type);
  const aligned = random.chance(0.15);
  const initialized = isGlobal || random.chance(0.7);
  const text = `${attribute(aligned && "aligned (32)")}${type.name} ${name}${initialized ? " = { 0 }" : ""};`;
  if (isGlobal) unit.definitions.push(`${random.pick(["static ", ""])}${text}`);
  scope.emit(isGlobal ? `/* ${name} */` : text, (memory) => memory.create(whole, initialized));
  if (aligned) scope.emit(`h += (unsigned long) &${name} % 32;`);
  return whole;
}

/** Gives the memory, and the statement that frees it. */
export function allocateObject(scope: Scope): [whole: Part, free: string] {
  const { random, unit } = scope;
  const second = random.chance(0.3) ? unit.types.flexible() : unit.types.object();
  const type = allocationOf([someType(scope), second]);
  const name = unit.name("a");
  const whole = new Part({ name, owner: scope, allocated: true }, type);
  const [allocate, free] = random.pick([
    ["__builtin_malloc (", "__builtin_free"],
    ["__builtin_calloc (1, ", "__builtin_free"],
    ["fresh (", "__builtin_free"],
    ["fresh_paired (", "release"],
    ["fresh_plain (", "release"],
  ] as const);
  scope.emit(`void *${name} = ${allocate}${type.size});`, (memory) => memory.create(whole, false));
  return [whole, `${free} (${name});`];
}
