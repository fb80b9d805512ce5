/** Whole programs against their native builds. `bench/csmith.ts` and `bench/memory.ts` do the same at length. */
import { basename } from "node:path";
import { expect, it } from "vitest";
import {
  aimedProgram,
  buildNatively,
  compareWithNative,
  csmithProgram,
  generatedProgram,
} from "../../bench/support/differential.ts";
import { corpus } from "../../bench/support/measure.ts";
import { check, load } from "../../src/index.ts";
import { needs } from "../support/needs.ts";

const modes = ["shrinks", "O0", "O2", "Os", "random", "optimized", "c"];

for (const file of corpus) {
  it.runIf(needs("gcc-plugin", "corpus"))(
    `${basename(file)} prints what its native build prints`,
    () => {
      expect(compareWithNative(buildNatively(file), modes, basename(file))).toEqual([]);
    },
  );
}

it.runIf(needs("gcc-plugin", "csmith")).each([1, 2, 3, 4, 5, 6])(
  "so does csmith's program %i",
  (seed) => {
    expect(compareWithNative(csmithProgram(seed), modes, seed)).toEqual([]);
  },
);

// Not every machine executes 32-bit programs, so here the interpreter is the reference.
it.runIf(needs("gcc-plugin", "csmith", "multilib")).each([7, 8])(
  "-O2 -m32 -msse2 keeps csmith's program %i",
  (seed) => {
    const { file, flags } = csmithProgram(seed);
    const { failure, tried } = check(load(file, { flags: [...flags, "-m32"] }), {
      target: { sse2: true },
    });
    expect([failure?.problem, tried]).toEqual([undefined, ["main"]]);
  },
);

it.runIf(needs("gcc-plugin")).each([1, 2, 3, 4])("so does loop program %i", (seed) => {
  expect(compareWithNative(generatedProgram(seed), modes, seed)).toEqual([]);
});

it.runIf(needs("gcc-plugin")).each([12, 26, 34, 42, 73])(
  "so does memory program %i, with aliasing tracked",
  (seed) => {
    const all = ["O0", "O2", "random", "claims", "c"];
    expect(compareWithNative(aimedProgram(seed), all, seed, { trackAliasing: true })).toEqual([]);
  },
);

it.runIf(needs("gcc-plugin") && process.arch === "x64")(
  "so does a memory program that changes the rounding mode, as C",
  () => {
    expect(compareWithNative(aimedProgram(7, ["-frounding-math"]), ["c"])).toEqual([]);
  },
);

it.runIf(needs("gcc-plugin"))(
  "a program that prints something else is reported in each mode",
  () => {
    const native = { ...aimedProgram(1), stdout: "0\n" };
    expect(compareWithNative(native, ["O0", "gcc"])).toEqual([
      "O0: the output differs",
      "gcc: the output differs",
    ]);
  },
);
