import { countsInSize, type Statement } from "../../ir/core/statements.ts";
import { ownFunctions, type Program } from "../../ir/core/program.ts";
import type { OptimizeOptions } from "../manager/options.ts";
import { Space, type State } from "./cache/space.ts";
import { Judge, type Execution, type Objective } from "./objective.ts";

export interface StepperOptions
  extends
    Execution,
    Pick<
      OptimizeOptions,
      "plugins" | "rules" | "parameters" | "flags" | "target" | "optimizeSize"
    > {
  /** By default "size". */
  readonly objective?: Objective | undefined;
  readonly cacheMegabytes?: number | undefined;
}

/** Counts over the program's own functions. The keys are always the same, in the same order. */
export type Features = Record<
  "functions" | "blocks" | "edges" | "size" | Exclude<Statement["kind"], "debug">,
  number
>;

interface Trail {
  readonly state: State;
  readonly pass?: string;
  readonly earlier?: Trail;
}

interface Shared {
  readonly space: Space;
  readonly measure: (state: State) => number;
}

/** Takes a program through passes one at a time. Forks share one cache. */
export class Stepper {
  readonly #shared: Shared;
  #trail: Trail;

  /** Given a stepper, it is that stepper's `fork`. */
  constructor(from: Program | Stepper, options: StepperOptions = {}) {
    if (from instanceof Stepper) {
      this.#shared = from.#shared;
      this.#trail = from.#trail;
      return;
    }
    const { objective = "size" } = options;
    const space = new Space(from, options, options.cacheMegabytes);
    const judge = new Judge({ name: "program", program: from }, options);
    const scores = new WeakMap<State, number>();
    const measure = (state: State): number => {
      if (objective === "size") return state.size;
      if (!scores.has(state)) scores.set(state, judge.score(state.program, objective));
      return scores.get(state)!;
    };
    this.#shared = { space, measure };
    this.#trail = { state: space.root };
  }

  /** Runs a pass, by name, and says whether anything changed. If it throws, nothing did. */
  apply(pass: string): boolean {
    const before = this.#trail.state;
    const state = this.#shared.space.apply(before, pass);
    this.#trail = { state, pass, earlier: this.#trail };
    return state.key !== before.key;
  }

  /** Takes back the last `apply`, and says whether there was one. */
  undo(): boolean {
    const { earlier } = this.#trail;
    if (earlier) this.#trail = earlier;
    return earlier !== undefined;
  }

  /** A stepper that goes on from here on its own. It takes constant time. */
  fork(): Stepper {
    return new Stepper(this);
  }

  get program(): Program {
    return this.#trail.state.program;
  }

  get score(): number {
    return this.#shared.measure(this.#trail.state);
  }

  /** Equal where two orderings have reached the same IR and properties. */
  get key(): string {
    return this.#trail.state.key;
  }

  get passes(): string[] {
    const passes = [];
    for (let at = this.#trail; at.earlier; at = at.earlier) passes.push(at.pass!);
    return passes.reverse();
  }

  get features(): Features {
    // prettier-ignore
    const counts: Features = {
      functions: 0, blocks: 0, edges: 0, size: 0, phi: 0, assign: 0, load: 0, store: 0, call: 0,
      cond: 0, switch: 0, return: 0, goto: 0, asm: 0, opaque: 0, clobber: 0, predict: 0,
    };
    for (const { blocks } of ownFunctions(this.program)) {
      counts.functions++;
      for (const { phis, statements, successors } of blocks.slice(1)) {
        counts.blocks++;
        counts.edges += successors.length;
        for (const statement of [...phis, ...statements]) {
          if (statement.kind !== "debug") counts[statement.kind]++;
          if (countsInSize(statement)) counts.size++;
        }
      }
    }
    return counts;
  }
}
