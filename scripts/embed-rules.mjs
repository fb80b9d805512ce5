// Writes the built-in rule files into a module, so that passes/ needs no file system.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

const folder = new URL("../passes/rules/builtin/", import.meta.url);
const files = readdirSync(folder)
  .filter((name) => name.endsWith(".pd"))
  .sort()
  .map((name) => [name, readFileSync(new URL(name, folder), "utf8")]);
const text = `// Made by scripts/embed-rules.mjs from the .pd files beside it.
export const ruleFiles: Readonly<Record<string, string>> = ${JSON.stringify(Object.fromEntries(files), undefined, 2)};
`;
const output = new URL("embedded.ts", folder);
if (!existsSync(output) || readFileSync(output, "utf8") !== text) writeFileSync(output, text);
