import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { midend, scratchFolder } from "../../support/cli.ts";

const wrong = "(simplify (minus (negate @0) @1) (minus (negate @1) @0))\n";
const right = "(simplify (bit_and @0 @0) @0)\n";

it("prints JSON in file order, and fails if a rule is refuted", () => {
  const cwd = scratchFolder({ "mine.pd": right + wrong });
  const { status, stdout } = midend(["rules", "check", "mine.pd", "--format=json"], { cwd });
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject([
    { rule: "mine.pd:1", verdict: "proved" },
    { rule: "mine.pd:2", verdict: "refuted", counterexample: { type: "int8", "@1": "-128" } },
  ]);
  expect(midend(["rules", "check", "mine.pd", "--only=mine.pd:1"], { cwd }).status).toBe(0);
});

it("saves a test that fails until the rule is mended", () => {
  const cwd = scratchFolder({ "my rules.pd": wrong });
  midend(["rules", "check", "my rules.pd", "--save-tests=saved"], { cwd });
  expect(midend(["test", "saved"], { cwd })).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^FAIL/m),
  });
  writeFileSync(join(cwd, "my rules.pd"), right);
  expect(midend(["test", "saved"], { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^PASS/m),
  });
});

it("calls a rule unknown when time runs out", () => {
  const cwd = scratchFolder({ "mine.pd": right });
  const { status, stdout } = midend(["rules", "check", "mine.pd", "--time-limit=0.001"], { cwd });
  expect([status, stdout]).toEqual([0, expect.stringContaining("unknown: the time limit")]);
});

it.each([["prove"], ["check", "--widths=0"], ["check", "--only=nothing"]])(
  "refuses %s %s",
  (...words) => {
    expect(midend(["rules", ...words]).status).toBe(2);
  },
);
