import fc from "fast-check";
import { expect, it } from "vitest";
import { aliasing } from "../../../ir/analysis/alias/index.ts";
import { memorySsa } from "../../../ir/analysis/memory-ssa.ts";
import { blockOrder } from "../../../ir/analysis/order.ts";
import { openFunction } from "../../../ir/function/snapshot.ts";
import { make } from "../../../ir/core/make.ts";
import { symbolsOf } from "../../../ir/core/symbols.ts";
import { int, local } from "../../../ir/core/values.ts";
import { optimize, parse } from "../../../src/index.ts";
import { functionWithGraph, intType, randomGraph } from "../../support/random-cfg.ts";

const source = (body: string) => `
  struct Pair { int a; int b; };
  struct Outer { float f; struct Pair pair; int row[4]; int end; };
  int global;
  const int fixed = 3;
  struct Pair pairs[8];
  void keep (void *);
  void __GIMPLE f (int *p, float *q, struct Pair *s, struct Outer *o, int *restrict r, int i, int j)
  { int own; int lent; int *t; int x; ${body} return; }`;

/** The references of the last two stores. */
function lastStores(body: string) {
  const program = parse(source(body));
  const fn = openFunction(program.functions[0], symbolsOf(program));
  const alias = aliasing(fn);
  const stores = [...fn.statements()].filter((each) => each.kind === "store").slice(-2);
  const [a, b] = stores.map((each) => alias.reference(each.lhs));
  return { alias, a, b };
}

it.each([
  // Body, whether they may overlap, whether the second may read the first.
  ["*p = 1; global = 1;", true, true],
  ["*p = 1; *q = 1.0f;", true, false],
  ["s->a = 1; s->b = 1;", false, false],
  ["s->a = 1; o->pair.a = 1;", true, true],
  ["s->a = 1; o->pair.b = 1;", true, false],
  ["s->a = 1; o->end = 1;", true, false],
  ["*p = 1; o->end = 1;", true, true],
  ["o->row[i] = 1; o->end = 1;", false, false],
  ["o->row[i] = 1; o->row[2] = 1;", true, true],
  ["pairs[i].a = 1; pairs[j].b = 1;", false, false],
  ["pairs[i].a = 1; pairs[j].a = 1;", true, true],
  ["t = p + 4ul; *t = 1; *p = 1;", false, false],
  ["*r = 1; *p = 1;", false, false],
  ["keep (&lent); lent = 1; *p = 1;", false, false],
  ["keep (&lent); t = __MEM <int *> ((int **) p); lent = 1; *t = 1;", true, true],
  ["t = &own; keep (p); t = __MEM <int *> ((int **) p); own = 1; *t = 1;", false, false],
])("%s", (body, overlaps, flows) => {
  const { alias, a, b } = lastStores(body);
  expect([alias.mayAlias(a, b), alias.mayAlias(b, a)]).toEqual([overlaps, overlaps]);
  expect([alias.mayFlow(a, b), alias.mayFlow(b, a)]).toEqual([flows, flows]);
});

it("loses no target of a pointer that has too many to list", () => {
  const names = Array.from({ length: 60 }, (_, i) => `v${i}`);
  const choices = names.map(
    (name, i) =>
      `if (i == ${i}) goto set${i}; else goto next${i}; set${i}: t = &${name}; next${i}:`,
  );
  for (const name of [names[0], names[30], names[59]]) {
    const declarations = names.map((each) => `int ${each};`).join(" ");
    const { alias, a, b } = lastStores(`${declarations} ${choices.join(" ")} ${name} = 1; *t = 1;`);
    expect(alias.mayAlias(a, b)).toBe(true);
  }
});

it("finds a reaching write that no other write to the same memory follows", () => {
  const [wanted, other] = [local("wanted", intType), local("other", intType)];
  const stores = fc.array(fc.constantFrom(undefined, wanted, other, other), { minLength: 14 });
  fc.assert(
    fc.property(randomGraph, stores, (graph, places) => {
      const { fn, blocks } = functionWithGraph(graph);
      blocks.forEach(
        (block, i) => places[i] && fn.prepend(block, make.store(places[i], int(intType, i))),
      );
      const [alias, memory] = [aliasing(fn), memorySsa(fn)];
      for (const block of blockOrder(fn).reversePostorder.slice(1)) {
        // The blocks whose store, or the entry, can be the last before this one starts.
        const [last, seen] = [new Set(), new Set(block.predecessors.map((edge) => edge.from))];
        for (const each of seen) {
          if (blockOrder(fn).position(each) < 0) continue;
          if (each === fn.entry || places[blocks.indexOf(each)] === wanted) last.add(each);
          else for (const edge of each.predecessors) seen.add(edge.from);
        }
        const found = memory.reachingWrite(alias, alias.reference(wanted), memory.atStart(block));
        if (found.kind !== "phi") expect([...last]).toEqual([found.block]);
        else if (places.every((place) => place !== wanted)) expect.unreachable();
      }
    }),
    { seed: 5, numRuns: 400 },
  );
});

it("shows memory SSA in a -vops dump", () => {
  const program = parse(
    source("if (i != 0) goto set; else goto get; set: global = 1; get: x = *p;"),
  );
  let text = "";
  optimize(program, { passes: [], dumps: ["ssa-vops"], onDump: (dump) => (text += dump.text) });
  const [, made, entry] = /# (\S+) = VDEF <(\S+\(D\))>\n {2}global = 1;/.exec(text);
  const [, joined, incoming] = /# (\.MEM_\d+) = PHI <(.*)>/.exec(text);
  expect(
    incoming
      .replace(/\(\d+\)/g, "")
      .split(", ")
      .sort(),
  ).toEqual([entry, made].sort());
  expect(text).toContain(`# VUSE <${joined}>\n  x_`);
});
