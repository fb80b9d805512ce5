import { describe, expect, it } from "vitest";
import { compare, definePass, optimize, parse, search } from "../../../src/index.ts";
import { make } from "../../../src/pass.ts";
import { midend, scratchFolder } from "../../support/cli.ts";

const source = `
  int __GIMPLE twice (int x) { int y; int z; z = x + 0; y = z * 2; return y; }
  int __GIMPLE main (void) { int r; r = twice (21); r = r - 42; return r; }`;
const program = parse(source);
const idle = (name) => definePass({ name, summary: "", run() {} });
const mine = idle("mine");
const names = (options) => optimize(program, options).steps.map((step) => step.name);
const O2 = names({});
const spliced = (at, remove, ...added) => O2.toSpliced(at, remove, ...added);
const notes = (options) => optimize(program, options).diagnostics.map((each) => each.message);

describe("edits", () => {
  const fre3 = O2.indexOf("fre3");

  it("keep GCC's names, and number what they add after them", () => {
    expect(names({ insertAfter: { fre3: [mine, "dce"] } })).toEqual(
      spliced(fre3 + 1, 0, "mine", "dce8"),
    );
    expect(names({ insertBefore: { fre3: "pre,pre" } })).toEqual(spliced(fre3, 0, "pre2", "pre3"));
    expect(names({ replace: { fre3: mine } })).toEqual(spliced(fre3, 1, "mine"));
    expect(names({ replace: { fre3: "dce,fre" } })).toEqual(spliced(fre3, 1, "dce8", "fre3"));
    expect(names({ replace: { fre3: [] } })).toEqual(spliced(fre3, 1));
  });

  it("take a bare name for every instance", () => {
    let n = 0;
    expect(names({ insertAfter: { fre: mine } })).toEqual(
      O2.flatMap((name) => (/^fre\d/.test(name) ? [name, `mine${++n}`] : name)),
    );
    expect(n).toBe(3);
  });

  it("may name a pass that only GCC has", () => {
    const edited = names({ replace: { reassoc1: mine } });
    expect(edited[edited.indexOf("mine") + 1]).toBe("dce3");
  });

  it("apply to a list, also inside repeat", () => {
    expect(
      names({ passes: "dce,repeat(copyprop),dce", insertBefore: { dce2: "dce", copyprop: mine } }),
    ).toEqual(["dce1", "mine", "copyprop", "dce3", "dce2"]);
  });

  it("mean GCC's instances in a level that has passes beside it", () => {
    expect(names({ passes: "dce,O2 --replace=fre3:" })).toEqual(["dce8", ...spliced(fre3, 1)]);
  });

  it("leave a pass's own instance first for --stop-after", () => {
    expect(names({ insertBefore: { fre3: "pre" }, stopAfter: "pre" }).at(-1)).toBe("pre");
  });

  it.each([
    [
      { insertAfter: { fre2: "dce" } },
      "--insert-after: this pipeline has no 'fre2'; it has fre1, fre3, fre5",
    ],
    [{ insertBefore: { fer3: "dce" } }, "did you mean 'fre3'"],
    [{ replace: { fre3: "nothing" } }, "there is no pass 'nothing'"],
    [{ replace: { fre3: "dce", fre: "dce" } }, "'fre3' is replaced twice"],
    [{ insertAfter: { fre3: mine, mine: "dce" }, plugins: [mine] }, "give one list at 'fre3'"],
    [{ insertAfter: { fre3: "optsize" } }, "give -Os instead"],
    [{ insertAfter: { fre3: "dce" }, level: "O0" }, "it is empty, so give -O2"],
    [{ passes: "O2 --insert-afer=fre3:dce" }, "did you mean '--insert-after'"],
  ])("refuse %j", (options, message) => expect(() => names(options)).toThrow(message));
});

