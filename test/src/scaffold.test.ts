import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { builtinPasses } from "../../passes/pipeline.ts";
import { beforeAll, describe, expect, it } from "vitest";
import { load, loadPlugin, optimize, print } from "../../src/index.ts";
import { packageFile } from "../../src/io/package-root.ts";
import { midend, scratchFolder } from "../support/cli.ts";
import { sh } from "../support/install.ts";
import { needs } from "../support/needs.ts";

describe.runIf(needs("gcc-plugin", "corpus"))("a copy of", () => {
  const inputs = [
    "bench/corpus/json.c",
    "bench/corpus/table.c",
    "examples/tour.c",
    ...`cunroll/inner cunroll/unrolled ifcombine/combined ldist/generated modref/calls sccp/replaced
        sra/split static-var/variables strlen/folds strlen/fortified stv/x86-64 tailr/loops
        ../src/diagnostics/object-sizes warnings/bounds warnings/copy-bounds warnings/format-1 warnings/heap warnings/uninitialized`
      .split(/\s+/)
      .map((name) => `test/passes/${name}.c`),
  ];
  const warnings = ["-Wall", "-Walloca"];
  /** Each program as it is given, and as each instance of -O2 finds it. */
  const starts = [];
  beforeAll(() => {
    for (const file of inputs) {
      const program = load(packageFile(file));
      starts.push({ program, properties: [] });
      optimize(program, { warnings, history: false, onStart: (start) => starts.push(start) });
    }
  });

  it.each(builtinPasses)("$name gives what the original gives", async (original) => {
    const cwd = scratchFolder();
    expect(midend(["new", "copy", `--from=${original.name}`], { cwd })).toMatchObject({
      status: 0,
      stderr: "",
    });
    const [copy, ...others] = await loadPlugin(join(cwd, "copy"));
    expect([copy.name, others]).toEqual(["copy", []]);

    let didSomething = false;
    for (const { program, properties, pass } of starts) {
      if (pass && pass !== original) continue;
      const [theirs, mine] = [original, copy].map((each) =>
        optimize(program, { passes: [each], properties, warnings }),
      );
      const said = ({ diagnostics }) => diagnostics.map((each) => each.message);
      expect(mine.steps[0].properties).toEqual(theirs.steps[0].properties);
      if (theirs.program === program) expect(mine.program === program).toBe(true);
      else expect(print(mine.program)).toBe(print(theirs.program));
      // The checks of strings run in strlen's instance, and are no part of its source.
      if (original.name !== "strlen") expect(said(mine)).toEqual(said(theirs));
      didSomething ||= theirs.program !== program || said(theirs).length > 0;
    }
    expect(didSomething || original.name === "loopdone").toBe(true);
  });
});

it.runIf(needs("gcc-plugin"))("writes tests that pass under vitest and under midend test", () => {
  const cwd = scratchFolder({ "package.json": '{ "type": "module" }' });
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(packageFile(), join(cwd, "node_modules", "midend"));
  symlinkSync(packageFile("node_modules", "vitest"), join(cwd, "node_modules", "vitest"));
  for (const args of [
    ["switch"],
    ["my-inline", "--from=inline"],
    ["formats", "--from=warn-printf"],
  ])
    expect(midend(["new", ...args], { cwd }).status).toBe(0);
  expect(midend(["test", "switch", "my-inline", "formats"], { cwd }).stdout).toMatch(
    /^# of expected passes\s+7\n$/m,
  );
  const vitest = packageFile("node_modules", "vitest", "vitest.mjs");
  sh(
    cwd,
    process.execPath,
    vitest,
    "run",
    "--reporter=json",
    "--outputFile=out.json",
    "--testTimeout=200000",
  );
  const report = JSON.parse(readFileSync(join(cwd, "out.json"), "utf8"));
  expect(report).toMatchObject({ numPassedTests: 7, numFailedTests: 0 });
});

it("never overwrites", () => {
  const cwd = scratchFolder({ "mine/index.ts": "my work", file: "more" });
  for (const name of ["mine", "file"])
    expect(midend(["new", name], { cwd })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("exists already"),
    });
  expect(readdirSync(join(cwd, "mine"))).toEqual(["index.ts"]);
  expect(readFileSync(join(cwd, "mine", "index.ts"), "utf8")).toBe("my work");
});

it.each([
  [["2fast"], "a pass's name is a letter"],
  [['a"b'], "a pass's name is a letter"],
  [["O2"], "which flags use"],
  [["mine", "--from=dcee"], "did you mean 'dce'"],
  [["mine", "--from=fre3"], "it is an instance of 'fre'"],
])("refuses %j, and writes nothing", (args, message) => {
  const cwd = scratchFolder();
  expect(midend(["new", ...args], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
  expect(existsSync(join(cwd, args[0]))).toBe(false);
});
