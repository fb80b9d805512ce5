import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../../../ir/support/diagnostic.ts";
import { inspect } from "../../../../ir/function/snapshot.ts";
import { symbolsOf } from "../../../../ir/core/symbols.ts";
import { formatType } from "../../../../ir/text/dump/print/format.ts";
import { printDump } from "../../../../ir/text/dump/print/index.ts";
import { looksLikeDump, readDump } from "../../../../ir/text/dump/read/index.ts";
import { parseGimple } from "../../../../ir/text/gimple/read/index.ts";
import { printGimple } from "../../../../ir/text/gimple/print/index.ts";
import { findFault } from "../../../../ir/verify/index.ts";
import { needs } from "../../../support/needs.ts";
import { dumpOf, edgesOf, features, gccDump, reprint, statementsOf } from "./support.ts";

const read = (signature: string, declarations: string, body: string) =>
  readDump(dumpOf(signature, declarations, body));
const kinds = (program: ReturnType<typeof readDump>) =>
  statementsOf(program).map((each) => ("op" in each ? each.op : each.kind));

const twice = dumpOf("int f (int a)", "int _2;", "_2 = a_1(D) * 2; | return _2;");

describe("finding the functions", () => {
  it("takes the last body of a function, whatever -details text is around", () => {
    const earlier = twice.replace("* 2", "+ a_1(D)");
    const text = `;; Function f (f, funcdef_no=0)\n\nDeleting : _9 = 1;\n${earlier}{ Scope block #0\n}\n${twice}Removed 1\n`;
    expect(kinds(readDump(text))).toEqual(["mult", "return"]);
  });

  it("reads a paste with indentation, CRLF and non-breaking spaces", () => {
    const pasted = twice.replace(/^/gm, "\t  ").replaceAll(" ", "\u00a0").replaceAll("\n", "\r\n");
    expect(looksLikeDump(pasted)).toBe(true);
    expect(reprint(pasted)).toBe(reprint(twice));
  });

  it("keeps clones apart, and lets no call pick one of them", () => {
    const clone = (n: number) =>
      `;; Function f.isra (f.isra.${n}, funcdef_no=0)\n${twice.replace("f (", "f.isra (")}`;
    const caller = dumpOf("void g ()", "", "f.isra (1); | return;");
    const program = readDump(clone(0) + clone(1) + caller);
    expect(program.functions.map(({ name }) => name)).toEqual(["f.isra.0", "f.isra.1", "g"]);
    expect(program.declarations.map(({ name }) => name)).toEqual(["f.isra"]);
  });

  it("reads the layout of GCC 7", () => {
    const text = `f (int * p, int n)\n{\n  int _1;\n  sizetype _5;\n\n  <bb 2> [100.00%]:
      switch (n_2(D)) <default: <L1>, case 4: <L0>>\n\n<L0> [50.00%]:\n  _5 = (sizetype) n_2(D);
      MEM[base: p_3(D), index: _5, step: 4, offset: 8B] = n_2(D);\n  goto <bb 4> (<L1>);\n
      # _1 = PHI <0(2), 7(3)>\n<L1> [100.00%]:\n  return _1;\n\n}\n`;
    expect(edgesOf(readDump(text))).toEqual([
      "0 fallthru 2",
      "2 default 4",
      "2 case 3",
      "3 fallthru 4",
    ]);
    expect(reprint(text)).toContain("int f (int * p, int n)");
    expect(reprint(text)).toContain("[(char *)p_3(D) + 8B + _5 * 4] = n_2(D);");
  });

  it("tells a dump from C and from .gimple", () => {
    expect(looksLikeDump(twice)).toBe(true);
    expect(looksLikeDump(printGimple(readDump(twice)))).toBe(false);
    expect(looksLikeDump(`/* Expect:\n${twice}*/\nint f (int a) { return a * 2; }\n`)).toBe(false);
  });
});

