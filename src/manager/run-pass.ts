/** Runs one pass: on each function, then cleanup and verification, then a new snapshot. */
import { Immer } from "immer";
import { cleanUp } from "../../ir/transform/cleanup.ts";
import { InputError, UsageError } from "../../ir/support/diagnostic.ts";
import type { Func } from "../../ir/function/func.ts";
import { commit, inspect, openFunction, wasEdited } from "../../ir/function/snapshot.ts";
import { formatLocation } from "../../ir/core/location.ts";
import type { FunctionDefinition, Program } from "../../ir/core/program.ts";
import { symbolsUsedBy } from "../../ir/core/references.ts";
import { symbolsOf, type Symbols } from "../../ir/core/symbols.ts";
import { formatStatement } from "../../ir/text/dump/print/format.ts";
import { findFault, type Fault } from "../../ir/verify/index.ts";
import type { FunctionPass, PassContext, ProgramEditor, ProgramPass } from "../../passes/pass.ts";
import { PassError } from "./errors.ts";
import { Facts } from "./facts.ts";
import { contextFor, type Journal, type Setting } from "./journal.ts";

export interface PassResult {
  readonly program: Program;
  /** One for each function that it ran on, and under no name for the program as a whole. */
  readonly journals: ReadonlyMap<string | undefined, Journal>;
}

/** Freezing would walk every statement and type of the program. */
const immer = new Immer({ autoFreeze: false });

export class PassRunner {
  readonly #facts = new WeakMap<FunctionDefinition, Facts>();

  /** `skips` tells the functions that the pass must leave alone. */
  run(setting: Setting, program: Program, skips: (name: string) => boolean): PassResult {
    const { pass } = setting;
    return "run" in pass
      ? this.#onFunctions(setting, pass, program, skips)
      : onProgram(setting, pass, program, skips);
  }

  #onFunctions(
    setting: Setting,
    pass: FunctionPass,
    program: Program,
    skips: (name: string) => boolean,
  ): PassResult {
    const { dump, options } = setting;
    const symbols = symbolsOf(program);
    const journals = new Map<string, Journal>();
    const properties = [...setting.properties].join();
    const watched = options.onRemark ?? options.allow;
    const changed: [index: number, definition: FunctionDefinition][] = [];
    program.functions.forEach((definition, index) => {
      if (skips(definition.name)) return;
      const journal = newJournal();
      journals.set(definition.name, journal);
      let facts = this.#facts.get(definition);
      if (!facts?.carryOver(symbols)) this.#facts.set(definition, (facts = new Facts(symbols)));
      const talkative =
        dump !== undefined && (dump.modifiers.has("details") || dump.modifiers.has("stats"));
      if (facts.idle.get(pass) === properties && !talkative) return;

      const result = editFunction(setting, journal, definition, facts, pass.run);
      if (result !== definition) changed.push([index, result]);
      else if (pass.pure && !watched && journal.counters.size === 0) {
        facts.idle.set(pass, properties);
      }
    });
    const next = immer.produce(program, (draft) => {
      for (const [index, definition] of changed) (draft.functions as unknown[])[index] = definition;
    });
    return { program: next, journals };
  }
}

function newJournal(): Journal {
  return { lines: [], counters: new Map() };
}

