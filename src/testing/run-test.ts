/** Runs one file that has `dg-` directives. */
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { formatDiagnostic } from "../../ir/diagnostic.ts";
import { decodeSource } from "../../ir/text/source.ts";
import { optimizeChecked } from "../cli/checking.ts";
import { newCommand, parseWithPipeline } from "../cli/command.ts";
import { pipelineOptions } from "../cli/pipeline-options.ts";
import { fileError, readInput } from "../files.ts";
import { load } from "../load.ts";
import { optimize } from "../manager/optimize.ts";
import type { PassDump } from "../manager/options.ts";
import { findDirectives } from "./directives.ts";
import { countMatches, tclRegExp, tclWords } from "./tcl.ts";

export type Verdict = "PASS" | "FAIL" | "XFAIL" | "XPASS" | "UNRESOLVED" | "UNSUPPORTED";

export interface TestResult {
  readonly verdict: Verdict;
  /** What follows the file's name in a `.sum` line. */
  readonly title: string;
  /** Why it did not pass. */
  readonly detail?: string | undefined;
}

export function isFailure({ verdict }: TestResult): boolean {
  return verdict === "FAIL" || verdict === "XPASS" || verdict === "UNRESOLVED";
}

/** The files given, and the `.gimple` and `.c` files under the folders given. */
export function findTests(paths: readonly string[]): string[] {
  return paths.flatMap((path) => {
    try {
      if (!statSync(path).isDirectory()) return path;
      const names = readdirSync(path, { recursive: true, encoding: "utf8" });
      return names
        .filter((name) => /\.(gimple|c)$/.test(name))
        .sort()
        .map((name) => join(path, name));
    } catch (error) {
      throw fileError("read", path, error);
    }
  });
}

/** `extraFlags` follow the test's own. */
export async function runTest(
  file: string,
  extraFlags: readonly string[] = [],
): Promise<TestResult[]> {
  const title = "(test for excess errors)";
  try {
    const directives = findDirectives(decodeSource(readInput(file)), file);
    const given = (name: string): string[] =>
      directives.filter((each) => each.name === name).map((each) => each.words[0] ?? "");
    const argv = [...given("dg-options").slice(-1), ...given("dg-additional-options")].flatMap(
      (each) => tclWords(each),
    );
    const flags = parseWithPipeline<object>(
      newCommand("dg-options", ""),
      [...argv, ...extraFlags],
      "",
    );
    const messages: string[] = [];
    const options = await pipelineOptions(
      flags,
      "O0",
      (each) => each.severity !== "note" && messages.push(formatDiagnostic(each)),
    );
    const { dumps } = (flags.check ? optimizeChecked : optimize)(
      load(file, { flags: flags.forwarded, report: options.report }),
      options,
    );
    const compiled: TestResult = {
      verdict: messages.length > 0 ? "FAIL" : "PASS",
      title,
      detail: messages.join("\n"),
    };
    return [compiled, ...given("dg-final").map((command) => scan(tclWords(command), dumps))];
  } catch (error) {
    return [
      {
        verdict: "FAIL",
        title,
        detail: process.env.MIDEND_DEBUG ? (error as Error).stack : (error as Error).message,
      },
    ];
  }
}

function scan(
  [command = "", pattern = "", ...rest]: readonly string[],
  dumps: readonly PassDump[],
): TestResult {
  const times = command === "scan-tree-dump-times" ? rest.shift() : undefined;
  const [suffix] = rest;
  const title = `${command} ${suffix} "${pattern.replaceAll("\n", "\\n")}"${times === undefined ? "" : ` ${times}`}`;
  if (!/^scan-tree-dump(-times|-not)?$/.test(command)) return { verdict: "UNSUPPORTED", title };
  const texts = dumps
    .filter((dump) => dump.suffix.endsWith(`t.${suffix}`))
    .map((dump) => dump.text);
  if (texts.length === 0) return { verdict: "UNRESOLVED", title, detail: "there is no such dump" };
  const text = texts.join("");
  const found = countMatches(tclRegExp(pattern), text);
  const holds =
    times === undefined ? found > 0 === (command === "scan-tree-dump") : found === Number(times);
  return holds
    ? { verdict: "PASS", title }
    : { verdict: "FAIL", title, detail: `found ${found} times in:\n${text}` };
}
