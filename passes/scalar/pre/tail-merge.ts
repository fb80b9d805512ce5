/** Merges blocks that do the same and then go to the same place. */
import {
  accessesVolatile,
  blockOrder,
  callEffects,
  forEachOperand,
  forEachUse,
  isPlace,
  isValue,
  loops,
  places,
  references,
} from "../../../ir/index.ts";
import type { Block, Func, SsaName, Statement } from "../../../ir/index.ts";
import type { PassContext } from "../../pass.ts";
import { ExpressionKeys, typeKey } from "../../toolkit/index.ts";

/** The function must have no abnormal edges. */
export function mergeTails(fn: Func, { allow, dump, count }: PassContext): void {
  const [order, forest] = [blockOrder(fn), loops(fn)];
  // A block's own names are known by their order in it.
  const own = new Map<SsaName, number>();
  const keys = new ExpressionKeys(fn, (name) => own.get(name) ?? name.version);
  const firsts = new Map<string, Block>();
  // Successors come first, so that a merge can make their predecessors alike.
  for (const block of order.reversePostorder.slice(2).reverse()) {
    const [edge, other] = block.successors;
    if (other || !block.last || block.hasPhis || block.labels.some((label) => label.forced))
      continue;
    if (edge && (edge.to.predecessors.length === 1 || edge.to === block)) continue;
    own.clear();
    const texts = block.statements.map((statement) => {
      const text = statementKey(fn, statement, keys);
      if (statement.lhs?.kind === "ssa") own.set(statement.lhs, -1 - own.size);
      return text;
    });
    if (texts.includes(undefined)) continue;
    const passed = edge?.to.phis.map((phi) => keys.value(phi.operands[edge.index]!));
    const key = JSON.stringify([edge?.to.id, forest.loopOf(block)?.number, passed, texts]);
    const first = firsts.get(key);
    if (!first) firsts.set(key, block);
    else if (allow(block.last)) {
      dump.detail`find_duplicates: <bb ${block}> duplicate of <bb ${first}>`;
      count("Blocks merged");
      for (const bind of first.statementsWithDebug) {
        if (bind.kind === "debug") fn.replace(bind, { ...bind, operands: [] });
      }
      for (const incoming of block.predecessors.slice()) fn.redirectEdge(incoming, first);
      fn.removeBlock(block);
    }
  }
}

/** Nothing for a statement that should stay apart. */
function statementKey(fn: Func, statement: Statement, keys: ExpressionKeys): string | undefined {
  if (statement.kind === "asm" || statement.kind === "opaque" || accessesVolatile(statement))
    return undefined;
  const words: unknown[] = [
    statement.kind,
    statement.lhs?.kind === "ssa" && typeKey(statement.lhs.type),
  ];
  if (statement.kind === "call") {
    const { builtin, returnsTwice } = callEffects(fn, statement);
    // Ranges learn from an unreachable block only while a single branch leads to it.
    if (returnsTwice || builtin?.name === "unreachable" || statement.forwardsVarargs)
      return undefined;
    // What it steps over is told only by the type that a null pointer points to.
    if (builtin?.name === ".VA_ARG") return undefined;
    const { variadic, result } = statement.signature;
    // Even an unused result counts: a large struct comes back through a hidden argument.
    words.push(statement.operands.length, variadic, typeKey(result), Boolean(statement.tail));
  } else if (statement.kind === "assign") words.push(statement.op);
  else if (statement.kind === "clobber") words.push(statement.endOfLife);
  else if (statement.kind === "predict") words.push(statement.predictor, statement.taken);

  let isKnown = true;
  forEachOperand(statement, (operand) => {
    if (!isPlace(operand)) return void words.push(isValue(operand) ? keys.value(operand) : "{}");
    isKnown &&= places.accessBits(operand) !== undefined;
    words.push(
      keys.address(operand),
      places.accessBits(operand),
      typeKey(operand.type),
      references.promisesOf(fn, operand),
    );
  });
  // Equal addresses are not enough: the names that they are spelled with must reach both blocks.
  forEachUse(statement, (name) => words.push(keys.value(name)));
  return isKnown ? words.join(" ") : undefined;
}
