/** Which functions skip which passes. */
import { InputError, UsageError, type Report } from "../../ir/support/diagnostic.ts";
import type { FunctionDefinition, Program } from "../../ir/core/program.ts";
import { levelEntries } from "../../passes/pipeline.ts";
import type { OptimizeOptions } from "./options.ts";
import type { Instance, Plan } from "./plan.ts";

/** The instance at which skipping ends; "optimized" if none does. */
type Start = Instance | "optimized";

export class Skipping {
  readonly #starts = new Map<string, Start>();
  readonly #trace: OptimizeOptions["trace"];

  constructor(program: Program, plan: Plan, options: OptimizeOptions, report: Report) {
    this.#trace = options.trace;
    const byFlag =
      options.startwith === undefined ? undefined : startOfFlag(plan, options.startwith, report);
    for (const definition of program.functions) {
      const start =
        definition.startwith === undefined ? byFlag : startOfAnnotation(plan, definition, report);
      if (start) this.#starts.set(definition.name, start);
    }
  }

  /** Call this as the pipeline gets to each instance, whether it is on or not. */
  arriveAt(instance: Instance): void {
    for (const [name, start] of this.#starts) {
      if (start !== instance) continue;
      this.#starts.delete(name);
      this.#trace?.info(
        { event: "start", pass: instance.name, function: name },
        `found starting pass: ${instance.name}`,
      );
    }
  }

  /** Why a function skips an instance, if it does. */
  whySkipped(instance: Instance, name: string): string | undefined {
    if (instance.offFor.has(name)) return `-fdisable-tree-${instance.name}=${name}`;
    const start = this.#starts.get(name);
    if (!start || instance.needed) return undefined;
    return `startwith ${start === "optimized" ? start : start.name}`;
  }

  finish(): void {
    for (const name of this.#starts.keys()) {
      this.#trace?.info(
        { event: "start", pass: "optimized", function: name },
        "starting anyway when leaving SSA: optimized",
      );
    }
  }
}

/** The first instance from `wanted` on that we have and that is on. */
function firstFrom(plan: Plan, wanted: Instance, note: (message: string) => void): Start {
  const rest = plan.instances.slice(plan.instances.indexOf(wanted));
  const start = rest.find((each) => each.pass && !each.off);
  if (!wanted.pass)
    note(
      `GCC's pass '${wanted.passName}' is not simulated; starting at '${start?.name ?? "optimized"}'`,
    );
  return start ?? "optimized";
}

/** In a pipeline of the user's own: the pass of ours that follows, in GCC, one that we lack. */
function standIn(plan: Plan, name: string, note: (message: string) => void): Start | undefined {
  const order = levelEntries("O2").map((entry) => entry.pass);
  if (plan.passes.has(name) || !order.includes(name)) return undefined;
  for (const pass of order.slice(order.indexOf(name))) {
    const start = plan.instances.find((each) => each.passName === pass && each.pass && !each.off);
    if (!start) continue;
    note(`GCC's pass '${name}' is not simulated; starting at '${start.name}'`);
    return start;
  }
  return undefined;
}

const BEFORE_SSA = new Set(["ssa", "omplower", "lower", "eh", "cfg", "ompexp"]);

function startOfFlag(plan: Plan, name: string, report: Report): Start | undefined {
  if (BEFORE_SSA.has(name)) return undefined;
  if (name === "optimized") return name;
  const note = (message: string): void => report({ severity: "note", message });
  const named = plan.named(name, "--startwith");
  const wanted = named.find((each) => !each.off) ?? named[0];
  const group = plan.instances.find((each) => each.groups.includes(name));
  const start = wanted
    ? firstFrom(plan, wanted, note)
    : group
      ? firstFrom(plan, group, () => {})
      : standIn(plan, name, note);
  if (start) return start;
  throw new UsageError(
    `--startwith: this pipeline has no '${name}'; -fdump-passes lists its instances`,
  );
}

/** `dce2` is the second time that `dce` would run, whatever that instance is called. */
function startOfAnnotation(
  plan: Plan,
  definition: FunctionDefinition,
  report: Report,
): Start | undefined {
  const { startwith = "", location, name: owner } = definition;
  if (!plan.knows(startwith)) {
    throw new InputError({
      message: `in the startwith of '${owner}': ${plan.unknown(startwith)}`,
      location,
    });
  }
  const [, name = startwith, digits = "1"] = plan.passes.has(startwith)
    ? []
    : (/^(.*?)(\d+)$/.exec(startwith) ?? []);
  if (BEFORE_SSA.has(name) || plan.instances.length === 0) return undefined;
  if (name === "optimized" || name === "expand") return "optimized";
  const note = (message: string): void =>
    report({ severity: "note", message: `in '${owner}': ${message}`, location });
  const runs = plan.instances.filter(
    (each) => each.passName === name && !each.off && !each.offFor.has(owner),
  );
  const wanted = runs[Number(digits) - 1];
  if (wanted) return firstFrom(plan, wanted, note);
  const group = plan.instances.find((each) => each.groups.includes(name));
  const start = group ? firstFrom(plan, group, () => {}) : standIn(plan, name, note);
  if (!start) note(`this pipeline never reaches '${startwith}', so every pass is skipped`);
  return start ?? "optimized";
}
