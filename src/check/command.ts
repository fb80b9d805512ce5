/** A shell command as the judge of a program. */
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Program } from "../../ir/core/program.ts";
import { print } from "../io/emit.ts";
import { withScratch } from "../io/scratch.ts";
import type { CheckOptions } from "./options.ts";

const TIME_LIMIT_MS = 300_000;

/**
 * Whether the command of `--test` or `--check-with` succeeds on a program. The shell gets the user's command as it
 * was typed, and the file and pass list as `$1` and `$2`. With no `$1` in it, the file is appended.
 */
export function passesUserTest(
  command: string,
  program: Program,
  passes: string = "",
  format: "gimple" | "c" = "gimple",
): boolean {
  return withScratch((folder) => {
    const file = join(folder, `candidate.${format}`);
    writeFileSync(file, print(program, { format }));
    const script = /\$\{?[1@*]/.test(command) ? command : `${command} "$1"`;
    const env = { ...process.env, MIDEND_PASSES: passes };
    return (
      spawnSync("sh", ["-c", script, "sh", file, passes], {
        stdio: "ignore",
        env,
        timeout: TIME_LIMIT_MS,
      }).status === 0
    );
  });
}

export function isGoodFor(
  judge: NonNullable<CheckOptions["checkWith"]>,
  program: Program,
): boolean {
  return typeof judge === "string" ? passesUserTest(judge, program, "", "c") : judge(program);
}
