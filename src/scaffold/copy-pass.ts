/**
 * Turns the source of a built-in pass into a user's: the file that defines it becomes `index.ts`,
 * the files that it needs go beside that, and all import from `midend/pass`.
 *
 * It works on text, and relies on how our sources are formatted: a declaration at the top level
 * starts in the first column, after an empty line.
 */
import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { packageFile } from "../io/package-root.ts";

/** File names with their text. */
export type Sources = Map<string, string>;

const IMPORT = /^import (type )?\{([^}]*)\} from "([^"]+)";\n/gm;
const DOOR = /\/(ir\/index|pass|toolkit\/index|rules\/index)\.ts$/;
const PASS =
  /^export const (\w+): (?:Function|Program)Pass = definePass\(\{\n(?:  \.\.\..*\n)*  name: "([\w-]+)",/gm;

/** The copy is called `name`, and is exported under the first of `identifiers` that is free. */
export function copyOfPass(
  original: string,
  name: string,
  identifiers: readonly string[],
): { sources: Sources; identifier: string } {
  const entry = fileOfPass(original);
  const { text, identifier } = withOnePass(read(entry), original, name, identifiers);
  const fileNameOf = (path: string): string =>
    path === entry
      ? "index.ts"
      : basename(path) === "index.ts"
        ? `${basename(dirname(path))}.ts`
        : basename(path);
  const sources: Sources = new Map();
  const paths = new Set([entry]);
  for (const path of paths) {
    const rewritten = withImports(path === entry ? text : read(path), (specifier) => {
      const target = resolve(dirname(path), specifier);
      paths.add(target);
      // This is the spelling that TypeScript takes with no setting.
      return `./${fileNameOf(target).replace(/\.ts$/, ".js")}`;
    });
    sources.set(fileNameOf(path), rewritten);
  }
  return { sources, identifier };
}

function read(path: string): string {
  return readFileSync(path, "utf8").replaceAll("\r\n", "\n");
}

function fileOfPass(name: string): string {
  const folder = packageFile("passes");
  const file = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((each) => each.endsWith(".ts"))
    .map((each) => join(folder, each))
    .find((path) => [...read(path).matchAll(PASS)].some((match) => match[2] === name));
  if (!file) throw new Error(`the source of the pass '${name}' is not in ${folder}`);
  return file;
}

/** `--plugin` loads every pass that a module exports, so the others of the file go, with what only they used. */
function withOnePass(
  source: string,
  original: string,
  name: string,
  identifiers: readonly string[],
): { text: string; identifier: string } {
  const identifier = identifiers.find((each) => !mentions(source, each)) ?? identifiers.at(-1)!;
  const renamed = source.replace(PASS, (whole: string, variable: string, own: string) =>
    own === original
      ? whole
          .replace(`const ${variable}:`, `const ${identifier}:`)
          .replace(`name: "${own}"`, `name: "${name}"`)
      : whole.replace(/^export /, ""),
  );
  const parts = renamed.split(/(?<=\n)\n(?=\S)/);
  const isUnused = (part: string): boolean => {
    const declared = [
      ...part.matchAll(/^(export )?(?:const|function|class|interface|type) (\w+)/gm),
    ];
    const rest = parts.filter((each) => each !== part).join("\n");
    return (
      declared.length > 0 &&
      declared.every(([, exported, each]) => !exported && !mentions(rest, each!))
    );
  };
  for (let unused; (unused = parts.findIndex(isUnused)) >= 0;) parts.splice(unused, 1);
  return { text: parts.join("\n"), identifier };
}

/** Whether the code, outside comments and strings, has a word. */
function mentions(source: string, word: string): boolean {
  const code = source.replace(/\/\*[^]*?\*\/|\/\/.*|"(?:[^"\\\n]|\\.)*"/g, "");
  return new RegExp(`(?<![\\w#])${word}\\b`).test(code);
}

/** Joins the imports of the four entries into those of `midend/pass`, and drops unused names. */
function withImports(source: string, relocate: (specifier: string) => string): string {
  const body = source.replace(IMPORT, "");
  const groups = new Map<string, { values: string[]; types: string[] }>([
    ["midend/pass", { values: [], types: [] }],
  ]);
  for (const [, typeOnly, list, specifier] of source.matchAll(IMPORT)) {
    const used = list!
      .split(",")
      .map((each) => each.trim())
      .filter((each) => each && mentions(body, each.split(" ").at(-1)!));
    if (used.length === 0) continue;
    const from =
      specifier!.startsWith("../") && DOOR.test(specifier!) ? "midend/pass" : relocate(specifier!);
    const group = groups.get(from) ?? groups.set(from, { values: [], types: [] }).get(from)!;
    for (const each of used)
      (typeOnly || each.startsWith("type ") ? group.types : group.values).push(
        each.replace(/^type /, ""),
      );
  }
  const lines = [...groups].flatMap(([from, { values, types }]) => [
    importOf("import", values, from),
    importOf("import type", types, from),
  ]);
  const start = Math.max(source.search(IMPORT), 0);
  return body.slice(0, start) + lines.join("") + body.slice(start).replace(/^\n+/, "\n");
}

function importOf(keyword: string, names: readonly string[], from: string): string {
  if (names.length === 0) return "";
  const sorted = names.toSorted((a, b) => a.localeCompare(b, "en"));
  const line = `${keyword} { ${sorted.join(", ")} } from "${from}";\n`;
  return line.length <= 101
    ? line
    : `${keyword} {\n${sorted.map((each) => `  ${each},\n`).join("")}} from "${from}";\n`;
}
