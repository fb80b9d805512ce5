/** The ways in which a program is made smaller. None keeps its behaviour; each keeps it valid. */
import { cleanUp } from "../../../ir/transform/cleanup.ts";
import type { Func } from "../../../ir/function/func.ts";
import { commit, newFunction, openFunction } from "../../../ir/function/snapshot.ts";
import { make } from "../../../ir/core/make.ts";
import { forEachDefinition } from "../../../ir/core/operands.ts";
import type { FunctionDefinition, Program } from "../../../ir/core/program.ts";
import { reachableSymbols } from "../../../ir/core/references.ts";
import { zeroOf } from "../../../ir/semantics/constant-bits.ts";
import { isTerminator, type Statement } from "../../../ir/core/statements.ts";
import { symbolsOf } from "../../../ir/core/symbols.ts";
import { functionType, sameType, unqualified } from "../../../ir/core/types.ts";
import { int, isValue, local, type SsaName, type Value } from "../../../ir/core/values.ts";
import { findFault } from "../../../ir/verify/index.ts";

/** Nothing if the edit leaves the function invalid, or as it was. */
export function editFunction(
  program: Program,
  name: string,
  edit: (fn: Func) => void,
): Program | undefined {
  const definition = symbolsOf(program).definition(name);
  if (!definition) return undefined;
  const fn = openFunction(definition, symbolsOf(program));
  edit(fn);
  cleanUp(fn);
  const result = commit(fn);
  if (result === definition || findFault(fn)) return undefined;
  return {
    ...program,
    functions: program.functions.map((each) => (each === definition ? result : each)),
  };
}

/** What stands for the result of a statement that is removed. */
export type StandIn = (fn: Func, name: SsaName, statement: Statement) => Value | undefined;

export const standIns = {
  zero: (_, name) => zeroOf(unqualified(name.type)),
  one: (_, name) => (name.type.kind === "integer" ? int(name.type, 1) : undefined),
  operand: (_, name, statement) =>
    statement.operands.find(
      (each): each is Value =>
        each.kind === "ssa" && each !== name && isValue(each) && sameType(each.type, name.type),
    ),
  parameter: (fn, name) => addParameter(fn, name),
} satisfies Record<string, StandIn>;

/** Only for a function that nothing calls. */
export function addParameter(fn: Func, like: Pick<SsaName, "type">): SsaName {
  const parameter = local(`p${fn.versionLimit}`, unqualified(like.type), true);
  setParameters(fn, [...fn.parameters, parameter]);
  return fn.defaultName(parameter);
}

export function setParameters(fn: Func, parameters: Func["parameters"]): void {
  const { result, variadic } = fn.header.type;
  fn.setHeader({
    parameters,
    type: functionType(
      result,
      parameters.map((each) => each.type),
      { variadic },
    ),
  });
}

export function removeStatements(
  fn: Func,
  statements: readonly Statement[],
  standIn: StandIn,
): void {
  for (const each of statements.toReversed()) {
    const statement = fn.current(each);
    if (!statement || isTerminator(statement)) continue;
    let needed = false;
    forEachDefinition(statement, (name) => {
      const value = fn.useCount(name) > 0 ? standIn(fn, name, statement) : undefined;
      if (value) fn.replaceAllUses(name, value);
      needed ||= fn.useCount(name) > 0;
    });
    if (!needed) fn.remove(statement);
  }
}

/** Makes each branch always take its first edge, or its last. */
export function takeBranches(fn: Func, branches: readonly Statement[], which: 0 | -1): void {
  for (const branch of branches) {
    const edge = fn.current(branch) && fn.blockOf(branch).successors.at(which);
    if (edge) fn.takeEdge(edge);
  }
}

/** The function with a body that only returns. */
export function emptied(program: Program, definition: FunctionDefinition): FunctionDefinition {
  const { blocks: _blocks, defaultNames: _names, limits: _limits, ...header } = definition;
  const fn = newFunction(header, symbolsOf(program));
  const block = fn.addBlock();
  fn.addEdge(fn.entry, block);
  fn.append(block, make.return(zeroOf(unqualified(header.type.result))));
  return commit(fn);
}

/** Turns functions into declarations. */
export function withoutBodies(program: Program, names: ReadonlySet<string>): Program {
  const declared = program.functions
    .filter((each) => names.has(each.name))
    .map(({ name, type }) => ({ name, type, linkage: "external" as const, attributes: [] }));
  const functions = program.functions.filter((each) => !names.has(each.name));
  return { ...program, functions, declarations: [...program.declarations, ...declared] };
}

/** Keeps only what `roots` mention, directly or not. */
export function pruned(program: Program, roots: Iterable<string>): Program {
  const used = reachableSymbols(program, roots);
  const keep = <T extends { name: string }>(list: readonly T[]): T[] =>
    list.filter((each) => used.has(each.name));
  return {
    ...program,
    functions: keep(program.functions),
    declarations: keep(program.declarations),
    variables: keep(program.variables),
  };
}
