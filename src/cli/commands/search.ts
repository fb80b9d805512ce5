import { existsSync } from "node:fs";
import { isatty } from "node:tty";
import { SingleBar } from "cli-progress";
import { Option } from "commander";
import { UsageError } from "../../../ir/support/diagnostic.ts";
import { didYouMean } from "../../../ir/support/suggest.ts";
import type { Progress } from "../../search/ledger.ts";
import type { SearchResult } from "../../search/options.ts";
import { formatResult } from "../../search/output/format.ts";
import { search } from "../../search/search.ts";
import { strategies, type Strategy } from "../../search/strategies.ts";
import { executionOf, executionWords } from "../../options/execution.ts";
import { parseWithPipeline, type CommandMain } from "../../options/command.ts";
import { append, checkSwitches, type PipelineFlags } from "../../options/flags.ts";
import {
  addSharedOptions,
  formatOf,
  loadInputs,
  runForSideOutputs,
  wholeNumber,
} from "../orderings.ts";
import type { Input, SharedFlags } from "../orderings.ts";
import { pipelineOptions } from "../../options/pipeline-options.ts";
import { report, shellWord, writeMessage } from "../terminal.ts";
import { keepHeapSmall } from "../tune-v8.ts";
import { checkOutputs, writeCostlyResult } from "../outputs.ts";

interface Flags extends SharedFlags {
  readonly objective: string;
  readonly strategy: Strategy;
  readonly budget: number;
  readonly length?: number;
  readonly pool?: string;
  readonly seed: number;
  readonly jobs?: number;
  readonly holdout?: string[];
  readonly trim: boolean;
  readonly cacheSize?: number;
  readonly timeLimit?: number;
  readonly checkpoint?: string;
  readonly resume?: boolean;
  readonly redis?: string;
}

const INTERRUPTED = 130;

export const main: CommandMain = async (argv, command) => {
  addSharedOptions(command)
    .option("--objective <what>", "size, steps, or a module that exports score(program)", "size")
    .addOption(
      new Option("--strategy <name>", "how to choose orderings")
        .choices(Object.keys(strategies))
        .default("genetic"),
    )
    .option("--budget <n>", "how many orderings to evaluate", wholeNumber(1), 500)
    .option(
      "--length <n>",
      "passes in a random ordering (default: 20); the most for greedy and exhaustive",
      wholeNumber(1),
    )
    .option("--pool <list>", "the passes to draw from (default: all)")
    .option("--seed <n>", "the same seed gives the same result", wholeNumber(0), 1)
    .option("--jobs <n>", "threads (default: one for each processor, up to 8)", wholeNumber(1))
    .option("--holdout <file>", "also score the winner on this program", append)
    .option("--no-trim", "leave in the winner the passes that add nothing")
    .option(
      "--cache-size <megabytes>",
      "for each thread; 0 for no cache (default: 256)",
      wholeNumber(0),
    )
    .option("--time-limit <seconds>", "for one ordering on one program (default: 60)", Number)
    .option("--checkpoint <file>", "keep the checkpoint here (default: in the cache folder)")
    .option("--resume", "go on from the checkpoint; --resume=FILE names it too")
    .option("--redis <url>", "let 'midend worker' processes do the scoring");
  const flags = parseWithPipeline<Flags>(
    command,
    argv.flatMap((word) =>
      word.startsWith("--resume=") ? ["--resume", word.replace("--resume", "--checkpoint")] : word,
    ),
    "midend search loop.c --objective=size --budget=500 -Os",
  );
  if ((flags.startwith ?? flags.stopAfter) !== undefined)
    throw new UsageError(
      "--startwith and --stop-after name places in one pipeline, and a search tries many",
    );
  if (flags.why !== undefined)
    throw new UsageError("--why explains one pipeline, and a search tries many; give it to opt");
  checkOutputs(command.args, flags);
  const { objective } = flags;
  const isBuiltin = objective === "size" || objective === "steps";
  if (!isBuiltin && !existsSync(objective)) {
    const mend = didYouMean(objective, ["size", "steps"]);
    throw new UsageError(`--objective: '${objective}' is not size, steps or a file${mend}`);
  }
  const { insertAfter, insertBefore, replace, ...options } = await pipelineOptions(
    flags,
    "O2",
    report,
  );
  checkSwitches(flags, options.plugins ?? []);
  const inputs = loadInputs(command.args, flags);
  const holdout = loadInputs(flags.holdout ?? [], { ...flags, each: true });

  // The first signal asks for the best so far. A second one meets no handler, and ends the process.
  const stop = new AbortController();
  const release = (): void => void process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
  const interrupt = (): void => {
    release();
    stop.abort();
  };
  process.on("SIGINT", interrupt).on("SIGTERM", interrupt);
  keepHeapSmall();
  const progress = progressDisplay();
  const found = await search(inputs, {
    objective: isBuiltin ? objective : undefined,
    files: {
      plugins: flags.plugin,
      rules: flags.rules,
      objective: isBuiltin ? undefined : objective,
    },
    parameters: options.parameters,
    flags: options.flags,
    target: options.target,
    disable: options.disable,
    optimizeSize: flags.level === "Os",
    baseline: flags.passes ?? flags.level,
    insertAfter,
    insertBefore,
    replace,
    strategy: flags.strategy,
    budget: flags.budget,
    length: flags.length,
    pool: flags.pool?.match(/[^,\s]+/g) ?? (flags.pool === undefined ? undefined : []),
    seed: flags.seed,
    jobs: flags.jobs,
    holdout,
    trim: flags.trim,
    cacheMegabytes: flags.cacheSize,
    timeLimit: flags.timeLimit,
    checkpoint: flags.checkpoint ?? true,
    resume: flags.resume,
    redis: flags.redis,
    ...executionOf(flags),
    maxSteps: flags.maxSteps,
    signal: stop.signal,
    onProgress: progress.update,
    report,
  }).finally(() => {
    progress.stop();
    release();
  });

  const failures = found.failures.map((failure) => {
    const command = commandFor(failure, [...inputs, ...holdout], flags);
    writeMessage(`midend: warning: an ordering ${VERBS[failure.fault]}: ${failure.message}`);
    writeMessage(`midend: note: to repeat it: ${command}`);
    return { ...failure, command };
  });
  writeCostlyResult(flags.output, formatResult({ ...found, failures }, formatOf(flags)));
  if (found.interrupted) {
    writeMessage("midend: note: interrupted; add --resume to the same command to go on");
    return INTERRUPTED;
  }
  await runForSideOutputs(inputs, { ...options, passes: found.best.passes }, flags);
  return 0;
};

