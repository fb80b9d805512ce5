/** Adding symbols to a program, and removing them. */
import { walkOperand } from "./operands.ts";
import type { FunctionDeclaration, FunctionDefinition, Program, Variable } from "./program.ts";
import { withOperands } from "./shapes.ts";
import type { Statement } from "./statements.ts";
import type { Symbols } from "./symbols.ts";

/** What a pass has added to the program while it edited one function. */
export interface NewSymbols {
  readonly variables: Variable[];
  readonly declarations: FunctionDeclaration[];
}

/** Whether a function or variable has this name. */
export function isTaken(symbols: Symbols, name: string): boolean {
  return (symbols.function(name) ?? symbols.variable(name)) !== undefined;
}

/** `stem.0`, `stem.1`, …: the first that names nothing. No C identifier has a dot. */
export function freshName(symbols: Symbols, stem: string): string {
  let number = 0;
  while (isTaken(symbols, `${stem}.${number}`)) number++;
  return `${stem}.${number}`;
}

/** Several functions may have declared the same function; the first declaration counts. */
export function withNewSymbols(program: Program, added: readonly NewSymbols[]): Program {
  if (added.length === 0) return program;
  const declared = new Map<string, FunctionDeclaration>();
  for (const each of added.flatMap(({ declarations }) => declarations))
    if (!declared.has(each.name)) declared.set(each.name, each);
  return {
    ...program,
    variables: [...program.variables, ...added.flatMap(({ variables }) => variables)],
    declarations: [...program.declarations, ...declared.values()],
  };
}

/** Debug binds that mention what is removed are reset. Nothing else in a function changes. */
export function withoutSymbols(program: Program, gone: ReadonlySet<string>): Program {
  const stays = ({ name }: { name: string }): boolean => !gone.has(name);
  const isStale = (statement: Statement): boolean => {
    let stale = false;
    if (statement.kind !== "debug" || !statement.operands[0]) return false;
    walkOperand(
      statement.operands[0],
      (each) => (stale ||= (each.kind === "global" || each.kind === "function") && !stays(each)),
    );
    return stale;
  };
  const reset = (each: Statement): Statement =>
    isStale(each) ? withOperands(each, undefined, []) : each;
  const withoutStaleBinds = (definition: FunctionDefinition): FunctionDefinition => {
    if (!definition.blocks.some((block) => block.statements.some(isStale))) return definition;
    const blocks = definition.blocks.map((block) => ({
      ...block,
      statements: block.statements.map(reset),
    }));
    return Object.freeze({ ...definition, blocks });
  };
  return {
    ...program,
    functions: program.functions.filter(stays).map(withoutStaleBinds),
    declarations: program.declarations.filter(stays),
    variables: program.variables.filter(stays),
  };
}
