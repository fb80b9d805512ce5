/** What the checks of claims have found. */
import type { Aliasing } from "../../ir/analysis/alias/index.ts";
import type { Ranges } from "../../ir/analysis/ranges/index.ts";
import type { Location } from "../../ir/core/location.ts";
import type { Func } from "../../ir/function/func.ts";

/** A function with the analyses that are on trial. */
export interface Analysed {
  readonly fn: Func;
  readonly alias: Aliasing;
  readonly ranges: Ranges;
}

export interface Contradiction {
  readonly kind: "alias" | "range";
  readonly function: string;
  readonly location: Location | undefined;
  /** The claim, and what the run did. */
  readonly message: string;
}

export class Verdicts {
  readonly contradictions: Contradiction[] = [];
  readonly held: Record<Contradiction["kind"], number> = { alias: 0, range: 0 };
  readonly #refuted = new Set<string>();

  refute(
    kind: Contradiction["kind"],
    { name }: Func,
    location: Location | undefined,
    claim: string,
    fact: string,
  ): void {
    if (this.#refuted.has(`${name} ${claim}`)) return;
    this.#refuted.add(`${name} ${claim}`);
    this.contradictions.push({ kind, function: name, location, message: `${claim}, but ${fact}` });
  }
}
