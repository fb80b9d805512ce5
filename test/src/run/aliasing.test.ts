import { fileURLToPath } from "node:url";
import { beforeAll, describe, expect, it } from "vitest";
import { load, optimize } from "../../../src/index.ts";
import { formatStop, Machine, run } from "../../../src/run/index.ts";
import { needs } from "../../support/needs.ts";
import { compile, summary } from "./support.ts";

/** Bodies of `long f (int one)`, with the alarm that they must raise. `p` is 64 fresh bytes. */
const broken = [
  [
    "setf(p); return geti(p);",
    /of type: the read of '\*p_\d\(D\)' is of 'int', .* 'setf' .* left 'float'/,
  ],
  ["float x; setf(&x); return geti((int *)&x);", /of type/],
  ["real = one; return geti((int *)&real);", /of type/],
  ["*(long *)p = one; return *(short *)p;", /of type/],
  ["setf(p + one); return geti(p + one);", /of type/],
  ["setf(p); int x = *(int *)p; if (one) return x + 1; return 0;", /of type/],
  ["setf(p); int s = 0; for (int i = 0; i < one; i++) s += *(int *)p; return s;", /of type/],
  [
    "((struct A *)p)->x = 1; return ((struct B *)p)->y;",
    /of path: .* member 'y' of 'struct B', .* member 'x' of 'struct A'/,
  ],
  ["((struct pair *)p)->b = 1; return ((struct pair *)(p + 4))->a;", /of path/],
  ["*(struct A *)p = (struct A){1, 2}; struct B b = *(struct B *)p; return b.y;", /of (type|path)/],
  ["*(struct big *)p = big; return *(float *)(p + 40);", /of type/],
  ["*(v4 *)p = (v4){one}; return *(float *)(p + 4);", /of type/],
  ["__imag__ *(_Complex float *)p = one; return geti(p + 4);", /of type/],
  ["setf(p); return ((struct bits *)p)->a;", /of type/],
  [
    "((struct rows *)p)->a[one + 1] = 1; return 0;",
    /of bounds: the write .* index 2 .* from 0 to 1/,
  ],
  ["return ((struct rows *)p)->b[-one];", /of bounds: the read .* index -1/],
  ["return grid[0][one + 1];", /of bounds/],
  ["return ((struct box *)p)->u.l.items[6 + one];", /of bounds: .* from 0 to 6/],
  ["return both(p, p);", /of restrict: the write of '\*b_\d\(D\)' .* '\*a_\d\(D\)' .* from 'a'/],
  ["return shift(p + 4, p, 3);", /of restrict/],
  ["return late(p, p);", /of restrict: the write .* as the read of '\*a_/],
  ["return chars(p + 1, p, 3);", /of restrict/],
  ["return through(&whole);", /of restrict: the read of 'whole'/],
  ["return copied(p, p);", /of restrict: the write through/],
  ["int *a = same(), *b = same(); *a = 1; *b = 2; return *a;", /of fresh memory/],
  ["int *a = same(); *a = 1; return whole;", /of fresh memory/],
];

/** Bodies that must return 1. */
const kept = [
  "setf(p); *(int *)p = 1; return geti(p);",
  "*(unsigned *)p = 1; return *(const int *)p;",
  "*(char **)p = p; return *(int **)p == p;",
  "setf(p); return ((unsigned char *)p)[3] == 0x3f;",
  "setf(p); return *(any *)p != 0;",
  "*(any *)p = 0x3f800000; return *(float *)p;",
  "setf(p); for (int i = 0; i < 4; i++) ((char *)p)[i] = !i; return geti(p);",
  "union both *u = p; u->f = 1; return u->i != 0;",
  "setf(p); return loose(p) != 0;",
  "setf(p); int x; memcpy(&x, p, 3 + one); return geti(&x) != 0;",
  "setf(p); memset(p, 0, 3 + one); return !geti(p);",
  "setf(p); memmove(p, &one, 4); return geti(p);",
  'setf(p); strcpy(p, one ? "abc" : "d"); return geti(p) != 0;',
  'setf(p); sscanf("1", "%d", p); return geti(p);',
  "setf(p); free(p); return !geti(calloc(1, 64));",
  "setf(p); p = realloc(p, 4000); return *(float *)p;",
  "return floats() + ints();",
  "for (int i = 0; i < 2; i++) { long n[one]; if (i) peek(n); else setf((void *)n); } return 1;",
  "((struct A *)p)->x = 1; return geti(p);",
  "*(int *)p = 1; struct A a = *(struct A *)p; return a.x;",
  "*(double *)p = 1; ((struct A *)p)->f = 1; struct A a = *(struct A *)p; return a.f;",
  "setf(p); struct bits *b = p; b->a = 1; b->b = 2; b->c = 3; return b->a;",
  "*(v4 *)p = (v4){0, one}; return geti(p + 4);",
  "*(_Complex float *)p = one; return *(float *)p;",
  "return sum(2, 0.5, 1L) + sum(2, 0.25, -1L) - 1.5;",
  "setf(p); int x = *(int *)p * 2; return one ? 1 : x;",
  "((struct list *)p)->items[5 + one] = 1; return ((struct list *)p)->items[6];",
  "((struct box *)p)->u.l.items[5 + one] = 1; return ((struct box *)p)->u.room[7];",
  "int *q = &((struct rows *)p)->a[one + 1]; *q = 1; return *q;",
  "return both(p, p + 4);",
  "return chars(p + 3, p, 3) + 1;",
  "both(p, p + 4); return both(p + 4, p);",
  "*(int *)p = 1; return reads(p, p);",
  "return shift(p + 16, p, 3) + 1;",
  "return further(p, p + 12, 0);",
  "return backwards(p, p + 3, 0);",
  "return converted(p, p + 3, 0);",
  "return measured(p, p + 12, 0);",
  "return indexed(p, p + 12);",
  "int *a = same(); *a = 2; int *b = same(); *b = 1; return *b;",
  "int *a = shared(); *a = 2; whole = 1; return *a;",
  "int *a = fresh(), *b = fresh(); *a = 1; *b = 2; return *a;",
];

const prelude = `#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define KEEP __attribute__((noipa))
typedef int __attribute__((may_alias)) any;
typedef int v4 __attribute__((vector_size(16)));
struct A { int x; float f; }; struct B { int y; short s, t; }; struct pair { int a, b; };
struct bits { int a : 3, b : 7; short c; }; struct rows { int a[2], b[2], c; };
struct list { int n, items[1]; }; struct box { union { struct list l; int room[8]; } u; int tail; };
struct big { long a[8]; } big; union both { int i; float f; };
int whole, grid[2][2]; float real;
KEEP void setf(float *p) { *p = 1; }
KEEP int geti(int *p) { return *p; }
KEEP void peek(long *p) { volatile long x = *p; }
KEEP __attribute__((optimize("no-strict-aliasing"))) int loose(int *p) { return *p; }
KEEP int floats(void) { float x[2]; setf(x); return x[0]; }
KEEP int ints(void) { long x; peek(&x); return 0; }
KEEP double sum(int n, ...) { va_list a, b; va_start(a, n); va_copy(b, a); double d = va_arg(b, double); return n * d + va_arg(b, long) * (d > 0.3); }
KEEP int both(int *restrict a, int *b) { *a = 1; *b = 2; return *a; }
KEEP int reads(int *restrict a, int *restrict b) { return *a * *b; }
KEEP int shift(int *restrict to, int *restrict from, int n) { while (n--) *to++ = *from++; return 0; }
KEEP int late(int *restrict a, int *b) { int x = *a, y = *b; return *b = x + y; }
KEEP int chars(char *restrict to, char *from, int n) { while (n--) *to++ = *from++; return 0; }
KEEP int through(int *restrict a) { *a = 1; return whole; }
KEEP int copied(int *restrict a, int *b) { *a = 1; memset(b, 0, 12); return *a; }
KEEP int further(int *restrict a, int *b, int i) { long d = b - a; *b = 2; a[d + i] = 1; return *b; }
KEEP int backwards(char *restrict a, char *b, int i) { long d = a - b; char *c = a + i; *b = 2; c[-d] = 1; return *b; }
KEEP int converted(char *restrict a, char *b, int i) { long d = (long)b - (long)a; *b = 2; a[d + i] = 1; return *b; }
KEEP long distance(int *a, int *b) { return b - a; }
KEEP int measured(int *restrict a, int *b, int i) { long d = distance(a, b); *b = 2; a[d + i] = 1; return *b; }
KEEP int indexed(struct list *restrict a, int *b) { long d = distance(a->items, b); *b = 2; a->items[d] = 1; return *b; }
KEEP __attribute__((malloc)) int *same(void) { return &whole; }
void release(int *p) {}
KEEP __attribute__((malloc(release))) int *shared(void) { return &whole; }
KEEP __attribute__((malloc)) int *fresh(void) { return malloc(4); }
`;

describe.runIf(needs("gcc-plugin"))("trackAliasing", () => {
  const bodies = [...broken.map(([body]) => body), ...kept];
  const functions = bodies.map(
    (body, i) => `long f${i}(int one) { void *p = calloc(1, 64); ${body} }\n`,
  );
  let program, plain, tracking, optimized;
  beforeAll(() => {
    program = compile(prelude + functions.join(""));
    plain = new Machine(program);
    tracking = new Machine(program, { trackAliasing: true });
    optimized = new Machine(optimize(program).program, { trackAliasing: true });
  });
  const call = (machine, body) => {
    machine.reset();
    return summary(machine.call(`f${bodies.indexOf(body)}`, [1]));
  };

  it.each(broken)("stops %s", (body, alarm) => {
    expect(call(plain, body)).toMatch(/^returned/);
    expect(call(tracking, body)).toMatch(/^undefined behaviour: broken promise/);
    expect(call(tracking, body)).toMatch(alarm);
  });

  it.each(kept)("lets pass %s", (body) => {
    expect([call(tracking, body), call(optimized, body)]).toEqual(["returned 1", "returned 1"]);
  });

  const pun = `int pun(int *i, float *f, int n) {
  *f = 1;
  int x = *i;
  if (n > 0) return pun(i, f, n - 1) + 1;
  return x;
}
int main(int n) { int x; return pun(&x, (float *)&x, (n - 1) * 50000); }`;

  it("stops at the load, also in a deep recursion, and leaves nothing to the next run", () => {
    const punning = compile(pun);
    for (const args of [[], ["deep"], []]) {
      const { outcome } = run(punning, { trackAliasing: true, trackUninitialized: true, args });
      expect(formatStop(outcome)).toMatch(/^test.c:3:7: .* of type: .* in 'pun' at test.c:2:6 /);
    }
  });

  it("checks no types under -fno-strict-aliasing", () => {
    const { outcome } = run(compile(pun, ["-fno-strict-aliasing"]), { trackAliasing: true });
    expect(outcome.kind).toBe("exited");
  });

  it.runIf(needs("multilib"))("works with 32-bit pointers", () => {
    const { outcome } = run(compile(pun, ["-m32"]), { trackAliasing: true });
    expect(outcome.message).toMatch(/broken promise of type/);
  });
});

describe("what a faulty pass has made", () => {
  it.each([
    ["address-merge-fre", "2\n", /of bounds: the write of '.*head\[n_4\(D\)\]' has the index 2/],
    ["address-merge-pre", "2\n", /of bounds: the write of '.*few\[i_3\(D\)\]' has the index 4/],
    ["union-redundant-store", "1\n", /of path: .* member 'y' of 'struct B', .* member 'x'/],
  ])("raises an alarm while its output is still right: %s", (name, output, alarm) => {
    const file = fileURLToPath(new URL(`broken-promises/${name}.gimple`, import.meta.url));
    const program = load(file);
    expect(run(program).stdout).toBe(output);
    expect(run(program, { trackAliasing: true }).outcome.message).toMatch(alarm);
  });
});
