import { describe, expect, it } from "vitest";
import { parseRules } from "../../../passes/rules/index.ts";
import { Prover } from "../../../src/prove/prove-rule.ts";

const prove = (text: string, widths = [8, 32]) =>
  new Prover(parseRules(`(simplify ${text})`)[0]!, { widths }).prove();

describe("a wrong rule is refuted, and the engine and interpreter agree", () => {
  it.each([
    ["(minus (negate @0) @1) (minus (negate @1) @0)", "int8", ""],
    ["(minus @0 @0) { build_zero_cst (type); }", "float", ""],
    ["(plus (plus @0 @1) @2) (if (INTEGRAL_TYPE_P (type)) (plus @0 (plus @1 @2)))", "int8", ""],
    ["(plus @0 real_zerop) @0", "float", ""],
    [
      "(gt (plus @0 integer_onep) @0) (if (!TYPE_UNSIGNED (TREE_TYPE (@0))) true)",
      "int8",
      "-fwrapv",
    ],
    ["(convert (convert @0)) (convert @0)", "int8, _Bool, int8", ""],
    ["(rshift (lshift @0 INTEGER_CST@1) @1) @0", "int8, int8", ""],
    ["(bit_and @0 INTEGER_CST@1) (if (wi::to_widest (@1) == 123456789) @0)", "int32", ""],
    [
      "(bit_and @0 INTEGER_CST@1) (if (wi::leu_p (get_nonzero_bits (@0), wi::to_wide (@1))) @0)",
      "int8",
      "",
    ],
    ["(trunc_div (mult @0 @1) @1) (if (TYPE_UNSIGNED (type)) @0)", "uint8", ""],
    ["(bit_ior @0 @1) (if (VECTOR_TYPE_P (type)) (bit_xor @0 @1))", "vector of int8", ""],
    ["(BUILT_IN_POPCOUNT (lshift @0 @1)) (BUILT_IN_POPCOUNT @0)", "int32, uint32, int8", ""],
  ])("%s", async (text, type, flags) => {
    expect(await prove(text)).toMatchObject({
      verdict: "refuted",
      counterexample: { type, flags, confirmed: true },
    });
  });
});

describe("a right rule is proved", () => {
  it.each([
    "(minus (negate @0) @1) (if (TYPE_OVERFLOW_WRAPS (type)) (minus (negate @1) @0))",
    "(minus @0 @0) (if (!HONOR_NANS (type) && !flag_rounding_math) { build_zero_cst (type); })",
    "(mult @0 real_onep) (if (!HONOR_SNANS (type)) @0)",
    "(mult (mult @0 @1) @2) (if (TYPE_OVERFLOW_WRAPS (type)) (mult @0 (mult @1 @2)))",
    "(trunc_div (mult @0 @1) @1) (if (TYPE_OVERFLOW_UNDEFINED (type)) @0)",
    "(minus (convert (bit_and @@0 INTEGER_CST@1)) (convert (bit_and @0 @1))) 0",
  ])("%s", async (text) => {
    const { verdict, types } = await prove(text);
    expect(verdict).toBe("proved");
    expect(types.every((each) => each.verdict === "proved")).toBe(true);
  });

  it("tries the widths that it is given", async () => {
    const rule =
      "(negate (bit_not @0)) (if (INTEGRAL_TYPE_P (type) && !TYPE_UNSIGNED (type)) (plus @0 1))";
    expect((await prove(rule, [3, 128])).verdict).toBe("proved");
    expect((await prove(rule, [1])).verdict).toBe("refuted");
  });
});

it("shows a counterexample at default flags before one that needs -ftrapv", async () => {
  const rule = `(minus (convert (plus @0 @1)) (convert (plus @0 @2)))
    (if (INTEGRAL_TYPE_P (type) && INTEGRAL_TYPE_P (TREE_TYPE (@0)))
     (if (TYPE_OVERFLOW_UNDEFINED (type))
      (with { tree u = unsigned_type_for (type); } (convert (minus (convert:u @1) (convert:u @2))))
      (minus (convert @1) (convert @2))))`;
  expect((await prove(rule)).counterexample).toMatchObject({ flags: "", confirmed: true });
});

it.each([
  ["(bit_not (bit_and @0 @1)) (bit_ior (bit_not @0) (bit_not @1))", "proved"],
  ["(bit_not (bit_and @0 @1)) (bit_and (bit_not @0) (bit_not @1))", "refuted"],
])("with Z3 alone, %s is %s", async (text, verdict) => {
  const prover = new Prover(parseRules(`(simplify ${text})`)[0]!, { widths: [8], solver: "z3" });
  expect((await prover.prove()).verdict).toBe(verdict);
});

describe("what is not settled is not proved", () => {
  it.each([
    ["(rdiv @0 @1) (if (INTEGRAL_TYPE_P (type)) @0)", /no type admits/],
    ["(plus @0 INTEGER_CST@1) (if (integer_zerop (@1) && integer_onep (@1)) @0)", /no type admits/],
    ["(convert (bit_not (bit_not @0))) @0", /has type .* where .* is needed/],
    [
      "(vec_perm @0 @0 @1) (if (types_match (type, @0)) @0)",
      /does not know the operator 'vec_perm'/,
    ],
  ])("%s", async (text, reason) => {
    expect(await prove(text)).toMatchObject({
      verdict: "unknown",
      reason: expect.stringMatching(reason),
    });
  });
});
