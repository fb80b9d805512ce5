/** Reads C by running GCC with our plugin, which hands over the program in SSA form. */
import type { SpawnSyncReturns } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { UsageError, type Report } from "../../ir/support/diagnostic.ts";
import { operators } from "../../ir/core/operators.ts";
import {
  countStatements,
  emptyProgram,
  ownFunctions,
  SPECULATES_SHIFTS,
  type Program,
} from "../../ir/core/program.ts";
import type { Statement } from "../../ir/core/statements.ts";
import { didYouMean } from "../../ir/support/suggest.ts";
import { readDump } from "../../ir/text/dump/read/index.ts";
import { withScratch } from "../io/scratch.ts";
import { decodeProgram } from "./decode/program.ts";
import type { RawRefusal, RawUnit } from "./decode/unit.ts";
import { gccError, messageFlags } from "./errors.ts";
import { layoutFromFlags, semanticsFromFlags } from "./flags.ts";
import { findPlugin } from "./plugin-cache.ts";
import { prepareSource, type CInput, type PreparedSource } from "./source.ts";
import { findGcc, runTool } from "./toolchain.ts";

export interface ImportOptions {
  /** By default `MIDEND_GCC`, or else `gcc` on the path. */
  readonly gcc?: string | undefined;
  /** They follow `-O2` on GCC's command line. */
  readonly flags?: readonly string[] | undefined;
  /** A pass of GCC, as its dump is named: `ccp1`, `optimized`. By default `ssa`. */
  readonly after?: string | undefined;
  readonly report?: Report | undefined;
}

/** Whoever reads several files hears of a missing plugin once. */
const toldOfFallback = new WeakSet<Report>();

export function importC(input: CInput, options: ImportOptions = {}): Program {
  const gcc = findGcc(options.gcc);
  return withScratch((scratch) => {
    const source = prepareSource(input, scratch);
    const program = importWithPlugin(gcc, source, scratch, options);
    if (ownFunctions(program).length === 0) {
      options.report?.({
        severity: "note",
        location: { file: source.name, line: 0, column: 0 },
        message:
          "this file yields no function; GCC drops unused static and inline functions unless " +
          "given -fkeep-static-functions or -fkeep-inline-functions",
      });
    }
    return (options.after ?? "ssa") === "ssa" ? program : markSpeculatedShifts(program);
  });
}

function importWithPlugin(
  gcc: string,
  source: PreparedSource,
  scratch: string,
  options: ImportOptions,
  rebuild: boolean = false,
): Program {
  const { flags = [], after = "ssa", report } = options;
  const plugin = findPlugin(gcc, scratch, rebuild);
  if (plugin.path === undefined) {
    if (report && !toldOfFallback.has(report)) {
      toldOfFallback.add(report);
      report({
        severity: "warning",
        message: `${plugin.reason}, so C is read from GCC's dump, which lacks struct layouts, initializers, linkage and most attributes`,
        notes: [{ message: `to have them all: ${plugin.install}` }],
      });
    }
    return importFromDump(gcc, source, scratch, options);
  }

  const output = join(scratch, "unit.json");
  const result = compile(gcc, source, scratch, [
    ...flags,
    `-fplugin=${plugin.path}`,
    `-fplugin-arg-midend-output=${output}`,
    `-fplugin-arg-midend-after=${after}`,
    `-fplugin-arg-midend-operators=${Object.keys(operators).join()}`,
  ]);
  if (result.status !== 0 || !existsSync(output)) {
    // The cached file is damaged, or the `gcc` is a script that has come to run another version.
    if (!rebuild && /(load|initialize) plugin|Bus error/.test(result.stderr)) {
      return importWithPlugin(gcc, source, scratch, options, true);
    }
    throw gccError(result, source);
  }
  const unit = JSON.parse(readFileSync(output, "utf8")) as RawUnit | RawRefusal;
  if (unit[0] !== "unit") throw new UsageError(whyRefused(after, unit));
  return decodeProgram(unit, (file) => (file === source.path ? source.name : file), report);
}

function importFromDump(
  gcc: string,
  source: PreparedSource,
  scratch: string,
  { flags = [], after = "ssa", report }: ImportOptions,
): Program {
  const dump = join(scratch, "unit.dump");
  if (!/^\w+$/.test(after)) throw new UsageError(whyRefused(after, ["unknown", []]));
  const result = compile(gcc, source, scratch, [...flags, `-fdump-tree-${after}=${dump}`]);
  if (result.status !== 0) {
    const isUnknown = /unrecognized command.line option '-fdump-tree-/.test(result.stderr);
    throw isUnknown ? new UsageError(whyRefused(after, ["unknown", []])) : gccError(result, source);
  }
  const layout = layoutFromFlags(flags);
  const text = existsSync(dump) ? readFileSync(dump, "utf8") : "";
  if (!/^{$/m.test(text)) {
    if (after === "ssa" || after === "optimized") return emptyProgram(layout);
    throw new UsageError(whyRefused(after, ["off", []]));
  }
  const semantics = semanticsFromFlags(flags);
  return readDump(text, {
    file: `${source.name} (GCC's ${after} dump)`,
    layout,
    semantics,
    report,
  });
}

/** With its output in `scratch`, where any dump that the flags ask for goes too. */
function compile(
  gcc: string,
  source: PreparedSource,
  scratch: string,
  flags: readonly string[],
): SpawnSyncReturns<string> {
  const output = ["-S", "-o", join(scratch, "unit.s")];
  return runTool(gcc, ["-O2", ...flags, ...messageFlags, ...output, ...source.flags, source.path]);
}

function whyRefused(pass: string, [reason, passes]: RawRefusal): string {
  switch (reason) {
    case "unknown":
      return `GCC has no pass '${pass}'${didYouMean(pass, passes) || "; 'gcc -fdump-passes' lists them"}`;
    case "early":
      return `GCC runs '${pass}' before functions are in SSA form; did you mean 'ssa', the earliest point?`;
    case "rtl":
      return `'${pass}' is a pass on RTL; did you mean 'optimized', the last point in SSA form?`;
    case "off":
      return `GCC did not run '${pass}' on any function: it is off with these flags, or has nothing to work on; ${otherInstance(pass, passes)}'gcc -fdump-passes' shows what is on`;
  }
}

/** At `-O2` the first instance of some passes, such as `dce1`, is off. */
function otherInstance(pass: string, passes: readonly string[]): string {
  const stem = (name: string): string => name.replace(/^tree-|\d+$/g, "");
  const instances = passes.filter((name) => stem(name) === stem(pass));
  const next = instances[Math.max(instances.indexOf(pass.replace(/^tree-/, "")), 0) + 1];
  return next ? `did you mean '${next}'? ` : "";
}

function markSpeculatedShifts(program: Program): Program {
  const isVariableShift = (statement: Statement): boolean =>
    statement.kind === "assign" &&
    operators[statement.op].shape === "shift" &&
    statement.operands[1]!.kind === "ssa";
  const functions = program.functions.map((definition) => {
    if (countStatements(definition, isVariableShift) === 0) return definition;
    return Object.freeze({
      ...definition,
      attributes: [...definition.attributes, { name: SPECULATES_SHIFTS, arguments: [] }],
    });
  });
  return { ...program, functions };
}
