/** Says what reading C needs, and which of it is there. */
import { accessSync, constants, mkdirSync } from "node:fs";
import { InputError } from "../../ir/support/diagnostic.ts";
import { withScratch } from "../io/scratch.ts";
import { importC } from "./import.ts";
import { howToInstall, systemSource, type Need } from "./packages.ts";
import { cacheFolder, findPlugin } from "./plugin-cache.ts";
import { findCommand, findCxx, findPluginHeaders, findSource, gccCommand } from "./toolchain.ts";
import { identify, runTool, whyUnusable } from "./toolchain.ts";

export interface Finding {
  readonly what: string;
  readonly ok: boolean;
  readonly detail: string;
  /** The command or step that mends it. */
  readonly install?: string;
}

const OLDEST_NODE = 20;

function finding(what: string, ok: boolean, detail: string, install: string): Finding {
  return ok ? { what, ok, detail } : { what, ok, detail, install };
}

/** Builds the plugin if it is not cached. What hangs on a missing GCC is left out. */
export function diagnose(options: { readonly gcc?: string | undefined } = {}): Finding[] {
  const { node } = process.versions;
  const isRecent = Number.parseInt(node) >= OLDEST_NODE;
  const findings = [finding("Node", isRecent, node, `install Node ${OLDEST_NODE} or later`)];
  const command = gccCommand(options.gcc);
  const gcc = findCommand(command);
  const mend = `${howToInstall(systemSource(), "gcc")}, or name a GCC with --gcc= or MIDEND_GCC`;
  if (!gcc) {
    return [...findings, finding("gcc", false, `'${command}' was not found`, mend), checkCache()];
  }
  const compiler = identify(gcc);
  const unusable = whyUnusable(gcc, compiler);
  findings.push(finding("gcc", !unusable, unusable ?? `GCC ${compiler.version}, ${gcc}`, mend));
  if (unusable) return [...findings, checkCache()];

  const cxx = findCxx(gcc, compiler.major);
  const headers = findPluginHeaders(gcc);
  const lost = "not found; C is read from GCC's dumps, without layouts or initializers";
  const source = findSource(gcc, compiler.major);
  const install = (need: Need): string => howToInstall(source, need);
  findings.push(
    finding("g++", cxx !== undefined, cxx ?? lost, install("g++")),
    finding("plugin headers", headers !== undefined, headers ?? lost, install("plugin")),
    checkCache(),
  );
  if (cxx && headers) findings.push(checkPlugin(gcc, install("plugin")));
  const compiles = (...flags: string[]): boolean =>
    runTool(gcc, [...flags, "-include", "stdio.h", "-fsyntax-only", "-xc", "-"]).status === 0;
  const hasLibrary = compiles();
  const found = hasLibrary ? "found" : "<stdio.h> is missing";
  findings.push(finding("C library headers", hasLibrary, found, install("libc")));
  if (process.arch === "x64") {
    const works = compiles("-m32");
    const detail = works ? "works" : "the 32-bit library headers are missing; only -m32 needs them";
    findings.push(finding("-m32", works, detail, install("multilib")));
  }
  return findings;
}

function checkCache(): Finding {
  const folder = cacheFolder();
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
    return { what: "cache folder", ok: true, detail: folder };
  } catch {
    const detail = `${folder} cannot be written, so the plugin is built on every run`;
    return finding("cache folder", false, detail, "set MIDEND_CACHE_DIR to a folder of your own");
  }
}

function checkPlugin(gcc: string, install: string): Finding {
  return withScratch((scratch) => {
    try {
      const plugin = findPlugin(gcc, scratch);
      if (plugin.path === undefined) return finding("plugin", false, plugin.reason, plugin.install);
      importC({ text: "int f (int x) { return x; }", name: "doctor.c" }, { gcc });
      return { what: "plugin", ok: true, detail: "builds and runs" };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return finding("plugin", false, error.diagnostic.message, install);
    }
  });
}
