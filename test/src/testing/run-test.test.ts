import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { runTest } from "../../../src/testing/run-test.ts";
import { midend, scratchFolder } from "../../support/cli.ts";
import { needs } from "../../support/needs.ts";

const raw = String.raw;

/** Its multiplication is on line 5. */
const body = `int __GIMPLE (ssa) f (int x)
{
  int _2; int _3;
  __BB(2):
  _2 = x_1(D) * 7;
  _3 = x_1(D) + 1;
  return _3;
}
`;
const withDirectives = (directives, code = body) =>
  code + directives.map((each) => `/* { ${each} } */\n`).join("");
const plugin = (run) =>
  `import { definePass } from "midend";
   export const mine = definePass({ name: "mine", summary: "test", run(fn, context) { ${run} } });`;

async function results(
  directives,
  { code = body, name = "t.gimple", files = {}, flags = [] } = {},
) {
  const folder = scratchFolder({ ...files, [name]: withDirectives(directives, code) });
  return runTest(join(folder, name), flags);
}
const verdicts = async (...given) =>
  (await results(...given)).map(({ verdict }) => verdict).join(" ");

describe("selectors", () => {
  const options = 'dg-options "-O2 -g -fdump-tree-optimized"';
  const scan = (selector) => `dg-final { scan-tree-dump "absent" "optimized" { ${selector} } }`;
  it.each([
    ['target { no-opts "-O0" }', "FAIL"],
    ['target { no-opts "-O0" "-O2" }', ""],
    ['target { any-opts "-O2" }', "FAIL"],
    ['target { any-opts "-O3" "-O[12] -g" }'.replace(/[[\]]/g, "\\$&"), "FAIL"],
    ['target { any-opts "-O2 -flto" }', ""],
    ['target { lp64 && { ! { any-opts "-Os" } } }', "FAIL"],
    ['xfail { any-opts "-O*" }', "XFAIL"],
    ["target { any-opts }", "UNRESOLVED"],
    ["target never_heard_of", "UNSUPPORTED"],
    ["target { ! never_heard_of }", "UNSUPPORTED"],
    ["xfail never_heard_of", "UNSUPPORTED"],
    ["target { lp64 || never_heard_of }", "FAIL"],
    ["target { ia32 && never_heard_of }", ""],
    ["target arm_neon_ok", ""],
  ])("%s makes a failing scan %s", async (selector, verdict) => {
    expect(await verdicts([options, scan(selector)])).toBe(`PASS ${verdict}`.trim());
  });

  it("look at the flags of the run", async () => {
    const directives = [options, scan('target { any-opts "-fwrapv" }')];
    expect(await verdicts(directives, { flags: ["-fwrapv"] })).toBe("PASS FAIL");
  });

  it.each([
    "dg-do compile { target never_heard_of }",
    'dg-skip-if "" { ! never_heard_of }',
    'dg-xfail-if "" { never_heard_of }',
    'dg-additional-options "-O2" { target never_heard_of }',
    'dg-warning "x" "" { target never_heard_of }',
  ])("%s names what is not known", async (directive) => {
    const said = (await results([directive])).filter(({ verdict }) => verdict !== "PASS");
    expect(said).toEqual([
      { verdict: "UNSUPPORTED", title: expect.stringContaining("'never_heard_of'") },
    ]);
  });

  it.each(["compile", "assemble", "link"])(
    "an xfail on dg-do %s expects nothing",
    async (action) => {
      expect(await verdicts([`dg-do ${action} { xfail *-*-* }`])).toBe("PASS");
    },
  );
});

