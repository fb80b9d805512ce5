/**
 * Where in a function something is learnt about each name. Nothing is computed here: one walk of
 * the dominator tree numbers the points, and notes over which of them each fact holds, so that the
 * facts in force at a point are found in logarithmic time however deep the tree is.
 */
import type { Block, Edge, Slot } from "../../function/block.ts";
import type { Func } from "../../function/func.ts";
import { rootOf } from "../../core/places.ts";
import { calleeName, type Call, type Statement } from "../../core/statements.ts";
import { integers } from "../../support/table.ts";
import { isPlace, type Operand, type SsaName } from "../../core/values.ts";
import { defineAnalysis } from "../analysis.ts";
import { dominators, type DominatorTree } from "../dominators.ts";
import { testedNames } from "./branches.ts";
import { nonnullArguments } from "./calls.ts";

export type Cause =
  /** An edge of a branch that tests the name. */
  | { readonly kind: "edge"; readonly edge: Edge }
  /** A block where edges meet that each tell something, as after `x == 1 || x == 2`. */
  | { readonly kind: "join"; readonly block: Block }
  | { readonly kind: "nonnull" }
  | { readonly kind: "assume"; readonly call: Call };

export interface Fact {
  readonly name: SsaName;
  readonly cause: Cause;
  /** The fact about the same name that was in force before. */
  readonly outer: Fact | undefined;
  /** The first point at which it holds. */
  readonly point: number;
  /** The position in the dominator tree of the last block in which it holds. */
  readonly lastPosition: number;
  /** From 0, below `FactIndex.count`. */
  readonly index: number;
}

/** From each of `points` on, the fact at the same index is the innermost. */
interface Timeline {
  points: number[];
  facts: (Fact | undefined)[];
  /** The last point at which something tested the name, and how many did. */
  lastTest: number;
  tests: number;
}

const WIDEST_JOIN = 8;
const NO_NAMES: readonly SsaName[] = [];
const NONNULL: Cause = { kind: "nonnull" };

export class FactIndex {
  count = 0;
  readonly #fn: Func;
  readonly #tree: DominatorTree;
  readonly #timelines: (Timeline | undefined)[];
  readonly #tested: (readonly SsaName[] | undefined)[];
  readonly #starts: Int32Array;
  readonly #ends: Int32Array;
  readonly #points: Int32Array;
  readonly #open: Fact[] = [];
  #point = 0;

