/**
 * Value ranges with known bits, computed on demand: GCC's ranger.
 *
 *     const known = ranges(fn);
 *     known.at(index, load)?.isWithin(0n, 9n);
 *     known.onEdge(pointer, edge)?.isNonzero;
 *     known.decide("lt", a, b, statement);
 *
 * A name's range is what its definition gives, narrowed by the facts that dominate the place of
 * the question: branches (so also one whose other arm is `__builtin_unreachable`), dereferences,
 * `nonnull` arguments and `.ASSUME`. All answers assume that the behaviour is defined.
 *
 * The answers stay true while statements are rewritten to compute the same values, but not across
 * edits of the CFG. They are best when asked for in reverse postorder, as walks are bounded.
 */
import type { Block, Edge } from "../../function/block.ts";
import type { Func } from "../../function/func.ts";
import type { Comparison } from "../../core/operators.ts";
import type { Phi, Statement } from "../../core/statements.ts";
import { isIntegerLike, type IntegerLike } from "../../core/types.ts";
import type { SsaName, Value } from "../../core/values.ts";
import { induction, type Induction } from "../induction.ts";
import { blockOrder, type BlockOrder } from "../order.ts";
import { assumedRange } from "./assume.ts";
import { comparisonsOnEdge, Solver, SwitchTable, type Compared } from "./branches.ts";
import { isNonnull } from "./calls.ts";
import { rangeOfAddress, rangeOfStatement } from "./definitions.ts";
import { factIndex, type Fact, type FactIndex } from "./facts.ts";
import { commonStep, rangeOfWeb, rangeUpToGap } from "./loop-phis.ts";
import { Range, widthOf } from "./range.ts";
import type { Relation } from "./relation.ts";
import { relate } from "./relations-at.ts";
import { decide, type RangeScope } from "./scope.ts";

export { Range } from "./range.ts";
export type { KnownBits } from "./known-bits.ts";
export type { RangeScope } from "./scope.ts";

/** What `ranges` may draw on. */
export interface RangeOptions {
  /** Whether trip counts bound the variables of loops. That takes an analysis of all loops. */
  readonly tripCounts: boolean;
  /** Whether `.ASSUME` is heeded. */
  readonly assumptions: boolean;
  /** The edges that the caller has found are never taken. It may find more as it goes. */
  readonly isDead?: ((edge: Edge) => boolean) | undefined;
}

/**
 * The range of `c = b + 1` needs that of `b`, which needs that of its own operands. This is how
 * long a chain of ranges not yet known is followed. The name at its end is taken as varying.
 */
const DEEPEST_WALK = 48;
/** How many definitions back a value is computed afresh from what is known of its operands. */
const RECOMPUTE_DEPTH = 3;
/** How many of the facts about a name are searched for comparisons with other names. */
const RELATION_FACTS = 12;
const MOST_REVISIONS = 2;

/** A range that was found and kept. */
interface Memo {
  readonly point: number;
  range: Range | undefined;
  /** How often `range` was dropped to be found more exactly. */
  revisions: number;
}

/** The values that names may have, at a statement or on an edge. Get one from `ranges`. */
export class Ranges {
  /** @internal */
  readonly fn: Func;
  /** @internal */
  readonly facts: FactIndex;
  readonly #options: RangeOptions;
  readonly #order: BlockOrder;
  readonly #definitions: (Memo | undefined)[];
  /** By the index of a fact: its name's range under it and the outer ones. */
  readonly #underFacts: (Memo | undefined)[];
  readonly #switches = new Map<Block, SwitchTable>();
  readonly #compared = new Map<Edge, Compared[]>();
  /** What was found while a loop's phi had only an estimate. */
  readonly #provisional: Memo[] = [];
  #openLoops = 0;
  #depth = 0;
  #induction: Induction | undefined;

  /** @internal */
  constructor(fn: Func, options: RangeOptions) {
    this.fn = fn;
    this.facts = factIndex(fn);
    this.#options = options;
    this.#order = blockOrder(fn);
    this.#underFacts = new Array<Memo | undefined>(this.facts.count).fill(undefined);
    this.#definitions = new Array<Memo | undefined>(fn.versionLimit).fill(undefined);
  }

  /** The range of a value wherever it is available. Nothing if it is no integer or pointer. */
  of(value: Value): Range | undefined {
    return this.atPoint(value, 0, 0);
  }

