/** GCC's own dumps of the same files, one for each stage that GCC has too. */
import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { UsageError } from "../../ir/support/diagnostic.ts";
import { findFunctions, type Outline } from "../../ir/text/dump/read/outline.ts";
import { decodeSource, Source } from "../../ir/text/source.ts";
import { levels } from "../../passes/pipeline.ts";
import { gccError, messageFlags } from "../gcc/errors.ts";
import { prepareSource } from "../gcc/source.ts";
import { findGcc, identify, runTool } from "../gcc/toolchain.ts";
import type { OptimizeOptions } from "../manager/options.ts";
import { withScratch } from "../io/scratch.ts";
import type { Line, Texts } from "./data.ts";
import type { Recording } from "./record.ts";
import { TextsBuilder } from "./texts.ts";

export interface GccSide {
  readonly files: readonly string[];
  /** By default `MIDEND_GCC`, or else `gcc` on the path. */
  readonly gcc?: string | undefined;
  /** They follow the level on GCC's command line. */
  readonly flags?: readonly string[] | undefined;
}

export interface GccDumps {
  /** `GCC 12.2.0 -O2` */
  readonly compiler: string;
  /** The name of the dump for each stage. */
  readonly dumps: readonly (string | undefined)[];
  /** In the order of our functions. */
  readonly texts: readonly Texts[];
}

export function checkGccSide({ files }: GccSide): void {
  const other = files.find((file) => !/\.[ci]$/.test(file));
  if (other === undefined) return;
  throw new UsageError(
    `--gcc-side has GCC compile the input, and '${other}' is not a .c or .i file`,
  );
}

export function dumpWithGcc(
  { files, gcc: command, flags = [] }: GccSide,
  recording: Recording,
  options: OptimizeOptions,
): GccDumps {
  const listed = levels.find((each) => each === options.passes);
  const level = listed ?? options.level ?? "O2";
  const gcc = findGcc(command);
  return withScratch((scratch) => {
    const units = files.map((file, i) =>
      compile(gcc, file, [`-${level}`, ...flags], join(scratch, String(i))),
    );
    const names = [...new Set(units.flatMap((unit) => [...unit.keys()]))].toSorted();
    const dumps = chooseDumps(recording, names, options.passes === listed);
    const tracks = [...recording.histories.keys()].map((name) => ({
      name,
      builder: new TextsBuilder(),
      at: [] as number[],
    }));
    for (const dump of dumps) {
      const paths = units.flatMap((unit) => (dump && unit.get(dump)) ?? []);
      const bodies = bodiesIn(paths);
      for (const { name, builder, at } of tracks)
        at.push(bodies.has(name) ? builder.add(bodies.get(name)!) : -1);
    }
    const texts = tracks.map(({ builder, at }) => builder.finish(at));
    return { compiler: `GCC ${identify(gcc).version} -${level}`, dumps, texts };
  });
}

/** Gives the path of each dump, by its name, such as `034t.ccp1`. */
function compile(
  gcc: string,
  file: string,
  flags: readonly string[],
  folder: string,
): Map<string, string> {
  mkdirSync(folder);
  const source = prepareSource({ file }, folder);
  const output = ["-fdump-tree-all", "-fdump-ipa-all", "-S", "-o", join(folder, "unit.s")];
  const result = runTool(gcc, [...flags, ...messageFlags, ...output, ...source.flags, source.path]);
  if (result.status !== 0) throw gccError(result, source);
  const dumps = new Map<string, string>();
  for (const entry of readdirSync(folder)) {
    const name = /\.(\d+[ti]\.[\w-]+)$/.exec(entry)?.[1];
    if (name) dumps.set(name, join(folder, entry));
  }
  return dumps;
}

/**
 * A level has GCC's names for its instances. In another pipeline, the nth run of a pass is given
 * GCC's nth, or its last. Where GCC has a tree pass and an IPA pass of one name, ours is the first.
 */
function chooseDumps(
  { stages, passNames }: Recording,
  dumps: readonly string[],
  isLevel: boolean,
): (string | undefined)[] {
  const named = (wanted: (instance: string) => boolean): string[] => {
    const all = dumps.filter((dump) => wanted(dump.slice(dump.indexOf(".") + 1)));
    const onTrees = all.filter((dump) => /^\d+t/.test(dump));
    return onTrees.length > 0 ? onTrees : all;
  };
  const runs = new Map<string, number>();
  return stages.map(({ name }, i) => {
    if (isLevel) return named((instance) => instance === name)[0];
    const pass = passNames[i]!;
    const run = runs.get(pass) ?? 0;
    runs.set(pass, run + 1);
    const instances = named((instance) => instance.replace(/\d+$/, "") === pass);
    return instances[run] ?? instances.at(-1);
  });
}

/** A name that two files define is left out, since either may be the one that we call so. */
function bodiesIn(paths: readonly string[]): Map<string, Line[]> {
  const bodies = new Map<string, Line[]>();
  const owners = new Map<string, string>();
  for (const path of paths) {
    const source = new Source(decodeSource(readFileSync(path)), path);
    for (const outline of findFunctions(source)) {
      const { name, assemblerName = name } = outline;
      const key = name.includes(".") ? assemblerName : name;
      if ((owners.get(key) ?? path) === path) bodies.set(key, linesOf(outline, source.text));
      else bodies.delete(key);
      owners.set(key, path);
    }
  }
  return bodies;
}

function linesOf({ attributes, signature, lines }: Outline, dump: string): Line[] {
  const body = lines.map(({ text, at }): Line => {
    const indented = dump.slice(dump.lastIndexOf("\n", at) + 1, at) + text;
    const block = /^<bb (\d+)>/.exec(text)?.[1];
    return block === undefined ? { text: indented } : { text: indented, block: Number(block) };
  });
  const head = [...attributes, signature].map(({ text }) => ({ text }));
  return [...head, { text: "{" }, ...body, { text: "}" }];
}
