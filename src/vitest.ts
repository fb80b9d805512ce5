/** `midend/vitest`. Importing it adds the matchers and the snapshot serializer to `expect`. */
import { relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import type { Program } from "../ir/core/program.ts";
import { printStable } from "../ir/text/dump/print/stable.ts";
import type { LoadOptions } from "./io/load.ts";
import { inlineC, inlineGimple, programFrom } from "./testing/inline.ts";
import { matchers, type MidendMatchers } from "./testing/matchers.ts";
import { isFailure, sumLine } from "./testing/results.ts";
import { findTests, runTest } from "./testing/run-test.ts";
import { snapshotOfDump, snapshotOfPipeline, snapshotOfProgram } from "./testing/snapshots.ts";
import { isDump, isFunction, isResult, isStep, isProgram } from "./testing/subjects.ts";

export type { MidendMatchers, Passes, ScanOptions } from "./testing/matchers.ts";

declare module "vitest" {
  interface Matchers<T> extends MidendMatchers<void> {}
}

expect.extend(matchers);
expect.addSnapshotSerializer({
  test: (value: unknown) =>
    [isProgram, isFunction, isResult, isStep, isDump].some((guard) => guard(value)),
  serialize: (value: unknown) => snapshot(value).trimEnd(),
});

/** The text that a snapshot holds of a program, function, dump, step or result of `optimize`. */
export function snapshot(subject: unknown): string {
  if (isFunction(subject)) return printStable(subject);
  if (isDump(subject)) return snapshotOfDump(subject);
  if (isResult(subject)) return snapshotOfPipeline(subject);
  const heading = isStep(subject) ? `;; after ${subject.name}\n` : "";
  return heading + snapshotOfProgram(programFrom(subject));
}

/** A program in `.gimple` text. Backslashes stand for themselves, as they would in a file. */
export function gimple(
  text: TemplateStringsArray,
  ...values: readonly (string | number | bigint)[]
): Program {
  return inlineGimple(String.raw(text, ...values));
}

/** A tag for a template that holds a program. */
export type ProgramTag = (
  text: TemplateStringsArray,
  ...values: readonly (string | number | bigint)[]
) => Program;

/** A program in C, which GCC reads. Backslashes stand for themselves, as they would in a file. */
export function c(...template: Parameters<ProgramTag>): Program;
/** The same with flags for GCC: ``c("-fwrapv", "-m32")`…` ``. */
export function c(...flags: readonly string[]): ProgramTag;
/** The same with the options of `load`: ``c({ after: "ccp1" })`…` ``. */
export function c(options: LoadOptions): ProgramTag;
export function c(...given: readonly unknown[]): Program | ProgramTag {
  const [first] = given;
  if (Array.isArray(first) && "raw" in first) return c({})(...(given as Parameters<ProgramTag>));
  const isOptions = given.length === 1 && typeof first === "object" && !Array.isArray(first);
  if (!isOptions && !given.every((flag) => typeof flag === "string" && !/[{\n]/.test(flag)))
    throw new TypeError('c is a tag for a template: write c`int f…`, or c("-fwrapv")`int f…`');
  const options = isOptions ? (first as LoadOptions) : { flags: given as string[] };
  return (text, ...values) => inlineC(String.raw(text, ...values), options);
}

export interface FolderOptions {
  /** They follow each test's own, as `--check` may. */
  readonly flags?: readonly string[] | undefined;
  /** Whether a file can run on this machine. If not, it is skipped. */
  readonly runIf?: ((file: string) => boolean) | undefined;
  /** Whether `UNSUPPORTED` fails a test, so that no directive goes unchecked. */
  readonly strict?: boolean | undefined;
}

/** Makes a test of each file with `dg-` directives under a folder. */
export function testFolder(folder: string | URL, options: FolderOptions = {}): void {
  const { flags = [], runIf = (): boolean => true, strict = false } = options;
  const path = typeof folder === "string" ? folder : fileURLToPath(folder);
  const files = findTests([path]);
  if (files.length === 0) throw new Error(`there is no .gimple or .c file in ${path}`);
  for (const file of files) {
    const name = relative(path, file) || file;
    it.runIf(runIf(file))(name, async (context) => {
      const dumps: [path: string, actual: string][] = [];
      const results = await runTest(file, flags, { onExpectedDump: (...dump) => dumps.push(dump) });
      const failures = results
        .filter((result) => isFailure(result) || (strict && result.verdict === "UNSUPPORTED"))
        .map((result) => `${sumLine(name, result)}\n${result.detail ?? ""}`.trimEnd());
      if (failures.length > 0) throw new Error(failures.join("\n"));
      for (const [expected, actual] of dumps)
        await context.expect(actual).toMatchFileSnapshot(resolve(expected));
      if (results.every(({ verdict }) => verdict === "UNSUPPORTED"))
        context.skip(results[0]?.title);
    });
  }
}
