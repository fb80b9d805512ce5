/** What `dg-do link` and `dg-do run` do with the optimized program. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { builtinNamed } from "../../ir/builtins/index.ts";
import { hasAttribute, ownFunctions, type Program } from "../../ir/core/program.ts";
import { symbolsUsedBy } from "../../ir/core/references.ts";
import { findCommand, gccCommand, runTool } from "../gcc/toolchain.ts";
import type { Execution } from "../options/execution.ts";
import { formatStop, run } from "../run/index.ts";
import { withScratch } from "../io/scratch.ts";
import { explainScan } from "./nearest-lines.ts";
import { judge, unsupported, type TestResult } from "./results.ts";
import { tclRegExp } from "./tcl-regexp.ts";
import type { TestCase } from "./test-case.ts";

/** Under vitest nothing can interrupt a test, so an endless loop must end by itself. */
const MOST_STEPS = 5_000_000_000;

export const EXECUTION = "execution test";

export function execute(test: TestCase, program: Program, execution: Execution): TestResult[] {
  const { outcome, status, stdout, stderr } = run(program, { ...execution, maxSteps: MOST_STEPS });
  if (outcome.kind === "stopped" && outcome.reason === "unsupported")
    return [unsupported(EXECUTION, outcome.message)];
  const ending =
    outcome.kind === "stopped"
      ? formatStop(outcome)
      : outcome.kind === "aborted"
        ? "the program aborted"
        : `the program exited with status ${status}`;
  const output = stdout + stderr;
  const failed = status !== 0;
  const asExpected =
    failed === test.shouldFail && !(outcome.kind === "stopped" && outcome.reason === "limit");
  const problem = `${ending}${test.shouldFail ? ", and should have failed" : ""}\n${output.slice(-1000)}`;
  const results = [
    judge(
      EXECUTION,
      asExpected ? undefined : problem.trimEnd(),
      test.xfail.run || test.xfail.action,
    ),
  ];
  if (test.output !== undefined && asExpected) {
    const pattern = tclRegExp(test.output);
    const mismatch =
      output.search(pattern) >= 0 ? undefined : explainScan(pattern, output, "the output", 0);
    results.push(judge("output pattern test", mismatch, test.xfail.output));
  }
  return results;
}

/**
 * The linker's complaints. Many tests call a `link_error` that is defined nowhere, and pass only
 * if the call is optimized away. Whether a library defines a name is for the real linker to say.
 */
export function linkErrors(program: Program, gcc: string | undefined): string[] {
  const used = new Set(ownFunctions(program).flatMap((each) => [...symbolsUsedBy(each)]));
  const doubtful = program.declarations
    .filter((each) => used.has(each.name) && !hasAttribute(each, "weak"))
    .filter(({ name, location }) => !builtinNamed(name) && !location?.file.startsWith("/usr/"))
    .map(({ name, assemblerName }) => assemblerName ?? name)
    .filter((name) => /^(?!__(builtin|atomic|sync)_)[a-z_]\w*$/i.test(name));
  if (doubtful.length === 0) return [];
  const linker = findCommand(gccCommand(gcc));
  const missing = linker
    ? undefinedAmong(doubtful, linker)
    : doubtful.filter((name) => /^link_(error|fail)/.test(name));
  return missing.map((name) => `undefined reference to '${name}'`);
}

function undefinedAmong(names: readonly string[], gcc: string): string[] {
  return withScratch((scratch) => {
    const source = join(scratch, "link.c");
    const uses = names.map(
      (name, i) => `extern char u${i} __asm__ ("${name}"); void *p${i} = &u${i};\n`,
    );
    writeFileSync(source, `${uses.join("")}int main (void) { return 0; }\n`);
    const { stderr } = runTool(gcc, [source, "-lm", "-o", join(scratch, "linked")]);
    return names.filter((name) => stderr.includes(`undefined reference to \`${name}'`));
  });
}
