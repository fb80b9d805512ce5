/** The text of snapshots. It holds no number that a compiler counted up, no path and no time. */
import { ownFunctions, type Program } from "../../ir/program.ts";
import { respell } from "../../ir/text/dump/print-stable.ts";
import { sourceOfDump } from "../manager/dumps.ts";
import type { OptimizeResult } from "../manager/optimize.ts";
import type { PassDump } from "../manager/options.ts";
import { diffSymbols, StablePrinter } from "../manager/stable-diff.ts";

export function snapshotOfProgram(program: Program): string {
  return [...new StablePrinter().symbols(program).values()].join("\n");
}

/** Only what each pass changed, with the pass's name on every hunk. */
export function snapshotOfPipeline(result: OptimizeResult): string {
  return `${changesOf(result, 0).join("\n") || "no pass changed anything"}\n`;
}

export function changesOf({ input, steps, program }: OptimizeResult, context: number): string[] {
  const printer = new StablePrinter();
  let before = printer.symbols(input);
  const changes =
    steps.length > 0 ? steps.filter(({ changed }) => changed) : [{ name: "pipeline", program }];
  return changes.flatMap((step) => {
    const old = before;
    before = printer.symbols(step.program);
    return diffSymbols(old, before, { title: `${step.name}: `, context });
  });
}

/** What the pass said, and the functions, both under stable names. */
export function snapshotOfDump(dump: PassDump): string {
  const source = sourceOfDump(dump);
  if (!source) return dump.text;
  const printer = new StablePrinter();
  const parts = ownFunctions(source.program)
    .filter(({ name }) => source.shows(name))
    .map((definition) => {
      const body = printer.function(definition);
      const notes = respell(source.notes(definition.name), printer.namesOf(definition.name));
      return `;; ${dump.instance}: ${definition.name}\n${tidy(notes)}${body}`;
    });
  return tidy(source.notes(undefined)) + parts.join("\n");
}

/** Takes the folders out of positions, and counts the values that are gone from 1. */
function tidy(notes: string): string {
  const gone = new Map<string, number>();
  return notes
    .replace(/[^\s[("']*\/(?=[^\s/]+:\d+)/g, "")
    .replace(
      /(?<![\w$.])([\w$]*)(?:\.\d+)?_\d+\b(?! \()(\(D\))?/g,
      (all, stem: string, isDefault?: string) => {
        if (isDefault) return `${stem}(D)`;
        if (!gone.has(all)) gone.set(all, gone.size + 1);
        return `${stem}_gone${gone.get(all)}`;
      },
    );
}
