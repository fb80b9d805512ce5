// Prints the report's page without its data: markup, style and script in one file, with the
// licences of the packages that the script holds.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(join(dirname(fileURLToPath(import.meta.url)), ".."));

const { outputFiles } = await build({
  entryPoints: ["src/report/page/main.ts", "src/report/page/style.css"],
  outdir: "unwritten",
  write: false,
  bundle: true,
  minify: true,
  format: "iife",
  target: ["es2022", "chrome111", "firefox115", "safari16.4"],
  legalComments: "none",
  logLevel: "warning",
});
const [script, style] = [".js", ".css"].map(
  (extension) => outputFiles.find(({ path }) => path.endsWith(extension)).text,
);

const licences = ["@dagrejs/dagre", "@dagrejs/graphlib", "diff"].map(
  (name) => `This page holds ${name}:\n\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}`,
);
const hash = createHash("sha256").update(script).digest("base64");
const policy = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-${hash}'`;
const parts = {
  policy: `<meta http-equiv="Content-Security-Policy" content="${policy}" />`,
  style: `<style>${style}</style>`,
  script: `<script>${script}</script>\n<!--\n${licences.join("\n")}-->`,
};
const page = readFileSync("src/report/page/page.html", "utf8");
process.stdout.write(page.replace(/<!-- (policy|style|script) -->/g, (_, name) => parts[name]));
