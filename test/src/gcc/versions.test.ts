/** GCC 14 and 16, and what they bring. bench/gccs.ts runs every program in every way. */
import { describe, expect, it } from "vitest";
import { diagnose } from "../../../src/gcc/doctor.ts";
import { importC } from "../../../src/gcc/import.ts";
import { optimize, parse, run } from "../../../src/index.ts";
import { packageFile } from "../../../src/io/package-root.ts";
import { besideNative, headingOf, type Way } from "../../support/beside-native.ts";
import { needs } from "../../support/needs.ts";
import { gccOfVersion } from "../../support/toolchains.ts";
import { c, linesOf } from "./support.ts";

const fileOf = (name: string) => packageFile("test", "src", "gcc", "recent", `${name}.c`);
/** The first test of a version may have to build its plugin. */
const timeout = 120_000;

const cases: [14 | 16, program: string, Way[], calls?: string][] = [
  [16, "raw-data", ["-O0"]],
  [16, "embed", ["-O0", "-O2"]],
  [14, "bitint", ["-O0", "-O2"]],
  [16, "bitint", ["optimized"]],
  [
    14,
    "bitint-memory",
    ["-O2", "-O2 as C", "optimized", "optimized as C"],
    "MULBITINT DIVMODBITINT",
  ],
  [16, "counted", ["-O0"]],
  [16, "counted-by", ["-O0", "-O2", "-O2 as C"]],
  [16, "c23", ["-O0", "-O2", "-O2 as C"]],
  [16, "musttail", ["-O0", "-O2"]],
  [16, "crc", ["optimized"], "CRC"],
  [16, "crc-instruction", ["optimized", "optimized as C"], "CRC CRC_REV"],
  [16, "carries", ["optimized", "optimized as C"], "UADDC USUBC SPACESHIP"],
  [16, "saturating", ["optimized"], "SAT_ADD SAT_SUB SAT_TRUNC"],
  [14, "counts", ["-O0", "-O2"]],
  [16, "vectors-masked", ["optimized"], "MASK_LOAD MASK_STORE COND_ADD COND_FMA FMA"],
];

for (const [major, name, ways, calls] of cases) {
  const title = `runs ${name}.c as GCC ${major} does: ${ways.join(", ")}`;
  it.runIf(needs(`gcc-${major}`))(title, { timeout }, () => {
    const [file, gcc] = [fileOf(name), gccOfVersion(major)];
    expect(besideNative(file, gcc, ways).filter(Boolean)).toEqual([]);
    if (!calls) return;
    const { flags } = headingOf(file);
    const text = linesOf(importC({ file }, { gcc, flags, after: "optimized" })).join("\n");
    expect(calls.split(" ").filter((call) => !text.includes(`.${call} (`))).toEqual([]);
  });
}

describe.each([14, 16] as const)("GCC %i", { timeout }, (major) => {
  const gcc = gccOfVersion(major);
  const present = needs(`gcc-${major}`);

  it.runIf(present)("builds and loads the plugin", () => {
    expect(diagnose({ gcc })).toContainEqual({
      what: "plugin",
      ok: true,
      detail: "builds and runs",
    });
  });

  it.runIf(present && needs("corpus"))("runs a program of the corpus", () => {
    const file = packageFile("bench", "corpus", "json.c");
    expect(besideNative(file, gcc, ["-O0", "optimized"]).filter(Boolean)).toEqual([]);
  });

  it.runIf(present)("keeps diagnostic pragmas", () => {
    const lines = ["push", 'ignored "-Warray-bounds"', "pop"].map(
      (each) => `#pragma GCC diagnostic ${each}\n`,
    );
    const { pragmas } = c(`${lines.join("")}int f (void) { return 0; }`, { gcc });
    expect(pragmas!.map(({ action }) => action)).toEqual(["push", "ignored", "pop"]);
    expect(pragmas![1]!.option).toMatch(/^-Warray-bounds/);
  });

  it.runIf(present)("stops where a wide _BitInt overflows", () => {
    const text =
      "int main (int n, char **v) { _BitInt(200) x = (_BitInt(200)) n << 198; _BitInt(200) y = x; return (x + y) >> 150; }";
    expect(run(c(text, { gcc })).outcome).toMatchObject({ message: "signed overflow" });
  });
});

it.runIf(needs("gcc-16"))("drops the marks of counted_by once sizes are folded", () => {
  const program = importC({ file: fileOf("counted") }, { gcc: gccOfVersion(16) });
  expect(linesOf(program).join()).toContain(".ACCESS_WITH_SIZE");
  expect(linesOf(optimize(program, { level: "O2" }).program).join()).not.toContain(".ACCESS");
});

it("lets .CLZ and .CTZ give any number for zero", () => {
  const program = parse(`int __GIMPLE (ssa) main (int n) {
    unsigned int _2; int _3; int _4; unsigned int _5; int _6;
    __BB(2): _2 = (unsigned int) n_1(D); _5 = _2 >> 1; _3 = .CLZ (_5, 77); _4 = .CTZ (_5, -7);
      if (_3 > 32) goto __BB3; else goto __BB5;
    __BB(3): if (_4 < 0) goto __BB4; else goto __BB5;
    __BB(4): _6 = _3 + _4; return _6;
    __BB(5): return 1;
  }`);
  expect(run(program).status).toBe(70);
  expect(run(optimize(program, { level: "O2" }).program).status).toBe(70);
});

describe.runIf(needs("gcc-plugin"))("a deep type", () => {
  const nested = (depth: number) =>
    Array.from({ length: depth }, (_, i) => `struct s${i + 1} { struct s${i} m; };`).join("");
  const kinds = {
    pointer: (depth: number) => `int ${"*".repeat(depth)} x;`,
    array: (depth: number) => `int x${"[1]".repeat(depth)};`,
    struct: (depth: number) => `struct s0 { int m; }; ${nested(depth)} struct s${depth} x;`,
  };
  it.each(Object.entries(kinds))("is refused by name, or else read: %s", (_, declare) => {
    expect(() => c(declare(3000))).toThrow(
      /test.c:1.*the type of 'x' is nested deeper than the limit of 256/,
    );
    expect(c(declare(250)).variables).toHaveLength(1);
  });
});
