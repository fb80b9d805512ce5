import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { InputError } from "../../../../ir/diagnostic.ts";
import { printC } from "../../../../ir/text/c/index.ts";
import { importC } from "../../../../src/gcc/import.ts";
import { optimize, parse } from "../../../../src/index.ts";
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
