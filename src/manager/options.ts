import type { Report } from "../../ir/support/diagnostic.ts";
import type { Location } from "../../ir/core/location.ts";
import type { Program } from "../../ir/core/program.ts";
import type { Statement } from "../../ir/core/statements.ts";
import type { PassOptions, Target } from "../../passes/options.ts";
import type { Pass } from "../../passes/pass.ts";
import type { Level, PipelineEntry } from "../../passes/pipeline.ts";
import type { Journal } from "./journal.ts";
import type { PipelineEdits } from "./pipeline-edits.ts";

export interface OptimizeOptions
  extends PipelineEdits, Partial<Omit<PassOptions, "target" | "warnings">> {
  /** A built-in pipeline, by default "O2". With `passes`, "Os" still asks for small code. */
  readonly level?: Level | undefined;
  /** Exactly these, in order: as data, or as the text of `--passes=`. */
  readonly passes?: readonly PipelineEntry[] | string | undefined;
  /** Passes of your own that `passes` and the other options may call by name. */
  readonly plugins?: readonly Pass[] | undefined;
  readonly startwith?: string | undefined;
  readonly stopAfter?: string | undefined;
  /** Each as what follows `-fdisable-tree-`: `dce2`, or `dce=f,g`. */
  readonly disable?: readonly string[] | undefined;
  /** As `--param`. */
  readonly parameters?: Readonly<Record<string, number>> | undefined;
  /** As on the command line: `-Wall`, `-Wno-restrict`, `-Werror`. */
  readonly warnings?: readonly string[] | undefined;
  readonly target?: Partial<Target> | undefined;
  /** How many hits and near misses of each rule `why` shows: by default 5, or `Infinity`. */
  readonly whyLimit?: number | undefined;
  /** Each as what follows `-fdump-tree-`: `dce1-details`, or `all`. */
  readonly dumps?: readonly string[] | undefined;
  /** Takes each dump as it is made, in place of `result.dumps`. */
  readonly onDump?: ((dump: PassDump) => void) | undefined;
  /** What was done or declined, as for `-fopt-info`. */
  readonly onRemark?: ((remark: Remark) => void) | undefined;
  /** Called after each pass, with the program as it was before. */
  readonly onStep?: ((step: Step, before: Program) => void) | undefined;
  /** Takes warnings and notes, in place of `result.diagnostics`. */
  readonly report?: Report | undefined;
  /** Gets each of the manager's decisions. A pino logger fits. */
  readonly trace?: { info(fields: object, message: string): void } | undefined;
  /** Asked before each single transform, which is left out on false. */
  readonly allow?: ((transform: Transform) => boolean) | undefined;
  /** Whether to verify each function that a pass changed; by default true. */
  readonly verify?: boolean | undefined;
  /** Whether `result.steps` keeps every snapshot; by default true. If not, it is empty. */
  readonly history?: boolean | undefined;
  /** Properties that hold from the start: those of the step that a run branches off from. */
  readonly properties?: readonly string[] | undefined;
  /** Called as each pass that is on starts, with the program and properties that it is given. */
  readonly onStart?: ((start: PassStart) => void) | undefined;
  /** @internal False where one command runs many pipelines, and has told of `plugins` itself. */
  readonly notesOnPlugins?: boolean | undefined;
  /** @internal Gets what a pass said of each function, before `onStep` is called. */
  readonly onJournals?: ((journals: ReadonlyMap<string | undefined, Journal>) => void) | undefined;
}

export interface PassStart {
  readonly instance: string;
  readonly pass: Pass;
  readonly program: Program;
  readonly properties: readonly string[];
}

export interface Transform {
  readonly instance: string;
  readonly function: string | undefined;
  readonly statement: Statement | undefined;
}

export interface Remark {
  readonly kind: "optimized" | "missed";
  /** Such as `fre3`, whose `pass` is `fre`. */
  readonly instance: string;
  readonly pass: string;
  readonly function: string | undefined;
  readonly location: Location | undefined;
  readonly message: string;
}

export interface PassDump {
  readonly instance: string;
  /** What follows the input's name in the dump's: `003t.dce1`, or `003t.dce1.dot`. */
  readonly suffix: string;
  /** The FILE of `-fdump-tree-NAME=FILE`. */
  readonly file: string | undefined;
  readonly text: string;
}

export interface PassFigures {
  /** The instance, such as `dce2`. */
  readonly name: string;
  readonly ms: number;
  readonly changed: boolean;
  readonly counters: Readonly<Record<string, number>>;
}

/** One run of a pass. Inside `repeat`, an instance runs several times. */
export interface Step extends PassFigures {
  readonly pass: Pass;
  /** Why it ran on no function, if so. */
  readonly skipped: string | undefined;
  /** The program after it. Give this to `optimize` to branch off from here. */
  readonly program: Program;
  /** The properties that hold after it. */
  readonly properties: readonly string[];
}
