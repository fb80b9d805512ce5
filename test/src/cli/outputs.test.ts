import { spawnSync } from "node:child_process";
import { linkSync, openSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { cliPath, midend, scratchFolder } from "../../support/cli.ts";
import { needs } from "../../support/needs.ts";

const plugin = (more) => `import { definePass } from "midend/pass";
  export const p = definePass({ name: "p", summary: "", run() { console.error("ran"); } }); ${more}`;
const files = {
  "f.gimple": "int __GIMPLE main (void) { return 0; }",
  "f.c": '#include "my limits.h"\nint main (void) { return ZERO; }',
  "my limits.h": "#define ZERO 0\n",
  "r.pd": "(simplify (plus @0 integer_zerop) @0)",
  "p.ts": plugin(""),
};
const contents = (cwd) =>
  Object.fromEntries(readdirSync(cwd).map((name) => [name, readFileSync(join(cwd, name), "utf8")]));

function refuses(args, status, message) {
  const cwd = scratchFolder(files);
  const result = midend(args, { cwd });
  expect(result).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(message) });
  expect(result.stderr).not.toContain("ran");
  expect(contents(cwd)).toEqual(files);
}

describe("an output that is an input is refused", () => {
  it.each([
    "opt f.gimple -o f.gimple",
    "opt f.gimple -o ./f.gimple",
    "import f.c -o f.c",
    "report f.gimple -o f.gimple",
    "compare f.gimple -o f.gimple",
    "search f.gimple -o f.gimple",
    "search f.gimple --checkpoint=f.gimple",
    "search f.c --holdout=f.gimple -o f.gimple",
    "reduce f.gimple -o f.gimple",
    "bisect f.gimple --trace=f.gimple",
    "run f.gimple --stats=f.gimple",
    "test f.gimple --junit=f.gimple",
    "opt f.gimple -fdump-tree-all=f.gimple",
    "opt f.gimple -fopt-info=f.gimple",
    "opt f.gimple --plugin=p.ts -o p.ts",
    "opt f.gimple --rules=r.pd -o r.pd",
  ])("%s", (line) => refuses(line.split(" "), 2, "would overwrite"));

  it.runIf(needs("gcc"))("for an included header", () =>
    refuses(["opt", "f.c", "--emit=c", "-o", "my limits.h"], 2, "would overwrite"),
  );

  it.each([symlinkSync, linkSync])("through a link (%#)", (link) => {
    const cwd = scratchFolder(files);
    link(join(cwd, "f.gimple"), join(cwd, "out"));
    expect(midend(["opt", "f.gimple", "-o", "out"], { cwd }).stderr).toContain(
      "which is the input 'f.gimple'",
    );
  });

  it("on standard input", () => {
    const cwd = scratchFolder(files);
    const stdio = [openSync(join(cwd, "f.gimple")), "pipe", "pipe"];
    expect(
      spawnSync(process.execPath, [cliPath, "opt", "-", "-o", "f.gimple"], { cwd, stdio }).status,
    ).toBe(2);
  });
});

it("refuses two outputs in one file, and lets dumps and remarks share one", () => {
  refuses("opt f.gimple -o x --stats=./x".split(" "), 2, "would both write");
  const cwd = scratchFolder({ ...files, log: "old", out: "old" });
  const args =
    "opt f.gimple -fdump-tree-ssa=log -fopt-info=log -o out --stats=/dev/null --trace=/dev/null";
  expect(midend(args.split(" "), { cwd }).status).toBe(0);
  expect(contents(cwd)).toMatchObject({
    log: expect.stringContaining("main"),
    out: expect.stringContaining("main"),
  });
});

it.each([
  [
    "search f.gimple --jobs=1 -o nodir/x.json",
    "cannot write 'nodir/x.json': there is no such file or folder",
  ],
  ["compare f.gimple -o .", "it is a folder"],
  ["opt f.gimple --stats=f.c/x", "a part of the path is not a folder"],
  ["search f.gimple --jobs=1 -fdump-tree-all --dump-dir=f.c", "a part of the path is not a folder"],
])("checks the outputs of '%s' before any pass runs", (line, message) =>
  refuses([...line.split(" "), "--plugin=p.ts", "--passes=p"], 1, message),
);

it.runIf(process.platform === "linux")(
  "gives a search's result to standard output if its file fails late",
  () => {
    const result = midend(
      "search f.gimple --budget=2 --jobs=1 --format=json -o /dev/full".split(" "),
      { cwd: scratchFolder(files) },
    );
    expect(result).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("the disk is full"),
    });
    expect(JSON.parse(result.stdout)).toHaveProperty("best");
  },
);

it.runIf(needs("gcc")).each(["opt f.c", "compare f.gimple --native --runs=1"])(
  "names a bad TMPDIR in '%s'",
  (line) => {
    const cwd = scratchFolder(files);
    const { status, stderr } = midend(line.split(" "), { cwd, env: { TMPDIR: join(cwd, "gone") } });
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/cannot make temporary files in '.*gone'.*\n.*set TMPDIR/),
    ]);
  },
);

describe("a plugin's timer", () => {
  const withPlugin = (more, line) =>
    spawnSync(process.execPath, [cliPath, ...line.split(" "), "--plugin=p.ts"], {
      cwd: scratchFolder({ ...files, "p.ts": plugin(more) }),
      encoding: "utf8",
      maxBuffer: 2 ** 24,
      timeout: 120_000,
    });

  it.each(["opt f.gimple", "passes", "test f.gimple", "search f.gimple --budget=4 --jobs=2"])(
    "does not keep '%s' alive",
    (line) => {
      expect(withPlugin("setInterval(() => {}, 1000);", line).status).toBe(0);
    },
  );

  it("does not cut short what the plugin printed", () => {
    const { stdout } = withPlugin(
      'setInterval(() => {}, 1000); console.log("x".repeat(2 ** 20));',
      "opt f.gimple -o /dev/null",
    );
    expect(stdout).toHaveLength(2 ** 20 + 1);
  });

  it("that throws gets a message", () => {
    const { status, stderr } = withPlugin(
      'setTimeout(() => { throw new Error("late"); }); await new Promise((done) => setTimeout(done, 50));',
      "opt f.gimple",
    );
    expect([status, stderr]).toEqual([
      70,
      expect.stringContaining("thrown outside any pass: late"),
    ]);
    expect(stderr).not.toMatch(/^\s+at /m);
  });
});
