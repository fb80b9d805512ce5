/** The pass manager: it takes a program through a pipeline, and owns all that passes do not. */
import {
  InputError,
  UsageError,
  type Diagnostic,
  type Report,
} from "../../ir/support/diagnostic.ts";
import { countStatements, ownFunctions, sizeOf, type Program } from "../../ir/core/program.ts";
import type { Pass } from "../../passes/pass.ts";
import { filterWarnings } from "../diagnostics/filter.ts";
import { answeringWhy } from "../diagnostics/why.ts";
import { planDumps, renderDumps, type DumpRequest } from "./dumps.ts";
import type { OptimizeOptions, PassDump, PassFigures, Step } from "./options.ts";
import { Plan, REPEAT_ROUNDS, type Instance, type PlanNode } from "./plan.ts";
import type { PassResult } from "./journal.ts";
import { pluginNotes } from "./plugin-notes.ts";
import { PassRunner } from "./run-pass.ts";
import { Skipping } from "./startwith.ts";

/** What `--stats` writes. */
export interface Figures {
  readonly functions: number;
  readonly opaque: number;
  readonly size: { readonly before: number; readonly after: number };
  /** One entry for each instance that ran, with the rounds of a `repeat` added up. */
  readonly passes: readonly PassFigures[];
}

export interface OptimizeResult {
  /** The program that was given. */
  readonly input: Program;
  readonly program: Program;
  /** A snapshot after every pass. They share all that did not change. */
  readonly steps: readonly Step[];
  readonly dumps: readonly PassDump[];
  readonly diagnostics: readonly Diagnostic[];
  readonly stats: Figures;
}

/** Runs a pipeline, by default `-O2`. `program` itself stays as it is. */
export function optimize(program: Program, options: OptimizeOptions = {}): OptimizeResult {
  return answeringWhy(options, (all) => new Manager(program, all).run());
}

class Manager {
  readonly #input: Program;
  readonly #options: OptimizeOptions;
  readonly #plan: Plan;
  readonly #skipping: Skipping;
  readonly #requests: ReadonlyMap<string, DumpRequest>;
  readonly #last: Instance | "ssa" | undefined;
  readonly #report: Report;
  readonly #runner = new PassRunner();
  readonly #properties: Set<string>;
  readonly #steps: Step[] = [];
  readonly #dumps: PassDump[] = [];
  readonly #diagnostics: Diagnostic[] = [];
  readonly #figures = new Map<string, PassFigures>();
  #program: Program;
  #stopped = false;

