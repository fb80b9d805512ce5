/** What `compare`, `search` and `worker` share on the command line. */
import { InvalidArgumentError, Option, type Command } from "commander";
import { extname } from "node:path";
import { InputError } from "../../ir/support/diagnostic.ts";
import { link } from "../../ir/transform/link.ts";
import { load } from "../io/load.ts";
import type { OptimizeOptions } from "../manager/options.ts";
import type { NamedProgram } from "../search/objective.ts";
import { outputFormats, type OutputFormat } from "../search/output/tables.ts";
import type { PipelineFlags } from "../options/flags.ts";
import { runPrepared, writeStats } from "./run-pipeline.ts";
import { report } from "./terminal.ts";

export interface SharedFlags {
  readonly each?: boolean;
  readonly maxSteps?: number;
  readonly format?: OutputFormat;
  readonly output?: string;
}

export function addSharedOptions(command: Command): Command {
  return command
    .argument("<file...>", "the inputs; those that cannot be linked are programs of their own")
    .option("--each", "take each file as a program of its own")
    .option(
      "--max-steps <n>",
      "give up running an original after this many (default: 1e9)",
      wholeNumber(1),
    )
    .addOption(
      new Option("--format <format>", "default: by the output's suffix, or table").choices(
        outputFormats,
      ),
    )
    .option("-o, --output <file>", "write the result here");
}

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? NaN : Number(text);
    if (Number.isSafeInteger(value) && value >= least) return value;
    throw new InvalidArgumentError(`It must be a whole number, ${least} or more.`);
  };
}

export function formatOf({ format, output = "" }: SharedFlags): OutputFormat {
  return format ?? outputFormats.find((each) => extname(output) === `.${each}`) ?? "table";
}

export type Input = NamedProgram & { readonly files: readonly string[] };

/** One program if the files link, as for any command. Two with a `main` each are two programs. */
export function loadInputs(files: readonly string[], flags: PipelineFlags & SharedFlags): Input[] {
  const units = files.map((name) => ({
    name,
    files: [name],
    program: load(name, { gcc: flags.gcc, flags: flags.forwarded, report }),
  }));
  if (flags.each || units.length < 2) return units;
  try {
    return [{ name: files.join(" "), files, program: link(units) }];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const message = `each file is taken as a program, since they do not link: ${error.diagnostic.message}`;
    report({ severity: "note", message });
    return units;
  }
}

/** Dumps, remarks, traces and the like are of one more run of an ordering, if any is asked for. */
export async function runForSideOutputs(
  inputs: readonly Input[],
  options: OptimizeOptions,
  flags: PipelineFlags,
): Promise<void> {
  const { dumps, remarks, dumpPasses, timeReport, compareDebug, check, printChanged } = flags;
  const others = [
    dumpPasses,
    timeReport,
    compareDebug,
    check,
    printChanged,
    flags.trace,
    flags.stats,
  ];
  if (dumps.length + remarks.length === 0 && !others.some(Boolean)) return;
  for (const { program: input, files } of inputs)
    writeStats(
      flags,
      await runPrepared({ input, options: { ...options, notesOnPlugins: false } }, files, flags),
    );
}
