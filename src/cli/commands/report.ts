import { basename } from "node:path";
import { formatDiagnostic, type Report } from "../../../ir/support/diagnostic.ts";
import { writeOutput } from "../../io/files.ts";
import { htmlReport } from "../../report/report.ts";
import { refuseIdleExecution } from "../../options/execution.ts";
import { parseWithPipeline, type CommandMain } from "../../options/command.ts";
import type { PipelineFlags } from "../../options/flags.ts";
import { prepare, runPrepared, writeStats } from "../run-pipeline.ts";
import { report, writeMessage } from "../terminal.ts";

export const main: CommandMain = async (argv, command) => {
  command
    .argument("<file...>", ".gimple text, C, a GCC tree dump, or - for standard input")
    .option("-o, --output <file>", "write the page here", "report.html")
    .option("--gcc-side", "show GCC's dump of each pass beside ours");
  const flags = parseWithPipeline<{ output: string; gccSide?: boolean }>(
    command,
    argv,
    "midend report loop.c -O2 --gcc-side -o loop.html",
  );
  refuseIdleExecution(flags, flags.check === true);
  const files = command.args;
  const { input, options } = await prepare(files, flags, "O2");
  const said = new Set<string>();
  let failure: Error | undefined;
  const page = htmlReport(input, {
    ...options,
    title: files.map((file) => (file === "-" ? "<stdin>" : basename(file))).join(" "),
    gccSide: flags.gccSide ? { files, gcc: flags.gcc, flags: flags.forwarded } : undefined,
    onFailure: (error) => void (failure = error),
    report(diagnostic) {
      said.add(formatDiagnostic(diagnostic));
      report(diagnostic);
    },
  });
  writeOutput(flags.output, page);
  if (failure) {
    writeMessage(`midend: note: '${flags.output}' shows the passes up to the failure`);
    throw failure;
  }
  if (asksForMore(flags)) {
    // The page's run has every pass's details on, which these must not show or be slowed by.
    const reportNew: Report = (diagnostic) => {
      if (!said.has(formatDiagnostic(diagnostic))) report(diagnostic);
    };
    const again = { input, options: { ...options, report: reportNew } };
    writeStats(flags, await runPrepared(again, files, flags));
  }
  return 0;
};

function asksForMore(flags: PipelineFlags): boolean {
  const { dumps, remarks, dumpPasses, timeReport, compareDebug, check, printChanged } = flags;
  const switches = [dumpPasses, timeReport, compareDebug, check, printChanged];
  const values = [flags.trace, flags.stats];
  return dumps.length + remarks.length > 0 || [...switches, ...values].some(Boolean);
}
