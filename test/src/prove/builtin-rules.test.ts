/** A sample of the built-in rules. `bench/proofs.ts` has them all. */
import { expect, it } from "vitest";
import { builtinRules } from "../../../passes/rules/rule-set.ts";
import { checkRules } from "../../../src/prove/index.ts";

const every = (step: number, first: number) => builtinRules().filter((_, i) => i % step === first);

it("proves 90% of a sample, and refutes none", async () => {
  const proofs = await checkRules(every(9, 3), { timeLimit: 900 });
  const open = proofs.filter(({ verdict }) => verdict !== "proved");
  expect(open.filter(({ reason }) => reason !== "the solver gave up")).toEqual([]);
  expect(open.length).toBeLessThanOrEqual(proofs.length * 0.1);
}, 900_000);

it("gets from Z3 alone the answers that its own deciders give", async () => {
  const names =
    /^(or_less_and|masks_combine|complement_sum|sums_differ|compare_with_limit|shift_down_and_up|times_minus_one)$/;
  const rules = builtinRules().filter(({ name }) => names.test(name!));
  const proofs = await checkRules(rules, { solver: "both", widths: [3, 8], timeLimit: 900 });
  const checks = proofs.map(({ crossCheck }) => crossCheck!);
  expect(checks.filter(({ disagreed }) => disagreed > 0)).toEqual([]);
  expect(checks.reduce((sum, { agreed }) => sum + agreed, 0)).toBeGreaterThan(30);
}, 900_000);
