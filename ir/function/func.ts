import type { DataLayout } from "../core/layout.ts";
import type {
  BlockId,
  FunctionDefinition,
  FunctionHeader,
  Label,
  Semantics,
} from "../core/program.ts";
import type { Phi, Statement } from "../core/statements.ts";
import type { Symbols } from "../core/symbols.ts";
import type { Local, SsaName, Value } from "../core/values.ts";
import { Block, Edge, writable, type EdgeDetails } from "./block.ts";
import { Body } from "./body.ts";
import { CfgMirror, type Cfg } from "./graph.ts";

/** Gives the value that a phi takes on an edge that is new to its block. */
export type PhiArguments = (phi: Phi) => Value;

const PROBABILITY_STEPS = 2 ** 27;

/**
 * A function, open for editing: what a pass works on. `openFunction` makes one from a snapshot,
 * `newFunction` an empty one, and `commit` takes the next snapshot. Every edit of the CFG keeps
 * the phis in step with the edges.
 */
export class Func extends Body {
  /** The rest of the program, as it was when the pass began. */
  program: Symbols;
  /** Rises with each edit of a block's edges. */
  cfgEdits = 0;
  /** Every block id is below this, so it sizes a table indexed by id. */
  blockLimit = 2;
  /** @internal The snapshot that it equalled when `edits` was `snapshotEdits`. */
  snapshot: FunctionDefinition | undefined = undefined;
  /** @internal */
  snapshotEdits = -1;
  /** @internal */
  readonly analyses = new Map<
    object,
    { edits: number; program: Symbols | undefined; result: unknown }
  >();
  /** @internal False only if it has none. */
  mayHaveAbnormalEdge = false;
  #header: FunctionHeader;
  #lastBlock: Block = this.entry;
  #mirror: CfgMirror | undefined;

  /** @internal */
  constructor(header: FunctionHeader, program: Symbols) {
    super();
    this.#header = header;
    this.program = program;
  }

  get header(): FunctionHeader {
    return this.#header;
  }

  get name(): string {
    return this.#header.name;
  }

  get parameters(): readonly Local[] {
    return this.#header.parameters;
  }

  get semantics(): Semantics {
    return this.#header.semantics;
  }

  get layout(): DataLayout {
    return this.program.layout;
  }

  /**
   * Changes the function's attributes, parameters or other parts of its header. Its callers stay as
   * they are.
   */
  setHeader(changes: Partial<FunctionHeader>): void {
    this.#header = { ...this.#header, ...changes };
    this.edits++;
  }

  /** The CFG, for any graphology algorithm. It follows the edits made here. */
  get cfg(): Cfg {
    return (this.#mirror ??= new CfgMirror(this.blocks)).graph;
  }

  /** @internal Forgets what was built in the order of past edits, which a snapshot lacks. */
  dropCaches(): void {
    this.#mirror = undefined;
    this.useLists = undefined;
  }

  #touchCfg(block: Block): void {
    this.touch(block);
    this.cfgEdits++;
  }

  /** An empty block with no edges, printed after `after` or else last. */
  addBlock(after: Block = this.#lastBlock, id: number = this.blockLimit): Block {
    if (this.blocksById[id]) throw new TypeError(`there is a block ${id} already`);
    const block = new Block(id as BlockId);
    this.blockLimit = Math.max(this.blockLimit, id + 1);
    this.blocksById[id] = block;
    block.previous = after;
    block.next = after.next;
    if (after.next) after.next.previous = block;
    else this.#lastBlock = block;
    after.next = block;
    this.#mirror?.addBlock(block);
    this.#touchCfg(block);
    return block;
  }

