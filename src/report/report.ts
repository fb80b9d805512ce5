/** One HTML page that shows what each pass did, and needs nothing but a browser. */
import { formatEdits, listEdits } from "../manager/pipeline-edits.ts";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { packageFile } from "../io/package-root.ts";
import type { Program } from "../../ir/core/program.ts";
import type { OptimizeOptions } from "../manager/options.ts";
import type { History, Overview, Texts } from "./data.ts";
import { checkGccSide, dumpWithGcc, type GccSide } from "./gcc-side.ts";
import { record } from "./record.ts";
import { SourceFiles } from "./sources.ts";

export interface ReportOptions extends Omit<OptimizeOptions, "dumps" | "onDump" | "history"> {
  readonly title?: string | undefined;
  /** The text of source files by name. Any other that a statement comes from is read from disk. */
  readonly sources?: Readonly<Record<string, string>> | undefined;
  /** The C files of the program, to show GCC's dumps of them beside ours. */
  readonly gccSide?: GccSide | undefined;
  /** With this, a pass that fails is not thrown: the page ends at it, and shows the error. */
  readonly onFailure?: ((error: Error) => void) | undefined;
}

/** Runs a pipeline, by default `-O2`, and gives the page. */
export function htmlReport(program: Program, options: ReportOptions = {}): string {
  const { title = "midend", sources, gccSide, onFailure, ...pipeline } = options;
  if (gccSide) checkGccSide(gccSide);
  const recording = record(program, pipeline, new SourceFiles(sources));
  if (recording.failure) {
    if (!onFailure) throw recording.failure;
    onFailure(recording.failure);
  }
  const gcc = gccSide && dumpWithGcc(gccSide, recording, pipeline);
  const histories = [...recording.histories.values()];
  const overview: Overview = {
    title,
    pipeline: describePipeline(pipeline),
    stages: recording.stages.map((stage, i) => ({ ...stage, gccDump: gcc?.dumps[i] })),
    functions: [...recording.histories.keys()],
    first: mostTelling(histories),
    gcc: gcc?.compiler,
  };
  const parts = [
    histories.map((history, i) => embed(`history-${i}`, history)),
    gcc?.texts.map((texts, i) => embed(`gcc-${i}`, texts)) ?? [],
  ].flat();
  return template().replace("<!-- data -->", () => embed("overview", overview) + parts.join(""));
}

const READABLE_SIZE = 100;

/** The function that most passes change, among those that stay and are short enough to read. */
function mostTelling(histories: readonly History[]): number {
  const scores = histories.map(({ ours: { at }, sizes }) =>
    sizes.some((size) => size > READABLE_SIZE) ? Math.min(at.at(-1)!, 0) : at.at(-1)!,
  );
  return scores.reduce((best, score, i) => (score > scores[best]! ? i : best), 0);
}

function describePipeline(options: OptimizeOptions): string {
  const { passes, level = "O2" } = options;
  if (passes !== undefined && typeof passes !== "string") return "a pipeline of your own";
  const list = passes === undefined ? `-${level}` : `--passes=${passes}`;
  return [list, ...formatEdits(listEdits(options))].join(" ");
}

/** In base 64, nothing in a user's text can mean anything to the HTML parser. */
function embed(id: string, data: Overview | History | Texts): string {
  const packed = gzipSync(JSON.stringify(data)).toString("base64");
  return `<script type="application/gzip" id="${id}">${packed}</script>\n`;
}

let page: string | undefined;

/** The page without its data. The package has it ready; from the sources it is bundled here. */
function template(): string {
  return (page ??= import.meta.url.endsWith(".ts")
    ? execFileSync(process.execPath, [packageFile("scripts", "report-page.mjs")]).toString()
    : readFileSync(packageFile("dist", "report-page.html"), "utf8"));
}
