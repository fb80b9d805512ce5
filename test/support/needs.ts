/** What some tests need beyond Node, and the Debian packages that provide it, if any do. */
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { gccOfVersion } from "./toolchains.ts";

const output = (command, ...args) => {
  const { status, stdout } = spawnSync(command, args, { encoding: "utf8", input: "" });
  return status === 0 ? stdout.trim() : undefined;
};
const runs = (command) => output(command, "--version") !== undefined;
const includes = (headers, ...flags) =>
  output(
    "gcc",
    ...flags,
    ...headers.flatMap((h) => ["-include", h]),
    "-E",
    "-xc",
    "/dev/null",
    "-o",
    "/dev/null",
  ) !== undefined;
const hasPluginHeaders = (gcc) =>
  existsSync(`${output(gcc, "-print-file-name=plugin")}/include/gcc-plugin.h`);

export const requirements = {
  gcc: { packages: "gcc libc6-dev", present: () => includes(["stdio.h"]) },
  "gcc-plugin": {
    packages: "gcc g++ gcc-12-plugin-dev",
    present: () => runs("g++") && hasPluginHeaders("gcc"),
  },
  "gcc-11": {
    packages: "gcc-11 g++-11 gcc-11-plugin-dev",
    present: () => runs("g++-11") && hasPluginHeaders("gcc-11"),
  },
  // scripts/install-gccs.sh installs these two.
  "gcc-14": { packages: "", present: () => hasPluginHeaders(gccOfVersion(14)) },
  "gcc-16": { packages: "", present: () => hasPluginHeaders(gccOfVersion(16)) },
  multilib: { packages: "gcc-multilib", present: () => includes(["stdio.h"], "-m32") },
  corpus: {
    packages: "libstb-dev libxxhash-dev libjsmn-dev uthash-dev",
    present: () => includes(["stb/stb_image.h", "xxhash.h", "jsmn.h", "uthash.h"]),
  },
  csmith: {
    packages: "csmith libcsmith-dev",
    present: () =>
      output("sh", "-c", "command -v csmith") !== undefined &&
      existsSync("/usr/include/csmith/csmith.h"),
  },
  graphviz: { packages: "graphviz", present: () => output("dot", "-V") !== undefined },
  chromium: { packages: "chromium", present: () => runs("chromium") },
  redis: { packages: "redis-server", present: () => runs("redis-server") },
  git: { packages: "git", present: () => runs("git") },
};

const known = new Map();

/** For `it.runIf (needs ("csmith"))`. In CI nothing may be skipped, so there the test runs. */
export function needs(...names: (keyof typeof requirements)[]) {
  if (process.env.CI) return true;
  return names.every((name) => {
    if (!known.has(name)) known.set(name, requirements[name].present());
    return known.get(name);
  });
}
