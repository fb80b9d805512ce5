import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { float, floatToNumber } from "../../ir/core/float.ts";
import { cTypes, x86_64 } from "../../ir/core/layout.ts";
import { defaultSemantics } from "../../ir/core/program.ts";
import { concrete } from "../../ir/semantics/domain.ts";
import { evaluate } from "../../ir/semantics/evaluate.ts";
import { integerOperation } from "../../ir/semantics/integer.ts";
import { integerType, maximumOf, minimumOf, vectorOf } from "../../ir/core/types.ts";
import { int } from "../../ir/core/values.ts";

const c = cTypes(x86_64);
const environment = { layout: x86_64, semantics: defaultSemantics };
const withFlags = (flags) => ({ layout: x86_64, semantics: { ...defaultSemantics, ...flags } });

/** Each operator on mathematical integers; nothing where it has no result. */
const divide = (round) => (a, b) => (b === 0 ? undefined : round(a / b));
const remainder = (round) => (a, b) =>
  b === 0 || (a === -8 && b === -1) ? undefined : a - b * round(a / b);
const shift = (compute) => (a, b) => (b < 0 || b > 3 ? undefined : compute(a, b));
const exact = {
  plus: (a, b) => a + b,
  minus: (a, b) => a - b,
  mult: (a, b) => a * b,
  negate: (a) => -a,
  abs: (a) => Math.abs(a),
  mult_highpart: (a, b) => (a * b) >> 4,
  trunc_div: divide(Math.trunc),
  floor_div: divide(Math.floor),
  ceil_div: divide(Math.ceil),
  exact_div: (a, b) => (b === 0 || a % b ? undefined : a / b),
  trunc_mod: remainder(Math.trunc),
  floor_mod: remainder(Math.floor),
  ceil_mod: remainder(Math.ceil),
  min: Math.min,
  max: Math.max,
  lshift: shift((a, b) => a << b),
  rshift: shift((a, b) => a >> b),
  lrotate: shift((a, b) => (a << b) | ((a & 15) >> (4 - b))),
  rrotate: shift((a, b) => ((a & 15) >> b) | (a << (4 - b))),
  lt: (a, b) => Number(a < b),
  ge: (a, b) => Number(a >= b),
};

describe.each([true, false])("four-bit integers, signed: %s", (signed) => {
  const type = integerType(4, signed);
  const values = Array.from({ length: 16 }, (_, i) => Number(minimumOf(type)) + i);
  it.each(Object.keys(exact))("%s agrees with arithmetic", (op) => {
    for (const [a, b] of values.flatMap((x) => values.map((y) => [x, y]))) {
      const operands = [a, b].map((each) => ({ type, value: BigInt(each & 15) }));
      const { value, hazards } = integerOperation(concrete, op, type, operands, defaultSemantics);
      const expected = exact[op](a, b);
      const overflows =
        signed &&
        !/shift|rotate/.test(op) &&
        (expected < minimumOf(type) || expected > maximumOf(type));
      expect(
        hazards.some((hazard) => hazard.when),
        `${a}, ${b}`,
      ).toBe(expected === undefined || overflows);
      if (expected !== undefined) expect(value, `${a}, ${b}`).toBe(BigInt(expected & 15));
    }
  });
});

describe("floats", () => {
  const reference = {
    plus: (a, b) => a + b,
    minus: (a, b) => a - b,
    mult: (a, b) => a * b,
    rdiv: (a, b) => a / b,
  };
  it.each(Object.keys(reference))("%s rounds as the hardware does", (op) => {
    for (const [type, numbers, round] of [
      [c.double, fc.double(), (x) => x],
      [c.float, fc.float(), Math.fround],
    ]) {
      const property = fc.property(numbers, numbers, (a, b) => {
        const result = evaluate(withFlags({ trappingMath: false }), op, type, [
          float(type, a),
          float(type, b),
        ]);
        expect(result ? floatToNumber(result) : NaN).toBe(round(reference[op](a, b)));
      });
      fc.assert(property, { seed: 4, numRuns: 2000 });
    }
  });

  it("computes long double with its own precision", () => {
    const [one, tiny] = [float(c.longDouble, 1), float(c.longDouble, 2 ** -63)];
    expect(evaluate(environment, "plus", c.longDouble, [one, tiny]).bits).toBe(
      0x3fff8000000000000001n,
    );
  });

  it("leaves for the run what traps, rounds dynamically or does not fit", () => {
    const [one, three, zero] = [1, 3, 0].map((each) => float(c.double, each));
    expect(evaluate(environment, "rdiv", c.double, [one, zero])).toBeUndefined();
    expect(
      evaluate(withFlags({ roundingMath: true }), "rdiv", c.double, [one, three]),
    ).toBeUndefined();
    expect(evaluate(environment, "fix_trunc", c.int, [float(c.double, 2 ** 31)])).toBeUndefined();
    expect(evaluate(environment, "fix_trunc", c.int, [float(c.double, -2.9)]).value).toBe(-2n);
  });
});

it("wraps signed overflow unless it traps, and never folds a division by zero", () => {
  const [largest, one, zero] = [2 ** 31 - 1, 1, 0].map((each) => int(c.int, each));
  expect(evaluate(environment, "plus", c.int, [largest, one]).value).toBe(-(2n ** 31n));
  expect(evaluate(withFlags({ trapv: true }), "plus", c.int, [largest, one])).toBeUndefined();
  expect(evaluate(environment, "trunc_div", c.int, [one, zero])).toBeUndefined();
});

it("works on vectors lane by lane", () => {
  const type = vectorOf(c.int, 2);
  const vector = (...lanes) =>
    evaluate(
      environment,
      "constructor",
      type,
      lanes.map((each) => int(c.int, each)),
    );
  expect(evaluate(environment, "lt", type, [vector(1, 5), vector(2)])).toEqual(vector(-1, 0));
  expect(
    evaluate(environment, "vec_perm", type, [vector(1, 2), vector(3, 4), vector(3, 4)]),
  ).toEqual(vector(4, 1));
  expect(evaluate(environment, "view_convert", c.long, [vector(1, 2)]).value).toBe(0x200000001n);
});
