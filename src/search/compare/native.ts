/** Builds a program's emitted C and measures it. */
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../../ir/support/diagnostic.ts";
import type { Program } from "../../../ir/core/program.ts";
import { printC } from "../../../ir/text/c/print/index.ts";
import { findGcc, runTool } from "../../gcc/toolchain.ts";
import type { Execution } from "../objective.ts";
import { errorCode } from "../../io/files.ts";
import { withScratch } from "../../io/scratch.ts";
import { spreadOf, type Spread } from "./statistics.ts";

/** It builds at `-O0`, since GCC's own passes would even out what ours left different. */
export function measureNative(
  program: Program,
  {
    gcc: command,
    args = [],
    stdin = "",
    entry = "main",
  }: Execution & { readonly gcc?: string | undefined },
  runs: number,
): { textBytes: number; nativeMs?: Spread } {
  const gcc = findGcc(command);
  return withScratch((folder) => {
    const file = (suffix: string): string => join(folder, `program.${suffix}`);
    const target = program.layout.target === "i386" ? ["-m32"] : [];
    writeFileSync(file("c"), printC(program));
    outputOf(gcc, [...target, "-O0", "-w", "-c", file("c"), "-o", file("o")]);
    const sections = outputOf("size", ["-A", file("o")]).matchAll(/^\.text\S*\s+(\d+)/gm);
    const textBytes = [...sections].reduce((sum, [, bytes]) => sum + Number(bytes), 0);
    if (runs === 0 || entry !== "main") return { textBytes };
    outputOf(gcc, [...target, file("o"), "-lm", "-o", file("exe")]);
    const times = Array.from({ length: runs }, () => {
      const started = performance.now();
      const { error, signal } = spawnSync(file("exe"), args, {
        cwd: folder,
        input: stdin,
        stdio: ["pipe", "ignore", "ignore"],
        timeout: 60_000,
      });
      if ((error && errorCode(error) !== "EPIPE") || (signal && signal !== "SIGABRT"))
        throw new InputError({
          message: `--native: the program failed: ${error?.message ?? signal}`,
        });
      return performance.now() - started;
    });
    return { textBytes, nativeMs: spreadOf(times) };
  });
}

function outputOf(tool: string, args: readonly string[]): string {
  const { status, stdout, stderr, error } = runTool(tool, args);
  if (status === 0) return stdout;
  throw new InputError({ message: `--native: '${tool}' failed: ${error?.message ?? stderr}` });
}