describe("scans", () => {
  const options = 'dg-options "--passes=dce,repeat(fold,ccp),dce,inline -fdump-tree-all"';
  it.each([
    [raw`scan-tree-dump "x_\[0-9\]+\\(D\\) \\* 7" "ssa"`, "PASS"],
    [raw`scan-tree-dump {\* 7} "dce1"`, "FAIL"],
    [raw`scan-tree-dump-not {\* 7} "optimized"`, "PASS"],
    ['scan-tree-dump-times "(ret)urn" 2 "dce2"', "PASS"],
    ['scan-tree-dump-times "return" 2 "dce2"', "FAIL"],
    ['scan-tree-dump-bound "return" < 2 "dce2"', "PASS"],
    ['scan-tree-dump "return" "fold1"', "PASS"],
    ['scan-tree-dump "return" "fo*"', "PASS"],
    ['scan-ipa-dump "return" "inline"', "PASS"],
    ['scan-tree-dump "return" "dce?"', "UNRESOLVED"],
    ['scan-tree-dump "return" "dce3"', "UNRESOLVED"],
    ['scan-tree-dump-not "return" "tailc"', "UNRESOLVED"],
    ['scan-tree-dump "(" "ssa"', "UNRESOLVED"],
    ['scan-tree-dump-times "x" "ssa"', "UNRESOLVED"],
    ['scan-tree-dump "absent" "ssa" { xfail *-*-* }', "XFAIL"],
    ['scan-tree-dump "return" "ssa" { xfail lp64 }', "XPASS"],
    ['scan-tree-dump "absent" "ssa" { target ia32 }', ""],
    ['scan-rtl-dump-not "x" "dce1"', "UNSUPPORTED"],
    ['scan-assembler-not "imul"', "UNSUPPORTED"],
    ['cleanup-tree-dump "ssa"', ""],
  ])("%s is %s", async (scan, verdict) => {
    expect(await verdicts([options, `dg-final { ${scan} }`])).toBe(`PASS ${verdict}`.trim());
  });

  it("names the pass that is lacking, and accepts flags that mean nothing here", async () => {
    const flags = `-O3 -Wall -fgraphite -mno-red-zone --param no-such=3 --param=mode=all -lm -x c
      -fdump-tree-graphite-details -fdump-tree-original -fdump-rtl-expand -fdisable-tree-nosuch --save-temps`;
    expect(
      await results([
        `dg-options "${flags.replace("\n", "")}"`,
        'dg-final { scan-tree-dump "x" "graphite" }',
      ]),
    ).toMatchObject([
      { verdict: "PASS" },
      { title: expect.stringContaining("no pass 'graphite'") },
    ]);
  });

  it("takes the rounds of a repeat as one dump", async () => {
    const directives = [
      'dg-options "--passes=repeat(dce) -fdump-tree-dce"',
      'dg-final { scan-tree-dump-times "return" 2 "dce" }',
    ];
    expect(await verdicts(directives)).toBe("PASS PASS");
  });

  it("shows the nearest lines", async () => {
    const [, { detail }] = await results([
      options,
      raw`dg-final { scan-tree-dump {\(D\) \* 8} "ssa" }`,
    ]);
    expect(detail).toMatch(/nearest lines are\n +\d+ \| +_2 = x_1\(D\) \* 7;/);
  });
});

it.each([
  [["dg-do compile { target ia32 }"], "UNSUPPORTED"],
  [["dg-do compile { target ia32 }", "dg-do assemble { target lp64 }"], "PASS"],
  [["dg-do compile", "dg-do run { target ia32 }"], "PASS"],
  [["dg-do complie"], "UNRESOLVED"],
  [["dg-require-effective-target int128", 'dg-require-alias ""', "dg-add-options ieee"], "PASS"],
  [["dg-require-effective-target arm_neon"], "UNSUPPORTED"],
  [["dg-require-effective-target arm_neon { target arm*-*-* }"], "PASS"],
  [['dg-skip-if "" { *-*-* }'], "UNSUPPORTED"],
  [['dg-options "-O1"', 'dg-skip-if "" { *-*-* } { "-O2" "-Os" } { "" }'], "PASS"],
  [['dg-options "-O1 -g"', 'dg-skip-if "" { *-*-* } { "-O* -g" }'], "UNSUPPORTED"],
  [['dg-options "-O1"', 'dg-skip-if "" { *-*-* } { "*" } { "-O1" }'], "PASS"],
  [['dg-xfail-if "" { lp64 }'], "XPASS"],
  [['dg-options "--pases=dce"'], "UNRESOLVED"],
  [
    ['dg-options "-O1 -fdump-tree-vrp1"', 'dg-final { scan-tree-dump "x" "vrp1" }'],
    "PASS UNRESOLVED",
  ],
  [
    ['dg-options "-O1 -ftree-vrp -fdump-tree-vrp1"', 'dg-final { scan-tree-dump "x" "vrp1" }'],
    "PASS PASS",
  ],
  [['dg-begin-multiline-output ""'], "PASS UNSUPPORTED"],
  [
    [
      'dg-options "--passes=dce"',
      'dg-options "-O0" { target ia32 }',
      'dg-additional-options "-fdump-tree-dce" { target lp64 }',
      'dg-final { scan-tree-dump-not "7" "dce" }',
    ],
    "PASS PASS",
  ],
])("%j comes to %s", async (directives, expected) => {
  expect(await verdicts(directives)).toBe(expected);
});

