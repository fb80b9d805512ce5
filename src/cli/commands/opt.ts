import { Option } from "commander";
import { formats, print, type PrintOptions } from "../../io/emit.ts";
import { writeOutput } from "../../io/files.ts";
import { refuseIdleExecution } from "../../options/execution.ts";
import { parseWithPipeline, type CommandMain } from "../../options/command.ts";
import { runPipeline, writeStats } from "../run-pipeline.ts";

export const main: CommandMain = async (argv, command) => {
  command
    .argument("<file...>", ".gimple text, C, a GCC tree dump, or - for standard input")
    .option("-o, --output <file>", "write the result here, not to standard output")
    .addOption(
      new Option("--emit <format>", "the form of the result").choices(formats).default("gimple"),
    )
    .option("--locations", "keep source positions and pragmas in the result");
  const flags = parseWithPipeline<{
    output?: string;
    emit: PrintOptions["format"];
    locations?: boolean;
  }>(command, argv, "midend opt loop.c --passes=fold,thread,dce -fdump-tree-thread-details");
  refuseIdleExecution(flags, flags.check === true);
  const result = await runPipeline(command.args, flags, "O2");
  const text = print(result.program, { format: flags.emit, locations: flags.locations });
  writeStats(flags, result);
  writeOutput(flags.output ?? "-", text);
  return 0;
};
