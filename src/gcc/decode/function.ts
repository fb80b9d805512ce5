/** One of GCC's functions as the IR's, with its block numbers and SSA versions. */
import { printable } from "../../../ir/core/printable.ts";
import { whyNotInTailPosition } from "../../../ir/analysis/tail-position.ts";
import type { Block } from "../../../ir/function/block.ts";
import { Builder } from "../../../ir/function/builder.ts";
import type { Func } from "../../../ir/function/func.ts";
import { commit, newFunction } from "../../../ir/function/snapshot.ts";
import type { Location } from "../../../ir/core/location.ts";
import { defaultSemantics } from "../../../ir/core/program.ts";
import type { CaseRange, FunctionDeclaration } from "../../../ir/core/program.ts";
import type { FunctionDefinition, Semantics } from "../../../ir/core/program.ts";
import type { Symbols } from "../../../ir/core/symbols.ts";
import {
  maximumOf,
  minimumOf,
  qualified,
  sameType,
  withQualifier,
} from "../../../ir/core/types.ts";
import { local, type IntConstant, type Local, type Value } from "../../../ir/core/values.ts";
import { BodyScope } from "./body.ts";
import { DebugBinds } from "./debug-binds.ts";
import { decodeOperand, decodeValue, type Tables } from "./operands.ts";
import { addStatement } from "./statements.ts";
import type { RawBlock, RawFunction, RawOperand, RawStatement } from "./unit.ts";

export interface UnitScope extends Tables {
  readonly locations: readonly (Location | undefined)[];
  readonly program: Symbols;
}

export function decodeFunction(
  declaration: FunctionDeclaration,
  raw: RawFunction,
  unit: UnitScope,
): FunctionDefinition {
  const [, rawParameters, flags, startwith, names, blocks, rawLocals] = raw;
  const direct = new Set(rawParameters.filter(([, passed]) => passed < 0).map(([index]) => index));
  const locals = rawLocals.map(([name, index, at, align, register, nonstring], i): Local => {
    let type = align ? qualified(unit.types.at(index), { align }) : unit.types.at(index);
    // The machine may set and read a register unseen, so no pass may move or drop an access.
    if (register) type = withQualifier(type, "volatile");
    const location = unit.locations[at];
    const plain = local(name, type, direct.has(i), location);
    if (!register && !nonstring) return plain;
    return { ...plain, ...(register && { register }), ...(nonstring && { nonstring: true }) };
  });
  // An old-style definition takes a `float` as the `double` that its callers pass.
  const promoted = new Map<Local, Local>();
  const parameters = rawParameters.map(([index, passed]) => {
    const declared = locals[index]!;
    if (passed < 0) return declared;
    const parameter = printable({ ...declared, type: unit.types.at(passed), isParameter: true });
    promoted.set(declared, parameter);
    return parameter;
  });
  const semantics = decodeSemantics(flags);
  const header = { ...declaration, parameters, semantics, ...(startwith && { startwith }) };
  const fn = newFunction(header, unit.program);
  const scope = new BodyScope(fn, unit, names, locals, (variable) => promoted.has(variable));

  for (const [id] of blocks) fn.addBlock(undefined, id);
  for (const [id, predecessors] of blocks) {
    for (const [kind, from, steps] of predecessors) {
      const probability = steps === undefined ? undefined : steps / 2 ** 27;
      fn.addEdge(fn.block(from)!, fn.block(id)!, { kind, probability });
    }
  }
  const binds = new DebugBinds(scope);
  let hasTailCall = false;
  for (const [id, , , statements] of blocks) {
    scope.block = fn.block(id)!;
    binds.startBlock();
    for (const statement of statements) {
      scope.location = unit.locations[statement[1]];
      addStatement(statement, scope, binds);
      if (statement[0] === "call" && statement[6]) hasTailCall = true;
    }
  }
  scope.location = undefined;
  for (const block of blocks) addPhis(block, scope);
  for (const [id, , , statements] of blocks) {
    const last = statements.at(-1);
    if (last?.[0] === "switch") labelCases(fn.block(id)!, last, scope);
  }
  if (promoted.size > 0) convertParameters(promoted, names, scope);
  if (hasTailCall) keepSoundTailCalls(fn);
  return commit(fn);
}

function decodeSemantics(flags: RawFunction[2]): Semantics {
  const semantics = { ...defaultSemantics };
  const names = Object.keys(semantics) as (keyof Semantics)[];
  for (const name of names) semantics[name] = flags.includes(name);
  const isDefault = names.every((name) => semantics[name] === defaultSemantics[name]);
  return isDefault ? defaultSemantics : semantics;
}

function labelCases(block: Block, raw: RawStatement & { 0: "switch" }, scope: BodyScope): void {
  const { fn } = scope;
  const [, , , otherwise, rawCases] = raw;
  const type = block.terminator!.operands[0]!.type as IntConstant["type"];
  const bound = (each: RawOperand): bigint => (decodeOperand(each, scope) as IntConstant).value;
  const [least, most] = [minimumOf(type), maximumOf(type)];
  const casesTo = new Map<number, CaseRange[]>();
  for (const [target, first, last] of rawCases) {
    // GCC narrows an index and leaves the labels in the wider type.
    const low = bound(first) < least ? least : bound(first);
    const high = bound(last) > most ? most : bound(last);
    if (low > high) continue;
    if (!casesTo.has(target)) casesTo.set(target, []);
    casesTo.get(target)!.push({ low, high });
  }
  for (const edge of block.successors.slice()) {
    const cases = casesTo.get(edge.to.id);
    if (edge.to.id === otherwise) fn.updateEdge(edge, { kind: "default" });
    else if (cases) fn.updateEdge(edge, { cases });
    else fn.removeEdge(edge);
  }
}

function addPhis([id, , phis]: RawBlock, scope: BodyScope): void {
  const { fn } = scope;
  for (const raw of phis) {
    const lhs = scope.name(raw[0]);
    fn.addPhi(fn.block(id)!, lhs, (edge): Value => {
      const value = decodeValue(raw[edge.index + 1]!, scope);
      if (sameType(value.type, lhs.type)) return value;
      return new Builder(fn, { atEnd: edge.from }).convert(lhs.type, value);
    });
  }
}

function convertParameters(
  promoted: ReadonlyMap<Local, Local>,
  names: RawFunction[4],
  scope: BodyScope,
): void {
  const { fn } = scope;
  scope.block = fn.splitEdge(fn.entry.successors[0]!);
  for (const [declared, parameter] of promoted) {
    const version = names.findIndex(
      (name) => name?.[1] && typeof name[2] === "number" && scope.local(name[2]) === declared,
    );
    if (version < 0) scope.store(declared, fn.defaultName(parameter));
    else scope.define(scope.name(version), fn.defaultName(parameter));
  }
}

/** GCC's mark is only a wish, which it may drop later. In the IR it is a promise. */
function keepSoundTailCalls(fn: Func): void {
  for (const statement of fn.statements()) {
    if (statement.kind === "call" && statement.tail && whyNotInTailPosition(fn, statement)) {
      fn.replace(statement, { ...statement, tail: false });
    }
  }
}
