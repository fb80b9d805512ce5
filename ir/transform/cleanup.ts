/**
 * Tidies a function after a pass, as GCC's CFG cleanup does: it takes branches on constants,
 * removes blocks that are unreachable or only pass control on, and joins straight runs of blocks.
 * No decision here looks at debug binds.
 */
import { dominators, isAvailable } from "../analysis/dominators.ts";
import { blockOrder } from "../analysis/order.ts";
import { clearStaleTailMarks } from "../analysis/tail-position.ts";
import { callEffects } from "../analysis/effects.ts";
import type { Block, Edge } from "../function/block.ts";
import { mergeParallelEdges, samePhiArguments } from "../function/edges.ts";
import type { Func } from "../function/func.ts";
import { make } from "../core/make.ts";
import { forEachUse } from "../core/operands.ts";
import { int } from "../core/values.ts";
import { knownEdge } from "../analysis/known-edge.ts";

/**
 * Takes branches on constants, removes unreachable and empty blocks, and joins straight runs of
 * blocks. The manager does this after a pass; call it only to go on with the tidy CFG.
 */
export function cleanUp(fn: Func): void {
  for (let before = -1; before !== fn.cfgEdits;) {
    before = fn.cfgEdits;
    const order = blockOrder(fn);
    const blocks = order.reversePostorder;
    for (let block = fn.entry.next; block; block = block.next)
      if (order.position(block) < 0) removeDeadBlock(fn, block);
    const headers = new Set<Block>();
    for (let i = 0; i < blocks.length; i++) {
      const { predecessors } = blocks[i]!;
      if (predecessors.length > 1 && predecessors.some(order.isBackEdge)) headers.add(blocks[i]!);
    }
    // In this order, what one branch decides reaches the next in the same round.
    for (let i = 1; i < blocks.length; i++) simplifyBlock(fn, blocks[i]!);
    const edges = new EdgeFinder();
    for (let i = blocks.length - 1; i >= 0; i--) {
      if (isForwarder(fn, blocks[i]!)) bypass(fn, blocks[i]!, headers, edges);
    }
  }
  if (fn.hasDebugBinds) resetStaleDebugBinds(fn);
  clearStaleTailMarks(fn);
}

/** A label whose address is taken has to stay somewhere, though nothing can jump to it. */
function removeDeadBlock(fn: Func, block: Block): void {
  const forced = block.labels.filter((label) => label.forced);
  const first = fn.entry.successors[0]?.to;
  if (first && forced.length > 0) fn.setLabels(first, [...first.labels, ...forced]);
  fn.removeBlock(block);
}

function simplifyBlock(fn: Func, block: Block): void {
  const incoming = block.predecessors[0];
  if (!incoming) return removeDeadBlock(fn, block);
  if (!block.data) endAtNoreturnCall(fn, block);
  const { from } = incoming;
  const follows = incoming.kind === "fallthru" && from.successors.length === 1 && from !== fn.entry;
  if (follows && block.predecessors.length === 1 && from !== block && !hasForcedLabel(block)) {
    fn.mergeIntoPredecessor(block);
    block = from;
  }
  if (block.data && !block.terminator) return;
  const taken = knownEdge(fn, block);
  if (taken) return fn.takeEdge(taken);
  if (block.data) return;
  mergeParallelEdges(fn, block);
  switchToCondition(fn, block);
  const kind = block.last?.kind;
  if (kind === "call" || kind === "goto" || kind === "asm" || kind === "opaque") return;
  if (block.terminator) return;
  for (const edge of block.successors.filter((each) => each.kind === "abnormal"))
    fn.removeEdge(edge);
}

function hasForcedLabel(block: Block): boolean {
  return block.labels.some((label) => label.forced);
}

function endAtNoreturnCall(fn: Func, block: Block): void {
  let slot = block.slots.first;
  while (slot && !(slot.statement.kind === "call" && callEffects(fn, slot.statement).noreturn))
    slot = slot.next;
  if (!slot) return;
  if (fn.next(slot.statement)) fn.splitAfter(slot.statement);
  for (const edge of block.successors.filter((each) => !each.isAbnormal)) fn.removeEdge(edge);
}

function switchToCondition(fn: Func, block: Block): void {
  const branch = block.terminator;
  if (branch?.kind !== "switch" || block.successors.length !== 2) return;
  const [index] = branch.operands;
  const [edge, otherwise] = [block.successor("case"), block.successor("default")];
  const range = edge?.cases?.length === 1 ? edge.cases[0] : undefined;
  if (!edge || !otherwise || !range || range.low !== range.high || index.type.kind !== "integer")
    return;
  fn.replace(branch, make.cond("eq", index, int(index.type, range.low)));
  fn.updateEdge(edge, { kind: "true" });
  fn.updateEdge(otherwise, { kind: "false" });
}

function isForwarder(fn: Func, block: Block): boolean {
  if (block.successors.length !== 1) return false;
  const edge = block.successors[0]!;
  return (
    edge.kind === "fallthru" &&
    edge.to !== block &&
    block !== fn.entry &&
    !block.last &&
    !block.hasPhis &&
    !hasForcedLabel(block) &&
    !block.predecessors.some((each) => each.isAbnormal)
  );
}

/** Sends a forwarder's predecessors straight on, unless the phis there need to tell them apart. */
function bypass(fn: Func, block: Block, headers: Set<Block>, edges: EdgeFinder): void {
  const out = block.successors[0]!;
  const { to } = out;
  // A loop keeps its single latch and entry, and the first block stays out of loops.
  const fromEntry = block.predecessors.some((edge) => edge.from === fn.entry);
  if (headers.has(to) && (block.predecessors.length > 1 || fromEntry)) return;
  for (const { from } of block.predecessors) {
    const other = edges.between(from, to);
    if (other && (other.isAbnormal || !samePhiArguments(other, out))) return;
  }
  if (headers.has(block)) headers.add(to);
  for (const edge of block.predecessors.slice()) {
    fn.redirectEdge(edge, to, (phi) => fn.phiArgument(phi, out));
    edges.note(edge);
  }
  // What the binds say holds on some of the ways into the target only.
  for (const bind of block.statementsWithDebug) {
    if (bind.kind === "debug" && bind.operands.length > 0)
      fn.prepend(to, { ...bind, operands: [] });
  }
  fn.removeBlock(block);
}

/** Finds the edge between two blocks in constant time, also from a wide switch to its join. */
class EdgeFinder {
  readonly #wide = new Map<Block, Map<Block, Edge>>();

  between(from: Block, to: Block): Edge | undefined {
    if (from.successors.length <= 8) return from.edgeTo(to);
    let targets = this.#wide.get(from);
    if (!targets)
      this.#wide.set(from, (targets = new Map(from.successors.map((edge) => [edge.to, edge]))));
    return targets.get(to);
  }

  note(edge: Edge): void {
    this.#wide.get(edge.from)?.set(edge.to, edge);
  }
}

/** Resets each bind that reads a name whose definition is gone or no longer dominates it. */
function resetStaleDebugBinds(fn: Func): void {
  const tree = dominators(fn);
  for (const { statement } of fn.allSlots()) {
    if (statement.kind !== "debug") continue;
    let valid = true;
    forEachUse(statement, (name) => (valid &&= isAvailable(fn, name, statement, tree)));
    if (!valid) fn.replace(statement, { ...statement, operands: [] });
  }
}
