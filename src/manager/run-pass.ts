/** Runs one pass on a program, and makes the next snapshot. */
import { withNewSymbols, type NewSymbols } from "../../ir/core/program-edits.ts";
import { Immer } from "immer";
import type { FunctionDefinition, Program } from "../../ir/core/program.ts";
import { symbolsOf } from "../../ir/core/symbols.ts";
import type { FunctionPass } from "../../passes/pass.ts";
import { editFunction } from "./edit-function.ts";
import { newJournal, type Journal, type PassResult, type PassRun } from "./journal.ts";
import { runOnProgram } from "./program-editor.ts";
import { ProgramView } from "./program-view.ts";

/** Freezing would walk every statement and type of the program. */
const immer = new Immer({ autoFreeze: false });

export class PassRunner {
  readonly #views = new WeakMap<FunctionDefinition, ProgramView>();

  /** `skips` tells the functions that the pass must leave alone. */
  run(passRun: PassRun, program: Program, skips: (name: string) => boolean): PassResult {
    const { pass } = passRun;
    return "run" in pass
      ? this.#onFunctions(passRun, pass, program, skips)
      : runOnProgram(passRun, pass, program, skips);
  }

  #onFunctions(
    passRun: PassRun,
    pass: FunctionPass,
    program: Program,
    skips: (name: string) => boolean,
  ): PassResult {
    const { dump, options } = passRun;
    const symbols = symbolsOf(program);
    const journals = new Map<string, Journal>();
    const properties = [...passRun.properties].join();
    const watched = options.onRemark ?? options.allow;
    const changed: [index: number, definition: FunctionDefinition][] = [];
    const added: NewSymbols[] = [];
    program.functions.forEach((definition, index) => {
      if (skips(definition.name)) return;
      const journal = newJournal();
      journals.set(definition.name, journal);
      let view = this.#views.get(definition);
      if (!view?.carryOver(symbols)) this.#views.set(definition, (view = new ProgramView(symbols)));
      const talkative =
        dump !== undefined && (dump.modifiers.has("details") || dump.modifiers.has("stats"));
      if (view.idle.get(pass) === properties && !talkative) return;

      const result = editFunction(passRun, journal, definition, view, pass.run);
      if (result.added) added.push(result.added);
      if (result.definition !== definition) changed.push([index, result.definition]);
      else if (pass.pure && !watched && journal.counters.size === 0) {
        view.idle.set(pass, properties);
      }
    });
    const next = immer.produce(program, (draft) => {
      for (const [index, definition] of changed) (draft.functions as unknown[])[index] = definition;
    });
    return { program: withNewSymbols(next, added), journals };
  }
}