  constructor(fn: Func) {
    this.#fn = fn;
    const tree = (this.#tree = dominators(fn));
    this.#timelines = new Array<Timeline | undefined>(fn.versionLimit).fill(undefined);
    this.#tested = new Array<SsaName[] | undefined>(fn.blockLimit).fill(undefined);
    this.#starts = integers(fn.blockLimit);
    this.#ends = integers(fn.blockLimit);
    this.#points = integers(fn.statementLimit);
    const open = this.#open;
    for (const block of tree.preorder) {
      this.#starts[block.id] = ++this.#point;
      const position = tree.position(block);
      while (open.length > 0 && open[open.length - 1]!.lastPosition < position) {
        const { name, outer } = open.pop()!;
        this.#setInnermost(name, outer);
      }
      this.#enter(block);
      for (let slot: Slot | undefined = block.slots.first; slot; slot = slot.next) {
        this.#points[slot.statement.id] = this.#point++;
        this.#infer(slot.statement, block);
      }
      this.#ends[block.id] = this.#point;
      if (block.successors.length < 2) continue;
      for (const name of (this.#tested[block.id] = testedNames(fn, block))) this.#noteTest(name);
    }
  }

  /** Points are positive. At 0, which is every point of an unreachable block, no fact holds. */
  startOf(block: Block): number {
    return this.#starts[block.id] ?? 0;
  }

  endOf(block: Block): number {
    return this.#ends[block.id] ?? 0;
  }

  /** The point just before a statement. For one that was added since, its block's start. */
  before(statement: Statement): number {
    return this.#points[statement.id] || this.startOf(this.#fn.blockOf(statement));
  }

  innermost(name: SsaName, point: number): Fact | undefined {
    const timeline = this.#timelines[name.version];
    if (!timeline) return undefined;
    const { points, facts } = timeline;
    let low = -1;
    let high = points.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (points[middle]! <= point) low = middle;
      else high = middle - 1;
    }
    return low < 0 ? undefined : facts[low];
  }

  /** The names that the branch at the end of a block tells about. */
  testedBy(block: Block): readonly SsaName[] {
    return this.#tested[block.id] ?? NO_NAMES;
  }

  /** How many branches and statements tell about a name. */
  testCount(name: SsaName): number {
    return this.#timelines[name.version]?.tests ?? 0;
  }

  #enter(block: Block): void {
    const tree = this.#tree;
    const { predecessors } = block;
    const above = tree.parent(block);
    const names = above && this.#tested[above.id];
    if (!names) return;
    const edges =
      predecessors.length === 1
        ? predecessors
        : predecessors.filter(({ from }) => !tree.dominates(block, from));
    if (edges.length === 1) {
      const cause: Cause = { kind: "edge", edge: edges[0]! };
      for (const name of names) this.#add(name, cause, block);
    } else if (edges.length === predecessors.length && edges.length <= WIDEST_JOIN) {
      const isSwitch = above.successors.length > edges.length;
      for (const name of names) {
        const testedSince = this.#timelines[name.version]!.lastTest > this.endOf(above);
        if (testedSince || isSwitch) this.#add(name, { kind: "join", block }, block);
      }
    }
  }

  #infer(statement: Statement, block: Block): void {
    const { kind } = statement;
    if (kind === "call" && calleeName(statement) === ".ASSUME") {
      for (const operand of statement.operands) {
        if (operand.kind !== "ssa") continue;
        this.#noteTest(operand);
        this.#add(operand, { kind: "assume", call: statement }, block);
      }
    }
    if (kind !== "load" && kind !== "store" && kind !== "call") return;
    if (!this.#fn.semantics.deleteNullPointerChecks) return;
    // Along an abnormal edge it has not completed.
    if (block.successors.length > 1 && block.last === statement) return;
    if (statement.lhs) this.#noteAccess(statement.lhs, block);
    for (const operand of statement.operands) this.#noteAccess(operand, block);
    if (kind !== "call") return;
    for (const pointer of nonnullArguments(this.#fn, statement)) this.#noteNonnull(pointer, block);
  }

  #noteAccess(operand: Operand, block: Block): void {
    if (operand.kind === "ssa" || !isPlace(operand)) return;
    const root = rootOf(operand);
    // An empty or unsized aggregate may be copied without touching memory.
    if (root.kind === "mem" && operand.type.size > 0) this.#noteNonnull(root.pointer, block);
  }

  #noteNonnull(pointer: Operand, block: Block): void {
    if (pointer.kind !== "ssa" || pointer.type.kind !== "pointer") return;
    if (this.#timelines[pointer.version]?.facts.at(-1)?.cause === NONNULL) return;
    this.#noteTest(pointer);
    this.#add(pointer, NONNULL, block);
  }

  #noteTest(name: SsaName): void {
    const timeline = (this.#timelines[name.version] ??= {
      points: [],
      facts: [],
      lastTest: 0,
      tests: 0,
    });
    timeline.lastTest = this.#point;
    timeline.tests++;
  }

  #add(name: SsaName, cause: Cause, block: Block): void {
    const fact: Fact = {
      name,
      cause,
      outer: this.#timelines[name.version]!.facts.at(-1),
      point: this.#point,
      lastPosition: this.#tree.lastDominated(block),
      index: this.count++,
    };
    this.#open.push(fact);
    this.#setInnermost(name, fact);
  }

  #setInnermost(name: SsaName, fact: Fact | undefined): void {
    const timeline = this.#timelines[name.version]!;
    if (timeline.points.length === 0) {
      // Most names have few facts, and a `push` on an empty array makes room for 17.
      timeline.points = [this.#point];
      timeline.facts = [fact];
    } else {
      timeline.points.push(this.#point);
      timeline.facts.push(fact);
    }
  }
}

export const factIndex: (fn: Func) => FactIndex = defineAnalysis(
  "program",
  (fn) => new FactIndex(fn),
);
