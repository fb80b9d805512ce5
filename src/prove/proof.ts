/** What checking a rule finds. It is plain data, and is what `--format=json` prints. */

export type Verdict = "proved" | "refuted" | "unknown";

export interface TypeOutcome {
  /** One type for each group of operands that can have its own, from the root down. */
  readonly type: string;
  /** Those that are not GCC's defaults, such as `-fwrapv`. */
  readonly flags: string;
  readonly verdict: Verdict;
}

export interface Counterexample {
  readonly type: string;
  /** The value of each capture that is no operation. */
  readonly [capture: `@${string}`]: string;
  readonly flags: string;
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
  /** GIMPLE whose `main` aborts if the rule is applied, for a confirmed counterexample. */
  readonly program?: string | undefined;
}

export interface ProofOptions {
  /** The widths of the integer types to try; by default 8, 16, 32 and 64. */
  readonly widths?: readonly number[] | undefined;
  /** Multiplies the work that each question to the solver may take; by default 1. */
  readonly effort?: number | undefined;
}
