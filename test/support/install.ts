/** The ways in which users get the package. */
import { execFileSync } from "node:child_process";
import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { packageFile } from "../../src/io/package-root.ts";
import { scratchFolder } from "./cli.ts";

export function sh(cwd, command, ...args) {
  try {
    return execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });
  } catch (error) {
    // tsc, for one, reports on standard output.
    error.message += error.stdout ?? "";
    throw error;
  }
}

/** A copy of what a clone holds, so that packing it leaves this checkout's `dist` alone. */
function freshCopy() {
  const folder = scratchFolder();
  for (const name of [
    "ir",
    "passes",
    "src",
    "scripts",
    "docs",
    "examples",
    "package.json",
    "package-lock.json",
    "tsconfig.json",
    ".gitignore",
  ]) {
    cpSync(packageFile(name), join(folder, name), {
      recursive: true,
      filter: (path) => !path.endsWith("node_modules"),
    });
  }
  return folder;
}

export const sources = {
  "a tarball": () => {
    const copy = freshCopy();
    symlinkSync(packageFile("node_modules"), join(copy, "node_modules"));
    return join(copy, sh(copy, "npm", "pack", "--silent").trim().split("\n").at(-1));
  },
  "a git URL": () => {
    const copy = freshCopy();
    sh(copy, "git", "init");
    sh(copy, "git", "add", ".");
    sh(
      copy,
      "git",
      "-c",
      "user.name=test",
      "-c",
      "user.email=test@example.invalid",
      "commit",
      "-m",
      "Test",
    );
    return `git+file://${copy}`;
  },
};
