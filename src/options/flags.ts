/** The flags of every command that runs passes. GCC's, with one dash, are taken out by hand. */
import { Command, InvalidArgumentError, Option } from "commander";
import { UsageError } from "../../ir/support/diagnostic.ts";
import { didYouMean } from "../../ir/support/suggest.ts";
import type { Target } from "../../passes/options.ts";
import { builtinPasses, type Level } from "../../passes/pipeline.ts";
import { isWarningFlag } from "../../passes/warning-settings.ts";
import { isGccFlag, splitGccFlags } from "../gcc/flags.ts";
import { isDiagnosticFormat, type DiagnosticFormat } from "../diagnostics/formats.ts";
import { parseRemarkFlag, type RemarkRequest } from "./remarks.ts";

export interface GccStyleFlags {
  level: Level | undefined;
  /** For GCC, when it reads C. */
  readonly forwarded: string[];
  readonly dumps: string[];
  readonly disable: string[];
  /** `-fNAME` and `-fno-NAME`. */
  readonly switches: Record<string, boolean>;
  readonly target: { -readonly [K in keyof Target]?: boolean };
  readonly remarks: RemarkRequest[];
  /** The `-W` flags and `-w`. */
  readonly warnings: string[];
  diagnosticFormat: DiagnosticFormat;
  dumpPasses: boolean;
  timeReport: boolean;
  compareDebug: boolean;
}

/** The flags with two dashes, as commander gives them. */
export interface LongFlags {
  readonly passes?: string;
  readonly insertAfter?: string[];
  readonly insertBefore?: string[];
  readonly replace?: string[];
  readonly startwith?: string;
  readonly stopAfter?: string;
  readonly param?: Record<string, number>;
  readonly plugin?: string[];
  readonly rules?: string[];
  readonly why?: string;
  readonly whyLimit?: number;
  readonly gcc?: string;
  readonly dumpDir?: string;
  readonly trace?: string;
  readonly stats?: string;
  readonly check?: boolean;
  readonly checkWith?: string;
  readonly entry?: string;
  readonly arg?: string[];
  readonly stdin?: string;
  readonly explain?: boolean;
  readonly printChanged?: boolean;
}

export type PipelineFlags = GccStyleFlags & LongFlags;

const LEVELS: Readonly<Record<string, Level>> = {
  "-O": "O1",
  "-O0": "O0",
  "-O1": "O1",
  "-Og": "O1",
  "-O2": "O2",
  "-O3": "O2",
  "-Ofast": "O2",
  "-Os": "Os",
  "-Oz": "Os",
};

const SIMPLE = {
  "-fdump-passes": "dumpPasses",
  "-ftime-report": "timeReport",
  "-fcompare-debug": "compareDebug",
} as const;

/** Takes the flags in GCC's style out of a command line. `rest` is for commander. */
export function takeGccStyleFlags(argv: readonly string[]): {
  flags: GccStyleFlags;
  rest: string[];
} {
  const { forwarded, rest: words } = splitGccFlags(argv);
  const flags: GccStyleFlags = {
    level: undefined,
    forwarded,
    dumps: [],
    disable: [],
    switches: {},
    target: {},
    remarks: [],
    warnings: [],
    diagnosticFormat: "text",
    dumpPasses: false,
    timeReport: false,
    compareDebug: false,
  };
  for (const word of forwarded) if (isGccFlag(word)) take(word, flags);
  const end = words.includes("--") ? words.indexOf("--") : words.length;
  const rest = words.filter(
    (word, i) =>
      i >= end || words[i - 1] === "-o" || words[i - 1] === "--arg" || !take(word, flags),
  );
  return { flags, rest };
}

function take(word: string, flags: GccStyleFlags): boolean {
  let match: RegExpExecArray | null;
  const remarks = parseRemarkFlag(word);
  if (Object.hasOwn(LEVELS, word)) {
    flags.level = LEVELS[word];
    if (word === "-Ofast") flags.forwarded.unshift("-ffast-math");
  } else if (Object.hasOwn(SIMPLE, word)) flags[SIMPLE[word as keyof typeof SIMPLE]] = true;
  else if (isWarningFlag(word)) flags.warnings.push(word);
  else if ((match = /^-fdiagnostics-format=(.*?)(-stderr)?$/s.exec(word))) {
    if (!isDiagnosticFormat(match[1]!))
      throw new UsageError(`unknown format in '${word}'; there are text, json and sarif`);
    flags.diagnosticFormat = match[1];
  } else if ((match = /^-fdump-tree-(.+)/s.exec(word))) flags.dumps.push(match[1]!);
  else if ((match = /^-fdisable-tree-(.+)/s.exec(word))) flags.disable.push(match[1]!);
  else if (remarks) flags.remarks.push(remarks);
  else if ((match = /^-f(no-)?([\w-]+)$/.exec(word))) flags.switches[match[2]!] = !match[1];
  else if ((match = /^-m(no-)?(stv|s?sse[\d.]*|avx\w*)$/.exec(word)))
    takeTarget(match[2]!, !match[1], flags.target);
  else if (/^-[fmOW]/.test(word) && !isGccFlag(word)) throw unknownFlag(word, []);
  else return false;
  return true;
}

