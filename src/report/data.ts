/**
 * What a report holds. The page reads the overview at once, and a function's history, or
 * GCC's texts of it, only when they are shown.
 */

export interface Overview {
  readonly title: string;
  /** As on the command line: `-O2`, `--passes=fold,dce`. */
  readonly pipeline: string;
  /** `ssa` for the input, each run of a pass, and `optimized` for the result if no pass failed. */
  readonly stages: readonly Stage[];
  readonly functions: readonly string[];
  /** The function to show first. */
  readonly first: number;
  /** `GCC 12.2.0 -O2`, if its dumps are here. */
  readonly gcc?: string | undefined;
}

export interface Stage {
  readonly kind: "input" | "pass" | "result" | "failure";
  /** Unique: in a `repeat`, the second run of `dce` is `dce.2`. */
  readonly name: string;
  readonly summary: string;
  /** Why it ran on no function. */
  readonly skipped?: string | undefined;
  /** The functions whose text it changed, by index. */
  readonly changed: readonly number[];
  readonly size: number;
  readonly ms: number;
  readonly counters: Counters;
  /** What it said of the program as a whole. */
  readonly details?: string | undefined;
  readonly diagnostics: Message[];
  /** The name of GCC's dump that stands beside it: `034t.ccp1`. */
  readonly gccDump?: string | undefined;
}

export type Counters = Readonly<Record<string, number>>;

export interface Message {
  readonly severity: "error" | "warning" | "note";
  /** With its place and its notes, as on the terminal. */
  readonly text: string;
}

export interface Line {
  readonly text: string;
  /** An index into `History.sources`. */
  readonly source?: number | undefined;
  readonly defines?: readonly string[] | undefined;
  /** On a block's heading: the block's number, and the edges that leave it. */
  readonly block?: number | undefined;
  readonly edges?: readonly Arrow[] | undefined;
}

export type Arrow = readonly [to: number, kind: string, label?: string];

/** The texts that one function had. They share the lines that they have in common. */
export interface Texts {
  readonly lines: readonly Line[];
  /** Indices into `lines`, each as its distance from the one before, which compresses well. */
  readonly versions: readonly (readonly number[])[];
  /** The version at each stage, or -1 where there is no such function. */
  readonly at: readonly number[];
}

export interface SourceLine {
  readonly file: string;
  readonly line: number;
  /** Absent if the file could not be read. */
  readonly text?: string | undefined;
}

/** What one pass said about one function. */
export interface Notes {
  readonly skipped?: string | undefined;
  readonly details?: string | undefined;
  readonly counters?: Counters | undefined;
}

export interface History {
  readonly ours: Texts;
  readonly sources: readonly SourceLine[];
  /** At each stage. */
  readonly sizes: readonly number[];
  readonly notes: Readonly<Record<number, Notes>>;
}
