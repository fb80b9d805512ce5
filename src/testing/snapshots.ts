/** The text of snapshots. It holds no number that a compiler counted up, no path and no time. */
import { ownFunctions, type Program } from "../../ir/core/program.ts";
import { respell } from "../../ir/text/dump/print/stable.ts";
import { symbolsOf } from "../../ir/core/symbols.ts";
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
  const symbols = symbolsOf(source.program);
  const printer = new StablePrinter();
  const parts = ownFunctions(source.program)
    .filter(({ name }) => source.shows(name))
    .map((definition) => {
      const body = printer.function(definition);
      const words = new Set(body.match(/[\w$.]+/g));
      const gone = new Map<string, number>();
      const nameGone = (word: string): string => {
        if (words.has(word) || symbols.function(word) || symbols.variable(word)) return word;
        const stem = word.replace(/(\.\d+)?_\d+(\(D\))?$/, "");
        if (word.endsWith("(D)")) return `${stem}(D)`;
        if (!gone.has(word)) gone.set(word, gone.size + 1);
        return `${stem}_gone${gone.get(word)}`;
      };
      const notes = withoutFolders(source.notes(definition.name));
      const said = respell(notes, printer.namesOf(definition.name), nameGone);
      return `;; ${dump.instance}: ${definition.name}\n${said}${body}`;
    });
  return withoutFolders(source.notes(undefined)) + parts.join("\n");
}

function withoutFolders(notes: string): string {
  return notes.replace(/[^\s[("']*\/(?=[^\s/]+:\d+)/g, "");
}
