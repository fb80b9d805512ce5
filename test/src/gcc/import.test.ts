import { describe, expect, it } from "vitest";
import { UsageError } from "../../../ir/support/diagnostic.ts";
import { i386, x86_64 } from "../../../ir/core/layout.ts";
import { isVolatile } from "../../../ir/core/places.ts";
import { defaultSemantics } from "../../../ir/core/program.ts";
import { calleeName } from "../../../ir/core/statements.ts";
import { symbolsOf } from "../../../ir/core/symbols.ts";
import { print } from "../../../src/index.ts";
import { needs } from "../../support/needs.ts";
import { c, flawsOf, linesOf, statementsOf, variableOf } from "./support.ts";

const attributesOf = (program, name) =>
  symbolsOf(program)
    .function(name)!
    .attributes.map((each) => [each.name, ...each.arguments].join(" "));
const calleesOf = (program) =>
  statementsOf(program).flatMap((s) => (s.kind === "call" ? [calleeName(s)] : []));

describe.runIf(needs("gcc-plugin"))("statements", () => {
  it("keeps GCC's names, versions and block numbers", () => {
    const program = c("int f (int a, int *p) { if (a > 3) a = *p + 1; return a; }");
    expect(program.functions[0]!.blocks.map(({ id }) => id)).toEqual([0, 2, 3, 4]);
    expect(linesOf(program).slice(1, 3)).toEqual(["_1 = *p_5(D);", "a_6 = _1 + 1;"]);
    expect(program.layout).toBe(x86_64);
  });

  it("calls a library function without a cast, unless the program has one", () => {
    const text = print(
      c(`int printf (const char *restrict, ...); long other (long);
        int f (void) { return printf ("%d", 1) + ((int (*) (int)) other) (2); }`),
    );
    expect(text).toMatch(/= printf \(/);
    expect(text).toMatch(/\(\(int \(\*\) \(int\)\) other\) \(2\)/);
  });

  it("puts case values on the edges", () => {
    const program = c(`int f (unsigned long long x) {
      switch (x) { case 1 ... 3: case -1ULL: return 5; case 9: return 6; } return 0; }`);
    const edges = program.functions[0]!.blocks[1]!.successors;
    expect(edges.map(({ kind, cases }) => [kind, cases])).toEqual([
      ["default", undefined],
      [
        "case",
        [
          { low: 1n, high: 3n },
          { low: 2n ** 64n - 1n, high: 2n ** 64n - 1n },
        ],
      ],
      ["case", [{ low: 9n, high: 9n }]],
    ]);
  });

  it("tells volatile accesses from plain ones after GCC has folded the casts", () => {
    const source = `struct s { int a; volatile int b; volatile int c : 3; int d[2]; } s; int x, y;
      void f (int i) { x = *(volatile int *) &s.a; x = ((volatile struct s *) &s)->d[i];
        x = s.b; x = s.c; y = s.d[i]; }`;
    for (const after of ["ssa", "optimized"]) {
      const loads = statementsOf(c(source, { after })).filter((s) => s.kind === "load");
      expect(loads.map((load) => isVolatile(load.operands[0]))).toEqual([
        true,
        true,
        true,
        true,
        false,
      ]);
    }
  });

  it("passes a nested function's chain as its last argument", () => {
    const program = c("int f (int n) { int g (int k) { return k + n; } return g (1); }");
    const inner = program.functions.find(({ name }) => name !== "f")!;
    expect(inner.parameters.map(({ type }) => type.kind)).toEqual(["integer", "pointer"]);
    const call = statementsOf(program).find(
      (s) => s.kind === "call" && calleeName(s) === inner.name,
    );
    expect(call).toMatchObject({ operands: [{ value: 1n }, { kind: "address" }] });
  });

  it("takes an old-style float parameter as the double that is passed", () => {
    const program = c("float f (x) float x; { return x; }");
    expect(program.functions[0]!.type.parameters).toMatchObject([{ format: "binary64" }]);
    expect(flawsOf(program)).toEqual([]);
  });

  it("carries what it does not understand as a barrier, with its names and objects", () => {
    const program =
      c(`struct __attribute__ ((scalar_storage_order ("big-endian"))) s { int a[2]; } s;
      int f (int i) { return s.a[i]; }`);
    expect(statementsOf(program)[0]).toMatchObject({
      kind: "opaque",
      text: expect.stringContaining("s.a[i_2(D)]"),
      outputs: [{ kind: "ssa" }],
      operands: [{ kind: "ssa" }, { place: { name: "s" } }],
    });
  });

  it("records columns, ranges and the calls that were inlined", () => {
    const source = `static int g (int *p, int k) { return p[1] / k; }\nint f (int *q, int n) { return g (q, n); }`;
    const program = c(source, { after: "optimized" });
    const division = statementsOf(program).find((s) => s.kind === "assign" && s.op === "trunc_div");
    expect(division!.location).toMatchObject({
      file: "test.c",
      line: 1,
      column: 44,
      range: [39, 46],
      inlined: { from: "g", at: { line: 2, column: 32 } },
    });
  });

  it("binds debug values under -g, through GCC's temporaries", () => {
    const source = "int f (int a) { int b = a * 3 + 1; return a; }";
    expect(statementsOf(c(source)).filter((s) => s.kind === "debug")).toEqual([]);
    const binds = statementsOf(c(source, { flags: ["-g"], after: "optimized" })).filter(
      (s) => s.kind === "debug",
    );
    expect(binds.at(-1)).toMatchObject({
      variable: { name: "b" },
      operands: [{ op: "plus", operands: [{ op: "mult" }, { value: 1n }] }],
    });
  });

  it("has probabilities only once GCC has a profile", () => {
    const source = "void g (void); void f (int x) { if (__builtin_expect (x, 0)) g (); }";
    const taken = (after) =>
      c(source, { after }).functions[0]!.blocks[1]!.successors[0]!.probability;
    expect(taken("ssa")).toBeUndefined();
    expect(taken("optimized")).toBeCloseTo(0.1, 3);
  });
});

describe.runIf(needs("gcc-plugin"))("symbols", () => {
  it("holds long double, wide integers and strings exactly", () => {
    const program =
      c(`long double tenth = 0.1L; unsigned __int128 top = (unsigned __int128) 1 << 127;
      long low = -0x7fffffffffffffff; char clipped[2] = "ab"; __CHAR16_TYPE__ wide[] = u"\\u20ac";`);
    expect(program.variables.map(({ initializer }) => initializer)).toMatchObject([
      { bits: 0x3ffbcccccccccccccccdn },
      { value: 1n << 127n },
      { value: -0x7fffffffffffffffn },
      { bytes: "ab" },
      { bytes: "\xac\x20\0\0" },
    ]);
  });

  it("makes room for an initialized flexible array member", () => {
    const program = c("struct s { int n; short a[]; } s = { 1, { 2, 3, 4, 5 } };");
    expect(variableOf(program, "s").type.size).toBe(12);
  });

  it("gives the statics of functions unique names", () => {
    const program = c(
      "int f (void) { static int n; return n++; } int g (void) { static int n; return n++; }",
    );
    expect(program.variables.map(({ displayName }) => displayName)).toEqual(["n", "n"]);
    expect(new Set(program.variables.map(({ name }) => name)).size).toBe(2);
  });

  it.each(["ssa", "optimized"])("reads through an alias to its variable after %s", (after) => {
    const source = `int real = 1; extern int other __attribute__ ((alias ("real")));
      void f (void) { other = 2; }`;
    const program = c(source, { after });
    expect(linesOf(program)[0]).toBe("real = 2;");
    expect(variableOf(program, "real").defined).toBe(true);
    expect(variableOf(program, "other").attributes).toEqual([
      { name: "alias", arguments: ["real"] },
    ]);
  });

  it("keeps attributes, with their arguments", () => {
    const program = c(`void release (void *);
      __attribute__ ((malloc, malloc (release, 1), alloc_size (1))) void *get (int);
      __attribute__ ((access (write_only, 1, 2), nonnull (1))) void fill (char *, int);
      __attribute__ ((noreturn, cold)) void die (void) __asm__ ("real_die");
      __attribute__ ((constructor (200))) static void f (void) { fill (get (1), 1); die (); }`);
    expect(attributesOf(program, "get")).toEqual(
      expect.arrayContaining(["malloc", "malloc release 1", "alloc_size 1"]),
    );
    expect(attributesOf(program, "fill")).toEqual(["nonnull 1", "access write_only 1 2"]);
    expect(attributesOf(program, "die")).toEqual(["noreturn", "cold"]);
    expect(attributesOf(program, "f")).toEqual(["constructor 200"]);
    expect(symbolsOf(program).function("die")!.assemblerName).toBe("real_die");
  });

  it("marks a function that only has a builtin's name", () => {
    const source = "int puts (const char *); int f (char *s) { return puts (s); }";
    expect(attributesOf(c(source), "puts")).not.toContain("no_builtin");
    expect(attributesOf(c(source, { flags: ["-fno-builtin"] }), "puts")).toContain("no_builtin");
  });

  it("keeps an extern inline body for inlining only", () => {
    const program = c("inline int g (int x) { return x; } int f (int x) { return g (x); }");
    expect(program.functions.map(({ linkage }) => linkage)).toEqual(["inline-only", "external"]);
  });

  it("records each function's semantics", () => {
    const source = `int f (int x) { return x; }
      __attribute__ ((optimize ("wrapv"))) int g (int x) { return x; }`;
    expect(c(source).functions.map(({ semantics }) => semantics)).toEqual([
      defaultSemantics,
      { ...defaultSemantics, wrapv: true },
    ]);
  });

  it("keeps top-level asm and diagnostic pragmas", () => {
    const program = c(`__asm__ ("nop");
      #pragma GCC diagnostic push
      #pragma GCC diagnostic ignored "-Wuninitialized"
      #pragma GCC diagnostic pop`);
    expect(program.asm).toEqual(["nop"]);
    expect(program.pragmas).toMatchObject([
      { action: "push" },
      { action: "ignored", option: "-Wuninitialized", location: { line: 3 } },
      { action: "pop", location: { line: 4 } },
    ]);
  });

  it("takes sizes from GCC", () => {
    const program = c("struct { char c; long long l; long double d; void *p; } s;", {
      flags: ["-m32"],
    });
    expect(program.layout).toBe(i386);
    expect(variableOf(program, "s").type).toMatchObject({ size: 28, align: 4 });
  });

  it("says why a file yields no function", () => {
    const notes: string[] = [];
    const source = "static int f (void) { return 1; }";
    const report = ({ message }) => void notes.push(message);
    expect(c(source, { report, flags: ["-fkeep-static-functions"] }).functions).toHaveLength(1);
    expect(notes).toEqual([]);
    c(source, { report });
    expect(notes).toEqual([expect.stringContaining("-fkeep-static-functions")]);
  });
});

describe.runIf(needs("gcc-plugin"))("after", () => {
  const source = `static int twice (int x) { return x * 2; }
    int f (void) { int a = 20; return twice (a + 1); }`;

  it("stops where it is told", () => {
    expect(calleesOf(c(source))).toEqual(["twice"]);
    expect(calleesOf(c(source, { after: "einline" }))).toEqual([]);
    expect(linesOf(c(source, { after: "einline" }))).not.toContain("return 42;");
    for (const after of ["ccp1", "ccp", "inline", "ipa-cp", "fre3", "cunroll", "optimized"]) {
      expect(linesOf(c(source, { after }))).toContain("return 42;");
    }
  });

  it("hands the user's flags to GCC", () => {
    expect(calleesOf(c(source, { after: "optimized", flags: ["-O0"] }))).toEqual(["twice"]);
  });

  it.each([
    ["optimised", [], "did you mean 'optimized'?"],
    ["cfg", [], "before functions are in SSA form; did you mean 'ssa'"],
    ["gimple", [], "before functions are in SSA form"],
    ["combine", [], "a pass on RTL; did you mean 'optimized'"],
    ["fre1", ["-fno-tree-fre"], "did not run 'fre1'"],
    ["dce1", [], "did you mean 'dce2'?"],
    ["ccp2", ["-O0"], "did not run 'ccp2'"],
  ])("refuses %s %j", (after, flags, message) => {
    expect(() => c(source, { after, flags })).toThrow(UsageError);
    expect(() => c(source, { after, flags })).toThrow(message);
  });

  it.each(["ssa", "ccp1", "optimized"])("reads __GIMPLE functions after %s", (after) => {
    const program = c(
      `int __GIMPLE (ssa, startwith ("dce2")) f (int a) { int b; __BB(2): b_2 = a_1(D) + 1; return b_2; }
       int __GIMPLE (startwith ("pre")) g (int a) { int b; b = a + 1; return b; }`,
      { after },
    );
    expect(program.functions.map(({ startwith }) => startwith)).toEqual(
      after === "optimized" ? [undefined, undefined] : ["dce2", "pre"],
    );
    expect(flawsOf(program)).toEqual([]);
  });
});
