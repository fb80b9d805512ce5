/** The blocks and edges of a function that is being edited. Only `Func` changes them. */
import { printsAs } from "../core/printable.ts";
import type { BlockData, BlockId, CaseRange, EdgeKind, Label } from "../core/program.ts";
import { isTerminator, type Phi, type Statement, type Terminator } from "../core/statements.ts";

/** @internal Where a statement stands. It outlasts rewrites of the statement. */
export class Slot {
  statement: Statement;
  block: Block;
  previous: Slot | undefined = undefined;
  next: Slot | undefined = undefined;
  alive = true;
  /** The phi's operand array is in no snapshot yet, so it can be changed in place. */
  owned = false;
  /** Scratch space for one traversal at a time. */
  stamp = 0;
  firstEdge: Edge | undefined = undefined;
  /** Rises along the block while its `ordered` holds. */
  order = 0;
  /** The last statement here whose types the verifier accepted. */
  verified: Statement | undefined = undefined;
  /** What the rule engine has found out about the statement, which it checks before use. */
  memo: unknown = undefined;

  constructor(statement: Statement, block: Block) {
    this.statement = statement;
    this.block = block;
  }
}

/** @internal A doubly linked list, so that edits in a long block take constant time. */
export class SlotList {
  first: Slot | undefined = undefined;
  last: Slot | undefined = undefined;
  /** Its statements without debug binds, until one changes. */
  cached: Statement[] | undefined = undefined;

  /** With no `before`, it goes at the end. */
  link(slot: Slot, before: Slot | undefined): void {
    this.cached = undefined;
    const after = before ? before.previous : this.last;
    slot.previous = after;
    slot.next = before;
    if (after) after.next = slot;
    else this.first = slot;
    if (before) before.previous = slot;
    else this.last = slot;
  }

  unlink({ previous, next }: Slot): void {
    this.cached = undefined;
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
  }

  /** Without debug binds. An edit leaves the array as it is, and so must its reader. */
  get plain(): readonly Statement[] {
    return (this.cached ??= this.statements(false));
  }

  statements(withDebug: boolean): Statement[] {
    let count = 0;
    for (let slot = this.first; slot; slot = slot.next)
      if (withDebug || slot.statement.kind !== "debug") count++;
    const all = new Array<Statement>(count);
    count = 0;
    for (let slot = this.first; slot; slot = slot.next)
      if (withDebug || slot.statement.kind !== "debug") all[count++] = slot.statement;
    return all;
  }
}

/** What an edge has besides its two ends. */
export interface EdgeDetails {
  readonly kind: EdgeKind;
  readonly cases?: readonly CaseRange[] | undefined;
  readonly probability?: number | undefined;
}

/** A way from one block to another. Edit it through the `Func`, which keeps the phis in step. */
export class Edge implements EdgeDetails {
  readonly from: Block;
  readonly to: Block;
  readonly kind: EdgeKind = "fallthru";
  readonly cases: readonly CaseRange[] | undefined = undefined;
  readonly probability: number | undefined = undefined;
  /** Its place among `to.predecessors` and the operands of phis there; -1 once removed. */
  readonly index: number = -1;
  /** @internal Its place among `from.successors`. */
  outIndex = -1;

  /** @internal */
  constructor(from: Block, to: Block) {
    this.from = from;
    this.to = to;
  }

  /** Whether control takes it other than by a jump, so that it cannot be split or redirected. */
  get isAbnormal(): boolean {
    return this.kind === "abnormal" || this.kind === "eh";
  }
}

/** A basic block of a function that is being edited: its phis, its statements and its edges. */
export class Block {
  readonly id: BlockId;
  /** These two arrays are live, and in no set order. Copy one to edit edges while looping. */
  readonly predecessors: readonly Edge[] = [];
  readonly successors: readonly Edge[] = [];
  readonly labels: readonly Label[] = [];
  readonly removed: boolean = false;
  /** @internal */
  readonly phiSlots = new SlotList();
  /** @internal */
  readonly slots = new SlotList();
  /** @internal Its neighbours in the order of printing. */
  previous: Block | undefined = undefined;
  /** @internal */
  next: Block | undefined = undefined;
  /** @internal Its snapshot, until it is edited. */
  data: BlockData | undefined = undefined;
  /** @internal */
  ordered = false;

  /** @internal */
  constructor(id: BlockId) {
    this.id = id;
  }

  /** A new array on each read. */
  get phis(): Phi[] {
    return this.phiSlots.plain.slice() as Phi[];
  }

  get hasPhis(): boolean {
    return this.phiSlots.first !== undefined;
  }

  /** A new array on each read, without phis and debug binds. */
  get statements(): Statement[] {
    return this.slots.plain.slice();
  }

  /** As `statements`, for code that copies or moves debug binds along with the rest. */
  get statementsWithDebug(): Statement[] {
    return this.slots.statements(true);
  }

  /** The last statement that is not a debug bind. */
  get last(): Statement | undefined {
    let slot = this.slots.last;
    while (slot?.statement.kind === "debug") slot = slot.previous;
    return slot?.statement;
  }

  /** The condition, switch, return or computed goto that ends it, if one does. */
  get terminator(): Terminator | undefined {
    const statement = this.slots.last?.statement;
    return statement && isTerminator(statement) ? statement : undefined;
  }

  /** Its first outgoing edge of a kind. */
  successor(kind: EdgeKind): Edge | undefined {
    const { successors } = this;
    for (let i = 0; i < successors.length; i++)
      if (successors[i]!.kind === kind) return successors[i];
    return undefined;
  }

  /** The edge from it to another block, if there is one. */
  edgeTo(other: Block): Edge | undefined {
    return this.successors.length <= other.predecessors.length
      ? this.successors.find((edge) => edge.to === other)
      : other.predecessors.find((edge) => edge.from === this);
  }
}

printsAs(Block, ({ id }) => `<bb ${id}>`);
printsAs(Edge, ({ from, to }) => `(${from.id}, ${to.id})`);

/** @internal The fields of a block or edge, open to change. */
export function writable<T>(object: T): { -readonly [K in keyof T]: T[K] } {
  return object;
}
