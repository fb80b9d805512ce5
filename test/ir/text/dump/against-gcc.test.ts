import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { accessesVolatile } from "../../../../ir/analysis/effects.ts";
import { i386 } from "../../../../ir/core/layout.ts";
import { ownFunctions, type Program } from "../../../../ir/core/program.ts";
import {
  printDump,
  printDumpFunction,
  printDumpHeader,
} from "../../../../ir/text/dump/print/index.ts";
import { looksLikeDump, readDump } from "../../../../ir/text/dump/read/index.ts";
import { parseGimple } from "../../../../ir/text/gimple/read/index.ts";
import { printGimple } from "../../../../ir/text/gimple/print/index.ts";
import { importC } from "../../../../src/gcc/import.ts";
import { needs } from "../../../support/needs.ts";
import { corpus, features, gccDump, statementsOf } from "./support.ts";

const scratch = mkdtempSync(join(tmpdir(), "midend-dumps-"));
afterAll(() => rmSync(scratch, { recursive: true }));

/** Blocks, edges and statements. Clobbers of variables that share a name are left out on reading. */
function outline(program: Program, names: ReadonlySet<string>): string[] {
  const functions = program.functions.filter(({ name }) => names.has(name));
  return functions
    .toSorted((a, b) => a.name.localeCompare(b.name))
    .flatMap(({ name, blocks }) =>
      blocks.map(({ id, phis, statements, successors }) => {
        const kinds = [...phis, ...statements]
          .filter(({ kind }) => kind !== "clobber")
          .map((each) => ("op" in each ? each.op : each.kind));
        const edges = successors.map(({ kind, to, cases = [] }) => {
          return `${kind} ${to} ${cases.map(({ low, high }) => `${low}..${high}`).join()}`;
        });
        return `${name} ${id}: ${kinds.join(" ")} -> ${edges.join(", ")}`;
      }),
    );
}

function expectReadLikeThePlugin(file: string, after: string, flags: string[] = []): void {
  const dump = gccDump(file, after, flags);
  const read = readDump(dump);
  const imported = importC({ file }, { after, flags: ["-w", ...flags] });
  const own = ownFunctions(imported).map(({ name }) => name);
  // A dump shows a clone under a shorter name.
  const names = new Set(own.filter((name) => !name.includes(".")));
  expect(ownFunctions(read).length).toBe(own.length);
  const [ours, theirs] = [outline(read, names), outline(imported, names)];
  expect(ours.length).toBe(theirs.length);
  expect(ours.filter((line, i) => line !== theirs[i]).slice(0, 3)).toEqual(
    theirs.filter((line, i) => line !== ours[i]).slice(0, 3),
  );
  expect(statementsOf(read).filter(({ kind }) => kind === "opaque")).toEqual([]);
  const marked = dump.match(/=\{v\} (?!\{CLOBBER)/g)?.length ?? 0;
  const accesses = statementsOf(read).filter(({ kind }) => kind !== "clobber");
  expect(accesses.filter(accessesVolatile).length).toBeGreaterThanOrEqual(marked);
  const text = printGimple(read);
  expect(printGimple(parseGimple(text)) === text).toBe(true);
}

describe.each(["ssa", "optimized"])("GCC's %s dump reads as the plugin's IR", (after) => {
  it.runIf(needs("gcc-plugin", "corpus")).each([["features.c", features], ...corpus])(
    "%s",
    (_, file) => {
      expectReadLikeThePlugin(file, after);
    },
  );

  it.runIf(needs("gcc-plugin", "csmith")).each([1, 3, 4])("csmith %i", (seed) => {
    const file = join(scratch, `random${seed}.c`);
    execFileSync("csmith", ["--seed", String(seed), "-o", file], { cwd: scratch });
    expectReadLikeThePlugin(file, after, ["-I/usr/include/csmith"]);
  });
});

describe("dump modifiers", () => {
  const shape = (text: string): string[] => {
    const program = readDump(text);
    const names = new Set(program.functions.map(({ name }) => name));
    return outline(program, names).map((line) =>
      line.replace(/ ?\bdebug\b ?/g, " ").replace(/ +/g, " "),
    );
  };

  it
    .runIf(needs("gcc"))
    .each([
      "vops-alias",
      "lineno",
      "blocks-details",
      "uid",
      "all",
      "gimple",
      "gimple-uid-lineno-vops",
    ])("-%s changes nothing", (modifiers) => {
    const text = gccDump(features, `optimized-${modifiers}`, ["-g"]);
    expect(looksLikeDump(text)).toBe(true);
    expect(shape(text)).toEqual(shape(gccDump(features, "optimized")));
  });

  it.runIf(needs("gcc"))("every dump of a pipeline is read, or is not in SSA form", () => {
    const folder = mkdtempSync(join(scratch, "all-"));
    const flags = ["-O3", "-g", "-w", "-S", "-fdump-tree-all-details-vops-alias", features];
    execFileSync("gcc", flags, { cwd: folder });
    const files = readdirSync(folder)
      .filter((name) => /\.\d+t\./.test(name))
      .toSorted();
    const [first, last] = [".ssa", ".optimized"].map((end) =>
      files.findIndex((name) => name.endsWith(end)),
    );
    let bodies = 0;
    for (const [i, file] of files.entries()) {
      const text = readFileSync(join(folder, file), "utf8");
      if (i < first! || !text.includes("<bb 2>")) {
        expect(() => readDump(text), file).toThrow(/-fdump-tree-ssa/);
      } else if (i <= last!) {
        const program = readDump(text, { file });
        expect(
          statementsOf(program).filter(({ kind }) => kind === "opaque"),
          file,
        ).toEqual([]);
        bodies += program.functions.length;
      }
    }
    expect(bodies).toBeGreaterThan(500);
  });

  it.runIf(needs("multilib", "corpus"))("a dump for -m32 is read with that layout", () => {
    const text = gccDump(corpus.find(([name]) => name === "json.c")![1], "ssa", ["-m32"]);
    expect(printDump(readDump(text, { layout: i386 }))).toMatch(/ \+ 4294967295;/);
  });
});

describe("our dump of the plugin's IR", () => {
  const lines = (text: string): string[] =>
    text
      .replace(/<T\w+>|<L\d+>|funcdef_no.*/g, "#")
      .split("\n")
      .filter(
        (line) => !/^(Removing|No longer|Now a|__attribute__..access|  GIMPLE_NOP|$)/.test(line),
      );

  it
    .runIf(needs("gcc-plugin", "corpus"))
    .each([["features.c", features], ...corpus.filter(([name]) => name !== "png.c")])(
    "has the lines of GCC's ssa dump of %s",
    (_, file) => {
      const program = importC({ file }, { flags: ["-w"] });
      const printed = program.functions.map(
        (each, i) => printDumpHeader(each, i) + printDumpFunction(each, program),
      );
      const ours = new Set(lines(printed.join("")));
      const missing = lines(gccDump(file, "ssa")).filter((line) => !ours.has(line));
      // GCC does not show the tag of `va_list`.
      expect(missing.filter((line) => !line.includes("struct  "))).toEqual([]);
    },
  );
});
