import type { Program } from "../../ir/core/program.ts";
import type { RunOptions } from "../run/index.ts";

export interface CheckOptions extends Pick<
  RunOptions,
  "entry" | "args" | "externals" | "maxSteps"
> {
  /** Standard input, or something that starts to read it anew for each run. */
  readonly stdin?: string | Uint8Array | (() => (into: Uint8Array) => number) | undefined;
  /** For the made-up arguments. */
  readonly seed?: number | undefined;
  /** How many random sets of arguments each function gets; by default 60, or 6 in a large program. */
  readonly trials?: number | undefined;
  /**
   * The judge in place of our own runs: a shell command that gets the emitted C as `$1` and
   * succeeds on a good program, or a function that says whether a program is good.
   */
  readonly checkWith?: string | ((program: Program) => boolean) | undefined;
}

export interface Untried {
  readonly function: string;
  readonly reason: string;
}

/** What came of holding a program to the behaviour of an earlier form. */
export interface Finding {
  readonly problem?: string | undefined;
  /** By function: what its behaviour differs by that is no fault, as in "__builtin_constant_p". */
  readonly excused: ReadonlyMap<string, string>;
  /** The functions that ran, in runs that were compared. */
  readonly ran: ReadonlySet<string>;
}

/** An optimized program that takes this many times the steps is taken never to end. */
export const SLOWDOWN = 50;
