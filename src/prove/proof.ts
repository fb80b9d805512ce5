/** What checking a rule finds. It is plain data, and is what `--format=json` prints. */

import type { CrossCheck, SolverChoice } from "../smt/solver.ts";

export type Verdict = "proved" | "refuted" | "unknown";

export interface TypeOutcome {
  /** One type for each group of operands that can have its own, from the root down. */
  readonly type: string;
  /** Those that are not GCC's defaults, such as `-fwrapv` and `-m32`. */
  readonly flags: string;
  readonly verdict: Verdict;
}

export interface Counterexample {
  readonly type: string;
  /** The value of each capture that is no operation. */
  readonly [capture: `@${string}`]: string;
  readonly flags: string;
  /** Under `-frounding-math`, the mode that it needs, such as `FE_DOWNWARD`. */
  readonly rounding?: string | undefined;
  /** What the pattern gives. */
  readonly before: string;
  /** What the result gives, or the undefined behaviour that it meets. */
  readonly after: string;
  /** Whether the engine applied the rule to these values and the interpreter saw the change. */
  readonly confirmed: boolean;
}

export interface Proof {
  /** `FILE:LINE`. */
  readonly rule: string;
  readonly name?: string | undefined;
  readonly verdict: Verdict;
  /** Why the verdict is "unknown". */
  readonly reason?: string | undefined;
  readonly counterexample?: Counterexample | undefined;
  /** Each type that the rule admits. */
  readonly types: readonly TypeOutcome[];
  /** With the solver "both", on how many questions the two agreed. */
  readonly crossCheck?: CrossCheck | undefined;
  /** GIMPLE whose `main` aborts if the rule is applied, for a confirmed counterexample. */
  readonly program?: string | undefined;
}

export interface ProofOptions {
  /** Only integer types of these widths, in place of the usual, the odd and the rule's own. */
  readonly widths?: readonly number[] | undefined;
  /** "z3" leaves out our own deciders, and "both" holds them against Z3; by default "auto". */
  readonly solver?: SolverChoice | undefined;
  /** Multiplies the work that each question to the solver may take; by default 1. */
  readonly effort?: number | undefined;
}
