import fc from "fast-check";
import { expect, it } from "vitest";
import { induction } from "../../../ir/analysis/induction.ts";
import { loops } from "../../../ir/analysis/loops.ts";
import { openFunction } from "../../../ir/function/snapshot.ts";
import { symbolsOf } from "../../../ir/core/symbols.ts";
import { parse } from "../../../src/index.ts";

/** `for (i = start; i op limit; i += step)` on 8 bits. A missing start or limit is a parameter. */
function analyse({ signed, start, limit, step, op, atBottom, widened, guard, limitStep }) {
  const type = signed ? "signed char" : "unsigned char";
  const literal = (n) => `_Literal (${type}) ${wrap(n, signed)}`;
  const first = start === undefined ? "a_1(D)" : literal(start);
  const last = limit === undefined ? "b_2(D)" : literal(limit);
  const [counter, bound] = [atBottom ? "i_4" : "i_3", limitStep ? "j_5" : last];
  const program = parse(`
    void __GIMPLE (ssa) f (${type} a, ${type} b) {
      ${type} i; ${type} j; int x;
    __BB(2):
      ${guard ? `if (a_1(D) ${guard} b_2(D)) goto __BB3; else goto __BB5;` : "goto __BB3;"}
    __BB(3):
      i_3 = __PHI (__BB2: ${first}, __BB4: i_4);
      j_5 = __PHI (__BB2: ${last}, __BB4: j_6);
      ${atBottom ? `i_4 = i_3 + ${literal(step)};` : ""}
      x_7 = (int) ${counter};
      x_8 = (int) ${bound};
      if (${widened ? `x_7 ${op} x_8` : `${counter} ${op} ${bound}`}) goto __BB4; else goto __BB5;
    __BB(4):
      ${atBottom ? "" : `i_4 = i_3 + ${literal(step)};`}
      j_6 = j_5 + ${literal(limitStep ?? 0)};
      goto __BB3;
    __BB(5):
      return;
    }`);
  const fn = openFunction(program.functions[0], symbolsOf(program));
  const [loop] = loops(fn).all;
  return { analysis: induction(fn), loop, counter: loop.header.phis[0].lhs };
}

const wrap = (n, signed) => (signed ? (n << 24) >> 24 : n & 255);
const compare = (op, a, b) =>
  ({ "<": a < b, "<=": a <= b, ">": a > b, ">=": a >= b, "==": a === b, "!=": a !== b })[op];

/** The values of the counter, or nothing if the loop overflows or is not entered. */
function simulate({ signed, start, limit, step, op, atBottom, guard, limitStep = 0 }, a, b) {
  if (guard && !compare(guard, a, b)) return undefined;
  let [i, j] = [wrap(start ?? a, signed), wrap(limit ?? b, signed)];
  const overflows = (n) => signed && wrap(n, true) !== n;
  const seen = [];
  while (seen.push(i) < 600) {
    if (atBottom && overflows(i + step)) return undefined;
    if (!compare(op, atBottom ? wrap(i + step, signed) : i, j)) return { seen, ends: true };
    if (overflows(i + step) || overflows(j + limitStep)) return undefined;
    [i, j] = [wrap(i + step, signed), wrap(j + limitStep, signed)];
  }
  return { seen, ends: false };
}

function evaluateCount({ bits, distance, divisor, extra, unless }, a, b) {
  const total = ({ constant, terms }) =>
    [...terms].reduce((sum, [atom, k]) => sum + k * BigInt(atom.version === 1 ? a : b), constant);
  const side = ({ sum, type }) =>
    (type.signed ? BigInt.asIntN : BigInt.asUintN)(type.bits, total(sum));
  if (unless && compare(unless.op === "ge" ? ">=" : ">", side(unless.left), side(unless.right))) {
    return 0n;
  }
  return BigInt.asUintN(bits, BigInt.asUintN(bits, total(distance)) / divisor + extra);
}

it("agrees with running the loop", () => {
  const ops = fc.constantFrom("<", "<=", ">", ">=", "!=", "==");
  const byte = fc.oneof(fc.constantFrom(0, 1, 126, 127, 128, 129, 254, 255), fc.nat(255));
  const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
  const steps = fc.constantFrom(1, -1, 1, -1, 2, -2, 3, -3, 4, 6, -8, 100, -128);
  const shapes = fc.record({
    signed: fc.boolean(),
    start: maybe(byte),
    limit: maybe(byte),
    step: steps,
    op: ops,
    atBottom: fc.boolean(),
    widened: fc.boolean(),
    guard: maybe(ops),
    limitStep: fc.constantFrom(undefined, undefined, undefined, -1, 2),
  });
  const inputs = fc.array(fc.tuple(byte, byte), { minLength: 25 });
  const property = fc.property(shapes, inputs, (shape, pairs) => {
    const { analysis, loop, counter } = analyse(shape);
    const { symbolic } = analysis.exitCount(loop.ownExits[0]);
    const bounds = analysis.boundsOf(counter);
    for (const pair of pairs) {
      const [a, b] = pair.map((n) => wrap(n, shape.signed));
      const run = simulate(shape, a, b);
      if (!run) continue;
      const rounds = BigInt(run.seen.length - 1);
      if (!run.ends && analysis.isFinite(loop)) return false;
      if (rounds > (analysis.upperBound(loop) ?? rounds)) return false;
      if (rounds !== (analysis.tripCount(loop) ?? rounds)) return false;
      if (run.ends && symbolic && evaluateCount(symbolic, a, b) !== rounds) return false;
      if (bounds && run.seen.some((i) => i < bounds.low || i > bounds.high)) return false;
    }
    return true;
  });
  fc.assert(property, { seed: 7, numRuns: 800 });
}, 60_000);

it.each([
  [{ signed: true, start: 0, limit: 10, step: 3, op: "<" }, 4n],
  [{ signed: true, start: 9, limit: 0, step: -1, op: ">=", atBottom: true }, 9n],
  [{ signed: false, start: 0, limit: 1, step: 3, op: "!=" }, 171n],
  [{ signed: false, start: 199, limit: 200, step: -1, op: "<", widened: true }, 200n],
  [{ signed: false, start: 0, limit: 1, step: 2, op: "!=" }, undefined],
])("counts %o", (shape, count) => {
  const { analysis, loop } = analyse(shape);
  expect(analysis.tripCount(loop)).toBe(count);
});

it.each([
  [{ signed: false, start: 0, step: 1, op: "<" }, true],
  [{ signed: false, start: 0, step: 1, op: "<=" }, false],
  [{ signed: false, start: 0, step: 2, op: "<" }, false],
  [{ signed: true, start: 0, step: 2, op: "<=" }, true],
])("knows whether %o ends", (shape, ends) => {
  const { analysis, loop } = analyse(shape);
  expect(analysis.isFinite(loop)).toBe(ends);
});

it("bounds a counter, and uses the guard of a loop", () => {
  const counted = analyse({ signed: false, start: 2, limit: 20, step: 4, op: "<" });
  expect(counted.analysis.boundsOf(counted.counter)).toEqual({ low: 2n, high: 22n });
  const { analysis, loop } = analyse({
    signed: false,
    step: 1,
    op: "<",
    atBottom: true,
    guard: "<",
  });
  const { symbolic } = analysis.exitCount(loop.ownExits[0]);
  expect(symbolic.unless).toBeUndefined();
  expect(evaluateCount(symbolic, 3, 10)).toBe(6n);
});
