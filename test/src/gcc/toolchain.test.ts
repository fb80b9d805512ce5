import { execFile } from "node:child_process";
import { mkdirSync, readdirSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { afterEach, expect, it, vi } from "vitest";
import { packageFile } from "../../../src/io/package-root.ts";
import { diagnose } from "../../../src/gcc/doctor.ts";
import { cachedPluginPath } from "../../../src/gcc/plugin-cache.ts";
import { findGcc } from "../../../src/gcc/toolchain.ts";
import { needs } from "../../support/needs.ts";
import { c, folderWith, linesOf } from "./support.ts";

const source = "int f (int a) { return a + 1; }";
const script = (body: string) => join(folderWith({ gcc: `#!/bin/sh\n${body}\n` }), "gcc");
const failures = (gcc?: string) => diagnose({ gcc }).filter(({ ok }) => !ok);

afterEach(() => void vi.unstubAllEnvs());

it.runIf(needs("gcc-plugin"))(
  "builds the plugin in two processes at once, past what a killed build left",
  async () => {
    vi.stubEnv("MIDEND_CACHE_DIR", folderWith());
    const plugin = cachedPluginPath(findGcc(undefined));
    const abandoned = join(dirname(plugin), "build-killed");
    mkdirSync(abandoned, { recursive: true });
    writeFileSync(join(abandoned, "midend.so"), "half");
    utimesSync(abandoned, 0, 0);

    const code = `import { importC } from "./src/gcc/import.ts";
      console.log(importC({ text: "${source}", name: "a.c" }).functions[0].name);`;
    const args = ["--import", "tsx", "--input-type=module", "-e", code];
    const start = () => promisify(execFile)(process.execPath, args, { cwd: packageFile() });
    const results = await Promise.all([start(), start()]);
    expect(results.map(({ stdout }) => stdout)).toEqual(["f\n", "f\n"]);
    expect(readdirSync(dirname(plugin))).toEqual(["midend.so"]);

    const { ino } = statSync(plugin);
    c(source);
    expect(statSync(plugin).ino).toBe(ino);
  },
  120_000,
);

it.runIf(needs("gcc-plugin"))(
  "builds a damaged plugin again",
  () => {
    vi.stubEnv("MIDEND_CACHE_DIR", folderWith());
    const plugin = cachedPluginPath(findGcc(undefined));
    mkdirSync(dirname(plugin), { recursive: true });
    writeFileSync(plugin, "damaged");
    expect(c(source).functions).toHaveLength(1);
  },
  120_000,
);

it.runIf(needs("gcc"))("falls back on GCC's dump without plugin headers, and says so once", () => {
  const gcc = script(`[ "$1" = -print-file-name=plugin ] && echo plugin || exec gcc "$@"`);
  const report = vi.fn();
  const options = { gcc, report, flags: ["-fwrapv"] };
  expect(linesOf(c(source, options))).toEqual(["_2 = a_1(D) + 1;", "return _2;"]);
  expect(c(source, options).functions[0]!.semantics.wrapv).toBe(true);
  expect(report.mock.calls).toMatchObject([
    [{ notes: [{ message: expect.stringMatching(/apt install .*gcc-\d+-plugin-dev/) }] }],
  ]);
  expect(c("int x;", { gcc }).functions).toEqual([]);
  expect(() => c(source, { gcc, after: "nonsense" })).toThrow("GCC has no pass 'nonsense'");
  expect(() => c("int f (", { gcc })).toThrow("test.c:1:");
  expect(failures(gcc).map(({ what }) => what)).toContain("plugin headers");
});

it("says how to get a GCC that is missing", () => {
  vi.stubEnv("MIDEND_GCC", "no-such-gcc");
  expect(() => c(source)).toThrow(/'no-such-gcc' was not found\n.*apt install gcc/);
  expect(failures()).toMatchObject([{ what: "gcc", install: expect.stringContaining("gcc") }]);
});

it("notices a gcc that is really clang", () => {
  const macros = ["__GNUC__ 4", "__clang__ 1", "__clang_major__ 15", "__clang_minor__ 0"];
  const gcc = script(macros.map((macro) => `echo '#define ${macro}'`).join("\n"));
  expect(() => c(source, { gcc })).toThrow("is really clang 15");
  expect(failures(gcc)).toMatchObject([{ detail: expect.stringContaining("really clang") }]);
});

it.runIf(needs("gcc-plugin", "multilib"))("finds nothing wrong with a full toolchain", () => {
  expect(diagnose().map(({ what }) => what)).toContain("plugin");
  expect(failures()).toEqual([]);
});
