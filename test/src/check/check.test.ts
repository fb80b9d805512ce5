import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { packageFile } from "../../../src/io/package-root.ts";
import { importC } from "../../../src/gcc/import.ts";
import { check, definePass, make, parse, sizeOf } from "../../../src/index.ts";
import { midend, scratchFolder } from "../../support/cli.ts";
import { needs } from "../../support/needs.ts";

const withGcc = describe.runIf(needs("gcc-plugin"));
const fromC = (text) => importC({ text, name: "t.c" });
const eachStatement = (edit) =>
  definePass({
    name: "wrong",
    summary: "",
    run: (fn) => [...fn.statements()].forEach((statement) => edit(fn, statement)),
  });
const dropping = (kind) =>
  eachStatement(
    (fn, statement) =>
      statement.kind === kind && statement.lhs?.kind !== "ssa" && fn.remove(statement),
  );
const swapping = (from, to) =>
  eachStatement(
    (fn, statement) => statement.op === from && fn.replace(statement, { ...statement, op: to }),
  );

withGcc("check", () => {
  it.each([
    [
      "output",
      'int main () { volatile int x = 5; __builtin_printf ("a\\n%d\\n", x + 1); }',
      swapping("plus", "minus"),
      'line 2 of standard output was "6" and is "4"',
    ],
    [
      "status",
      "int main () { volatile int x = 5; return x + 1; }",
      swapping("plus", "minus"),
      "the exit status was 6 and is 4",
    ],
    [
      "new undefined behaviour",
      "int main () { volatile int x = 1 << 30, y = x | x; }",
      swapping("bit_ior", "plus"),
      "undefined behaviour that it did not have",
    ],
    [
      "an endless loop",
      "int main () { for (volatile int i = 1; i < 5; i += 2); }",
      swapping("plus", "bit_ior"),
      "no longer runs to its end",
    ],
    [
      "a result, with its arguments",
      "int f (int x) { return x < 7777; }",
      swapping("le", "lt"),
      "f (x = 7776): the result was 1 and is 0",
    ],
    [
      "memory behind a pointer",
      "void f (int *p) { p[1] = 77; }",
      dropping("store"),
      "the memory behind p was",
    ],
    ["a variable", "int g; void f (void) { g = 77; }", dropping("store"), "the variable g was"],
    [
      "an external call",
      "void use (int); void f (int x) { use (x); }",
      dropping("call"),
      "the number of external calls was 1 and is 0",
    ],
  ])("names the pass that changes %s", (_, source, pass, problem) => {
    const { failure } = check(fromC(source), { passes: ["loopdone", pass, "dce"] });
    expect(failure).toMatchObject({ instance: "wrong", problem: expect.stringContaining(problem) });
  });

  it("tries pointers that alias", () => {
    const forward = eachStatement(
      (fn, statement) =>
        statement.kind === "load" &&
        fn.replace(
          statement,
          make.copy(statement.lhs, fn.blockOf(statement).statements[0].operands[0]),
        ),
    );
    expect(
      check(fromC("int f (int *p, int *q) { *p = 1; *q = 2; return *p; }"), { passes: [forward] })
        .failure.problem,
    ).toContain("q = <buffer p>");
  });

  it("raises no alarm over what the original leaves undefined", () => {
    const source = `
      int overflows (int x) { return x + 1 > x; }
      int unset (int c) { int x; if (c) x = 5; return x; }
      void stores_unset (int c, int *p) { int x; if (c) x = 5; *p = x; }
      void use (int);
      void passes_unset (int c) { int x; if (c) x = 5; use (x); }
      __attribute__ ((nonnull)) int promised (int *p) { return p == 0; }
      extern int absent __attribute__ ((weak));
      int weak (void) { return &absent ? absent : 0; }
      struct padded { char c; long l; };
      void copies (struct padded *p) { struct padded s; s.c = 1; s.l = 2; *p = s; }
      int *fresh (void) { __builtin_free (__builtin_malloc (4)); return __builtin_calloc (1, 4); }`;
    const { failure, tried } = check(fromC(source));
    expect(failure?.problem).toBeUndefined();
    expect(tried).toHaveLength(8);
  });

  it("gives every run the same standard input", () => {
    const cwd = scratchFolder({
      "echo.c":
        "int getchar (void); int main () { int n = 0; while (getchar () > 0) n++; return n; }",
    });
    expect(midend(["run", "echo.c", "-O2", "--check"], { cwd, input: "seven.." })).toEqual({
      status: 7,
      stdout: "",
      stderr: "midend: note: --check: 1 changed function: 1 ran, 0 tried alone, 0 not checked\n",
    });
  });

  it("says which functions it could not try", () => {
    const { tried, untried } = check(
      fromC(
        'void spin (void) { for (;;); }\nvoid raw (void) { __asm__ ("cpuid"); }\nint fine (void) { return 1; }',
      ),
    );
    expect(tried).toEqual(["fine"]);
    expect(untried).toEqual([
      { function: "spin", reason: expect.stringContaining("limit") },
      { function: "raw", reason: expect.stringContaining("unsupported") },
    ]);
  });
});

