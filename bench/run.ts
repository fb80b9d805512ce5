/**
 * `midend run` beside LLVM's interpreter and a native `gcc -O0` build, as whole processes and in
 * CPU time. Needs clang-14, llvm-14 and `npm run build`. Each program runs at a size that takes
 * the interpreter seconds, and at a larger one that shows more than Node's start.
 */
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packageFile } from "../src/io/package-root.ts";

const SIZE = 4000;
const LARGE = SIZE * 25;
const cli = process.argv[2] ?? packageFile("dist/cli.js");

function measure(command: readonly string[], size: number): { seconds: number; output: string } {
  const script = 'TIMEFORMAT="%U %S"; time "$@"';
  const { status, stdout, stderr } = spawnSync(
    "bash",
    ["-c", script, "bash", ...command, String(size)],
    { encoding: "utf8" },
  );
  if (status !== 0) throw new Error(`${command.join(" ")} failed:\n${stderr}`);
  const [user, system] = stderr.trim().split("\n").at(-1)!.split(" ").map(Number);
  return { seconds: user! + system!, output: stdout };
}

function compare(ours: readonly string[], peer: readonly string[], size: number): [number, number] {
  const [a, b] = [measure(ours, size), measure(peer, size)];
  if (a.output !== b.output)
    throw new Error(`midend prints ${a.output} and ${peer[0]} ${b.output}`);
  return [a.seconds, b.seconds];
}

const scratch = mkdtempSync(join(tmpdir(), "midend-bench-"));
try {
  for (const name of ["mix64", "sort"]) {
    const source = packageFile(`bench/programs/${name}.c`);
    const [gimple, bitcode, native] = ["gimple", "bc", "exe"].map((suffix) =>
      join(scratch, `${name}.${suffix}`),
    ) as [string, string, string];
    execFileSync(process.execPath, [cli, "import", source, "-o", gimple]);
    execFileSync("clang-14", ["-O0", "-c", "-emit-llvm", source, "-o", bitcode]);
    execFileSync("gcc", ["-O0", source, "-o", native]);
    const ours = [process.execPath, cli, "run", gimple, "--"];
    const [small, lli] = compare(
      ours,
      ["lli-14", "-jit-kind=mcjit", "-force-interpreter", bitcode],
      SIZE,
    );
    const [large, gcc] = compare(ours, [native], LARGE);
    console.log(
      `${name}: ${(lli / small).toFixed(1)} times as fast as lli (${small.toFixed(2)} s, ${lli.toFixed(2)} s); ` +
        `${(large / gcc).toFixed(1)} times the time of gcc -O0 (${large.toFixed(2)} s, ${gcc.toFixed(2)} s)`,
    );
    if (lli / small < 3) process.exitCode = 1;
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
