import { describe, expect, it } from "vitest";
import { i386 } from "../../../../ir/core/layout.ts";
import { parseGimple } from "../../../../ir/text/gimple/read/index.ts";
import { printGimple, printGimpleFunction } from "../../../../ir/text/gimple/print/index.ts";
import { handWritten } from "./samples.ts";
import { expectRoundTrip } from "./structure.ts";

const reprint = (text, options) => printGimple(parseGimple(text, options));
const statementsOf = (text) =>
  parseGimple(text).functions[0].blocks.flatMap((block) => block.statements);

it.each(Object.entries(handWritten))("keeps the sample '%s' through a round trip", (_, text) => {
  expectRoundTrip(parseGimple(text));
  expectRoundTrip(parseGimple(text), true);
});

describe("declarations", () => {
  it.each([
    ["int a[] = { [2] = 1, 2, [0 ... 2] = 7, [1] = 3 };", "int a[4] = { 7, 3, 7, 2 };"],
    ["int a[2][2] = { 1, 2, 3 };", "int a[2][2] = { { 1, 2 }, { 3 } };"],
    ["union { int i; char c; } u = { .i = 1, .c = 2 };", "u = { .c = 2 };"],
    ['char s[2] = "ab", t[] = { "a" "b" };', 'char s[2] = "ab";\nchar t[3] = "ab";'],
    ["unsigned char c = -1; _Bool b = 4; int i = -1 < 1u;", "c = 255;\n_Bool b = 1;\nint i = 0;"],
    ["int i = sizeof (struct { char c; long l; }) + '\\377' + (int) 2.9;", "i = 17;"],
    ["struct s { char c; int i; }; long o = (long) &((struct s *) 0)->i;", "o = 4;"],
    [
      "float f = 0.1; double d = 1e999999999999; double z = -0.0;",
      "0.1f;\ndouble d = _Literal (double) Inf;\ndouble z = -0.0;",
    ],
    ["typedef int i8 __attribute__((mode(QI))); i8 x;", "typedef signed char i8;"],
    ["int (*(*table[2]) (int)) [3];", "int (*(*table[2]) (int))[3];"],
  ])("%s", (text, expected) => expect(reprint(text)).toContain(expected));

  it("states a layout only where it is not the natural one", () => {
    const text = reprint("struct s { char c; int i __attribute__((aligned(16))); } x;");
    expect(text).toContain(
      "char c;\n  int i __attribute__((bit_offset(128)));\n} __attribute__((storage(32, 16)));",
    );
  });
});

describe("functions", () => {
  it("types a constant by its context", () => {
    const [sum, step] = statementsOf(
      "void __GIMPLE (ssa) f (char c, int *p) { c_2 = c_1(D) + 1; p_4 = p_3(D) + 4; }",
    );
    expect(sum.operands[1].type.name).toBe("char");
    expect([step.op, step.operands[1].type.name]).toEqual(["pointer_plus", "sizetype"]);
  });

  it("puts variables into SSA form, with no copy or temporary left over", () => {
    const program = parseGimple(handWritten.labels);
    const text = printGimpleFunction(program.functions[0], program).replace(/_\d+/g, "_N");
    expect(text).toContain("t_N = counter;\n  r_N = r_N + t_N;\n  a_N = a_N - 1;\n  switch (a_N)");
    expect(text.match(/__PHI/g)).toHaveLength(3);
  });

  it.each([
    ["int x;", "", ["assign", "return"]],
    ["volatile int x;", "", ["store", "load", "return"]],
    ["int x __attribute__((addressable));", "", ["store", "load", "return"]],
    ["int x;", "_9 = &x;", ["assign", "store", "load", "return"]],
  ])("knows whether '%s %s' is memory", (declaration, use, kinds) => {
    const text = `int __GIMPLE f () { ${declaration} ${use} x = 1; return x; }`;
    expect(statementsOf(text).map(({ kind }) => kind)).toEqual(kinds);
    expectRoundTrip(parseGimple(text));
  });

  it("keeps a name that the text gives a variable's value", () => {
    const text = reprint(
      "int __GIMPLE f (int a) { int x, y; x = a; _7 = x; y = g (&a); y = a; return _7; }",
    );
    expect(text).toMatch(/_7 = x_\d+;/);
    expect(text).toMatch(/y_\d+ = a;/);
  });

  it("keeps apart locals that share a name", () => {
    const text = reprint(
      "void __GIMPLE f () { volatile int x; x = 1; { volatile long x; x = 2; } x = 3; }",
    );
    expect(text).toContain("x = 1;\n  x$$2 = 2l;\n  x = 3;");
  });

  it("takes defaults from its options, unless the text states its own", () => {
    const options = { layout: i386, semantics: { wrapv: true, strictAliasing: false } };
    const text = 'void __GIMPLE __attribute__((optimize("no-wrapv"))) f () {}';
    expect(reprint(text, options)).toMatch(/layout i386[^]*optimize\("no-strict-aliasing"\)/);
    expect(parseGimple(reprint(text), options).layout.pointerBits).toBe(64);
  });

  it("gives a statement its position in the text", () => {
    const [statement] = statementsOf("int __GIMPLE f () {\n  return 0; }");
    expect(statement.location).toEqual({ file: "<input>", line: 2, column: 3 });
  });

  it("declares a function in C, with a warning", () => {
    const warnings = [];
    const report = ({ message }) => warnings.push(message);
    const program = parseGimple("void __GIMPLE f () {} int main () { for (;;) f (); }", { report });
    expect(program.declarations.map(({ name }) => name)).toEqual(["main"]);
    expect(warnings).toEqual([expect.stringContaining("'main' is written in C")]);
  });
});
