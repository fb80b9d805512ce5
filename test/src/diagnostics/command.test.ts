import { buildMatcher } from "@microsoft/jest-sarif/lib/build-matcher.js";
import { describe, expect, it } from "vitest";
import { packageFile } from "../../../src/io/package-root.ts";
import { WarningSettings } from "../../../passes/warning-settings.ts";
import { optimize, parse } from "../../../src/index.ts";
import { midend, scratchFolder } from "../../support/cli.ts";
import { needs } from "../../support/needs.ts";

const source = `char b[4];
void __GIMPLE (ssa) f (char *s)
{
  __BB(2):
  __builtin_memcpy (&b, s_1(D), 7ul);
  return;
}
`;
const opt = (...flags) =>
  midend(["opt", "a b.gimple", "-O2", ...flags], { cwd: scratchFolder({ "a b.gimple": source }) });

describe("a warning on the command line", () => {
  it("shows the function, the option, the line and the object", () => {
    const { status, stderr } = opt();
    expect(status).toBe(0);
    expect(stderr).toMatch(/^a b.gimple: In function 'f':\na b.gimple:5:3: warning: 'memcpy'/);
    expect(stderr).toContain("[-Wstringop-overflow=]\n    5 |   __builtin_memcpy (&b");
    expect(stderr).toContain("note: destination object 'b' of size 4");
  });

  it("goes with its notes when it is turned off", () => {
    expect(opt("-Wno-stringop-overflow").stderr).toBe("");
  });

  it("fails the command under -Werror", () => {
    const { status, stdout, stderr } = opt("-Werror");
    expect([status, stdout]).toEqual([1, ""]);
    expect(stderr).toMatch(/error: 'memcpy'.*\[-Werror=stringop-overflow=\]/);
  });

  it("is JSON on request, also when it fails the command", () => {
    const [first, last] = JSON.parse(opt("-Werror", "-fdiagnostics-format=json").stderr);
    expect(first).toMatchObject({ kind: "error", pass: "waccess3", function: "f" });
    expect(first.locations[0].caret).toEqual({ file: "a b.gimple", line: 5, column: 3 });
    expect(last.message).toContain("treated as errors");
  });

  it("is valid SARIF on request", () => {
    const log = JSON.parse(opt("-Werror", "-fdiagnostics-format=sarif").stderr);
    expect(log.runs[0].results[0].ruleId).toBe("-Wstringop-overflow=");
    const validate = buildMatcher();
    expect(validate(log).pass).toBe(true);
    log.runs[0].results[0].level = "loud";
    expect(validate(log).pass).toBe(false);
  });

  it.runIf(needs("gcc-plugin"))("is traced to inlining or threading by --explain", () => {
    const { stderr } = midend(["opt", packageFile("examples", "overflow.c"), "-O2", "--explain"]);
    expect(stderr).toMatch(/In function 'blank',\n {4}inlined from 'reset' at .*:16:3:/);
    expect(stderr).toMatch(/:16:3: note: exposed by inlining 'blank' into 'reset'/);
    expect(stderr).toMatch(/:25:6: note: '\w+' copied a path through this branch/);
    expect(stderr.match(/warning:/g)).toHaveLength(2);
  });
});

it("warns once however often a statement is checked, and changes no code", () => {
  const input = parse(source);
  const { program, diagnostics } = optimize(input, { passes: "strlen,waccess,waccess" });
  expect(diagnostics).toHaveLength(1);
  expect(program.functions).toEqual(input.functions);
});

it.each([
  ["", "restrict", "ignored"],
  ["-Wall", "restrict", "warning"],
  ["-Wno-restrict -Wall", "restrict", "ignored"],
  ["-Wall -w", "restrict", "ignored"],
  ["-Werror=restrict", "restrict", "error"],
  ["-Wall -Werror -Wno-error=restrict", "restrict", "warning"],
  ["-Wno-error=restrict", "restrict", "ignored"],
  ["-Wextra", "maybe-uninitialized", "warning"],
  ["-Wall -Wno-uninitialized", "maybe-uninitialized", "ignored"],
  ["-Wall -Wformat=0", "format-overflow", "ignored"],
])("under '%s', %s is %s", (flags, name, action) => {
  const settings = new WarningSettings(flags.split(" ").filter(Boolean));
  expect(settings.actionAt(name, undefined)).toBe(action);
});

it.each([
  ["-Wformat-overlow", /did you mean 'format-overflow'/],
  ["-Wformat-overflow=3", /level from 0 to 2/],
  ["-Walloca-larger-than=big", /needs a size/],
])("refuses %s", (flag, message) => {
  expect(() => new WarningSettings([flag])).toThrow(message);
});