describe("types", () => {
  const typeOfFirst = (program: ReturnType<typeof readDump>, fn = 0) =>
    program.functions[fn]!.parameters[0]!.type;

  it("learns a typedef from a copy, and not from a conversion", () => {
    const copied = read("short int f (T a)", "short int _2;", "_2 = a_1(D); | return _2;");
    expect(typeOfFirst(copied)).toMatchObject({ kind: "integer", bits: 16, alias: "T" });
    const converted = read("int f (T a)", "int _2;", "_2 = (int) a_1(D); | return _2;");
    expect(typeOfFirst(converted).kind).toBe("unknown");
  });

  it("carries a constant of an unknown type as text", () => {
    const [sum] = statementsOf(read("T f (T a)", "T _2;", "_2 = a_1(D) + 255; | return _2;"));
    expect(sum!.operands[1]).toMatchObject({ kind: "literal", text: "255" });
  });

  it("knows the standard typedefs, unless the dump shows otherwise", () => {
    expect(typeOfFirst(read("void f (uint16_t a)", "", "return;"))).toMatchObject({ bits: 16 });
    const odd = read("long unsigned int f (uint32_t a)", "", "return a_1(D);");
    expect(typeOfFirst(odd)).toMatchObject({ bits: 64 });
  });

  it("keeps the typedefs of different functions apart", () => {
    const proven = dumpOf("int f ()", "T x;", "x_1 = g (); | return x_1;");
    const other = dumpOf("void h ()", "T y;", "y_1 = g (); | return;");
    expect(statementsOf(readDump(proven + other)).map(({ lhs }) => lhs?.type.kind)).toEqual([
      "integer",
      undefined,
      "unknown",
      undefined,
    ]);
  });

  it("picks the operator by type", () => {
    const program = read(
      "void f (char * p, double d, int i)",
      "char * _4; | long int _5; | double _6; | int _7; | double _8;",
      "_4 = p_1(D) + 1; | _5 = _4 - p_1(D); | _6 = d_2(D) / 3.0e+0; | _7 = (int) _6; | _8 = (double) i_3(D); | return;",
    );
    expect(kinds(program)).toEqual([
      "pointer_plus",
      "pointer_diff",
      "rdiv",
      "fix_trunc",
      "float",
      "return",
    ]);
  });

  it("takes a MEM without a type to tell only the size of a store", () => {
    const stores = [
      "(int *)p_1(D)] = 4294967295",
      "(int[2] *)p_1(D)] = { 1, 2 }",
      "(struct S *)p_1(D)] = 0",
    ];
    const program = read(
      "void f (void * p)",
      "",
      `${stores.map((s) => `MEM[${s}; | `).join("")}return;`,
    );
    expect(statementsOf(program).map(({ lhs }) => lhs && formatType(lhs.type))).toEqual([
      "unsigned int",
      "vector(2) int",
      expect.stringMatching(/^typeof/),
      undefined,
    ]);
  });

  it("leaves globals undefined, with the type and volatility of their accesses", () => {
    const { variables } = read("int f ()", "int _1;", "_1 ={v} g_12; | h = 3; | return _1;");
    expect(variables.map(({ name, type, defined }) => [name, formatType(type), defined])).toEqual([
      ["g_12", "volatile int", false],
      ["h", "typeof (h)", false],
    ]);
  });

  it("finds a variadic function by its va_start", () => {
    const program = read(
      "void f (int n)",
      "struct  v[1];",
      "__builtin_va_start (&v, 0); | return;",
    );
    expect(program.functions[0]!.type.variadic).toBe(true);
  });
});

describe("names", () => {
  it("tells variables with a number in their name from SSA names", () => {
    const program = read(
      "int f ()",
      "int l_7; | int l_9; | int pretmp_3;",
      "l_7 = 1; | g (&l_7); | l_9_2 = 5; | pretmp_3 = l_7; | g_4 = l_9_2; | return pretmp_3;",
    );
    expect(kinds(program)).toEqual(["store", "call", "copy", "load", "store", "return"]);
  });

  it("makes locals that share a name volatile, and clobbers none", () => {
    const body = "t.a = 1; | t ={v} {CLOBBER(eol)}; | g (&t); | return;";
    const merged = reprint(dumpOf("void f ()", "struct S t; | struct S t;", body));
    expect(merged).toContain("t.a ={v} 1;");
    expect(merged).not.toContain("CLOBBER");
    expect(reprint(dumpOf("void f ()", "struct S t;", body))).toContain(
      "t.a = 1;\n  t ={v} {CLOBBER(eol)};",
    );
  });

  it("infers the types of SSA names whose variables share a name", () => {
    const program = read(
      "long int f (int a)",
      "int i; | long int i;",
      "i_2 = a_1(D) + 1; | i_3 = (long int) i_2; | return i_3;",
    );
    expect(statementsOf(program).map(({ lhs }) => lhs && formatType(lhs.type))).toEqual([
      "int",
      "long int",
      undefined,
    ]);
  });

  it("takes a name for the global when the local of that name is in registers", () => {
    const program = read("void f ()", "int x;", "x_1 = g (); | x = x_1; | return;");
    expect(statementsOf(program)[1]!.lhs?.kind).toBe("global");
  });

  it("makes statics that share a name volatile", () => {
    const counter = (name: string) =>
      dumpOf(`void ${name} ()`, "static int n = 1;", "n = 2; | return;");
    expect(readDump(counter("f")).variables[0]!.type.volatile).toBeUndefined();
    expect(readDump(counter("f") + counter("g")).variables[0]!.type.volatile).toBe(true);
  });

  it("carries what it cannot read as a barrier, with its names", () => {
    const program = read(
      "int f (int a)",
      "int t[2]; | int _2;",
      "_2 = NEW_EXPR <a_1(D), t[1]>; | return _2;",
    );
    const [first] = statementsOf(program);
    expect(first).toMatchObject({ kind: "opaque", outputs: [{ version: 2 }] });
    expect(first!.operands.map(({ kind }) => kind)).toEqual(["ssa", "address"]);
  });

  it("reads an asm of several lines, and escapes as GCC writes them", () => {
    const text = dumpOf(
      "void f ()",
      "",
      String.raw`__asm__ __volatile__("a;` +
        '\n}\nb" :  :  : "memory"); | ' +
        String.raw`g ("\x801\n"); | return;`,
    );
    const [asm, call] = statementsOf(readDump(text));
    expect(asm).toMatchObject({ template: "a;\n}\nb", clobbers: ["memory"] });
    expect(call!.operands[0]).toMatchObject({ place: { bytes: "\x801\n\0" } });
  });
});

describe("a block that ends in a call", () => {
  const branch = "if (a_1(D) > 0) | goto <bb 3>; [INV] | else | goto <bb 4>; [INV]";
  const fallsThrough = (callee: string, rest: string): boolean => {
    const body = `${branch} | <bb 3> : | ${callee} (); | <bb 4> : | ${rest}`;
    return edgesOf(read("int f (int a)", "int x;", body)).includes("3 fallthru 4");
  };

  it("goes on, unless the callee is known not to return", () => {
    expect(fallsThrough("g", "return 0;")).toBe(true);
    expect(fallsThrough("abort", "return 0;")).toBe(false);
  });

  it("follows the phis of the next block", () => {
    expect(fallsThrough("g", "# x_2 = PHI <1(2)> | return x_2;")).toBe(false);
    expect(fallsThrough("g", "# .MEM_5 = PHI <.MEM_3(D)(2)> | return 0;")).toBe(false);
  });

  it("may reach a nonlocal label, even if the call is not understood", () => {
    const body = `in (); [static-chain: &frame] | <bb 3> : | return 0;
      | <bb 4> : | <L0>: [non-local] | return 1; | <bb 5> : | .ABNORMAL_DISPATCHER (0);`;
    const text = dumpOf("int f ()", "struct F frame;", body);
    const edges = ["0 fallthru 2", "2 fallthru 3", "2 abnormal 5", "5 abnormal 4"];
    expect(edgesOf(readDump(text))).toEqual(edges);
    expect(edgesOf(readDump(reprint(text)))).toEqual(edges);
  });

  it("stops if going on would leave a name undefined", () => {
    const body = `if (a_1(D) > 0) | goto <bb 4>; [INV] | else | goto <bb 3>; [INV]
      | <bb 3> : | x_2 = g (); | goto <bb 5>; [INV] | <bb 4> : | die (); | <bb 5> : | return x_2;`;
    expect(edgesOf(read("int f (int a)", "int x;", body))).not.toContain("4 fallthru 5");
  });
});

describe("faults", () => {
  const diamond =
    "if (a_1(D) > 0) | goto <bb 3>; [INV] | else | goto <bb 4>; [INV] | <bb 3> : | _2 = 1; | <bb 4> :";

  it.each([
    ["_2 = a_1(D) + _7; | return _2;", /:7:3: error: '_7' is used but never defined/],
    ["_2 = y_9 + 1; | return _2;", /:7:3: error: 'y_9' is used but never defined/],
    ["_2 = 1; | _2 = 2; | return _2;", /:8:3: error: '_2' is defined twice[^]*:7:3: note/],
    [`${diamond} | return _2;`, /does not dominate[^]*note: '_2' is defined here/],
    [`${diamond} | # _3 = PHI <_2(3)> | return _3;`, /no argument for the edge from block 2/],
    [`${diamond} | # _3 = PHI <_2(3), 0(2), 1(9)> | return _3;`, /block 9, which does not lead/],
    ["_4 = a_1(D) + 1; | return 0;", /:7:3: error: type mismatch/],
    ["_2 = a_1(D) + 4294967295; | return _2;", /no value of type 'int'/],
    ["goto <bb 7>; [INV]", /there is no block 7/],
    ["_2 = a + 1; | return _2;", /:7:8: error: this dump is not in SSA form[^]*-fdump-tree-ssa/],
    ["_2 = 1;", /does not end in 'return'/],
    ["return 0; | <bb 3> : | <L1>: | resx 1", /what leads to block 3[^]*-blocks/],
    [`if (${"-".repeat(100_000)}a_1(D) > 0)`, /levels of nesting/],
  ])("case %#", (body, message) => {
    const attempt = () => read("int f (int a)", "int _2; | long int _4;", body);
    expect(attempt).toThrow(InputError);
    expect(attempt).toThrow(message);
  });

  it("says that a dump is cut short", () => {
    expect(() => readDump(twice.replace("}", ""))).toThrow(/the body of 'f' does not end/);
  });
});

describe("whole dumps", () => {
  it.runIf(needs("gcc"))("our own dump reads back as it is", () => {
    for (const dump of ["ssa", "optimized"]) {
      const ours = reprint(gccDump(features, dump, ["-g"])).replace(/count: \d+/g, "count: 1");
      expect(reprint(ours).replace(/count: \d+/g, "count: 1")).toBe(ours);
    }
  });

  it.runIf(needs("gcc"))("a damaged dump gives an error or a valid program", () => {
    const functions = ["ssa", "optimized-vops", "optimized-gimple"].flatMap((dump) =>
      gccDump(features, dump, ["-g"]).split(/(?<=\n\}\n)/),
    );
    const edit = fc.tuple(
      fc.nat(),
      fc.nat(),
      fc.constantFrom("drop", "copy", "swap"),
      fc.boolean(),
    );
    const outcomes = { read: 0, refused: 0 };
    const damage = (text: string, [i, j, how, byLine]: [number, number, string, boolean]) => {
      const pieces = text.split(byLine ? /(?<=\n)/ : /\b|(?<=\W)/);
      const [a, b] = [i % pieces.length, j % pieces.length];
      if (how === "swap") pieces[a] = pieces[b]!;
      else pieces.splice(a, how === "drop" ? 1 : 0, ...(how === "copy" ? [pieces[b]!] : []));
      return pieces.join("");
    };
    const property = fc.property(
      fc.constantFrom(...functions),
      fc.array(edit, { minLength: 1, maxLength: 3 }),
      (text, edits) => {
        let program;
        try {
          program = readDump(edits.reduce(damage, text));
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
          outcomes.refused++;
          return;
        }
        outcomes.read++;
        for (const each of program.functions) {
          expect(inspect(each, symbolsOf(program), findFault)).toBeUndefined();
        }
        printDump(program);
        parseGimple(printGimple(program));
      },
    );
    fc.assert(property, { seed: 12, numRuns: 1500 });
    expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(100);
  });
});
