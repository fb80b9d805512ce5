import { describe, expect, it } from "vitest";
import { link } from "../../ir/transform/link.ts";
import { importC } from "../../src/gcc/import.ts";
import { flawsOf, linesOf, variableOf } from "../src/gcc/support.ts";
import { needs } from "../support/needs.ts";

const input = (name: string, text: string, flags: string[] = []) => ({
  name,
  program: importC({ name, text }, { flags }),
});
const linked = (...texts: string[]) => link(texts.map((text, i) => input(`${"abc"[i]}.c`, text)));
const names = (symbols) => symbols.map(({ name }) => name);
const returning = (prefix: string, value: number) => `${prefix} int f (void) { return ${value}; }`;

describe.runIf(needs("gcc-plugin"))("link", () => {
  it("renames statics that clash, wherever they are mentioned", () => {
    const file = (name) => `static int n = 1; static int get (void) { return n; }
      int (*${name}) (void) = get;`;
    const program = linked(file("a"), file("b"));
    expect(names(program.functions)).toEqual(["get", "get.1"]);
    expect(variableOf(program, "b").initializer).toMatchObject({ place: { name: "get.1" } });
    expect(variableOf(program, "n.1").displayName).toBe("n");
    expect(program.functions[1]!.blocks[1]!.statements[0]!.operands).toMatchObject([
      { name: "n.1" },
    ]);
    expect(flawsOf(program)).toEqual([]);
  });

  it("renames a static that has the name of another input's external, with its labels", () => {
    const program = linked(
      "static void *f (void) { static void *p = &&l; l: return p; } void *g (void) { return f (); }",
      "int f (void); int h (void) { return f (); }",
    );
    expect(names(program.functions)).toEqual(["f.1", "g", "h"]);
    expect(names(program.declarations)).toEqual(["f"]);
    expect(program.variables[0]!.initializer).toMatchObject({ place: { owner: "f.1" } });
  });

  it("keeps a static from capturing a builtin that another input does not declare", () => {
    const user = input("a.c", 'int puts (const char *); int g (void) { return puts (""); }');
    const undeclared = { ...user, program: { ...user.program, declarations: [] } };
    const own = input(
      "b.c",
      "static int puts (int x) { return x; } int h (void) { return puts (1); }",
    );
    expect(names(link([undeclared, own]).functions)).toEqual(["g", "puts.1", "h"]);
  });

  it.each([
    ["a declaration", "int f (void);"],
    ["a weak definition", returning("__attribute__ ((weak))", 1)],
    ["an inline body", returning("inline", 1)],
  ])("lets a definition win over %s, in either order", (_, loser) => {
    const texts = [`${loser} int g (void) { return f (); }`, returning("", 2)];
    for (const program of [linked(...texts), linked(...texts.toReversed())]) {
      const functions = program.functions.filter(({ name }) => name === "f");
      expect(linesOf({ ...program, functions })[0]).toMatch(/= 2;|return 2;/);
      expect([functions.length, program.declarations.length]).toEqual([1, 0]);
    }
  });

  it("merges tentative definitions", () => {
    const program = linked("int x; char a[2];", "int x = 5; char a[8];", "int x;");
    expect(program.variables).toMatchObject([
      { initializer: { value: 5n } },
      { type: { size: 8 } },
    ]);
  });

  it("keeps an access as it was declared, where the definition differs", () => {
    const program = linked("extern volatile short x; int f (void) { return x; }", "int x = 1;");
    expect(linesOf(program)[0]).toMatch(/=\{v\} MEM.*&x/);
    expect(flawsOf(program)).toEqual([]);
  });

  it("follows aliases and assembler names across inputs", () => {
    const program = linked(
      `extern int other, renamed __asm__ ("real"); void f (void) { other = 1; renamed = 2; }`,
      `int real = 0; extern int other __attribute__ ((alias ("real")));`,
    );
    expect(linesOf(program).slice(0, 2)).toEqual(["real = 1;", "real = 2;"]);
    expect(names(program.variables)).toEqual(["real", "other"]);
  });

  it("refuses two strong definitions", () => {
    expect(() => linked(returning("", 1), `\n${returning("", 2)}`)).toThrow(
      /^b\.c:2:6: error: multiple definition of 'f'.*\na\.c:1:6: note: 'f' was first defined here$/,
    );
    expect(() => linked("int x = 0;", "int x = 0;")).toThrow("multiple definition of 'x'");
  });

  it("refuses a function and a variable of one name", () => {
    expect(() => linked("int f = 1;", returning("", 2))).toThrow("'f' is a function here");
  });

  it("refuses different layouts", () => {
    expect(() => link([input("a.c", "int x;"), input("b.c", "int y;", ["-m32"])])).toThrow(
      /^b\.c: error: .*another data layout than 'a\.c'.*\na\.c: note: /,
    );
  });
});
