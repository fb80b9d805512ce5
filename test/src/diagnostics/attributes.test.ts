import { expect, it } from "vitest";
import { packageFile } from "../../../src/io/package-root.ts";
import { load, optimize, parse, print } from "../../../src/index.ts";
import { c } from "../gcc/support.ts";
import { needs } from "../../support/needs.ts";

const warningsOf = (program, ...warnings) => optimize(program, { warnings }).diagnostics;

it.runIf(needs("gcc-plugin")).each(["nonstring.c", "array-parameters.c"])(
  "%s warns alike by way of .gimple",
  (name) => {
    const program = load(packageFile("test", "passes", "warnings", name));
    const [direct, reread] = [program, parse(print(program))].map((each) =>
      warningsOf(each, "-Wall").map((warning) => `${warning.function}: ${warning.message}`),
    );
    expect(direct.length).toBeGreaterThan(5);
    expect(reread).toEqual(direct);
  },
);

it.runIf(needs("gcc-plugin"))("warns through the wrappers of _FORTIFY_SOURCE", () => {
  const text = `#include <stdio.h>
    char four[4];
    void f (int n) { sprintf (four, "%5d", n); }
    void g (int n) { sprintf (four, "%2d", n); }`;
  const program = c(text, { flags: ["-D_FORTIFY_SOURCE=2"] });
  expect(print(program)).toContain("__sprintf_chk");
  expect(warningsOf(program, "-Wall")).toMatchObject([
    { option: "-Wformat-overflow=", function: "f", location: { inlined: { at: { line: 3 } } } },
  ]);
});
