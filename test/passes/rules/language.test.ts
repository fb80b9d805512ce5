import fc from "fast-check";
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { InputError } from "../../../ir/support/diagnostic.ts";
import { packageFile } from "../../../src/io/package-root.ts";
import { parseRules } from "../../../passes/rules/index.ts";
import { variantsOf } from "../../../passes/rules/language/variants.ts";
import { vocabulary } from "../../../passes/rules/vocabulary/index.ts";
import { folded } from "./support.ts";

const fires = (rules: string, body: string, type = "int") => {
  const { code, messages } = folded(body, { rules, type });
  expect(messages).toEqual([]);
  return code.endsWith("return 77;");
};
const MARK = "{ build_int_cst (type, 77); }";

describe("patterns", () => {
  it.each([
    ["(mult:c @0 (negate @0))", "t = -a; r = a * t;", true],
    ["(mult:c (negate @0) @0)", "t = -a; r = a * t;", true],
    ["(mult 7 @0)", "r = 7 * a;", false],
    ["(mult:c 7 @0)", "r = 7 * a;", true],
    ["(minus:C (bit_not @0) @1)", "t = ~a; r = b - t;", true],
    ["(mult (convert? @0) 5)", "r = a * 5;", true],
    ["(mult @0 negate_expr_p@1)", "r = a * 5;", true],
    ["(mult @0 negate_expr_p@1)", "r = a * b;", false],
    ["(mult @0 -5)", "r = a * 5;", false],
    ["(mult (nop_convert? (bit_not @0)) @1)", "t = ~a; r = t * 3;", true],
    ["(mult (bit_not @x) (negate @x))", "t = ~a; u = -a; r = t * u;", true],
    ["(mult (bit_not @x) (negate @x))", "t = ~a; u = -b; r = t * u;", false],
    ["(mult (lshift @1 @@0) @0)", "t = a << 3ul; r = t * 3;", true],
    ["(mult (lshift @1 @0) @0)", "t = a << 3ul; r = t * 3;", false],
    ["(mult (lshift @1 @@0) @0)", "t = a << 3ul; r = t * 5;", false],
    ["(mult @0 integer_pow2p@1)", "r = a * 8;", true],
    ["(mult @0 integer_pow2p@1)", "r = a * 9;", false],
  ])("%s on %s", (pattern, body, expected) => {
    expect(fires(`(simplify ${pattern} ${MARK})`, body)).toBe(expected);
  });

  it("takes a predicate from 'match', with its own captures and conditions", () => {
    const rules = `(match (scaled @0) (mult @0 INTEGER_CST@1) (if (wi::gts_p (wi::to_wide (@1), 4))))
      (match (scaled @0) (lshift @0 @1))
      (simplify (bit_xor:c (scaled @1) @1) ${MARK})`;
    expect(fires(rules, "t = a * 5; r = t ^ a;")).toBe(true);
    expect(fires(rules, "t = a << b; r = t ^ a;")).toBe(true);
    expect(fires(rules, "t = a * 3; r = t ^ a;")).toBe(false);
    expect(fires(rules, "t = a * 5; r = t ^ b;")).toBe(false);
  });

  it("goes through the lists of one 'for' side by side, and nested ones crosswise", () => {
    const [rule] = parseRules(`(define_operator_list two plus minus)
      (for a (two) b (mult bit_and) (for c (negate bit_not) (simplify (a (b @0 @1) (c @2)) @0)))`);
    expect(variantsOf(rule!).map(({ bindings }) => [...bindings.values()].join())).toEqual([
      "plus,mult,negate",
      "plus,mult,bit_not",
      "minus,bit_and,negate",
      "minus,bit_and,bit_not",
    ]);
  });

  it("matches a call by its family", () => {
    const rules = `(simplify (POPCOUNT (bit_not @0)) ${MARK})`;
    expect(
      fires(rules, "unsigned v; unsigned w; v = (unsigned) a; w = ~v; r = __builtin_popcount (w);"),
    ).toBe(true);
  });

  it("holds ':s' and '!' to their word", () => {
    const rules = "(simplify (mult (bit_xor:s @0 @1) 9) (bit_not (bit_ior @0 @1)))";
    expect(folded("t = a ^ b; r = t * 9;", { rules }).code).toContain("|");
    expect(folded("t = a ^ b; u = t * 9; r = u / t;", { rules }).code).not.toContain("|");
    const forced = "(simplify (trunc_div @0 @1) (mult @0 (bit_not! @1)))";
    expect(folded("r = a / 5;", { rules: forced }).code).toContain("a * -6");
    expect(folded("r = a / b;", { rules: forced }).code).toContain("a / b");
  });
});

