import { fileURLToPath } from "node:url";
import { beforeAll, describe, expect, it } from "vitest";
import { aliasing } from "../../../ir/analysis/alias/index.ts";
import { Range, ranges } from "../../../ir/analysis/ranges/index.ts";
import { checkClaims } from "../../../src/claims/index.ts";
import { load, optimize } from "../../../src/index.ts";
import { needs } from "../../support/needs.ts";
import { compile } from "../run/support.ts";

const source = `#include <stdlib.h>
#include <string.h>
#define KEEP __attribute__((noipa))
struct node { struct node *next; int a, b; unsigned x : 3, y : 9; };
struct box { union { struct { int n, items[1]; } l; int room[8]; } u; int tail; };
KEEP void set(int *p) { *p = 3; }
KEEP int get(int *p) { return *p; }
KEEP int own(int *p, int *q) { *p = 1; *q = 2; return *p; }
KEEP int calls(int *p) { *p = 1; int n = get(p); set(p); return n + *p; }
KEEP int hack(struct box *b, int i) { b->u.room[3] = 1; b->u.l.items[i] = 2; return b->u.room[3]; }
KEEP int rounds(int *p, int n) { for (; n > 0; n--, p++) p[1] = p[0] + (n & 3); return *p; }
int main(void) {
  int x, row[9] = {0};
  struct box b;
  for (int i = 0; i < 70; i++) {
    struct node *n = malloc(sizeof *n);
    memset(n, 0, sizeof *n);
    n->x = i, n->y = i, n->a = n->x + n->y;
    set(&n->b);
    free(n);
  }
  return own(&x, &x) + calls(&x) + hack(&b, 2) + rounds(row, 8);
}`;

/** An analysis with one method replaced. */
const planted = (analysis, method, answer) => (fn) =>
  new Proxy(analysis(fn), {
    get: (real, name) =>
      name === method ? (...args) => answer(fn, ...args) : real[name].bind(real),
  });

describe.runIf(needs("gcc-plugin"))("checkClaims", () => {
  let program;
  beforeAll(() => void (program = compile(source)));

  const expectAllTrue = (subject) => {
    for (const each of [subject, optimize(subject).program]) {
      const { contradictions, held, outcome } = checkClaims(each);
      expect(contradictions).toEqual([]);
      expect(outcome.kind).toBe("exited");
      expect(Math.min(held.alias, held.range)).toBeGreaterThan(50);
    }
  };

  it("finds no claim false where loops, calls and the heap reuse memory", () => {
    expectAllTrue(program);
  });

  it.each(["../run/programs/data.c", "../../../bench/corpus/json.c"])("nor in %s", (path) => {
    expectAllTrue(load(fileURLToPath(new URL(path, import.meta.url))));
  });

  it.each([
    [
      "mayAlias",
      "own",
      /the write of '\*p_\d\(D\)' and the write of '\*q_\d\(D\)', but they touch/,
    ],
    ["mayFlow", "own", /the write of '\*q_\d\(D\)' and the read of '\*p_\d\(D\)'/],
    ["mayWrite", "calls", /and the write in 'set \(p_\d\(D\)\);'/],
    ["mayWrite", "main", /and the write in 'set \(_\d+\);'|memset/],
    ["mayRead", "calls", /and the read in '.*get \(p_\d\(D\)\);'/],
    ["mayClobber", "calls", /the write in 'set .* the second reads what the first wrote/],
  ])("refutes a wrong %s in %s", (method, name, message) => {
    const { contradictions } = checkClaims(program, {
      aliasing: planted(aliasing, method, (fn) => fn.name !== name),
    });
    expect(contradictions.map((each) => each.message).join("\n")).toMatch(message);
    for (const each of contradictions) {
      expect(each).toMatchObject({ kind: "alias", function: name });
      expect(each.message).toContain(`${method} is false`);
    }
  });

  it.each([
    ["of", /everywhere, but it is 70/],
    ["at", /at 'if \(i_\d+ <= 69\)', but it is 70/],
    ["onEdge", /from block \d+ to \d+, but it is 70/],
  ])("refutes a range from '%s' that is one short", (method, message) => {
    const short = (_, name) =>
      name.variable?.name === "i" ? Range.of(name.type, 0n, 69n) : undefined;
    const { contradictions } = checkClaims(program, { ranges: planted(ranges, method, short) });
    expect(contradictions.map((each) => each.message).join("\n")).toMatch(message);
    for (const each of contradictions) expect(each).toMatchObject({ kind: "range" });
  });

  it("refutes a wrong known edge", () => {
    const always = (_, block) => block.successor("true");
    const { contradictions } = checkClaims(program, {
      ranges: planted(ranges, "knownEdge", always),
    });
    expect(contradictions[0].message).toMatch(/block \d+ always goes to \d+, but it goes to/);
  });
});
