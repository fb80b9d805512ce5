/** Going between a function's immutable snapshot and its editable form. */
import type { BlockData, EdgeData, FunctionDefinition, FunctionHeader } from "../core/program.ts";
import type { Phi } from "../core/statements.ts";
import type { Symbols } from "../core/symbols.ts";
import { growTo } from "../support/table.ts";
import { writable, type Block, type Edge } from "./block.ts";
import { compareSuccessors, mergeParallelEdges } from "./edges.ts";
import { Func } from "./func.ts";

/**
 * The editor that produced a snapshot, for the next pass to take over with its analyses. It is
 * in the state that a new one would have, so no result depends on whether it was at hand.
 */
const idle = new WeakMap<FunctionDefinition, Func>();

/** A function with only its entry block. Add a block, and an edge from `entry` to it. */
export function newFunction(header: FunctionHeader, program: Symbols): Func {
  return new Func(header, program);
}

/** An editor for a snapshot, which stays as it is. Hand it to `commit` when done. */
export function openFunction(definition: FunctionDefinition, program: Symbols): Func {
  const fn = idle.get(definition);
  if (!fn || fn.snapshot !== definition || fn.snapshotEdits !== fn.edits) {
    return build(definition, program);
  }
  idle.delete(definition);
  fn.program = program;
  return fn;
}

/** Lets go of a snapshot's editor, for those who keep many snapshots. */
export function release(definition: FunctionDefinition): void {
  idle.delete(definition);
}

/** Reads a snapshot through an editor, as analyses need. */
export function inspect<T>(
  definition: FunctionDefinition,
  program: Symbols,
  read: (fn: Func) => T,
): T {
  const fn = openFunction(definition, program);
  const result = read(fn);
  commit(fn);
  return result;
}

function build(definition: FunctionDefinition, program: Symbols): Func {
  const { blocks, defaultNames, limits, ...header } = definition;
  const fn = new Func(header, program);
  growTo(fn.definitions, limits.version);
  growTo(fn.blocksById, limits.block);
  for (const { id } of blocks.slice(1)) fn.addBlock(undefined, id);
  for (const data of blocks) {
    const block = fn.block(data.id)!;
    for (const edge of data.successors) fn.addEdge(block, fn.block(edge.to)!, edge);
  }
  for (const data of blocks) {
    const block = fn.block(data.id)!;
    if (data.predecessors.length > 1) {
      const bySource = new Map(block.predecessors.map((edge) => [edge.from.id, edge]));
      setPredecessors(
        block,
        data.predecessors.map((id) => bySource.get(id)!),
      );
    }
    for (const phi of data.phis) fn.place(phi, block);
    for (const statement of data.statements) fn.place(statement, block);
    writable(block).labels = data.labels;
    block.data = data;
  }
  for (const name of defaultNames) fn.defaults.set(name.variable ?? name, name);
  setLimits(fn, limits);
  fn.snapshot = definition;
  fn.snapshotEdits = fn.edits;
  return fn;
}

function setLimits(fn: Func, limits: FunctionDefinition["limits"]): void {
  fn.versionLimit = limits.version;
  fn.blockLimit = limits.block;
  fn.statementLimit = limits.statement;
}

function setPredecessors(block: Block, edges: readonly Edge[]): void {
  edges.forEach((edge, index) => {
    (block.predecessors as Edge[])[index] = edge;
    writable(edge).index = index;
  });
}

/** Whether a function was edited since it was opened. */
export function wasEdited(fn: Func): boolean {
  return fn.edits !== fn.snapshotEdits;
}

/** The function as it is now: the very snapshot that was opened, if nothing was edited. */
export function commit(fn: Func): FunctionDefinition {
  if (fn.snapshot && !wasEdited(fn)) {
    // Names that were made and never used leave no trace.
    const { limits, defaultNames } = fn.snapshot;
    if (fn.defaults.size > defaultNames.length) {
      for (const [key, name] of fn.defaults)
        if (name.version >= limits.version) fn.defaults.delete(key);
    }
    setLimits(fn, limits);
  } else {
    for (const block of fn.blocks) if (!block.data) mergeParallelEdges(fn, block);
    const blocks = fn.blocks.map((block) => (block.data ??= snapshotOf(fn, block)));
    fn.dropCaches();
    fn.snapshot = Object.freeze({
      ...fn.header,
      blocks,
      defaultNames: [...fn.defaults.values()],
      limits: { version: fn.versionLimit, block: fn.blockLimit, statement: fn.statementLimit },
    });
    fn.snapshotEdits = fn.edits;
  }
  idle.set(fn.snapshot, fn);
  return fn.snapshot;
}

function isSorted<T>(list: readonly T[], compare: (a: T, b: T) => number): boolean {
  for (let i = 1; i < list.length; i++) if (compare(list[i - 1]!, list[i]!) > 0) return false;
  return true;
}

const bySource = (a: Edge, b: Edge): number => a.from.id - b.from.id;

function snapshotOf(fn: Func, block: Block): BlockData {
  if (!isSorted(block.successors, compareSuccessors)) {
    (block.successors as Edge[]).sort(compareSuccessors).forEach((edge, i) => (edge.outIndex = i));
    fn.analyses.clear();
  }
  // The text shows the order of predecessors only through phis.
  if (!block.hasPhis && !isSorted(block.predecessors, bySource)) {
    setPredecessors(block, block.predecessors.toSorted(bySource));
    fn.analyses.clear();
  }
  for (let slot = block.phiSlots.first; slot; slot = slot.next) slot.owned = false;
  return {
    id: block.id,
    labels: block.labels,
    predecessors: block.predecessors.map((edge) => edge.from.id),
    phis: block.phiSlots.plain as Phi[],
    statements: fn.hasDebugBinds ? block.slots.statements(true) : block.slots.plain,
    successors: block.successors.map(({ to, kind, cases, probability }): EdgeData => ({
      to: to.id,
      kind,
      cases,
      probability,
    })),
  };
}
