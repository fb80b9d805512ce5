import { startWorker } from "../../search/worker.ts";
import { parseCommand, type CommandMain } from "../../options/command.ts";
import { append } from "../../options/flags.ts";
import { wholeNumber } from "../orderings.ts";
import { report } from "../terminal.ts";
import { keepHeapSmall } from "../tune-v8.ts";

interface Flags {
  readonly redis: string;
  readonly jobs?: number;
  readonly plugin?: string[];
  readonly rules?: string[];
  readonly objective?: string;
  readonly cacheSize?: number;
}

export const main: CommandMain = async (argv, command) => {
  command
    .requiredOption("--redis <url>", "the Redis that the searches use")
    .option("--jobs <n>", "threads (default: one for each processor)", wholeNumber(1))
    .option("--plugin <file>", "as the search has it", append)
    .option("--rules <file.pd>", "as the search has it", append)
    .option("--objective <file>", "as the search has it, if that is a module")
    .option("--cache-size <megabytes>", "the most for each thread (default: 256)", wholeNumber(0));
  const flags = parseCommand<Flags>(command, argv, "midend worker --redis=redis://127.0.0.1:6379");
  const objective = ["size", "steps"].includes(flags.objective ?? "") ? undefined : flags.objective;
  keepHeapSmall();
  const worker = await startWorker({
    redis: flags.redis,
    jobs: flags.jobs,
    files: { plugins: flags.plugin, rules: flags.rules, objective },
    cacheMegabytes: flags.cacheSize,
    report,
  });
  await new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
  await worker.close();
  return 0;
};
