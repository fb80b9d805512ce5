/** Holds midend to what a program's native build prints. The benchmarks and the tests share it. */
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { builtinPasses } from "../../passes/pipeline.ts";
import { join } from "node:path";
import { checkClaims } from "../../src/claims/index.ts";
import { cacheFolder } from "../../src/gcc/plugin-cache.ts";
import * as sources from "../../src/index.ts";
import type { Program } from "../../src/index.ts";
import { Random } from "../../ir/support/random.ts";
import { loopProgram } from "./loop-programs.ts";
import { execute, output, scratch } from "./measure.ts";
import { memoryProgram } from "./memory-programs/index.ts";

export interface NativeProgram {
  readonly file: string;
  readonly flags: readonly string[];
  readonly status: number;
  readonly stdout: string;
  /** Checks of `-fsanitize=undefined` that object to a GNU extension which it uses. */
  readonly unsanitized?: string | undefined;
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

/** The program of `memory-programs/` for a seed. Under `-frounding-math` it changes the rounding mode. */
export function aimedProgram(
  seed: number,
  flags: readonly string[] = [],
): NativeProgram | undefined {
  const file = join(scratch, `memory-${seed}.c`);
  const { text, usesTail } = memoryProgram(seed, flags.includes("-frounding-math"));
  writeFileSync(file, text);
  const native = buildNatively(file, flags);
  return native && { ...native, unsanitized: usesTail ? "bounds" : undefined };
}

const transforming = builtinPasses
  .filter(({ summary }) => !/^(warn|check) /.test(summary))
  .map(({ name }) => name)
  .sort();

/** Passes that bring accesses together and in view, so that the others have something to do. */
const FEEDERS = ["inline", "sra", "forwprop", "fre"];

/** A third of the first half are feeders, and a sixth of the second. */
export function randomOrdering(seed: number | string, length = 20): string {
  const random = new Random(seed);
  const draw = (_: unknown, i: number) =>
    random.pick(random.chance(i < length / 2 ? 1 / 3 : 1 / 6) ? FEEDERS : transforming);
  return Array.from({ length }, draw).join();
}

/** What can be held to the native build. */
export const MODES = {
  O0: "`run` with no pass",
  O1: "`run` after -O1",
  O2: "`run` after -O2",
  Os: "`run` after -Os",
  random: "`run` after 20 passes drawn by the seed",
  optimized: "`run` on `import --after=optimized`",
  c: "the native build of `--emit=c` after -O2",
  debug: "the code after -O2, with -g and without",
  shrinks: "nothing is opaque, `fold,dce` makes it smaller, and its text reads back",
  claims: "the answers of `aliasing` and `ranges` against a run, as read and after -O2",
  gcc: "the build by `gcc -O2`, which tries the program and not midend",
  sanitized: "the build with `-fsanitize=address,undefined`, likewise",
};

export interface CompareOptions {
  /** The library to try, such as a build's. By default the sources. */
  readonly midend?: typeof sources;
  readonly trackAliasing?: boolean | undefined;
  /** Is called around each kind of work, to time it. */
  readonly phase?: <T>(name: string, work: () => T) => T;
}

/** What differs from the native build, in each of some `MODES` or lists of passes. They share one import. */
export function compareWithNative(
  native: NativeProgram,
  modes: readonly string[],
  seed: number | string = 1,
  { midend = sources, trackAliasing, phase = (_, work) => work() }: CompareOptions = {},
): string[] {
  const { compareDebug, formatStop, load, optimize, parse, print, run, sizeOf } = midend;
  const { file, flags, unsanitized } = native;
  const once = <T>(make: () => T) => {
    let value: T;
    return () => (value ??= make());
  };
  const input = once(() => phase("import", () => load(file, { flags })));
  const after = (passes: string, program = input()) =>
    phase("optimize", () => optimize(program, { passes, history: false }).program);
  const atO2 = once(() => after("O2"));
  const differs = (actual: { status: number; stdout: string } | undefined) => {
    if (!actual) return "it does not end";
    if (actual.status !== native.status)
      return `the status is ${actual.status}, not ${native.status}`;
    return actual.stdout === native.stdout ? undefined : "the output differs";
  };
  const runs = (program: Program) => {
    const { outcome, status, stdoutBytes } = phase("run", () => run(program, { trackAliasing }));
    if (outcome.kind === "stopped") return formatStop(outcome).split("\n")[0];
    return differs({ status, stdout: Buffer.from(stdoutBytes).toString("latin1") });
  };
  const builds = (source: string, options: readonly string[]) =>
    differs(phase("other builds", () => buildNatively(source, options)));
  const contradiction = (program: Program) => {
    const { contradictions, outcome } = phase("claims", () => checkClaims(program));
    const [first] = contradictions;
    if (first) return `in '${first.function}', ${first.message}`;
    const isUndefined = outcome.kind === "stopped" && outcome.reason === "undefined behaviour";
    return isUndefined ? outcome.message : undefined;
  };
  const attempt = (mode: string) => {
    if (mode === "O2") return runs(atO2());
    if (mode === "optimized") return runs(load(file, { flags, after: "optimized" }));
    if (mode === "debug")
      return compareDebug(load(file, { flags: [...flags, "-g"] }), {}, input())?.message;
    if (mode === "claims") return contradiction(input()) ?? contradiction(atO2());
    if (mode === "gcc") return builds(file, [...flags, "-O2"]);
    if (mode === "sanitized") {
      const checks = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];
      return builds(file, [
        ...flags,
        ...checks,
        ...(unsanitized ? [`-fno-sanitize=${unsanitized}`] : []),
      ]);
    }
    if (mode === "c") {
      const emitted = join(scratch, "emitted.c");
      writeFileSync(emitted, print(atO2(), { format: "c" }));
      return builds(
        emitted,
        flags.filter((flag) => flag.startsWith("-m")),
      );
    }
    if (mode === "shrinks") {
      const { program, stats } = optimize(input(), { passes: "fold,dce" });
      if (stats.opaque > 0) return `${stats.opaque} statements are opaque`;
      if (print(parse(print(atO2()))) !== print(atO2())) return "its text reads back otherwise";
      return sizeOf(program) < sizeOf(input()) ? undefined : "fold,dce leaves it as large";
    }
    return runs(after(mode === "random" ? randomOrdering(seed) : mode));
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