describe("a planted wrong pass", () => {
  const args = [
    "examples/average.gimple",
    "--plugin=examples/wrong-pass.ts",
    "--passes=dce,halve,dce",
  ];

  it("is named by --check, with the diff", () => {
    const { status, stdout, stderr } = midend(["opt", ...args, "--check"]);
    expect([status, stdout]).toEqual([1, ""]);
    expect(stderr).toMatch(
      /pass 'halve' changed the program's behaviour in function 'average'\n {2}average \(a = .*\n-  _6 = _5 \/ 2;\n\+  _6 = _5 >> 1;/s,
    );
  });

  it("is narrowed to one transform by bisect, also under a user's test", () => {
    expect(midend(["bisect", ...args]).stdout).toMatch(
      /number 1 of 1\n.*average.gimple:\d+:3: _6 = _5 \/ 2;/,
    );
    expect(midend(["bisect", ...args, "--test=grep -q '2u;'"]).stdout).toContain(
      "in function 'half'",
    );
    expect(midend(["bisect", "examples/average.gimple"])).toMatchObject({
      status: 0,
      stdout: "no pass breaks the program\n",
    });
  });

  it("is reduced under a user's test, passes and all", () => {
    const { stdout } = midend([
      "reduce",
      ...args,
      `--test=echo "$2" | grep -q halve && grep -q ' + ' "$1"`,
    ]);
    expect(stdout).toContain('"--passes=halve ');
    expect(sizeOf(parse(stdout))).toBeLessThanOrEqual(2);
  });
});

describe.runIf(needs("gcc-plugin", "corpus"))("on a corpus program", () => {
  const plugin = (body) => `import { definePass } from "midend";
    export const wrong = definePass({ name: "wrong", summary: "", run(fn) { for (const s of fn.statements()) { ${body} } } });`;
  const files = {
    "rule.pd": "(simplify\n (bit_xor:c @0 (rshift @0 @1))\n (bit_ior @0 (rshift @0 @1)))\n",
    "branch.ts": plugin(
      'if (s.kind === "cond" && s.op === "lt") fn.replace(s, { ...s, op: "le" });',
    ),
    "store.ts": plugin(
      'if (s.kind === "store" && s.lhs.kind === "field" && s.operands[0].kind === "int") fn.remove(s);',
    ),
    "breaks.ts": plugin('if (s.kind === "assign" && s.op === "lshift") fn.remove(s);'),
  };

  it.each([
    [
      "a wrong rule",
      "hash.c",
      ["--rules=rule.pd", "--passes=dce,fold,cddce"],
      /pass 'fold' changed.*Applying pattern rule.pd:\d/s,
    ],
    [
      "a wrong branch",
      "json.c",
      ["--plugin=branch.ts", "--passes=fold,wrong,dce"],
      /pass 'wrong' changed.*: if \(\S+ < /s,
    ],
    [
      "a lost store",
      "table.c",
      ["--plugin=store.ts", "--passes=O1,wrong"],
      /pass 'wrong' changed.*first wrong transform/s,
    ],
    [
      "a pass that breaks the IR",
      "format.c",
      ["--plugin=breaks.ts", "--passes=dce,wrong"],
      /pass 'wrong' broke the IR/,
    ],
  ])("%s is found, and reduced to a test of under 20 statements", (_, name, flags, story) => {
    const cwd = scratchFolder(files);
    const args = [packageFile("bench", "corpus", name), ...flags];
    expect(midend(["opt", ...args, "--check"], { cwd }).stderr).toMatch(
      new RegExp(story.source.split(".*")[0]),
    );
    expect(midend(["bisect", ...args], { cwd }).stdout).toMatch(story);
    expect(midend(["reduce", ...args, "-o", "small.gimple"], { cwd }).status).toBe(0);
    expect(sizeOf(parse(readFileSync(join(cwd, "small.gimple"))))).toBeLessThan(20);
    expect(midend(["test", "small.gimple"], { cwd })).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("FAIL: small.gimple"),
    });
  });
});

it("says that it does not try a function on very wide integers", () => {
  const input = `unsigned _BitInt(4096) __GIMPLE f (unsigned _BitInt(4096) x)
    { unsigned _BitInt(4096) y; y = x; y = y * y; return y; }`;
  expect(midend(["opt", "-", "--passes=copyprop", "--check"], { input })).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("f: it computes with integers of over 512 bits"),
  });
});
