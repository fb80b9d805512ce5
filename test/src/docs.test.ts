/** Runs the examples of the README and of `docs/`. */
import { spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { builtinPasses } from "../../passes/pipeline.ts";
import { packageFile } from "../../src/io/package-root.ts";
import { load, parse, print } from "../../src/index.ts";
import { cliPath, scratchFolder } from "../support/cli.ts";
import { needs } from "../support/needs.ts";

const pages = [
  "README.md",
  ...readdirSync(packageFile("docs"), { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

/** A folder that looks like the repository's root, with `midend` installed. */
function workplace() {
  const cwd = scratchFolder({ "package.json": '{ "type": "module" }' });
  for (const name of ["examples", "bench", "test/passes"])
    cpSync(packageFile(name), join(cwd, name), { recursive: true });
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(packageFile(), join(cwd, "node_modules", "midend"));
  return cwd;
}

describe.each(pages)("%s", (page) => {
  const text = readFileSync(packageFile(page), "utf8");
  for (const { 1: language, 2: code, index } of text.matchAll(/^```(\w+)\n([^]*?)^```/gm)) {
    const title = `the example at line ${text.slice(0, index).split("\n").length}`;
    const commands = code
      .replaceAll("\\\n", " ")
      .split("\n")
      .filter((line) => line.startsWith("midend "));
    if (language === "gimple")
      it(`${title} parses`, () => expect(parse(code)).toHaveProperty("functions"));
    else if (language === "sh" && commands.length > 0) {
      it.runIf(needs("gcc-plugin", "corpus", "multilib"))(`${title} runs`, () => {
        const cwd = workplace();
        for (const command of commands) {
          const script = `midend () { "$NODE" "$CLI" "$@"; }; ${command}`;
          const { status, stderr } = spawnSync("sh", ["-c", script], {
            cwd,
            encoding: "utf8",
            maxBuffer: 2 ** 30,
            env: { ...process.env, NODE: process.execPath, CLI: cliPath },
          });
          expect(status, `${command}\n${stderr}`).toBe(
            Number(/# .*status (\d+)/.exec(command)?.[1] ?? 0),
          );
        }
      });
    } else if (language === "ts" && code.includes('from "midend"') && !code.includes('"vitest"')) {
      it.runIf(needs("gcc-plugin", "corpus"))(`${title} runs`, () => {
        const cwd = workplace();
        writeFileSync(join(cwd, "example.ts"), code);
        const { status, stderr } = spawnSync(
          packageFile("node_modules", ".bin", "tsx"),
          ["example.ts"],
          { cwd, encoding: "utf8" },
        );
        expect(status, stderr).toBe(0);
      });
    }
  }

  it("links to files that exist", () => {
    const targets = [
      ...text.replace(/```[^]*?```|`[^`]*`/g, "").matchAll(/\]\((?!https?:|#)([^)#]+)/g),
    ].map(([, target]) => target);
    expect(targets.filter((target) => !existsSync(packageFile(dirname(page), target)))).toEqual([]);
  });
});

it("has an entry in the pass reference for every pass", () => {
  const reference = readFileSync(packageFile("docs", "passes.md"), "utf8");
  expect(
    builtinPasses
      .map((pass) => pass.name)
      .filter((name) => !reference.includes(`[\`${name}\`](passes/`)),
  ).toEqual([]);
});

it("shows the example pass as it is", () => {
  expect(readFileSync(packageFile("docs", "writing-a-pass.md"), "utf8")).toContain(
    readFileSync(packageFile("examples", "my-pass.ts"), "utf8"),
  );
});

it("quotes the other examples as they are", () => {
  const words = (text) => text.replace(/\s+/g, "");
  const sources = ["unswitch", "specialize"].map((name) =>
    words(readFileSync(packageFile("examples", `${name}.ts`), "utf8")),
  );
  const page = readFileSync(packageFile("docs", "writing-a-pass.md"), "utf8");
  const excerpts = [...page.matchAll(/^```ts\n(?!import)([^]*?)^```/gm)].map(([, code]) =>
    words(code),
  );
  expect(excerpts).toHaveLength(3);
  expect(excerpts.filter((code) => !sources.some((source) => source.includes(code)))).toEqual([]);
});

it.runIf(needs("gcc-plugin"))("keeps the demo's input in step with its C source", () => {
  expect(print(load(packageFile("examples", "tour.gimple")))).toBe(
    print(load(packageFile("examples", "tour.c"))),
  );
});
