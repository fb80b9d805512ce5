import fc from "fast-check";
import { expect, test } from "vitest";
import { defaultSemantics } from "../../../ir/core/program.ts";
import { evaluate, int, types, x86_64 } from "../../../ir/index.ts";
import { makeOperation } from "../../../passes/rules/index.ts";
import { nonzeroBits } from "../../../passes/rules/nonzero-bits.ts";

const semantics = { ...defaultSemantics, wrapv: true };
const OPERATORS = "bit_and bit_ior bit_xor min max plus mult lshift rshift trunc_div trunc_mod";

/** The bits of `op (a, b)`, where each operand is a constant, or a name with a mask. */
function bitsOf(op, type, ...operands) {
  const sources = {
    semantics,
    definition: (term) => (term.kind === "operation" ? term : undefined),
    bitsOfName: (name) => name.mask,
  };
  return nonzeroBits(sources, makeOperation(op, type, ...operands));
}

test("a shift moves the mask, and a sum may carry", () => {
  const type = types.integer(32, true);
  const name = { kind: "ssa", type, mask: 3n };
  expect(bitsOf("lshift", type, name, int(type, 4))).toBe(0x30n);
  expect(bitsOf("plus", type, name, name)).toBe(7n);
});

test("no result has a bit outside the mask", () => {
  const byte = fc.oneof(fc.bigInt(0n, 255n), fc.bigInt(0n, 9n));
  const operand = fc.record({ value: byte, extra: byte, isConstant: fc.boolean() });
  const operator = fc.constantFrom(...OPERATORS.split(" "));
  fc.assert(
    fc.property(operator, fc.boolean(), operand, operand, (op, signed, ...given) => {
      const type = types.integer(8, signed);
      const values = given.map(({ value }) => int(type, value));
      const result = evaluate({ semantics, layout: x86_64 }, op, type, values);
      fc.pre(result !== undefined);
      const terms = given.map(({ value, extra, isConstant }, i) =>
        isConstant ? values[i] : { kind: "ssa", type, mask: value | extra },
      );
      expect(result.value & 255n & ~bitsOf(op, type, ...terms)).toBe(0n);
    }),
    { numRuns: 5000 },
  );
});
