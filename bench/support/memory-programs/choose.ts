import type { Random } from "../../../ir/support/random.ts";

/** A weight, and what to try. It gives `undefined` if it does not apply. */
export type Choice<T> = readonly [weight: number, attempt: () => T | undefined];

/** Draws choices by weight until one applies. */
export function choose<T>(random: Random, choices: readonly Choice<T>[]): T {
  const left = choices.filter(([weight]) => weight > 0);
  while (left.length > 0) {
    let drawn = random.below(left.reduce((sum, [weight]) => sum + weight, 0));
    const index = left.findIndex(([weight]) => (drawn -= weight) < 0);
    const result = left.splice(index, 1)[0]![1]();
    if (result !== undefined) return result;
  }
  throw new Error("none of the generator's choices applies");
}
