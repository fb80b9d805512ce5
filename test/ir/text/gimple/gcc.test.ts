import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { parseGimple } from "../../../../ir/text/gimple/read/index.ts";
import { printGimple } from "../../../../ir/text/gimple/print/index.ts";
import { importC } from "../../../../src/gcc/import.ts";
import { optimize } from "../../../../src/index.ts";
import { gccOfVersion } from "../../../support/toolchains.ts";
import { needs } from "../../../support/needs.ts";
import { forGcc } from "./samples.ts";
import { expectRoundTrip } from "./structure.ts";

function complaintsOfGcc(input) {
  const flags = ["-fgimple", "-fchecking", "-O1", "-xc", "-S", "-o", "-", "-"];
  return spawnSync("gcc", flags, { input, encoding: "utf8" }).stderr;
}

it.runIf(needs("gcc")).each(Object.entries(forGcc))(
  "gcc -fgimple takes '%s', and our print of it",
  (_, text) => {
    expect(complaintsOfGcc(text)).toBe("");
    expect(complaintsOfGcc(printGimple(parseGimple(text)))).toBe("");
  },
);

describe("gcc -fgimple compiles what we print of", () => {
  const printed = (text) => {
    const input = importC({ text, name: "x.c" }, { flags: ["-w"] });
    return [input, optimize(input).program].map((program) => expectRoundTrip(program));
  };
  const errors = (version, input) => {
    const flags = ["-fgimple", "-fchecking", "-w", "-xc", "-S", "-o", "-", "-"];
    return spawnSync(gccOfVersion(version), flags, { input, encoding: "utf8" }).stderr;
  };
  const cases = {
    "a switch":
      "int f (int m) { switch (m) { case 1: return 31; case 2: return 28; case 7: return 3; } return 0; }",
    "cases that share targets, and ranges":
      "void g (int); int f (int m) { switch (m) { case -9: case 5 ... 8: case 40: g (1); break; case 1: case 2: case 20: g (2); break; case 90: g (3); } return 0; }",
    "addresses in operations":
      'int a[8]; int f (int *p, long i) { if (p == &a[1]) return *(a + i); return (long) a + *("abc" + i); }',
    "strings that are assigned, stored, merged and returned":
      'const char *s; const char *f (int c) { s = "one"; return c > 1 ? "two" : c ? "three" : s; }',
    "an element of what a pointer points to": "int f (int (*p)[4], int i) { return (*p)[i]; }",
    "variables that are found read-only":
      'static unsigned char t[3] = { 1, 2, 3 }; static const char *n[] = { "a", "bc" }; int f (int i) { return t[i] + *n[i]; }',
    "addresses in initializers":
      "int a[4]; int *p = a; char *q = (char *) &a[1]; int f (void) { return *p; }",
    "integer types that have no name":
      "long f (long a, short b) { return (a < 0 ? -a : a) + (short) (b + 1) + __builtin_labs (a); }",
  };

  it.runIf(needs("gcc-plugin")).each(Object.entries(cases))("%s", (_, text) => {
    for (const each of printed(text)) expect(errors(12, each)).toBe("");
  });

  it.runIf(needs("gcc-plugin", "gcc-16"))("all that, and the operators that GCC 16 adds", () => {
    const operators = `long f (int *a, int *b, unsigned x, double d)
      { return a - b + (x << 3 | x >> 29) + __builtin_isless (d, 1.0); }`;
    for (const text of [...Object.values(cases), operators])
      for (const each of printed(text)) expect(errors(16, each)).toBe("");
  });
});

describe("GCC's IR survives a round trip", { timeout: 120_000 }, () => {
  const corpus = (name) => ({ file: join(import.meta.dirname, "../../../../bench/corpus", name) });

  it.runIf(needs("gcc-plugin", "corpus", "multilib")).each([
    ["json.c", "ssa", ["-g"]],
    ["table.c", "ssa", ["-m32"]],
    ["format.c", "ssa", []],
    ["json.c", "optimized", ["-g", "-O3"]],
  ])("%s after %s with %j", (name, after, flags) => {
    expectRoundTrip(importC(corpus(name), { after, flags }), flags.includes("-g"));
  });

  it.runIf(needs("gcc-plugin", "csmith")).each([1, 2])("csmith's seed %i", (seed) => {
    const cwd = mkdtempSync(join(tmpdir(), "midend-"));
    const text = execFileSync("csmith", ["--seed", `${seed}`, "--max-funcs", "3"], { cwd });
    rmSync(cwd, { recursive: true });
    const flags = ["-w", "-g", "-I/usr/include/csmith"];
    expectRoundTrip(importC({ text, name: "random.c" }, { flags }));
  });
});
