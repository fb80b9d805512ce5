import { execFileSync, spawnSync } from "node:child_process";
import { lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { packageFile } from "../../../src/io/package-root.ts";
import { cliPath, midend, scratchFolder } from "../../support/cli.ts";
import { needs } from "../../support/needs.ts";

const source = `/* café */
int __GIMPLE (ssa) f (int x)
{
  int y;
  __BB(2):
  y_2 = x_1(D) + 5;
  y_3 = x_1(D) * 8;
  return y_3;
}
`;
const inFolder = (files = {}) => {
  const cwd = scratchFolder({ "f.gimple": source, ...files });
  return {
    cwd,
    opt: (...args) => midend(["opt", ...args], { cwd }),
    read: (name) => readFileSync(join(cwd, name), "utf8"),
  };
};

describe("results", () => {
  it("go to standard output, and read back from standard input", () => {
    const { status, stdout, stderr } = inFolder().opt("f.gimple", "--passes=dce");
    expect([status, stderr]).toEqual([0, ""]);
    expect(stdout).not.toContain("+ 5");
    expect(midend(["opt", "-", "-O0"], { input: stdout }).stdout).toBe(stdout);
  });

  it.each([
    ["dump", ";; Function f"],
    ["dot", "digraph"],
    ["json", '"format":"midend"'],
    ["c", "return"],
  ])("can be %s", (format, text) => {
    expect(inFolder().opt("f.gimple", `--emit=${format}`).stdout).toContain(text);
  });

  it("come with dumps named after the input and the instance", () => {
    const { cwd, opt, read } = inFolder();
    opt(
      "f.gimple",
      "--passes=dce,cddce,dce",
      "-fdump-tree-all",
      "-fdump-tree-dce1-details",
      "--dump-dir=out/dumps",
    );
    const suffixes = ["001t.ssa", "002t.dce1", "003t.cddce", "004t.dce2", "005t.optimized"];
    expect(readdirSync(join(cwd, "out/dumps"))).toEqual(suffixes.map((each) => `f.gimple.${each}`));
    expect(read("out/dumps/f.gimple.002t.dce1")).toContain("Deleting : y_2 = x_1(D) + 5;");
  });

  it("append the dumps of several instances to one file", () => {
    const { opt, read } = inFolder({ "all.txt": "stale" });
    opt("f.gimple", "--passes=dce,dce", "-fdump-tree-dce=all.txt");
    expect(read("all.txt").match(/;; Function f|stale/g)).toEqual([
      ";; Function f",
      ";; Function f",
    ]);
  });

  it("come with figures, a trace and reports", () => {
    const { opt, read } = inFolder();
    const { stderr } = opt(
      "f.gimple",
      "--passes=cddce,dce",
      "--startwith=dce",
      "--stats=s.json",
      "--trace=t.json",
      "-fdump-passes",
      "-ftime-report",
      "--print-changed",
    );
    expect(JSON.parse(read("s.json"))).toEqual({
      functions: 1,
      opaque: 0,
      size: { before: 3, after: 2 },
      passes: [
        {
          name: "dce",
          ms: expect.any(Number),
          changed: true,
          counters: { "Statements deleted": 1 },
        },
      ],
    });
    const trace = read("t.json")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line).msg);
    expect(trace).toEqual(["skipping pass: cddce", "found starting pass: dce", "ran pass: dce"]);
    expect(stderr).toMatch(/tree-cddce +: {2}ON[^]*\n- {2}y_2 = x_1\(D\) \+ 5;[^]*TOTAL/);
  });
});

describe("the output file", () => {
  it("stays as it was after a failed run", () => {
    const { cwd, opt, read } = inFolder({
      "out.gimple": "precious",
      "bad.gimple": source.replace("return y_3", "return y_9"),
    });
    expect(opt("bad.gimple", "-o", "out.gimple").status).toBe(1);
    expect(read("out.gimple")).toBe("precious");
    expect(readdirSync(cwd)).toHaveLength(3);
  });

  it("may be a symbolic link, a device or a pipe", () => {
    const { cwd, opt, read } = inFolder();
    symlinkSync("target.gimple", join(cwd, "link"));
    opt("f.gimple", "-o", "link");
    expect([lstatSync(join(cwd, "link")).isSymbolicLink(), read("target.gimple")]).toEqual([
      true,
      opt("f.gimple").stdout,
    ]);
    expect(opt("f.gimple", "-o", "/dev/null").status).toBe(0);
    expect(statSync("/dev/null").isCharacterDevice()).toBe(true);
    const piped = execFileSync(
      "sh",
      [
        "-c",
        'mkfifo pipe; "$0" "$1" opt f.gimple -o pipe & cat pipe; wait',
        process.execPath,
        cliPath,
      ],
      { cwd, encoding: "utf8" },
    );
    expect([piped, statSync(join(cwd, "pipe")).isFIFO()]).toEqual([read("target.gimple"), true]);
  });

  it("ends the command quietly when it is a closed pipe", () => {
    const { cwd } = inFolder({
      "big.gimple": Array.from({ length: 2000 }, (_, i) => source.replace(" f ", ` f${i} `)).join(
        "",
      ),
    });
    const { stdout, stderr } = spawnSync(
      "sh",
      ["-c", '("$0" "$1" opt big.gimple -O0; echo $? >&2) | head -c 1', process.execPath, cliPath],
      { cwd, encoding: "utf8" },
    );
    expect([stdout.length, stderr]).toEqual([1, "0\n"]);
  });
});

