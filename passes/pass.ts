/** What a pass is, and what it is given. Built-in passes and users' passes are alike. */
import type { Draft as Editable } from "immer";
import type {
  Address,
  Block,
  Diagnostic,
  Draft,
  Edge,
  Func,
  FunctionDefinition,
  FunctionType,
  Global,
  Initializer,
  Operand,
  Program,
  Semantics,
  Statement,
  Symbols,
  Type,
  Value,
  Variable,
} from "../ir/index.ts";
import { PASS_MARK, PASS_NAME } from "./mark.ts";
import type { PassOptions } from "./options.ts";

export type { PassOptions, Target } from "./options.ts";
export type { WarningName, WarningSettings, WarningAction } from "./warning-settings.ts";

/** What a dump line can show. A block shows as its number, and an edge as `(2, 4)`. */
export type Printable = string | number | bigint | Draft | Operand | Type | Block | Edge;

/** A tag for a template that makes one line. Nothing is formatted unless the line is wanted. */
export type DumpLine = (text: TemplateStringsArray, ...values: readonly Printable[]) => void;

/** Writes to the dump of the pass: ``dump.detail`Deleting ${statement}` ``. */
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

/** Adds to the program from any pass. What is added for a function that stays unchanged is dropped. */
export interface SymbolMaker {
  /** A new static variable, zero unless it has an initializer. Its name starts with `name`. */
  readonly addVariable: (name: string, type: Type, initializer?: Initializer) => Global;
  /** A new static constant array. The values have one type, and each is `constants.isStatic`. */
  readonly addTable: (name: string, values: readonly Value[]) => Global;
  /** The callee for calls of an external function, declared now if need be: `["const", "leaf"]`. */
  readonly declareFunction: (
    name: string,
    type: FunctionType,
    attributes?: readonly string[],
  ) => Address;
}

/** All that a pass is given besides the code. */
export interface PassContext extends SymbolMaker {
  /** The dump of this instance. */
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
  readonly has: (property: Property) => boolean;
  /** Whether the pipeline has no later instance of the pass. */
  readonly isLastInstance: boolean;
  /** Tells the user something, as a warning or note. */
  readonly report: (diagnostic: Diagnostic) => void;
  /** What the user chose for the whole run. */
  readonly options: PassOptions;
}

/** The properties that the manager and the built-in passes provide. A pass may name its own too. */
export const properties = {
  /** Always holds. */
  cfg: "cfg",
  /** Always holds. */
  ssa: "ssa",
  /** `inline` has run, so arguments are as constant as they will get. */
  afterInlining: "afterInlining",
  /** The loop passes are over, so the shape of a loop may change. */
  loopsDone: "loopsDone",
} as const;

/** Something that holds from one pass on: one of `properties`, or a name of your own. */
export type Property = keyof typeof properties | (string & {});

/** What every pass says of itself. */
export interface PassDescription {
  /** Letters, digits, `_` and `-`. It is used in flags and in the names of dumps. */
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
  readonly requires?: readonly Property[];
  /** Properties that hold after it. If a later pass requires one, `startwith` does not skip it. */
  readonly provides?: readonly Property[];
  /** Properties that no longer hold after it. */
  readonly destroys?: readonly Property[];
  /** Why the pass is off under these options, or nothing if it is on. */
  readonly gate?: (options: PassOptions, program: Program) => string | undefined;
}

/** Runs on each function. Afterwards the manager cleans up the CFG, verifies and dumps. */
export interface FunctionPass extends PassDescription {
  /** Edits one function in place. */
  readonly run: (fn: Func, context: PassContext) => void;
  /**
   * What it does depends on nothing but what it is given, so it need not run again on a function
   * that it left unchanged.
   */
  readonly pure?: boolean;
}

/** A function for `editor.addFunction` to make. */
export interface NewFunction {
  /** It must be free: see `editor.freshName`. */
  readonly name: string;
  /** From `types.function`. */
  readonly type: FunctionType;
  /** By default `arg0`, `arg1` and so on. */
  readonly parameterNames?: readonly string[];
  /** By default "static". */
  readonly linkage?: "static" | "external";
  /** Those without arguments, such as "noinline". */
  readonly attributes?: readonly string[];
  /** By default those of `gcc -O2`. For code from another function, give that one's. */
  readonly semantics?: Semantics;
}

/** How the copy that `editor.cloneFunction` makes differs from the original. */
export interface CloneOptions {
  /** The copy of `f` is called `f.SUFFIX.0`; by default "clone". */
  readonly suffix?: string;
  /** By position, a static constant for each parameter that the copy is to do without. */
  readonly bind?: readonly (Value | undefined)[];
}

/** A program, open to a whole-program pass. */
export interface ProgramEditor {
  /** As it is now, with all edits so far. Each read after an edit takes time linear in its symbols. */
  readonly program: Program;
  /** Looks up functions and variables by name, as they are now, in constant time. */
  readonly symbols: Symbols;
  /**
   * Edits one function, which is then cleaned up and verified. In `edit`, `fn.program` shows the
   * edits made before. Does nothing to a function that skips this pass.
   */
  edit(name: string, edit: (fn: Func, context: PassContext) => void): void;
  /** Makes a function. `build` fills it from the empty block `first` on, and ends it in a return. */
  addFunction(
    described: NewFunction,
    build: (fn: Func, first: Block, context: PassContext) => void,
  ): FunctionDefinition;
  /** Adds a static copy of a function to which `whyNotClonable` has no objection. */
  cloneFunction(name: string, options?: CloneOptions): FunctionDefinition;
  /** `stem.0`, `stem.1` and so on: the first that names no function or variable. */
  freshName(stem: string): string;
  /** Changes a variable's type, initializer or attributes, by assigning to an immer draft of it. */
  updateVariable(name: string, change: (draft: Editable<Variable>) => void): void;
  /** Removes functions and variables. By the end of the pass, only debug binds may mention them. */
  remove(names: string | Iterable<string>): void;
  /** Replaces the lists of functions, declarations or variables. */
  set(changes: Partial<Pick<Program, "functions" | "declarations" | "variables">>): void;
}

/** Runs once, on the whole program. */
export interface ProgramPass extends PassDescription {
  /** Edits the program through `editor`. */
  readonly runOnProgram: (editor: ProgramEditor, context: PassContext) => void;
}

/** What `definePass` gives. */
export type Pass = FunctionPass | ProgramPass;

/** Checks a pass and marks it as one, so that `--plugin` finds it among a module's exports. */
export function definePass(pass: FunctionPass): FunctionPass;
export function definePass(pass: ProgramPass): ProgramPass;
export function definePass(pass: Pass): Pass {
  if (typeof pass.name !== "string" || !PASS_NAME.test(pass.name)) {
    throw new TypeError(
      `a pass's name is a letter, then letters, digits, '_' or '-'; '${String(pass.name)}' is not`,
    );
  }
  if (typeof ("run" in pass ? pass.run : pass.runOnProgram) !== "function") {
    throw new TypeError(`the pass '${pass.name}' needs a function 'run' or 'runOnProgram'`);
  }
  return Object.freeze({ ...pass, summary: pass.summary ?? "", [PASS_MARK]: true });
}
