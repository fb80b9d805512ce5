/** What every command that runs passes does with the pipeline flags. */
import { appendFileSync, mkdirSync } from "node:fs";
import { basename, join } from "node:path";
import { InputError, type Diagnostic } from "../../ir/support/diagnostic.ts";
import { formatLocation } from "../../ir/core/location.ts";
import type { Program } from "../../ir/core/program.ts";
import type { Level } from "../../passes/pipeline.ts";
import type { CheckOptions } from "../check/options.ts";
import { fileError, writeOutput } from "../io/files.ts";
import { load } from "../io/load.ts";
import { optimize, type Figures, type OptimizeResult } from "../manager/optimize.ts";
import type { OptimizeOptions, PassDump, Remark } from "../manager/options.ts";
import { describePlan } from "../manager/describe-plan.ts";
import { Plan } from "../manager/plan.ts";
import { remarkFilter } from "../options/remarks.ts";
import { checkSwitches, type PipelineFlags } from "../options/flags.ts";
import { checkOptionsOf } from "../options/execution.ts";
import { pipelineOptions } from "../options/pipeline-options.ts";
import { checkOutputs } from "./outputs.ts";
import {
  colourDiff,
  colours,
  report,
  startDiagnostics,
  writeMessage,
  writeResult,
} from "./terminal.ts";

export interface Prepared {
  readonly input: Program;
  readonly options: OptimizeOptions;
}

/** Loads the plugins, rules and inputs. */
export async function prepare(
  files: readonly string[],
  flags: PipelineFlags,
  defaultLevel: Level,
): Promise<Prepared> {
  startDiagnostics(flags.diagnosticFormat);
  checkOutputs(files, flags);
  const options = await pipelineOptions(flags, defaultLevel, report);
  checkSwitches(flags, options.plugins ?? []);
  return { options, input: load(files, { gcc: flags.gcc, flags: flags.forwarded, report }) };
}

/** Runs the pipeline, and writes the dumps, remarks and trace that the flags ask for. */
export async function runPipeline(
  files: readonly string[],
  flags: PipelineFlags,
  defaultLevel: Level,
  /** How `--check` runs the program. */
  checkOptions: CheckOptions = {},
): Promise<OptimizeResult> {
  return runPrepared(await prepare(files, flags, defaultLevel), files, flags, checkOptions);
}

/** `runPipeline`, for a command that has loaded its input already. */
export async function runPrepared(
  { input, options }: Prepared,
  files: readonly string[],
  flags: PipelineFlags,
  checkOptions: CheckOptions = {},
): Promise<OptimizeResult> {
  if (flags.dumpPasses) writeMessage(describePlan(new Plan(input, options)));
  const sinks = new Sinks();
  const runPasses = flags.check ? (await import("../check/checked.ts")).optimizeChecked : optimize;
  let hasErrors = false;
  const tell = (diagnostic: Diagnostic): void => {
    hasErrors ||= diagnostic.severity === "error";
    options.report?.(diagnostic);
  };
  const result = runPasses(input, {
    ...options,
    ...(flags.check && { ...checkOptionsOf(flags), ...checkOptions }),
    history: false,
    report: (diagnostic) => void ((flags.explain && diagnostic.option) || tell(diagnostic)),
    onDump: (dump) => writeDump(dump, files[0]!, flags, sinks),
    onRemark: remarkWriter(input, options, flags, sinks),
    onStep: flags.printChanged ? await changePrinter() : undefined,
    trace: flags.trace === undefined ? undefined : await traceTo(flags.trace, sinks),
  });
  sinks.finish();
  if (flags.explain) {
    const { explainWarnings } = await import("../diagnostics/explain.ts");
    for (const warning of explainWarnings(input, options)) tell(warning);
  }
  if (hasErrors) throw new InputError({ message: "some warnings are treated as errors" });
  if (flags.compareDebug) {
    const { requireSameWithDebug } = await import("../check/compare-debug.ts");
    requireSameWithDebug(input, files, { gcc: flags.gcc, flags: flags.forwarded }, options);
  }
  if (flags.timeReport) writeMessage(timeReport(result.stats));
  return result;
}

