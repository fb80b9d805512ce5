import { beforeAll, describe, expect, it } from "vitest";
import { formatStop, Machine, run } from "../../../src/run/index.ts";
import { needs } from "../../support/needs.ts";
import { compile, summary } from "./support.ts";

/** Bodies of `long f (int one)`, with how they must end. */
const cases = [
  ["return 2147483647 + one;", /undefined behaviour: signed overflow/],
  ["return (1L << 62) * (one + 1);", /signed overflow/],
  ["return (1L << 62) * (one - 3) < 0;", /returned 1/],
  ["return 5 / (one - 1);", /division by zero/],
  ["return least % -one;", /division overflow/],
  ["return 1 << (one + 31);", /shift out of range/],
  ["return (one + 2) << 30;", /returned -1073741824/],
  ["return (int)(one * 3e9);", /float out of range/],
  ["return (int *)(text + 4 + one) - (int *)text;", /inexact division/],
  ["return table[one + 3];", /outside an object: a read of 4 bytes at offset 16 of 'table'/],
  ["int a[4] = {0}, b[400] = {0}; keep(b); return keep(a)[one * 40];", /outside an object/],
  ["int *p = malloc(8); keep(p)[one + 1] = 0; return 0;", /outside an object: a write/],
  ["return *keep((int *)(((long)table - 99999999999) + 99999999995 + 8 * one));", /returned 2/],
  ["int *p = calloc(1, 8); free(keep(p)); return *keep(p);", /after the life .* freed/],
  ["int *p; { int x = one; p = keep(&x); } return *p;", /scope has ended/],
  ["return *dangling();", /after the life/],
  ["int s = 0; for (int i = 0; i < 3; i++) { int x = i; s += *keep(&x); } return s;", /returned 3/],
  ["return *keep(0);", /null pointer/],
  ['*(char *)keep((int *)"abc") = 1; return 0;', /write to constant data/],
  ["int *p = malloc(8); free(keep(p)); free(keep(p)); return 0;", /double free/],
  ["free(keep(table)); return 0;", /malloc did not return/],
  ["char b[4]; return strlen(memset(b, 1, one + 3));", /outside an object/],
  ["char b[4]; memcpy(b, text, one + 4); return b[0];", /outside an object/],
  ["if (one) __builtin_unreachable(); return 0;", /unreachable/],
  ["int x; if (*keep(&x)) return 1; return 2;", /branch depends on an uninitialized/],
  ["return table[*keep(malloc(4)) & 3];", /address depends on an uninitialized/],
  ["int x, c = one - 1; if (c) x = 9; return c && x > 3 ? 1 : 2;", /returned 2/],
  [
    "struct { int a : 3, b : 5; } s, t; s.a = one; t = s; keep((int *)&t); return t.a == 1 ? 7 : 8;",
    /returned 7/,
  ],
  ['__asm__("cpuid"); return 0;', /unsupported: asm "cpuid"/],
  ["return elsewhere;", /unsupported: the contents of 'elsewhere'/],
  ["return __builtin_sinl(one);", /unsupported: a call to 'sinl'/],
  ['return (long)fopen("x", "r");', /unsupported: 'fopen'/],
  ["for (;;);", /limit: more than 1000000 steps/],
  ["for (;;) keep(malloc(100000));", /limit: variables and the heap/],
  ["return forever(one);", /limit: the stack/],
];

const prelude = `#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int table[4] = {1, 2}, least = -2147483647 - 1; char text[16]; extern int elsewhere;
int *keep(int *p) { return p; }
int *dangling(void) { int x = 1; return keep(&x); }
int forever(int n) { return forever(n) + 1; }
`;

describe.runIf(needs("gcc-plugin"))("what stops a program", () => {
  let machine;
  beforeAll(() => {
    const program = compile(
      prelude + cases.map(([body], i) => `long f${i}(int one) { ${body} }\n`).join(""),
    );
    machine = new Machine(program, {
      trackUninitialized: true,
      maxSteps: 1e6,
      maxStack: 1e6,
      maxMemory: 1e6,
    });
  });

  it.each(cases.map((each, i) => [...each, i]))("%s", (_, outcome, i) => {
    machine.reset();
    expect(summary(machine.call(`f${i}`, [1]))).toMatch(outcome);
  });

  it("gives the position and the call stack", () => {
    const { outcome, status } = run(
      compile("int half(int n) {\n  return 8 / n;\n}\nint main(void) { return half(0); }"),
    );
    expect(status).toBe(125);
    expect(formatStop(outcome)).toBe(
      "test.c:2:12: undefined behaviour: division by zero\n  #0 half at test.c:2:12\n  #1 main at test.c:4:25",
    );
  });

  it("lets signed numbers wrap under -fwrapv", () => {
    const program = compile("int main(int n) { return (2147483647 + n) >> 31; }", ["-fwrapv"]);
    expect(run(program).status).toBe(255);
  });
});
