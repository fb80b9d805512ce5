import { print } from "../../io/emit.ts";
import { writeOutput } from "../../io/files.ts";
import { splitGccFlags } from "../../gcc/flags.ts";
import { load } from "../../io/load.ts";
import { parseCommand, type CommandMain } from "../../options/command.ts";
import { report } from "../terminal.ts";
import { checkOutputs } from "../outputs.ts";

export const main: CommandMain = (argv, command) => {
  // Here the optimization flags are GCC's too. The last of two that disagree must stay last.
  const { forwarded, rest: others } = splitGccFlags(argv);
  const [flags, rest]: [string[], string[]] = [[], []];
  let next = 0;
  argv.forEach((word, i) => {
    const isOurs = others[next] === word && ++next > 0;
    const isParameter = word.startsWith("--param") || argv[i - 1] === "--param";
    const tunes = /^-[Ofm]/.test(word) && argv[i - 1] !== "-o" && !argv.slice(0, i).includes("--");
    (isOurs && !isParameter && !tunes ? rest : flags).push(word);
  });
  command
    .argument("<file...>", "C files, which are linked by name")
    .option("-o, --output <file>", "write the result here, not to standard output")
    .option("--after <pass>", "take the IR after this pass of GCC, named as its dump is", "ssa")
    .option("--locations", "keep source positions and pragmas")
    .option("--gcc <command>", "the GCC to use (default: $MIDEND_GCC, or gcc)")
    .addHelpText(
      "after",
      "\n-O, -f, -m, -I, -D, -g, --param and the like go to GCC, after its default of -O2.",
    );
  const {
    output = "-",
    after,
    locations,
    gcc,
  } = parseCommand<{ output?: string; after: string; locations?: boolean; gcc?: string }>(
    command,
    rest,
    "midend import loop.c --after=optimized -fno-tree-vectorize -o loop.gimple",
  );
  checkOutputs(command.args, { output, gcc, forwarded });
  writeOutput(output, print(load(command.args, { gcc, flags, after, report }), { locations }));
  return 0;
};