describe("messages", () => {
  const files = {
    "warn.ts": plugin(`context.report({
      severity: "warning", message: "odd factor [-Wodd]", location: { file: "t", line: 5, column: 3 },
      notes: [{ message: "declared here", location: { file: "t", line: 1, column: 1 } }] });`),
  };
  it.each([
    [[], "FAIL"],
    [['dg-additional-options "-w"'], "PASS"],
    [[raw`dg-warning "odd.*\\\[-Wodd" "" { target *-*-* } 5`], "PASS PASS"],
    [['dg-warning "3: odd" "" { target *-*-* } .-4'], "PASS PASS"],
    [['dg-warning "4: odd" "" { target *-*-* } 5'], "FAIL FAIL"],
    [['dg-warning "odd"'], "FAIL FAIL"],
    [['dg-error "odd" "" { target *-*-* } 0'], "FAIL FAIL"],
    [['dg-message "warning: odd" "" { target *-*-* } 0'], "PASS PASS"],
    [['dg-bogus "odd" "" { xfail *-*-* } 5'], "XFAIL PASS"],
    [['dg-bogus "odd"', 'dg-prune-output "factor"'], "PASS PASS"],
    [['dg-excess-errors "known"'], "XFAIL"],
    [['dg-note "here" "" { target *-*-* } 1', 'dg-prune-output "odd"'], "PASS PASS"],
    [['dg-note "here" "" { target *-*-* } nowhere'], "UNRESOLVED"],
  ])("%j comes to %s", async (directives, expected) => {
    const all = [...directives, 'dg-options "--plugin=warn.ts --passes=mine"'];
    expect(await verdicts(all, { files })).toBe(expected);
  });

  it("takes a line from dg-line", async () => {
    const code = body.replace("* 7;", "* 7; /* { dg-line product } */");
    const directives = [
      'dg-options "--plugin=warn.ts --passes=mine"',
      'dg-warning "odd" "why" { target *-*-* } product',
    ];
    expect((await results(directives, { files, code }))[0]).toEqual({
      verdict: "PASS",
      title: "why (test for warnings, line 5)",
    });
  });
});