  /** Its range just before a statement runs. */
  at(value: Value, statement: Statement): Range | undefined {
    return this.atPoint(value, this.facts.before(statement), RECOMPUTE_DEPTH);
  }

  /** Its range when control takes an edge. */
  onEdge(value: Value, edge: Edge): Range | undefined {
    return this.alongEdge(value, edge, RECOMPUTE_DEPTH);
  }

  /** The answer of a comparison just before a statement, if it is always the same. */
  decide(op: Comparison, left: Value, right: Value, statement: Statement): boolean | undefined {
    return decide(this.fn, this.scopeAt(statement), op, left, right);
  }

  /** The edge that the condition or switch of a block always takes, there or under `scope`. */
  knownEdge(block: Block, scope?: RangeScope): Edge | undefined {
    const branch = block.terminator;
    if (branch?.kind !== "cond" && branch?.kind !== "switch") return undefined;
    scope ??= this.scopeAt(branch);
    if (branch.kind === "switch") {
      const range = scope.range(branch.operands[0]);
      return range && this.switchTable(block)?.soleEdge(range);
    }
    const outcome = decide(this.fn, scope, branch.op, branch.operands[0], branch.operands[1]);
    return outcome === undefined ? undefined : block.successor(outcome ? "true" : "false");
  }

  /** Whether a branch or statement tells about a name: a quick test before asking at each use. */
  isTested(name: SsaName): boolean {
    return this.facts.testCount(name) > 0;
  }

  /** All that is known just before a statement. */
  scopeAt(statement: Statement): RangeScope {
    return new PointScope(this, this.facts.before(statement), RECOMPUTE_DEPTH);
  }

  /** All that is known on an edge, with the outcome of the branch that it leaves. */
  scopeOn(edge: Edge): RangeScope {
    const point = this.facts.endOf(edge.from);
    const comparisons = (name: SsaName): Compared[] => [
      ...this.comparisonsOnEdge(edge),
      ...this.comparisonsAt(name, point),
    ];
    const scope: RangeScope = {
      range: (value) => this.onEdge(value, edge),
      relation: (left, right) => relate(this.fn, left, right, comparisons, scope),
    };
    return scope;
  }

  /** The cases of the switch that ends a block, if one on an integer does. */
  switchTable(block: Block): SwitchTable | undefined {
    let table = this.#switches.get(block);
    const branch = block.terminator;
    if (!table && branch?.kind === "switch" && branch.operands[0].type.kind === "integer") {
      this.#switches.set(block, (table = new SwitchTable(block, branch.operands[0].type)));
    }
    return table;
  }

