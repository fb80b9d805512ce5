import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError } from "../../ir/support/diagnostic.ts";
import { isPass } from "../../passes/mark.ts";
import type { Pass } from "../../passes/pass.ts";
import { readInput } from "./files.ts";
import { cacheFolder } from "../gcc/plugin-cache.ts";

/** The passes that a TypeScript or JavaScript module exports, alone or in arrays. */
export async function loadPlugin(path: string): Promise<Pass[]> {
  const file = pluginFile(path);
  const exported = await loadModule(file);
  const passes = new Set([exported, ...Object.values(exported ?? {})].flat().filter(isPass));
  if (passes.size > 0) return [...passes];
  throw new InputError({
    message: `the plugin '${file}' exports no pass; write 'export const myPass = definePass({ … })'`,
  });
}

/** A folder stands for its `index.ts`. */
export function pluginFile(path: string): string {
  return existsSync(join(path, "index.ts")) ? join(path, "index.ts") : path;
}

/** The exports of a user's module. */
export async function loadModule(file: string): Promise<Record<string, unknown>> {
  const source = Buffer.from(readInput(file)).toString();
  // Late, since the library imports this file: a plugin may itself call `loadPlugin`.
  const [{ createJiti }, library, passApi] = await Promise.all([
    import("jiti"),
    import("../index.ts"),
    import("../pass.ts"),
  ]);
  // The plugin gets this very copy of the library, whether or not one is installed beside it.
  const jiti = createJiti(import.meta.url, {
    virtualModules: { midend: library, "midend/pass": passApi },
    fsCache: join(cacheFolder(), "plugins"),
    interopDefault: false,
    // For breakpoints in the plugin's own file.
    sourceMaps: true,
  });
  try {
    const options = { filename: resolve(file), async: true, forceTranspile: true };
    return (await jiti.evalModule(source, options)) as Record<string, unknown>;
  } catch (error) {
    throw loadError(file, source, error);
  }
}

function loadError(file: string, source: string, error: unknown): InputError {
  const { message = String(error), stack = "" } = error instanceof Error ? error : {};
  const [, after = ""] = `${message}\n${stack}`.split(`${resolve(file)}:`);
  const [line = 0, column = 0] = (/^(\d+):(\d+)/.exec(after) ?? []).slice(1).map(Number);
  const isSyntax = message.startsWith("ParseError");
  return new InputError({
    message: `cannot load the plugin: ${message
      .split("\n")[0]!
      .replace(/^ParseError: /, "")
      .trim()}`,
    location: { file, line, column: isSyntax ? column + 1 : column },
    sourceLine: source.split(/\r?\n/)[line - 1],
  });
}
