/** Runs a C file in several ways under one GCC, and compares each with that GCC's own build. */
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { printC } from "../../ir/text/c/print/index.ts";
import { printGimple } from "../../ir/text/gimple/print/index.ts";
import { importC } from "../../src/gcc/import.ts";
import { formatStop, optimize, parse, run, type Program } from "../../src/index.ts";
import { withScratch } from "../../src/io/scratch.ts";
import { systemHeaders } from "./toolchains.ts";

/** "optimized" is GCC's own result. Those that end in "as C" are printed as C, built and run. */
export const ways = ["-O0", "-O2", "optimized", "-O2 as C", "optimized as C"] as const;
export type Way = (typeof ways)[number];

/** A first line such as `GCC 14 -mbmi`, in a comment, gives the oldest version and the flags. */
export function headingOf(file: string): { oldest: number; flags: string[] } {
  const [, oldest = "11", flags = ""] =
    /^\/\* GCC (\d+)(.*?) \*\//.exec(readFileSync(file, "utf8")) ?? [];
  return { oldest: Number(oldest), flags: flags.split(" ").filter(Boolean) };
}

function buildAndRun(gcc: string, flags: string[], source: string | { text: string }): string {
  return withScratch((scratch) => {
    const file = typeof source === "string" ? source : join(scratch, "emitted.c");
    if (typeof source !== "string") writeFileSync(file, source.text);
    const binary = join(scratch, "native");
    const built = spawnSync(gcc, [...flags, "-w", file, "-o", binary, "-lm"], { encoding: "utf8" });
    if (built.status !== 0) throw new Error(/^.*error.*$/m.exec(built.stderr)?.[0] ?? built.stderr);
    const { stdout, status, signal } = spawnSync(binary, { encoding: "utf8", cwd: scratch });
    return `${stdout}status ${status ?? signal}`;
  });
}

/** For each way, nothing if it prints what the native build prints, and else what went wrong. */
export function besideNative(file: string, gcc: string, wanted: readonly Way[] = ways) {
  const flags = [...headingOf(file).flags, ...systemHeaders];
  // The native build must run on any processor.
  const portable = flags.filter((flag) => !flag.startsWith("-m"));
  const expected = buildAndRun(gcc, ["-O2", ...portable], file).split("\n");
  const programs = new Map<string, Program>();
  const programAt = (level: string): Program => {
    if (!programs.has(level)) {
      const program =
        level === "-O2"
          ? optimize(programAt("-O0"), { level: "O2" }).program
          : importC({ file }, { gcc, flags, after: level === "-O0" ? "ssa" : level });
      programs.set(level, parse(printGimple(program)));
    }
    return programs.get(level)!;
  };
  const outputOf = (way: Way): string => {
    const program = programAt(way.split(" ")[0]!);
    if (way.endsWith("as C")) return buildAndRun(gcc, ["-O0"], { text: printC(program) });
    const { stdout, status, outcome } = run(program);
    if ("reason" in outcome) throw new Error(formatStop(outcome));
    return `${stdout}status ${status}`;
  };
  return wanted.map((way): string | undefined => {
    try {
      const lines = outputOf(way).split("\n");
      const wrong = expected.flatMap((line, i) =>
        line === lines[i] ? [] : [`'${lines[i]}' for '${line}'`],
      );
      return wrong.length > 0 ? `${way}: ${wrong.slice(0, 6).join(", ")}` : undefined;
    } catch (error) {
      return `${way}: ${(error as Error).message}`;
    }
  });
}
