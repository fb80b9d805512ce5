import { Command } from "commander";
import { UsageError } from "../../ir/diagnostic.ts";
import { addPipelineOptions, takeGccStyleFlags, type PipelineFlags } from "./flags.ts";
import { writeResult } from "./terminal.ts";

/** What a module under `commands/` exports as `main`: it gives the exit status. */
export type CommandMain = (argv: readonly string[], command: Command) => Promise<number> | number;

/** A parser that throws where commander would exit. */
export function newCommand(name: string, summary: string): Command {
  return new Command(name)
    .description(summary)
    .exitOverride((error) => {
      if (error.exitCode === 0) throw error;
      throw new UsageError(
        error.message
          .replace(/^error: /, "")
          .replace(/\n\(Did you mean (.*)\?\)/, "; did you mean $1?"),
      );
    })
    .configureOutput({ writeOut: writeResult, outputError: () => {} });
}

/** Adds the pipeline flags and an example to a command, and reads its command line. */
export function parseWithPipeline<Own>(
  command: Command,
  argv: readonly string[],
  example: string,
): PipelineFlags & Own {
  const { flags, rest } = takeGccStyleFlags(argv);
  addPipelineOptions(command);
  return { ...flags, ...parseCommand<Own>(command, rest, example) };
}

export function parseCommand<Own>(command: Command, argv: readonly string[], example: string): Own {
  return command
    .addHelpText("after", `\nExample:\n  ${example}`)
    .parse(argv, { from: "user" })
    .opts() as Own;
}
