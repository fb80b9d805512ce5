/**
 * The forms that passes can give one program, as a graph that is built as it is walked. Orderings
 * that reach the same IR meet in one state, so a prefix is run once, and a pass that changes
 * nothing is an edge back to where it started. A new edge costs only the functions that are new.
 */
import { InputError } from "../../../ir/support/diagnostic.ts";
import { withNewSymbols, type NewSymbols } from "../../../ir/core/program-edits.ts";
import type { Program } from "../../../ir/core/program.ts";
import { symbolsOf } from "../../../ir/core/symbols.ts";
import { builtinPasses } from "../../../passes/pipeline.ts";
import type { Pass } from "../../../passes/pass.ts";
import type { PassRun } from "../../manager/journal.ts";
import { optimize } from "../../manager/optimize.ts";
import type { OptimizeOptions } from "../../manager/options.ts";
import { Plan, REPEAT_ROUNDS, type PlanNode } from "../../manager/plan.ts";
import { PassRunner } from "../../manager/run-pass.ts";
import { Digest, Digester } from "./digest.ts";
import { FunctionCache, type Known } from "./functions.ts";

export interface State {
  /** Equal for equal IR with equal properties. */
  readonly key: string;
  readonly program: Program;
  readonly properties: readonly string[];
  readonly size: number;
  readonly functions: readonly Known[];
  /** Covers the program but for its bodies. */
  readonly symbolsKey: string;
  readonly next: Map<string, State | Error>;
}

export const DEFAULT_CACHE_MEGABYTES = 256;

const BYTES = { state: 900, perFunction: 60, edge: 60 };
const builtin = new Set(builtinPasses);

export class Space {
  readonly root: State;
  /** The pass that is at work, for whoever has to stop it. */
  running: { pass: Pass; since: number; remember: (error: Error) => void } | undefined;
  /** For each pass that the last `apply` ran, whether it changed the IR or the properties. */
  changes: boolean[] = [];
  readonly #input: Program;
  readonly #options: OptimizeOptions;
  readonly #limit: number;
  readonly #digester = new Digester();
  readonly #functions = new FunctionCache(this.#digester);
  readonly #states = new Map<string, State>();
  #bytes = 0;

  /** With no megabytes, every ordering goes through `optimize`. */
  constructor(program: Program, options: OptimizeOptions, megabytes = DEFAULT_CACHE_MEGABYTES) {
    this.#input = program;
    this.#options = { ...options, report: () => {}, history: false };
    this.#limit = megabytes * 2 ** 20;
    this.root = this.#stateOf(program, ["cfg", "ssa"]);
  }

