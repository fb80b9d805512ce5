/** The matchers of `midend/vitest`. Each gives its verdict, and the message for the other one. */
import { ownFunctions, type FunctionDefinition, type Program } from "../../ir/core/program.ts";
import { symbolsOf } from "../../ir/core/symbols.ts";
import { printCanonical, printVariable } from "../../ir/text/dump/print/stable.ts";
import { printDump } from "../../ir/text/dump/print/index.ts";
import type { PipelineEntry } from "../../passes/pipeline.ts";
import { bisect, describeFailure } from "../check/bisect.ts";
import { check } from "../check/check.ts";
import { compareDebug, hasDebugBinds } from "../check/compare-debug.ts";
import { describeCoverage } from "../check/coverage.ts";
import type { CheckOptions } from "../check/options.ts";
import { optimize, type OptimizeResult } from "../manager/optimize.ts";
import type { OptimizeOptions, Step } from "../manager/options.ts";
import { diffSymbols, shortened } from "../manager/stable-diff.ts";
import { isInlineC, programFrom } from "./inline.ts";
import { explainScan } from "./nearest-lines.ts";
import { dumpsCalled } from "./scans.ts";
import { changesOf } from "./snapshots.ts";
import { isDump, isFunction, isResult, isStep } from "./subjects.ts";
import { literally } from "./tcl-regexp.ts";
import { withoutTemporaries } from "./temporaries.ts";

/** A pass, a list of passes, or the text of `--passes=`. */
export type Passes = PipelineEntry | readonly PipelineEntry[];

export interface ScanOptions {
  /** Exactly so many matches; by default at least one. */
  readonly times?: number | undefined;
  /** In the result of `optimize`: the instance to look after. By default the end. */
  readonly after?: string | undefined;
}

/** Where a program is wanted, a string of C or of `.gimple` text will do. */
export interface MidendMatchers<R = void> {
  /** The dump has this text, or a match of this expression. A string is scanned as it is. */
  toMatchDump(pattern: string | RegExp, options?: ScanOptions): R;
  /** The passes leave this program alone. */
  toBeUnchangedBy(passes: Passes, options?: OptimizeOptions): R;
  /** The two differ at most in the names of values, variables and blocks. */
  toEqualUpToRenaming(expected: Program | FunctionDefinition | string): R;
  /** The passes turn this program into that one, up to renaming. */
  toOptimizeTo(passes: Passes, expected: Program | string, options?: OptimizeOptions): R;
  /** The program behaves after each pass as it did before, as for `--check`. */
  toKeepBehaviourUnder(passes: Passes, options?: OptimizeOptions & CheckOptions): R;
  /** The passes make the same code without this program's debug binds, as for `-fcompare-debug`. */
  toPassCompareDebug(passes: Passes, options?: OptimizeOptions): R;
}

interface Verdict {
  readonly pass: boolean;
  message(): string;
}

type Implementations = {
  [K in keyof MidendMatchers]: (
    subject: unknown,
    ...rest: Parameters<MidendMatchers[K]>
  ) => Verdict;
};

export const matchers: Implementations = {
  toMatchDump(subject, pattern, { times, after } = {}) {
    const expression =
      typeof pattern === "string"
        ? new RegExp(literally(pattern), "g")
        : new RegExp(pattern, `${pattern.flags.replace(/[gy]/g, "")}g`);
    const { text, where } = dumpOf(subject, after);
    const found = text.match(expression)?.length ?? 0;
    const shown = typeof pattern === "string" ? JSON.stringify(pattern) : String(pattern);
    const pass = times === undefined ? found > 0 : found === times;
    const wanted = `${pass ? "did not expect" : "expected"} ${shown}${times === undefined ? "" : ` ${times} times`}`;
    return { pass, message: () => `${wanted}: ${explainScan(expression, text, where, found)}` };
  },

  toBeUnchangedBy(subject, passes, options) {
    const result = optimize(programFrom(subject), withPasses(passes, options));
    const changes = changesOf(result, 2);
    const pass = changes.length === 0;
    const message = (): string =>
      pass
        ? `expected a change, but ${names(result.steps)} made none`
        : `expected no change, but ${changers(result)} made this one\n${shortened(changes)}`;
    return { pass, message };
  },

  toEqualUpToRenaming(subject, expected) {
    const alone = isFunction(subject) || isFunction(expected);
    const wanted = typeof expected === "string" ? programFrom(expected) : expected;
    const inC = isInlineC(wanted) ? wanted : undefined;
    const diff = diffSymbols(canonical(wanted, alone, inC), canonical(subject, alone, inC));
    const made = isResult(subject)
      ? ` (${subject.steps.some(({ changed }) => changed) ? `changed by ${changers(subject)}` : `${names(subject.steps)} changed nothing`})`
      : isStep(subject)
        ? ` (after '${subject.name}')`
        : "";
    const message = (): string =>
      diff.length === 0
        ? `expected a difference besides names, but the IR${made} has none`
        : `the IR${made} is not the one expected (- expected, + received)\n${shortened(diff)}`;
    return { pass: diff.length === 0, message };
  },

  toOptimizeTo(subject, passes, expected, options) {
    const result = optimize(programFrom(subject), withPasses(passes, options));
    return matchers.toEqualUpToRenaming(result, expected);
  },

  toKeepBehaviourUnder(subject, passes, options) {
    const all = withPasses(passes, options);
    const { failure, tried, untried, coverage } = check(programFrom(subject), all);
    if (failure?.error) throw failure.error;
    if (failure)
      return { pass: false, message: () => describeFailure(failure, bisect(failure, all)) };
    // Neither this nor its negation may hold for want of evidence.
    if (tried.length === 0) {
      const reasons = untried.map((each) => `\n  ${each.function}: ${each.reason}`).join("");
      throw new Error(`no function could be run, so behaviour was not compared${reasons}`);
    }
    if (coverage.unchecked.length > 0 && coverage.ran.length + coverage.alone.length === 0)
      throw new Error(
        `no changed function could be run, so behaviour was not compared\n  ${describeCoverage(coverage)}`,
      );
    return {
      pass: true,
      message: () => `expected other behaviour, but ${tried.join(", ")} kept theirs`,
    };
  },

  toPassCompareDebug(subject, passes, options) {
    const program = programFrom(subject, { flags: ["-g"] });
    if (!hasDebugBinds(program))
      throw new Error(
        'the program has no debug binds; read it with the flag -g, as c("-g")`…` does',
      );
    const difference = compareDebug(program, withPasses(passes, options));
    return {
      pass: !difference,
      message: () => difference?.message ?? "expected debug binds to change the code",
    };
  },
};

