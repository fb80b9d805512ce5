import { describe, expect, it } from "vitest";
import { sourcesOf, variants } from "../../../bench/planted/variants.ts";
import { describeCoverage } from "../../../src/check/coverage.ts";
import { importC } from "../../../src/gcc/import.ts";
import { check, definePass, make } from "../../../src/index.ts";
import { needs } from "../../support/needs.ts";

const withGcc = describe.runIf(needs("gcc-plugin"));
const fromC = (text) => importC({ text, name: "t.c" });
const inF = (edit) =>
  definePass({
    name: "wrong",
    summary: "",
    run: (fn) => void (fn.name === "f" && edit(fn, [...fn.statements()])),
  });
const dropping = (kind, index = 0) =>
  inF((fn, all) => fn.remove(all.filter((each) => each.kind === kind).at(index)));
const swapping = (from, op) =>
  inF((fn, all) => all.forEach((each) => each.op === from && fn.replace(each, { ...each, op })));
/** The last load gives what the first access moved. */
const forwarding = inF((fn, all) => {
  const first = all.find(({ kind }) => kind === "load" || kind === "store");
  const last = all.findLast(({ kind }) => kind === "load");
  fn.replace(last, make.copy(last.lhs, first.kind === "load" ? first.lhs : first.operands[0]));
});
const NODE = "struct node { int key; struct node *next; };";

withGcc("check sees", () => {
  it.each([
    [
      "memory behind a result",
      `${NODE} struct node *f (int key) { struct node *n = __builtin_malloc (sizeof *n); n->key = key; n->next = 0; return n; }`,
      dropping("store", 1),
      "the memory behind the result was null",
    ],
    [
      "memory two pointers away",
      `${NODE} void send (void *); void f (void) { struct node b = { 5, 0 }, a = { 1, &b }; send (&a); }`,
      dropping("store"),
      "memory reached from argument 1 was 5",
    ],
    [
      "a lost zero",
      "void send (const int *); void f (void) { int x = 0; send (&x); }",
      dropping("store"),
      "at a call of send with 1 argument, the memory behind argument 1 was 0",
    ],
    [
      "a local that escaped earlier",
      "void keep (int *), poll (void); void f (void) { int x = 1; keep (&x); x = 9; poll (); }",
      dropping("store", 1),
      "at a call of poll",
    ],
    [
      "an external function's write to a global",
      "int g; void poll (void); int f (void) { int old = g; poll (); return g ^ old; }",
      forwarding,
      "the result",
    ],
    [
      "an external function's write to an argument",
      "void fill (int *); int f (void) { int x = 0; fill (&x); return x; }",
      forwarding,
      "the result was 1 and is 0",
    ],
    [
      "a call back into the unit",
      "static int n; void bump (void) { n++; } void poll (void); int f (void) { int old = n; poll (); return n - old; }",
      forwarding,
      "the result was 1 and is 0",
    ],
    [
      "what a pure function reads",
      "int peek (int *) __attribute__ ((pure)); int f (void) { int x = 77; return peek (&x); }",
      dropping("store"),
      "the result",
    ],
    [
      "a lost volatile store",
      "volatile int port; void f (void) { port = 1; port = 0; }",
      dropping("store"),
      "at a volatile write to port, the value was 1 and is 0",
    ],
    [
      "a lost volatile load",
      "volatile int port; void f (void) { (void) port; }",
      dropping("load"),
      "was a volatile read of port",
    ],
    [
      "a lost volatile store under main",
      "volatile int port; __attribute__ ((noinline)) void f (void) { port = 1; port = 0; } int main () { f (); }",
      dropping("store"),
      "volatile access 1 was a volatile write to port of 1",
    ],
    [
      "a large variable",
      "int table[200000]; void f (int v) { table[150000] = v; }",
      dropping("store"),
      "the variable table",
    ],
    [
      "a static after inlining",
      "static int n; static int one (void) { return 1; } void f (void) { n += one (); }",
      dropping("store"),
      "the variable n was 1 and is 0",
    ],
    [
      "a member of a result",
      "struct s { char c; long l; }; struct s f (void) { struct s r; r.c = 3; r.l = 4; return r; }",
      dropping("store", 1),
      "the result was 4",
    ],
    [
      "errno",
      "void f (double x) { __builtin_sqrt (x); }",
      dropping("call"),
      "errno was 33 and is 0",
    ],
    [
      "a lost free",
      "void f (int *p) { __builtin_free (p); }",
      dropping("call"),
      "was freed and is not",
    ],
    [
      "the sign of a zero",
      "double f (double x) { return __builtin_fabs (x * 0.0); }",
      swapping("abs", "copy"),
      "the result was 0 and is -0",
    ],
    [
      "a branch behind three guards",
      "int f (int a, int b, int c, int x) { if (a == 1717) if (b + 5 == 4242) if (c == -99) return x | 3; return 0; }",
      swapping("bit_ior", "bit_xor"),
      "a = 1717, b = 4237, c = -99",
    ],
    [
      "a pointer to a global",
      "int g; int f (int *p) { g = 1; *p = 2; return g; }",
      forwarding,
      "p = &g",
    ],
    [
      "a value that main never passes",
      "int f (int x) { return x < 500; } int main () { return f (1); }",
      swapping("le", "lt"),
      "f (x = 499)",
    ],
  ])("%s", (_, source, pass, problem) => {
    const { failure } = check(fromC(source), { passes: ["einline", pass] });
    expect(failure).toMatchObject({ instance: "wrong", problem: expect.stringContaining(problem) });
  });

  it("a static that a whole-program pass no longer writes", () => {
    const source = "static int n; int f (void) { return n++; }";
    const wrong = definePass({
      name: "wrong",
      summary: "",
      runOnProgram: (editor) => editor.edit("f", dropping("store").run),
    });
    expect(check(fromC(source), { passes: [wrong] }).failure.problem).toContain(
      "f (), then f (): the result was 1 and is 0",
    );
  });

  it("a wrong pass in a large program, though later passes ran", () => {
    const bulk = `unsigned g (unsigned x) { ${"x = x * x + 1; ".repeat(1300)} return x; }`;
    const { failure } = check(fromC(`int f (int x) { return x < 9; } ${bulk}`), {
      passes: ["copyprop", swapping("le", "lt"), "forwprop", "dce"],
    });
    expect(failure.instance).toBe("wrong");
  });
});

