/** How large code is, as the inliner counts: phis, copies and the return are free. */
import {
  blockOrder,
  calleeName,
  caseEdge,
  evaluate,
  evaluateCondition,
  hasSize,
  inspect,
  int,
  isConstant,
  isPlace,
  places,
  types,
} from "../../../ir/index.ts";
import type {
  Block,
  Call,
  Draft,
  Edge,
  Func,
  FunctionDefinition,
  Operand,
  Symbols,
  Value,
} from "../../../ir/index.ts";

export function costOf(statement: Draft): number {
  if (statement.kind === "call") return 1 + statement.operands.length + (statement.lhs ? 1 : 0);
  if (statement.kind === "phi" || statement.kind === "return" || !hasSize(statement)) return 0;
  if (statement.kind === "cond" || statement.kind === "switch") return 2;
  const isFree =
    statement.kind === "assign" &&
    (statement.op === "copy" ||
      (statement.op === "convert" && types.isIntegerLike(statement.lhs.type)));
  return isFree ? 0 : 1;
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
    const decided = decidedEdge(fn, block, valueOf, (statement) => {
      const result = constantResult(fn, statement, valueOf);
      if (result && statement.lhs) known.set(statement.lhs, result);
      // Half of the accesses to a local of the caller are taken to end up in registers.
      const place = [statement.lhs, statement.operands[0]].find((each) => each && isPlace(each));
      const root = place && isPlace(place) ? places.rootOf(place) : undefined;
      size += result
        ? 0
        : costOf(statement) / (root?.kind === "mem" && toLocals.has(root.pointer) ? 2 : 1);
    });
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

/** Visits a block's statements but the last branch, then says where that goes, if it is known. */
function decidedEdge(
  fn: Func,
  block: Block,
  valueOf: (value: Value) => Value,
  visit: (statement: Draft) => void,
): Edge | undefined {
  const branch = block.terminator;
  for (const statement of block.statements) if (statement !== branch) visit(statement);
  if (branch?.kind === "switch") {
    const index = valueOf(branch.operands[0]);
    return index.kind === "int" ? caseEdge(block, index.value) : undefined;
  }
  if (branch?.kind !== "cond") return undefined;
  const outcome = evaluateCondition(
    fn,
    branch.op,
    valueOf(branch.operands[0]),
    valueOf(branch.operands[1]),
  );
  return outcome === undefined ? undefined : block.successor(outcome ? "true" : "false");
}
