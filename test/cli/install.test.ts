/** The package as users get it: outside the checkout, from a tarball and from git. */
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { packageFile } from "../../ir/package-root.ts";
import { scratchFolder } from "../support/cli.ts";
import { needs } from "../support/needs.ts";

const sh = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });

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

const sources = {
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

it.runIf(needs("gcc-plugin", "git")).each(Object.keys(sources))(
  "works when installed from %s",
  (kind) => {
    const project = scratchFolder({
      "package.json": '{ "name": "user", "type": "module", "private": true }',
      "f.c": "int f (int x) { return x * 8; }",
      "my-pass.ts": readFileSync(packageFile("examples", "my-pass.ts")),
      "use.js": `import { load, optimize, print } from "midend";\nconsole.log(print(optimize(load("f.c")).program));`,
    });
    sh(project, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", sources[kind]());
    const command = join(project, "node_modules", ".bin", "midend");
    expect(
      sh(project, command, "opt", "f.c", "--plugin=my-pass.ts", "--passes=fold,shifts"),
    ).toContain("<< 3");
    expect(sh(project, process.execPath, "use.js")).toContain("* 8");
    const strict = [
      "--noEmit",
      "--strict",
      "--module",
      "nodenext",
      "--target",
      "es2023",
      "--skipLibCheck",
    ];
    expect(sh(project, packageFile("node_modules", ".bin", "tsc"), ...strict, "my-pass.ts")).toBe(
      "",
    );
  },
);
