import { execFile } from "node:child_process";
import { mkdirSync, readdirSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { afterEach, expect, it, vi } from "vitest";
import { packageFile } from "../../../src/io/package-root.ts";
import { diagnose } from "../../../src/gcc/doctor.ts";
import { cachedPluginPath } from "../../../src/gcc/plugin-cache.ts";
import { howToInstall, sourceOf } from "../../../src/gcc/packages.ts";
import { findCommand, findGcc } from "../../../src/gcc/toolchain.ts";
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

it.runIf(needs("gcc-plugin"))("falls back on GCC's dump if the plugin does not load", () => {
  vi.stubEnv("MIDEND_CACHE_DIR", folderWith());
  // This g++ makes a file that is no library.
  const folder = folderWith({
    gcc: '#!/bin/sh\nexec gcc "$@"\n',
    "g++":
      '#!/bin/sh\nwhile [ $# -gt 0 ]; do [ "$1" = -o ] && echo junk >"$2"; shift; done; true\n',
  });
  const [gcc, report] = [join(folder, "gcc"), vi.fn()];
  expect(linesOf(c(source, { gcc, report }))).toEqual(["_2 = a_1(D) + 1;", "return _2;"]);
  expect(report.mock.calls[0]![0].message).toMatch(
    /the plugin does not load .* read from GCC's dump/,
  );
  expect(failures(gcc).map(({ what }) => what)).toContain("plugin");
});

it.each([
  ["gcc (Ubuntu 13.2.0-4ubuntu3) 13.2.0", "apt install g++ gcc-13-plugin-dev"],
  [
    "gcc (GCC) 13.2.1 20240316 (Red Hat 13.2.1-7)",
    "dnf install gcc-c++ gcc-plugin-devel gmp-devel",
  ],
  ["gcc-13 (Homebrew GCC 13.2.0) 13.2.0", "brew install gcc@13 gmp"],
  ["gcc (conda-forge gcc 13.2.0-7) 13.2.0", "conda install -c conda-forge gxx=13 gmp"],
  ["gcc.exe (Rev3, Built by MSYS2 project) 13.2.0", "run midend in WSL"],
  ["gcc (GCC) 13.2.0", "configured with --enable-plugin"],
])("advises for %s", (banner, advice) => {
  expect(howToInstall(sourceOf(script(""), banner, 13), "g++", "plugin")).toContain(advice);
});

it.runIf(needs("gcc"))("names the conda environment that lacks something", () => {
  const prefix = folderWith();
  for (const name of ["bin", "conda-meta"]) mkdirSync(join(prefix, name));
  const gcc = join(prefix, "bin", "gcc");
  const text = `#!/bin/sh\n[ "$1" = -print-file-name=plugin ] && echo plugin || exec gcc "$@"\n`;
  writeFileSync(gcc, text, { mode: 0o755 });
  expect(failures(gcc)[0]!.install).toBe(`conda install -c conda-forge -p ${prefix} gmp`);
});

it("finds gcc.exe on Windows", () => {
  const folder = folderWith({ "gcc.exe": "", gcc: "" });
  vi.stubEnv("PATH", `${folderWith()};"${folder}"`);
  const platform = vi.spyOn(process, "platform", "get").mockReturnValue("win32");
  try {
    const found = ["gcc", "gcc.exe", join(folder, "gcc"), "g++"].map(findCommand);
    expect(found).toEqual([...Array(3).fill(join(folder, "gcc.exe")), undefined]);
    expect(() => findGcc("g++")).toThrow(/not found\n.*pacman -S mingw-w64/);
  } finally {
    platform.mockRestore();
  }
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
