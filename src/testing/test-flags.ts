/** A test's options are written for GCC. This keeps those that mean something here. */
import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { UsageError, type Report } from "../../ir/support/diagnostic.ts";
import { x86_64 } from "../../ir/core/layout.ts";
import { emptyProgram } from "../../ir/core/program.ts";
import { newCommand, parseWithPipeline } from "../options/command.ts";
import { takeGccStyleFlags, type PipelineFlags } from "../options/flags.ts";
import { pipelineOptions } from "../options/pipeline-options.ts";
import type { OptimizeOptions } from "../manager/options.ts";
import { Plan, REPEAT_ROUNDS } from "../manager/plan.ts";

export interface TestSetting {
  readonly flags: PipelineFlags;
  readonly options: OptimizeOptions;
  /** Whether we have a pass, or the pass of an instance. */
  has(name: string): boolean;
}

export async function testSetting(
  file: string,
  words: readonly string[],
  report: Report,
): Promise<TestSetting> {
  const given = parseWithPipeline<object>(newCommand("dg-options", ""), meaningful(words), "");
  const find = (path: string): string => {
    const beside = resolve(dirname(file), path);
    return existsSync(beside) ? beside : path;
  };
  const flags = {
    ...given,
    plugin: given.plugin?.map(find),
    rules: given.rules?.map(find),
    ...(given.stdin !== undefined && { stdin: find(given.stdin) }),
  };
  const options = await pipelineOptions(flags, "O0", report);

  const { passes } = new Plan(emptyProgram(x86_64), { level: "O0", plugins: options.plugins });
  const has = (name: string): boolean =>
    name === "ssa" || name === "optimized" || passes.has(name) || passes.has(passOf(name));
  const isOurs = (spec: string): boolean =>
    spec
      .split("=")[0]!
      .split("-")
      .some((_, i, parts) => has(parts.slice(0, i + 1).join("-")));
  const parameters = new Set(
    [...passes.values()].flatMap((pass) => Object.keys(pass.parameters ?? {})),
  );
  return {
    flags,
    has,
    options: {
      ...options,
      dumps: flags.dumps.filter((spec) => /^all\b/.test(spec) || isOurs(spec)),
      disable: flags.disable.filter(isOurs),
      parameters: Object.fromEntries(
        Object.entries(flags.param ?? {}).filter(
          ([name]) => parameters.has(name) || name === REPEAT_ROUNDS,
        ),
      ),
    },
  };
}

/** `dce` for `dce2`. */
export function passOf(instance: string): string {
  return instance.replace(/\d+$/, "");
}

/** GCC has two instances of `stv`, for different modes, on RTL. Our one pass does the work of both. */
export function ownDumpName(name: string): string {
  return name.replace(/^stv[12]\b/, "stv");
}

const KEPT_WITH_ARGUMENT = /^(-[IDU]|-i(nclude|macros|system|quote|dirafter|sysroot)|--sysroot)$/;
const DROPPED_WITH_ARGUMENT = /^-([xolLT]|X\w+|M[FTQ]|dump(base|dir)|aux-info)$/;
const GCC_LONG_FLAGS =
  /^--(save-temps|coverage|pedantic|fast-math|no-warnings|all-warnings|static)/;

function meaningful(words: readonly string[]): string[] {
  const kept: string[] = [];
  for (let i = 0; i < words.length; i++) {
    const word = words[i]!;
    if (KEPT_WITH_ARGUMENT.test(word)) kept.push(word, words[++i] ?? "");
    else if (DROPPED_WITH_ARGUMENT.test(word)) i++;
    else if (word === "--param" || word.startsWith("--param=")) {
      const setting = word === "--param" ? (words[++i] ?? "") : word.slice("--param=".length);
      if (/^[\w-]+=\d+$/.test(setting)) kept.push("--param", setting);
    } else if (!GCC_LONG_FLAGS.test(word)) {
      const flag = respelled(word);
      if (!/^-[^-]/.test(flag) || isTaken(flag)) kept.push(flag);
    }
  }
  return kept;
}

function respelled(word: string): string {
  const [, action, kind, spec = ""] = /^-f(dump|disable)-(ipa|rtl)-(.*)/s.exec(word) ?? [];
  // A pass on RTL may share its name with one of ours, as `dse1` does.
  if (kind === "ipa" || spec.startsWith("stv")) return `-f${action}-tree-${ownDumpName(spec)}`;
  return word.replace(/^-O([4-9]|\d\d+)$/, "-O3").replace(/^--std=/, "-std=");
}

function isTaken(flag: string): boolean {
  try {
    return takeGccStyleFlags([flag]).rest.length === 0;
  } catch (error) {
    if (error instanceof UsageError) return false;
    throw error;
  }
}
