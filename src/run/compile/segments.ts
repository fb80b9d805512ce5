/** Cuts a function's blocks into segments: runs of statements that are entered only at the top. */
import { forEachDefinition, forEachUse } from "../../../ir/core/operands.ts";
import type { BlockData, BlockId, FunctionDefinition } from "../../../ir/core/program.ts";
import { calleeName, hasSize, type Call, type Statement } from "../../../ir/core/statements.ts";
import type { SsaName } from "../../../ir/core/values.ts";

const LONGEST_SEGMENT = 200;

export interface Segment {
  readonly block: BlockData;
  /** The call, at the end of the segment before, whose result this one takes. */
  readonly receives?: Call | undefined;
  readonly statements: Statement[];
  /**
   * "block": by the block's edges. "next": on to the next segment. "call": by asking the driver
   * to make its last statement's call. "landing": `longjmp` enters here, to go on as `landing` says.
   */
  end: "block" | "next" | "call" | "landing";
  readonly landing?: { readonly dispatcher: BlockData | undefined; readonly next: number };
}

export class Segments {
  /** Segment 0 is the entry block, where the prologue goes. */
  readonly list: Segment[] = [];
  /** The segments that each can go on to. The driver takes the edges of calls and landings. */
  readonly successors: number[][];
  /** The landing for each `setjmp`, and by its name for each label that a nested function goes to. */
  readonly landings = new Map<Call | string, number>();
  readonly #blocks = new Map<BlockId, BlockData>();
  readonly #first = new Map<BlockId, number>();
  readonly #last = new Map<BlockId, number>();
  readonly #edgeIndexes = new Map<BlockId, Map<BlockId, number>>();
  readonly #dispatchers = new Set<BlockId>();

  constructor(definition: FunctionDefinition, suspends: (call: Call) => boolean) {
    const jumpsBack: [Call, BlockData, number][] = [];
    for (const block of definition.blocks) {
      this.#blocks.set(block.id, block);
      this.#first.set(block.id, this.list.length);
      let segment = this.#add(block);
      for (const statement of block.statements) {
        if (statement.kind === "debug" || statement.kind === "predict") continue;
        if (segment.statements.length >= LONGEST_SEGMENT) {
          segment.end = "next";
          segment = this.#add(block);
        }
        segment.statements.push(statement);
        if (statement.kind !== "call") continue;
        if (calleeName(statement) === ".ABNORMAL_DISPATCHER") this.#dispatchers.add(block.id);
        if (setjmpKind(statement)) jumpsBack.push([statement, block, this.list.length]);
        if (!suspends(statement)) continue;
        segment.end = "call";
        segment = this.#add(block, statement);
      }
      this.#last.set(block.id, this.list.length - 1);
    }
    for (const [call, block, next] of jumpsBack) this.#addLanding(call, block, next);
    for (const block of this.#dispatchers.size > 0 ? definition.blocks : []) {
      if (!block.predecessors.some((id) => this.#dispatchers.has(id))) continue;
      for (const { name } of block.labels) this.#land(name, block, this.first(block.id));
    }
    this.successors = this.list.map((segment, i) => {
      if (segment.end !== "block") return [segment.landing?.next ?? i + 1];
      return this.takenEdges(segment.block).map(({ to }) => this.first(to));
    });
  }

  #add(block: BlockData, receives?: Call): Segment {
    const segment: Segment = { block, receives, statements: [], end: "block" };
    this.list.push(segment);
    return segment;
  }

  #addLanding(call: Call, block: BlockData, next: number): void {
    const label = call.operands[1];
    if (
      setjmpKind(call) === "builtin" &&
      label?.kind === "address" &&
      label.place.kind === "label"
    ) {
      const { name } = label.place;
      block =
        [...this.#blocks.values()].find((each) => each.labels.some((l) => l.name === name)) ??
        block;
      next = this.first(block.id);
    }
    this.#land(call, block, next);
  }

  #land(key: Call | string, block: BlockData, next: number): void {
    const from = block.predecessors.find((id) => this.#dispatchers.has(id));
    const landing = { dispatcher: from === undefined ? undefined : this.block(from), next };
    this.landings.set(key, this.list.push({ block, statements: [], end: "landing", landing }) - 1);
  }

  block(id: BlockId): BlockData {
    return this.#blocks.get(id)!;
  }

  first(id: BlockId): number {
    return this.#first.get(id)!;
  }

  /** The edges that a block's own code takes: not those that only `longjmp` does. */
  takenEdges(block: BlockData): BlockData["successors"] {
    if (block.statements.at(-1)?.kind === "goto") return block.successors;
    return block.successors.filter(({ kind }) => kind !== "abnormal" && kind !== "eh");
  }

  /** The block that stands for a `longjmp` out of this block's call, if there is one. */
  dispatcherAfter(block: BlockData): BlockData | undefined {
    const edge = block.successors.find(({ to }) => this.#dispatchers.has(to));
    return edge && this.block(edge.to);
  }

  /** Which operand of the phis in `to` comes from `from`. */
  edgeIndex(from: BlockId, to: BlockData): number {
    if (to.predecessors.length < 8) return to.predecessors.indexOf(from);
    let indexes = this.#edgeIndexes.get(to.id);
    if (!indexes)
      this.#edgeIndexes.set(to.id, (indexes = new Map(to.predecessors.map((id, i) => [id, i]))));
    return indexes.get(from)!;
  }

  /** The names that must outlive the segment that defines them. */
  sharedNames(): Set<SsaName> {
    const shared = new Set<SsaName>();
    const definedIn = new Map<SsaName, number>();
    const useIn =
      (index: number) =>
      (name: SsaName): void => {
        if (definedIn.get(name) !== index) shared.add(name);
      };
    this.list.forEach(({ receives, statements, end }, index) => {
      const use = useIn(index);
      const define = (name: SsaName): void => void definedIn.set(name, index);
      if (receives) forEachUse({ ...receives, operands: [] }, use);
      if (receives) forEachDefinition(receives, define);
      for (const statement of statements) {
        forEachUse(statement, use);
        if (end !== "call" || statement !== statements.at(-1)) forEachDefinition(statement, define);
      }
    });
    for (const { id, phis, predecessors } of this.#blocks.values()) {
      for (const { lhs, operands } of phis) {
        shared.add(lhs);
        operands.forEach((operand, i) => {
          const from = predecessors[i]!;
          const abnormal = this.#dispatchers.has(id) || this.#dispatchers.has(from);
          if (operand.kind === "ssa") useIn(abnormal ? -1 : this.#last.get(from)!)(operand);
        });
      }
    }
    return shared;
  }

  /** The segments on cycles that take no step, and so can never be left. */
  idleCycles(): Set<number> {
    const idle = (i: number): boolean =>
      this.successors[i]!.length === 1 && !this.list[i]!.statements.some(hasSize);
    const walk = new Int32Array(this.list.length).fill(-1);
    const found = new Set<number>();
    for (let start = 0; start < walk.length; start++) {
      let at = start;
      for (; walk[at] === -1 && idle(at); at = this.successors[at]![0]!) walk[at] = start;
      if (walk[at] === start) found.add(at);
    }
    return found;
  }
}

export function setjmpKind(call: Call): "library" | "builtin" | undefined {
  const name = calleeName(call) ?? "";
  if (name === "__builtin_setjmp_setup") return "builtin";
  return /^(__builtin_|_|__)?(sig)?setjmp$/.test(name) ? "library" : undefined;
}
