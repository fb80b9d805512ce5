/** Ways to read and write a target's bytes. The model is asked first, and only then is one spelled. */
import { bytesAt, lvalue, pickBase, pointerTo } from "./addresses.ts";
import { choose } from "./choose.ts";
import { bytesOf, type Effect } from "./model.ts";
import type { Part } from "./parts.ts";
import type { Access, Loop, Scope } from "./scope.ts";
import { integers, scalars, type Scalar } from "./types.ts";

type Spelling = Pick<Access, "load" | "store">;
export type Plan = Omit<Access, keyof Spelling> & { readonly spell: () => Spelling };

export const asLvalue = (text: string): Spelling => ({
  load: text,
  store: (value) => `${text} = ${value};`,
});

/** A scalar that shares bytes with a target, or now and then another of its object. */
export function pickScalar(scope: Scope): Part {
  const { random, visible } = scope;
  const target = random.chance(0.7) ? visible.targets.at(-1)! : random.pick(visible.targets);
  const all = target.whole.parts.filter((part) => part.isScalar && part.exists);
  return random.pick(random.chance(0.92) ? all.filter((part) => part.overlaps(target)) : all);
}

/** A new access for which `needed` is defined here, if a few tries find one. */
export function newAccess(
  scope: Scope,
  needed: (access: Pick<Access, "read" | "write">) => Effect,
): Access | undefined {
  for (let tries = 0; tries < 8; tries++) {
    const part = pickScalar(scope);
    const { spell, ...plan } = choose<Plan>(scope.random, [
      [20, () => byPath(scope, part)],
      [20, () => byCounter(scope, part)],
      [2, () => byBytes(scope, part)],
      [2, () => byMemcpy(scope, part)],
    ]);
    if (!scope.allows(needed(plan))) continue;
    const access = { ...plan, ...spell() };
    scope.visible.accesses.push(access);
    return access;
  }
  return undefined;
}

/** `g.m0[n1].m2`, `p->m2` or `*q`. */
export function byPath(scope: Scope, part: Part): Plan {
  const { random } = scope;
  const type = part.type as Scalar;
  const isBare = part.isAligned && (part.bases.length === 0 || random.chance(0.35));
  const base = isBare ? part : pickBase(scope, part.bases);
  const variant = random.pick(["volatile", type.kind === "integer" ? "unsigned" : "volatile"]);
  return {
    type,
    read: (memory) => memory.mayRead(base, part),
    write: (memory) => memory.write(base, part),
    spell: () =>
      asLvalue(
        isBare && random.chance(0.1)
          ? `*(${variant} ${type.name} *) ${pointerTo(scope, part)}`
          : lvalue(scope, base, part),
      ),
  };
}

/** `p->m0[i].m2` or `q[i].m2`, in a loop over that array. */
function byCounter(scope: Scope, part: Part): Plan | undefined {
  const loop = scope.visible.loops.findLast(({ array }) => array && part.chain.includes(array));
  if (!loop || part.position !== "inside") return undefined;
  const array = loop.array!;
  const base = pickBase(scope, array.children[0]!.bases);
  const isBare = part.parent === array && part.isAligned && scope.random.chance(0.4);
  const now = (): [Part, Part] => {
    const moved = inRound(part, loop);
    return [isBare ? moved : base, moved];
  };
  const indexer = ({ parent }: Part): string | undefined =>
    parent === array ? loop.counter : undefined;
  return {
    type: part.type as Scalar,
    read: (memory) => memory.mayRead(...now()),
    write: (memory) => memory.write(...now()),
    spell: () =>
      asLvalue(
        isBare
          ? `${pointerTo(scope, array.children[0]!)}[${loop.counter}]`
          : lvalue(scope, base, part, indexer),
      ),
  };
}

/** The same scalar in the element that the loop has come to. */
function inRound(part: Part, { array, round }: Loop): Part {
  const below = part.chain.slice(array!.chain.length + 1);
  return below.reduce((outer, { index }) => outer.children[index]!, array!.children[round]!);
}

/** Some of a scalar's bytes, as a character or by a `may_alias` type. */
function byBytes(scope: Scope, part: Part): Plan {
  const { random } = scope;
  const fitting = integers.filter(({ size }) => size <= part.type.size);
  const type = random.chance(0.5) ? integers[0]! : random.pick(fitting);
  const index = random.chance(0.6) ? 0 : random.below(part.type.size / type.size);
  const offsets = bytesOf(part).slice(index * type.size, (index + 1) * type.size);
  const pointer = `${type.size === 1 ? "char" : `any_${type.name}`} *`;
  return {
    type,
    read: (memory) => memory.hasValues(part.storage, offsets),
    write: (memory) => memory.fill(part.storage, offsets),
    spell: () =>
      asLvalue(
        `${scope.declare(pointer, "c", `(${pointer}) (${bytesAt(scope, part)})`)}[${index}]`,
      ),
  };
}

/** `memcpy` gives allocated memory the type of its source, so only declared memory takes another. */
function byMemcpy(scope: Scope, part: Part): Plan {
  const { random } = scope;
  const isFixed = part.chain.every(({ type }) => type.kind !== "union");
  const sameSize = scalars.filter(({ size }) => size === part.type.size);
  const type = isFixed ? random.pick(sameSize) : (part.type as Scalar);
  return {
    type,
    read: (memory) => memory.hasValues(part.storage, bytesOf(part)),
    write: (memory) => memory.write(part, part),
    spell: () => {
      const at = scope.declare("char *", "c", bytesAt(scope, part));
      const size = random.chance(0.8) ? type.size : scope.number(type.size);
      const copy = `__builtin_${random.pick(["memcpy", "memcpy", "memmove"])}`;
      return {
        load: `({ ${type.name} t; ${copy} (&t, ${at}, ${size}); t; })`,
        store: (value) => `{ ${type.name} t = ${value}; ${copy} (${at}, &t, ${size}); }`,
      };
    },
  };
}
