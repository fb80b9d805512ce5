/** `npm run docs`: writes docs/api/ anew, and lists what the doc comments lack. */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { emitDeclarations, makeReference } from "./reference.ts";

const root = fileURLToPath(new URL("../..", import.meta.url));
const declarations = mkdtempSync(join(tmpdir(), "midend-types-"));
try {
  emitDeclarations(root, declarations);
  const { pages, problems } = await makeReference(root, declarations);
  const folder = join(root, "docs", "api");
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  for (const [file, text] of pages) writeFileSync(join(folder, file), text);
  for (const problem of problems) console.error(problem);
  if (problems.length > 0) process.exitCode = 1;
} finally {
  rmSync(declarations, { recursive: true, force: true });
}
