/** Which of the user's edits and passes each ordering of a comparison gets. */
import type { Program } from "../../../ir/core/program.ts";
import type { Pass } from "../../../passes/pass.ts";
import type { OptimizeOptions } from "../../manager/options.ts";
import { Plan } from "../../manager/plan.ts";
import { isBuiltinName, pluginNotes, slotsTakenBy } from "../../manager/plugin-notes.ts";

export type Orderings = readonly (readonly [name: string, passes: string])[];

/**
 * A plugin's `bswap` takes GCC's slot in every `O2`, so `O2` against `O2,bswap` would show no gain.
 * Once an ordering names such a pass, those that do not are measured without it. Wherever else a
 * plugin's pass gets into the baseline, a note says so.
 */
export function settleOrderings(
  program: Program,
  given: Orderings,
  baseline: string,
  options: OptimizeOptions,
): Orderings {
  const note = (message: string): void => options.report?.({ severity: "note", message });
  const plansOf = (orderings: Orderings): Plan[] =>
    orderings.map(([, passes]) => new Plan(program, { ...options, passes }));
  const names = (pass: Pass, plan: Plan): boolean =>
    plan.instances.some((each) => each.pass === pass && !each.isOfLevel);
  const label = (name: string): string =>
    name === baseline ? `the baseline '${name}'` : `'${name}'`;
  const plugins = options.plugins ?? [];

  let orderings = given;
  for (const pass of plugins.filter(({ name }) => !isBuiltinName(name))) {
    const plans = plansOf(orderings);
    if (!plans.some((plan) => names(pass, plan))) continue;
    orderings = orderings.map(([name, passes], i) => {
      if (names(pass, plans[i]!) || slotsTakenBy(pass, plans[i]!).length === 0)
        return [name, passes];
      note(
        `${label(name)} is measured without the plugin's pass '${pass.name}', which it does not name`,
      );
      return [name, `${passes} --replace=${pass.name}:`];
    });
  }

  const plans = plansOf(orderings);
  for (const message of pluginNotes(plugins, plans)) note(message);
  const reference = plans[orderings.findIndex(([name]) => name === baseline)];
  for (const pass of plugins) {
    const isUnnamed = reference?.instances.some(
      (each) => each.pass === pass && !each.off && (each.isOfLevel || each.isOfOptions),
    );
    if (!isUnnamed) continue;
    const mend = isBuiltinName(pass.name)
      ? `rename it, and add --order='mine=O2 --replace=${pass.name}:NEW-NAME'`
      : `name it in one ordering only, as in --order=O2 --order='mine=O2 --insert-after=fre3:${pass.name}'`;
    note(
      `${label(baseline)} runs the plugin's pass '${pass.name}' too; to measure that pass, ${mend}`,
    );
  }
  return orderings;
}
