/** Each function that passes have made, once, with what each pass makes of it. */
import { release } from "../../../ir/function/snapshot.ts";
import type { NewSymbols } from "../../../ir/core/program-edits.ts";
import { countStatements, type FunctionDefinition } from "../../../ir/core/program.ts";
import { countsInSize } from "../../../ir/core/statements.ts";
import type { Symbols } from "../../../ir/core/symbols.ts";
import type { FunctionPass } from "../../../passes/pass.ts";
import { newJournal, type PassRun } from "../../manager/journal.ts";
import { editFunction } from "../../manager/edit-function.ts";
import type { Digest, Digester } from "./digest.ts";

export interface Known {
  readonly key: string;
  readonly definition: FunctionDefinition;
  readonly size: number;
  /** By pass, options and properties. There is one for each set of answers that the pass got. */
  readonly results: Map<string, Result[]>;
  bytes: number;
  lastUse: number;
}

type Question = "function" | "definition" | "variable";

interface Result {
  readonly reads: readonly (readonly [question: Question, name: string, answer: string])[];
  readonly key: string;
  readonly added: NewSymbols | undefined;
  readonly readBodies: boolean;
  /** The last `Surroundings.key` under which the answers were the same. */
  validFor: string;
}

/** The program around a function. Its key covers all but the bodies. */
export interface Surroundings {
  readonly symbols: Symbols;
  readonly key: string;
}

/** Estimates of what the heap holds. */
const BYTES = { function: 1000, block: 150, newStatement: 250, result: 250, read: 120 };

export class FunctionCache {
  bytes = 0;
  hits = 0;
  misses = 0;
  readonly #digester: Digester;
  readonly #byKey = new Map<string, Known>();
  readonly #keys = new WeakMap<FunctionDefinition, string>();
  readonly #opened = new Set<FunctionDefinition>();
  #clock = 0;

  constructor(digester: Digester) {
    this.#digester = digester;
  }

  /** The one function that stands for all with this content. */
  intern(definition: FunctionDefinition): Known {
    const before = this.#digester.statementsRead;
    const key = this.#keyOf(definition);
    let known = this.#byKey.get(key);
    if (!known) {
      const size =
        definition.linkage === "inline-only" ? 0 : countStatements(definition, countsInSize);
      const bytes =
        BYTES.function +
        BYTES.block * definition.blocks.length +
        BYTES.newStatement * (this.#digester.statementsRead - before);
      known = { key, definition, size, results: new Map(), bytes, lastUse: 0 };
      this.#byKey.set(key, known);
      this.bytes += bytes;
    }
    known.lastUse = this.#clock;
    return known;
  }

  /** `step` names the pass with the options and properties that it runs under. New symbols go to `added`. */
  run(
    input: Known,
    step: string,
    passRun: PassRun,
    around: Surroundings,
    added: NewSymbols[],
  ): Known {
    const known = input.lastUse < 0 ? this.intern(input.definition) : input;
    known.lastUse = this.#clock;
    const results = known.results.get(step) ?? [];
    const earlier = results.find((result) => this.#holds(result, around));
    const output = earlier && (earlier.key === known.key ? known : this.#byKey.get(earlier.key));
    if (output) {
      this.hits++;
      if (earlier.added) added.push(earlier.added);
      output.lastUse = this.#clock;
      return output;
    }

    this.misses++;
    const { symbols } = around;
    const asked = new Map<string, [Question, string]>();
    const ask = (question: Question, name: string): string => {
      asked.set(question[0] + name, [question, name]);
      return name;
    };
    // An editor drops its analyses for new symbols, so none hides a question from this record.
    const recorder: Symbols = {
      layout: symbols.layout,
      function: (name) => symbols.function(ask("function", name)),
      definition: (name) => symbols.definition(ask("definition", name)),
      variable: (name) => symbols.variable(ask("variable", name)),
    };
    const { run } = passRun.pass as FunctionPass;
    const edited = editFunction(passRun, newJournal(), known.definition, recorder, run);
    const { definition } = edited;
    if (edited.added) added.push(edited.added);
    this.opened(definition);
    const made = this.intern(definition);
    if (earlier) return made;

    const reads = [...asked.values()].map(
      ([question, name]) => [question, name, this.#answer(symbols, question, name)] as const,
    );
    const readBodies = reads.some(([question, , answer]) => question === "definition" && answer);
    known.results.set(step, [
      ...results,
      { reads, key: made.key, added: edited.added, readBodies, validFor: around.key },
    ]);
    const bytes = BYTES.result + BYTES.read * reads.length;
    known.bytes += bytes;
    this.bytes += bytes;
    return made;
  }

  /** Notes that a function may have an editor, which weighs many times what it does. */
  opened(definition: FunctionDefinition): void {
    this.#opened.add(definition);
  }

  /** Call this between orderings. */
  rest(): void {
    for (const definition of this.#opened) release(definition);
    this.#opened.clear();
    this.#clock++;
  }

  /** Forgets the functions that have gone unused for longest. */
  shrinkTo(bytes: number): void {
    for (const known of [...this.#byKey.values()].sort((a, b) => a.lastUse - b.lastUse)) {
      if (this.bytes <= bytes) break;
      this.#byKey.delete(known.key);
      this.bytes -= known.bytes;
      known.results.clear();
      known.lastUse = -1;
    }
  }

  #keyOf(definition: FunctionDefinition): string {
    let key = this.#keys.get(definition);
    if (key === undefined) this.#keys.set(definition, (key = this.#digester.function(definition)));
    return key;
  }

  #holds(result: Result, { symbols, key }: Surroundings): boolean {
    if (result.validFor === key && !result.readBodies) return true;
    for (const [question, name, answer] of result.reads)
      if (this.#answer(symbols, question, name) !== answer) return false;
    result.validFor = key;
    return true;
  }

  #answer(symbols: Symbols, question: Question, name: string): string {
    const keyOf = (digest: Digest | undefined): string => digest?.key ?? "";
    switch (question) {
      case "function": {
        const declared = symbols.function(name);
        return keyOf(declared && this.#digester.declaration(declared));
      }
      case "definition": {
        const definition = symbols.definition(name);
        return definition ? this.#keyOf(definition) : "";
      }
      case "variable": {
        const variable = symbols.variable(name);
        return keyOf(variable && this.#digester.data(variable));
      }
    }
  }
}
