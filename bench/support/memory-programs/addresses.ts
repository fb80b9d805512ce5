/** The many spellings of one address. None of them accesses the object. */
import { choose } from "./choose.ts";
import { disguise } from "./disguises.ts";
import type { Part } from "./parts.ts";
import { linkage, Scope } from "./scope.ts";
import { attribute } from "./types.ts";

/** How many spellings may be built on one another. */
const DEEPEST = 3;

/** Spells the index of an element, or leaves that to chance. */
type Indexer = (element: Part) => string | undefined;

const someNumber = (scope: Scope, value: number): string =>
  scope.random.chance(0.65) ? scope.number(value) : String(value);

/** `.m1[n2]`: the way from `base` down to `part`. */
export function pathOf(scope: Scope, base: Part, part: Part, indexer?: Indexer): string {
  const step = (each: Part): string => {
    if (each.parent!.type.kind !== "array") return `.m${each.index}`;
    if (each.position === "tail") scope.unit.usesTail = true;
    if (each.position !== "inside") return `[${scope.number(each.index)}]`;
    return `[${indexer?.(each) ?? someNumber(scope, each.index)}]`;
  };
  return part.chain.slice(base.chain.length).map(step).join("");
}

export const through = (pointer: string, path: string): string =>
  path.startsWith(".") ? `${pointer}->${path.slice(1)}` : `(*${pointer})${path}`;

/** An lvalue for `part` that names all from `base` on, and nothing above it. */
export function lvalue(scope: Scope, base: Part, part: Part, indexer?: Indexer, depth = 0): string {
  const path = pathOf(scope, base, part, indexer);
  const isNamed = !base.parent && scope.canName(base.storage) && scope.random.chance(0.7);
  return isNamed ? `${base.storage.name}${path}` : through(pointerTo(scope, base, depth), path);
}

/** One of some parts, mostly the innermost struct or one to which there is a pointer already. */
export function pickBase(scope: Scope, bases: readonly Part[]): Part {
  const known = bases.filter((base) => scope.visible.pointers.some(({ part }) => part === base));
  const structs = bases.filter(({ type }) => type.kind === "struct");
  if (structs.length > 0 && scope.random.chance(0.3)) return structs.at(-1)!;
  return scope.random.pick(known.length > 0 && scope.random.chance(0.6) ? known : bases);
}

/**
 * A variable that points to an aligned part. It is never an expression, since GCC's front end would
 * turn `*&p->m0` into `p->m0`, which names more.
 */
export function pointerTo(scope: Scope, part: Part, depth = 0): string {
  const known = scope.visible.pointers.filter((each) => each.part === part);
  if (known.length > 0 && scope.random.chance(part.isScalar ? 0.5 : 0.85))
    return scope.random.pick(known).name;
  const address = spell(scope, part, depth + 1);
  const isVariable = /^p\d+$/.test(address);
  const name = isVariable ? address : scope.declare(`${part.type.name} *`, "p", address);
  scope.visible.pointers.push({ part, name });
  return name;
}

/** A `char *` to any part, also of a packed struct. */
export function bytesAt(scope: Scope, part: Part, depth = 0): string {
  const around = part.chain.filter((each) => each.isAligned && each.end >= part.end);
  const base = pickBase(scope, around);
  const start = `(char *) ${pointerTo(scope, base, depth)}`;
  return base === part ? start : `${start} + ${someNumber(scope, part.offset - base.offset)}`;
}

