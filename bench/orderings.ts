/**
 * Random orderings of 20 passes, scored by `midend search` on one thread and by one `opt-14`
 * process each; then two threads against one, and memory over ten times the budget. Needs
 * clang-14, llvm-14, GNU time, taskset and `npm run build`.
 *
 *     npx tsx bench/orderings.ts [speed|threads|memory] [--budget=N] [--only=json]
 */
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { Random } from "../ir/support/random.ts";
import { corpus, geometricMean, measure, midend, output, printTable } from "./support/measure.ts";

const OURS = "fold,thread,dce,cddce,ccp,fre,dse,vrp,tailr,phiopt";
const LLVM = `instcombine jump-threading dce adce sccp gvn dse correlated-propagation tailcallelim
  simplifycfg`.split(/\s+/);

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { budget: { type: "string", default: "1000" }, only: { type: "string", default: "" } },
});
const budget = Number(values.budget);
const programs = corpus.filter((file) => basename(file).startsWith(values.only));
const middling = programs.find((file) => basename(file) === "table.c") ?? programs[0]!;

/** The baseline runs no pass and nothing is trimmed, so that the time is that of the scoring. */
function searchCommand(file: string, count: number, ...flags: string[]): string[] {
  const fixed = ["--strategy=random", "--length=20", `--pool=${OURS}`, "-O0", "--no-trim"];
  return [...midend, "search", file, ...fixed, "--format=json", `--budget=${count}`, ...flags];
}

/** Milliseconds for each ordering. They include starting threads and checking the winner. */
function ours(file: string, count: number, ...flags: string[]): number {
  const { seconds, evaluated, failed } = JSON.parse(output(searchCommand(file, count, ...flags)));
  if (failed > 0) throw new Error(`${failed} orderings fail on ${file}`);
  return (seconds * 1000) / evaluated;
}

function opt(input: string, passes: () => string): number {
  const [count, started] = [20, performance.now()];
  for (let i = 0; i < count; i++) output(["opt-14", `-passes=${passes()}`, input, "-o", "out.bc"]);
  return (performance.now() - started) / count;
}

function verdict(what: string, figure: number, met: boolean): void {
  console.log(`${what}: ${figure.toFixed(2)}${met ? "" : " (MISSED)"}\n`);
  if (!met) process.exitCode = 1;
}

function speed(): void {
  output(["clang-14", "-c", "-emit-llvm", "-xc", "/dev/null", "-o", "empty.bc"]);
  const startUp = opt("empty.bc", () => "dce");
  const rows = programs.map((file) => {
    const front = ["-O2", "-Xclang", "-disable-llvm-passes", "-w", "-c", "-emit-llvm"];
    output(["clang-14", ...front, file, "-o", "raw.bc"]);
    output(["opt-14", "-passes=mem2reg", "raw.bc", "-o", "in.bc"]);
    const random = new Random(1);
    const peer = opt("in.bc", () => Array.from({ length: 20 }, () => random.pick(LLVM)).join());
    const cached = ours(file, budget, "--jobs=1");
    // Without the cache every ordering costs the same, so a sample less the fixed costs will do.
    const sample = Math.min(budget, 20);
    const [few, more] = [1, 1 + sample].map((n) => n * ours(file, n, "--jobs=1", "--cache-size=0"));
    const plain = (more - few) / sample;
    return [peer, cached, plain, peer / cached, (peer - startUp) / cached, peer / plain];
  });
  const means = [3, 4, 5].map((column) => geometricMean(rows.map((row) => row[column])));
  printTable(
    ["program", "opt ms", "our ms", "no cache ms", "ratio", "less opt's start", "no cache"],
    [
      ...rows.map((row, i) => [basename(programs[i]), ...row]),
      ["geometric mean", "", "", "", ...means],
    ],
  );
  verdict(`times as fast as opt over ${budget} orderings, at least 10`, means[0], means[0] >= 10);
}

/** How much more two processes of GCC get done than one: the most that this machine has to give. */
function machineCeiling(): number {
  const compile = `gcc -O2 -w -S -o /dev/null "$0"`;
  const [one, two] = [compile, `${compile} & ${compile}; wait`].map(
    (script) =>
      measure(["sh", "-c", script, corpus.find((file) => file.endsWith("png.c"))!]).seconds,
  );
  return (2 * one) / two;
}

function threads(): void {
  const large = programs.find((file) => basename(file) === "format.c") ?? programs[0]!;
  const seconds = (jobs: number, ...prefix: string[]): number => {
    const flags = ["--strategy=random", `--budget=${budget}`, `--jobs=${jobs}`, "--no-trim"];
    return JSON.parse(output([...prefix, ...midend, "search", large, ...flags, "--format=json"]))
      .seconds;
  };
  // Given the chance, V8 compiles and collects garbage for one thread on the second processor.
  const [confined, one, two] = [seconds(1, "taskset", "-c", "0"), seconds(1), seconds(2)];
  printTable(
    ["comparison", "speed-up"],
    [
      ["two threads against one", one / two],
      ["two threads against one on one processor", confined / two],
      ["two GCCs against one", machineCeiling()],
    ],
  );
  verdict(`two threads on ${basename(large)}, at least 1.6`, one / two, one / two >= 1.6);
}

function memory(): void {
  const [small, large] = [budget, budget * 10].map((count) => {
    const command = searchCommand(middling, count, "--jobs=1", "--cache-size=32");
    return measure(command, 1).megabytes;
  });
  const peaks = `${small.toFixed(0)} MB and ${large.toFixed(0)} MB with a cache of 32 MB`;
  verdict(
    `peak memory over ten times the budget (${peaks}), at most 1.25`,
    large / small,
    large / small <= 1.25,
  );
}

for (const part of [speed, threads, memory])
  if (positionals.length === 0 || positionals.includes(part.name)) part();
