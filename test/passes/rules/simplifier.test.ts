import { describe, expect, it } from "vitest";
import { cTypes, x86_64 } from "../../../ir/core/layout.ts";
import { formatStatement } from "../../../ir/text/dump/print/format.ts";
import { int, local, type SsaName, type Value } from "../../../ir/core/values.ts";
import { defineRule, emitTerm, makeOperation, Simplifier } from "../../../passes/rules/index.ts";
import { emptyFunction, folded, testContext } from "./support.ts";

const c = cTypes(x86_64);

describe("for other passes", () => {
  const setUp = () => {
    const { fn, block } = emptyFunction();
    const [a, b, k] = ["a", "b", "k"].map((name) => fn.defaultName(local(name, c.int, true))) as [
      SsaName,
      SsaName,
      SsaName,
    ];
    const sum = emitTerm(fn, makeOperation("plus", c.int, a, b), { atEnd: block });
    return { fn, block, a, b, k, sum, context: testContext().context };
  };

  it("simplifies under the pass's own values, and changes nothing", () => {
    const { fn, a, b, k, sum, context } = setUp();
    const { edits } = fn;
    expect(new Simplifier(fn, context).toValue("minus", c.int, [sum, k])).toBeUndefined();
    const simplifier = new Simplifier(fn, context, {
      valueize: (name) => (name === k ? b : undefined),
    });
    expect(simplifier.toValue("minus", c.int, [sum, k])).toBe(a);
    expect(simplifier.decide("lt", k, b)).toBe(false);
    expect(fn.edits).toBe(edits);
  });

  it("looks at no definition that the pass withholds", () => {
    const { fn, b, sum, context } = setUp();
    expect(
      new Simplifier(fn, context, { follow: () => false }).toValue("minus", c.int, [sum, b]),
    ).toBeUndefined();
  });

  it("does not take a long chain for rules that loop", () => {
    const { fn, block, a } = setUp();
    const { context, messages } = testContext();
    const next = (value: Value) => makeOperation("plus", c.int, value, int(c.int, 1));
    let last: Value = a;
    for (let i = 0; i < 100; i++) last = emitTerm(fn, next(last), { atEnd: block });
    expect(new Simplifier(fn, context).simplify(next(last))).toBeDefined();
    expect(messages).toEqual([]);
  });

  it("uses the pass's known bits", () => {
    const { fn, a, context } = setUp();
    const simplifier = new Simplifier(fn, context, { nonzeroBits: () => 15n });
    expect(simplifier.toValue("bit_and", c.int, [a, int(c.int, 31)])).toBe(a);
    expect(simplifier.toValue("bit_and", c.int, [a, int(c.int, 7)])).toBeUndefined();
  });

  it("takes nested operations, and emits the result", () => {
    const { fn, block, a, b, context } = setUp();
    const choice = makeOperation("cond", c.int, makeOperation("lt", c.bool, a, b), a, b);
    emitTerm(fn, new Simplifier(fn, context).simplify(choice)!.term, { atEnd: block });
    expect(formatStatement(block.last!)).toMatch(/MIN_EXPR <a_1\(D\), b_2\(D\)>/);
  });
});

describe("rules that do not settle", () => {
  it("names two that undo each other, and leaves the statement", () => {
    const rules =
      "(simplify there (min @0 @1) (max @0 @1))\n(simplify back (max @0 @1) (min @0 @1))";
    const { code, messages } = folded("r = __MIN (a, b);", { rules });
    expect(code).toContain("MIN_EXPR");
    expect(messages).toEqual([
      expect.stringContaining("the rules there (mine.pd:1) and back (mine.pd:2) undo each other"),
    ]);
  });

  it("names the built-in rule that a user's undoes", () => {
    const rules = "(simplify (mult @0 2) (plus @0 @0))";
    expect(folded("r = a * 2;", { rules }).messages[0]).toMatch(
      /mine.pd:1 and plus_self \(arithmetic.pd:\d+\) undo/,
    );
  });

  it("stops one that grows for ever", () => {
    const rules = "(simplify (mult @0 INTEGER_CST@1) (mult @0 (plus @1 1)))";
    const { messages } = folded("r = a * 3;", { rules });
    expect(messages[0]).toContain("applies to its own result without end");
  });
});

it("warns of an ill-typed result, and does not use it", () => {
  const { code, messages } = folded("r = a * b;", {
    rules: "(simplify (mult @0 @1) (plus @0 { boolean_true_node; }))",
  });
  expect(code).toContain("a * b");
  expect(messages).toEqual([expect.stringMatching(/mine.pd:1:24: warning: .* is ill-typed/)]);
});

it("runs rules that are written in TypeScript", () => {
  const rules = [
    defineRule({
      name: "times_three",
      pattern: "(mult @0 INTEGER_CST@1)",
      when: (match) => (match.capture(1) as { value: bigint }).value === 3n,
      result: (match) => makeOperation("negate", match.type, match.capture(0)),
    }),
    defineRule({ name: "halve", pattern: "(trunc_div @0 2)", result: "(rshift @0 1)" }),
  ];
  expect(folded("t = a * 3; u = t / 2; r = u * 5;", { rules }).code).toBe(
    "t = -a; u = t >> 1; r = u * 5; return r;",
  );
  expect(() => defineRule({ name: "bad", pattern: "(frob @0)", result: "@0" })).toThrow(/'frob'/);
});

describe("--why", () => {
  const rules = `(simplify (mult:c (bit_xor @0 @1) (bit_not @0))
    (if (INTEGRAL_TYPE_P (type) && TYPE_UNSIGNED (type)) @1))`;
  const why = (body: string, type = "int") =>
    folded(body, { rules, why: "mine.pd:1", type }).messages;

  it("names the condition that fails", () => {
    expect(why("t = a ^ b; u = ~a; r = t * u;")).toEqual([
      expect.stringMatching(
        /does not apply to 'r_\d+ = t_\d+ \* u_\d+;' in 'f': 'TYPE_UNSIGNED \(type\)' is false \[fold\]\nmine.pd:2:36/,
      ),
    ]);
  });

  it("names the operand that differs", () => {
    expect(why("t = a ^ b; u = ~b; r = t * u;")[0]).toMatch(
      /operand 1 of 'bit_not', b_\d+\(D\), differs from @0, which is a_/,
    );
    expect(why("t = a ^ b; u = -a; r = t * u;")[0]).toMatch(
      /comes from 'negate', and the pattern has 'bit_not'/,
    );
  });

  it("says where the rule applies, and nothing of what is far from it", () => {
    expect(why("t = a ^ b; u = ~a; r = t * u;", "unsigned")[0]).toContain("mine.pd:1 applies to");
    expect(why("r = a * b;")).toEqual([expect.stringContaining("mine.pd:1 applies nowhere")]);
  });
});
