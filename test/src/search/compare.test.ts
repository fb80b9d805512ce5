import { describe, expect, it } from "vitest";
import { packageFile } from "../../../src/io/package-root.ts";
import { sizeOf } from "../../../ir/core/program.ts";
import { definePass } from "../../../passes/pass.ts";
import { parse } from "../../../src/index.ts";
import { optimize } from "../../../src/manager/optimize.ts";
import { run } from "../../../src/run/index.ts";
import { compare } from "../../../src/search/compare/compare.ts";
import { formatResult } from "../../../src/search/output/format.ts";
import { midend } from "../../support/cli.ts";
import { needs } from "../../support/needs.ts";
import { tour, tourFile } from "./support.ts";

const program = tour();
const after = (passes, from = program) => optimize(from, { passes }).program;

describe("compare", () => {
  it("gives figures, ratios and their geometric mean", () => {
    const set = [program, after("ccp")].map((each, i) => ({ name: `p${i}`, program: each }));
    const orderings = Object.entries({ some: "cddce", none: "" });
    const result = compare(set, { orderings, baseline: "none", runs: 3 });
    const [first] = result.measurements;
    expect(first).toMatchObject({ size: sizeOf(after("cddce")), steps: run(after("cddce")).steps });
    expect(first.ms.least).toBeLessThanOrEqual(first.ms.median);
    const [a, b] = set.map((each) => sizeOf(after("cddce", each.program)) / sizeOf(each.program));
    expect(result.orderings[0].ratios.size).toBeCloseTo(Math.sqrt(a * b), 10);
    expect(result.orderings[1].ratios.size).toBe(1);
  });

  it("shows what each pass is worth, and which enables which", () => {
    const orderings = [["a", "thread,cddce,loopdone"]];
    const { ablation, pairs } = compare(program, { orderings, runs: 1, ablate: true, pairs: true });
    expect(ablation.map(({ pass }) => pass)).toEqual(["thread", "cddce", "loopdone"]);
    expect(ablation[1].size).toBeCloseTo(sizeOf(after("thread")) / sizeOf(after("thread,cddce")));
    expect(ablation[2]).toMatchObject({ size: 1, steps: 1 });
    expect(pairs).toContainEqual({
      first: "thread",
      second: "cddce",
      alone: sizeOf(program) - sizeOf(after("cddce")),
      after: sizeOf(after("thread")) - sizeOf(after("thread,cddce")),
    });
    expect(pairs.map(({ second }) => second)).not.toContain("loopdone");
  });

  it("gives no figures for an ordering that miscompiles", () => {
    const mute = definePass({
      name: "mute",
      summary: "",
      run(fn) {
        for (const each of fn.statements()) if (each.kind === "call" && !each.lhs) fn.remove(each);
      },
    });
    const options = { orderings: [["a", "mute"]], plugins: [mute], runs: 1 };
    expect(() => compare(program, options)).toThrow(/'a' miscompiles/);
  });

  it("keeps names as text in CSV and HTML", () => {
    const set = [{ name: '<script>"x",y', program }];
    const result = compare(set, { orderings: [["=1+<b>", "dce"]], runs: 1, ablate: true });
    expect(formatResult(result, "csv")).toContain(`\n"<script>""x"",y",'=1+<b>,`);
    const page = formatResult(result, "html");
    expect(page).toContain("<svg");
    expect(page).toContain("&#60;script&#62;");
    expect(page).not.toMatch(/<script|<b>/);
  });

  it.runIf(needs("gcc-plugin"))("adds native figures and GCC's result", () => {
    const flags = [
      "--order=O0",
      "--order=O2",
      "--native",
      "--with-gcc",
      "--runs=1",
      "--format=json",
    ];
    const { stdout } = midend(["compare", packageFile("examples", "tour.c"), ...flags]);
    const [none, ours, gcc] = JSON.parse(stdout).measurements;
    expect(ours.textBytes).toBeLessThan(none.textBytes);
    expect(ours.nativeMs.median).toBeGreaterThan(0);
    expect(gcc.ordering).toBe("gcc");
    expect(gcc.steps).toBeLessThan(none.steps);
  });

  it("takes files that do not link as a set, and refuses an unknown pass", () => {
    const { stdout } = midend(["compare", tourFile, tourFile, "--order=a=dce", "--runs=1"]);
    expect(stdout.match(/tour\.gimple +a /g)).toHaveLength(2);
    const wrong = midend(["compare", tourFile, "--order=a=dcee"]);
    expect(wrong).toMatchObject({ status: 2, stderr: expect.stringContaining("did you mean") });
  });
});

describe("the warnings of a comparison", () => {
  const source = `char b[4];
void __GIMPLE (ssa) always (char *s) { __BB(2): __builtin_memcpy (&b, s_1(D), 9ul); return; }
void __GIMPLE (ssa) fill (char *p) { __BB(2): __builtin_memset (p_1(D), 0, 7ul); return; }
void __GIMPLE (ssa) caller (char *s) { __BB(2): fill (&b); always (s_1(D)); return; }
void __GIMPLE (ssa) unset (int *p) { int n; __BB(2): *p_1(D) = n_2(D); return; }
`;
  const input = parse(source, { file: "=<i>,.gimple" });
  const orderings = Object.entries({ plain: "waccess", inlined: "einline,waccess,uninit" });
  const compared = (options) => compare(input, { orderings, runs: 1, ...options });

  it("are gained or lost, with their cause, and only the baseline's are reported", () => {
    const reported = [];
    const result = compared({ report: (each) => each.option && reported.push(each.function) });
    const change = { option: "-Wstringop-overflow=", function: "caller", since: "einline" };
    expect(result.warnings).toMatchObject([{ ...change, ordering: "inlined", change: "gained" }]);
    expect(result.measurements.map((each) => each.warnings)).toEqual([1, 2]);
    expect(reported).toEqual(["always"]);
    expect(compared({ baseline: "inlined" }).warnings).toMatchObject([
      { ...change, ordering: "plain", change: "lost" },
    ]);
  });

  it("follow the -W flags", () => {
    const options = (...warnings) => compared({ warnings }).warnings.map((each) => each.option);
    expect(options("-Wall", "-Wno-stringop-overflow")).toEqual(["-Wuninitialized"]);
    expect(options("-w")).toEqual([]);
  });

  it("are in every format, as text", () => {
    const result = compared({});
    expect(formatResult(result)).toMatch(/inlined +gained +-Wstringop-overflow= .* einline /);
    expect(formatResult(result, "csv")).toContain(`gained,'-Wstringop-overflow=,"'=<i>,.gimple:3:`);
    expect(JSON.parse(formatResult(result, "json")).warnings[0].inlinedAt).toHaveLength(1);
    expect(formatResult(result, "html")).toContain("=&#60;i&#62;,.gimple:3:");
    expect(formatResult(result, "html")).not.toContain("<i>");
  });
});
