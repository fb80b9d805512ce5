/**
 * What 1,000 rules cost against 50: `npx tsx bench/rules.ts`. Each list is matched against every
 * assignment and condition of a corpus program. The peer tries the same patterns one by one.
 */
import { inspect } from "../ir/function/snapshot.ts";
import { packageFile } from "../src/io/package-root.ts";
import { symbolsOf } from "../ir/core/symbols.ts";
import { boolType } from "../ir/core/types.ts";
import {
  builtinRules,
  makeOperation,
  operationOf,
  parseRules,
  Simplifier,
  type Rule,
} from "../passes/rules/index.ts";
import { importC } from "../src/gcc/import.ts";
import { Random } from "../ir/support/random.ts";
import { printTable } from "./support/measure.ts";

const program = importC({ file: packageFile("bench", "corpus", "png.c") });
const random = new Random(1);
const OPERATORS = "plus minus mult bit_and bit_ior bit_xor lshift rshift".split(" ");

/** Two operations on common operators, with a constant or a repeated operand. */
function randomRule(): string {
  const operand = (): string => (random.below(3) ? String(2 + random.below(300)) : "@0");
  const inner = `(${random.pick(OPERATORS)} @0 ${operand()})`;
  const outer = random.pick([...OPERATORS, "eq", "ne", "lt", "gt"]);
  return `(simplify (${outer} ${inner} ${operand()}) (if (TYPE_PRECISION (type) == 7) @0))`;
}

const ignore = (): void => {};
const context = {
  options: { optimizeSize: false, target: { sse2: true, sse41: false, stv: true }, flags: {} },
  dump: { line: ignore, detail: ignore, stat: ignore, wantsDetails: false },
  count: ignore,
  report: ignore,
};

/** The least of several runs, in milliseconds, with a tree for each list. */
function time(lists: readonly (readonly Rule[])[], runs: number): number {
  let best = Infinity;
  for (let run = 0; run < runs; run++) {
    let total = 0;
    for (const definition of program.functions) {
      inspect(definition, symbolsOf(program), (fn) => {
        const asked = [...fn.statements()].flatMap((each) =>
          each.kind === "cond"
            ? makeOperation(each.op, boolType, ...each.operands)
            : (operationOf(fn, each) ?? []),
        );
        const start = performance.now();
        for (const rules of lists) {
          const simplifier = new Simplifier(fn, context, { rules });
          for (const each of asked) simplifier.simplify(each);
        }
        total += performance.now() - start;
      });
    }
    best = Math.min(best, total);
  }
  return best;
}

const many = parseRules(Array.from({ length: 1000 }, randomRule).join("\n"));
const few = many.slice(0, 50);
time([many], 5);
const base = time([few], 15);
const rows: [string, number][] = [
  ["50 rules", base],
  ["1,000 rules", time([many], 15)],
  [
    "50 rules, one by one",
    time(
      few.map((rule) => [rule]),
      2,
    ),
  ],
  [`the ${builtinRules().length} built-in rules`, time([builtinRules()], 15)],
];
printTable(
  ["Rules", "ms", "Against 50"],
  rows.map(([name, ms]) => [name, ms.toFixed(1), (ms / base).toFixed(2)]),
);
