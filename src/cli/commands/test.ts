import { availableParallelism } from "node:os";
import { isatty } from "node:tty";
import { InvalidArgumentError, Option } from "commander";
import { InputError } from "../../../ir/support/diagnostic.ts";
import { writeAll, writeOutput } from "../../io/files.ts";
import { findTests } from "../../testing/find-tests.ts";
import { runInPool, serveTests, type FileResults } from "../../testing/pool.ts";
import { isFailure, sumLine, summary } from "../../testing/results.ts";
import { parseWithPipeline, type CommandMain } from "../../options/command.ts";
import { writeMessage, writeResult } from "../terminal.ts";
import { checkOutputs } from "../outputs.ts";

interface TestFlags {
  readonly jobs: number;
  readonly timeout: number;
  readonly junit?: string;
  readonly update?: boolean;
}

/** How the pool starts this same command as one of its workers. */
const WORKER = "--serve-tests";

export const main: CommandMain = async (argv, command) => {
  if (argv[0] === WORKER && process.send) return serveTests().then(() => 0);
  command
    .argument("<path...>", "test files, or folders of them; pipeline flags follow each test's own")
    .addOption(
      new Option("--jobs <count>", "how many tests run at once")
        .argParser((text) => Math.ceil(positive(text)))
        .default(availableParallelism(), "one for each core"),
    )
    .option("--timeout <seconds>", "the time limit of each test", positive, 300)
    .option("--junit <file>", "also write the results as JUnit XML")
    .option("--update", "write each test's expected dump, FILE.expected");
  const own = parseWithPipeline<TestFlags>(
    command,
    argv,
    "midend test test/passes --junit=results.xml",
  );
  const files = findTests(command.args);
  if (files.length === 0)
    throw new InputError({
      message: `there is no .gimple or .c file in ${command.args.join(", ")}`,
    });

  checkOutputs(files, { junit: own.junit, plugin: own.plugin, rules: own.rules });
  const flags = flagsForTests(argv, command.args);
  const done: FileResults[] = [];
  const progress = new Progress(files.length);
  let printed = 0;
  await runInPool(
    files.map((file) => ({ file, flags, update: own.update ?? false })),
    {
      worker: [process.argv[1]!, "test", WORKER],
      processes: own.jobs,
      seconds: own.timeout,
      onDone(index, results) {
        done[index] = results;
        progress.clear();
        for (; done[printed]; printed++) print(done[printed]!);
        progress.advance(results.results.some(isFailure));
      },
    },
  );
  const results = done.flatMap((each) => each.results);
  writeResult(summary(results));
  if (own.junit !== undefined)
    writeOutput(own.junit, (await import("../../testing/junit.ts")).junitReport(done));
  return results.some(isFailure) ? 1 : 0;
};

function positive(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError("It must be a number above 0.");
}

/** The command line without the paths and this command's own options. */
function flagsForTests(argv: readonly string[], paths: readonly string[]): string[] {
  const isPath = new Set(paths);
  const takesValue = /^--(jobs|timeout|junit)$/;
  return argv.filter((word, i) => {
    const previous = argv[i - 1] ?? "";
    if (/^--(jobs|timeout|junit|update|)(=|$)/.test(word) || takesValue.test(previous))
      return false;
    return !isPath.has(word) || /^-(I|iquote|isystem|-passes|-dump-dir)$/.test(previous);
  });
}

function print({ file, results }: FileResults): void {
  for (const result of results) {
    writeResult(`${sumLine(file, result)}\n`);
    if (isFailure(result) && result.detail)
      writeMessage(result.detail.replace(/^/gm, "    ").replace(/[\0-\x08\x0b-\x1f]/g, "?"));
  }
}

/** One line that is redrawn on a terminal; elsewhere a new line now and then. */
class Progress {
  readonly #total: number;
  #done = 0;
  #failed = 0;
  #shownAt = performance.now();

  constructor(total: number) {
    this.#total = total;
  }

  clear(): void {
    if (isatty(2)) writeAll(2, "\r\x1b[K");
  }

  advance(failed: boolean): void {
    this.#failed += Number(failed);
    if (++this.#done === this.#total) return;
    const text = `[${this.#done}/${this.#total}] files done, ${this.#failed} with failures`;
    if (isatty(2)) writeAll(2, text);
    else if (performance.now() - this.#shownAt > 10_000) {
      this.#shownAt = performance.now();
      writeMessage(text);
    }
  }
}