describe("a plugin's pass", () => {
  it("gets a note if it never runs, and none if it was placed", () => {
    expect(notes({ plugins: [mine] })).toEqual([
      expect.stringContaining("--insert-after=fre3:mine"),
    ]);
    expect(notes({ plugins: [mine], insertAfter: { fre3: "mine" } })).toEqual([]);
  });

  it("takes a slot or a built-in's name, with a note", () => {
    expect(names({ plugins: [idle("bswap")] })).toContain("bswap");
    expect(notes({ plugins: [idle("bswap")] })).toEqual([
      expect.stringContaining("GCC's pass of that name at bswap"),
    ]);
    expect(notes({ plugins: [idle("fre")] })).toEqual([
      expect.stringContaining("built-in one at fre1, fre3, fre5"),
    ]);
  });

  /** Makes `twice` one statement shorter, which no built-in pass does. */
  const shorten = (name) =>
    definePass({
      name,
      summary: "",
      run(fn) {
        for (const each of fn.statements())
          if (each.op === "mult" && fn.name === "twice")
            fn.replace(each, make.copy(each.lhs, each.operands[0]));
      },
    });
  const uncalled = parse(source.replace("r = twice (21);", "r = 42;"));
  const compared = (pass, orderings) => {
    const said = [];
    const result = compare(uncalled, {
      plugins: [pass],
      orderings,
      runs: 1,
      report: (each) => said.push(each.message),
    });
    return { gain: result.orderings[1].ratios.size < 1, said: said.join("\n") };
  };

  it.each([
    ["bswap", "O2,bswap"],
    ["bswap", "O2 --insert-after=fre3:bswap"],
  ])("called %s stays out of the baseline of %s", (name, list) => {
    const { gain, said } = compared(shorten(name), [
      ["O2", "O2"],
      ["mine", list],
    ]);
    expect(gain).toBe(true);
    expect(said).toContain("the baseline 'O2' is measured without the plugin's pass 'bswap'");
  });

  it("is named in a note wherever it does get into the baseline", () => {
    expect(
      compared(shorten("bswap"), [
        ["O2", "O2"],
        ["Os", "Os"],
      ]).said,
    ).toContain("the baseline 'O2' runs the plugin's pass 'bswap'");
    expect(
      compared(shorten("sink"), [
        ["O2", "O2"],
        ["mine", "O2,sink"],
      ]).said,
    ).toContain("the baseline 'O2' runs the plugin's pass 'sink'");
    expect(
      compared(shorten("mine"), [
        ["O2", "O2"],
        ["mine", "O2,mine,copyprop"],
      ]),
    ).toEqual({ gain: true, said: "" });
  });

  it("can be put into the baseline of a search", async () => {
    const [plain, edited] = await Promise.all(
      [{}, { insertAfter: { fre3: shorten("mine") } }].map((edits) =>
        search(uncalled, { budget: 2, jobs: 1, ...edits }),
      ),
    );
    expect(edited.baseline).toEqual({
      passes: "O2 --insert-after=fre3:mine",
      score: plain.baseline.score - 1,
    });
  });
});

describe("on the command line", () => {
  const plugin = `import { definePass } from "midend/pass";
    export const hello = definePass({ name: "hello", summary: "", run(fn, { optimized, missed }) {
      if (fn.name === "main") console.error("ran"), optimized(undefined)\`did\`, missed(undefined)\`declined\`;
    } });`;
  const inFolder = (...args) =>
    midend([args[0], "f.gimple", "--plugin=p.ts", ...args.slice(1)], {
      cwd: scratchFolder({ "f.gimple": source, "p.ts": plugin }),
    });

  it.each([
    ["opt"],
    ["run", "-O2"],
    ["report", "-o", "f.html"],
    ["compare", "--runs=1"],
    ["search", "--budget=1", "--jobs=1", "--pool=dce"],
    ["test", "-O2"],
  ])("%s takes an edit", (...args) => {
    const { status, stderr } = inFolder(...args, "--insert-after=fre3:hello");
    expect([status, stderr]).toEqual([0, expect.stringMatching(/^ran$/m)]);
    expect(stderr).not.toContain("does not run");
  });

  it("joins the lists of repeated flags, and refuses a malformed one", () => {
    const { stderr } = inFolder(
      "opt",
      "--insert-after=fre3:hello",
      "--insert-after",
      "fre3:dce",
      "-fdump-passes",
    );
    expect(stderr).toMatch(/tree-fre3 .*\n.*tree-hello .*\n.*tree-dce8 /);
    expect(inFolder("opt", "--replace=fre3")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("INSTANCE:LIST"),
    });
  });

  it("gives an ordering edits of its own", () => {
    const { stdout } = inFolder(
      "compare",
      "--order=O2",
      "--order=mine=O2 --replace=fre3:hello",
      "--runs=1",
      "--format=json",
    );
    expect(JSON.parse(stdout).orderings.map(({ name, passes }) => [name, passes])).toEqual([
      ["O2", "O2"],
      ["mine", "O2 --replace=fre3:hello"],
    ]);
  });

  it.each([
    ["-fopt-info-hello", ["optimized: did", "optimized: did"]],
    ["-fopt-info-hello2", ["optimized: did"]],
    ["-fopt-info-missed-hello1", ["missed: declined"]],
    ["-fopt-info-hello1-all", ["optimized: did", "missed: declined"]],
    ["-fopt-info-einline", ["optimized: Inlining twice into main."]],
  ])("%s shows the remarks of that pass alone", (flag, remarks) => {
    const { stderr } = inFolder("opt", "--insert-after=dom:hello", flag);
    expect(stderr.match(/(optimized|missed): .*/g)).toEqual(remarks);
  });

  it("says that remarks go to one file if two are named", () => {
    const flags = ["-fopt-info-einline=a", "-fopt-info-hello=b"];
    expect(inFolder("opt", "--insert-after=fre3:hello", ...flags).stderr).toContain(
      "-fopt-info-einline=a: all remarks go to one file, which is the last one named, 'b'",
    );
  });

  it("refuses remarks of an unknown pass, and notes those of one that does not run", () => {
    expect(inFolder("opt", "-fopt-info-inlin")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("did you mean 'inline'"),
    });
    expect(inFolder("opt", "--passes=hello", "-fopt-info-pure-const").stderr).toContain(
      "does not run 'pure-const'",
    );
  });
});
