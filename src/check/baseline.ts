/** How a program behaves, to hold its optimized forms to. */
import { isReadOnlyType } from "../../ir/analysis/alias/index.ts";
import { builtinNamed } from "../../ir/builtins/index.ts";
import {
  countStatements,
  ownFunctions,
  type FunctionDefinition,
  type Program,
  type Variable,
} from "../../ir/core/program.ts";
import { reachableSymbols } from "../../ir/core/references.ts";
import { symbolsOf } from "../../ir/core/symbols.ts";
import { hasElements } from "../../ir/core/types.ts";
import { formatStop, run, type RunOptions, type RunResult, type Stopped } from "../run/index.ts";
import { constantsOf } from "./inputs.ts";
import { TrialRunner, type Observation, type Trial } from "./trial.ts";

export interface CheckOptions extends Pick<
  RunOptions,
  "entry" | "args" | "externals" | "maxSteps"
> {
  /** Standard input, or something that starts to read it anew for each run. */
  readonly stdin?: string | Uint8Array | (() => (into: Uint8Array) => number) | undefined;
  /** For the made-up arguments, where there is no `main`. */
  readonly seed?: number | undefined;
  /** How many sets of arguments each function gets; by default 60. */
  readonly trials?: number | undefined;
}

export interface Untried {
  readonly function: string;
  readonly reason: string;
}

/** An optimized program that takes this many times the steps is taken never to end. */
const SLOWDOWN = 50;
const TRIAL_STEPS = 100_000;

/**
 * With a `main` that runs to its end, that run is the behaviour. Otherwise it is what each
 * function does on made-up arguments, leaving out those on which it is undefined or too slow.
 */
export class Baseline {
  readonly untried: Untried[] = [];
  readonly #program: Program;
  readonly #options: CheckOptions;
  readonly #main: RunResult | undefined;
  readonly #trials = new Map<string, { trial: Trial; expected: Observation }[]>();

  constructor(program: Program, options: CheckOptions = {}) {
    this.#program = program;
    this.#options = options;
    const entry = options.entry ?? "main";
    if (symbolsOf(program).definition(entry)) {
      const result = this.#run(program, { trackUninitialized: true });
      if (result.outcome.kind !== "stopped") {
        this.#main = result;
        return;
      }
      this.untried.push({ function: entry, reason: firstLine(result.outcome) });
    }
    const runner = new TrialRunner(program, program, TRIAL_STEPS);
    try {
      for (const definition of ownFunctions(program))
        if (definition.name !== entry) this.#record(runner, definition);
    } finally {
      runner.dispose();
    }
  }

  /** The functions whose behaviour is known. */
  get tried(): string[] {
    return this.#main ? [this.#options.entry ?? "main"] : [...this.#trials.keys()];
  }

  /** How many steps the run of `main` took, if that is the behaviour. */
  get steps(): number | undefined {
    return this.#main?.steps;
  }