describe("conditions, with @1 as the int -12", () => {
  it.each([
    "TREE_CODE (@1) == INTEGER_CST && TREE_CODE (@0) == SSA_NAME && TREE_CODE (type) == INTEGER_TYPE",
    "!tree_fits_uhwi_p (@1) && tree_fits_shwi_p (@1) && tree_to_shwi (@1) == -12",
    "wi::ctz (wi::to_wide (@1)) == 2 && wi::clz (~wi::to_wide (@1)) == 28 && wi::popcount (wi::to_wide (@1)) == 29",
    "wi::lt_p (wi::to_wide (@1), 0, TYPE_SIGN (type)) && wi::gtu_p (wi::to_wide (@1), 5)",
    "wi::to_wide (@1).to_uhwi () == 0xfffffff4 && wi::to_widest (@1) * wi::to_widest (@1) == 144",
    "wi::exact_log2 (-wi::to_wide (@1)) == -1 && wi::floor_log2 (-wi::to_wide (@1)) == 3",
    "wi::mask (4, true, 32) == (wi::to_wide (@1) & -16) && wi::shifted_mask (2, 1, false, 32) == 4",
    "wi::rshift (wi::to_wide (@1), 2, SIGNED) == -3 && wi::zext (wi::to_wide (@1), 4) == 4",
    "int_fits_type_p (@1, char_type_node) && !int_fits_type_p (@1, unsigned_type_node)",
    "(HOST_WIDE_INT_1U << 40) > 0xffffffff && -1 < 0 && !(-1 < 0u) && (unsigned char) 257 == 1",
    "7 / 2 == 3 && -7 % 4 == -3 && (1 ? 2 : 3) + 2 * 3 == 8 && (6 ^ 3 | 8) == 13",
    "TREE_OVERFLOW (int_const_binop (PLUS_EXPR, @1, TYPE_MIN_VALUE (type)))",
    "TYPE_MODE (type) == TYPE_MODE (unsigned_type_node) && TYPE_MODE (type) != TYPE_MODE (sizetype)",
    "may_negate_without_overflow_p (@1) && !may_negate_without_overflow_p (TYPE_MIN_VALUE (type))",
    "!const_binop (TRUNC_DIV_EXPR, type, @1, integer_zero_node)",
    "GIMPLE && !flag_wrapv && TYPE_OVERFLOW_UNDEFINED (type) && TYPE_OVERFLOW_WRAPS (unsigned_type_for (type))",
    "swap_tree_comparison (LT_EXPR) == GT_EXPR && invert_tree_comparison (LT_EXPR, true) == ERROR_MARK",
  ])("%s", (condition) => {
    expect(fires(`(simplify (mult @0 @1) (if (${condition}) ${MARK}))`, "r = a * -12;")).toBe(true);
    expect(fires(`(simplify (mult @0 @1) (if (!(${condition})) ${MARK}))`, "r = a * -12;")).toBe(
      false,
    );
  });

  it("runs the statements of a 'with'", () => {
    const rules = `#if GENERIC
      (simplify (mult @0 @1) @0)
      #else /* GIMPLE */
      (simplify (mult @0 INTEGER_CST@1)
       (with { wi::overflow_type ovf = wi::OVF_NONE;
               wide_int m = wi::mul (wi::to_wide (@1), wi::max_value (type), SIGNED, &ovf);
               int n = 70, prec = element_precision (type);
               if (ovf == wi::OVF_UNDERFLOW) { int n = 1; prec += n; } else n = 0;
               n += prec - 26; }
        (switch (if (n < 0) @0) (if (m == 12) { build_int_cst (type, n); }) @1)))
      #endif`;
    expect(fires(rules, "r = a * -12;")).toBe(true);
  });
});

