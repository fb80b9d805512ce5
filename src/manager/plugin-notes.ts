/** Tells users where their passes run unasked, and which of them never run. */
import { builtinPasses } from "../../passes/pipeline.ts";
import type { Pass } from "../../passes/pass.ts";
import type { Instance, Plan } from "./plan.ts";

export function isBuiltinName(name: string): boolean {
  return builtinPasses.some((pass) => pass.name === name);
}

/** The instances that a level gave to a pass because it has the name of one of GCC's. */
export function slotsTakenBy(pass: Pass, plan: Plan): Instance[] {
  return plan.instances.filter((each) => each.pass === pass && each.isOfLevel && !each.off);
}

/** `plans` are all that a command runs. */
export function pluginNotes(plugins: readonly Pass[], plans: readonly Plan[]): string[] {
  return plugins.flatMap((pass) => {
    if (builtinPasses.includes(pass)) return [];
    const subject = `the plugin's pass '${pass.name}'`;
    if (plans.every((plan) => plan.passes.get(pass.name) !== pass))
      return `${subject} does not run, since a later plugin has a pass of that name; rename one`;
    const instances = plans.flatMap((plan) => plan.instances.filter((each) => each.pass === pass));
    if (instances.length === 0) return `${subject} does not run; ${howToPlace(pass, plans[0]!)}`;
    const slots = [
      ...new Set(plans.flatMap((plan) => slotsTakenBy(pass, plan)).map(({ name }) => name)),
    ];
    const at = slots.length > 0 ? ` at ${slots.join(", ")}` : "";
    const mend = "rename it to place it yourself";
    if (isBuiltinName(pass.name))
      return `${subject} runs in place of the built-in one${at}; ${mend}`;
    return slots.length > 0
      ? `${subject} takes the place of GCC's pass of that name${at}; ${mend}`
      : [];
  });
}

function howToPlace({ name }: Pass, plan: Plan): string {
  const running = plan.instances.filter((each) => each.pass && !each.off);
  const after = running.find((each) => each.name === "fre3") ?? running.at(-1);
  const alone = `--passes=${name}`;
  return after
    ? `place it with --insert-after=${after.name}:${name}, or run it alone with ${alone}`
    : `run it with ${alone}, or with -O2 --insert-after=fre3:${name}`;
}
