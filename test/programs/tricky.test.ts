/** The corners of GNU C that no generator of programs reaches, against their native builds. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { buildNatively, compareWithNative } from "../../bench/support/differential.ts";
import { scratch } from "../../bench/support/measure.ts";
import { load, optimize, parse, print } from "../../src/index.ts";
import { needs } from "../support/needs.ts";

it.runIf(needs("gcc-plugin")).each([
  ["tricky/arguments.c", ["O0", "O2", "c"]],
  ["tricky/jumps.c", ["O2", "c"]],
  ["tricky/nested-functions.c", ["O0", "O2", "optimized"]],
  ["tricky/intrinsics.c", ["c"]],
  ["tricky/sibling-types.c", ["O2"]],
  ["tricky/sibling-bounds.c", ["O2"]],
  ["tricky/merged-bounds.c", ["O2"]],
  ["tricky/flexible-copy.c", ["O2"]],
  ["tricky/union-in-loop.c", ["O2"]],
  ["tricky/bool-bytes.c", ["O2"]],
  ["tricky/always-inline.c", ["O2", "c"]],
  ["tricky/may-alias-store.c", ["O2"]],
  ["tricky/unterminated-precision.c", ["O2"]],
  [
    "tricky/equal-addresses.c",
    ["O2", "Os", "O2,O2", "inline,pre,forwprop,fre,dse", "shrinks", "c"],
  ],
  ["tricky/deallocators.c", ["O2", "Os"]],
  ["tricky/trailing-arrays.c", ["O2", "Os", "fre", "pre,O2"]],
  ["tricky/active-member.c", ["O2", "Os"]],
  ["tricky/hidden-addresses.c", ["O2", "Os", "pure-const,tailr", "c"]],
  ["../src/gcc/programs/frames.c", ["O2", "c"]],
])("%s behaves as its native build in %j", (name, modes) => {
  const native = buildNatively(fileURLToPath(new URL(name, import.meta.url)));
  expect(compareWithNative(native, modes)).toEqual([]);
});

it.runIf(needs("gcc-plugin"))("honours -ftrivial-auto-var-init", () => {
  const file = fileURLToPath(new URL("tricky/automatic-zeros.c", import.meta.url));
  const native = buildNatively(file, ["-ftrivial-auto-var-init=zero"]);
  expect(compareWithNative(native, ["O0", "O2", "c"])).toEqual([]);
});

it
  .runIf(needs("gcc-plugin"))
  .each([
    [["-frounding-math"], "O2"],
    ...["O2", "O2,O2", "dom", "lim,sink", "tailr,tailc"].map((passes) => [
      ["-frounding-math", "-fno-math-errno", "-fno-trapping-math"],
      passes,
    ]),
  ])("keeps each operation in its rounding mode with %j, after %s", (flags, passes) => {
  const file = fileURLToPath(new URL("tricky/rounding-modes.c", import.meta.url));
  const { program } = optimize(load(file, { flags }), { passes, history: false });
  const emitted = join(scratch, "rounding.c");
  writeFileSync(emitted, print(program, { format: "c" }));
  expect(buildNatively(emitted).stdout).toBe(buildNatively(file, flags).stdout);
});

it.runIf(needs("gcc-plugin"))(
  "keeps alignments and sections in emitted C, also by way of text",
  () => {
    const file = fileURLToPath(new URL("tricky/placement.c", import.meta.url));
    const native = buildNatively(file);
    expect(compareWithNative(native, ["c"])).toEqual([]);
    const emitted = join(scratch, "placement.c");
    writeFileSync(emitted, print(parse(print(load(file))), { format: "c" }));
    expect(buildNatively(emitted).stdout).toBe(native.stdout);
  },
);
