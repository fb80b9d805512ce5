import type { DataLayout } from "../../ir/core/layout.ts";
import type { FunctionDeclaration, FunctionDefinition, Variable } from "../../ir/core/program.ts";
import type { Symbols } from "../../ir/core/symbols.ts";
import type { Pass } from "../../passes/pass.ts";

/**
 * One function's view of the program, which remembers what was asked of it. While the answers
 * stay the same, so do the function's analyses, and a pure pass that did nothing will do nothing.
 */
export class ProgramView implements Symbols {
  readonly layout: DataLayout;
  /** The pure passes that left the function as it was, under which properties. */
  readonly idle = new Map<Pass, string>();
  #symbols: Symbols;
  readonly #functions = new Map<string, FunctionDeclaration | undefined>();
  readonly #definitions = new Map<string, FunctionDefinition | undefined>();
  readonly #variables = new Map<string, Variable | undefined>();

  constructor(symbols: Symbols) {
    this.layout = symbols.layout;
    this.#symbols = symbols;
  }

  function(name: string): FunctionDeclaration | undefined {
    const answer = this.#symbols.function(name);
    this.#functions.set(name, answer);
    return answer;
  }

  definition(name: string): FunctionDefinition | undefined {
    const answer = this.#symbols.definition(name);
    this.#definitions.set(name, answer);
    return answer;
  }

  variable(name: string): Variable | undefined {
    const answer = this.#symbols.variable(name);
    this.#variables.set(name, answer);
    return answer;
  }

  /** Moves on to a later state of the program, if that gives every answer as before. */
  carryOver(symbols: Symbols): boolean {
    if (symbols === this.#symbols) return true;
    for (const [name, answer] of this.#functions)
      if (!sameDeclaration(answer, symbols.function(name))) return false;
    for (const [name, answer] of this.#definitions)
      if (answer !== symbols.definition(name)) return false;
    for (const [name, answer] of this.#variables)
      if (answer !== symbols.variable(name)) return false;
    this.#symbols = symbols;
    return true;
  }
}

/** Whether they differ at most in their bodies. */
function sameDeclaration(
  a: FunctionDeclaration | undefined,
  b: FunctionDeclaration | undefined,
): boolean {
  return (
    a?.type === b?.type &&
    a?.attributes === b?.attributes &&
    a?.modref === b?.modref &&
    a?.linkage === b?.linkage
  );
}
