/** Runs a pipeline, and keeps what each pass made of each function and said about it. */
import { formatDiagnostic, InputError } from "../../ir/support/diagnostic.ts";
import { withDisplayColumns } from "../diagnostics/source-lines.ts";
import {
  countStatements,
  ownFunctions,
  type FunctionDefinition,
  type Program,
} from "../../ir/core/program.ts";
import { countsInSize } from "../../ir/core/statements.ts";
import { PassError } from "../manager/errors.ts";
import type { Journal } from "../manager/journal.ts";
import { optimize } from "../manager/optimize.ts";
import type { OptimizeOptions, PassStart, Step } from "../manager/options.ts";
import type { History, Message, Notes, Stage } from "./data.ts";
import { listFunction } from "./listing.ts";
import { SourceTable, type SourceFiles } from "./sources.ts";
import { TextsBuilder } from "./texts.ts";

export interface Recording {
  readonly stages: readonly Stage[];
  /** The pass that each stage is a run of. */
  readonly passNames: readonly string[];
  readonly histories: ReadonlyMap<string, History>;
  /** What ended the pipeline early. The last stage tells of it. */
  readonly failure: Error | undefined;
}

export function record(program: Program, options: OptimizeOptions, files: SourceFiles): Recording {
  return new Recorder(files).run(program, options);
}

/** What is heard while one pass runs. */
interface Running {
  start?: PassStart;
  journals?: ReadonlyMap<string | undefined, Journal>;
  readonly diagnostics: Message[];
  readonly skips: Map<string, string>;
}

type Heading = Pick<Stage, "kind" | "name" | "summary"> & Partial<Stage>;

class Recorder {
  readonly #files: SourceFiles;
  readonly #stages: Stage[] = [];
  readonly #passNames: string[] = [];
  readonly #tracks = new Map<string, Track>();
  readonly #runs = new Map<string, number>();
  #running: Running = { diagnostics: [], skips: new Map() };
  #program!: Program;

  constructor(files: SourceFiles) {
    this.#files = files;
  }

