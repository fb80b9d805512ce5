/** Scores orderings in the thread that calls it. Every other evaluator ends in one of these. */
import { createContext, Script, type Context } from "node:vm";
import { UsageError } from "../../../ir/support/diagnostic.ts";
import { errorCode } from "../../io/files.ts";
import type { OptimizeOptions } from "../../manager/options.ts";
import { Plan } from "../../manager/plan.ts";
import { Space, type State } from "../cache/space.ts";
import { Judge, Miscompiled } from "../objective.ts";
import type { NamedProgram, Objective, PortableExecution } from "../objective.ts";

export interface Task {
  readonly passes: string;
  /** Also execute the result against the original. */
  readonly check: boolean;
}

export interface Scored {
  /** The sum of `scores`, which has one for each program. */
  readonly score: number;
  readonly scores: readonly number[];
  /** Equal for equal IR. */
  readonly key: string;
  /** For each pass that ran, "1" if it changed some program and otherwise "0". */
  readonly changes: string;
}

export interface Failed {
  /** An "invalid" ordering runs a pass before the one that it requires. */
  readonly fault: "crash" | "miscompile" | "timeout" | "invalid";
  readonly message: string;
  /** The index of the program, where that is known. */
  readonly program?: number;
}

export type Outcome = Scored | Failed;

export interface Evaluator {
  /** Calls `deliver` exactly once for each task, in any order, unless it is closed first. */
  evaluate(
    tasks: readonly Task[],
    deliver: (index: number, outcome: Outcome) => void,
  ): Promise<void>;
  close(): Promise<void>;
}

export interface ScorerSettings {
  readonly execution: PortableExecution;
  /** In seconds, for one ordering on one program. */
  readonly timeLimit: number;
  readonly cacheMegabytes: number;
}

class TimedOut extends Error {}

export class Scorer {
  readonly subjects: readonly { readonly space: Space; readonly judge: Judge }[];
  readonly #objective: Objective;
  readonly #options: OptimizeOptions;
  readonly #timeLimit: number;
  readonly #scores = new WeakMap<State, number>();
  readonly #checked = new WeakSet<State>();

  constructor(
    programs: readonly NamedProgram[],
    objective: Objective,
    options: OptimizeOptions,
    { execution, timeLimit, cacheMegabytes }: ScorerSettings,
  ) {
    this.subjects = programs.map((each) => ({
      space: new Space(each.program, options, cacheMegabytes / programs.length),
      judge: new Judge(each, execution),
    }));
    this.#objective = objective;
    this.#options = options;
    this.#timeLimit = timeLimit;
  }

  score(task: Task): Outcome {
    const [scores, keys]: [number[], string[]] = [[], []];
    const changes: number[] = [];
    for (const [index, { space, judge }] of this.subjects.entries()) {
      // The runs of the original are not this ordering's time.
      judge.require(this.#objective);
      if (task.check) void judge.baseline;
      try {
        within(this.#timeLimit, () => {
          const state = space.apply(space.root, task.passes);
          scores.push(this.#measure(state, judge));
          keys.push(state.key);
          space.changes.forEach((changed, i) => (changes[i] ||= Number(changed)));
          if (task.check) this.#check(state, judge, task.passes);
        });
      } catch (error) {
        return { ...this.#failure(error, space), program: index };
      }
    }
    return {
      score: scores.reduce((a, b) => a + b),
      scores,
      key: keys.join(),
      changes: changes.join(""),
    };
  }

  #measure(state: State, judge: Judge): number {
    if (this.#objective === "size") return state.size;
    if (!this.#scores.has(state))
      this.#scores.set(state, judge.score(state.program, this.#objective));
    return this.#scores.get(state)!;
  }

  #check(state: State, judge: Judge, passes: string): void {
    const { instances } = new Plan(state.program, { ...this.#options, passes });
    const wholeProgram = instances.some(({ pass, off }) => pass && !off && !("run" in pass));
    if (this.#checked.has(state)) return;
    judge.check(state.program, wholeProgram);
    if (!wholeProgram) this.#checked.add(state);
  }

  #failure(error: unknown, { running }: Space): Failed {
    if (errorCode(error) === "ERR_SCRIPT_EXECUTION_TIMEOUT") {
      const what = running ? `pass '${running.pass.name}'` : "scoring";
      const timedOut = new TimedOut(`${what} was stopped at the limit of ${this.#timeLimit} s`);
      // A pass that only happened to run as the time ran out is not to blame.
      if (running && performance.now() - running.since > this.#timeLimit * 500)
        running.remember(timedOut);
      return { fault: "timeout", message: timedOut.message };
    }
    const message = error instanceof Error ? error.message : String(error);
    if (error instanceof TimedOut) return { fault: "timeout", message };
    if (error instanceof Miscompiled) return { fault: "miscompile", message };
    return { fault: error instanceof UsageError ? "invalid" : "crash", message };
  }
}

let sandbox: Context | undefined;
const callAction = new Script("action()");

/** V8 ends a script at its time limit wherever it is, so the thread and its cache live on. */
function within(seconds: number, action: () => void): void {
  sandbox ??= createContext();
  sandbox.action = action;
  callAction.runInContext(sandbox, { timeout: Math.ceil(seconds * 1000), displayErrors: false });
  sandbox.action = undefined;
}

/** For passes and objectives that exist only as values, and so cannot go to another thread. */
export function inThisThread(scorer: Scorer): Evaluator {
  let closed = false;
  return {
    async evaluate(tasks, deliver) {
      for (const [index, task] of tasks.entries()) {
        await new Promise(setImmediate);
        if (closed) return;
        deliver(index, scorer.score(task));
      }
    },
    close: async () => void (closed = true),
  };
}

/**
 * The indexes of tasks in groups, with those that share a prefix together. Each has at most a
 * `count`th of what is left, so that nobody waits long for the last.
 */
export function chunksOf(tasks: readonly Task[], count: number): number[][] {
  const text = (index: number): string => tasks[index]!.passes;
  const order = [...tasks.keys()].sort((a, b) => (text(a) < text(b) ? -1 : +(text(a) > text(b))));
  const chunks = [];
  while (order.length > 0)
    chunks.push(order.splice(0, Math.min(16, Math.ceil(order.length / count))));
  return chunks;
}
