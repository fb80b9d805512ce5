// Bundles the sources into dist/, and writes their type declarations.
import { execFileSync } from "node:child_process";
import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import "./embed-rules.mjs";

process.chdir(join(dirname(fileURLToPath(import.meta.url)), ".."));
rmSync("dist", { recursive: true, force: true });

// A bundle starts several times faster than hundreds of modules. Splitting keeps each command's
// code, and the packages that it alone needs, out of the others.
await build({
  entryPoints: {
    index: "src/index.ts",
    pass: "src/pass.ts",
    cli: "src/cli/main.ts",
    "prove-worker": "src/prove/worker.ts",
    "search-thread": "src/search/evaluate/thread.ts",
    vitest: "src/vitest.ts",
  },
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
  logLevel: "warning",
});
chmodSync("dist/cli.js", 0o755);
writeFileSync("dist/report-page.html", execFileSync(process.execPath, ["scripts/report-page.mjs"]));

if (!process.argv.includes("--no-types")) {
  const manifest = createRequire(import.meta.url).resolve("typescript/package.json");
  const tsc = join(dirname(manifest), JSON.parse(readFileSync(manifest, "utf8")).bin.tsc);
  const flags = [
    "--noEmit",
    "false",
    "--declaration",
    "--emitDeclarationOnly",
    "--outDir",
    "dist/types",
  ];
  execFileSync(process.execPath, [tsc, ...flags], { stdio: "inherit" });
}
