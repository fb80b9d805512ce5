// `opt -O2` as a whole process, with the import, against `gcc -O2 -S`.
//
//     npx tsx bench/speed.ts [FILE.c...]      by default the corpus
import { basename, resolve } from "node:path";
import { corpus, measure, midend, printTable } from "./support/measure.ts";

const rows = (
  process.argv.length > 2 ? process.argv.slice(2).map((file) => resolve(file)) : corpus
).map((file) => {
  const ours = measure([...midend, "opt", file, "-O2", "-o", "out.gimple"], 5);
  const theirs = measure(["gcc", "-O2", "-w", "-S", file, "-o", "out.s"], 5);
  return [
    basename(file),
    ours.seconds,
    theirs.seconds,
    ours.seconds / theirs.seconds,
    Math.round(ours.megabytes),
    Math.round(theirs.megabytes),
  ];
});
printTable(["program", "midend, s", "gcc, s", "ratio", "midend, MB", "gcc, MB"], rows);
