import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { optimize } from "../../../src/index.ts";
import { c, gimple, snapshot } from "../../../src/vitest.ts";
import { needs } from "../../support/needs.ts";

const file = fileURLToPath(import.meta.url);

/** `FILE:LINE:COLUMN` of the first such word in this file. */
function placeOf(word) {
  const before = readFileSync(file, "utf8").split(word)[0].split("\n");
  return `${file}:${before.length}:${before.at(-1).length + 1}`;
}

it("reads a string of GIMPLE as the tag does", () => {
  const text = "int __GIMPLE f (int a) { a = a * 0; return a; }";
  expect(text).toEqualUpToRenaming(gimple`${text}`);
  expect(text).not.toBeUnchangedBy("fold");
});

it("scans a string as it is, though it looks like C", () => {
  expect("int f (int x) { /* here */ return x; }").toMatchDump("/* here */");
});

it("tells how to read a file, and how to use the tag", () => {
  expect(() => expect("tests/a.c").toBeUnchangedBy("dce")).toThrow(/"tests\/a.c".*use load/);
  expect(() => c("int f (void) { return 1; }")).toThrow("c is a tag for a template");
});

describe.runIf(needs("gcc-plugin"))("C in a test", () => {
  const grows = "int f (int x) { int y = x + 1; return y > x; }";

  it("goes wherever a program does", () => {
    expect(grows).toOptimizeTo("O2", "int f (int x) { return 1; }");
    expect(grows).not.toOptimizeTo("O2", "int f (int x) { return 0; }");
    expect(grows).toBeUnchangedBy("dce");
    expect(grows).toKeepBehaviourUnder("O2");
    expect(grows).toPassCompareDebug("O2");
    expect(snapshot(grows)).toBe(snapshot(c`${grows}`));
  });

  it("overlooks copies into temporaries only where C is expected", () => {
    const one = "int f (void) { return 1; }";
    const direct = gimple`int __GIMPLE (ssa) f () { __BB(2): return 1; }`;
    expect(direct).toEqualUpToRenaming(one);
    expect(direct.functions[0]).toEqualUpToRenaming(one);
    expect(one).not.toEqualUpToRenaming(direct);
    expect("int f (void) { int y = 1; return y; }").not.toEqualUpToRenaming(one);
  });

  it("takes flags, and the options of load", () => {
    expect(c("-fwrapv")`${grows}`).not.toOptimizeTo("O2", "int f (int x) { return 1; }");
    expect(c("-DN=41", "-DM=1")`int f (void) { return N + M; }`).toMatchDump("42");
    expect(c({ after: "optimized" })`${grows}`).toMatchDump("return 1;");
  });

  it("keeps backslashes", () => {
    expect(optimize(c`int f (void) { return '\n'; }`)).toMatchDump("return 10;");
  });

  it("includes files from beside the test", () => {
    expect(c`
      #include "../../../examples/tour.c"
      int mine (void) { return 1; }`).toMatchDump("mine");
  });

  it("points at the line of an error", () => {
    expect(
      () => c`
        int f (int x) {
          return x + missing;
        }`,
    ).toThrow(`${placeOf("missing")}: error: 'missing' undeclared`);
    expect(() => expect("int f (void) { return absent; }").toBeUnchangedBy("dce")).toThrow(
      `${placeOf("absent")}: error:`,
    );
    expect(
      () => c`
        ${"int a;\nint b;"}
        int f (void) { return unknown; }`,
    ).toThrow(`${placeOf("unknown")}: error:`);
    expect(() => c`int f (void) { return ${"no" + "where"}; }`).toThrow("<template>:1:23: error:");
  });

  it("refuses C of which GCC keeps nothing", () => {
    const unused = "static int f (int x) { return x * 1; }";
    expect(() => expect(unused).toBeUnchangedBy("dce")).toThrow("yields no function");
    expect(c("-fkeep-static-functions")`${unused}`).toMatchDump("return");
  });
});
