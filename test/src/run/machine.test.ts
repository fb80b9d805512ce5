import { describe, expect, it } from "vitest";
import { importC } from "../../../src/gcc/import.ts";
import { Machine, run } from "../../../src/run/index.ts";
import { compilationCount } from "../../../src/run/runtime/code-cache.ts";
import { needs } from "../../support/needs.ts";
import { compile, summary } from "./support.ts";

describe.runIf(needs("gcc-plugin"))("a machine", () => {
  it("calls functions with the user's arguments, buffers and externals, and resets", () => {
    const program = compile(`
      typedef float v2 __attribute__((vector_size(8)));
      struct point { short x, y; };
      int calls = 10; double scale(double); void note(const char *, ...);
      double sum(int *items, long n) { double s = 0; while (n--) s += items[n]++; calls++; note("sum", s); return scale(s); }
      v2 spread(struct point p) { return (v2){p.x, p.y}; }`);
    const seen = [];
    const machine = new Machine(program, {
      externals: { scale: ({ args }) => args[0] / 4 },
      unknownFunction: ({ name, args }) =>
        void seen.push([name, machine.readString(args[0]), args[1]]),
    });
    const items = machine.allocate(new Uint8Array(Int32Array.of(1, 2, 3).buffer));
    expect(summary(machine.call("sum", [items, 3]))).toBe("returned 1.5");
    expect(seen).toEqual([["note", "sum", 6]]);
    expect([...new Int32Array(machine.read(items, 12).buffer)]).toEqual([2, 3, 4]);
    expect(machine.readVariable("calls")[0]).toBe(11);
    expect(machine.pointee(machine.addressOf("calls") + 2n)).toEqual({
      kind: "variable",
      name: "calls",
      offset: 2,
    });
    expect(machine.call("spread", [Uint8Array.of(1, 0, 255, 255)]).outcome.value).toEqual([1, -1]);
    machine.reset();
    expect(machine.readVariable("calls")[0]).toBe(10);
    expect(() => machine.read(items, 4)).toThrow("outside an object");
  });

  it("counts steps exactly, and allows just maxSteps of them", () => {
    // `i = 0`; a test, a call and an addition for each round; then the last test and the return.
    const program = compile(
      `int putchar(int); void main(void) { for (int i = 0; i < 3; i++) putchar(65); }`,
    );
    expect(run(program, { maxSteps: 12 })).toMatchObject({ status: 0, steps: 12, stdout: "AAA" });
    expect(run(program, { maxSteps: 11 })).toMatchObject({ status: 125, steps: 11 });
    expect(run(program, { maxSteps: 4 }).stdout).toBe("A");
  });

  it("passes arguments and input, and tells abort from exit", () => {
    const program = compile(`#include <assert.h>
      #include <stdio.h>
      int main(int argc, char **argv) { int n = 0; scanf("%d", &n); assert(n); printf("%s %d", argv[1], n); return argc; }`);
    expect(run(program, { args: ["é"], stdin: " 42" })).toMatchObject({
      status: 2,
      stdout: "é 42",
    });
    expect(run(program)).toMatchObject({
      status: 134,
      stderr: expect.stringContaining("Assertion `n' failed"),
    });
  });

  it("takes no stack for a marked tail call", () => {
    const text = `__attribute__((noipa)) int odd(int);
      __attribute__((noipa)) int even(int n) { return n ? odd(n - 1) : 1; }
      int odd(int n) { return n ? even(n - 1) : 0; }
      int main(void) { return even(1000000); }`;
    expect(
      run(importC({ text, name: "tail.c" }, { after: "optimized" }), { maxStack: 4096 }).status,
    ).toBe(1);
    expect(summary(run(compile(text), { maxStack: 4096 }))).toMatch("limit: the stack");
    expect(run(compile(text)).status).toBe(1);
  });

  it("compiles only the functions that changed, and keeps addresses", () => {
    const program = compile(
      `int unused, kept; int f(void) { return kept + 1; } int main(void) { return f(); }`,
    );
    run(program);
    const before = compilationCount();
    const functions = program.functions.map((each) => (each.name === "main" ? { ...each } : each));
    const variant = {
      ...program,
      functions,
      variables: program.variables.filter(({ name }) => name !== "unused"),
    };
    expect(run(variant, { addressesFrom: program }).status).toBe(1);
    expect(compilationCount() - before).toBe(1);
  });
});
