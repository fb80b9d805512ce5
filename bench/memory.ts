// Compares midend with native builds on the random programs of support/memory-programs/.
//
//     npx tsx bench/memory.ts [--count=1000] [--modes=O2,random] [--track-aliasing]
//     npx tsx bench/memory.ts --modes=c -- -frounding-math
//
// The second form adds changes of the rounding mode, which only a native build can make.
// The other options are in support/campaign.ts.
import { campaign } from "./support/campaign.ts";
import { aimedProgram } from "./support/differential.ts";

await campaign("memory", "bench/memory.ts", aimedProgram, process.argv.slice(2));
