/** Programs as text under stable names, and the differences between such texts. */
import { ownFunctions, type FunctionDefinition, type Program } from "../../ir/core/program.ts";
import { printStable, printVariable } from "../../ir/text/dump/print/stable.ts";
import { StableNames } from "../../ir/text/dump/print/stable-names.ts";
import { hunksBetween } from "./hunks.ts";

/** Prints the forms of one program. A value or block has the same name in all of them. */
export class StablePrinter {
  readonly #names = new Map<string, StableNames>();
  readonly #texts = new WeakMap<FunctionDefinition, string>();

  namesOf(owner: string): StableNames {
    return this.#names.get(owner) ?? this.#names.set(owner, new StableNames()).get(owner)!;
  }

  function(definition: FunctionDefinition): string {
    let text = this.#texts.get(definition);
    if (text === undefined)
      this.#texts.set(definition, (text = printStable(definition, this.namesOf(definition.name))));
    return text;
  }

  /** The text of each variable and function that the program defines, by name. */
  symbols(program: Program): Map<string, string> {
    const variables = program.variables.filter(({ defined }) => defined);
    return new Map([
      ...variables.map((each) => [each.name, printVariable(each)] as const),
      ...ownFunctions(program).map((each) => [each.name, this.function(each)] as const),
    ]);
  }
}

/** A diff of each symbol that differs. `title` goes before its name in the headings. */
export function diffSymbols(
  before: ReadonlyMap<string, string>,
  after: ReadonlyMap<string, string>,
  { title = "", context = 2 }: { title?: string; context?: number } = {},
): string[] {
  return [...new Set([...before.keys(), ...after.keys()])].flatMap((name) =>
    diffTexts(before.get(name) ?? "", after.get(name) ?? "", title + name, context),
  );
}

/** Each hunk is headed by its block. Line numbers would change with every edit above it. */
export function diffTexts(old: string, now: string, title: string, context: number = 2): string[] {
  if (old === now) return [];
  const gone = old.split("\n");
  const hunks = hunksBetween(old, now, context);
  let [block, read, previous] = ["", 0, ""];
  return hunks.flatMap(({ oldStart, lines }) => {
    for (; read < oldStart - 1; read++) block = /^ {2}(<bb \S+>)/.exec(gone[read]!)?.[1] ?? block;
    const heading = `@@ ${title} ${block}`.trimEnd();
    const isRepeat = context === 0 && heading === previous;
    previous = heading;
    return isRepeat ? lines : [heading, ...lines];
  });
}

/** The first lines of a diff, for a message. */
export function shortened(lines: readonly string[], most: number = 40): string {
  const rest = lines.length > most ? [`... and ${lines.length - most} more lines`] : [];
  return [...lines.slice(0, most), ...rest].join("\n");
}