  constructor(program: Program, options: OptimizeOptions) {
    if (!Array.isArray(program?.functions))
      throw new TypeError("optimize needs a program, as parse or load gives");
    this.#input = this.#program = program;
    this.#options = options;
    this.#plan = new Plan(program, options);
    this.#report = filterWarnings(
      this.#plan.options.warnings,
      options.report ?? ((diagnostic): void => void this.#diagnostics.push(diagnostic)),
    );
    if (options.plugins && options.notesOnPlugins !== false)
      for (const message of pluginNotes(options.plugins, [this.#plan]))
        this.#report({ severity: "note", message });
    this.#properties = new Set(this.#plan.initialProperties);
    this.#skipping = new Skipping(program, this.#plan, options, this.#report);
    this.#requests = planDumps(this.#plan, options.dumps ?? [], this.#report);
    this.#last = lastInstance(this.#plan, options.stopAfter);
  }

  run(): OptimizeResult {
    const { nodes, instances } = this.#plan;
    this.#dump({ name: "ssa", number: 1 });
    if (instances.length > 0 && this.#last !== "ssa") {
      this.#program = withoutStartwith(this.#program);
      this.#runNodes(nodes);
      if (!this.#stopped) this.#skipping.finish();
    }
    this.#dump({ name: "optimized", number: instances.filter((each) => each.pass).length + 2 });
    const [input, program, figures] = [this.#input, this.#program, this.#figures];
    let stats: Figures | undefined;
    return {
      input,
      program,
      steps: this.#steps,
      dumps: this.#dumps,
      diagnostics: this.#diagnostics,
      get stats() {
        return (stats ??= figuresOf(input, program, [...figures.values()]));
      },
    };
  }

  /** Gives the names of the instances that changed something. */
  #runNodes(nodes: readonly PlanNode[]): string[] {
    const changers: string[] = [];
    for (const node of nodes) {
      if (this.#stopped) break;
      if (node.kind === "repeat") changers.push(...this.#repeat(node.nodes));
      else {
        const before = this.#program;
        this.#skipping.arriveAt(node);
        if (node.pass) this.#runInstance(node, node.pass);
        if (this.#program !== before) changers.push(node.name);
        this.#stopped = node === this.#last;
        if (this.#stopped)
          this.#options.trace?.info(
            { event: "stop", pass: node.name },
            `stopping after pass: ${node.name}`,
          );
      }
    }
    return changers;
  }

  #repeat(nodes: readonly PlanNode[]): Set<string> {
    const all = new Set<string>();
    const rounds = this.#plan.parameters.get(REPEAT_ROUNDS)!;
    for (let round = 1; ; round++) {
      const changers = this.#runNodes(nodes);
      this.#options.trace?.info(
        { event: "repeat", round, changed: changers },
        changers.length > 0 ? "repeating" : "settled",
      );
      if (changers.length === 0 || this.#stopped) return all;
      for (const name of changers) all.add(name);
      if (round < rounds) continue;
      throw new InputError({
        message: `'repeat' did not settle in ${rounds} rounds: ${changers.map((name) => `'${name}'`).join(" and ")} still changed the program`,
        notes: [
          {
            message: `passes that undo each other never settle; if these are only slow to, raise --param ${REPEAT_ROUNDS}`,
          },
        ],
      });
    }
  }

  #runInstance(instance: Instance, pass: Pass): void {
    const { name } = instance;
    const { trace, onStep, history = true } = this.#options;
    const before = this.#program;
    const started = performance.now();
    let skipped = instance.off;
    let result: PassResult | undefined;
    if (skipped) trace?.info({ event: "off", pass: name, reason: skipped }, `pass is off: ${name}`);
    else {
      this.#options.onStart?.({
        instance: name,
        pass,
        program: before,
        properties: [...this.#properties],
      });
      const reasons = new Map<string, string>();
      for (const { name: owner } of before.functions) {
        const reason = this.#skipping.whySkipped(instance, owner);
        if (reason) reasons.set(owner, reason);
        if (reason)
          trace?.info(
            { event: "skip", pass: name, function: owner, reason },
            `skipping pass: ${name}`,
          );
      }
      if (reasons.size === before.functions.length) [skipped] = reasons.values();
      const passRun = {
        instance: name,
        pass,
        plan: this.#plan,
        options: this.#options,
        dump: this.#requests.get(name),
        properties: this.#properties,
        report: this.#report,
      };
      if (!skipped) result = this.#runner.run(passRun, before, (owner) => reasons.has(owner));
      for (const property of pass.destroys ?? []) this.#properties.delete(property);
      for (const property of pass.provides ?? []) this.#properties.add(property);
    }
    const program = (this.#program = result?.program ?? before);
    const figures = {
      name,
      ms: performance.now() - started,
      changed: program !== before,
      counters: addUp(
        [...(result?.journals.values() ?? [])].flatMap(({ counters }) => [...counters]),
      ),
    };
    if (result) {
      trace?.info(
        {
          event: "run",
          pass: name,
          ms: figures.ms,
          changed: figures.changed,
          counters: figures.counters,
        },
        `ran pass: ${name}`,
      );
      this.#figures.set(name, merged(this.#figures.get(name), figures));
      this.#dump(instance, result.journals);
      this.#options.onJournals?.(result.journals);
    }
    const step = { ...figures, pass, skipped, program, properties: [...this.#properties] };
    if (history) this.#steps.push(step);
    onStep?.(step, before);
  }

  #dump(instance: Pick<Instance, "name" | "number">, journals?: PassResult["journals"]): void {
    const request = this.#requests.get(instance.name);
    for (const dump of request ? renderDumps(instance, request, this.#program, journals) : []) {
      if (this.#options.onDump) this.#options.onDump(dump);
      else this.#dumps.push(dump);
    }
  }
}

function lastInstance(plan: Plan, name: string | undefined): Instance | "ssa" | undefined {
  if (name === undefined || name === "optimized") return undefined;
  if (name === "ssa") return name;
  const last =
    plan.named(name, "--stop-after")[0] ??
    plan.instances.findLast((each) => each.groups.includes(name));
  if (last) return last;
  throw new UsageError(
    `--stop-after: this pipeline has no '${name}'; -fdump-passes lists its instances`,
  );
}

/** An annotation is used up by the pipeline that obeys it. */
function withoutStartwith(program: Program): Program {
  if (program.functions.every((each) => each.startwith === undefined)) return program;
  const functions = program.functions.map((each) =>
    Object.freeze({ ...each, startwith: undefined }),
  );
  return { ...program, functions };
}

function addUp(counts: Iterable<readonly [string, number]>): Record<string, number> {
  const totals = new Map<string, number>();
  for (const [counter, count] of counts) totals.set(counter, (totals.get(counter) ?? 0) + count);
  return Object.fromEntries(totals);
}

function merged(earlier: PassFigures | undefined, later: PassFigures): PassFigures {
  if (!earlier) return later;
  const counters = addUp([earlier, later].flatMap((each) => Object.entries(each.counters)));
  return {
    name: later.name,
    ms: earlier.ms + later.ms,
    changed: earlier.changed || later.changed,
    counters,
  };
}

function figuresOf(input: Program, output: Program, passes: readonly PassFigures[]): Figures {
  const functions = ownFunctions(input);
  const opaque = functions.reduce(
    (sum, each) => sum + countStatements(each, ({ kind }) => kind === "opaque"),
    0,
  );
  return {
    functions: functions.length,
    opaque,
    size: { before: sizeOf(input), after: sizeOf(output) },
    passes,
  };
}
