#!/usr/bin/env node
/** The `midend` command: picks a subcommand, and turns every failure into a message and a status. */
import { readFileSync } from "node:fs";
import { InputError, UsageError } from "../../ir/support/diagnostic.ts";
import { packageFile } from "../io/package-root.ts";
import { didYouMean } from "../../ir/support/suggest.ts";
import { errorCode } from "../io/files.ts";
import { CheckError, PassError } from "../manager/errors.ts";
import { newCommand, type CommandMain } from "../options/command.ts";
import { finishDiagnostics, report, writeMessage, writeResult } from "./terminal.ts";
import { tuneV8 } from "./tune-v8.ts";

/** Each is loaded only when it is run. */
const commands: Record<string, [summary: string, load: () => Promise<{ main: CommandMain }>]> = {
  opt: ["run a pipeline and print the result", () => import("./commands/opt.ts")],
  run: ["run a pipeline and execute the result", () => import("./commands/run.ts")],
  import: ["write GCC's own IR as .gimple", () => import("./commands/import.ts")],
  passes: ["list the passes", () => import("./commands/passes.ts")],
  new: ["start a pass of your own, or copy one of ours", () => import("./commands/new.ts")],
  test: ["run tests written with dg- directives", () => import("./commands/test.ts")],
  report: ["write a page that shows what each pass did", () => import("./commands/report.ts")],
  compare: ["measure orderings side by side", () => import("./commands/compare.ts")],
  search: ["look for a better ordering", () => import("./commands/search.ts")],
  worker: ["evaluate orderings for search --redis", () => import("./commands/worker.ts")],
  bisect: ["find the transform that breaks a program", () => import("./commands/bisect.ts")],
  reduce: ["shrink a program on which a pass fails", () => import("./commands/reduce.ts")],
  rules: ["check: prove or refute fold rules", () => import("./commands/rules.ts")],
  doctor: ["say what is installed and what is missing", () => import("./commands/doctor.ts")],
};

function overview(): string {
  const rows = Object.entries(commands).map(([name, [summary]]) => `  ${name.padEnd(9)}${summary}`);
  return `Usage: midend COMMAND [options]

A simulator of GCC's middle end.

Commands:
${rows.join("\n")}

'midend COMMAND --help' lists a command's options.

Example:
  midend opt loop.c -O2 -fdump-tree-all
`;
}

async function dispatch([name, ...argv]: readonly string[]): Promise<number> {
  if (name === undefined) throw new UsageError(`a command is missing\n\n${overview()}`);
  if (name === "help" && argv[0]) return dispatch([argv[0], "--help"]);
  if (["help", "--help", "-h"].includes(name)) writeResult(overview());
  else if (["--version", "-V", "-v"].includes(name)) {
    const { version } = JSON.parse(readFileSync(packageFile("package.json"), "utf8")) as {
      version: string;
    };
    writeResult(`${version}\n`);
  } else if (Object.hasOwn(commands, name)) {
    const [summary, load] = commands[name]!;
    tuneV8();
    const { main } = await load();
    return main(argv, newCommand(`midend ${name}`, summary));
  } else {
    const mend = didYouMean(name, Object.keys(commands)) || "; 'midend --help' lists them";
    throw new UsageError(`there is no command '${name}'${mend}`);
  }
  return 0;
}

function statusOf(error: unknown, command: string | undefined): number {
  const code = errorCode(error);
  if (code === "EPIPE" || code === "commander.helpDisplayed") return 0;
  if (process.env.MIDEND_DEBUG) console.error(error);
  if (error instanceof InputError) {
    report(error.diagnostic);
    return command === "run" ? 125 : 1;
  }
  if (error instanceof UsageError || error instanceof PassError || error instanceof CheckError) {
    writeMessage(`midend: error: ${error.message}`);
    return error instanceof UsageError ? 2 : error instanceof PassError ? 4 : 1;
  }
  writeMessage(`midend: internal error: ${error instanceof Error ? error.message : String(error)}`);
  writeMessage("midend: note: this is a bug in midend; MIDEND_DEBUG=1 shows where it arose");
  return command === "run" ? 125 : 70;
}

const argv = process.argv.slice(2);
process.on("uncaughtException", (error) => {
  if (process.env.MIDEND_DEBUG) console.error(error);
  writeMessage(
    `midend: error: thrown outside any pass: ${error instanceof Error ? error.message : String(error)}`,
  );
  writeMessage(
    "midend: note: look for a timer or promise that a plugin left behind; MIDEND_DEBUG=1 shows where it arose",
  );
  process.exit(argv[0] === "run" ? 125 : 70);
});
process.exitCode = await dispatch(argv)
  .catch((error: unknown) => statusOf(error, argv[0]))
  .finally(finishDiagnostics)
  // Standard error itself is closed.
  .catch(() => 1);

// This fires only if something else keeps the process alive, such as a plugin's timer.
setTimeout(
  () => process.stdout.write("", () => process.stderr.write("", () => process.exit())),
  200,
).unref();