  /** How often a pass's result on a function was known and was not, and the estimated memory. */
  get figures(): { hits: number; misses: number; bytes: number } {
    const { hits, misses, bytes } = this.#functions;
    return { hits, misses, bytes: bytes + this.#bytes };
  }

  /** Gives what `optimize` gives for these passes less some instances, and throws where it would. */
  apply(from: State, passes: OptimizeOptions["passes"], without: readonly string[] = []): State {
    const disable = [...(this.#options.disable ?? []), ...without];
    const options = { ...this.#options, passes, disable, properties: from.properties };
    this.running = undefined;
    this.changes = [];
    try {
      const plan = new Plan(from.program, options);
      if (this.#limit > 0 && !dependsOnPosition(from.program, plan, options))
        return this.#walk(from, plan.nodes, plan);
      let state = from;
      const { program } = optimize(from === this.root ? this.#input : from.program, {
        ...options,
        onStart: ({ pass }) => (this.running = { pass, since: 0, remember: () => {} }),
        onStep: (step) => {
          const next = this.#stateOf(step.program, step.properties);
          this.changes.push(next.key !== state.key);
          state = next;
        },
      });
      return { ...this.#stateOf(program, state.properties), program };
    } finally {
      this.running = undefined;
      this.#rest();
    }
  }

  #walk(from: State, nodes: readonly PlanNode[], plan: Plan): State {
    let state = from;
    for (const node of nodes) {
      if (node.kind === "repeat") state = this.#repeat(state, node.nodes, plan);
      else if (node.pass) {
        const next = node.off ? state : this.#step(state, node.pass, plan);
        this.changes.push(next.key !== state.key);
        state = next;
      }
    }
    return state;
  }

  #repeat(from: State, nodes: readonly PlanNode[], plan: Plan): State {
    const rounds = plan.parameters.get(REPEAT_ROUNDS)!;
    for (let state = from, round = 1; ; round++) {
      let changed = false;
      for (const node of nodes) {
        const before = state;
        state = this.#walk(state, [node], plan);
        changed ||= !sameProgram(before, state);
      }
      if (!changed) return state;
      if (round >= rounds)
        throw new InputError({ message: `'repeat' did not settle in ${rounds} rounds` });
    }
  }

  #step(state: State, pass: Pass, plan: Plan): State {
    const edge = plan.options.optimizeSize ? `${pass.name} for size` : pass.name;
    let next = state.next.get(edge);
    if (!next) {
      const remember = (result: State | Error): void => {
        // A state that the cache has dropped must not keep others alive.
        if (this.#states.get(state.key) !== state) return;
        state.next.set(edge, result);
        this.#bytes += BYTES.edge;
      };
      this.running = { pass, since: performance.now(), remember };
      try {
        next = this.#run(state, pass, plan, edge);
      } catch (error) {
        next = error as Error;
      }
      remember(next);
    }
    if (next instanceof Error) throw next;
    return next;
  }

  #run(state: State, pass: Pass, plan: Plan, edge: string): State {
    const passRun: PassRun = {
      instance: pass.name,
      pass,
      plan,
      options: { verify: this.#options.verify ?? !builtin.has(pass) },
      dump: undefined,
      properties: new Set(state.properties),
      report: () => {},
    };
    const kept = state.properties.filter((each) => !pass.destroys?.includes(each));
    const properties = [...new Set([...kept, ...(pass.provides ?? [])])];
    if (!("run" in pass)) {
      const { program } = new PassRunner().run(passRun, state.program, () => false);
      for (const definition of program.functions) this.#functions.opened(definition);
      for (const definition of state.program.functions) this.#functions.opened(definition);
      return this.#stateOf(program, properties);
    }
    const around = { symbols: symbolsOf(state.program), key: state.symbolsKey };
    const step = `${edge} ${state.properties.toSorted().join()}`;
    const added: NewSymbols[] = [];
    const functions = state.functions.map((each) =>
      this.#functions.run(each, step, passRun, around, added),
    );
    return this.#stateOf(withNewSymbols(state.program, added), properties, functions);
  }

  #stateOf(
    base: Program,
    properties: readonly string[],
    functions = base.functions.map((each) => this.#functions.intern(each)),
  ): State {
    const symbols = new Digest().word(functions.length);
    const whole = new Digest().text(properties.toSorted().join());
    for (const { key, definition } of functions) {
      symbols.add(this.#digester.declaration(definition));
      whole.text(key);
    }
    for (const each of base.declarations) symbols.add(this.#digester.declaration(each));
    for (const each of base.variables) symbols.add(this.#digester.data(each));
    const { key } = whole.add(symbols);
    let state = this.#states.get(key);
    if (!state) {
      const program = { ...base, functions: functions.map((each) => each.definition) };
      const size = functions.reduce((sum, each) => sum + each.size, 0);
      state = {
        key,
        program,
        properties,
        size,
        functions,
        symbolsKey: symbols.key,
        next: new Map(),
      };
      this.#states.set(key, state);
      this.#bytes += BYTES.state + BYTES.perFunction * functions.length;
    }
    return state;
  }

  /** States are cheap to find again from the functions' results, so all of them go first. */
  #rest(): void {
    this.#functions.rest();
    if (this.figures.bytes <= this.#limit) return;
    for (const state of this.#states.values()) state.next.clear();
    this.#states.clear();
    this.#states.set(this.root.key, this.root);
    this.#bytes = 0;
    this.#functions.shrinkTo(this.#limit * 0.7);
  }
}

function sameProgram(a: State, b: State): boolean {
  return (
    a.symbolsKey === b.symbolsKey && a.functions.every(({ key }, i) => key === b.functions[i]!.key)
  );
}

/** Whether what a pass does depends on where it stands in the list, which no state records. */
function dependsOnPosition(program: Program, plan: Plan, options: OptimizeOptions): boolean {
  return (
    (options.startwith ?? options.stopAfter) !== undefined ||
    plan.instances.some((each) => each.offFor.size > 0) ||
    program.functions.some((each) => each.startwith !== undefined)
  );
}
