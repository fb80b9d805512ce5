// How lean `-O2` leaves programs, against GCC's own -O2: steps executed and size.
//
//     npx tsx bench/fidelity.ts [FILE.c...]      by default the corpus
import { basename } from "node:path";
import { countStatements, ownFunctions } from "../ir/core/program.ts";
import { countsInSize } from "../ir/core/statements.ts";
import { load, optimize, sizeOf, type Program } from "../src/index.ts";
import { run } from "../src/run/index.ts";
import { corpus, geometricMean, printTable } from "./support/measure.ts";

const files = process.argv.length > 2 ? process.argv.slice(2) : corpus;
const behind: [string, number, number][] = [];
const sizes = (program: Program) =>
  new Map(ownFunctions(program).map((each) => [each.name, countStatements(each, countsInSize)]));

const rows = files.map((file) => {
  const input = load(file);
  const ours = optimize(input, { history: false }).program;
  const theirs = load(file, {
    after: "optimized",
    flags: ["-O2", "-fno-tree-vectorize", "-fno-ivopts"],
  });
  const [before, our, their] = [input, ours, theirs].map((program) => run(program));
  if (our.stdout !== before.stdout || our.status !== before.status)
    throw new Error(`${file} behaves otherwise after -O2`);
  const gccSizes = sizes(theirs);
  for (const [name, size] of sizes(ours))
    if (gccSizes.has(name)) behind.push([`${basename(file)}: ${name}`, size, gccSizes.get(name)]);
  return [
    basename(file),
    before.steps,
    our.steps,
    their.steps,
    our.steps / their.steps,
    sizeOf(ours),
    sizeOf(theirs),
    sizeOf(ours) / sizeOf(theirs),
  ] as const;
});
const mean = (column: 4 | 7) => geometricMean(rows.map((row) => row[column]));
printTable(
  ["program", "steps at -O0", "ours", "GCC's", "ratio", "our size", "GCC's", "ratio"],
  [...rows, ["geometric mean", "", "", "", mean(4), "", "", mean(7)]],
);
console.log("\nThe functions that we leave furthest behind, by size:\n");
printTable(
  ["function", "ours", "GCC's"],
  behind.sort((a, b) => b[1] - b[2] - (a[1] - a[2])).slice(0, 12),
);
