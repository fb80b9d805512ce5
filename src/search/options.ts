/** What goes into a search, and what comes out. */
import type { OptimizeOptions } from "../manager/options.ts";
import type { PipelineEdits } from "../manager/pipeline-edits.ts";
import type { ExtensionFiles } from "./evaluate/extensions.ts";
import type { Failed } from "./evaluate/scorer.ts";
import type { Progress } from "./ledger.ts";
import type { Execution, NamedProgram, Objective } from "./objective.ts";
import type { Strategy } from "./strategies.ts";

export interface SearchOptions
  extends
    Execution,
    PipelineEdits,
    Pick<
      OptimizeOptions,
      "parameters" | "flags" | "target" | "disable" | "optimizeSize" | "plugins" | "report"
    > {
  /** By default "size". A function, like `plugins`, keeps the search in this thread. */
  readonly objective?: Objective | undefined;
  /** Passes, rules and an objective that threads and workers can load for themselves. */
  readonly files?: ExtensionFiles | undefined;
  /** By default "genetic". */
  readonly strategy?: Strategy | undefined;
  /** How many orderings to evaluate; by default 500. */
  readonly budget?: number | undefined;
  /** The passes in a random ordering, and the most in a greedy or exhaustive one. */
  readonly length?: number | undefined;
  /** By default every pass. */
  readonly pool?: readonly string[] | undefined;
  readonly seed?: number | undefined;
  /** The ordering to compare with, as `--passes=` takes it; by default "O2". Edits apply to it, and name their passes. */
  readonly baseline?: string | undefined;
  /** Programs on which only the baseline and the winner are scored. */
  readonly holdout?: readonly NamedProgram[] | undefined;
  /** Whether to drop from the winner the passes that add nothing; by default true. */
  readonly trim?: boolean | undefined;
  readonly jobs?: number | undefined;
  readonly redis?: string | undefined;
  /** For each thread. 0 turns the cache off. */
  readonly cacheMegabytes?: number | undefined;
  /** In seconds, for one ordering on one program; by default 60. */
  readonly timeLimit?: number | undefined;
  /** A file, or true for one in the cache folder that goes when the search is complete. */
  readonly checkpoint?: string | boolean | undefined;
  readonly resume?: boolean | undefined;
  /** Ends the search, which then gives the best so far. */
  readonly signal?: AbortSignal | undefined;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

export interface SearchResult {
  /** Of this format. */
  readonly version: number;
  readonly objective: "size" | "steps" | "custom";
  readonly strategy: Strategy;
  readonly seed: number;
  readonly evaluated: number;
  /** How many of those came from the checkpoint. */
  readonly resumed: number;
  readonly seconds: number;
  readonly baseline: { readonly passes: string; readonly score: number };
  readonly best: { readonly passes: string; readonly score: number };
  /** Whether the winner was executed against every program's original. */
  readonly checked: boolean;
  readonly interrupted: boolean;
  /** No ordering from the pool, of any length, scores lower. */
  readonly optimal: boolean;
  /** Failing that, none of at most this many passes does. */
  readonly optimalUpTo: number | undefined;
  /** `best` is null where the winner fails on a program that was held out. */
  readonly programs: readonly { name: string; baseline: number; best: number | null }[];
  readonly holdout: SearchResult["programs"] | undefined;
  /** The best score whenever it fell. */
  readonly history: readonly { readonly evaluated: number; readonly score: number }[];
  readonly failed: number;
  /** The first ordering with each message, up to 20. */
  readonly failures: readonly {
    readonly fault: Failed["fault"];
    readonly passes: string;
    readonly message: string;
    readonly program: string | undefined;
    /** From the command line: a command that repeats it. */
    readonly command?: string;
  }[];
}
