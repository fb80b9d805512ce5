import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { InputError } from "../../../../ir/support/diagnostic.ts";
import { printC } from "../../../../ir/text/c/print/index.ts";
import { importC } from "../../../../src/gcc/import.ts";
import { optimize, parse, print } from "../../../../src/index.ts";
import { needs } from "../../../support/needs.ts";

const scratch = mkdtempSync(join(tmpdir(), "midend-c-"));
afterAll(() => rmSync(scratch, { recursive: true }));

function buildAndRun(flags, input = "") {
  const binary = join(scratch, "a.out");
  const build = spawnSync("gcc", [...flags, "-o", binary, "-lm"], { input, encoding: "utf8" });
  expect(build.stderr).toBe("");
  const { status, stdout } = spawnSync(binary, { encoding: "utf8", timeout: 20_000 });
  return { status, stdout };
}

const runC = (program, ...flags) => buildAndRun([...flags, "-xc", "-"], printC(program));

for (const name of ["control.c", "data.c"]) {
  const file = join(import.meta.dirname, "programs", name);

  it.runIf(needs("gcc-plugin")).each([
    ["ssa", "-O2"],
    ["optimized", "-O0"],
  ])(
    `${name} after %s behaves alike at %s`,
    (after, level) => {
      const expected = buildAndRun(["-w", file]);
      expect(expected.stdout).not.toBe("");
      expect(runC(importC({ file }, { after, flags: ["-w"] }), level)).toEqual(expected);
    },
    60_000,
  );

  // It is not run, since not every x86-64 kernel runs 32-bit programs.
  it.runIf(needs("gcc-plugin", "multilib"))(`${name} builds with -m32`, () => {
    const input = printC(importC({ file }, { after: "optimized", flags: ["-m32", "-w"] }));
    const flags = ["-m32", "-xc", "-", "-o", join(scratch, "m32.out"), "-lm"];
    const { status, stderr } = spawnSync("gcc", flags, { input, encoding: "utf8" });
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  });
}

it.runIf(needs("gcc-plugin"))("gives a tail call no stack, also at -O0", () => {
  const text = `
    __attribute__ ((noipa)) int odd (int n);
    __attribute__ ((noipa)) int even (int n) { return n == 0 ? 7 : odd (n - 1); }
    int odd (int n) { return n == 0 ? 8 : even (n - 1); }
    int main (void) { return even (20000000); }`;
  const { program } = optimize(importC({ text, name: "tail.c" }), { passes: ["tailc"] });
  expect(runC(program, "-O0").status).toBe(7);
});

it.runIf(needs("gcc-plugin"))("keeps wrapping and punning that the flags allow", () => {
  const text = `
    __attribute__ ((noipa)) int grows (int n) { int m = n + 1; return m > n; }
    __attribute__ ((noipa)) int pun (int *p, float *q) { *p = 1; *q = 0; return *p; }
    int main (void) { int x; return 5 + grows (0x7fffffff) + pun (&x, (float *) &x); }`;
  const flags = ["-fwrapv", "-fno-strict-aliasing"];
  expect(runC(importC({ text, name: "flags.c" }, { flags }), "-O2").status).toBe(5);
});

it.runIf(needs("gcc"))("keeps an odd name out of the code", () => {
  const program = parse(`
    int __GIMPLE (ssa) main () { __BB(2): return 4; }
    int __GIMPLE (ssa) other () { __BB(2): return 1; }`);
  const [main, other] = program.functions;
  const functions = [main, { ...other, name: 'a "b"\n.error; */ \\' }];
  expect(runC({ ...program, functions }).status).toBe(4);
});

it("refuses a type whose layout is unknown", () => {
  const program = parse(`;; Function f (f, funcdef_no=0, decl_uid=1, cgraph_uid=1, symbol_order=0)

int f (struct S * p)
{
  int _2;

  <bb 2> :
  _2 = p_1(D)->a;
  return _2;

}
`);
  expect(() => printC(program)).toThrow(InputError);
  expect(() => printC(program)).toThrow(/'f' cannot be written as C: .*'struct S' is unknown/);
});

it.runIf(needs("gcc-plugin"))("binds a variable to its register, also by way of text", () => {
  const text = String.raw`
    static inline long sum (long a, long b) {
      register long x asm ("r10") = a, y asm ("r8") = b, z asm ("r9");
      asm ("lea (%%r10,%%r8), %%r9; inc %%r8" : "=r" (z), "+r" (y) : "r" (x));
      return z + y;
    }
    int main (int count, char **words) {
      register char *sp asm ("rsp");
      char here;
      asm volatile ("" : "+r" (sp) : "r" (&here));
      return sum (sum (count, 10), 3) + ((unsigned long) (&here - sp + 2048) < 4096 ? 100 : 0);
    }`;
  const { program, diagnostics } = optimize(importC({ text, name: "r.c" }), {
    warnings: ["-Wall"],
  });
  expect(diagnostics).toEqual([]);
  expect(runC(program, "-O0").status).toBe(129);
  expect(runC(parse(print(program)), "-O2").status).toBe(129);
});

it.runIf(needs("gcc-plugin")).each([
  [`register long g asm ("r15");\nlong f (void) { return g; }`, /r\.c:2:.*register 'r15'/],
  [
    `int f (void) { register int r asm ("r9");\nasm goto ("" : "=r" (r) ::: out); out: return r; }`,
    /r\.c:2:.*'asm goto' sets 'r'/,
  ],
])("refuses a register that it cannot bind (%#)", (text, message) => {
  expect(() => printC(importC({ text, name: "r.c" }))).toThrow(message);
});

it.runIf(needs("gcc-plugin")).each(["pattern", "zero"])("starts variables as %s", (kind) => {
  const text = `
    int main (int count, char **words) {
      _Bool b; short h; double d; int *p; __int128 w; struct { char c; int i; } s; char v[count + 2];
      __builtin_printf ("%d %d %a %p %x %x %x %d", b, h, d, p, (int) (w >> 90), s.i, *(int *) &s, v[2]);
    }`;
  const flags = [`-ftrivial-auto-var-init=${kind}`];
  const expected = buildAndRun([...flags, "-w", "-xc", "-"], text);
  expect(expected.stdout.includes("fefefefe")).toBe(kind === "pattern");
  expect(runC(optimize(importC({ text, name: "init.c" }, { flags })).program)).toEqual(expected);
});
