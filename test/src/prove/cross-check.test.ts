import { expect, it, vi } from "vitest";
import { parseRules } from "../../../passes/rules/index.ts";
import { Prover } from "../../../src/prove/prove-rule.ts";

// Diagrams that find no counterexample to anything, and let every rule fire.
vi.mock("../../../src/smt/circuits.ts", () => ({
  solveByDiagrams: (facts: unknown[]) => (facts.length > 0 ? "impossible" : new Map()),
}));

const [wrong] = parseRules("(simplify (bit_and @0 @1) (bit_ior @0 @1))");
const prove = (solver: "auto" | "z3" | "both") =>
  new Prover(wrong!, { widths: [8], solver }).prove();

it("catches faulty diagrams, on which Z3 alone does not depend", async () => {
  expect((await prove("auto")).verdict).toBe("proved");
  expect((await prove("z3")).verdict).toBe("refuted");
  const { verdict, reason, crossCheck } = await prove("both");
  expect([verdict, reason]).toEqual(["unknown", "the two solvers disagree"]);
  expect(crossCheck!.disagreed).toBeGreaterThan(0);
});
