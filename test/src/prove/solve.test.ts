import { expect, it } from "vitest";
import type { BitOperation } from "../../../ir/semantics/domain.ts";
import { concrete } from "../../../ir/semantics/domain.ts";
import { solveByDiagrams } from "../../../src/smt/circuits.ts";
import { evaluator, satisfies } from "../../../src/smt/sample.ts";
import { bitVectorScript } from "../../../src/smt/smt-bits.ts";
import { integerScript } from "../../../src/smt/smt-integers.ts";
import { Solver } from "../../../src/smt/solver.ts";
import { computeBits, Terms, type SmtTerm } from "../../../src/smt/terms.ts";
import { askZ3 } from "../../../src/smt/z3.ts";
import { Random } from "../../../ir/support/random.ts";

const operations = "add sub mul udiv sdiv urem srem and or xor shl lshr ashr".split(
  " ",
) as BitOperation[];
const pairs = Array.from({ length: 64 }, (_, i) => [BigInt(i >> 3), BigInt(i & 7)] as const);

/** A random term of two 3-bit variables, and its values as plain arithmetic gives them. */
function draw(terms: Terms, random: Random, bits: number, depth: number): [SmtTerm, bigint[]] {
  const next = (width: number) => draw(terms, random, width, depth - 1);
  const choice = depth <= 0 ? random.below(2) : random.below(7);
  const [width, signed] = [1 + random.below(4), random.chance(0.5)];
  if (choice === 0) {
    const value = random.bits(bits);
    return [terms.constant(value, bits), pairs.map(() => value)];
  }
  if (choice <= 2) {
    const which = random.below(2);
    const [a, x] =
      choice === 2
        ? next(width)
        : [terms.variable(`${which}`, 3), pairs.map((pair) => pair[which]!)];
    return [
      terms.resize(a, a.bits, bits, signed),
      x.map((v) => concrete.resize(v, a.bits, bits, signed)),
    ];
  }
  if (bits === 1 && choice < 6) {
    const [[a, x], [b, y], op] = [
      next(width),
      next(width),
      random.pick(["eq", "ult", "slt", "mul"] as const),
    ];
    if (op === "mul")
      return [
        terms.signedProductOverflows(a, b),
        x.map((v, i) => BigInt(concrete.signedProductOverflows(v, y[i]!, width))),
      ];
    return [
      terms.compare(op, a, b),
      x.map((v, i) => BigInt(concrete.compare(op, v, y[i]!, width))),
    ];
  }
  const [[a, x], [b, y], op] = [next(bits), next(bits), random.pick(operations)];
  if (choice > 3) return [terms.binary(op, a, b), x.map((v, i) => computeBits(op, v, y[i]!, bits))];
  const [condition, picks] = next(1);
  return [terms.select(condition, a, b), picks.map((v, i) => (v ? x : y)[i]!)];
}

function* questions(count: number) {
  const random = new Random("questions");
  for (let i = 0; i < count; i++) {
    const terms = new Terms();
    const [[a, x], [b, y]] = [draw(terms, random, 1, 4), draw(terms, random, 1, 3)];
    yield { terms, facts: [a, b], values: x, isPossible: x.some((v, j) => v && y[j]) };
  }
}

it("keeps the value of each term that it normalizes", () => {
  for (const { terms, facts, values } of questions(1500)) {
    const models = pairs.map((pair) => new Map(pair.map((v, i) => [terms.variable(`${i}`, 3), v])));
    expect(models.map((model) => evaluator(model)(facts[0]!)).join()).toBe(values.join());
  }
});

it("answers as enumeration does", async () => {
  for (const { terms, facts, isPossible } of questions(1500)) {
    for (const answer of [solveByDiagrams(facts, 1e6)!, await new Solver(terms).solve(facts)])
      expect(typeof answer === "string" ? answer : satisfies(answer, facts)).toBe(
        isPossible || "impossible",
      );
  }
});

it("asks Z3 the same question in each encoding", async () => {
  for (const { facts, isPossible } of questions(60)) {
    expect((await askZ3(bitVectorScript(facts), "qfbv", 1e7, [])) !== "impossible").toBe(
      isPossible,
    );
    for (const signed of isPossible ? [false, true] : [])
      expect(
        await askZ3(
          integerScript(facts, signed, () => false),
          "smt",
          1e5,
          [],
        ),
      ).not.toBe("impossible");
  }
});
