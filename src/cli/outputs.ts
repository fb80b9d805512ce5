/** Before a command starts its work: each output can be written, and none is an input. */
import { accessSync, constants, fstatSync, realpathSync, statSync, type Stats } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { UsageError } from "../../ir/support/diagnostic.ts";
import { includedFiles } from "../gcc/includes.ts";
import { fileError, followLinks, writeOutput } from "../io/files.ts";
import { pluginFile } from "../io/plugins.ts";
import type { PipelineFlags } from "../options/flags.ts";
import { writeMessage, writeResult } from "./terminal.ts";

/** The flags of any command that name files. */
type FileFlags = Partial<PipelineFlags> & {
  readonly output?: string | undefined;
  readonly junit?: string;
  readonly checkpoint?: string;
  readonly saveTests?: string;
  readonly holdout?: readonly string[];
  readonly objective?: string;
  readonly stdin?: string;
};

interface Output {
  readonly flag: string;
  readonly path: string;
  /** Dumps, remarks and the trace are gathered, so they may share a file under one spelling. */
  readonly isGathered?: boolean;
}

export function checkOutputs(files: readonly string[], flags: FileFlags): void {
  const outputs = outputsOf(flags);
  const taken = new Map<string, Output>();
  for (const output of outputs) {
    const { flag, path } = output;
    const status = statusOf(path, "write");
    if (status?.isDirectory()) throw fileError("write", path, { code: "EISDIR" });
    // A device or pipe is only written to, and loses nothing.
    if (status && !status.isFile()) continue;
    const input = status && inputsOf(files, flags, path).find((each) => isSameFile(each, status));
    if (input !== undefined) {
      const which =
        input === path ? "an input" : input === "-" ? "standard input" : `the input '${input}'`;
      throw new UsageError(
        `${flag} would overwrite '${path}', which is ${which}; name another file`,
      );
    }
    const target = followLinks(path);
    requireWritable(dirname(target), "write", path);
    const place = join(realpathSync(dirname(target)), basename(target));
    const other = taken.get(place);
    if (other && !(other.isGathered && output.isGathered && other.path === path))
      throw new UsageError(
        `${other.flag} and ${flag} would both write '${path}'; give each a file of its own`,
      );
    taken.set(place, output);
  }
  const writesDumps = flags.dumps?.some((spec) => !spec.includes("="));
  for (const folder of [writesDumps ? (flags.dumpDir ?? ".") : [], flags.saveTests ?? []].flat()) {
    let nearest = resolve(folder);
    while (!statusOf(nearest, "make the folder")) nearest = dirname(nearest);
    requireWritable(nearest, "make files in", folder);
  }
}

/** For a result that took long to get: if its file fails after all, standard output gets it. */
export function writeCostlyResult(path: string | undefined, text: string): void {
  if (path === undefined || path === "-") return writeResult(text);
  try {
    writeOutput(path, text);
  } catch (error) {
    writeMessage(`midend: note: the result goes to standard output, since '${path}' fails`);
    writeResult(text);
    throw error;
  }
}

function outputsOf({
  output,
  stats,
  junit,
  checkpoint,
  trace,
  dumps = [],
  remarks = [],
}: FileFlags): Output[] {
  const gathered = [
    { flag: "--trace", path: trace },
    ...dumps.map((spec) => ({
      flag: `-fdump-tree-${spec.split("=")[0]}`,
      path: spec.split(/=(.*)/s)[1],
    })),
    { flag: "-fopt-info", path: remarks.findLast(({ file }) => file !== undefined)?.file },
  ].filter(({ path }) => path !== "stdout" && path !== "stderr");
  return [
    { flag: "-o", path: output },
    { flag: "--stats", path: stats },
    { flag: "--junit", path: junit },
    { flag: "--checkpoint", path: checkpoint },
    ...gathered.map((each) => ({ ...each, isGathered: true })),
  ].filter(
    (each): each is Output =>
      !!each.path && !["-", "/dev/stdout", "/dev/stderr"].includes(each.path),
  );
}

/** What we write is never included by C, unless a user names it as C. */
const OUR_SUFFIXES = /\.(gimple|jsonl?|html|csv|dot|xml)$/;

function inputsOf(files: readonly string[], flags: FileFlags, output: string): string[] {
  const { plugin = [], rules = [], holdout = [], objective, stdin, gcc, forwarded = [] } = flags;
  const sources = [...files, ...holdout];
  const objectiveFile = objective === "size" || objective === "steps" ? undefined : objective;
  const headers = OUR_SUFFIXES.test(output)
    ? []
    : includedFiles(
        sources.filter((file) => file.endsWith(".c")),
        { gcc, flags: forwarded },
      );
  return [sources, plugin.map(pluginFile), rules, objectiveFile ?? [], stdin ?? [], headers].flat();
}

function isSameFile(input: string, output: Stats): boolean {
  try {
    const { dev, ino } = input === "-" ? fstatSync(0) : statSync(input);
    return dev === output.dev && ino === output.ino;
  } catch {
    // Whoever reads it will say what is wrong.
    return false;
  }
}

function statusOf(path: string, action: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    throw fileError(action, path, error);
  }
}

function requireWritable(folder: string, action: string, shown: string): void {
  try {
    accessSync(`${folder}/.`, constants.W_OK);
  } catch (error) {
    throw fileError(action, shown, error);
  }
}
