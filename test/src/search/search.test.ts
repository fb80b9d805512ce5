import { describe, expect, it } from "vitest";
import { sizeOf } from "../../../ir/core/program.ts";
import { calleeName } from "../../../ir/core/statements.ts";
import { definePass } from "../../../passes/pass.ts";
import { optimize } from "../../../src/manager/optimize.ts";
import { run } from "../../../src/run/index.ts";
import { search } from "../../../src/search/search.ts";
import { tour } from "./support.ts";

const program = tour();
const sizeAfter = (passes) => sizeOf(optimize(program, { passes }).program);
const pool = ["ccp", "thread", "cddce", "tailr"];
const pass = (name, run) => definePass({ name, summary: "", run });
/** A function as the objective keeps the search in this thread. */
const here = { objective: sizeOf, pool };

describe("search", () => {
  it.each(["random", "greedy", "genetic"])("%s spends its budget and trims", async (strategy) => {
    const { best, evaluated, checked } = await search(program, { ...here, strategy, budget: 40 });
    expect([evaluated, checked]).toEqual([40, true]);
    expect(best.score).toBeLessThan(sizeOf(program));
    expect(sizeAfter(best.passes)).toBe(best.score);
    const passes = best.passes.split(",");
    expect(pool).toEqual(expect.arrayContaining(passes));
    for (const at of passes.keys())
      expect(sizeAfter(passes.toSpliced(at, 1))).toBeGreaterThan(best.score);
  });

  it("starts a genetic search from the levels", async () => {
    const { best } = await search(program, { objective: sizeOf, budget: 3 });
    expect(best.score).toBeLessThanOrEqual(Math.min(...["O1", "O2", "Os"].map(sizeAfter)));
  });

  it("says what an exhaustive search has proved, and no more", async () => {
    const exhaustive = (more) => search(program, { ...here, strategy: "exhaustive", ...more });
    const all = await exhaustive({ budget: 5000 });
    expect(all.optimal).toBe(true);
    expect(all.evaluated).toBeLessThan(5000);
    const pairs = await exhaustive({ length: 2 });
    const least = Math.min(...pool.flatMap((a) => pool.map((b) => sizeAfter([a, b]))));
    expect(pairs).toMatchObject({ optimal: false, optimalUpTo: 2, best: { score: least } });
    expect(all.best.score).toBeLessThanOrEqual(least);
    expect(await exhaustive({ budget: 7 })).toMatchObject({ optimal: false, optimalUpTo: 1 });
  });

  it("counts steps on a thread that runs the sources", async () => {
    const { best, baseline } = await search(program, {
      objective: "steps",
      pool,
      budget: 12,
      jobs: 1,
    });
    expect(run(optimize(program, { passes: best.passes }).program).steps).toBe(best.score);
    expect(run(optimize(program).program).steps).toBe(baseline.score);
  });

  it("adds up a set, and scores the winner on what was held out", async () => {
    const other = optimize(program, { passes: "tailr" }).program;
    const set = [program, other].map((each, i) => ({ name: `p${i}`, program: each }));
    const holdout = [{ name: "held", program: optimize(program, { passes: "inline" }).program }];
    const result = await search(set, { ...here, budget: 20, holdout });
    const after = (each) => sizeOf(optimize(each.program, { passes: result.best.passes }).program);
    expect(result.best.score).toBe(after(set[0]) + after(set[1]));
    expect(result.holdout).toMatchObject([{ name: "held", best: after(holdout[0]) }]);
  });

  const faulty = {
    miscompile: pass("bad", (fn) => {
      for (const statement of fn.statements())
        if (statement.kind === "call" && !statement.lhs && calleeName(statement) === "printf")
          fn.remove(statement);
    }),
    crash: pass("bad", () => {
      throw new Error("boom");
    }),
    timeout: pass("bad", () => {
      for (;;);
    }),
  };
  it.each(Object.keys(faulty))("reports a %s, which never wins", async (fault) => {
    const result = await search(program, {
      plugins: [faulty[fault]],
      pool: ["bad", "cddce"],
      baseline: "cddce",
      strategy: "exhaustive",
      timeLimit: fault === "timeout" ? 2 : 60,
      length: 2,
    });
    expect(result.best).toEqual({ passes: "cddce", score: sizeAfter("cddce") });
    expect(result.failures[0]).toMatchObject({ fault, passes: expect.stringContaining("bad") });
    expect(result.optimal).toBe(fault !== "timeout");
  });

  it("refuses what it cannot do", async () => {
    await expect(search(program, { pool: ["cdcde"] })).rejects.toThrow(/did you mean/);
    await expect(search(program, { budget: 0 })).rejects.toThrow(/--budget/);
    await expect(search(program, { ...here, jobs: 2 })).rejects.toThrow(/'files'/);
    await expect(search(program, { objective: () => NaN })).rejects.toThrow(/finite/);
    await expect(search(program, { objective: "steps", entry: "f" })).rejects.toThrow(
      /no function 'f'/,
    );
  });
});
