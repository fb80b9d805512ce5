// Ten times the input may take at most 13 times the time and memory.
//
//     npx tsx bench/scaling.ts [FLAG...]      the flags of `midend opt`; by default -O2
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { measure, midend, printTable, scratch } from "./support/measure.ts";
import { shapes } from "./support/shapes.ts";

const LIMIT = 13;
const flags = process.argv.slice(2);

function cost(text: string) {
  writeFileSync(join(scratch, "input.gimple"), text);
  return measure([...midend, "opt", "input.gimple", ...flags, "-o", "output.gimple"], 2);
}

// What an empty program costs is taken off, since it would flatter the ratios.
const idle = cost("");
const rows = Object.entries(shapes).map(([name, shape]) => {
  const [small, large] = [cost(shape(3000)), cost(shape(30_000))];
  const time = (large.seconds - idle.seconds) / (small.seconds - idle.seconds);
  const memory = (large.megabytes - idle.megabytes) / (small.megabytes - idle.megabytes);
  if (Math.max(time, memory) > LIMIT) process.exitCode = 1;
  return [
    name,
    small.seconds,
    large.seconds,
    time,
    Math.round(small.megabytes),
    Math.round(large.megabytes),
    memory,
  ];
});
printTable(
  ["shape", "3,000 blocks, s", "30,000, s", "ratio", "3,000, MB", "30,000, MB", "ratio"],
  rows,
);
