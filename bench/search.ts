/**
 * What 500 evaluations of `midend search` gain over the built-in levels: size against -Os, and
 * steps against -O2. Needs `npm run build`.
 *
 *     npx tsx bench/search.ts [size|steps] [--budget=N] [--only=json]
 */
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { corpus, execute, geometricMean, midend, printTable } from "./support/measure.ts";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { budget: { type: "string", default: "500" }, only: { type: "string", default: "" } },
});
const programs = corpus.filter((file) => basename(file).startsWith(values.only));

for (const [objective, level] of Object.entries({ size: "-Os", steps: "-O2" })) {
  if (positionals.length > 0 && !positionals.includes(objective)) continue;
  const rows = programs.map((file) => {
    // Trimming scores orderings beyond the budget, and may find a better one among them.
    const flags = [level, `--objective=${objective}`, `--budget=${values.budget}`, "--no-trim"];
    const { status, stdout, stderr } = execute(
      [...midend, "search", file, ...flags, "--format=json"],
      3600,
    );
    if (status !== 0) throw new Error(stderr);
    const { baseline, best, seconds, failed, failures } = JSON.parse(stdout);
    for (const { message, command } of failures) console.error(`${message}\n  ${command}`);
    return [
      basename(file),
      baseline.score,
      best.score,
      best.score / baseline.score,
      failed,
      seconds,
    ];
  });
  printTable(
    ["program", `${objective} at ${level}`, "found", "ratio", "failed", "seconds"],
    rows.map((row) => row.with(3, row[3].toFixed(3))),
  );
  const gain = 100 * (1 - geometricMean(rows.map((row) => row[3])));
  console.log(`${objective}: ${gain.toFixed(1)}% below ${level}, as a geometric mean\n`);
  if (objective === "size" && gain < 3) process.exitCode = 1;
}