function withPasses<O extends OptimizeOptions>(passes: Passes, options: O | undefined): O {
  return { ...(options as O), history: true, passes: [passes].flat() };
}

function names(steps: readonly Step[]): string {
  const all = [...new Set(steps.map(({ name }) => `'${name}'`))];
  return all.length > 8
    ? `${all.slice(0, 8).join(", ")} and others`
    : all.join(", ") || "the pipeline";
}

function changers({ steps }: OptimizeResult): string {
  return names(steps.filter(({ changed }) => changed));
}

/**
 * By symbol. A function that is `alone` need not even have the other's name. `inC` is the expected
 * program, if that is written in C.
 */
function canonical(
  subject: unknown,
  alone: boolean,
  inC: Program | undefined,
): Map<string, string> {
  const plain = (each: FunctionDefinition, program: Program): FunctionDefinition =>
    inC ? withoutTemporaries(each, symbolsOf(program)) : each;
  if (isFunction(subject))
    return new Map([["function", printCanonical(inC ? plain(subject, inC) : subject)]]);
  const program = programFrom(subject);
  const functions = ownFunctions(program).map((each) => plain(each, program));
  if (alone && functions.length !== 1)
    throw new TypeError(
      `a function cannot be compared with a program of ${functions.length}; pick one`,
    );
  if (alone) return new Map([["function", printCanonical(functions[0]!)]]);
  const variables = program.variables.filter(({ defined }) => defined);
  return new Map([
    ...variables.map((each) => [each.name, printVariable(each)] as const),
    ...functions.map((each) => [each.name, printCanonical(each)] as const),
  ]);
}

function dumpOf(subject: unknown, after: string | undefined): { text: string; where: string } {
  if (after !== undefined) {
    if (!isResult(subject)) throw new TypeError("'after' needs the result of optimize");
    return dumpAfter(subject, after);
  }
  if (typeof subject === "string") return { text: subject, where: "the text" };
  if (isDump(subject)) return { text: subject.text, where: `the dump of '${subject.instance}'` };
  if (isStep(subject))
    return { text: printDump(subject.program), where: `the IR after '${subject.name}'` };
  const where = isResult(subject) ? `the IR after ${names(subject.steps)}` : "the IR";
  return { text: printDump(programFrom(subject)), where };
}

/** The dump that was asked for, with its details, or else the program as that pass left it. */
function dumpAfter(result: OptimizeResult, name: string): { text: string; where: string } {
  const [suffix, ...others] = dumpsCalled(name, result.dumps);
  if (suffix !== undefined && others.length === 0) {
    const rounds = result.dumps.filter((dump) => dump.suffix === suffix);
    return { text: rounds.map(({ text }) => text).join(""), where: `the dump of '${name}'` };
  }
  const step = result.steps.findLast((each) => each.name === name || `${each.name}1` === name);
  if (step) return dumpOf(step, undefined);
  const instances = [...new Set(result.steps.map((each) => each.name))].join(", ");
  throw new TypeError(`the pipeline has no instance '${name}'; it has ${instances || "none"}`);
}
