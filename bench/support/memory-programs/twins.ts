/**
 * Twins are two scalars of one type at one address, in different members of a union. Steps that are
 * drawn one by one seldom hit both from one pointer, which is where a compiler reasons most boldly.
 */
import { byPath, asLvalue, type Plan } from "./accesses.ts";
import { pathOf, pointerTo, through } from "./addresses.ts";
import { choose } from "./choose.ts";
import type { Part } from "./parts.ts";
import type { Access, Scope } from "./scope.ts";
import { read, write } from "./statements.ts";
import type { Scalar } from "./types.ts";

type Twins = readonly [Part, Part];

/** In both orders. */
export function twinsIn(whole: Part): Twins[] {
  const scalars = whole.parts.filter((part) => part.isScalar && part.exists && part.isAligned);
  const areTwins = (a: Part, b: Part): boolean =>
    a !== b && a.type === b.type && a.offset === b.offset && sharedBases([a, b]).length > 0;
  return scalars.flatMap((a) => scalars.filter((b) => areTwins(a, b)).map((b): Twins => [a, b]));
}

const sharedBases = ([a, b]: Twins): Part[] => a.bases.filter((base) => b.bases.includes(base));

/** Writes one twin, then the other, perhaps the first again with the same bits, and reads it. */
export function probeTwins(scope: Scope, all: readonly Twins[]): void {
  const { random } = scope;
  // Those in the tail of an array are few, and would drown.
  const tails = all.filter(([, second]) => second.position === "tail");
  const twins = random.pick(tails.length > 0 && random.chance(0.5) ? tails : all);
  const bases = sharedBases(twins);
  const base = random.chance(0.6) ? bases[0]! : random.pick(bases);
  const pointer = pointerTo(scope, base);
  const plan = (from: Part, part: Part, start: () => string): Plan => ({
    type: part.type as Scalar,
    read: (memory) => memory.mayRead(from, part),
    write: (memory) => memory.write(from, part),
    spell: () => asLvalue(through(start(), pathOf(scope, from, part))),
  });
  const accessTo = (part: Part, anew: number): Access => {
    const inner = part.bases.filter((each) => each.chain.length > base.chain.length);
    const { spell, ...effects } = choose<Plan>(random, [
      [4, () => plan(base, part, () => pointer)],
      [
        inner.length > 0 ? 3 : 0,
        () => {
          const from = random.pick(inner);
          const address = `&${through(pointer, pathOf(scope, base, from))}`;
          return plan(from, part, () => scope.declare(`${from.type.name} *`, "p", address));
        },
      ],
      [anew, () => byPath(scope, part)],
    ]);
    return { ...effects, ...spell() };
  };
  const first = accessTo(twins[0], 7);
  write(scope, first);
  write(scope, accessTo(twins[1], 1));
  if (!scope.allows(first.read) || random.chance(0.2)) write(scope, accessTo(twins[0], 1), true);
  read(scope, first);
}
