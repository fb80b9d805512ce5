import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { packageFile } from "../../../src/io/package-root.ts";
import { importC } from "../../../src/gcc/import.ts";
import { needs } from "../../support/needs.ts";
import { c, flawsOf, folderWith, linesOf } from "./support.ts";

const filesIn = (...folder: string[]) =>
  readdirSync(packageFile(...folder)).map((name) => [name, join(packageFile(...folder), name)]);
const withoutDebug = (program) => linesOf(program).filter((line) => !line.startsWith("# DEBUG"));

describe.runIf(needs("gcc-plugin")).each(filesIn("test", "src", "gcc", "programs"))(
  "%s",
  (_, file) => {
    it.each(["ssa", "optimized"])("is whole after %s, and the same under -g", (after) => {
      const plain = importC({ file }, { after });
      const debug = importC({ file }, { after, flags: ["-g"] });
      expect([...flawsOf(plain), ...flawsOf(debug)]).toEqual([]);
      expect(withoutDebug(debug)).toEqual(linesOf(plain));
    });

    it("is whole in the middle of the vectorizer's pipeline", () => {
      expect(flawsOf(importC({ file }, { after: "vect", flags: ["-O3", "-mavx2"] }))).toEqual([]);
    });

    it.runIf(needs("multilib"))("is whole under -m32", () => {
      expect(flawsOf(importC({ file }, { after: "optimized", flags: ["-m32"] }))).toEqual([]);
    });

    it.runIf(needs("gcc-11")).each(["ssa", "optimized"])(
      "is whole from GCC 11 after %s",
      (after) => {
        expect(flawsOf(importC({ file }, { after, gcc: "gcc-11", flags: ["-g"] }))).toEqual([]);
      },
    );
  },
);

it.runIf(needs("gcc-plugin", "corpus")).each(filesIn("bench", "corpus"))(
  "reads %s whole",
  (_, file) => {
    const program = importC({ file });
    expect(program.functions.map(({ name }) => name)).toContain("main");
    expect(flawsOf(program)).toEqual([]);
  },
);

it.runIf(needs("gcc-plugin", "csmith")).each([2, 3])("reads csmith's program %i whole", (seed) => {
  const text = execFileSync("csmith", ["--seed", String(seed)], { cwd: folderWith() });
  for (const after of ["ssa", "optimized"]) {
    expect(flawsOf(c(text, { after, flags: ["-I/usr/include/csmith"] }))).toEqual([]);
  }
});
