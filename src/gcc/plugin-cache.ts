/** Builds the plugin on first use, and keeps it for each GCC and each version of its source. */
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync } from "node:fs";
import { realpathSync, renameSync, rmSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { InputError } from "../../ir/support/diagnostic.ts";
import { packageFile } from "../io/package-root.ts";
import { howToInstall } from "./packages.ts";
import { findCxx, findGmpHeader, findPluginHeaders, findSource } from "./toolchain.ts";
import { identify, runTool, whyUnusable } from "./toolchain.ts";

/** GCC takes a plugin's name, which its arguments repeat, from its file. */
const PLUGIN_FILE = "midend.so";
const ABANDONED_AFTER_MS = 60 * 60 * 1000;

export type Plugin =
  | { readonly path: string }
  | { readonly path: undefined; readonly reason: string; readonly install: string };

export function cacheFolder(): string {
  const { MIDEND_CACHE_DIR, XDG_CACHE_HOME } = process.env;
  if (MIDEND_CACHE_DIR) return resolve(MIDEND_CACHE_DIR);
  const usual = process.platform === "darwin" ? ["Library", "Caches"] : [".cache"];
  return resolve(XDG_CACHE_HOME || join(homedir(), ...usual), "midend");
}

let sourceHash: string | undefined;

/** The driver's file stands for GCC's version, which would take a process to ask for. */
export function cachedPluginPath(gcc: string): string {
  if (sourceHash === undefined) {
    const folder = packageFile("src", "gcc", "plugin");
    const hash = createHash("sha256");
    for (const name of readdirSync(folder).sort()) hash.update(readFileSync(join(folder, name)));
    sourceHash = hash.digest("hex");
  }
  const { size, mtimeMs } = statSync(gcc);
  const identity = JSON.stringify([gcc, realpathSync(gcc), size, mtimeMs, sourceHash]);
  const key = createHash("sha256").update(identity).digest("hex").slice(0, 20);
  return join(cacheFolder(), "gcc-plugin", key, PLUGIN_FILE);
}

/** Builds that failed in this process, by path, so that each further file does not wait for one. */
const failures = new Map<string, Plugin>();

/**
 * The plugin for a GCC, or why there is none. If the cache cannot be written, it is built in
 * `scratch`. With `rebuild`, a cached one is not trusted.
 */
export function findPlugin(gcc: string, scratch: string, rebuild: boolean = false): Plugin {
  const path = cachedPluginPath(gcc);
  if (!rebuild && existsSync(path)) return { path };
  const failed = failures.get(path);
  if (failed) return failed;

  const compiler = identify(gcc);
  const unusable = whyUnusable(gcc, compiler);
  if (unusable) {
    const notes = [{ message: "name a GCC with --gcc= or MIDEND_GCC; 'midend doctor' says more" }];
    throw new InputError({ message: unusable, notes });
  }
  const headers = findPluginHeaders(gcc);
  const cxx = findCxx(gcc, compiler.major);
  const install = howToInstall(findSource(gcc, compiler.major), "g++", "plugin");
  if (!headers) return { path: undefined, reason: "GCC's plugin headers are missing", install };
  if (!cxx) return { path: undefined, reason: "g++ is missing", install };

  // Each process builds in a folder of its own, so a killed or rival build harms no other.
  const workshop = makeWorkshop(dirname(path));
  const built = join(workshop ?? scratch, PLUGIN_FILE);
  try {
    const failure = build(gcc, cxx, headers, built);
    if (failure) {
      if (workshop) rmSync(path, { force: true });
      failures.set(path, { path: undefined, reason: failure, install });
      return failures.get(path)!;
    }
    if (!workshop) return { path: built };
    renameSync(built, path);
    return { path };
  } finally {
    if (workshop) rmSync(workshop, { recursive: true, force: true });
  }
}

function makeWorkshop(folder: string): string | undefined {
  try {
    mkdirSync(folder, { recursive: true });
    for (const name of readdirSync(folder).filter((each) => each.startsWith("build-"))) {
      const changed = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
      if (Date.now() - changed > ABANDONED_AFTER_MS) {
        rmSync(join(folder, name), { recursive: true, force: true });
      }
    }
    return mkdtempSync(join(folder, "build-"));
  } catch {
    return undefined;
  }
}

/** Builds the plugin and has GCC load it. Gives the reason if either fails. */
function build(gcc: string, cxx: string, headers: string, output: string): string | undefined {
  const processor = /^\w*/.exec(runTool(gcc, ["-dumpmachine"]).stdout)![0];
  const gmp = findGmpHeader(gcc);
  const object = join(dirname(output), "midend.o");
  const compiled = complaint(cxx, [
    "-c",
    "-fPIC",
    "-O1",
    "-fno-rtti",
    "-fno-exceptions",
    // From GCC 14 on, the list of diagnostic pragmas is a private member.
    "-fno-access-control",
    "-w",
    `-DMIDEND_TARGET="${processor}"`,
    `-I${headers}`,
    ...(gmp ? ["-idirafter", gmp] : []),
    packageFile("src", "gcc", "plugin", "midend.cc"),
    "-o",
    object,
  ]);
  if (compiled) return `the plugin does not build (${compiled})`;

  // A g++ that is newer than the system's needs its own libstdc++: by its path, or else linked in.
  const library = runTool(cxx, ["-print-file-name=libstdc++.so"]).stdout.trim();
  const isThere = isAbsolute(library) && existsSync(library);
  const byPath = isThere ? ["-Xlinker", "-rpath", "-Xlinker", dirname(realpathSync(library))] : [];
  const shared = process.platform === "darwin" ? ["-undefined", "dynamic_lookup"] : [];
  const trial = [`-fplugin=${output}`, `-fplugin-arg-midend-output=${object}.json`];
  let reason: string | undefined;
  for (const runtime of [byPath, ["-static-libstdc++", "-static-libgcc"]]) {
    const linked = complaint(cxx, ["-shared", ...shared, ...runtime, object, "-o", output]);
    const loaded = linked ?? complaint(gcc, [...trial, "-S", "-o", `${object}.s`, "-xc", "-"]);
    if (!loaded) return undefined;
    reason ??= `the plugin does not ${linked ? "build" : "load"} (${loaded})`;
  }
  return reason;
}

/** The first error of a tool that fails. */
function complaint(tool: string, args: readonly string[]): string | undefined {
  const { status, stderr } = runTool(tool, args);
  if (status === 0) return undefined;
  const lines = (stderr ?? "").split("\n");
  return lines.find((line) => line.includes("error")) || lines[0] || `${tool} failed`;
}
