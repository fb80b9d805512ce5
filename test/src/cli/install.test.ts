/** The package as users get it: outside the checkout, from a tarball and from git. */
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { builtinPasses } from "../../../passes/pipeline.ts";
import { packageFile } from "../../../src/io/package-root.ts";
import { scratchFolder } from "../../support/cli.ts";
import { sh, sources } from "../../support/install.ts";
import { needs } from "../../support/needs.ts";

const examples = ["unswitch", "switch-table", "specialize"];
const strict = ["--strict", "--module", "nodenext", "--target", "es2023", "--skipLibCheck"];
const tsc = (cwd, ...args) =>
  sh(cwd, packageFile("node_modules", ".bin", "tsc"), ...strict, ...args);

it.runIf(needs("gcc-plugin", "git", "corpus")).each(Object.keys(sources))(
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
    expect(tsc(project, "--noEmit", "my-pass.ts")).toBe("");
    if (kind !== "a tarball") return;

    // Every built-in pass, copied out of the package, compiles against its declarations.
    const copies = builtinPasses.map(({ name }) => [`my-${name}`, name]);
    const script = `import { newPass } from "midend";
      for (const [name, from] of ${JSON.stringify(copies)}) newPass(name, { from });`;
    sh(project, process.execPath, "--input-type=module", "-e", script);
    sh(project, command, "new", "fresh");
    const folders = ["fresh", ...copies.map(([name]) => name)];
    expect(tsc(project, "--noEmit", ...folders.map((name) => `${name}/index.ts`))).toBe("");
    expect(sh(project, command, "test", "fresh", "my-pre")).toContain("expected passes\t\t5");

    for (const name of examples)
      cpSync(
        join(project, "node_modules/midend/examples", `${name}.ts`),
        join(project, `${name}.ts`),
      );
    expect(tsc(project, "--outDir", "built", ...examples.map((name) => `${name}.ts`))).toBe("");
    const fired = new Map();
    // No switch of the corpus picks only constants.
    const inputs = readdirSync(packageFile("bench", "corpus"))
      .filter((name) => name.endsWith(".c"))
      .map((name) => packageFile("bench", "corpus", name))
      .concat(packageFile("test", "passes", "examples", "switch-table.c"));
    for (const input of inputs) {
      const plugins = examples.map((each) => `--plugin=built/${each}.js`);
      const edits = [
        "--insert-before=inline:specialize",
        "--insert-after=cddce1:switch-table",
        "--insert-after=lim2:unswitch-loops",
      ];
      const flags = [
        "-O2",
        "--stop-after=unswitch-loops",
        "--check",
        "--stats=stats.json",
        "-o",
        "/dev/null",
      ];
      sh(project, command, "opt", input, ...plugins, ...edits, ...flags);
      for (const pass of JSON.parse(readFileSync(join(project, "stats.json"), "utf8")).passes)
        fired.set(pass.name, fired.get(pass.name) || pass.changed);
    }
    expect(
      ["specialize", "switch-table", "unswitch-loops"].filter((name) => !fired.get(name)),
    ).toEqual([]);
  },
  900_000,
);
