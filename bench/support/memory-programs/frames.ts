/** What a recursive function does with its frame: it hands the address of a local to the next call. */
import { choose } from "./choose.ts";
import type { Scope } from "./scope.ts";
import { mix } from "./statements.ts";

interface Carrier {
  readonly type: string;
  readonly wrap: (pointer: string) => string;
  /** The pointer in the parameter `link`. */
  readonly pointer: string;
}

const CARRIERS: readonly Carrier[] = [
  { type: "unsigned *", wrap: (p) => p, pointer: "link" },
  { type: "unsigned long", wrap: (p) => `(unsigned long) ${p}`, pointer: "(unsigned *) link" },
  { type: "struct ref", wrap: (p) => `(struct ref) { 0, ${p} }`, pointer: "(unsigned *) link.p" },
  { type: "union word", wrap: (p) => `(union word) { ${p} }`, pointer: "(unsigned *) link.n" },
];

/**
 * Adds the parameter `link`, which is null or holds the address of an earlier call's `mine`, and uses
 * it. Gives the argument for the next call.
 */
export function linkFrames(scope: Scope): string {
  const { random } = scope;
  const { type, wrap, pointer } = random.pick(CARRIERS);
  scope.parameter(type, "link", () => wrap("0"));
  scope.emit(`unsigned mine = h, *theirs = ${pointer};`);
  scope.emit(
    choose<string>(random, [
      [3, () => mix("(theirs == &mine)")],
      [2, () => `if (theirs) ${mix("*theirs")}`],
      [scope.isQuiet ? 0 : 1, () => `if (theirs) { *theirs = 1; ${mix("mine")} }`],
    ]),
  );
  return random.chance(0.8) ? wrap("&mine") : `theirs ? link : ${wrap("&mine")}`;
}
