import { describe, expect, it } from "vitest";
import { InputError } from "../../../../ir/support/diagnostic.ts";
import { parseGimple } from "../../../../ir/text/gimple/read/index.ts";

function errorOf(text) {
  try {
    parseGimple(text, { file: "t.gimple" });
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error("the text was accepted");
}

const inFunction = (body) =>
  `int __GIMPLE (ssa) f (int a, long b, struct s *p) {\nint x;\n__BB(2):\n${body}\n}`;
const diamond = (join) =>
  `if (a_1(D) > 0) goto __BB3; else goto __BB4;\n__BB(3): x_2 = 1; goto __BB4;\n__BB(4): ${join}`;

it("shows the place, the line, a caret and the second place", () => {
  expect(errorOf(inFunction("x_1 = 1;\nx_1 = 2;")).message).toBe(
    [
      "t.gimple:5:1: error: 'x_1' is defined twice; give one of them a new version",
      "    5 | x_1 = 2;",
      "      | ^~~",
      "t.gimple:4:1: note: its first definition is here",
      "    4 | x_1 = 1;",
      "      | ^~~",
    ].join("\n"),
  );
});

describe("in a function", () => {
  it.each([
    ["return a_1;", /4:8: .*never defined; for the argument, write 'a_1\(D\)'/],
    ["return y_1;", /4:8: .*'y_1' is not declared; declare 'y'/],
    ["x_1 = a_1(D);", /4:7: .*same version as 'x_1'/],
    ["x_1 = 1; return x_1(D);", /4:1: .*marked '\(D\)'/],
    [diamond("return x_2;"), /6:10: .*does not dominate[^]*5:10: note/],
    [
      diamond("x_3 = __PHI (__BB3: x_2);"),
      /6:10: .*no argument for the edge from block 2[^]*4:\d+: note/,
    ],
    [diamond("x_3 = __PHI (__BB3: 1, __BB2: 0, __BB4: 1);"), /no edge leads from block 4/],
    ["x_3 = a_1(D) + b_2(D);", /4:1: error: .*long/],
    ["x_3 = (long) a_1(D);", /converts to 'long int', but it is assigned to 'int'/],
    ["x_1 = 5000000000;", /4:7: .*does not fit/],
    ["x_2 = a_1(D) + 1 + 2;", /4:18: .*one operation/],
    ["x_1 = 1\nreturn x_1;", /4:8: .*expected ';'/],
    ["goto __BB9;", /4:6: .*no block 9/],
    ["goto out;", /no label 'out'/],
    ["__BB(2):", /block 2 is defined twice/],
    ["return 0; x_1 = 1;", /follows the end of its block/],
    ["switch (a_1(D)) { case 1 ... 4: __BB2; case 4: __BB2; }", /the value 4 has two cases/],
    ["x_1 = p_2(D)->m;", /'struct s' has no members; define it first/],
    ["while (1) {}", /GIMPLE has no 'while'/],
    ["x_16777217 = 1;", /version may be at most 16777216/],
    ["__BB(16777217):", /may be at most 16777216/],
  ])("%s", (body, message) => expect(errorOf(inFunction(body)).message).toMatch(message));
});

describe("in a file", () => {
  const typedefs = Array.from({ length: 300 }, (_, i) => `typedef t${i} *t${i + 1};`).join("");
  it.each([
    ["C", "int f (void) { return 0; }", /1:5: .*name the file \.c/],
    ["#include", "#include <stdio.h>", /cannot use '#include'; name the file \.c/],
    ["#pragma pack", "#pragma pack(1)", /cannot use '#pragma pack'/],
    ["a newer format", "#pragma midend version 2", /version 2 of the format.*update midend/],
    [
      "a slip in a type",
      "typedef int word; wrod x;",
      /unknown type name 'wrod'; did you mean 'word'/,
    ],
    ["two types", "int x; long x;", /'x' has the type 'long int' here and 'int' before/],
    ["too many values", "int a[1] = { 1, 2 };", /1:17: .*too many values/],
    ["a division by zero", "int a = 1 / 0;", /division by zero/],
    ["a variable initializer", "int a; int b = a;", /only a constant/],
    ["an open comment", "int a; /* b", /1:8: .*unterminated comment/],
    ["binary data", "\x7fELF\0", /stray/],
    ["a huge array", "int a[1ul << 48][8];", /larger than the limit/],
    ["a long number", `int a = ${"1".repeat(30_000)};`, /longer than the limit/],
    ["deep parentheses", `int a = ${"(".repeat(1e5)}`, /nested deeper than the limit/],
    ["deep declarators", `int ${"(".repeat(1e5)}`, /nested deeper than the limit/],
    ["deep pointers", `int ${"*".repeat(1e5)}a;`, /nested deeper than the limit/],
    ["deep structs", "struct {".repeat(1e5), /nested deeper than the limit/],
    ["deep typedefs", `typedef int t0; ${typedefs}`, /nested deeper than the limit/],
    [
      "deep braces",
      inFunction(`${"{".repeat(1e5)}${"}".repeat(1e5)}`),
      /nested deeper than the limit/,
    ],
  ])("%s", (_, text, message) => expect(errorOf(text).message).toMatch(message));
});