describe("failures", () => {
  it.each([
    [["f.gimple", "--pases=dce"], 2, "did you mean '--passes'?"],
    [["f.gimple", "--passes=cdce2,dcee"], 2, "is not simulated"],
    [["f.gimple", "--passes=dcee"], 2, "did you mean 'dce'?"],
    [["f.gimple", "-fdump-pases"], 2, "did you mean '-fdump-passes'?"],
    [["f.gimple", "-O7"], 2, "unknown flag '-O7'"],
    [["f.gimple", "--emit=llvm"], 2, "gimple, dump, c, dot, json"],
    [["f.gimple", "--param", "x"], 2, "NAME=NUMBER"],
    [[], 2, "missing required argument"],
    [["absent.gimple"], 1, "cannot read 'absent.gimple': there is no such file"],
    [["."], 1, "it is a folder"],
    [["f.gimple", "-o", "absent/out"], 1, "cannot write 'absent/out'"],
    [["f.gimple", "--plugin=f.gimple"], 1, "cannot load the plugin"],
  ])("%j", (args, status, message) => {
    const result = inFolder().opt(...args);
    expect(result).toEqual({ status, stdout: "", stderr: expect.stringContaining(message) });
    expect(result.stderr).not.toMatch(/^\s+at /m);
  });

  it("show the place in the input", () => {
    const { stderr } = inFolder({
      "bad.gimple": source.replace("y_3 = x", "y_2 = x").replace("return y_3", "return y_2"),
    }).opt("bad.gimple");
    expect(stderr).toMatch(
      /^bad.gimple:7:3: error: 'y_2' is defined twice.*\n +7 \| {3}y_2 = .*\n +\| {3}\^.*\nbad.gimple:6:3: note: /,
    );
  });

  it("are near when a file is empty, so that gets a note", () => {
    expect(inFolder({ "e.gimple": "" }).opt("e.gimple").stderr).toBe(
      "e.gimple: note: this file defines no function\n",
    );
  });

  it("suggest a command", () => {
    expect(midend(["otp"])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("did you mean 'opt'?"),
    });
  });
});

describe("a plugin", () => {
  const plugin = (body) =>
    `import { definePass } from "midend";\nexport const mine = definePass({ name: "mine", summary: "mine", run(fn) { ${body} } });\n`;

  it("in TypeScript needs no build step and no installed copy", () => {
    const { opt } = inFolder({ "my pass.ts": readFileSync(packageFile("examples", "my-pass.ts")) });
    expect(opt("f.gimple", "--plugin=my pass.ts", "--passes=shifts").stdout).toContain(
      "x_1(D) << 3",
    );
  });

  it.each(["p.js", "p.mjs"])("may be %s", (name) => {
    const { cwd } = inFolder({ [name]: plugin("") });
    expect(midend(["passes", `--plugin=${name}`], { cwd }).stdout).toMatch(/^mine +mine$/m);
  });

  it("that throws is named, with the function", () => {
    const { status, stderr } = inFolder({ "p.ts": plugin('throw new Error("oops");') }).opt(
      "f.gimple",
      "--plugin=p.ts",
      "--passes=mine",
    );
    expect([status, stderr]).toEqual([
      4,
      "midend: error: pass 'mine' threw in function 'f': oops\n",
    ]);
  });

  it("with a syntax error is shown at its place", () => {
    expect(inFolder({ "p.ts": plugin("let = ;") }).opt("f.gimple", "--plugin=p.ts").stderr).toMatch(
      /^p.ts:2:\d+: error: cannot load the plugin/,
    );
  });

  it("that exports no pass is refused", () => {
    expect(
      inFolder({ "p.ts": "export const x = 1;" }).opt("f.gimple", "--plugin=p.ts").stderr,
    ).toContain("exports no pass");
  });
});

it("gives each command a help text with an example", () => {
  const names = [...midend(["--help"]).stdout.matchAll(/^ {2}([a-z]+) {2,}/gm)].map(
    ([, name]) => name,
  );
  expect(names).toEqual(expect.arrayContaining(["opt", "import", "passes", "doctor"]));
  for (const name of names) {
    expect(midend([name, "--help"])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`Example:\n  midend ${name}`),
    });
  }
});

it.runIf(needs("gcc-plugin"))("reads C from files and standard input, and links it", () => {
  const { cwd, opt } = inFolder({ "it's a.c": "int f (int); int g (void) { return f (N); }" });
  expect(opt("it's a.c", "f.gimple", "-DN=2").stdout).toContain("return 16;");
  expect(midend(["opt", "-"], { cwd, input: "int h (void) { return 3; }" }).stdout).toContain(
    "return 3;",
  );
  expect(
    midend(["import", "it's a.c", "-D", "N=2", "--after=optimized", "-O2"], { cwd }).stdout,
  ).toContain("[tail call]");
  expect(midend(["doctor"]).stdout).toMatch(/^ok +gcc/m);
});

it("says that -ftrivial-auto-var-init cannot act on IR", () => {
  const input = "int __GIMPLE f (void) { return 0; }";
  expect(midend(["opt", "-", "-ftrivial-auto-var-init=pattern"], { input })).toMatchObject({
    status: 0,
    stderr: expect.stringContaining(
      "warning: -ftrivial-auto-var-init=pattern does nothing to this file",
    ),
  });
});
