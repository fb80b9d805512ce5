import { findTests, isFailure, runTest } from "../../testing/run-test.ts";
import { parseCommand, type CommandMain } from "../command.ts";
import { writeMessage, writeResult } from "../terminal.ts";

export const main: CommandMain = async (argv, command) => {
  command
    .argument("<path...>", "test files, or folders of them")
    .option("--check", "also execute each test before and after its passes");
  const { check } = parseCommand<{ check?: boolean }>(command, argv, "midend test test/passes");
  let [passed, failed] = [0, 0];
  for (const file of findTests(command.args)) {
    for (const result of await runTest(file, check ? ["--check"] : [])) {
      writeResult(`${result.verdict}: ${file} ${result.title}\n`);
      if (!isFailure(result)) passed++;
      else if (++failed && result.detail) writeMessage(result.detail);
    }
  }
  writeResult(`\n# of expected passes\t\t${passed}\n# of unexpected failures\t${failed}\n`);
  return failed > 0 ? 1 : 0;
};
