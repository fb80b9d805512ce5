/** Reads C by running GCC with our plugin, which hands over the program in SSA form. */
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError, UsageError, type Report } from "../../ir/diagnostic.ts";
import { operators } from "../../ir/operators.ts";
import { ownFunctions, type Program } from "../../ir/program.ts";
import { didYouMean } from "../../ir/suggest.ts";
import { decodeProgram } from "./decode/program.ts";
import type { RawRefusal, RawUnit } from "./decode/unit.ts";
import { gccError, messageFlags } from "./errors.ts";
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

export function importC(input: CInput, options: ImportOptions = {}): Program {
  const gcc = findGcc(options.gcc);
  const scratch = mkdtempSync(join(tmpdir(), "midend-"));
  try {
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
    return program;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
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
  if (plugin.path === undefined) throw new InputError({ message: plugin.reason });

  const output = join(scratch, "unit.json");
  const { status, signal, stderr, error } = runTool(gcc, [
    "-O2",
    ...flags,
    ...messageFlags,
    `-fplugin=${plugin.path}`,
    `-fplugin-arg-midend-output=${output}`,
    `-fplugin-arg-midend-after=${after}`,
    `-fplugin-arg-midend-operators=${Object.keys(operators).join()}`,
    "-S",
    "-o",
    join(scratch, "unit.s"),
    ...source.flags,
    source.path,
  ]);
  if (status !== 0 || !existsSync(output)) {
    // The cached file is damaged, or the `gcc` is a script that has come to run another version.
    if (!rebuild && /(load|initialize) plugin|Bus error/.test(stderr ?? "")) {
      return importWithPlugin(gcc, source, scratch, options, true);
    }
    const ending = signal ? `was killed by ${signal}` : `gave no program (exit status ${status})`;
    throw gccError(stderr ?? "", source, error ? `did not run (${error.message})` : ending);
  }
  const unit = JSON.parse(readFileSync(output, "utf8")) as RawUnit | RawRefusal;
  if (unit[0] !== "unit") throw new UsageError(whyRefused(after, unit));
  return decodeProgram(unit, (file) => (file === source.path ? source.name : file), report);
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
      return `GCC did not run '${pass}' on any function: it is off with these flags, or has nothing to work on; 'gcc -fdump-passes' shows what is on`;
  }
}
