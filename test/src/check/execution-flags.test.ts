import { describe, expect, it } from "vitest";
import { packageFile } from "../../../src/io/package-root.ts";
import { midend, scratchFolder } from "../../support/cli.ts";
import { needs } from "../../support/needs.ts";

// No made-up input finds the number whose hash this is.
const files = {
  "p.c": `int atoi (const char *), scanf (const char *, ...);
    int half (int x) { return (unsigned) x * x * x == -1030301u ? x / 2 : 0; }
    int start (int c, char **v) { int x = 0; if (c > 1) x = atoi (v[1]); else scanf ("%d", &x); return half (x); }
    int main (int c, char **v) { return start (c, v); }`,
  "in.txt": "-101\n",
};
const halve = ["p.c", `--plugin=${packageFile("examples", "wrong-pass.ts")}`, "--passes=halve"];

describe.runIf(needs("gcc-plugin"))("the flags that say what to execute", () => {
  const run = (...args) => midend(args, { cwd: scratchFolder(files) });

  it("leave --check to say what it missed, when absent", () => {
    const { status, stderr } = run("opt", ...halve, "--check");
    expect(status).toBe(0);
    expect(stderr).toMatch(/--check: 1 changed function: .*never ran in half\n$/);
  });

  it.each([
    ["opt", "--check", "--arg=-101"],
    ["bisect", "--entry=start", "--stdin=in.txt"],
    ["opt", '--check-with=gcc -w "$1" -o prog && { ./prog -101; test $? = 206; }'],
  ])("reach %s %s", (command, ...flags) => {
    const { status, stdout, stderr } = run(command, ...halve, ...flags);
    expect(status).toBe(1);
    expect(stdout + stderr).toContain(
      "pass 'halve' changed the program's behaviour in function 'half'",
    );
  });

  it("go into the test that reduce writes", () => {
    const cwd = scratchFolder(files);
    midend(["reduce", ...halve, `--check-with=! grep -q '>>' "$1"`, "-o", "small.gimple"], { cwd });
    expect(midend(["test", "small.gimple"], { cwd })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("the --check-with command fails"),
    });
  });

  it("give compare and search their input", () => {
    expect(run("compare", "p.c", halve[1], "--order=halve", "--stdin=in.txt").stderr).toContain(
      "the exit status was 206",
    );
    const found = run(
      "search",
      ...halve,
      "--objective=steps",
      "--budget=2",
      "--jobs=1",
      "--stdin=in.txt",
    );
    expect(found.stderr).toContain("the exit status was 206");
  });

  it.each([
    [["opt", "p.c", "--arg=1"], "add --check"],
    [["opt", "p.c", "--check", "--entry=absent"], "does not define 'absent'"],
    [["opt", "p.c", "--check-with=false"], "fails before any pass has run"],
    [["bisect", "p.c", "--check-with=true", "--arg=1"], "no effect with --check-with"],
  ])("are refused in %j", (args, message) => {
    expect(run(...args).stderr).toContain(message);
  });
});
