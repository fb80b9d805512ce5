import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileError } from "../io/files.ts";

/** The files given, and the `.gimple` and `.c` files under the folders given. */
export function findTests(paths: readonly string[]): string[] {
  return [...new Set(paths.flatMap((path) => testsAt(path, true)))];
}

function testsAt(path: string, isNamed: boolean): string[] {
  let entries;
  try {
    if (isNamed && !statSync(path).isDirectory()) return [path];
    entries = readdirSync(path, { withFileTypes: true });
  } catch (error) {
    throw fileError("read", path, error);
  }
  return entries
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      if (entry.name === "node_modules" || entry.name.startsWith(".")) return [];
      if (entry.isDirectory()) return testsAt(join(path, entry.name), false);
      return /\.(gimple|c)$/.test(entry.name) ? join(path, entry.name) : [];
    });
}
