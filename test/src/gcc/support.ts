import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { inspect } from "../../../ir/function/snapshot.ts";
import type { Program } from "../../../ir/core/program.ts";
import { symbolsOf } from "../../../ir/core/symbols.ts";
import { formatStatement } from "../../../ir/text/dump/print/format.ts";
import { findFault } from "../../../ir/verify/index.ts";
import { importC, type ImportOptions } from "../../../src/gcc/import.ts";

export const c = (text: string | Uint8Array, options: ImportOptions = {}) =>
  importC({ text, name: "test.c" }, options);

export const statementsOf = (program: Program) =>
  program.functions.flatMap(({ blocks }) => blocks.flatMap((b) => [...b.phis, ...b.statements]));

export const linesOf = (program: Program) =>
  statementsOf(program).map((statement) => formatStatement(statement));

export const variableOf = (program: Program, name: string) => symbolsOf(program).variable(name)!;

/** What the verifier rejects, and what came through as a barrier. */
export function flawsOf(program: Program) {
  const faults = program.functions.flatMap((definition) => {
    const fault = inspect(definition, symbolsOf(program), findFault);
    return fault ? [`${definition.name}: ${fault.message}`] : [];
  });
  const barriers = statementsOf(program).flatMap((s) => (s.kind === "opaque" ? [s.text] : []));
  return [...faults, ...barriers];
}

/** A folder with some files, for the length of a test. */
export function folderWith(files: Record<string, string | Uint8Array> = {}) {
  const folder = mkdtempSync(join(tmpdir(), "midend-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, contents] of Object.entries(files)) {
    writeFileSync(join(folder, name), contents, { mode: 0o755 });
  }
  return folder;
}
