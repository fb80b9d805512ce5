import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { importC } from "../../../src/gcc/import.ts";
import { run } from "../../../src/run/index.ts";
import { needs } from "../../support/needs.ts";

const path = (name) => fileURLToPath(new URL(`programs/${name}`, import.meta.url));

/** Each `.out` file holds the output and status of the native x86-64 build. */
function check(name, importOptions, runOptions) {
  const { stdout, status } = run(importC({ file: path(`${name}.c`) }, importOptions), runOptions);
  expect(`${stdout}status ${status}\n`).toBe(readFileSync(path(`${name}.out`), "utf8"));
}

describe.runIf(needs("gcc-plugin")).each(["control", "data", "library", "wide"])("%s.c", (name) => {
  it("behaves as its native build, with no false alarm about uninitialized bits or aliasing", () => {
    check(name, {}, { trackUninitialized: true, trackAliasing: true });
  });
  it("does so after GCC has optimized it", () => check(name, { after: "optimized" }));
  if (name !== "wide") {
    it.runIf(needs("multilib"))("does so with 32-bit pointers", () =>
      check(name, { flags: ["-m32"] }),
    );
    it.runIf(needs("multilib"))("does so with 32-bit pointers, optimized", () => {
      check(name, { flags: ["-m32"], after: "optimized" });
    });
  }
});