  /** @internal */
  atPoint(value: Value, point: number, recompute: number): Range | undefined {
    if (value.kind === "int") return Range.of(value.type, value.value);
    const { type } = value;
    if (!isIntegerLike(type)) return undefined;
    if (value.kind === "address") {
      return rangeOfAddress(this.fn, value, new PointScope(this, point, 0));
    }
    if (value.kind !== "ssa") return Range.varying(type);
    const fact = this.facts.innermost(value, point);
    const range = fact
      ? (this.#underFacts[fact.index]?.range ?? this.#under(fact))
      : this.#defined(value, type);
    if (recompute === 0 || !this.#learntSince(value, point, recompute)) return range;
    const scope = new PointScope(this, point, recompute - 1);
    return range.intersect(rangeOfStatement(this.fn, this.fn.definition(value)!, type, scope));
  }

  /** @internal */
  alongEdge(value: Value, edge: Edge, recompute: number): Range | undefined {
    const point = this.facts.endOf(edge.from);
    const range = this.atPoint(value, point, recompute);
    if (!range || value.kind !== "ssa") return range;
    const tested = this.facts.testedBy(edge.from);
    if (tested.includes(value)) {
      return range.intersect(this.toldBy(edge, value, new PointScope(this, point, 0)));
    }
    const definition = tested.length > 0 ? this.fn.definition(value) : undefined;
    if (definition?.kind !== "assign") return range;
    if (!definition.operands.some((each) => tested.includes(each as SsaName))) return range;
    const scope: RangeScope = {
      range: (operand) =>
        tested.includes(operand as SsaName)
          ? this.alongEdge(operand, edge, 0)
          : this.atPoint(operand, point, 0),
      relation: (left, right) => this.relationAt(left, right, point),
    };
    return range.intersect(rangeOfStatement(this.fn, definition, value.type as IntegerLike, scope));
  }

  /** @internal What an edge alone tells of a name, with `scope` for the end of its block. */
  toldBy(edge: Edge, name: SsaName, scope: RangeScope): Range | undefined {
    const branch = edge.from.terminator;
    const solver = new Solver(this.fn, name, scope);
    if (branch?.kind === "cond") return solver.givenOutcome(branch, edge.kind === "true");
    const table = this.switchTable(edge.from);
    return table && solver.given(branch!.operands[0] as Value, table.rangeOf(edge));
  }

  /** @internal */
  relationAt(left: Value, right: Value, point: number): Relation {
    const comparisons = (name: SsaName): Compared[] => this.comparisonsAt(name, point);
    return relate(this.fn, left, right, comparisons, new PointScope(this, point, 0));
  }

  /** @internal The comparisons in force at a point, of those that may mention a name. */
  comparisonsAt(name: SsaName, point: number): Compared[] {
    const found: Compared[] = [];
    let fact = this.facts.innermost(name, point);
    for (let i = 0; fact && i < RELATION_FACTS; fact = fact.outer, i++) {
      if (fact.cause.kind !== "edge") continue;
      for (const compared of this.comparisonsOnEdge(fact.cause.edge)) found.push(compared);
    }
    return found;
  }

  /** @internal */
  comparisonsOnEdge(edge: Edge): readonly Compared[] {
    let compared = this.#compared.get(edge);
    if (!compared) this.#compared.set(edge, (compared = comparisonsOnEdge(this.fn, edge)));
    return compared;
  }

  /** Whether more is known at a point about what a name was computed from than was known then. */
  #learntSince(name: SsaName, point: number, depth: number): boolean {
    const definition = this.fn.definition(name);
    if (definition?.kind !== "assign" || point === 0) return false;
    const then = this.facts.before(definition);
    for (const operand of definition.operands) {
      if (operand.kind !== "ssa") continue;
      if ((this.facts.innermost(operand, point)?.point ?? 0) > then) return true;
      if (depth > 1 && this.#learntSince(operand, point, depth - 1)) return true;
    }
    return false;
  }

  #defined(name: SsaName, type: IntegerLike): Range {
    let memo = this.#definitions[name.version];
    if (memo?.range) return memo.range;
    const { fn } = this;
    const definition = fn.definition(name);
    if (!definition) return this.#initial(name, type);
    if (definition.kind === "load" || this.#depth >= DEEPEST_WALK) return Range.varying(type);
    const point = this.facts.before(definition);
    if (point === 0) return Range.varying(type);
    memo ??= this.#definitions[name.version] = { point, range: undefined, revisions: 0 };
    this.#depth++;
    const range =
      definition.kind === "phi"
        ? this.#merged(definition, type, memo)
        : rangeOfStatement(fn, definition, type, new PointScope(this, point, 0));
    this.#depth--;
    return this.#keep(memo, range);
  }

  #keep(memo: Memo, range: Range): Range {
    if (this.#openLoops > 0) this.#provisional.push(memo);
    return (memo.range = range);
  }

  #initial({ variable }: SsaName, type: IntegerLike): Range {
    const { header, parameters, semantics } = this.fn;
    const promised =
      type.kind === "pointer" &&
      variable?.isParameter &&
      semantics.deleteNullPointerChecks &&
      header.attributes.length > 0 &&
      isNonnull(header.attributes, parameters.indexOf(variable));
    return promised ? widthOf(type).nonzero : Range.varying(type);
  }

  #under(innermost: Fact): Range {
    const { name } = innermost;
    const type = name.type as IntegerLike;
    const defined = this.#defined(name, type);
    if (this.#depth >= DEEPEST_WALK) return defined;
    const pending: Fact[] = [];
    let fact: Fact | undefined = innermost;
    for (; fact && !this.#underFacts[fact.index]?.range; fact = fact.outer) pending.push(fact);
    let range = fact ? this.#underFacts[fact.index]!.range! : defined;
    this.#depth++;
    for (fact = pending.pop(); fact; fact = pending.pop()) {
      const memo = (this.#underFacts[fact.index] ??= {
        point: fact.point,
        range: undefined,
        revisions: 0,
      });
      range = memo.range ?? this.#keep(memo, range.intersect(this.#told(fact, type)));
    }
    this.#depth--;
    return range;
  }

  #told({ name, cause }: Fact, type: IntegerLike): Range | undefined {
    switch (cause.kind) {
      case "edge": {
        const scope = new PointScope(this, this.facts.endOf(cause.edge.from), 0);
        return this.toldBy(cause.edge, name, scope);
      }
      case "join":
        return this.#unionOver(cause.block.predecessors, type, () => name);
      case "nonnull":
        return widthOf(type).nonzero;
      case "assume": {
        if (!this.#options.assumptions) return undefined;
        const options = { tripCounts: false, assumptions: false };
        return assumedRange(this.fn, cause.call, name, (body) => new Ranges(body, options));
      }
    }
  }

  #unionOver(edges: readonly Edge[], type: IntegerLike, valueOn: (edge: Edge) => Value): Range {
    const { empty, varying } = widthOf(type);
    let range = empty;
    for (const edge of edges) {
      if (this.#order.position(edge.from) < 0 || this.#options.isDead?.(edge)) continue;
      range = range.union(this.alongEdge(valueOn(edge), edge, 0) ?? varying);
      if (range === varying) break;
    }
    return range;
  }

  #merged(phi: Phi, type: IntegerLike, memo: Memo): Range {
    const { fn } = this;
    const { predecessors } = fn.blockOf(phi);
    const { isBackEdge } = this.#order;
    const valueOn = (edge: Edge): Value => phi.operands[edge.index]!;
    if (!predecessors.some(isBackEdge)) return this.#unionOver(predecessors, type, valueOn);

    // Each estimate is true, so what is found from one is too, and is dropped only to improve it.
    const first = this.#provisional.length;
    const improve = (range: Range): Range => {
      if (range.equals(memo.range!)) return range;
      for (const found of this.#provisional.splice(first)) {
        if (found.point >= memo.point && found.revisions++ < MOST_REVISIONS)
          found.range = undefined;
      }
      return (memo.range = range);
    };
    memo.revisions = MOST_REVISIONS;
    memo.range = Range.varying(type);
    this.#openLoops++;
    const web = rangeOfWeb(
      fn,
      phi,
      isBackEdge,
      (value, edge) => this.alongEdge(value, edge, 0),
      (value) => this.of(value),
    );
    let range = improve(web.intersect(this.#byTripCount(phi.lhs, type)));
    const entries = predecessors.filter((edge) => !isBackEdge(edge));
    const entering = this.#unionOver(entries, type, valueOn);
    if (!entering.isVarying) {
      const latches = predecessors.filter(isBackEdge);
      const returning = this.#unionOver(latches, type, valueOn);
      const step = commonStep(fn, phi, latches.map(valueOn));
      range = range.intersect(entering.union(returning));
      range = improve(step ? range.intersect(rangeUpToGap(entering, returning, step)) : range);
    }
    if (--this.#openLoops === 0) this.#provisional.length = 0;
    return range;
  }

  #byTripCount(name: SsaName, type: IntegerLike): Range | undefined {
    if (!this.#options.tripCounts || type.kind === "pointer") return undefined;
    const bounds = (this.#induction ??= induction(this.fn)).boundsOf(name);
    return bounds && Range.of(type, bounds.low, bounds.high);
  }
}

class PointScope implements RangeScope {
  readonly #ranges: Ranges;
  readonly #point: number;
  readonly #recompute: number;

  constructor(ranges: Ranges, point: number, recompute: number) {
    this.#ranges = ranges;
    this.#point = point;
    this.#recompute = recompute;
  }

  range(value: Value): Range | undefined {
    return this.#ranges.atPoint(value, this.#point, this.#recompute);
  }

  relation(left: Value, right: Value): Relation {
    return this.#ranges.relationAt(left, right, this.#point);
  }
}

/**
 * The value ranges of a function's names, computed on demand. Call it once in a pass and keep the
 * result. It is not shared between passes: walks are bounded, so how exact a range is can depend on
 * which ranges were computed before it.
 */
export function ranges(fn: Func, options: Partial<RangeOptions> = {}): Ranges {
  return new Ranges(fn, { tripCounts: true, assumptions: true, ...options });
}
