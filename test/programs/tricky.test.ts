/** The corners of GNU C that no generator of programs reaches, against their native builds. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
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
  ["tricky/divisor-ranges.c", ["O2"]],
  ["tricky/final-pointers.c", ["O2"]],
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
  ["tricky/inlined-flags.c", ["O2"]],
  ["tricky/unrun-promises.c", ["O2", "forwprop,fre", "forwprop,dom", "forwprop,lim,fre"]],
  ["tricky/unrun-arguments.c", ["O2", "fre", "forwprop,pre"]],
  ["tricky/indexed-headers.c", ["O2"]],
  ["tricky/exposed-by-callee.c", ["O2"]],
  ["tricky/like-constants.c", ["O2"]],
  ["tricky/second-life.c", ["O2", "O2,O2", "O2,threadfull,fre"]],
  ["tricky/reentered-scope.c", ["O2", "fre", "dom", "pre", "lim,ccp,dce"]],
  ["../src/gcc/programs/frames.c", ["O2", "c"]],
])("%s behaves as its native build in %j", (name, modes) => {
  const native = buildNatively(fileURLToPath(new URL(name, import.meta.url)));
  expect(compareWithNative(native, modes)).toEqual([]);
});

it.runIf(needs("gcc-plugin")).each([
  ["zero", "tricky/automatic-zeros.c"],
  ["pattern", "tricky/automatic-pattern.c"],
])("honours -ftrivial-auto-var-init=%s", (kind, name) => {
  const file = fileURLToPath(new URL(name, import.meta.url));
  const native = buildNatively(file, [`-ftrivial-auto-var-init=${kind}`]);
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

describe.runIf(needs("gcc-plugin") && process.arch === "x64")("a variable in a register", () => {
  const emit = (source) => {
    const file = join(scratch, "bound.c");
    writeFileSync(file, source);
    const text = print(optimize(load(file), { history: false }).program, { format: "c" });
    writeFileSync(file, text);
    return { text, status: buildNatively(file).status };
  };

  it.each([
    ["r12", 3, 'register long kept asm ("r12"); int main (void) { return 3; }'],
    ["ebx", 4, 'int main (void) { register int x asm ("ebx") = 4; return x; }'],
    [
      "r10",
      5,
      `int main (void) { register int x asm ("r10") = 5; int y;
         asm ("mov %%r10d, %0" : "=r" (y) : "r" (x)); return y; }`,
    ],
  ])("stays bound to %s in emitted C", (register, status, source) => {
    const emitted = emit(source);
    expect(emitted.text).toMatch(new RegExp(`register [^;]*__asm__ \\("${register}"\\)`));
    expect(emitted.status).toBe(status);
  });

  it.each(["", ': "r" ((long) x)'])("is refused if an asm reads it unannounced: %s", (inputs) => {
    const source = `int main (void) { register int x asm ("r9") = 7; int y;
      asm volatile ("mov %%r9d, %0" : "=r" (y) ${inputs}); return y; }`;
    expect(() => emit(source)).toThrow("'x' is bound to the register 'r9', but is no operand");
  });
});
