import { describe, expect, it } from "vitest";
import { isInvertible, operandRange } from "../../../ir/analysis/ranges/backward.ts";
import { operateOnRanges } from "../../../ir/analysis/ranges/forward.ts";
import { operateOnBits, tracksBits } from "../../../ir/analysis/ranges/known-bits.ts";
import { Range, widthOf } from "../../../ir/analysis/ranges/range.ts";
import { isComparison } from "../../../ir/core/operators.ts";
import { defaultSemantics } from "../../../ir/core/program.ts";
import { concrete } from "../../../ir/semantics/domain.ts";
import { integerOperation } from "../../../ir/semantics/integer.ts";
import { boolType, integerType } from "../../../ir/core/types.ts";
import { Random } from "../../../ir/support/random.ts";

const unary = "copy convert view_convert negate bit_not abs absu".split(" ");
const binary = `plus minus mult mult_highpart widen_mult trunc_div exact_div floor_div ceil_div
  trunc_mod floor_mod ceil_mod min max bit_and bit_ior bit_xor lshift rshift lrotate rrotate
  eq ne lt le gt ge`.split(/\s+/);

const randomType = (random) =>
  integerType(random.pick([1, 2, 3, 4, 4, 5, 32, 64]), random.chance(0.5));

function randomValue(random, width) {
  const near = random.pick([0n, width.min, width.max, 1n << BigInt(random.below(width.bits))]);
  const offset = random.chance(0.8) ? BigInt(random.below(7) - 3) : random.bits(width.bits);
  return width.wrap(near + offset);
}

function randomRange(random, type) {
  const width = widthOf(type);
  if (random.chance(0.25)) return Range.of(type, randomValue(random, width));
  const ends = Array.from({ length: 2 * (1 + random.below(3)) }, () => randomValue(random, width));
  ends.sort((a, b) => Number(a - b));
  const range = random.chance(0.15) ? width.varying : Range.ofIntervals(type, ends);
  if (random.chance(0.6)) return range;
  const unknown = random.bits(type.bits) | random.bits(type.bits);
  return range.withBits({ unknown, ones: randomValue(random, width) & width.mask & ~unknown });
}

/** Every value at a small width, and a sample at a large one. */
function candidates(random, { width, bounds }) {
  if (width.bits > 5)
    return [...bounds, ...Array.from({ length: 8 }, () => randomValue(random, width))];
  return Array.from({ length: 2 ** width.bits }, (_, i) => width.wrap(BigInt(i)));
}

const members = (random, range) => candidates(random, range).filter((each) => range.contains(each));

function signature(random, op) {
  const first = op === "absu" ? integerType(randomType(random).bits, true) : randomType(random);
  if (op === "convert") return [randomType(random), first];
  if (op === "view_convert") return [integerType(first.bits, !first.signed), first];
  if (op === "absu") return [integerType(first.bits, false), first];
  if (unary.includes(op)) return [first, first];
  if (op === "widen_mult") return [integerType(first.bits * 2, first.signed), first, first];
  if (isComparison(op)) return [random.chance(0.5) ? boolType : randomType(random), first, first];
  return [first, first, /shift|rotate/.test(op) ? randomType(random) : first];
}

const hasBits = ({ ones, unknown }, value, { bits }) =>
  (BigInt.asUintN(bits, value) & ~unknown) === ones;

describe("each operator's ranges hold all that its semantics give", () => {
  it.each([...unary, ...binary])("%s", (op) => {
    const random = new Random(op);
    const faults = [];
    let tried = 0;
    for (let round = 0; round < 500; round++) {
      const flags = { ...defaultSemantics, wrapv: random.chance(0.3) };
      const [type, ...types] = signature(random, op);
      const ranges = types.map((each) => randomRange(random, each));
      const forward = operateOnRanges(op, type, ranges, flags);
      const bits =
        tracksBits(op) && operateOnBits(op, type, types[0], ...ranges.map((r) => r.knownBits));
      const wanted = randomRange(random, type);
      const backward = isInvertible(op)
        ? ranges.map((_, i) => operandRange(op, type, wanted, ranges, i, flags))
        : [];
      const seconds = ranges[1] ? members(random, ranges[1]) : [0n];
      for (const values of members(random, ranges[0]).flatMap((a) => seconds.map((b) => [a, b]))) {
        const typed = types.map((type, i) => ({
          type,
          value: BigInt.asUintN(type.bits, values[i]),
        }));
        const outcome = integerOperation(concrete, op, type, typed, flags);
        if (outcome.hazards.some((hazard) => hazard.when)) continue;
        tried++;
        const result = widthOf(type).wrap(outcome.value);
        const fail = (what) =>
          faults.push(
            `${what}: ${values.join()} -> ${result} in ${ranges.join()} at ${types[0].bits} bits`,
          );
        if (!forward.contains(result)) fail(`forward ${forward}`);
        if (bits && !hasBits(bits, result, type)) fail("bits");
        if (!wanted.contains(result)) continue;
        backward.forEach(
          (range, i) => range.contains(values[i]) || fail(`operand ${i} ${range} for ${wanted}`),
        );
      }
    }
    expect(faults.slice(0, 3)).toEqual([]);
    expect(tried).toBeGreaterThan(300);
  });
});

it("unions, intersections and known bits lose no value", () => {
  const random = new Random("sets");
  const lost = [];
  for (let round = 0; round < 2000; round++) {
    const type = randomType(random);
    const [a, b] = [randomRange(random, type), randomRange(random, type)];
    const [either, both] = [a.union(b), a.intersect(b)];
    for (const value of candidates(random, a)) {
      const [inA, inB] = [a.contains(value), b.contains(value)];
      if ((inA || inB) && !either.contains(value)) lost.push(`${value}: ${a} | ${b}`);
      if (inA && inB && !both.contains(value)) lost.push(`${value}: ${a} & ${b}`);
      if (inA && !hasBits(a.knownBits, value, type)) lost.push(`${value}: bits of ${a}`);
    }
  }
  expect(lost.slice(0, 3)).toEqual([]);
});

it("is exact where users expect it", () => {
  const [int, byte] = [integerType(32, true), integerType(8, false)];
  const of = (op, ...operands) => String(operateOnRanges(op, int, operands, defaultSemantics));
  const any = Range.varying(int);
  expect(of("plus", Range.of(int, 0n, 2n ** 31n - 1n), Range.of(int, 1n))).toBe("[1, +INF]");
  expect(of("trunc_mod", any, Range.of(int, 10n))).toBe("[-9, 9]");
  expect(of("bit_and", any, Range.of(int, 12n))).toBe("[0, 12] MASK 0xc VALUE 0x0");
  expect(of("rshift", any, Range.of(int, 24n))).toBe("[-128, 127]");
  expect(of("abs", any)).toBe("[0, +INF]");
  expect(String(operateOnRanges("convert", byte, [Range.of(int, -2n, 3n)], defaultSemantics))).toBe(
    "[0, 3][254, +INF]",
  );
});
