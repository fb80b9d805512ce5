import { expect, it } from "vitest";
import { x86_64 } from "../../../ir/core/layout.ts";
import { defaultSemantics, emptyProgram } from "../../../ir/core/program.ts";
import { concrete } from "../../../ir/semantics/domain.ts";
import { integerOperation } from "../../../ir/semantics/integer.ts";
import { functionType, integerType, maximumOf, minimumOf } from "../../../ir/core/types.ts";
import { int, local } from "../../../ir/core/values.ts";
import { Machine } from "../../../src/run/index.ts";
import { summary } from "./support.ts";

const unary = ["negate", "abs", "bit_not"];
const binary = `plus minus mult mult_highpart trunc_div floor_div ceil_mod exact_div min max bit_xor
  lshift rshift lrotate rrotate eq lt ge`.split(/\s+/);

/** `return op (a, b)`, named after the operator. */
function define(op, type) {
  const parameters = ["a", "b"].map((name) => local(name, type, true));
  const [a, b, lhs] = [...parameters, undefined].map((variable, version) => ({
    kind: "ssa",
    type,
    version,
    variable,
    isDefault: !!variable,
  }));
  const statements = [
    { kind: "assign", id: 0, op, lhs, operands: unary.includes(op) ? [a] : [a, b] },
    { kind: "return", id: 1, operands: [lhs] },
  ];
  const blocks = [
    {
      id: 0,
      labels: [],
      predecessors: [],
      phis: [],
      statements: [],
      successors: [{ to: 2, kind: "fallthru" }],
    },
    { id: 2, labels: [], predecessors: [0], phis: [], statements, successors: [] },
  ];
  const header = { name: op, linkage: "external", attributes: [], semantics: defaultSemantics };
  return {
    ...header,
    type: functionType(type, [type, type]),
    parameters,
    blocks,
    defaultNames: [a, b],
  };
}

const types = [1, 5, 8, 16, 24, 32, 40, 64, 100, 128].flatMap((bits) => [
  [bits, true],
  [bits, false],
]);

it.each(types)("computes as the operators are defined at %i bits, signed: %s", (bits, signed) => {
  const type = integerType(bits, signed);
  const operators = [...unary, ...binary];
  const machine = new Machine({
    ...emptyProgram(x86_64),
    functions: operators.map((op) => define(op, type)),
  });
  const half = 1n << BigInt(bits >> 1);
  const edges = [
    0n,
    1n,
    -1n,
    3n,
    -7n,
    BigInt(bits - 1),
    BigInt(bits),
    half,
    -half / 2n,
    half - 1n,
    minimumOf(type),
    maximumOf(type),
    0x9e3779b97f4a7c15f39cc0605cedc835n,
  ];
  const values = edges.map((value) => int(type, value).value);
  const wrong = [];
  for (const op of operators) {
    for (const args of values.flatMap((a) => values.map((b) => [a, b]))) {
      const operands = args.map((value) => ({ type, value: BigInt.asUintN(bits, value) }));
      const { value, hazards } = integerOperation(concrete, op, type, operands, defaultSemantics);
      const hazard = hazards.find(({ when }) => when);
      const wanted = hazard
        ? `undefined behaviour: ${hazard.kind}`
        : `returned ${int(type, value).value}`;
      const got = summary(machine.call(op, args));
      if (got !== wanted) wrong.push(`${op} ${args}: ${got}, not ${wanted}`);
    }
  }
  machine.dispose();
  expect(wrong.slice(0, 5)).toEqual([]);
});
