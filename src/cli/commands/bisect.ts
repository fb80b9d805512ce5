import { InputError } from "../../../ir/support/diagnostic.ts";
import { bisect, describeFailure } from "../../check/bisect.ts";
import { check } from "../../check/check.ts";
import { passesUserTest } from "../../check/command.ts";
import { findFailure, type Failure } from "../../check/failure.ts";
import { reportCoverage } from "../../check/checked.ts";
import { checkOptionsOf, refuseIdleExecution } from "../../options/execution.ts";
import { parseWithPipeline, type CommandMain } from "../../options/command.ts";
import { prepare } from "../run-pipeline.ts";
import { report, writeResult } from "../terminal.ts";

export const main: CommandMain = async (argv, command) => {
  command
    .argument("<file...>", "the program")
    .option("--test <command>", "a shell command that succeeds on a good program, given as $1");
  const flags = parseWithPipeline<{ test?: string }>(
    command,
    argv,
    "midend bisect prog.c --plugin=my-pass.ts --passes=O2,my-pass",
  );
  refuseIdleExecution(flags, true);
  const { input, options } = await prepare(command.args, flags, "O2");
  const { test } = flags;
  let failure: Failure | undefined;
  if (test === undefined) {
    const checked = check(input, { ...options, ...checkOptionsOf(flags) });
    reportCoverage(checked, report);
    ({ failure } = checked);
  } else {
    if (!passesUserTest(test, input)) {
      throw new InputError({
        message:
          "the --test command fails before any pass has run; it must succeed on a good program",
      });
    }
    const outcome = findFailure(input, options, (program) =>
      passesUserTest(test, program) ? undefined : "the --test command fails",
    );
    if ("problem" in outcome) failure = outcome;
  }
  writeResult(
    failure
      ? `${describeFailure(failure, bisect(failure, options))}\n`
      : "no pass breaks the program\n",
  );
  return failure ? 1 : 0;
};