function onProgram(
  setting: Setting,
  pass: ProgramPass,
  input: Program,
  skips: (name: string) => boolean,
): PassResult {
  const journals = new Map<string | undefined, Journal>([[undefined, newJournal()]]);
  const journalOf = (name: string): Journal =>
    journals.get(name) ?? journals.set(name, newJournal()).get(name)!;
  let base = input;
  const edited = new Map<string, FunctionDefinition>();
  const flush = (): Program => {
    if (edited.size > 0)
      base = { ...base, functions: base.functions.map((each) => edited.get(each.name) ?? each) };
    edited.clear();
    return base;
  };
  const editor: ProgramEditor = {
    get program() {
      return flush();
    },
    edit(name, edit) {
      const symbols: Symbols = {
        layout: base.layout,
        function: (each) => edited.get(each) ?? symbolsOf(base).function(each),
        definition: (each) => edited.get(each) ?? symbolsOf(base).definition(each),
        variable: (each) => symbolsOf(base).variable(each),
      };
      const definition = symbols.definition(name);
      if (!definition) throw new TypeError(`the program defines no function '${name}'`);
      if (skips(name)) return;
      const result = editFunction(setting, journalOf(name), definition, symbols, edit);
      if (result !== definition) edited.set(name, result);
    },
    set(changes) {
      const program = flush();
      const differs = Object.entries(changes).some(([key, list]: [string, readonly unknown[]]) => {
        const old = program[key as keyof typeof changes];
        return list.length !== old.length || list.some((each, i) => each !== old[i]);
      });
      if (differs) base = { ...program, ...changes };
    },
  };
  guard(setting, undefined, () =>
    pass.runOnProgram(editor, contextFor(setting, journals.get(undefined)!, undefined)),
  );
  for (const { name } of flush().functions) if (!skips(name)) journalOf(name);
  if (base !== input && setting.options.verify !== false) verifySymbols(setting, input, base);
  return { program: base, journals };
}

export function editFunction(
  setting: Setting,
  journal: Journal,
  definition: FunctionDefinition,
  symbols: Symbols,
  edit: (fn: Func, context: PassContext) => void,
): FunctionDefinition {
  const fn = openFunction(definition, symbols);
  guard(setting, fn.name, () => edit(fn, contextFor(setting, journal, fn)));
  if (!wasEdited(fn)) return commit(fn);
  let fault: Fault | undefined;
  try {
    cleanUp(fn);
    const result = commit(fn);
    fault = setting.options.verify === false ? undefined : findFault(fn);
    if (!fault) return result;
  } catch (cause) {
    // Cleanup and the verifier trust the shape of statements, which only the type checker holds.
    fault = attempt(() => findFault(fn));
    if (!fault)
      throw new PassError(setting.instance, fn.name, "broke the IR", messageOf(cause), cause);
  }
  throw new PassError(setting.instance, fn.name, "broke the IR", describeFault(fault));
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function describeFault({ message, statement, block, related }: Fault): string {
  const lines = [message];
  const predecessors = block?.predecessors.map((edge) => edge.from.id);
  const text = statement && attempt(() => formatStatement(statement, { predecessors }));
  const source = statement?.location ? ` (from ${formatLocation(statement.location)})` : "";
  if (text) lines.push(`  in <bb ${block?.id}>: ${text}${source}`);
  if (related)
    lines.push(`  ${related.message}: ${attempt(() => formatStatement(related.statement))}`);
  return lines.join("\n");
}

function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

function guard(setting: Setting, name: string | undefined, run: () => unknown): void {
  let returned: unknown;
  try {
    returned = run();
  } catch (cause) {
    if (cause instanceof PassError || cause instanceof InputError || cause instanceof UsageError)
      throw cause;
    throw new PassError(setting.instance, name, "threw", messageOf(cause), cause);
  }
  if (returned instanceof Promise) {
    returned.catch(() => {});
    throw new PassError(
      setting.instance,
      name,
      "returned a promise",
      "a pass must finish before it returns; drop 'async'",
    );
  }
}

/** What a whole-program pass removes must be unused, and what it adds must be valid. */
function verifySymbols(setting: Setting, before: Program, after: Program): void {
  const [old, now] = [symbolsOf(before), symbolsOf(after)];
  const fail = (name: string | undefined, detail: string): never => {
    throw new PassError(setting.instance, name, "broke the IR", detail);
  };
  const gone = new Set(
    [...before.functions, ...before.variables]
      .filter(
        ({ name, linkage }) => linkage === "static" && !now.definition(name) && !now.variable(name),
      )
      .map(({ name }) => name),
  );
  for (const definition of after.functions) {
    if (now.definition(definition.name) !== definition)
      fail(definition.name, "it is defined twice");
    const fault = old.definition(definition.name) ? undefined : inspect(definition, now, findFault);
    if (fault) fail(definition.name, describeFault(fault));
    const missing = gone.size > 0 && [...symbolsUsedBy(definition)].find((name) => gone.has(name));
    if (missing) fail(definition.name, `it still uses '${missing}', which the pass removed`);
  }
}
