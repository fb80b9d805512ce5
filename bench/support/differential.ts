/** Holds midend to what a program's native build prints. The benchmarks and the tests share it. */
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { builtinPasses } from "../../passes/pipeline.ts";
import { join } from "node:path";
import { compareDebug } from "../../src/check/compare-debug.ts";
import { cacheFolder } from "../../src/gcc/plugin-cache.ts";
import { load, optimize, parse, print, sizeOf, type Program } from "../../src/index.ts";
import { Random } from "../../ir/support/random.ts";
import { formatStop, run } from "../../src/run/index.ts";
import { loopProgram } from "./loop-programs.ts";
import { execute, output, scratch } from "./measure.ts";

export interface NativeProgram {
  readonly file: string;
  readonly flags: readonly string[];
  readonly status: number;
  readonly stdout: string;
}

/** Builds and runs a C file; nothing if it does not end in time. */
export function buildNatively(
  file: string,
  flags: readonly string[] = [],
  seconds = 60,
): NativeProgram | undefined {
  output(["gcc", "-w", ...flags, file, "-o", "native", "-lm"]);
  const { status, stdout, signal, error } = execute([join(scratch, "native")], seconds);
  return error
    ? undefined
    : { file, flags, status: status ?? (signal === "SIGABRT" ? 134 : -1), stdout };
}

/** csmith's program for a seed, if it ends natively within a second. Both are cached. */
export function csmithProgram(
  seed: number,
  flags: readonly string[] = [],
): NativeProgram | undefined {
  const folder = join(cacheFolder(), "csmith");
  const file = join(folder, `${seed}${flags.join("")}.c`);
  const record = `${file}.json`;
  if (!existsSync(record)) {
    mkdirSync(folder, { recursive: true });
    const { stdout } = spawnSync("csmith", ["--seed", String(seed)], {
      cwd: scratch,
      maxBuffer: 2 ** 30,
    });
    writeFileSync(`${file}.${process.pid}`, stdout);
    renameSync(`${file}.${process.pid}`, file);
    writeFileSync(
      `${record}.${process.pid}`,
      JSON.stringify(buildNatively(file, ["-I/usr/include/csmith", ...flags], 1) ?? null),
    );
    renameSync(`${record}.${process.pid}`, record);
  }
  return JSON.parse(readFileSync(record, "utf8")) ?? undefined;
}

/** The program of `loop-programs.ts` for a seed. x87 would round its floats otherwise. */
export function generatedProgram(
  seed: number,
  flags: readonly string[] = [],
): NativeProgram | undefined {
  const file = join(scratch, `loops-${seed}.c`);
  writeFileSync(file, loopProgram(seed));
  return buildNatively(file, flags.includes("-m32") ? [...flags, "-msse2", "-mfpmath=sse"] : flags);
}

export function randomOrdering(seed: number | string, length = 20): string {
  const random = new Random(seed);
  const names = builtinPasses.map((pass) => pass.name).sort();
  return Array.from({ length }, () => random.pick(names)).join();
}

/**
 * What differs from the native build, in each of some modes:
 *
 *     O0 O1 O2 Os   `run` after that level, or after any other list of passes
 *     random        `run` after 20 passes drawn by the seed
 *     optimized     `run` on `import --after=optimized`
 *     c             the native build of `--emit=c` after -O2
 *     debug         the code after -O2, with -g and without
 *     shrinks       nothing is opaque, `fold,dce` makes it smaller, and its text reads back
 */
export function compareWithNative(
  native: NativeProgram,
  modes: readonly string[],
  seed: number | string = 1,
): string[] {
  const { file, flags } = native;
  const once = <T>(make: () => T) => {
    let value: T;
    return () => (value ??= make());
  };
  const input = once(() => load(file, { flags }));
  const atO2 = once(() => optimize(input(), { history: false }).program);
  const differs = (actual: { status: number; stdout: string } | undefined) => {
    if (!actual) return "it does not end";
    if (actual.status !== native.status)
      return `the status is ${actual.status}, not ${native.status}`;
    return actual.stdout === native.stdout ? undefined : "the output differs";
  };
  const runs = (program: Program) => {
    const { outcome, status, stdoutBytes } = run(program);
    if (outcome.kind === "stopped") return formatStop(outcome).split("\n")[0];
    return differs({ status, stdout: Buffer.from(stdoutBytes).toString("latin1") });
  };
  const attempt = (mode: string) => {
    if (mode === "O2") return runs(atO2());
    if (mode === "optimized") return runs(load(file, { flags, after: "optimized" }));
    if (mode === "debug")
      return compareDebug(load(file, { flags: [...flags, "-g"] }), {}, input())?.message;
    if (mode === "c") {
      writeFileSync(join(scratch, "emitted.c"), print(atO2(), { format: "c" }));
      return differs(
        buildNatively(
          join(scratch, "emitted.c"),
          flags.filter((flag) => flag.startsWith("-m")),
        ),
      );
    }
    if (mode === "shrinks") {
      const { program, stats } = optimize(input(), { passes: "fold,dce" });
      if (stats.opaque > 0) return `${stats.opaque} statements are opaque`;
      if (print(parse(print(atO2()))) !== print(atO2())) return "its text reads back otherwise";
      return sizeOf(program) < sizeOf(input()) ? undefined : "fold,dce leaves it as large";
    }
    return runs(
      optimize(input(), { passes: mode === "random" ? randomOrdering(seed) : mode, history: false })
        .program,
    );
  };
  return modes.flatMap((mode) => {
    const label = mode === "random" ? `--passes=${randomOrdering(seed)}` : mode;
    try {
      const difference = attempt(mode);
      return difference === undefined ? [] : `${label}: ${difference}`;
    } catch (error) {
      return `${label}: ${(error as Error).message}`;
    }
  });
}