/** Each vector extension implies those before it. */
function takeTarget(name: string, on: boolean, target: GccStyleFlags["target"]): void {
  const rank = /^(sse4|avx)/.test(name) ? 3 : /sse3$/.test(name) ? 2 : name === "sse2" ? 1 : 0;
  if (name === "stv") target.stv = on;
  else if (on) {
    if (rank >= 1) target.sse2 = true;
    if (rank >= 3) target.sse41 = true;
  } else {
    if (rank <= 1) target.sse2 = false;
    if (rank <= 2 || name === "sse4.1" || name === "sse4") target.sse41 = false;
  }
}

function unknownFlag(word: string, more: readonly string[]): UsageError {
  const known = [...Object.keys(LEVELS), ...Object.keys(SIMPLE), ...more];
  known.push(
    "-fopt-info",
    "-fopt-info-missed",
    "-fdump-tree-all",
    "-m32",
    "-msse2",
    "-msse4.1",
    "-mno-stv",
  );
  known.push(
    "-fwrapv",
    "-fno-strict-aliasing",
    "-ffast-math",
    "-ffinite-loops",
    "-fkeep-static-functions",
  );
  return new UsageError(
    `unknown flag '${word}'${didYouMean(word, known) || "; --help lists the flags"}`,
  );
}

/** Refuses each `-f` switch that neither a pass nor GCC's front end has a use for. */
export function checkSwitches(
  flags: GccStyleFlags,
  passes: readonly (typeof builtinPasses)[number][],
): void {
  const known = [...builtinPasses, ...passes].flatMap((pass) =>
    [`tree-${pass.name}`, pass.flag ?? [], pass.switches ?? []].flat(),
  );
  for (const [name, on] of Object.entries(flags.switches)) {
    const word = `-f${on ? "" : "no-"}${name}`;
    if (known.includes(name) || isGccFlag(word)) continue;
    throw unknownFlag(
      word,
      known.map((each) => `-f${on ? "" : "no-"}${each}`),
    );
  }
}

export function append(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function addParameter(text: string, earlier: Record<string, number> = {}): Record<string, number> {
  const [, name, value] = /^([\w-]+)=(\d+)$/.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError("Write it as NAME=NUMBER.");
  return { ...earlier, [name]: Number(value) };
}

function parseWhyLimit(text: string): number {
  if (!/^(\d+|all)$/.test(text)) throw new InvalidArgumentError("Give a number, or 'all'.");
  return text === "all" ? Infinity : Number(text);
}

export function addPipelineOptions(command: Command): Command {
  return command
    .option("--passes <list>", "exactly these, in order: fold,repeat(thread,dce),O2")
    .option("--insert-after <instance:list>", "run these after an instance: fre3:mine,dce", append)
    .option("--insert-before <instance:list>", "run these before an instance", append)
    .option(
      "--replace <instance:list>",
      "run these in its place; a bare pass name means all",
      append,
    )
    .option("--startwith <pass>", "skip the passes before this one")
    .option("--stop-after <pass>", "run no pass after this one")
    .option("--param <name=value>", "set a pass's parameter", addParameter)
    .option("--plugin <file>", "load the passes that a .ts or .js module exports", append)
    .option("--rules <file.pd>", "add fold rules", append)
    .option("--why <rule>", "show where a rule fired, and why not where it came closest")
    .option("--why-limit <n>", "how many places --why shows, or all (default: 5)", parseWhyLimit)
    .option("--gcc <command>", "the GCC that reads C (default: $MIDEND_GCC, or gcc)")
    .option("--dump-dir <folder>", "where dumps go (default: the current folder)")
    .option("--print-changed", "show a diff after each pass that changed something")
    .option("--check", "run the program after each pass, and name the first that alters it")
    .addOption(
      new Option(
        "--check-with <command>",
        "check with a shell command that succeeds on good C, given as $1",
      ).implies({ check: true }),
    )
    .option("--entry <name>", "the function to execute (default: main)")
    .option("--arg <word>", "an argument for the program", append)
    .option("--stdin <file>", "the program's standard input")
    .option("--explain", "say of each warning which pass made it true")
    .option("--trace <file>", "write the manager's decisions as JSON lines")
    .option("--stats <file>", "write sizes, times and counters as JSON")
    .addHelpText("after", GCC_STYLE_HELP);
}

const GCC_STYLE_HELP = `
Flags as in GCC:
  -O0 -O1 -O2 -Os                a built-in pipeline
  -fno-tree-NAME                 turn a pass off
  -fdisable-tree-NAME[=F,G]      turn an instance off, or only for these functions
  -fdump-passes                  list the pipeline's instances
  -fdump-tree-NAME[-MORE][=FILE] dump after a pass, or 'all'; MORE is details, stats,
                                 gimple, lineno, graph, blocks, vops, alias, nouid or all;
                                 FILE may be stdout or stderr
  -fopt-info -fopt-info-missed   say what was done, or what was declined and why
  -fopt-info[-missed]-NAME       the same for one pass or instance
  -fcompare-debug                fail if debug binds change the code that results
  -ftime-report                  time per pass
  -Wall -WNAME -Wno-NAME -w      choose the passes' warnings
  -Werror -Werror=NAME           make them errors
  -fdiagnostics-format=FORMAT    text, json or sarif
  -m32 -msse2 -msse4.1 -mno-stv  the target
  -I -D -U -include -std= -g -fwrapv -fno-strict-aliasing ...
                                 go to GCC when it reads C`;
