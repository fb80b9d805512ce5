import { InputError } from "../../../ir/support/diagnostic.ts";
import { sizeOf, type Program } from "../../../ir/core/program.ts";
import { symbolsOf } from "../../../ir/core/symbols.ts";
import { check } from "../../check/check.ts";
import { passesUserTest } from "../../check/command.ts";
import { print } from "../../io/emit.ts";
import { reduce, reduceWhile, type Reduced } from "../../check/reduce/reduce.ts";
import { nothingFails, reportCoverage } from "../../check/checked.ts";
import { checkOptionsOf, executionWords, refuseIdleExecution } from "../../options/execution.ts";
import { parseWithPipeline, type CommandMain } from "../../options/command.ts";
import type { PipelineFlags } from "../../options/flags.ts";
import { prepare } from "../run-pipeline.ts";
import { report, writeMessage } from "../terminal.ts";
import { writeCostlyResult } from "../outputs.ts";

export const main: CommandMain = async (argv, command) => {
  command
    .argument("<file...>", "the program")
    .option("-o, --output <file>", "write the test file here, not to standard output")
    .option(
      "--test <command>",
      "a shell command that succeeds while the failure remains: $1 is the program, $2 the pass list",
    );
  const flags = parseWithPipeline<{ output?: string; test?: string }>(
    command,
    argv,
    "midend reduce prog.c --plugin=my-pass.ts --passes=O2,my-pass -o small.gimple",
  );
  refuseIdleExecution(flags, true);
  const { input, options: given } = await prepare(command.args, flags, "O2");
  let shown = Infinity;
  const onProgress = (program: Program): void => {
    if (sizeOf(program) < shown * 0.8)
      writeMessage(`midend: ${(shown = sizeOf(program))} statements`);
  };
  const options = { ...given, ...checkOptionsOf(flags), onProgress };
  const { test } = flags;
  let reduced: Reduced | undefined;
  if (test === undefined) {
    const checked = check(input, options);
    reportCoverage(checked, report);
    if (!checked.failure) throw nothingFails();
    reduced = reduce(checked.failure, options);
  } else {
    reduced = reduceWhile(input, options, (each) =>
      passesUserTest(test, each.program, passList(each)),
    );
    if (!reduced)
      throw new InputError({
        message: "the --test command fails on the input; it must succeed while the failure remains",
      });
  }
  writeCostlyResult(flags.output, testFile(reduced, flags, argv));
  writeMessage(
    `midend: reduced from ${sizeOf(input)} to ${sizeOf(reduced.program)} statements, with --passes=${passList(reduced)}`,
  );
  return 0;
};

function passList({ passes }: Reduced): string {
  return passes.map((pass) => pass.name).join();
}

/** A file for `midend test`, which fails until the fault is mended. */
function testFile(reduced: Reduced, flags: PipelineFlags, argv: readonly string[]): string {
  const words = [
    `--passes=${passList(reduced)}`,
    flags.checkWith === undefined ? "--check" : `--check-with=${flags.checkWith}`,
    ...(symbolsOf(reduced.program).definition(flags.entry ?? "main") ? executionWords(flags) : []),
    ...argv.filter((word) => /^-(Os|m.+)$/.test(word)),
    ...Object.entries(flags.switches).map(([name, on]) => `-f${on ? "" : "no-"}${name}`),
    ...Object.entries(flags.param ?? {}).map(([name, value]) => `--param=${name}=${value}`),
    ...(flags.plugin ?? []).map((file) => `--plugin=${file}`),
    ...(flags.rules ?? []).map((file) => `--rules=${file}`),
  ];
  // A path is escaped once as a word of the list, and once for the string around the list.
  const list = words.map((word) => word.replace(/[\s\\"{}]/g, "\\$&")).join(" ");
  const quoted = list
    .replace(/[\\"$[\]]/g, "\\$&")
    .replaceAll("\n", "n")
    .replaceAll("*/", "*\\/");
  return `/* { dg-do compile } */\n/* { dg-options "${quoted}" } */\n\n${print(reduced.program)}`;
}
