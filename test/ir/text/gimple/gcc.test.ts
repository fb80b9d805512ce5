import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { parseGimple } from "../../../../ir/text/gimple/read/index.ts";
import { printGimple } from "../../../../ir/text/gimple/print/index.ts";
import { importC } from "../../../../src/gcc/import.ts";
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