function spell(scope: Scope, part: Part, depth: number): string {
  if (depth > DEEPEST) return fromOutside(scope, part);
  const { random } = scope;
  const { bases, parent } = part;
  const cast = `(${part.type.name} *)`;
  const fromSibling = (): string => {
    const sibling = random.pick(parent!.children.filter(({ position }) => position === "inside"));
    const distance = part.index - sibling.index;
    const sign = distance < 0 ? "-" : "+";
    return `${pointerTo(scope, sibling, depth)} ${sign} ${someNumber(scope, Math.abs(distance))}`;
  };
  const fromMember = (): string | undefined => {
    const member = random.pick(part.children);
    if (!member.isAligned || member.position !== "inside") return undefined;
    const pointer = pointerTo(scope, member, depth);
    return `${cast} ((char *) ${pointer} - ${member.offset - part.offset})`;
  };
  const isElement = parent?.type.kind === "array" && part.position === "inside";
  return choose<string>(random, [
    [part.isScalar ? 6 : 14, () => fromOutside(scope, part)],
    [
      bases.length === 0 ? 0 : isElement ? 30 : 10,
      () => `&${lvalue(scope, pickBase(scope, bases), part, undefined, depth)}`,
    ],
    [parent?.isUntyped ? 8 : 0, () => `${cast} ${pointerTo(scope, parent!, depth)}`],
    [parent ? 2 : 0, () => `${cast} (${bytesAt(scope, part, depth)})`],
    [isElement ? 2 : 0, fromSibling],
    [part.children.length > 0 ? 1 : 0, fromMember],
    [5, () => disguise(scope, pointerTo(scope, part, depth))],
    [part.isScalar ? 8 : 2, () => besideDecoy(scope, part, depth)],
    [2, () => fromHelper(scope, part, depth)],
  ]);
}

/** By the object's name or by a parameter, with no other pointer's help. */
function fromOutside(scope: Scope, part: Part): string {
  const { storage, whole, type } = part;
  const start =
    scope.restricted.get(storage) ??
    (storage.allocated && scope.canName(storage) ? storage.name : undefined);
  if (start) return `(${type.name} *) ((char *) ${start} + ${part.offset})`;
  if (scope.canName(storage) && (storage.owner || !scope.caller || scope.random.chance(0.3)))
    return `&${storage.name}${pathOf(scope, whole, part)}`;
  return scope.parameter(`${type.name} *`, scope.unit.name("p"), (caller) =>
    caller.caller ? pointerTo(caller, part, 1) : `(void *) ${fromOutside(caller, part)}`,
  );
}

/**
 * Spells another address too, which the compiler may take for this one. In a union of `int m0[2]` and
 * `int m1[4]`, the decoy of `&p->m1[n2]` may be `&p->m0[n2]`. It is passed to a function, or is in the
 * arm of a condition that is not taken.
 */
function besideDecoy(scope: Scope, part: Part, depth: number): string | undefined {
  const { random } = scope;
  const alike = [...new Set([part, ...scope.visible.targets].map(({ whole }) => whole))]
    .flatMap((whole) => whole.parts)
    .filter((each) => each !== part && each.type === part.type && each.isAligned);
  const twins = alike.filter((each) => each.overlaps(part));
  const narrower = twins.filter((each) => !each.exists);
  const decoys = [narrower, twins, alike].find((list) => list.length > 0 && random.chance(0.8));
  if (!decoys) return undefined;
  const decoy = random.pick(decoys);
  const shared = part.bases.filter((base) => decoy.bases.includes(base));
  let addresses: string[];
  if (shared.length > 0) {
    const base = pickBase(scope, shared);
    const pointer = pointerTo(scope, base, depth);
    const indexer: Indexer = (element) => scope.number(element.index);
    addresses = [part, decoy].map(
      (each) => `&${through(pointer, pathOf(scope, base, each, indexer))}`,
    );
  } else if (decoy.exists) addresses = [part, decoy].map((each) => pointerTo(scope, each, depth));
  else return undefined;
  const [real, other] = addresses;
  if (decoy.position !== "outside" && !scope.isQuiet && random.chance(0.5)) {
    scope.emit(`keep (${other});`);
    return real;
  }
  const outcome = random.chance(0.5);
  return `${scope.condition(outcome)} ? ${(outcome ? addresses : addresses.reverse()).join(" : ")}`;
}

function fromHelper(scope: Scope, part: Part, depth: number): string {
  const promise = scope.random.pick(["const", "pure", false, false] as const);
  const helper = new Scope(scope.unit, scope, promise !== false);
  const body = helper.block(() => helper.emit(`return ${pointerTo(helper, part, depth)};`));
  const head = `${attribute(promise)}${linkage(scope.random)}${part.type.name} *`;
  return helper.define(head, scope.unit.name("find"), body.text);
}