  run(input: Program, options: OptimizeOptions): Recording {
    this.#addStage(input, { kind: "input", name: "ssa", summary: "the input, before any pass" });
    let failure: Error | undefined;
    try {
      const { program } = optimize(input, this.#listening(options));
      const summary = "the result, beside the input";
      this.#addStage(program, { kind: "result", name: "optimized", summary });
    } catch (error) {
      if (!(error instanceof PassError || error instanceof InputError)) throw error;
      // No pass has run, so the options are at fault and there is nothing to show.
      if (this.#stages.length === 1 && !this.#running.start) throw error;
      this.#addFailure((failure = error));
    }
    const histories = new Map([...this.#tracks].map(([name, track]) => [name, track.finish()]));
    return { stages: this.#stages, passNames: this.#passNames, histories, failure };
  }

  #listening(options: OptimizeOptions): OptimizeOptions {
    return {
      ...options,
      history: false,
      // Passes write details only for a dump that asks for them. The journals have them apart.
      dumps: ["all-details"],
      onDump: () => {},
      onJournals: (journals) => void (this.#running.journals = journals),
      onStart: (start) => {
        this.#running.start = start;
        options.onStart?.(start);
      },
      onStep: (step, before) => {
        this.#addStep(step);
        options.onStep?.(step, before);
      },
      report: (diagnostic) => {
        const { diagnostics } = this.#running.start ? this.#running : this.#stages[0]!;
        diagnostics.push({
          severity: diagnostic.severity,
          text: formatDiagnostic(withDisplayColumns(diagnostic)),
        });
        options.report?.(diagnostic);
      },
      trace: {
        info: (fields: { event?: string; function?: string; reason?: string }, message) => {
          if (fields.event === "skip") this.#running.skips.set(fields.function!, fields.reason!);
          options.trace?.info(fields, message);
        },
      },
    };
  }

  #addStep({ name, pass, program, skipped, ms, counters }: Step): void {
    const { journals, skips, diagnostics } = this.#running;
    const details = detailsOf(journals?.get(undefined), name);
    const heading = { summary: pass.summary, skipped, ms, counters, details, diagnostics };
    const stage = this.#stages.length;
    this.#addStage(program, { kind: "pass", name: this.#nameOfRun(name), ...heading }, pass.name);
    for (const [owner, track] of skipped ? [] : this.#tracks) {
      const journal = journals?.get(owner);
      if (skips.has(owner)) track.notes[stage] = { skipped: skips.get(owner) };
      else if (journal && journal.lines.length + journal.counters.size > 0) {
        const counters = Object.fromEntries(journal.counters);
        track.notes[stage] = { details: detailsOf(journal, name), counters };
      }
    }
    this.#running = { diagnostics: [], skips: new Map() };
  }

  #addFailure({ message }: Error): void {
    const { start, diagnostics } = this.#running;
    this.#addStage(this.#program, {
      kind: "failure",
      name: this.#nameOfRun(start?.instance ?? "repeat"),
      summary: start?.pass.summary ?? "passes that run until nothing changes",
      diagnostics: [...diagnostics, { severity: "error", text: message }],
    });
  }

  #addStage(program: Program, heading: Heading, passName: string = heading.name): void {
    const stage = this.#stages.length;
    const definitions = new Map(ownFunctions(program).map((each) => [each.name, each]));
    for (const name of definitions.keys())
      if (!this.#tracks.has(name)) this.#tracks.set(name, new Track(this.#files, stage));
    const before = heading.kind === "result" ? 0 : stage - 1;
    const changed: number[] = [];
    let [size, index] = [0, 0];
    for (const [name, track] of this.#tracks) {
      track.advance(definitions.get(name), program);
      if (stage > 0 && track.at[before] !== track.at[stage]) changed.push(index);
      size += track.sizes[stage]!;
      index++;
    }
    this.#stages.push({ ms: 0, counters: {}, diagnostics: [], ...heading, changed, size });
    this.#passNames.push(passName);
    this.#program = program;
  }

  #nameOfRun(instance: string): string {
    const run = (this.#runs.get(instance) ?? 0) + 1;
    this.#runs.set(instance, run);
    return run === 1 ? instance : `${instance}.${run}`;
  }
}

/** One function on its way through the stages. */
class Track {
  readonly at: number[];
  readonly sizes: number[];
  readonly notes: Record<number, Notes> = {};
  readonly #texts = new TextsBuilder();
  readonly #sources: SourceTable;
  #definition: FunctionDefinition | undefined;
  #version = -1;
  #size = 0;

  /** A pass may add a function, which is absent from the `earlier` stages. */
  constructor(files: SourceFiles, earlier: number) {
    this.#sources = new SourceTable(files);
    this.at = Array.from({ length: earlier }, () => -1);
    this.sizes = Array.from({ length: earlier }, () => 0);
  }

  advance(definition: FunctionDefinition | undefined, program: Program): void {
    if (!definition) [this.#version, this.#size] = [-1, 0];
    else if (definition !== this.#definition) {
      const lines = listFunction(definition, program, (at) => this.#sources.indexOf(at));
      this.#version = this.#texts.add(lines);
      this.#size = countStatements(definition, countsInSize);
    }
    this.#definition = definition;
    this.at.push(this.#version);
    this.sizes.push(this.#size);
  }

  finish(): History {
    const { sizes, notes } = this;
    return { ours: this.#texts.finish(this.at), sources: this.#sources.lines, sizes, notes };
  }
}

const MOST_DETAILS = 2000;

function detailsOf(journal: Journal | undefined, instance: string): string | undefined {
  if (!journal?.lines.length) return undefined;
  const lines = journal.lines.slice(0, MOST_DETAILS);
  const more = journal.lines.length - lines.length;
  if (more > 0) lines.push(`… and ${more} more, which -fdump-tree-${instance}-details writes`);
  return lines.join("\n");
}
