import { Command } from "commander";
import { UsageError } from "../../ir/support/diagnostic.ts";
import { didYouMean } from "../../ir/support/suggest.ts";
import { addPipelineOptions, takeGccStyleFlags, type PipelineFlags } from "./flags.ts";
import { writeAll } from "../io/files.ts";

/** What a module under `commands/` exports as `main`: it gives the exit status. */
export type CommandMain = (argv: readonly string[], command: Command) => Promise<number> | number;

/** A parser that throws where commander would exit. */
export function newCommand(name: string, summary: string): Command {
  const command = new Command(name).description(summary).showSuggestionAfterError(false);
  return command
    .configureOutput({ writeOut: (text) => writeAll(1, text), outputError: () => {} })
    .exitOverride((error) => {
      if (error.exitCode === 0) throw error;
      const flag = /^error: unknown option '([^=']*)/.exec(error.message)?.[1];
      if (flag === undefined) throw new UsageError(error.message.replace(/^error: /, ""));
      const mend = didYouMean(
        flag,
        command.options.flatMap((option) => option.long ?? []),
      );
      throw new UsageError(`unknown flag '${flag}'${mend || "; --help lists the flags"}`);
    });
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
