/** What the benchmarks share: running processes, timing them, and printing tables. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packageFile } from "../../src/io/package-root.ts";

/** The built command. Run `npm run build` first. */
export const midend = [process.execPath, packageFile("dist", "cli.js")];

export const corpus = readdirSync(packageFile("bench", "corpus"))
  .filter((name) => name.endsWith(".c"))
  .map((name) => packageFile("bench", "corpus", name));

export const scratch = mkdtempSync(join(tmpdir(), "midend-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

export function execute([command, ...args]: readonly string[], timeoutSeconds = 600) {
  const options = {
    cwd: scratch,
    encoding: "latin1",
    maxBuffer: 2 ** 30,
    timeout: timeoutSeconds * 1000,
  } as const;
  return spawnSync(command, args, options);
}

/** The standard output of a command that must succeed. */
export function output(command: readonly string[]): string {
  const { status, stdout, stderr, error } = execute(command);
  if (status !== 0) throw new Error(`${command.join(" ")} failed: ${error?.message ?? stderr}`);
  return stdout;
}

/** Wall time and peak memory of a whole process: the least of some runs. It needs GNU `time`. */
export function measure(command: readonly string[], runs = 3) {
  const samples = Array.from({ length: runs }, () => {
    const started = performance.now();
    output(["/usr/bin/time", "-f", "%M", "-o", "time.txt", ...command]);
    return {
      seconds: (performance.now() - started) / 1000,
      megabytes: Number(readFileSync(join(scratch, "time.txt"), "utf8")) / 1024,
    };
  });
  return {
    seconds: Math.min(...samples.map((each) => each.seconds)),
    megabytes: Math.min(...samples.map((each) => each.megabytes)),
  };
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** A Markdown table. Numbers that are not whole get two decimals. */
export function printTable(
  heading: readonly string[],
  rows: readonly (readonly (string | number)[])[],
): void {
  const cell = (value: string | number) =>
    typeof value === "number" && !Number.isInteger(value) ? value.toFixed(2) : String(value);
  const cells = [heading, ...rows].map((row) => row.map(cell));
  const widths = heading.map((_, i) => Math.max(...cells.map((row) => row[i]?.length ?? 0)));
  cells.splice(
    1,
    0,
    widths.map((width) => "-".repeat(width)),
  );
  for (const row of cells)
    console.log(`| ${widths.map((width, i) => (row[i] ?? "").padEnd(width)).join(" | ")} |`);
}
