/** How large code is, as the inliner counts: phis, copies and the return are free. */
import {
  blockOrder,
  calleeName,
  evaluate,
  inspect,
  int,
  isConstant,
  isPlace,
  knownEdge,
  places,
  types,
} from "../../../ir/index.ts";
import type {
  Call,
  Draft,
  Edge,
  Func,
  FunctionDefinition,
  Operand,
  Symbols,
  Value,
} from "../../../ir/index.ts";
import { sizeWeights, statementSize } from "../../toolkit/index.ts";

export function costOf(statement: Draft): number {
  return statementSize(statement, sizeWeights.inlining);
}

const sizes = new WeakMap<FunctionDefinition, Map<string, number>>();

function remembered(definition: FunctionDefinition, key: string, compute: () => number): number {
  let known = sizes.get(definition);
  if (!known) sizes.set(definition, (known = new Map()));
  if (!known.has(key)) known.set(key, compute());
  return known.get(key)!;
}

export function bodySize(definition: FunctionDefinition): number {
  const sum = (): number =>
    definition.blocks.reduce(
      (total, { statements }) => statements.reduce((n, each) => n + costOf(each), total),
      0,
    );
  return remembered(definition, "", sum);
}

/** Larger bodies are taken at their full size. */
const LARGEST_SPECIALIZED = 1000;

/** The size of a body once it stands at a call, less what the arguments make constant or dead. */
export function sizeAtCall(callee: FunctionDefinition, call: Call, program: Symbols): number {
  const describe = (each: Operand): string => {
    if (each.kind === "int" || each.kind === "float")
      return String(each.kind === "int" ? each.value : each.bits);
    return pointsToLocal(each) ? "&" : "";
  };
  const parts = call.operands.map(describe);
  if (parts.every((part) => part === "") || bodySize(callee) > LARGEST_SPECIALIZED)
    return bodySize(callee);
  return remembered(callee, `(${parts.join()})`, () =>
    inspect(callee, program, (fn) => specializedSize(fn, call)),
  );
}

function pointsToLocal(operand: Operand): boolean {
  return operand.kind === "address" && places.rootOf(operand.place).kind === "local";
}

function specializedSize(fn: Func, call: Call): number {
  const known = new Map<Operand, Value>();
  const toLocals = new Set<Operand>();
  fn.parameters.forEach((parameter, i) => {
    const [name, argument] = [fn.existingDefaultName(parameter), call.operands[i]!];
    if (name && argument.kind === "float") known.set(name, argument);
    if (name && argument.kind === "int" && types.isIntegerLike(name.type))
      known.set(name, int(name.type, argument.value));
    if (name && pointsToLocal(argument)) toLocals.add(name);
  });
  const valueOf = (operand: Value): Value => known.get(operand) ?? operand;
  const order = blockOrder(fn);
  const taken = new Set<Edge>(fn.entry.successors);
  let size = 0;
  for (const block of order.reversePostorder) {
    const ways = block.predecessors.filter((edge) => taken.has(edge) || order.isBackEdge(edge));
    if (!ways.some((edge) => taken.has(edge))) continue;
    for (const phi of ways.length === 1 ? block.phis : [])
      known.set(phi.lhs, valueOf(fn.phiArgument(phi, ways[0]!)));
    for (const statement of block.statements) {
      if (statement === block.terminator) break;
      const result = constantResult(fn, statement, valueOf);
      if (result && statement.lhs) known.set(statement.lhs, result);
      // Half of the accesses to a local of the caller are taken to end up in registers.
      const place = [statement.lhs, statement.operands[0]].find((each) => each && isPlace(each));
      const root = place && isPlace(place) ? places.rootOf(place) : undefined;
      size += result
        ? 0
        : costOf(statement) / (root?.kind === "mem" && toLocals.has(root.pointer) ? 2 : 1);
    }
    const decided = knownEdge(fn, block, valueOf);
    if (!decided && block.terminator) size += costOf(block.terminator);
    for (const edge of decided ? [decided] : block.successors) taken.add(edge);
  }
  return Math.ceil(size);
}

function constantResult(
  fn: Func,
  statement: Draft,
  valueOf: (value: Value) => Value,
): Value | undefined {
  if (statement.kind === "assign")
    return evaluate(fn, statement.op, statement.lhs.type, statement.operands.map(valueOf));
  if (statement.kind !== "call" || calleeName(statement) !== "__builtin_constant_p")
    return undefined;
  const {
    lhs,
    operands: [operand],
  } = statement;
  const holds = operand && !isPlace(operand) && isConstant(valueOf(operand));
  return holds && lhs?.type.kind === "integer" ? int(lhs.type, 1) : undefined;
}
