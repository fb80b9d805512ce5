import { expect, test } from "vitest";
import { link } from "../../../ir/transform/link.ts";
import { optimize, parse, print } from "../../../src/index.ts";
import { Digester } from "../../../src/search/cache/digest.ts";

const declared = (facts) => parse(`void f (int *, int *) __attribute__ ((modref (${facts})));`);
const FACTS = `"borrows 1", "reads 1 0 4", "reads memory", "writes 2"`;
const SUMMARY = {
  borrows: [0],
  reads: [{ parameter: 0, start: 0, end: 4 }, "memory"],
  writes: [{ parameter: 1, start: -Infinity, end: Infinity }],
};

test("the attribute is read into the field, and printed from it", () => {
  const program = declared(FACTS);
  expect(program.declarations[0]).toMatchObject({ attributes: [], modref: SUMMARY });
  expect(print(program)).toContain(`modref(${FACTS})`);
  const [inJson] = JSON.parse(print(program, { format: "json" })).declarations;
  expect(inJson.attributes).toEqual([{ name: "modref", arguments: JSON.parse(`[${FACTS}]`) }]);
  expect(inJson).not.toHaveProperty("modref");
});

test.each([`"eats 1"`, `"borrows memory"`, `"reads 0"`])("%s promises nothing", (facts) => {
  const program = declared(facts);
  expect(program.declarations[0].modref).toBeUndefined();
  expect(print(program)).toContain(`modref(${facts})`);
});

test("the field outlasts a second declaration, and linking", () => {
  const program = parse(`${print(declared(FACTS))}\nvoid f (int *, int *);`);
  const linked = link([
    { name: "a", program },
    { name: "b", program: parse("int g;") },
  ]);
  expect(linked.declarations[0].modref).toEqual(SUMMARY);
});

test("declarations that differ only in the field have different digests", () => {
  const [declaration] = declared(FACTS).declarations;
  const digester = new Digester();
  expect(digester.declaration({ ...declaration, modref: undefined }).key).not.toBe(
    digester.declaration(declaration).key,
  );
});

test("a pass that found nothing to do runs again once a callee has a summary", () => {
  const program = parse(`
    int g;
    void __GIMPLE (ssa) set (int * p) { __BB(2): __MEM <int> (p_1(D)) = 1; return; }
    int __GIMPLE (ssa) f (void) {
      int x; int _1;
      __BB(2): g = 7; set (&x); _1 = g; return _1;
    }`);
  const after = (passes) => print(optimize(program, { passes }).program);
  expect(after("fre,fre")).not.toContain("return 7;");
  expect(after("fre,modref,fre")).toContain("return 7;");
});
