import { expect, it } from "vitest";
import { type Rule } from "../../../passes/rules/index.ts";
import { builtinRules } from "../../../passes/rules/rule-set.ts";
import { variantsOf } from "../../../passes/rules/language/variants.ts";
import { checkRules } from "../../../src/prove/index.ts";
import { pathsOf } from "../../../src/prove/paths.ts";
import { Prover } from "../../../src/prove/prove-rule.ts";
import { solveBySampling } from "../../../src/smt/sample.ts";
import { Terms } from "../../../src/smt/terms.ts";
import { typingsOf, usualWidths } from "../../../src/prove/typings.ts";

/** Tries random values for each of these types, and tells how many questions that made. */
function sample(rule: Rule, open: ReadonlySet<string>) {
  const terms = new Terms();
  const asked = new Set<string>();
  for (const variant of variantsOf(rule)) {
    for (const typing of typingsOf(variant.pattern, usualWidths)) {
      for (const path of open.has(typing.label) ? pathsOf(terms, variant, typing) : []) {
        if (path.kind !== "rewrite") continue;
        const facts = [...path.premises, terms.any(path.failures)];
        const key = facts.map(({ id }) => id).join();
        if (!asked.has(key)) expect(solveBySampling(facts, 1000), rule.id).toBeUndefined();
        asked.add(key);
      }
    }
  }
  return asked.size;
}

it("proves 95% of the built-in rules, and finds no fault in the others", async () => {
  const rules = builtinRules();
  const proofs = await checkRules(rules, { timeLimit: 900 });
  expect(proofs.filter(({ verdict }) => verdict === "refuted")).toEqual([]);
  const open = rules.filter((_, i) => proofs[i]!.verdict !== "proved");
  expect(open.length, open.map(({ id }) => id).join()).toBeLessThanOrEqual(rules.length * 0.05);

  for (const rule of open) {
    const { reason, types } = proofs[rules.indexOf(rule)]!;
    expect(reason, rule.id).toBe("the solver gave up");
    const left = types.filter(({ verdict }) => verdict !== "proved").map(({ type }) => type);
    expect(sample(rule, new Set(left)), rule.id).toBeGreaterThan(0);
    // With more effort, every value of the 8-bit types is covered.
    const isNarrow = (type: string) => !/16|32|64|float|double|pointer/.test(type);
    if (!left.some(isNarrow)) continue;
    const narrow = await new Prover(rule, { widths: [8], effort: 30 }).prove();
    const unsettled = narrow.types.filter(
      ({ type, verdict }) => isNarrow(type) && verdict !== "proved",
    );
    expect(unsettled, rule.id).toEqual([]);
  }
}, 1_800_000);
