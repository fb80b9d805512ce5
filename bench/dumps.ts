// Whether the dumps of each GCC, in each flavour and as pasted, have the CFG that the plugin gives.
//
//     npx tsx bench/dumps.ts [--gcc=11,12,14,16] [--flavours=-uid,-all] [--flags=-O3,-g] [FILE.c...]
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { DUMPED_PASSES, dumpsOf, faultIn, pastes, throughPlugin } from "./support/dump-flavours.ts";
import { corpus, printTable } from "./support/measure.ts";

const FLAVOURS = `,-lineno,-uid,-all,-gimple,-details,-blocks,-vops,-alias,-lineno-uid-vops,\
-all-lineno,-gimple-uid,-gimple-lineno-alias,-gimple-all-lineno`;

const { values, positionals } = parseArgs({
  options: {
    gcc: { type: "string", default: "11,12,14,16" },
    flavours: { type: "string", default: FLAVOURS },
    flags: { type: "string" },
  },
  allowPositionals: true,
});
const flags = values.flags?.split(",") ?? [];
const ways = Object.entries(pastes);
let turn = 0;

const rows = values.gcc.split(",").map((version) => {
  const [written, pasted] = [0, 1].map(() => ({ tried: 0, right: 0 }));
  for (const file of positionals.length > 0 ? positionals : corpus) {
    const expected = throughPlugin(Number(version), file, flags);
    for (const flavour of values.flavours.split(",")) {
      dumpsOf(Number(version), file, flavour, flags).forEach((dump, i) => {
        const check = (tally: typeof written, text: string, how: string): boolean => {
          const fault = faultIn(text, expected[i]);
          tally.tried++;
          if (!fault) return ++tally.right > 0;
          const name = `GCC ${version}, ${basename(file)}, ${DUMPED_PASSES[i]}${flavour}${how}`;
          console.error(`${name}: ${fault.slice(0, 600)}`);
          process.exitCode = 1;
          return false;
        };
        // Each dump is also pasted in one of the ways, by turns.
        const [way, paste] = ways[turn++ % ways.length];
        if (check(written, dump, "")) check(pasted, paste(dump), `, ${way}`);
      });
    }
    const soFar = `${written.right + pasted.right} of ${written.tried + pasted.tried}`;
    console.error(`GCC ${version}, up to ${basename(file)}: ${soFar}`);
  }
  return [version, ...[written, pasted].map(({ tried, right }) => `${right} of ${tried}`)];
});
printTable(["GCC", "as written", "as pasted"], rows);
