import { spawnSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { parse } from "../../../src/index.ts";
import { midend, scratchFolder } from "../../support/cli.ts";
import { needs } from "../../support/needs.ts";

/** What stands before the access on each line, from line 2 on. */
const starts = ["/* 日本語ééé */ ", "\t\t", " \t/*\t*/", "/* 😀 e\u0301 한 Ａ 𝒳 */ "];
const heads = starts.map((start, i) => `int ${"fghi"[i]}(void){ ${start}return `);
const source = `int a[2];\n${heads.map((head) => `${head}a[5]; }\n`).join("")}`;
const opt = (files, ...flags) =>
  midend(["opt", Object.keys(files)[0], "-O2", "-Wall", ...flags], { cwd: scratchFolder(files) });
const regions = ({ stderr }) =>
  JSON.parse(stderr).runs[0].results.map(({ locations }) => locations[0].physicalLocation.region);

describe.runIf(needs("gcc-plugin"))("the columns of a warning about C", () => {
  const files = { "x.c": source };

  it("are GCC's in text, and so are the line and the marks under it", () => {
    const env = { ...process.env, LC_ALL: "C.UTF-8" };
    const flags = ["-O2", "-Wall", "-fno-ipa-icf", "-S", "x.c"];
    const gcc = spawnSync("gcc", flags, { cwd: scratchFolder(files), encoding: "utf8", env });
    const shown = ({ stderr }) =>
      [...stderr.matchAll(/^(x\.c:\d+:\d+): warning.*\n(.*\n.*)/gm)].map((each) => each.slice(1));
    expect(shown(gcc)).toHaveLength(starts.length);
    expect(shown(opt(files))).toEqual(shown(gcc));
  });

  it("count code points in SARIF, which says so", () => {
    const result = opt(files, "-fdiagnostics-format=sarif");
    expect(JSON.parse(result.stderr).runs[0].columnKind).toBe("unicodeCodePoints");
    expect(regions(result)[0]).toEqual({ startLine: 2, startColumn: 34, endColumn: 38 });
    expect(regions(result).map(({ startColumn }) => startColumn)).toEqual(
      heads.map((head) => Array.from(head).length + 1),
    );
  });

  it("are given in both of GCC's units in JSON, where those differ", () => {
    const [first] = JSON.parse(opt(files, "-fdiagnostics-format=json").stderr);
    expect(first.locations[0].start).toMatchObject({
      column: 37,
      "display-column": 37,
      "byte-column": 43,
    });
  });

  it("count a byte of Latin-1 as one", () => {
    const text = Buffer.from("int a[2];\nint f(void){ /* é° */ return a[5]; }\n", "latin1");
    expect(regions(opt({ "x.c": text }, "-fdiagnostics-format=sarif"))[0].startColumn).toBe(30);
  });
});

describe("the columns in .gimple text", () => {
  const text = (statement) =>
    `char b[4];\nvoid __GIMPLE (ssa) f (char *s) { __BB(2):\n\t/* 日😀 */ ${statement}\nreturn; }\n`;
  const copy = "__builtin_memcpy (&b, s_1(D), 7ul);";

  it("are alike for an error and a warning", () => {
    expect(() => parse(text("?"))).toThrow(":3:20: error");
    expect(opt({ "x.gimple": text(copy) }).stderr).toContain("x.gimple:3:20: warning");
    for (const statement of ["?", copy]) {
      const [region] = regions(opt({ "x.gimple": text(statement) }, "-fdiagnostics-format=sarif"));
      expect(region.startColumn).toBe(11);
    }
  });
});
