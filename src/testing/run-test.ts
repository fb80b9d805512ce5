/** Runs one file that has `dg-` directives. */
import { remarkFilter } from "../options/remarks.ts";
import { checkOptionsOf, executionOf, refuseIdleExecution } from "../options/execution.ts";
import { Plan } from "../manager/plan.ts";
import { existsSync } from "node:fs";
import { resolve, sep } from "node:path";
import { formatDiagnostic, InputError, UsageError } from "../../ir/support/diagnostic.ts";
import { formatLocation } from "../../ir/core/location.ts";
import type { Program } from "../../ir/core/program.ts";
import { symbolsOf } from "../../ir/core/symbols.ts";
import { decodeSource } from "../../ir/text/source.ts";
import { requireSameWithDebug } from "../check/compare-debug.ts";
import { optimizeChecked } from "../check/checked.ts";
import { withDisplayColumns } from "../diagnostics/source-lines.ts";
import { readInput, writeOutput } from "../io/files.ts";
import { findGcc, runTool } from "../gcc/toolchain.ts";
import { load } from "../io/load.ts";
import { CheckError, PassError } from "../manager/errors.ts";
import { optimize, type OptimizeResult } from "../manager/optimize.ts";
import { diffTexts, shortened } from "../manager/stable-diff.ts";
import { directiveError, findDirectives, type Directive } from "./directives.ts";
import { execute, EXECUTION, linkErrors } from "./execution.ts";
import { checkMessages } from "./messages.ts";
import { judge, unsupported, type TestResult } from "./results.ts";
import { runFinal } from "./scans.ts";
import { snapshotOfProgram } from "./snapshots.ts";
import { readTestCase, type Action, type TestCase } from "./test-case.ts";
import { testSetting, type TestSetting } from "./test-flags.ts";

export { findTests } from "./find-tests.ts";
export { isFailure, type TestResult, type Verdict } from "./results.ts";

export interface TestOptions {
  /** Write the expected dump, `FILE.expected`, in place of comparing with it. */
  readonly update?: boolean | undefined;
  /** Takes the dump to compare with `FILE.expected`, if that exists, in our place. */
  readonly onExpectedDump?: ((path: string, actual: string) => void) | undefined;
}

const COMPILATION = "(test for excess errors)";
const TORTURE_LEVELS = ["-O0", "-O1", "-O2", "-Os"];

/** `extraFlags` follow the test's own. Whatever goes wrong is among the results. */
export async function runTest(
  file: string,
  extraFlags: readonly string[] = [],
  options: TestOptions = {},
): Promise<TestResult[]> {
  try {
    const directives = findDirectives(decodeSource(readInput(file)), file);
    const folders = resolve(file).split(sep).slice(0, -1);
    const context = { file, directives, folders, extraFlags, options, inputs: new Map() };
    const isTorture = folders.some((name) => name === "torture" || name.endsWith("c-torture"));
    if (!isTorture || extraFlags.some((flag) => /^(-O|--passes)/.test(flag)))
      return await runAt(directives.length === 0 ? ["-O2"] : [], context);

    const results: TestResult[] = [];
    for (const level of TORTURE_LEVELS) {
      const quiet = folders.includes("torture") ? [] : ["-w"];
      const own = await runAt(
        [level, ...quiet],
        level === "-O2" ? context : { ...context, options: undefined },
      );
      results.push(...own.map((result) => ({ ...result, title: `  ${level}  ${result.title}` })));
    }
    return results;
  } catch (error) {
    return [{ verdict: "UNRESOLVED", title: COMPILATION, detail: describe(error) }];
  }
}

interface Context {
  readonly file: string;
  readonly directives: readonly Directive[];
  /** Those that the file is in. GCC's suites tell by them what a test is for. */
  readonly folders: readonly string[];
  readonly extraFlags: readonly string[];
  /** Absent in a run that has no expected dump. */
  readonly options: TestOptions | undefined;
  /** By the flags that they were read with, so that GCC runs once for all levels. */
  readonly inputs: Map<string, Program>;
}

