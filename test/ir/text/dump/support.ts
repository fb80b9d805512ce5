import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Program } from "../../../../ir/core/program.ts";
import { printDump } from "../../../../ir/text/dump/print/index.ts";
import { readDump } from "../../../../ir/text/dump/read/index.ts";

const near = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export const features = near("fixtures/features.c");
export const corpus = readdirSync(near("../../../../bench/corpus"))
  .filter((name) => name.endsWith(".c"))
  .map((name) => [name, near(`../../../../bench/corpus/${name}`)] as const);

/** What GCC prints for `-fdump-tree-DUMP`. */
export function gccDump(file: string, dump: string, flags: string[] = []): string {
  const command = ["-O2", "-w", "-S", "-o", "/dev/null", ...flags, `-fdump-tree-${dump}=stdout`];
  return execFileSync("gcc", [...command, file], { encoding: "utf8", maxBuffer: 2 ** 28 });
}

/** A dump of one function. */
export function dumpOf(signature: string, declarations: string, body: string): string {
  const lines = (text: string): string =>
    text
      .split(/\s*\|\s+/)
      .map((line) => `  ${line}\n`)
      .join("");
  return `${signature}\n{\n${lines(declarations)}\n  <bb 2> :\n${lines(body)}\n}\n\n`;
}

export function reprint(text: string): string {
  return printDump(readDump(text));
}

export function statementsOf({ functions }: Program) {
  return functions.flatMap(({ blocks }) => blocks.flatMap((b) => [...b.phis, ...b.statements]));
}

export function edgesOf({ functions }: Program): string[] {
  return functions.flatMap(({ blocks }) =>
    blocks.flatMap(({ id, successors }) => successors.map((e) => `${id} ${e.kind} ${e.to}`)),
  );
}
