import { describe, expect, it } from "vitest";
import { parseRules } from "../../../passes/rules/index.ts";
import { builtinRules } from "../../../passes/rules/rule-set.ts";
import { fire } from "./firing.ts";
import { folded } from "./support.ts";

const FIRINGS = Number(process.env.MIDEND_RULE_FIRINGS ?? 6);

describe("each built-in rule fires, and keeps the value of what it rewrites", () => {
  it.each(builtinRules().map((rule) => [rule.name, rule] as const))("%s", (_, rule) => {
    const { fired, faults } = fire(rule, FIRINGS);
    expect(faults).toEqual([]);
    expect(fired).toBeGreaterThan(0);
  });
});

it.each([
  ["unsigned", true],
  ["signed", false],
])("drops the test of a bit whose result is one %s bit: %s", (sign, drops) => {
  const { code } = folded(`<unnamed-${sign}:1> bit; t = a & 1; bit = t != 0; r = (int) bit;`);
  expect(code.includes("(int)")).toBe(!drops);
});

it("gives each built-in rule a name of its own", () => {
  const names = builtinRules().map((rule) => rule.name);
  expect(names.filter((name, i) => !name || names.indexOf(name) !== i)).toEqual([]);
});

it.each([
  "(simplify (minus (negate @0) @1) (minus (negate! @1) @0))",
  "(simplify (minus @0 @0) { build_zero_cst (type); })",
  "(simplify (plus (plus @0 INTEGER_CST@1) INTEGER_CST@2) (plus @0 (plus @1 @2)))",
])("catches the wrong rule %s", (text) => {
  const rules = parseRules(text);
  expect(fire(rules[0]!, 500, rules).faults[0]).toMatch(/gave .*, and .* gives/);
});

it("tells when a rule never fires", () => {
  const rules = parseRules("(simplify (negate @0) (if (element_precision (type) > 200) @0))");
  expect(fire(rules[0]!, 1, rules).fired).toBe(0);
});
