import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { packageFile } from "../../src/io/package-root.ts";

/** Tests of the command run the bundle, so it must be no older than the sources. */
export default function buildIfStale() {
  const bundle = packageFile("dist", "cli.js");
  const built = existsSync(bundle) ? statSync(bundle).mtimeMs : 0;
  const isStale = ["ir", "passes", "src"].some((folder) =>
    readdirSync(packageFile(folder), { recursive: true, encoding: "utf8" }).some(
      (name) => statSync(join(packageFile(folder), name)).mtimeMs > built,
    ),
  );
  if (isStale)
    execFileSync(process.execPath, [packageFile("scripts", "build.mjs"), "--no-types"], {
      stdio: "inherit",
    });
}