const VERBS = {
  crash: "crashes",
  miscompile: "miscompiles",
  timeout: "hangs",
  invalid: "is invalid",
};

function commandFor(
  { fault, passes, program }: SearchResult["failures"][number],
  inputs: readonly Input[],
  flags: PipelineFlags & Flags,
): string {
  const { files } = inputs.find(({ name }) => name === program) ?? inputs[0]!;
  const executed = flags.entry === undefined && !flags.arg ? undefined : (flags.arg ?? []);
  const { sse2, sse41, stv } = flags.target;
  const onOrOff = (prefix: string, switches: Record<string, boolean | undefined>): string[] =>
    Object.entries(switches).flatMap(([name, on]) =>
      on === undefined ? [] : `${prefix}${on ? "" : "no-"}${name}`,
    );
  const each = (flag: string, values: readonly string[] | string = []): string[] =>
    [values].flat().map((value) => flag + value);
  const switches = [
    ...onOrOff("-f", flags.switches),
    ...onOrOff("-m", { sse2, "sse4.1": sse41, stv }),
  ];
  const words = [
    "midend",
    executed ? "run" : "opt",
    ...files.map((file) => (/^-./.test(file) ? `./${file}` : file)),
    ...flags.forwarded,
    ...switches.filter((word) => !flags.forwarded.includes(word)),
    ...each("-fdisable-tree-", flags.disable),
    ...each(
      "--param=",
      Object.entries(flags.param ?? {}).map((pair) => pair.join("=")),
    ),
    ...each("--plugin=", flags.plugin),
    ...each("--rules=", flags.rules),
    ...each("--gcc=", flags.gcc),
    ...(executed || fault === "miscompile"
      ? executionWords({ ...flags, ...(executed && { arg: [] }) })
      : []),
    `--passes=${passes}`,
    ...(fault === "miscompile" ? ["--check"] : []),
    ...(executed ? ["--", ...executed] : []),
  ];
  return words.map(shellWord).join(" ");
}

/** A bar on a terminal. A log gets a line every ten seconds. */
function progressDisplay(): { update(progress: Progress): void; stop(): void } {
  if (!isatty(2)) {
    let last = Date.now();
    const update = ({ evaluated, budget, best }: Progress): void => {
      if (Date.now() - last < 10_000) return;
      last = Date.now();
      writeMessage(`midend: ${evaluated}/${budget} orderings, best ${best ?? "none"}`);
    };
    return { update, stop() {} };
  }
  const bar = new SingleBar({
    format: "[{bar}] {value}/{total} orderings, best {best}, {duration_formatted}",
    clearOnComplete: true,
    linewrap: true,
  });
  let started = false;
  return {
    update({
      evaluated,
      budget,
      best = "none",
    }: Omit<Progress, "best"> & { best: number | string | undefined }) {
      if (started) bar.update(evaluated, { best });
      else bar.start(budget, evaluated, { best });
      started = true;
    },
    stop: () => bar.stop(),
  };
}
