/** The pages of docs/api/, made from the doc comments of all that `midend/pass` exports. */
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { format, resolveConfig } from "prettier";
import { Tree } from "./declarations.ts";
import { sectionsOf, type Section } from "./doors.ts";
import { Describer, type Entry, type Member } from "./entries.ts";

const ENTRY = "src/pass.ts";

interface Page {
  readonly file: string;
  readonly title: string;
  /** The door or section that it starts with. It goes on until another page starts. */
  readonly from: string;
}

const PAGES: readonly Page[] = [
  { file: "passes.md", title: "Passes", from: "passes/pass.ts" },
  { file: "functions.md", title: "Functions and statements", from: "ir/api.ts" },
  { file: "values.md", title: "Values, places and types", from: "Values and places" },
  { file: "calls.md", title: "Calls, legality and constants", from: "Calls and legality" },
  { file: "program.md", title: "The program and SSA form", from: "The whole program" },
  { file: "analyses.md", title: "The CFG and loops", from: "Analyses of the CFG" },
  { file: "memory.md", title: "Memory", from: "Memory" },
  { file: "ranges.md", title: "Ranges and known bits", from: "Ranges and known bits" },
  { file: "rules.md", title: "The rule engine", from: "passes/rules/index.ts" },
  { file: "toolkit.md", title: "The toolkit", from: "passes/toolkit/index.ts" },
];

const NOTICE = "<!-- Made from the doc comments by `npm run docs`. Edit those, not this page. -->";

export interface Reference {
  /** By file name. */
  readonly pages: ReadonlyMap<string, string>;
  /** Missing comments, and types that are handed out but not exported. */
  readonly problems: readonly string[];
}

/** Writes the type declarations of the project at `root` into a folder. */
export function emitDeclarations(root: string, folder: string): void {
  const flags = ["--noEmit", "false", "--declaration", "--emitDeclarationOnly", "--outDir", folder];
  execFileSync(join(root, "node_modules/.bin/tsc"), ["-p", root, ...flags], { stdio: "inherit" });
}

/** The entries of the module `entry`, by section. */
export function readEntries(
  root: string,
  declarations: string,
  entry: string,
): { sections: Map<Section, Entry[]>; problems: string[] } {
  const sources = new Tree(root, ".ts");
  const listed = sectionsOf(sources.module(entry));
  const all = listed.flatMap(({ exports }) => exports);
  const describer = new Describer(sources, new Tree(declarations, ".d.ts").module(entry), all);
  const sections = new Map(
    listed.map((section) => [section, section.exports.map((each) => describer.describe(each))]),
  );
  return { sections, problems: [...describer.problems].sort() };
}

export async function makeReference(root: string, declarations: string): Promise<Reference> {
  const { sections, problems } = readEntries(root, declarations, ENTRY);
  const contents = new Map(PAGES.map((page) => [page, [] as Section[]]));
  let page = PAGES[0]!;
  let door = "";
  for (const section of sections.keys()) {
    const starts = section.door === door ? [section.title] : [section.title, section.door];
    page = PAGES.find(({ from }) => starts.includes(from)) ?? page;
    door = section.door;
    contents.get(page)!.push(section);
  }

  const links = new Map<string, string>();
  for (const [{ file, title, from }, own] of contents) {
    if (own.length === 0) problems.push(`${file} is to start at '${from}', which no door has`);
    const anchorOf = anchors();
    anchorOf(title);
    for (const section of own) {
      if (own.length > 1) anchorOf(section.title ?? title);
      for (const { name } of section.exports) links.set(name, `${file}#${anchorOf(name)}`);
    }
  }
  const linked = (names: Iterable<string>): string =>
    [...names].map((name) => `[\`${name}\`](${links.get(name)})`).join(", ");

  const index = [
    "# The API of `midend/pass`",
    NOTICE,
    "All that a pass may import, built-in or not. [Writing a pass](../writing-a-pass.md) shows it in use.",
  ];
  const texts = new Map([["README.md", index]]);
  for (const [{ file, title }, own] of contents) {
    const blocks = [`# ${title}`, NOTICE, "Part of [the API of `midend/pass`](README.md)."];
    index.push(`## [${title}](${file})`);
    for (const section of own) {
      const names = linked(section.exports.map(({ name }) => name));
      const heading = section.title ?? title;
      index.push(own.length > 1 ? `**${heading}:** ${names}` : names);
      blocks.push(...(own.length > 1 ? [`## ${heading}`] : []), names);
      for (const entry of sections.get(section)!)
        blocks.push(
          `${own.length > 1 ? "###" : "##"} \`${entry.name}\``,
          ...blocksOf(entry, linked),
        );
    }
    texts.set(file, blocks);
  }

  const style = { ...(await resolveConfig(join(root, "README.md"))), parser: "markdown" };
  const pages = new Map<string, string>();
  for (const [file, blocks] of texts) pages.set(file, await format(blocks.join("\n\n"), style));
  return { pages, problems };
}

/** Gives each heading of a page its anchor, as GitHub does: `loops`, then `loops-1`. */
function anchors(): (heading: string) => string {
  const counts = new Map<string, number>();
  return (heading) => {
    const slug = heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
    const earlier = counts.get(slug) ?? 0;
    counts.set(slug, earlier + 1);
    return earlier > 0 ? `${slug}-${earlier}` : slug;
  };
}

function blocksOf(entry: Entry, linked: (names: Iterable<string>) => string): string[] {
  const { doc = "", code, members, mentions } = entry;
  return [
    doc,
    // Blocks that are marked `ts` are examples, which the tests run.
    code.length > 0 ? `\`\`\`typescript\n${code.join("\n")}\n\`\`\`` : "",
    members.map(itemOf).join("\n"),
    mentions.size > 0 ? `See ${linked([...mentions].sort())}.` : "",
  ];
}

function itemOf({ signatures, doc }: Member): string {
  const lines = signatures.map((signature) => {
    const line = signature
      .replace(/\/\*\*[^]*?\*\//g, "")
      .replace(/\s+/g, " ")
      .replaceAll("; }", " }");
    return line.includes("`") ? `\`\` ${line} \`\`` : `\`${line}\``;
  });
  return `- ${[...lines, ...(doc ? [doc] : [])].join("\\\n").replaceAll("\n", "\n  ")}`;
}
