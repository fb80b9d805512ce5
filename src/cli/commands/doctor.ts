import { diagnose } from "../../gcc/doctor.ts";
import { parseCommand, type CommandMain } from "../../options/command.ts";
import { writeResult } from "../terminal.ts";

export const main: CommandMain = (argv, command) => {
  command.option("--gcc <command>", "the GCC to look at (default: $MIDEND_GCC, or gcc)");
  const findings = diagnose(
    parseCommand<{ gcc?: string }>(command, argv, "midend doctor --gcc=gcc-11"),
  );
  for (const { what, ok, detail, install } of findings) {
    writeResult(`${ok ? "ok     " : "missing"}  ${what}: ${detail}\n`);
    if (install) writeResult(`         to mend it: ${install}\n`);
  }
  if (findings.some((finding) => !finding.ok))
    writeResult("\n.gimple files and dumps need Node alone.\n");
  return 0;
};
