/** The package as users get it: outside the checkout, from a tarball and from git. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { packageFile } from "../../../src/io/package-root.ts";
import { scratchFolder } from "../../support/cli.ts";
import { sh, sources } from "../../support/install.ts";
import { needs } from "../../support/needs.ts";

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
