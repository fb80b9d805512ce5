import { builtinPasses, levelEntries } from "../../../passes/pipeline.ts";
import { loadPlugin } from "../../io/plugins.ts";
import { parseCommand, type CommandMain } from "../../options/command.ts";
import { append } from "../../options/flags.ts";
import { writeResult } from "../terminal.ts";

export const main: CommandMain = async (argv, command) => {
  command.option("--plugin <file>", "also list the passes that this module exports", append);
  const { plugin = [] } = parseCommand<{ plugin?: string[] }>(
    command,
    argv,
    "midend passes --plugin=my-pass.ts",
  );
  const passes = [...builtinPasses, ...(await Promise.all(plugin.map(loadPlugin))).flat()];
  const width = Math.max(...passes.map((pass) => pass.name.length)) + 2;
  const rows = passes
    .toSorted((a, b) => (a.name < b.name ? -1 : 1))
    .map((pass) => pass.name.padEnd(width) + pass.summary);
  const parameters = new Map(passes.flatMap((pass) => Object.entries(pass.parameters ?? {})));
  const lacking = new Set(levelEntries("O2").map((entry) => entry.pass));
  for (const pass of passes) lacking.delete(pass.name);
  writeResult(
    [
      ...rows,
      "\nParameters, for --param, with their defaults:",
      ...[...parameters].sort().map(([name, value]) => `  ${name}=${value}`),
      "\nPasses of GCC's -O2 that are not simulated:",
      `${[...lacking].join(" ")} `.replace(/(.{1,90}) /g, "  $1\n"),
    ].join("\n"),
  );
  return 0;
};