  #run(program: Program, more: RunOptions): RunResult {
    const { stdin } = this.#options;
    return run(program, {
      ...this.#options,
      stdin: typeof stdin === "function" ? stdin() : stdin,
      ...more,
    });
  }

  #record(runner: TrialRunner, definition: FunctionDefinition): void {
    const { name, semantics } = definition;
    const refuse = (reason: string): void => void this.untried.push({ function: name, reason });
    const types = [definition.type.result, ...definition.type.parameters];
    const vague = types.some(
      (type) => type.kind === "unknown" || (type.kind === "record" && !type.definition.complete),
    );
    if (vague) return refuse("the layout of a type in its signature is unknown");
    const inexact =
      semantics.associativeMath ||
      semantics.reciprocalMath ||
      semantics.finiteMathOnly ||
      !semantics.signedZeros;
    if (inexact && usesFloats(definition))
      return refuse("its flags allow floating-point results to change");

    const reached = [...reachableSymbols(this.#program, [name])];
    if (reached.some((each) => forwardsVarargs(symbolsOf(this.#program).definition(each)))) {
      return refuse("the arguments that __builtin_va_arg_pack passes on cannot be seen");
    }
    // What setjmp leaves in its buffer belongs to one form of the code.
    const comparesMemory = !reached.some((each) => builtinNamed(each)?.returnsTwice);

    const { seed = 1, trials = 60 } = this.#options;
    const [constants, variables] = [
      constantsOf(definition),
      variablesReachedFrom(this.#program, name),
    ];
    const usable = [];
    let stopped: Stopped | undefined;
    for (let i = 0; i < trials; i++) {
      const trial = {
        definition,
        seed: `${seed} ${i}`,
        tame: i % 3 === 0,
        constants,
        variables,
        comparesMemory,
      };
      const expected = runner.observe(trial);
      if (!expected.stopped) usable.push({ trial, expected });
      stopped ??= expected.stopped;
    }
    if (usable.length > 0) this.#trials.set(name, usable);
    else if (stopped)
      refuse(`every call stopped, the first with ${stopped.reason}: ${stopped.message}`);
  }

  /**
   * How `program` behaves otherwise, if it does. With `since`, an earlier form that behaved well,
   * only what changed is tried. A whole-program pass may do with `static` things as it likes, so
   * after one (`opaqueStatics`) they do not count.
   */
  differenceIn(
    program: Program,
    { since = this.#program, opaqueStatics = false } = {},
  ): string | undefined {
    if (this.#main) return this.#differenceInMain(program, this.#main);
    const symbols = symbolsOf(program);
    const changed = (name: string): boolean =>
      symbols.definition(name) !== symbolsOf(since).definition(name) ||
      symbols.variable(name) !== symbolsOf(since).variable(name);
    let runner: TrialRunner | undefined;
    try {
      for (const [name, trials] of this.#trials) {
        const isStatic = trials[0]!.trial.definition.linkage === "static";
        if ((isStatic && opaqueStatics) || ![...reachableSymbols(since, [name])].some(changed))
          continue;
        if (!symbols.definition(name)) return `the function '${name}' is gone`;
        runner ??= new TrialRunner(program, this.#program, TRIAL_STEPS * SLOWDOWN);
        for (const { trial, expected } of trials) {
          const difference = compareObservations(
            expected,
            runner.observe(trial),
            opaqueStatics ? trial.variables : [],
          );
          if (difference) return `${expected.call}: ${difference}`;
        }
      }
      return undefined;
    } finally {
      runner?.dispose();
    }
  }

  #differenceInMain(program: Program, expected: RunResult): string | undefined {
    const maxSteps = expected.steps * SLOWDOWN + 1_000_000;
    const actual = this.#run(program, { maxSteps, addressesFrom: this.#program });
    if (actual.outcome.kind === "stopped") return describeStop(actual.outcome);
    if (actual.status !== expected.status)
      return `the exit status was ${expected.status} and is ${actual.status}`;
    if (Buffer.compare(actual.stdoutBytes, expected.stdoutBytes) !== 0) {
      const [old, now] = [expected, actual].map((each) =>
        Buffer.from(each.stdoutBytes).toString("latin1"),
      );
      return differenceInText("standard output", old!, now!);
    }
    return actual.stderr === expected.stderr
      ? undefined
      : differenceInText("standard error", expected.stderr, actual.stderr);
  }
}

function firstLine(stopped: Stopped): string {
  return formatStop(stopped)
    .split("\n")[0]!
    .replace(/^midend: /, "");
}

function describeStop(stopped: Stopped): string {
  const what =
    stopped.reason === "undefined behaviour"
      ? "it has undefined behaviour that it did not have"
      : "it no longer runs to its end";
  return `${what}: ${formatStop(stopped).replace(/^midend: /, "")}`;
}

/** Both texts around the first place where they differ. */
function contrast(old: string, now: string): string {
  let at = 0;
  while (at < old.length && old[at] === now[at]) at++;
  const start = at > 60 ? at - 20 : 0;
  const clip = (text: string): string =>
    `${start > 0 ? "..." : ""}${text.slice(start, at + 60)}${text.length > at + 60 ? "..." : ""}`;
  return `was ${clip(old)} and is ${clip(now)}`;
}

function differenceInText(stream: string, old: string, now: string): string {
  const [a, b] = [old.split("\n"), now.split("\n")];
  const line = a.findIndex((text, i) => text !== b[i]);
  const at = line < 0 ? a.length : line;
  const show = (text: string | undefined): string =>
    text === undefined ? "missing" : JSON.stringify(text);
  return `line ${at + 1} of ${stream} ${contrast(show(a[at]), show(b[at]))}`;
}

function compareObservations(
  expected: Observation,
  actual: Observation,
  ignored: readonly Variable[],
): string | undefined {
  if (actual.stopped) return describeStop(actual.stopped);
  for (const [what, old] of expected.seen) {
    if (
      ignored.some(({ name, linkage }) => linkage === "static" && what === `the variable ${name}`)
    )
      continue;
    const now = actual.seen.get(what) ?? "missing";
    if (now !== old) return `${what} ${contrast(old, now)}`;
  }
  return undefined;
}

function variablesReachedFrom(program: Program, name: string): Variable[] {
  const variables = [...reachableSymbols(program, [name])].flatMap(
    (each) => symbolsOf(program).variable(each) ?? [],
  );
  return variables.filter(
    ({ type }) => !isReadOnlyType(type) && type.size > 0 && type.size <= 1 << 16,
  );
}

function forwardsVarargs(definition: FunctionDefinition | undefined): boolean {
  return (
    !!definition &&
    countStatements(definition, (each) => each.kind === "call" && !!each.forwardsVarargs) > 0
  );
}

function usesFloats({ blocks }: FunctionDefinition): boolean {
  const isFloat = ({ type }: { type: Variable["type"] }): boolean =>
    (hasElements(type) ? type.element : type).kind === "float";
  return blocks.some(({ statements }) => statements.some((each) => each.operands.some(isFloat)));
}
