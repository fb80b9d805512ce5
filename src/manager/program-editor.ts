/** What a whole-program pass is given to edit the program with. */
import { Immer, type Draft as Editable } from "immer";
import { freshName, isTaken, withNewSymbols, withoutSymbols } from "../../ir/core/program-edits.ts";
import type { NewSymbols } from "../../ir/core/program-edits.ts";
import { defaultSemantics } from "../../ir/core/program.ts";
import type {
  FunctionDeclaration,
  FunctionDefinition,
  Program,
  Variable,
} from "../../ir/core/program.ts";
import { symbolsUsedBy, symbolsUsedByInitializer } from "../../ir/core/references.ts";
import { symbolsOf, type Symbols } from "../../ir/core/symbols.ts";
import { local } from "../../ir/core/values.ts";
import type { Func } from "../../ir/function/func.ts";
import { commit, inspect, newFunction } from "../../ir/function/snapshot.ts";
import { cloneFunction } from "../../ir/transform/clone.ts";
import { findFault } from "../../ir/verify/index.ts";
import type { NewFunction, PassContext, ProgramEditor, ProgramPass } from "../../passes/pass.ts";
import { describeFault, editFunction, guard } from "./edit-function.ts";
import { PassError } from "./errors.ts";
import { contextFor, newJournal, type Journal, type PassResult, type PassRun } from "./journal.ts";

/** Freezing would walk every type that a symbol mentions. */
const immer = new Immer({ autoFreeze: false });

export function runOnProgram(
  passRun: PassRun,
  pass: ProgramPass,
  input: Program,
  skips: (name: string) => boolean,
): PassResult {
  const journals = new Map<string | undefined, Journal>([[undefined, newJournal()]]);
  const journalOf = (name: string): Journal =>
    journals.get(name) ?? journals.set(name, newJournal()).get(name)!;
  let base = input;
  /** The functions edited since `base` was made. A pass that edits many makes one new list. */
  const edited = new Map<string, FunctionDefinition>();
  const removed = new Set<string>();
  const flush = (): Program => {
    if (edited.size > 0)
      base = { ...base, functions: base.functions.map((each) => edited.get(each.name) ?? each) };
    edited.clear();
    return base;
  };
  const symbolsNow = (): Symbols => ({
    layout: base.layout,
    function: (name) => edited.get(name) ?? symbolsOf(base).function(name),
    definition: (name) => edited.get(name) ?? symbolsOf(base).definition(name),
    variable: (name) => symbolsOf(base).variable(name),
  });
  const definitionOf = (name: string): FunctionDefinition => {
    const definition = symbolsNow().definition(name);
    if (!definition) throw new TypeError(`the program defines no function '${name}'`);
    return definition;
  };
  const add = ({ variables = [], declarations = [] }: Partial<NewSymbols>): void => {
    base = withNewSymbols(base, [{ variables, declarations }]);
  };
  const addDefinition = (definition: FunctionDefinition): FunctionDefinition => {
    base = { ...base, functions: [...base.functions, definition] };
    return definition;
  };
  const edit = (name: string, change: (fn: Func, context: PassContext) => void): void => {
    const before = definitionOf(name);
    const { definition, added } = editFunction(
      passRun,
      journalOf(name),
      before,
      symbolsNow(),
      change,
    );
    if (definition !== before) edited.set(name, definition);
    if (added) add(added);
  };

  const editor: ProgramEditor = {
    get program() {
      return flush();
    },
    get symbols() {
      return symbolsNow();
    },
    edit(name, change) {
      if (!skips(definitionOf(name).name)) edit(name, change);
    },
    addFunction(described, build) {
      const { name } = described;
      if (isTaken(symbolsNow(), name))
        throw new TypeError(
          `the program has a '${name}' already; editor.freshName gives a free name`,
        );
      addDefinition(emptyFunction(described, symbolsNow()));
      edit(name, (fn, context) => {
        const first = fn.addBlock();
        fn.addEdge(fn.entry, first);
        return build(fn, first, context);
      });
      return definitionOf(name);
    },
    cloneFunction(name, { suffix = "clone", bind = [] } = {}) {
      const cloneName = freshName(symbolsNow(), `${name}.${suffix}`);
      return addDefinition(cloneFunction(definitionOf(name), cloneName, bind, symbolsNow()));
    },
    freshName: (stem) => freshName(symbolsNow(), stem),
    updateVariable(name, change) {
      const index = base.variables.findIndex((each) => each.name === name);
      if (index < 0) throw new TypeError(`the program has no variable '${name}'`);
      base = immer.produce(
        base,
        (draft) => void change(draft.variables[index] as Editable<Variable>),
      );
    },
    remove(names) {
      const gone = new Set(typeof names === "string" ? [names] : names);
      for (const name of gone) {
        if (!isTaken(symbolsNow(), name))
          throw new TypeError(`the program has no '${name}' to remove`);
        removed.add(name);
      }
      if (gone.size > 0) base = withoutSymbols(flush(), gone);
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
  const sink = {
    get symbols() {
      return symbolsNow();
    },
    owner: undefined,
    add,
  };
  guard(passRun, undefined, () =>
    pass.runOnProgram(editor, contextFor(passRun, journals.get(undefined)!, undefined, sink)),
  );
  for (const { name } of flush().functions) if (!skips(name)) journalOf(name);
  if (base !== input && passRun.options.verify !== false)
    verifySymbols(passRun, input, base, removed);
  return { program: base, journals };
}

function emptyFunction(described: NewFunction, symbols: Symbols): FunctionDefinition {
  const {
    name,
    type,
    parameterNames = [],
    linkage = "static",
    attributes = [],
    semantics = defaultSemantics,
  } = described;
  const parameters = type.parameters.map((each, i) =>
    local(parameterNames[i] ?? `arg${i}`, each, true),
  );
  const flags: FunctionDeclaration["attributes"] = attributes.map((each) => ({
    name: each,
    arguments: [],
  }));
  return commit(
    newFunction({ name, type, parameters, linkage, attributes: flags, semantics }, symbols),
  );
}

/** What a whole-program pass removes must be unused, and what it adds must be valid. */
function verifySymbols(
  passRun: PassRun,
  before: Program,
  after: Program,
  removed: ReadonlySet<string>,
): void {
  const [old, now] = [symbolsOf(before), symbolsOf(after)];
  const fail = (name: string | undefined, detail: string): never => {
    throw new PassError(passRun.instance, name, "broke the IR", detail);
  };
  const statics = [...before.functions, ...before.variables].filter(
    ({ linkage }) => linkage === "static",
  );
  const gone = new Set([
    ...statics
      .map(({ name }) => name)
      .filter((name) => !now.definition(name) && !now.variable(name)),
    ...[...removed].filter((name) => !isTaken(now, name)),
  ]);
  for (const definition of after.functions) {
    if (now.definition(definition.name) !== definition)
      fail(definition.name, "it is defined twice");
    const fault = old.definition(definition.name) ? undefined : inspect(definition, now, findFault);
    if (fault) fail(definition.name, describeFault(fault));
    const missing = gone.size > 0 && [...symbolsUsedBy(definition)].find((name) => gone.has(name));
    if (missing) fail(definition.name, `it still uses '${missing}', which the pass removed`);
  }
  for (const { name, initializer } of gone.size > 0 ? after.variables : []) {
    const missing = [...symbolsUsedByInitializer(initializer)].find((each) => gone.has(each));
    if (missing)
      fail(
        undefined,
        `the initializer of '${name}' still uses '${missing}', which the pass removed`,
      );
  }
}
