import type { DataLayout } from "./layout.ts";
import type { FunctionDeclaration, FunctionDefinition, Program, Variable } from "./program.ts";

/** What a function can ask about the program around it. */
export interface Symbols {
  readonly layout: DataLayout;
  /** The definition or declaration of a function. */
  function(name: string): FunctionDeclaration | undefined;
  /** The function of that name, if the program has its body. */
  definition(name: string): FunctionDefinition | undefined;
  /** The global variable of that name. */
  variable(name: string): Variable | undefined;
}

const tables = new WeakMap<Program, Symbols>();
const indexes = new WeakMap<object, Map<string, unknown>>();

function find<T extends { readonly name: string }>(
  list: readonly T[],
  name: string,
): T | undefined {
  let index = indexes.get(list);
  if (!index) indexes.set(list, (index = new Map(list.map((each) => [each.name, each]))));
  return index.get(name) as T | undefined;
}

/** A program's functions and variables by name. */
export function symbolsOf(program: Program): Symbols {
  let symbols = tables.get(program);
  if (!symbols) {
    symbols = {
      layout: program.layout,
      function: (name) => find(program.functions, name) ?? find(program.declarations, name),
      definition: (name) => find(program.functions, name),
      variable: (name) => find(program.variables, name),
    };
    tables.set(program, symbols);
  }
  return symbols;
}