/** `--stats`. `run` adds its `steps`. */
export function writeStats(flags: PipelineFlags, { stats }: OptimizeResult, steps?: number): void {
  if (flags.stats === undefined) return;
  const { passes, ...totals } = stats;
  const rounded = passes.map((pass) => ({ ...pass, ms: Math.round(pass.ms * 1000) / 1000 }));
  writeOutput(
    flags.stats,
    `${JSON.stringify({ ...totals, steps, passes: rounded }, undefined, 2)}\n`,
  );
}

/** Files that many passes append to. They are written at the end, so a failed run leaves them be. */
class Sinks {
  readonly #files = new Map<string, string[]>();

  append(file: string, text: string): void {
    if (file === "stdout" || file === "-") writeResult(text);
    else if (file === "stderr") writeOutput("/dev/stderr", text);
    else (this.#files.get(file) ?? this.#files.set(file, []).get(file)!).push(text);
  }

  finish(): void {
    for (const [file, parts] of this.#files) writeOutput(file, parts.join(""));
    this.#files.clear();
  }

  /** Dumps under their own names are written at once: they help most when a later pass fails. */
  readonly written = new Set<string>();
}

function writeDump(dump: PassDump, input: string, flags: PipelineFlags, sinks: Sinks): void {
  if (dump.file !== undefined) return sinks.append(dump.file, dump.text);
  const folder = flags.dumpDir ?? ".";
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw fileError("make the folder", folder, error);
  }
  const path = join(folder, `${input === "-" ? "stdin" : basename(input)}.${dump.suffix}`);
  const again = sinks.written.has(path) && !path.endsWith(".dot");
  sinks.written.add(path);
  if (again) appendFileSync(path, dump.text);
  else writeOutput(path, dump.text);
}

function remarkWriter(
  input: Program,
  options: OptimizeOptions,
  { remarks }: PipelineFlags,
  sinks: Sinks,
): OptimizeOptions["onRemark"] {
  if (remarks.length === 0) return undefined;
  const note = (message: string): void => options.report?.({ severity: "note", message });
  const isWanted = remarkFilter(remarks, new Plan(input, options), note);
  // As in GCC, all remarks go to one file.
  const file = remarks.findLast((each) => each.file !== undefined)?.file ?? "stderr";
  for (const each of remarks)
    if (each.file !== undefined && each.file !== file)
      note(`${each.flag}: all remarks go to one file, which is the last one named, '${file}'`);
  return (remark) => void (isWanted(remark) && sinks.append(file, formatRemark(remark)));
}

function formatRemark({ kind, location, message, function: owner }: Remark): string {
  return `${location ? formatLocation(location) : (owner ?? "midend")}: ${kind}: ${message}\n`;
}

async function changePrinter(): Promise<OptimizeOptions["onStep"]> {
  const { diff } = await import("../manager/diff.ts");
  return (step, before) => {
    const text = step.changed ? diff(before, step.program) : "";
    if (text)
      writeMessage(
        `${colours.inverse(`*** ${step.name}: ${step.pass.summary} ***`)}\n${colourDiff(text)}\n`,
      );
  };
}

async function traceTo(file: string, sinks: Sinks): Promise<OptimizeOptions["trace"]> {
  const { pino } = await import("pino");
  sinks.append(file, "");
  const logger = pino({ base: undefined }, { write: (line: string) => sinks.append(file, line) });
  return { info: (fields, message) => logger.info(fields, message) };
}

function timeReport({ passes }: Figures): string {
  const total = passes.reduce((sum, pass) => sum + pass.ms, 0);
  const row = (name: string, ms: number): string =>
    ` ${name.padEnd(24)}: ${ms.toFixed(1).padStart(9)} ms (${((100 * ms) / (total || 1)).toFixed(0).padStart(3)}%)`;
  return [
    "Time variable                     wall",
    ...passes.map((pass) => row(pass.name, pass.ms)),
    row("TOTAL", total),
  ].join("\n");
}
