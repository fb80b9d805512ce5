// Runs programs with --track-aliasing, and holds the claims of `aliasing` and `ranges` to each run.
//
//     npx tsx bench/claims.ts [--every-pass] [--csmith=COUNT] [--loops=COUNT] [--memory=COUNT]
//                             [--first=1] [FILE...]
//
// With no file and no count, the programs are the corpus. Each is tried as it is read, after -O2
// and after GCC's own optimizations; with --every-pass, also after each pass that changes it.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { checkClaims } from "../src/claims/index.ts";
import { load, optimize, type Program } from "../src/index.ts";
import { aimedProgram, csmithProgram, generatedProgram } from "./support/differential.ts";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    "every-pass": { type: "boolean" },
    csmith: { type: "string", default: "0" },
    loops: { type: "string", default: "0" },
    memory: { type: "string", default: "0" },
    first: { type: "string", default: "1" },
  },
});

function* inputs(): Generator<{ file: string; flags: readonly string[] } | undefined> {
  const [csmith, loops, first] = [
    Number(values.csmith),
    Number(values.loops),
    Number(values.first),
  ];
  const memory = Number(values.memory);
  const corpus = join(import.meta.dirname, "corpus");
  const named = positionals.length + csmith + loops + memory > 0;
  const files = named ? positionals : readdirSync(corpus).map((name) => join(corpus, name));
  for (const file of files) yield { file, flags: ["-w"] };
  for (let i = 0; i < csmith; i++) yield csmithProgram(first + i);
  for (let i = 0; i < loops; i++) yield generatedProgram(first + i);
  for (let i = 0; i < memory; i++) yield aimedProgram(first + i);
}

const totals = { runs: 0, alias: 0, range: 0, faults: 0, unfinished: 0 };

for (const input of inputs()) {
  if (!input) continue;
  const { file, flags } = input;
  const told = new Set<string>();
  const tell = (stage: string, text: string): void => {
    if (told.has(text)) return;
    told.add(text);
    totals.faults++;
    console.log(`${file}, ${stage}: ${text}`);
  };
  const attempt = (stage: string, program: Program, addressesFrom?: Program): void => {
    const { contradictions, held, outcome } = checkClaims(program, { addressesFrom });
    totals.runs++;
    totals.alias += held.alias;
    totals.range += held.range;
    for (const each of contradictions) tell(stage, `in '${each.function}', ${each.message}`);
    if (outcome.kind !== "stopped") return;
    if (outcome.reason === "undefined behaviour") tell(stage, outcome.message);
    else totals.unfinished++;
  };
  const program = load(file, { flags });
  attempt("as read", program);
  const { program: optimized } = optimize(program, {
    history: false,
    onStep(step, before) {
      if (values["every-pass"] && step.program !== before)
        attempt(`after ${step.name}`, step.program, program);
    },
  });
  attempt("after -O2", optimized, program);
  attempt("after GCC", load(file, { flags, after: "optimized" }));
}

console.log(
  `${totals.runs} runs, of which ${totals.unfinished} were cut short, tested ${totals.alias} answers on aliasing and ${totals.range} on ranges: ${totals.faults} faults`,
);
process.exitCode = totals.faults > 0 ? 1 : 0;
