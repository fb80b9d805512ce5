/** Whole programs against their native builds. `bench/csmith.ts` does the same at length. */
import { basename } from "node:path";
import { expect, it } from "vitest";
import {
  buildNatively,
  compareWithNative,
  csmithProgram,
  generatedProgram,
} from "../bench/support/differential.ts";
import { corpus } from "../bench/support/measure.ts";
import { needs } from "./support/needs.ts";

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

it.runIf(needs("gcc-plugin", "csmith", "multilib")).each([7, 8])(
  "and its program %i for -m32",
  (seed) => {
    expect(compareWithNative(csmithProgram(seed, ["-m32"]), modes, seed)).toEqual([]);
  },
);

it.runIf(needs("gcc-plugin")).each([1, 2, 3, 4, 5, 6])("so does loop program %i", (seed) => {
  expect(compareWithNative(generatedProgram(seed), modes, seed)).toEqual([]);
});
