/** What a pass is, and what it is given. Built-in passes and users' passes are alike. */
import type {
  Block,
  Diagnostic,
  Draft,
  Edge,
  Func,
  Operand,
  Program,
  Statement,
  Type,
} from "../ir/index.ts";
import { PASS_MARK } from "./mark.ts";
import type { PassOptions } from "./options.ts";

export type { PassOptions, Target } from "./options.ts";
export type { WarningName, WarningSettings } from "./warning-settings.ts";

/** What a dump line can show. A block shows as its number, and an edge as `(2, 4)`. */
export type Printable = string | number | bigint | Draft | Operand | Type | Block | Edge;

/** A tag for a template that makes one line. Nothing is formatted unless the line is wanted. */
export type DumpLine = (text: TemplateStringsArray, ...values: readonly Printable[]) => void;

export interface Dump {
  /** A line of every dump of the pass. */
  readonly line: DumpLine;
  /** A line for `-details`. */
  readonly detail: DumpLine;
  /** A line for `-stats`, beside the counters, which are printed anyway. */
  readonly stat: DumpLine;
  /** Whether `detail` lines are wanted, for those that are costly to prepare. */
  readonly wantsDetails: boolean;
}

export interface PassContext {
  readonly dump: Dump;
  /** Adds to a counter, for `-stats` and `--stats`. */
  readonly count: (counter: string, by?: number) => void;
  /** For `-fopt-info`: ``optimized (call)`tail call to ${name}` ``. */
  readonly optimized: (at: Statement | undefined) => DumpLine;
  /** For `-fopt-info-missed`: what was declined, and why. Both also go to `-details`. */
  readonly missed: (at: Statement | undefined) => DumpLine;
  /**
   * Ask just before each transform that can be left out on its own, and leave it out on false.
   * `bisect` counts these calls, as GCC's debug counters do.
   */
  readonly allow: (at?: Statement) => boolean;
  /** The value of one of the pass's `parameters`. */
  readonly parameter: (name: string) => number;
  /** Whether an earlier pass of the pipeline has provided a property. */
  readonly has: (property: string) => boolean;
  /** Whether the pipeline has no later instance of the pass. */
  readonly isLastInstance: boolean;
  /** Tells the user something, as a warning or note. */
  readonly report: (diagnostic: Diagnostic) => void;
  readonly options: PassOptions;
}

interface PassDescription {
  /** Lower-case letters, digits, `_` and `-`. It is used in flags and in the names of dumps. */
  readonly name: string;
  /** One line for `midend passes`. */
  readonly summary: string;
  /** The flag that turns it off, as `tree-dce` for `-fno-tree-dce`; by default `tree-NAME`. */
  readonly flag?: string;
  /** Other `-f` flags that it looks for in `options.flags`. */
  readonly switches?: readonly string[];
  /** What `--param NAME=VALUE` can set, with the defaults. */
  readonly parameters?: Readonly<Record<string, number>>;
  /** Properties that must hold before it runs. `cfg` and `ssa` always do. */
  readonly requires?: readonly string[];
  /** Properties that hold after it. If a later pass requires one, `startwith` does not skip it. */
  readonly provides?: readonly string[];
  readonly destroys?: readonly string[];
  /** Why the pass is off under these options, or nothing if it is on. */
  readonly gate?: (options: PassOptions, program: Program) => string | undefined;
}

/** Runs on each function. Afterwards the manager cleans up the CFG, verifies and dumps. */
export interface FunctionPass extends PassDescription {
  readonly run: (fn: Func, context: PassContext) => void;
  /**
   * What it does depends on nothing but what it is given, so it need not run again on a function
   * that it left unchanged.
   */
  readonly pure?: boolean;
}

/** A program, open to a whole-program pass. */
export interface ProgramEditor {
  /** As it is now, with all edits so far. Each read after an edit takes time linear in its symbols. */
  readonly program: Program;
  /**
   * Edits one function, which is then cleaned up and verified. In `edit`, `fn.program` shows the
   * edits made before. Does nothing to a function that skips this pass.
   */
  edit(name: string, edit: (fn: Func, context: PassContext) => void): void;
  /** Replaces the lists of functions, declarations or variables. */
  set(changes: Partial<Pick<Program, "functions" | "declarations" | "variables">>): void;
}

export interface ProgramPass extends PassDescription {
  readonly runOnProgram: (editor: ProgramEditor, context: PassContext) => void;
}

export type Pass = FunctionPass | ProgramPass;

export function definePass(pass: FunctionPass): FunctionPass;
export function definePass(pass: ProgramPass): ProgramPass;
export function definePass(pass: Pass): Pass {
  if (typeof pass.name !== "string" || !/^[a-z][\w-]*$/i.test(pass.name)) {
    throw new TypeError(
      `a pass's name is a letter, then letters, digits, '_' or '-'; '${String(pass.name)}' is not`,
    );
  }
  if (typeof ("run" in pass ? pass.run : pass.runOnProgram) !== "function") {
    throw new TypeError(`the pass '${pass.name}' needs a function 'run' or 'runOnProgram'`);
  }
  return Object.freeze({ ...pass, summary: pass.summary ?? "", [PASS_MARK]: true });
}
