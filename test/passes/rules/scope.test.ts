import { expect, it } from "vitest";
import { folded } from "./support.ts";

it.each([
  ["int", "r = a * b;", true],
  ["__complex__ int", "r = a + b;", true],
  ["__complex__ int", "r = a * b;", false],
  ["__complex__ double", "r = a * b;", false],
  ["__typeof__ (char *)", "r = a & b;", true],
  ["__typeof__ (char *)", "r = a * b;", false],
])("on %s, a rule for '%s' applies: %s", (type, body, applies) => {
  const rules = "(for op (plus mult bit_and) (simplify (op @0 @1) @0))";
  expect(/[*+&]/.test(folded(body, { type, rules }).code)).toBe(!applies);
});

it("neither looks through nor builds a complex product", () => {
  const type = "__complex__ double";
  const inner = folded("t = a * b; r = -t;", {
    type,
    rules: "(simplify (negate (mult @0 @1)) @0)",
  });
  expect(inner.code).toContain("-t");
  const built = folded("r = a + b;", { type, rules: "(simplify (plus @0 @1) (mult @0 @1))" });
  expect(built).toMatchObject({ code: expect.stringContaining("a + b"), messages: [] });
});
