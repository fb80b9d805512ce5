/**
 * The corpus, and the programs that use what recent GCCs bring, under GCC 11, 12, 14 and 16.
 * Each must print what its native build prints. Run scripts/install-gccs.sh first.
 *
 *     npx tsx bench/gccs.ts [--gcc=14,/opt/gcc-15/bin/gcc] [corpus | recent | FILE.c]...
 */
import { readdirSync } from "node:fs";
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { findGcc, identify } from "../src/gcc/toolchain.ts";
import { packageFile } from "../src/io/package-root.ts";
import { besideNative, headingOf, ways } from "../test/support/beside-native.ts";
import { gccOfVersion } from "../test/support/toolchains.ts";
import { corpus, printTable } from "./support/measure.ts";

const { values, positionals } = parseArgs({
  options: { gcc: { type: "string", default: "11,12,14,16" } },
  allowPositionals: true,
});
const recent = readdirSync(packageFile("test/src/gcc/recent"))
  .filter((name) => name.endsWith(".c"))
  .map((name) => packageFile("test/src/gcc/recent", name));
const files = (positionals.length > 0 ? positionals : ["corpus", "recent"]).flatMap((word) =>
  word === "corpus" ? corpus : word === "recent" ? recent : [word],
);

const rows = values.gcc.split(",").map((word) => {
  const gcc = findGcc(/^\d+$/.test(word) ? gccOfVersion(Number(word)) : word);
  const { major, version } = identify(gcc);
  const tallies = ways.map(() => ({ right: 0, tried: 0 }));
  for (const file of files.filter((each) => headingOf(each).oldest <= major)) {
    const faults = besideNative(file, gcc, corpus.includes(file) ? ways.slice(0, 3) : ways);
    faults.forEach((fault, i) => {
      tallies[i]!.tried++;
      if (!fault) return void tallies[i]!.right++;
      console.error(`GCC ${major}, ${basename(file)}, ${fault}`);
      process.exitCode = 1;
    });
  }
  return [version, ...tallies.map(({ right, tried }) => `${right} of ${tried}`)];
});
printTable(["GCC", ...ways], rows);
