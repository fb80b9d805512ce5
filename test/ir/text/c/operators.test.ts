import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import { x86_64 } from "../../../../ir/core/layout.ts";
import { operators } from "../../../../ir/core/operators.ts";
import { defaultSemantics } from "../../../../ir/core/program.ts";
import { evaluate } from "../../../../ir/semantics/evaluate.ts";
import { integerText } from "../../../../ir/text/c/print/constants.ts";
import { scalarOperation } from "../../../../ir/text/c/print/scalars.ts";
import { CTypes } from "../../../../ir/text/c/print/types.ts";
import { integerType, maximumOf, minimumOf } from "../../../../ir/core/types.ts";
import { int } from "../../../../ir/core/values.ts";
import { needs } from "../../../support/needs.ts";

const ops = `negate bit_not abs plus minus mult mult_highpart trunc_div ceil_div floor_div trunc_mod
  ceil_mod floor_mod min max bit_and bit_ior bit_xor lshift rshift lrotate rrotate`.split(/\s+/);

it.runIf(needs("gcc"))(
  "computes what folding does, at any precision",
  () => {
    const types = new CTypes(x86_64);
    const context = { types, semantics: defaultSemantics, layout: x86_64 };
    const term = ({ type, value }) => ({ type, text: integerText(types, type, value) });
    const checks = [];
    for (const bits of [3, 16, 32, 41, 64, 128]) {
      for (const type of [integerType(bits, true), integerType(bits, false)]) {
        const values = [0, 2, -3, minimumOf(type), maximumOf(type)].map((n) => int(type, n));
        for (const op of ops.filter((each) => bits < 128 || each !== "mult_highpart")) {
          const pairs = values.flatMap((a) => values.map((b) => [a, b]));
          for (const operands of pairs.map((pair) => pair.slice(0, operators[op].arity))) {
            const expected = evaluate(context, op, type, operands);
            if (!expected) continue;
            const text = scalarOperation(context, op, type, operands.map(term));
            checks.push(`_Static_assert (${text} == ${term(expected).text}, "${op} ${bits}");`);
          }
        }
      }
    }
    const flags = ["-w", "-fsyntax-only", "-fmax-errors=3", "-xc", "-"];
    const { status, stderr } = spawnSync("gcc", flags, { input: checks.join("\n") });
    expect(checks.length).toBeGreaterThan(4000);
    expect(String(stderr)).toBe("");
    expect(status).toBe(0);
  },
  30_000,
);
