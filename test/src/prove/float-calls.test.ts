import { expect, it } from "vitest";
import { Random } from "../../../ir/support/random.ts";
import { floatCall, floatConstraint, evaluateCall } from "../../../src/smt/float-calls.ts";
import { floatLaws } from "../../../src/smt/float-laws.ts";
import { solveBySampling } from "../../../src/smt/sample.ts";
import { Terms } from "../../../src/smt/terms.ts";
import { askZ3 } from "../../../src/smt/z3.ts";

const calls = ["add", "mul", "div", "sqrt", "roundToIntegral", "convert", "fromSigned"] as const;

it.each([16, 32, 64, 79, 128])("computes floats of %i bits as Z3 does", async (bits) => {
  const [random, terms] = [new Random(bits), new Terms()];
  // Any bits, a number near one, a subnormal one, or a zero.
  const draw = (width: number) => {
    const nearOne = (1n << BigInt(width - 2)) | random.bits(Math.max(width - 14, 12));
    const size = random.pick([random.bits(width - 1), nearOne, nearOne, random.bits(8), 0n]);
    return size | (random.bits(1) << BigInt(width - 1));
  };
  const claims = calls.flatMap((what) =>
    (["RNE", "RTP", "RTN", "RTZ"] as const).flatMap((rounding) =>
      Array.from({ length: 6 }, () => {
        const from = what === "convert" || what === "fromSigned" ? 128 : bits;
        const values = Array.from({ length: /^(add|mul|div)$/.test(what) ? 2 : 1 }, () =>
          draw(from),
        );
        const operands = values.map((_, i) => terms.variable(`${i}`, from));
        const call = floatCall(terms, what, rounding, bits, operands);
        const texts = values.map((value) => `(_ bv${value} ${from})`);
        return floatConstraint(call, `(_ bv${evaluateCall(call, values)} ${bits})`, texts);
      }),
    ),
  );
  expect(await askZ3(`(assert (not (and ${claims.join(" ")})))`, "default", 1e9, [])).toBe(
    "impossible",
  );
});

it("states only laws that hold", () => {
  const [random, terms] = [new Random("laws"), new Terms()];
  const widths = [16, 32, 64, 79, 128];
  for (let i = 0; i < 60; i++) {
    const [from, wide] = [random.below(4), random.below(4)].sort().map((n, j) => widths[n + j]!);
    const what = random.pick(["convert", "fromSigned"] as const);
    const bits = what === "convert" ? from! : 2 + random.below(24);
    const [a, b] = ["a", "b"].map((name) =>
      floatCall(terms, what, "RNE", wide!, [terms.variable(name, bits)]),
    );
    const outer = random.pick(widths.filter((each) => each !== wide));
    const laws = floatLaws(terms, [
      terms.compare("ult", b!, terms.constant(random.bits(wide!), wide!)),
      floatCall(terms, "convert", random.pick(["RNE", "RTN"] as const), outer, [a!]),
      ...(["mul", "div", "add"] as const).map((op) => {
        const one = { 16: 0x3c00n, 32: 0x3f800000n, 64: 0x3ffn << 52n, 79: 0x3fffn << 63n }[from!]!;
        const constant = terms.constant(
          op === "add" ? random.bits(1) << BigInt(from! - 1) : one,
          from!,
        );
        const rounding = random.pick(["RNE", "RTN"] as const);
        return floatCall(terms, op, rounding, from!, [terms.variable("x", from!), constant]);
      }),
      floatCall(terms, "toSigned", "RTZ", 33, [a!]),
    ]);
    expect(laws.length).toBeGreaterThan(9);
    const broken = terms.any(laws.map((law) => terms.not(law)));
    expect(solveBySampling([broken], 60)).toBeUndefined();
  }
});