describe.runIf(needs("gcc-plugin"))("C", () => {
  const inC = (directives, code, more = {}) =>
    verdicts(directives, { code: `${code}\n`, name: "t.c", ...more });
  const greets = 'int puts (const char *); int main (void) { puts ("hello"); return 3; }';

  it("runs a program, and checks its status and output", async () => {
    expect(await inC(["dg-do run"], greets)).toBe("PASS FAIL");
    expect(await inC(["dg-do run { xfail *-*-* }"], greets)).toBe("PASS XFAIL");
    const failing = ["dg-do run", 'dg-shouldfail ""', 'dg-output "hel"'];
    expect(await inC([...failing, raw`dg-output "lo(\n|\r\n)"`], greets)).toBe("PASS PASS PASS");
    expect(await inC([...failing, 'dg-output "p"'], greets)).toBe("PASS PASS FAIL");
  });

  it("links additional sources, and fails on a call that is defined nowhere", async () => {
    const code =
      "int other (void), rand (void); int main (void) { return rand () < 0 || other (); }";
    const directives = ["dg-do link", 'dg-options "-O2"'];
    const files = { "aux.c": "int other (void) { return 0; }" };
    expect(await inC(directives, code)).toBe("FAIL");
    expect(await inC([...directives, 'dg-additional-sources "aux.c"'], code, { files })).toBe(
      "PASS",
    );
  });

  it("does with a bare file what its suite would", async () => {
    const code = "main () { if (sizeof (int) != 4) abort (); exit (0); }";
    const passes = (count) => Array(count).fill("PASS").join(" ");
    expect(await inC([], code, { name: "gcc.c-torture/execute/t.c" })).toBe(passes(8));
    expect(await inC([], greets, { name: "gcc.c-torture/compile/t.c" })).toBe(passes(4));
    expect(await inC([], greets)).toBe("PASS FAIL");
  });

  it("expects errors, and leaves the front end's warnings to GCC", async () => {
    const wrong =
      'int a = b; /* { dg-error "undeclared" } */\nint c = d; /* { dg-error "undeclared" } */';
    expect(await inC([], wrong)).toBe("PASS PASS PASS");
    const unused = 'void f (void) { int x; } /* { dg-warning "unused" } */';
    expect(await inC(['dg-options "-Wall"'], unused)).toBe("UNSUPPORTED PASS");
  });

  it("runs a test of the GIMPLE front end", async () => {
    const directives = [
      'dg-options "-O -fgimple -fdump-tree-cddce1"',
      raw`dg-final { scan-tree-dump-not "\\* 7" "cddce1" }`,
    ];
    expect(await inC(directives, body.replace("(ssa)", '(ssa, startwith ("cddce1"))'))).toBe(
      "PASS PASS",
    );
  });
});

describe("the command", () => {
  it("goes on after a crash and a hang, keeps the order and writes JUnit XML", () => {
    const using = (name) =>
      withDirectives([`dg-options "--plugin=${name}.ts --passes=mine"`, "dg-timeout 10"]);
    const cwd = scratchFolder({
      "hang.ts": plugin("for (;;);"),
      "exit.ts": plugin("process.exit(7);"),
      "a.gimple": using("hang"),
      "b.gimple": using("exit").replace("timeout 10", "timeout 200"),
      "c.gimple": withDirectives([raw`dg-final { scan-tree-dump "<\x01&" "ssa" }`]),
    });
    const { status, stdout } = midend(
      ["test", ".", "--jobs", "2", "--junit=out.xml", "-fdump-tree-ssa"],
      { cwd },
    );
    expect(stdout.split("\n").filter(Boolean)).toEqual([
      "FAIL: a.gimple (timed out after 10 s)",
      "FAIL: b.gimple (crashed: exited with status 7)",
      "PASS: c.gimple (test for excess errors)",
      'FAIL: c.gimple scan-tree-dump ssa "<?&"',
      "\t\t=== midend Summary ===",
      "# of expected passes\t\t1",
      "# of unexpected failures\t3",
    ]);
    expect(status).toBe(1);
    const xml = readFileSync(join(cwd, "out.xml"), "utf8");
    expect(xml).toContain('<testsuites tests="4" failures="3"');
    expect(xml).toContain("&quot;&lt;?&amp;&quot;");
  });

  it("writes an expected dump, holds the test to it and refreshes it", () => {
    const cwd = scratchFolder({ "t.gimple": withDirectives(['dg-options "--passes=dce"']) });
    const test = (...flags) => midend(["test", "t.gimple", ...flags], { cwd });
    expect(test("--update").stdout).toContain("expected dump (written)");
    const path = join(cwd, "t.gimple.expected");
    const written = readFileSync(path, "utf8");
    writeFileSync(path, written.replace("+ 1", "+ 2"));
    expect(test()).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/- .* \+ 2;\n +\+ .* \+ 1;/),
    });
    expect(test("--update").status).toBe(0);
    expect(readFileSync(path, "utf8")).toBe(written);
  });

  it("refuses a folder without tests, and a time limit that is none", () => {
    const cwd = scratchFolder();
    expect(midend(["test", "."], { cwd })).toMatchObject({ status: 1, stdout: "" });
    expect(midend(["test", ".", "--timeout=soon"], { cwd }).status).toBe(2);
  });
});
