/** GCC's dumps in each flavour and as people paste them, held to the CFG that the plugin gives. */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ownFunctions, type Program } from "../../ir/core/program.ts";
import { importC } from "../../src/gcc/import.ts";
import { parse } from "../../src/io/load.ts";
import { withScratch } from "../../src/io/scratch.ts";
import { gccOfVersion, systemHeaders } from "../../test/support/toolchains.ts";

const eachLine = (edit: (line: string, number: number) => string) => (text: string) =>
  text
    .split("\n")
    .map((line, i) => edit(line, i + 1))
    .join("\n");

const quoted = eachLine((line) => (line ? `> ${line}` : ">"));
const added = eachLine((line) => `+${line}`);
const numbered = eachLine((line, number) => `${String(number).padStart(6)}\t${line}`);
const coloured = (text: string): string =>
  text.replace(/goto|bb|_\d/g, "\x1b[01;31m\x1b[K$&\x1b[m\x1b[K");

export const pastes: Readonly<Record<string, (text: string) => string>> = {
  quoted,
  "quoted twice": (text) => quoted(quoted(text)),
  "quoted without spaces": eachLine((line) => `>>${line}`),
  added,
  "in a patch": (text) => `--- /dev/null\n+++ b/x.ssa\n@@ -0,0 +1,99 @@\n${added(text)}`,
  "in a quoted patch": (text) =>
    quoted(`--- /dev/null\n+++ b/x.ssa\n@@ -0,0 +1,99 @@\n${added(text)}`),
  removed: eachLine((line) => `-${line}`),
  "cat -n": numbered,
  nl: eachLine((line, number) => (line ? `${String(number).padStart(6)}\t${line}` : "       ")),
  "grep -n": eachLine((line, number) => `${number}${line.includes("goto") ? ":" : "-"}${line}`),
  "grep -Hn": eachLine(
    (line, n) => `a-x.c.021t.ssa${/bb/.test(line) ? `:${n}:` : `-${n}-`}${line}`,
  ),
  "with a gutter": eachLine((line, number) => `${String(number).padStart(5)} | ${line}`),
  "from an editor": eachLine((line, number) => `${String(number).padStart(4)} ${line}`.trimEnd()),
  coloured,
  "all at once": (text) => coloured(quoted(numbered(text))).replaceAll("\n", "\r\n"),
};

export const DUMPED_PASSES = ["ssa", "optimized"];

/** The dump of each of `DUMPED_PASSES`. `flavour` is `-lineno-uid` or the like, or empty. */
export function dumpsOf(
  version: number,
  file: string,
  flavour: string,
  flags: string[] = [],
): string[] {
  return withScratch((scratch) => {
    const wanted = DUMPED_PASSES.map(
      (pass) => `-fdump-tree-${pass}${flavour}=${join(scratch, pass)}`,
    );
    const command = [
      "-O2",
      "-w",
      "-S",
      "-o",
      "/dev/null",
      ...systemHeaders,
      ...flags,
      ...wanted,
      file,
    ];
    execFileSync(gccOfVersion(version), command);
    return DUMPED_PASSES.map((pass) => readFileSync(join(scratch, pass), "latin1"));
  });
}

export function throughPlugin(version: number, file: string, flags: string[] = []): Program[] {
  const options = { gcc: gccOfVersion(version), flags: ["-w", ...systemHeaders, ...flags] };
  return DUMPED_PASSES.map((after) => importC({ file }, { ...options, after }));
}

/** A line for each function. A dump shows a clone under a shorter name. */
function graphsOf(program: Program): string[] {
  const graphs = ownFunctions(program).map(({ name, blocks }) => {
    const edges = blocks.flatMap(({ id, successors }) =>
      successors.map(({ kind, to, cases = [] }) =>
        [id, kind, to, ...cases.map(({ low, high }) => `${low}..${high}`)].join(" "),
      ),
    );
    return `${name.split(".")[0]}: ${edges.join(", ")}`;
  });
  return graphs.toSorted();
}

/** What is wrong with the way that a dump is read: a refusal, another CFG, or a barrier. */
export function faultIn(dump: string, expected: Program): string | undefined {
  let read: Program;
  try {
    read = parse(Buffer.from(dump, "latin1"));
  } catch (error) {
    return String(error);
  }
  const [ours, theirs] = [graphsOf(read), graphsOf(expected)];
  const differs = ours.findIndex((line, i) => line !== theirs[i]);
  if (differs >= 0) return `${ours[differs]}\nwhere the plugin has\n${theirs[differs]}`;
  if (ours.length < theirs.length) return `it lacks ${theirs[ours.length]}`;
  const statements = read.functions.flatMap(({ blocks }) =>
    blocks.flatMap((each) => each.statements),
  );
  const barrier = statements.find((each) => each.kind === "opaque");
  return barrier && `a barrier: ${barrier.text}`;
}
