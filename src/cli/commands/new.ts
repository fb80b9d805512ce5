import { basename, join } from "node:path";
import { isBuiltinName } from "../../manager/plugin-notes.ts";
import { parseCommand, type CommandMain } from "../../options/command.ts";
import { newPass } from "../../scaffold/index.ts";
import { report, shellWord, writeResult } from "../terminal.ts";

export const main: CommandMain = (argv, command) => {
  command
    .argument("<name>", "the name of the pass, and of the folder to make")
    .option("--from <pass>", "start from a copy of this built-in pass");
  const { from } = parseCommand<{ from?: string }>(command, argv, "midend new my-dce --from=dce");
  const folder = command.args[0]!;
  const name = basename(folder);
  const files = newPass(folder, { from });
  if (isBuiltinName(name))
    report({
      severity: "note",
      message: `wherever it is loaded, '${name}' runs in place of the built-in pass of that name`,
    });
  const edit = from === undefined ? `--insert-after=fre3:${name}` : `--replace=${from}:${name}`;
  writeResult(`${files.map((file) => `Wrote ${file}\n`).join("")}
Run it:   midend opt FILE.c -O2 ${shellWord(`--plugin=${join(folder, "index.ts")}`)} ${edit} --check
Test it:  midend test ${shellWord(folder)}
          npx vitest run ${shellWord(folder)}   (where midend and vitest are installed)
`);
  return 0;
};
