/** Finding and running GCC. */
import { spawnSync, type SpawnSyncReturns } from "node:child_process";
import { accessSync, constants, existsSync, statSync } from "node:fs";
import { basename, delimiter, dirname, join, resolve } from "node:path";
import { InputError } from "../../ir/support/diagnostic.ts";

export const OLDEST_GCC = 11;

/** The compiler that the user asked for, by option or `MIDEND_GCC`. */
export function gccCommand(option: string | undefined): string {
  return option || process.env.MIDEND_GCC || "gcc";
}

/** Where a command is, found as a shell would find it but with no process started. */
export function findCommand(command: string): string | undefined {
  const folders = command.includes("/") ? [""] : (process.env.PATH ?? "").split(delimiter);
  return folders.map((folder) => resolve(folder, command)).find(isExecutable);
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
  throw new InputError({
    message: `reading C needs GCC, and '${command}' was not found`,
    notes: [{ message: "install it ('apt install gcc'), or name it with --gcc= or MIDEND_GCC" }],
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
  const macros = runTool(path, ["-E", "-dM", "-x", "c", "/dev/null"]).stdout ?? "";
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
  return folder.startsWith("/") && existsSync(join(folder, "gcc-plugin.h")) ? folder : undefined;
}

/** A plugin runs on this machine, so it takes this machine's g++, of GCC's version if possible. */
export function findCxx(gcc: string, major: number): string | undefined {
  const sibling = /^gcc(-[\d.]+)?$/.test(basename(gcc))
    ? [join(dirname(gcc), basename(gcc).replace("gcc", "g++"))]
    : [];
  return [...sibling, `g++-${major}`, "g++"].map(findCommand).find(Boolean);
}
