import { InvalidArgumentError } from "commander";
import { UsageError } from "../../../ir/support/diagnostic.ts";
import { load } from "../../io/load.ts";
import { FOR_SIZE } from "../../manager/plan.ts";
import { compare } from "../../search/compare/compare.ts";
import { formatResult } from "../../search/output/format.ts";
import { executionOf } from "../../options/execution.ts";
import { parseWithPipeline, type CommandMain } from "../../options/command.ts";
import { checkSwitches } from "../../options/flags.ts";
import {
  addSharedOptions,
  formatOf,
  loadInputs,
  runForSideOutputs,
  wholeNumber,
} from "../orderings.ts";
import type { SharedFlags } from "../orderings.ts";
import { pipelineOptions } from "../../options/pipeline-options.ts";
import { report } from "../terminal.ts";
import { checkOutputs, writeCostlyResult } from "../outputs.ts";

type Named = [name: string, passes: string];

interface Flags extends SharedFlags {
  readonly order?: Named[];
  readonly baseline?: string;
  readonly runs?: number;
  readonly native?: boolean;
  readonly withGcc?: boolean;
  readonly ablate?: boolean;
  readonly pairs?: boolean;
}

export const main: CommandMain = async (argv, command) => {
  addSharedOptions(command)
    .option(
      "--order <name=list>",
      "an ordering to measure, as in 'mine=O2 --insert-after=fre3:mine'; a list alone is its own name",
      addOrdering,
    )
    .option("--baseline <name>", "the ordering that ratios are to (default: the first)")
    .option("--runs <n>", "how often each time is taken (default: 5)", wholeNumber(1))
    .option("--native", "also build the emitted C, for its text size and run time")
    .option("--with-gcc", "add GCC's own result, at the same -O")
    .option("--ablate", "show what each pass is worth, by leaving it out")
    .option("--pairs", "show which pass enables which");
  const flags = parseWithPipeline<Flags>(
    command,
    argv,
    "midend compare a.c b.c --order=early=thread,inline,dce --order=late=inline,thread,dce",
  );
  checkOutputs(command.args, flags);
  const { level = "O2" } = flags;
  const options = await pipelineOptions(flags, level, report);
  checkSwitches(flags, options.plugins ?? []);
  const orderings = [...(flags.order ?? [])];
  if (flags.passes !== undefined) orderings.unshift(["passes", flags.passes]);
  if (orderings.length === 0) orderings.push([level, level]);
  if (level === "Os")
    for (const each of orderings) each[1] = `${FOR_SIZE},${each[1]}`.replace(/,$/, "");
  if (flags.withGcc && !command.args.every((file) => /\.[ci]$/.test(file)))
    throw new UsageError("--with-gcc needs every input to be a file of C");

  const inputs = loadInputs(command.args, flags);
  const asGcc = { gcc: flags.gcc, flags: [...flags.forwarded, `-${level}`], after: "optimized" };
  const result = compare(inputs, {
    ...options,
    dumps: [],
    orderings,
    baseline: flags.baseline,
    runs: flags.runs,
    native: flags.native,
    gcc: flags.gcc,
    gccResults: flags.withGcc ? inputs.map(({ files }) => load(files, asGcc)) : undefined,
    ablate: flags.ablate,
    pairs: flags.pairs,
    ...executionOf(flags),
    maxSteps: flags.maxSteps,
  });
  writeCostlyResult(flags.output, formatResult(result, formatOf(flags)));
  const passes =
    result.orderings.find(({ name }) => name === result.baseline)?.passes ??
    result.orderings[0]!.passes!;
  await runForSideOutputs(inputs, { ...options, passes }, flags);
  return 0;
};

function addOrdering(text: string, earlier: Named[] = []): Named[] {
  // Edits may follow the list, and have a `=` of their own.
  const at = text.split(/\s-/)[0]!.lastIndexOf("=");
  if (at === 0 || text === "") throw new InvalidArgumentError("Write it as NAME=LIST.");
  return [...earlier, at < 0 ? [text, text] : [text.slice(0, at), text.slice(at + 1)]];
}
