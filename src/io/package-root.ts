import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

let root: string | undefined;

/** The path of a file that ships with the package, from the sources and from the bundle alike. */
export function packageFile(...parts: string[]): string {
  if (root === undefined) {
    root = dirname(fileURLToPath(import.meta.url));
    while (!existsSync(join(root, "package.json")) && root !== dirname(root)) root = dirname(root);
  }
  return join(root, ...parts);
}
