import { printable } from "../../../ir/core/printable.ts";
import { bfsFromNode } from "graphology-traversal";
import { dominators } from "../../../ir/analysis/dominators.ts";
import { blockOrder } from "../../../ir/analysis/order.ts";
import type { Block } from "../../../ir/function/block.ts";
import type { Func } from "../../../ir/function/func.ts";
import { cTypes } from "../../../ir/core/layout.ts";
import { make } from "../../../ir/core/make.ts";
import { forEachUse } from "../../../ir/core/operands.ts";
import { addressOf } from "../../../ir/core/places.ts";
import type { Program } from "../../../ir/core/program.ts";
import type { Draft, Statement } from "../../../ir/core/statements.ts";
import { functionType, voidType } from "../../../ir/core/types.ts";
import { int, isValue, type SsaName, type Value } from "../../../ir/core/values.ts";
import {
  addParameter,
  editFunction,
  pruned,
  removeStatements,
  standIns,
  withoutBodies,
} from "./edits.ts";

/** The external function through which an extract shows what it computed, and where it left. */
const OBSERVE = { name: "observe", type: functionType(voidType, [], { prototyped: false }) };

/**
 * A program of one function: the code within `reach` blocks of a statement, with parameters for
 * the values that flow in. With `registersOnly`, loads and calls become parameters too. This is
 * the one leap that takes a large program close to the end, where the failure survives it.
 */
export function extract(
  program: Program,
  name: string,
  around: Statement,
  reach: number,
  registersOnly: boolean,
): Program | undefined {
  const edited = editFunction(program, name, (fn) => {
    const statement = fn.current(around);
    if (statement) cutOut(fn, statement, reach, registersOnly);
  });
  if (!edited) return undefined;
  const others = new Set(edited.functions.map((each) => each.name).filter((each) => each !== name));
  const alone = withoutBodies(edited, others);
  const declarations = [
    ...alone.declarations.filter((each) => each.name !== OBSERVE.name),
    { ...OBSERVE, linkage: "external" as const, attributes: [] },
  ];
  const renamed = name === "main" ? "extract" : name;
  const functions = alone.functions.map((each) => ({ ...each, name: renamed }));
  return pruned({ ...alone, functions, declarations }, [renamed]);
}

function cutOut(fn: Func, statement: Statement, reach: number, registersOnly: boolean): void {
  const tree = dominators(fn);
  let start = fn.blockOf(statement);
  for (let i = 0; i < reach && tree.parent(start) && tree.parent(start) !== fn.entry; i++)
    start = tree.parent(start)!;
  const region: Block[] = [];
  // Returning true keeps the search from going on past a block.
  bfsFromNode(fn.cfg, String(start.id), (_, { block }, distance) => {
    if (!tree.dominates(start, block)) return true;
    region.push(block);
    return distance >= 3 * reach;
  });
  const inRegion = new Set(region);
  const callee = addressOf(printable({ kind: "function", ...OBSERVE }), fn.layout);
  const observe = (value: Value): Draft => make.call(undefined, callee, value);

  if (registersOnly) {
    const touchesMemory = (each: Statement): boolean =>
      each.kind !== "assign" && each.id !== statement.id;
    removeStatements(
      fn,
      region.flatMap((block) => block.statements.filter(touchesMemory)),
      standIns.parameter,
    );
  }
  if (statement.lhs?.kind === "ssa") fn.insertAfter(statement, observe(statement.lhs));
  for (const block of region) {
    const { terminator } = block;
    if (terminator?.kind === "return") {
      const [value] = terminator.operands;
      if (value && isValue(value)) fn.insertBefore(terminator, observe(value));
      fn.replace(terminator, make.return());
    }
    for (const edge of block.successors.filter(({ to }) => !inRegion.has(to))) {
      const exit = fn.addBlock();
      fn.append(exit, observe(int(cTypes(fn.layout).int, edge.to.id)));
      for (const phi of edge.to.phis) fn.append(exit, observe(fn.phiArgument(phi, edge)));
      fn.append(exit, make.return());
      fn.redirectEdge(edge, exit);
    }
  }
  const type = functionType(voidType, fn.header.type.parameters);
  fn.setHeader({ type, linkage: "external", attributes: [], modref: undefined });
  enterAt(fn, start);
}

/** Makes a block the first, with a parameter for each value that was computed before it. */
function enterAt(fn: Func, start: Block): void {
  const [first] = fn.entry.successors;
  if (first!.to !== start) fn.redirectEdge(first!, start, (phi) => addParameter(fn, phi.lhs));
  const order = blockOrder(fn);
  const incoming = new Set<SsaName>();
  for (const statement of order.reversePostorder.flatMap((block) => [
    ...block.phis,
    ...block.statements,
  ])) {
    forEachUse(statement, (name) => {
      const definition = fn.definition(name);
      if (definition && order.position(fn.blockOf(definition)) < 0) incoming.add(name);
    });
  }
  for (const name of incoming) fn.replaceAllUses(name, addParameter(fn, name));
}
