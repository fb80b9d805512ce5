import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { packageFile } from "../../../src/io/package-root.ts";
import { midend, scratchFolder } from "../../support/cli.ts";
import { needs } from "../../support/needs.ts";

const example = packageFile("examples", "tailr.gimple");

function overviewIn(file: string) {
  const [, packed] = /id="overview">([^<]+)/.exec(readFileSync(file, "utf8"))!;
  return JSON.parse(gunzipSync(Buffer.from(packed, "base64")).toString());
}

it("writes a page with its libraries' licences, and what the other flags ask for", () => {
  const cwd = scratchFolder();
  const flags = ["--passes=tailr", "-fdump-tree-tailr=stdout", "--stats=stats.json"];
  const { status, stdout, stderr } = midend(["report", example, ...flags], { cwd });
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toContain("mult_acc");
  expect(stdout).not.toContain("Eliminated tail recursion");
  expect(existsSync(join(cwd, "stats.json"))).toBe(true);
  const page = join(cwd, "report.html");
  expect(overviewIn(page)).toMatchObject({ title: "tailr.gimple", functions: ["fact"] });
  expect(readFileSync(page, "utf8")).toMatch(/holds @dagrejs\/dagre:\s+Copyright/);
});

it("still writes the page when a pass fails", () => {
  const cwd = scratchFolder({
    "bad.ts": `import { definePass } from "midend";
      export const bad = definePass({ name: "bad", summary: "fail", run() { throw new Error("no"); } });`,
  });
  const { status } = midend(["report", example, "--plugin=bad.ts", "--passes=tailr,bad"], { cwd });
  expect(status).toBe(4);
  const { stages } = overviewIn(join(cwd, "report.html"));
  expect(stages.map(({ kind }) => kind)).toEqual(["input", "pass", "failure"]);
});

it.each([
  ["--gcc-side", "is not a .c or .i file"],
  ["--passes=tailrr", "there is no pass 'tailrr'"],
])("refuses %s, and writes nothing", (flag, message) => {
  const cwd = scratchFolder();
  const { status, stderr } = midend(["report", example, flag], { cwd });
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(existsSync(join(cwd, "report.html"))).toBe(false);
});

it.runIf(needs("gcc-plugin"))("matches a list of passes with GCC's instances in order", () => {
  const cwd = scratchFolder({
    "a.c": "int f (int x) { return x; }",
    "b.c": "int g (void) { return 1; }",
  });
  const flags = ["--passes=ccp,fold,ccp", "--gcc-side", "-o", "out.html"];
  expect(midend(["report", "a.c", "b.c", ...flags], { cwd }).status).toBe(0);
  const dumps = overviewIn(join(cwd, "out.html")).stages.map(({ gccDump }) => gccDump?.slice(5));
  expect(dumps).toEqual(["ssa", "ccp1", undefined, "ccp2", "optimized"]);
});
