/** Finding and running GCC. */
import { spawnSync, type SpawnSyncReturns } from "node:child_process";
import { accessSync, constants, existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { machine } from "node:os";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { InputError } from "../../ir/support/diagnostic.ts";
import { howToInstall, sourceOf, systemSource, type Source } from "./packages.ts";

export const OLDEST_GCC = 11;

/** The compiler that the user asked for, by option or `MIDEND_GCC`. */
export function gccCommand(option: string | undefined): string {
  return option || process.env.MIDEND_GCC || "gcc";
}

/** Where a command is, found as a shell would find it but with no process started. */
export function findCommand(command: string): string | undefined {
  const onWindows = process.platform === "win32";
  const isPath = (onWindows ? /[\\/]/ : /\//).test(command);
  const folders = isPath ? [""] : (process.env.PATH ?? "").split(onWindows ? ";" : ":");
  // Of the endings in PATHEXT, only these two start without a shell.
  const endings = onWindows && !/\.(exe|com)$/i.test(command) ? [".exe", ".com"] : [""];
  return folders
    .map((folder) => (onWindows ? folder.replace(/^"(.*)"$/, "$1") : folder))
    .flatMap((folder) => endings.map((ending) => resolve(folder, command + ending)))
    .find(isExecutable);
}

function isExecutable(path: string): boolean {
  try {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

export function findGcc(option: string | undefined): string {
  const command = gccCommand(option);
  const path = findCommand(command);
  if (path) return path;
  const install = howToInstall(systemSource(), "gcc");
  throw new InputError({
    message: `reading C needs GCC, and '${command}' was not found`,
    notes: [{ message: `install it ('${install}'), or name it with --gcc= or MIDEND_GCC` }],
  });
}

/** Runs a tool with its messages in English, and past any cache that would skip the plugin. */
export function runTool(path: string, args: readonly string[]): SpawnSyncReturns<string> {
  return spawnSync(path, args, {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "pipe"],
    maxBuffer: 2 ** 28,
    env: { ...process.env, LC_ALL: "C", CCACHE_DISABLE: "1" },
  });
}

export interface Compiler {
  readonly family: "gcc" | "clang" | "unknown";
  readonly major: number;
  readonly version: string;
}

/** Asks the preprocessor, since on macOS and elsewhere a `gcc` may be clang. */
export function identify(path: string): Compiler {
  const macros = runTool(path, ["-E", "-dM", "-x", "c", "-"]).stdout ?? "";
  const value = (name: string): string | undefined =>
    new RegExp(`^#define ${name} (\\d+)`, "m").exec(macros)?.[1];
  const [family, ...parts] = value("__clang__")
    ? (["clang", "__clang_major__", "__clang_minor__", "__clang_patchlevel__"] as const)
    : (["gcc", "__GNUC__", "__GNUC_MINOR__", "__GNUC_PATCHLEVEL__"] as const);
  const major = Number(value(parts[0]) ?? 0);
  return { family: major ? family : "unknown", major, version: parts.map(value).join(".") };
}

/** Why a compiler cannot read C for us, if it cannot. */
export function whyUnusable(
  path: string,
  { family, major, version }: Compiler,
): string | undefined {
  if (family === "clang") return `'${path}' is really clang ${version}, which has no GIMPLE`;
  if (family === "unknown") return `'${path}' does not work as a C compiler`;
  if (major < OLDEST_GCC)
    return `'${path}' is GCC ${version}; GCC ${OLDEST_GCC} or later is needed`;
  return undefined;
}

export function findPluginHeaders(gcc: string): string | undefined {
  const folder = join((runTool(gcc, ["-print-file-name=plugin"]).stdout ?? "").trim(), "include");
  return isAbsolute(folder) && existsSync(join(folder, "gcc-plugin.h")) ? folder : undefined;
}

/** The package manager that a GCC came from. */
export function findSource(gcc: string, major: number): Source {
  return sourceOf(gcc, (runTool(gcc, ["--version"]).stdout ?? "").split("\n")[0]!, major);
}

/**
 * A plugin runs on this machine, so it takes this machine's g++, of GCC's version if possible.
 * That beside `arm-none-eabi-gcc` will not do, but conda names its native compilers likewise.
 */
export function findCxx(gcc: string, major: number): string | undefined {
  const siblings = [gcc, realpathSync(gcc)].flatMap((path) => {
    const match = /^(\w+-conda-[\w-]+-)?g?cc((?:-mp)?-[\d.]+)?(\.exe)?$/i.exec(basename(path));
    return match ? [join(dirname(path), `${match[1] ?? ""}g++${match[2] ?? ""}`)] : [];
  });
  return [...siblings, `g++-${major}`, "g++"].map(findCommand).find(Boolean);
}

/** A folder with the `gmp.h` that GCC's plugin headers include, which conda's g++ may not search. */
export function findGmpHeader(gcc: string): string | undefined {
  const prefixes = [dirname(dirname(realpathSync(gcc))), "/opt/homebrew", "/opt/local"];
  const folders = [...prefixes, "/usr/local", "/usr"].map((prefix) => join(prefix, "include"));
  // Debian has it in a folder such as /usr/include/x86_64-linux-gnu.
  const names = existsSync("/usr/include") ? readdirSync("/usr/include") : [];
  const own = names.filter((name) => name.startsWith(`${machine()}-linux-`));
  return [...folders, ...own.map((name) => join("/usr/include", name))].find((folder) =>
    existsSync(join(folder, "gmp.h")),
  );
}
