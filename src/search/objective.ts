/** What orderings are scored by, and the programs that they are scored on. */
import { InputError, UsageError } from "../../ir/support/diagnostic.ts";
import { sizeOf, type Program } from "../../ir/core/program.ts";
import { symbolsOf } from "../../ir/core/symbols.ts";
import { Baseline } from "../check/baseline.ts";
import { formatStop, run, type RunResult } from "../run/index.ts";

/** Lower is better. */
export type Objective = "size" | "steps" | ((program: Program) => number);

export interface NamedProgram {
  readonly name: string;
  readonly program: Program;
}

/** How the programs are executed, to count their steps and to check them. */
export interface Execution {
  readonly entry?: string | undefined;
  readonly args?: readonly string[] | undefined;
  readonly stdin?: string | Uint8Array | undefined;
  /** For the run of the original; by default a thousand million. */
  readonly maxSteps?: number | undefined;
}

/** The same in a form that survives JSON, for checkpoints and workers. */
export interface PortableExecution extends Omit<Execution, "stdin"> {
  readonly stdin?: { readonly base64: string } | undefined;
}

export function portable(stdin: Execution["stdin"]): PortableExecution["stdin"] {
  return stdin === undefined ? undefined : { base64: Buffer.from(stdin).toString("base64") };
}

export function namedPrograms(given: Program | readonly NamedProgram[]): readonly NamedProgram[] {
  const programs = "functions" in given ? [{ name: "program", program: given }] : given;
  if (programs.length === 0) throw new UsageError("there is no program to work on");
  return programs;
}

export class Miscompiled extends Error {}

/** Scores the optimized forms of one program, and holds them to its behaviour. */
export class Judge {
  readonly #name: string;
  readonly #original: Program;
  readonly #execution: Execution & { readonly maxSteps: number };
  #reference: RunResult | undefined;
  #baseline: Baseline | undefined;

  constructor(
    { name, program }: NamedProgram,
    { entry, args, stdin, maxSteps = 1e9 }: Execution | PortableExecution,
  ) {
    this.#name = name;
    this.#original = program;
    this.#execution = {
      entry,
      args,
      maxSteps,
      stdin:
        typeof stdin === "object" && "base64" in stdin
          ? Buffer.from(stdin.base64, "base64")
          : stdin,
    };
  }

  get baseline(): Baseline {
    return (this.#baseline ??= new Baseline(this.#original, this.#execution, {
      trackAliasing: false,
    }));
  }

  /** Why steps cannot be counted, if they cannot. */
  get whyNoSteps(): string | undefined {
    const { entry = "main" } = this.#execution;
    if (!symbolsOf(this.#original).definition(entry))
      return `it has no function '${entry}'; name another with --entry`;
    const { outcome } = (this.#reference ??= run(this.#original, this.#execution));
    return outcome.kind === "stopped" ? formatStop(outcome).split("\n")[0] : undefined;
  }

  /** Refuses an objective that this program cannot be scored by. */
  require(objective: Objective): void {
    const reason = objective === "steps" && this.whyNoSteps;
    if (reason)
      throw new InputError({ message: `cannot count the steps of '${this.#name}': ${reason}` });
  }

  score(program: Program, objective: Objective): number {
    if (objective === "size") return sizeOf(program);
    if (objective === "steps") return this.#steps(program);
    const score = objective(program);
    if (Number.isFinite(score)) return score;
    throw new TypeError(`the objective gave ${String(score)}, and must give a finite number`);
  }

  /** `wholeProgram`: a pass has run that may do as it likes with `static` things. */
  check(program: Program, wholeProgram: boolean): void {
    const difference = this.baseline.differenceIn(program, { opaqueStatics: wholeProgram });
    if (difference) throw new Miscompiled(difference);
  }

  #steps(program: Program): number {
    this.require("steps");
    const expected = this.#reference!;
    const actual = run(program, {
      ...this.#execution,
      maxSteps: expected.steps * 50 + 1_000_000,
      addressesFrom: this.#original,
    });
    if (actual.outcome.kind === "stopped") throw new Miscompiled(formatStop(actual.outcome));
    if (actual.status !== expected.status)
      throw new Miscompiled(`the exit status was ${expected.status} and is ${actual.status}`);
    if (Buffer.compare(actual.stdoutBytes, expected.stdoutBytes) !== 0)
      throw new Miscompiled("standard output differs");
    return actual.steps;
  }
}