async function runAt(suiteFlags: readonly string[], context: Context): Promise<TestResult[]> {
  const { file, directives, extraFlags } = context;
  const { test, target } = readTestCase(file, directives, suiteFlags, extraFlags);
  if (test.skip) return [unsupported("", test.skip)];
  if (test.action === "preprocess") return [unsupported("", "it tests the preprocessor")];

  const words = [...suiteFlags, ...test.options, ...test.additionalOptions, ...extraFlags];
  const output: string[] = [];
  const setting = await testSetting(file, words, (diagnostic) => {
    if (diagnostic.severity !== "warning" || !words.includes("-w"))
      output.push(formatDiagnostic(withDisplayColumns(diagnostic)));
  });
  const { result, crash } = compile(test, setting, context, output);
  const { results, excess } = checkMessages(test, output.join("\n"), () =>
    frontEndMessages(file, setting, test.options.length > 0 ? words : ["-pedantic", ...words]),
  );
  const action = test.action ?? defaultAction(context, result?.program);
  if (action !== "run") refuseIdleExecution(setting.flags, setting.flags.check === true);
  const isOptimized = setting.flags.passes !== undefined || setting.options.level !== "O0";
  // C is always read as for -O2, so at -O0 the calls that `__OPTIMIZE__` guards are still there.
  if (result && (action === "link" || action === "run") && isOptimized)
    excess.push(...linkErrors(result.program, setting.flags.gcc));
  const problem = crash ?? (excess.length > 0 ? excess.join("\n") : undefined);
  results.push(judge(COMPILATION, problem, test.xfail.compile));

  if (action === "run" && result)
    results.push(...execute(test, result.program, executionOf(setting.flags)));
  else if (action === "run" && !test.xfail.compile)
    results.push({ verdict: "UNRESOLVED", title: EXECUTION, detail: "it did not compile" });
  for (const directive of test.finals) {
    try {
      const scan = runFinal(directive.words[0] ?? "", result?.dumps ?? [], target, setting);
      const isMoot = !result && scan?.verdict === "UNRESOLVED";
      if (scan) results.push(isMoot ? { ...scan, detail: "it did not compile" } : scan);
    } catch (error) {
      const detail = describe(directiveError(directive, error));
      results.push({ verdict: "UNRESOLVED", title: `dg-final, line ${directive.line}`, detail });
    }
  }
  for (const [name, reason] of test.unchecked) results.push(unsupported(name, reason));
  if (result && context.options)
    results.push(...expectedDump(file, result.program, context.options));
  return results;
}

/** Errors in the input go to `output`, where a `dg-error` may expect them. Others are a crash. */
function compile(
  { sources }: TestCase,
  { flags, options }: TestSetting,
  { inputs }: Context,
  output: string[],
): { result?: OptimizeResult; crash?: string } {
  try {
    const loading = { gcc: flags.gcc, flags: flags.forwarded, report: options.report };
    const key = JSON.stringify([sources, flags.forwarded]);
    const input = inputs.get(key) ?? inputs.set(key, load(sources, loading)).get(key)!;
    const plan = new Plan(input, options);
    // A test written for GCC may ask for the remarks of a pass that we lack.
    const known = flags.remarks.filter(({ pass }) => pass === undefined || plan.knows(pass));
    const isWanted = remarkFilter(known, plan, () => {});
    const result = (flags.check ? optimizeChecked : optimize)(input, {
      ...options,
      ...(flags.check && checkOptionsOf(flags)),
      history: false,
      notesOnPlugins: false,
      onRemark:
        flags.remarks.length === 0
          ? undefined
          : (remark) => {
              const { kind, location, message } = remark;
              if (location && isWanted(remark))
                output.push(`${formatLocation(location)}: ${kind}: ${message}`);
            },
    });
    if (flags.compareDebug) requireSameWithDebug(input, sources, loading, options);
    return { result };
  } catch (error) {
    if (!(error instanceof InputError)) return { crash: describe(error) };
    output.push(error.message);
    return {};
  }
}

/** Without `dg-do`, `gcc.c-torture/execute` runs its tests. So do we a bare program from elsewhere. */
function defaultAction({ folders, directives }: Context, program: Program | undefined): Action {
  const hasMain = !program || symbolsOf(program).definition("main") !== undefined;
  if (folders.slice(-2).includes("execute")) return hasMain ? "run" : "compile";
  const onlyCompiles = folders.at(-1) === "compile" || folders.includes("gcc.dg");
  return program && hasMain && directives.length === 0 && !onlyCompiles ? "run" : "compile";
}

function frontEndMessages(file: string, { flags }: TestSetting, words: readonly string[]): string {
  if (!/\.[ci]$/.test(file)) return "";
  const warnings = words.filter((word) => /^-(W(?![alp],)|O|pedantic)/.test(word));
  const options = ["-fsyntax-only", "-fdiagnostics-plain-output", ...flags.forwarded, ...warnings];
  return runTool(findGcc(flags.gcc), [...options, resolve(file)]).stderr;
}

function expectedDump(file: string, program: Program, options: TestOptions): TestResult[] {
  const path = `${file}.expected`;
  const exists = existsSync(path);
  if (!exists && !options.update) return [];
  const actual = snapshotOfProgram(program);
  if (options.onExpectedDump) {
    options.onExpectedDump(path, actual);
    return [];
  }
  const expected = exists
    ? Buffer.from(readInput(path)).toString().replaceAll("\r\n", "\n")
    : undefined;
  if (expected === actual) return [judge("expected dump", undefined)];
  if (options.update) {
    writeOutput(path, actual);
    return [judge(`expected dump (${exists ? "refreshed" : "written"})`, undefined)];
  }
  const diff = shortened(diffTexts(expected!, actual, path));
  return [judge("expected dump", `${diff}\nif the change is right, --update accepts it`)];
}

function describe(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (process.env.MIDEND_DEBUG) return error.stack ?? error.message;
  const isForUsers = [InputError, UsageError, PassError, CheckError].some(
    (kind) => error instanceof kind,
  );
  return isForUsers ? error.message : `internal error: ${error.message}`;
}
