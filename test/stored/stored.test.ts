/** What users stored with a release must open in every later one. Never regenerate these files. */
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { formatResult, optimize, parse, parseRules, print, run } from "../../src/index.ts";
import { snapshot } from "../../src/vitest.ts";

const stored = (name) => readFileSync(new URL(name, import.meta.url), "utf8");

describe("version 1", () => {
  it("of a .gimple file runs as it did, also after being printed again or optimized", () => {
    const program = parse(stored("1/program.gimple"));
    for (const each of [program, parse(print(program)), optimize(program).program])
      expect(run(each).stdout).toBe("60 -7 1.5 8 2 0.1\n");
  });

  it("of a .gimple file keeps its counts, and the probabilities of its cases", () => {
    const program = parse(stored("1/counts.gimple"));
    const dump = print(program, { format: "dump" });
    expect(dump.match(/count: \d+/g)).toEqual(["count: 10", "count: 2", "count: 10"]);
    expect(dump).toMatch(/default: <L4> \[75.00%\], case 1 \.\.\. 2: <L3> \[25.00%\]/);
    expect(print(parse(print(program)), { format: "dump" })).toBe(dump);
  });

  it("of a snapshot still matches", () => {
    expect(snapshot(parse(stored("1/program.gimple")))).toBe(stored("1/program.snapshot"));
  });

  it("of a rule file loads whole", () => {
    const complaints = [];
    const text = stored("1/rules.pd");
    const rules = parseRules(text, { report: (each) => complaints.push(each) });
    expect(complaints).toEqual([]);
    expect(rules).toHaveLength(text.match(/\(simplify/g).length);
  });

  it("of a search's result can be shown, and its winner run", () => {
    const result = JSON.parse(stored("1/search.json"));
    for (const format of ["table", "csv", "html"])
      expect(formatResult(result, format)).toContain(String(result.best.score));
    const { program } = optimize(parse(stored("1/program.gimple")), { passes: result.best.passes });
    expect(run(program).stdout).toBe("60 -7 1.5 8 2 0.1\n");
  });

  it("of a comparison can be shown", () => {
    const result = JSON.parse(stored("1/compare.json"));
    for (const format of ["table", "csv", "html"])
      expect(formatResult(result, format)).toMatch(/early[^]*late/);
  });
});