  /** Removes a block with its edges and statements. */
  removeBlock(block: Block): void {
    if (block === this.entry) throw new TypeError("the entry block cannot be removed");
    while (block.slots.last) this.remove(block.slots.last.statement);
    while (block.phiSlots.last) this.remove(block.phiSlots.last.statement);
    while (block.successors.length > 0) this.removeEdge(block.successors.at(-1)!);
    while (block.predecessors.length > 0) this.removeEdge(block.predecessors.at(-1)!);
    block.previous!.next = block.next;
    if (block.next) block.next.previous = block.previous;
    else this.#lastBlock = block.previous!;
    this.blocksById[block.id] = undefined;
    writable(block).removed = true;
    this.#mirror?.removeBlock(block);
    this.#touchCfg(block);
  }

  /** Replaces a block's labels. */
  setLabels(block: Block, labels: readonly Label[]): void {
    writable(block).labels = labels;
    this.touch(block);
  }

  /** `details` may be another edge, to copy. `phiArguments` is needed if `to` has phis. */
  addEdge(
    from: Block,
    to: Block,
    details: EdgeDetails = { kind: "fallthru" },
    phiArguments?: PhiArguments,
  ): Edge {
    const values = argumentsFor(to, phiArguments);
    const edge = new Edge(from, to);
    setDetails(edge, details);
    this.mayHaveAbnormalEdge ||= edge.isAbnormal;
    this.#attachSource(edge, from);
    this.#attachTarget(edge, to, values);
    this.#mirror?.addEdge(edge);
    return edge;
  }

  /** Removes an edge and its phi arguments. The statement that ends its block is left as it is. */
  removeEdge(edge: Edge): void {
    if (edge.index < 0) throw new TypeError("this edge was removed already");
    this.#mirror?.removeEdge(edge);
    this.#detachSource(edge);
    this.#detachTarget(edge);
  }

  /** Sends an edge to another block. `phiArguments` is asked before anything changes. */
  redirectEdge(edge: Edge, to: Block, phiArguments?: PhiArguments): void {
    const values = argumentsFor(to, phiArguments);
    this.#mirror?.removeEdge(edge);
    this.#detachTarget(edge);
    this.#attachTarget(edge, to, values);
    this.#mirror?.addEdge(edge);
    this.#touchCfg(edge.from);
  }

  /** Makes an edge leave from another block, with the same phi arguments. */
  moveEdge(edge: Edge, from: Block): void {
    this.#mirror?.removeEdge(edge);
    this.#detachSource(edge);
    this.#attachSource(edge, from);
    this.#mirror?.addEdge(edge);
    this.touch(edge.to);
  }

  /** Changes an edge's kind, cases or probability. */
  updateEdge(edge: Edge, changes: Partial<EdgeDetails>): void {
    const { kind, cases, probability } = edge;
    setDetails(edge, { kind, cases, probability, ...changes });
    this.mayHaveAbnormalEdge ||= edge.isAbnormal;
    if (edge.kind !== kind) this.#touchCfg(edge.from);
    else if (edge.cases !== cases || edge.probability !== probability) this.touch(edge.from);
  }

