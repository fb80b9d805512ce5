/** The part of a pass's context that adds variables and declarations to the program. */
import { declaredCallee, globalOf, isStaticConstant } from "../../ir/core/places.ts";
import { freshName, type NewSymbols } from "../../ir/core/program-edits.ts";
import { type Initializer, type Variable } from "../../ir/core/program.ts";
import type { Symbols } from "../../ir/core/symbols.ts";
import { arrayOf, qualified, sameType, unqualified, type Type } from "../../ir/core/types.ts";
import type { Address, Global, Value } from "../../ir/core/values.ts";
import type { Func } from "../../ir/function/func.ts";
import type { SymbolMaker } from "../../passes/pass.ts";

/** Where new symbols go. */
export interface SymbolSink {
  readonly symbols: Symbols;
  /** Part of each new name, so that what one function adds does not depend on the others. */
  readonly owner: string | undefined;
  add(added: Partial<NewSymbols>): void;
}

/** Collects what is added while one function is edited, which that function sees at once. */
export class FunctionSink implements SymbolSink {
  added: NewSymbols | undefined = undefined;
  readonly #fn: Func;
  readonly #before: Symbols;

  constructor(fn: Func) {
    this.#fn = fn;
    this.#before = fn.program;
  }

  get symbols(): Symbols {
    return this.#fn.program;
  }

  get owner(): string {
    return this.#fn.name;
  }

  add({ variables = [], declarations = [] }: Partial<NewSymbols>): void {
    const added = (this.added ??= { variables: [], declarations: [] });
    added.variables.push(...variables);
    added.declarations.push(...declarations);
    const before = this.#before;
    // A new object each time, which outdates the analyses that depend on the program.
    this.#fn.program = {
      layout: before.layout,
      function: (name) =>
        before.function(name) ?? added.declarations.find((each) => each.name === name),
      definition: (name) => before.definition(name),
      variable: (name) =>
        before.variable(name) ?? added.variables.find((each) => each.name === name),
    };
  }
}

export function addVariable(
  sink: SymbolSink,
  stem: string,
  type: Type,
  initializer?: Initializer,
): Global {
  if (!/^[A-Za-z_]\w*$/.test(stem))
    throw new TypeError(
      `a new variable's name is made from letters, digits and '_'; '${stem}' is not`,
    );
  if (type.size === 0) throw new TypeError(`a new variable needs a size, and '${type}' has none`);
  if (initializer) checkInitializer(sink.symbols, initializer, type);
  const name = freshName(sink.symbols, sink.owner === undefined ? stem : `${stem}.${sink.owner}`);
  const variable: Variable = {
    name,
    type,
    linkage: "static",
    attributes: [],
    defined: true,
    initializer,
  };
  sink.add({ variables: [variable] });
  return globalOf(variable);
}

export function addTable(sink: SymbolSink, stem: string, values: readonly Value[]): Global {
  if (!values[0]) throw new TypeError("a table needs at least one value");
  const type = arrayOf(qualified(unqualified(values[0].type), { const: true }), values.length);
  const entries = values.map((value, at) => ({ at, value }));
  return addVariable(sink, stem, type, { kind: "list", type, entries });
}

export function declareFunction(
  sink: SymbolSink,
  ...[name, type, attributes = []]: Parameters<SymbolMaker["declareFunction"]>
): Address {
  const { symbols } = sink;
  if (symbols.variable(name))
    throw new TypeError(`'${name}' is a variable, and cannot be declared as a function`);
  const known = symbols.function(name);
  if (known?.type.prototyped && !sameType(known.type, type))
    throw new TypeError(`the program has '${name}' as '${known.type}', not as '${type}'`);
  const flags = attributes.map((each) => ({ name: each, arguments: [] }));
  if (!known) sink.add({ declarations: [{ name, type, linkage: "external", attributes: flags }] });
  return declaredCallee({ name, type }, symbols.layout);
}

function checkInitializer(symbols: Symbols, whole: Initializer, wholeType: Type): void {
  const pending: [Initializer, Type][] = [[whole, wholeType]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [value, type] = next;
    if (value.kind === "string" && type.kind === "array") continue;
    if (!sameType(value.type, type))
      throw new TypeError(
        `an initializer of type '${value.type}' stands where '${type}' is wanted`,
      );
    if (value.kind === "list") {
      for (const { at, value: inner } of value.entries)
        pending.push([
          inner,
          typeof at !== "number"
            ? at.type
            : type.kind === "array" || type.kind === "vector"
              ? type.element
              : type,
        ]);
    } else if (value.kind !== "expression" && !isStaticConstant(value, symbols))
      throw new TypeError(
        `${value} is not known before the program runs, so it cannot initialize a variable`,
      );
  }
}
