// Compares midend with native builds on random programs from csmith.
//
//     npx tsx bench/csmith.ts [--count=1000] [--modes=O2,random] [--track-aliasing] [-- FLAG...]
//
// With --loops, the programs come from support/loop-programs.ts instead.
// The other options are in support/campaign.ts.
import { campaign } from "./support/campaign.ts";
import { csmithProgram, generatedProgram } from "./support/differential.ts";

const args = process.argv.slice(2);
if (args.includes("--loops")) {
  const others = args.filter((each) => each !== "--loops");
  await campaign("loops", "bench/csmith.ts --loops", generatedProgram, others);
} else await campaign("csmith", "bench/csmith.ts", csmithProgram, args);