  #attachSource(edge: Edge, from: Block): void {
    writable(edge).from = from;
    edge.outIndex = (from.successors as Edge[]).push(edge) - 1;
    this.#touchCfg(from);
  }

  #detachSource(edge: Edge): void {
    const moved = swapOut(edge.from.successors as Edge[], edge.outIndex);
    moved.outIndex = edge.outIndex;
    this.#touchCfg(edge.from);
  }

  #attachTarget(edge: Edge, to: Block, values: readonly Value[]): void {
    writable(edge).to = to;
    writable(edge).index = (to.predecessors as Edge[]).push(edge) - 1;
    let i = 0;
    for (let slot = to.phiSlots.first; slot; slot = slot.next, i++) {
      this.ownOperands(slot).push(values[i]!);
      this.useLists?.noteOperand(slot, edge, values[i]!, 1);
    }
    this.#touchCfg(to);
  }

  #detachTarget(edge: Edge): void {
    const { to, index } = edge;
    for (let slot = to.phiSlots.first; slot; slot = slot.next) {
      const operands = this.ownOperands(slot);
      this.useLists?.noteOperand(slot, edge, operands[index]!, -1);
      swapOut(operands, index);
    }
    writable(swapOut(to.predecessors as Edge[], index)).index = index;
    writable(edge).index = -1;
    this.#touchCfg(to);
  }

  /** Puts an empty block on an edge, which then leads to that block. */
  splitEdge(edge: Edge): Block {
    if (edge.isAbnormal) throw new TypeError("an abnormal edge cannot be split");
    const middle = this.addBlock(edge.from);
    const probability = edge.probability === undefined ? undefined : 1;
    const details = { kind: "fallthru", probability } as const;
    this.addEdge(middle, edge.to, details, (phi) => this.phiArgument(phi, edge));
    this.redirectEdge(edge, middle);
    return middle;
  }

  /** Moves what follows a statement, with the outgoing edges, to a new block that it falls into. */
  splitAfter(statement: Statement): Block {
    const slot = this.slotOf(statement);
    const { block } = slot;
    const rest = this.addBlock(block);
    let next = statement.kind === "phi" ? block.slots.first : slot.next;
    while (next) {
      const moving = next;
      next = next.next;
      this.relink(moving, rest, undefined);
    }
    const profiled = this.entry.successors[0]?.probability !== undefined;
    for (const edge of block.successors.slice()) this.moveEdge(edge, rest);
    this.addEdge(block, rest, { kind: "fallthru", probability: profiled ? 1 : undefined });
    return rest;
  }

  /** Moves a block to the end of its only predecessor, which must lead nowhere else. */
  mergeIntoPredecessor(block: Block): void {
    const [edge] = block.predecessors;
    if (block.predecessors.length !== 1 || edge?.from.successors.length !== 1) {
      throw new TypeError(`block ${block.id} is not the sole successor of a sole predecessor`);
    }
    for (const phi of block.phis) {
      this.replaceAllUses(phi.lhs, this.phiArgument(phi, edge));
      this.remove(phi);
    }
    const { from } = edge;
    while (block.slots.first) this.relink(block.slots.first, from, undefined);
    for (const each of block.successors.slice()) this.moveEdge(each, from);
    this.removeBlock(block);
  }

  /** Replaces the branch that ends a block with a plain jump along one of its edges. */
  takeEdge(edge: Edge): void {
    const { from } = edge;
    if (from.terminator) this.remove(from.terminator);
    for (const other of from.successors.slice()) if (other !== edge) this.removeEdge(other);
    const probability = edge.probability === undefined ? undefined : 1;
    this.updateEdge(edge, { kind: "fallthru", cases: undefined, probability });
  }

  /** Whether a phi on an abnormal edge reads or defines a name. GCC leaves such names alone. */
  occursInAbnormalPhi(name: SsaName): boolean {
    if (!this.mayHaveAbnormalEdge) return false;
    const definition = this.definition(name);
    if (definition?.kind === "phi") {
      if (this.blockOf(definition).predecessors.some((edge) => edge.isAbnormal)) return true;
    }
    return this.useSites(name).some((use) => use.edge?.isAbnormal);
  }
}

function argumentsFor(to: Block, phiArguments: PhiArguments | undefined): Value[] {
  if (!to.hasPhis) return [];
  if (!phiArguments) throw new TypeError(`a new edge to block ${to.id} needs phi arguments`);
  return to.phis.map((phi) => phiArguments(phi));
}

function setDetails(edge: Edge, { kind, cases, probability }: EdgeDetails): void {
  const open = writable(edge);
  open.kind = kind;
  open.cases = kind === "case" ? cases : undefined;
  open.probability =
    probability === undefined
      ? undefined
      : Math.round(Math.min(Math.max(probability, 0), 1) * PROBABILITY_STEPS) / PROBABILITY_STEPS;
}

/** Removes an element by moving the last one into its place, and returns that one. */
function swapOut<T>(list: T[], index: number): T {
  const last = list.pop()!;
  if (index < list.length) list[index] = last;
  return last;
}