describe("a rule that uses what we lack is skipped, and the rest loads", () => {
  it.each([
    [
      "(simplify (mult @0 @1) (if (optab_for_tree_code (@0)) @0))",
      /1:29: warning: rule skipped: 'optab_for_tree_code' is not/,
    ],
    ["(simplify (mult @0 @1) (if (TYPE_UNSINGED (type)) @0))", /did you mean 'TYPE_UNSIGNED'/],
    ["(simplify (frob @0) @0)", /1:12: .*the operator 'frob'/],
    ["(simplify (mult @0 odd_p@1) @0)", /the predicate 'odd_p'/],
    ["(simplify (mult @0 @1) (with { for (;;) ; } @0))", /'for' is not supported/],
    ["(simplify (mult @0 @1) (if (process.exit (1)) @0))", /'process' is not supported/],
    ["(simplify (mult @0 @1) (if (constructor (1)) @0))", /'constructor' is not supported/],
  ])("%s", (bad, message) => {
    const { code, messages } = folded("r = a * b;", {
      rules: `${bad}\n(simplify (mult @0 @1) ${MARK})`,
    });
    expect(messages).toEqual([expect.stringMatching(message)]);
    expect(code).toBe("return 77;");
  });
});

describe("bad input", () => {
  it.each([
    ["(simplify (plus @0 @1) @2)", /1:24: error: the pattern does not capture '@2'/],
    ["(simplify (plus @0) @0)", /'plus' takes 2 operands, not 1/],
    ["(simplify (minus:c @0 @1) @0)", /'minus' is not commutative/],
    ["(simplify (plus @0 @1) @0", /1:1: error: this '\(' has no matching/],
    ["(simplfy (plus @0 @1) @0)", /did you mean 'simplify'/],
    ["(for a (plus minus mult) b (min max) (simplify (a @0 @1) @0))", /does not divide/],
    ["#if GIMPLE\n", /has no '#endif'/],
    ["/* open", /unterminated comment/],
    [`(simplify ${"(negate ".repeat(5000)}`, /nested deeper than/],
    [`(simplify ${"(plus:c @0 ".repeat(30)} @1 ${")".repeat(30)} @0)`, /more than the limit/],
  ])("case %#", (text, message) => {
    expect(() => parseRules(text)).toThrow(message);
  });

  it("is an InputError or a list of rules, whatever is cut from a file", () => {
    const text = readFileSync(packageFile("passes", "rules", "builtin", "logic.pd"), "utf8");
    const damage = fc.tuple(
      fc.nat(text.length),
      fc.nat(12),
      fc.constantFrom("", "(", ")", "@", "{", ":", "?", "#"),
    );
    const property = fc.property(damage, ([at, length, put]) => {
      try {
        parseRules(text.slice(0, at) + put + text.slice(at + length)).forEach(variantsOf);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    });
    fc.assert(property, { seed: 4, numRuns: 60 });
  });
});

it("has each word of the vocabulary in the manual", () => {
  const manual = readFileSync(packageFile("docs", "rules.md"), "utf8");
  const listed = new Set(manual.match(/[\w:.]+(?=`)/g));
  expect([...vocabulary.keys()].filter((word) => !listed.has(word))).toEqual([]);
});