withGcc("check blames no pass for", () => {
  it.each([
    [
      "padding",
      "struct s { char c; long l; }; void send (void *); void f (struct s *p) { struct s t = *p, u; t.c++; u = t; send (&u); }",
    ],
    [
      "a member left unset",
      `${NODE} struct node *f (int c) { struct node t, *n = __builtin_malloc (sizeof *n); if (c) t.key = 3; n->key = t.key; return n; }`,
    ],
    [
      "a const local",
      "void use (const int *); int f (int a) { const int x[2] = { a, 2 }; use (x); return x[0]; }",
    ],
    [
      "a restrict pointer",
      "void poll (void); static int g (int *restrict p) { *p = 1; poll (); return *p; } int f (int *p) { return g (p); }",
    ],
    [
      "a volatile parameter",
      "static int g (volatile int x) { return x; } int f (int x) { return g (x); } int main () { return f (0); }",
    ],
    [
      "the address of a local",
      'static long g (void) { int x; return (long) &x >> 4; } long f (void) { return g (); } int main () { __builtin_printf ("%ld", f ()); }',
    ],
    [
      "__builtin_constant_p",
      'static int g (int x) { return __builtin_constant_p (x); } int f (void) { return g (3); } int main () { __builtin_printf ("%d", f ()); }',
    ],
    [
      "__builtin_object_size",
      "char b[16]; int f (int i) { char *p = i ? b + 2 : b + 4; return __builtin_object_size (p, 0) == 14; } int main () { return f (1); }",
    ],
  ])("%s", (_, source) => {
    expect(check(fromC(source)).failure?.problem).toBeUndefined();
  });

  it("what __builtin_constant_p decides, says so, and still finds a later fault", () => {
    const program = fromC(
      "int f (int x) { int c = 3; return __builtin_constant_p (c) + (x < 9); }",
    );
    expect(describeCoverage(check(program, { passes: "ccp" }).coverage)).toContain(
      "'f' depends on __builtin_constant_p",
    );
    expect(check(program, { passes: ["ccp", swapping("le", "lt")] }).failure.instance).toBe(
      "wrong",
    );
  });
});

withGcc("the line of coverage", () => {
  it("counts each changed function once, and names what was left out", () => {
    const source = `
      int ran (int x) { int k = 2; return x + k; }
      int alone (unsigned x) { int k = 2; return x * x * x == 0x12345679 ? x + k : 0; }
      void raw (void) { int k = 2; __asm__ ("cpuid" : : "r" (k)); }
      int main (void) { return ran (1); }`;
    const { coverage, tried } = check(fromC(source), { passes: "ccp" });
    expect(tried).toEqual(["main"]);
    expect(describeCoverage(coverage)).toMatch(
      /^--check: 3 changed functions: 1 ran, 1 tried alone, 1 not checked \(raw: .*cpuid.*\); some changed blocks never ran in alone$/,
    );
  });
});

it("has at least 40 planted variants, whose edits all still apply", () => {
  expect(variants.length).toBeGreaterThanOrEqual(40);
  for (const variant of variants) expect(() => sourcesOf(variant)).not.toThrow();
});
