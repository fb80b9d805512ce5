/**
 * What is known at the end of one path through a function: each phi on it has the value of the
 * edge taken, and each branch on it has been passed. GCC's `path_range_query`.
 */
import { printable } from "../../core/printable.ts";
import type { Edge } from "../../function/block.ts";
import type { Func } from "../../function/func.ts";
import { sameOperand } from "../../core/operands.ts";
import { isInvariant } from "../../core/places.ts";
import { evaluateCondition } from "../../semantics/evaluate.ts";
import type { Phi } from "../../core/statements.ts";
import { isIntegerLike, type IntegerLike } from "../../core/types.ts";
import type { SsaName, Value } from "../../core/values.ts";
import type { Compared } from "./branches.ts";
import { rangeOfAddress, rangeOfStatement } from "./definitions.ts";
import type { Ranges } from "./index.ts";
import { Range } from "./range.ts";
import { ANY, EQUAL, relationOf, type Relation } from "./relation.ts";
import { relate } from "./relations-at.ts";
import type { RangeScope } from "./scope.ts";

const DEEPEST_WALK = 128;
/** How many definitions from before the path are computed afresh with what the path tells. */
const RECOMPUTE_DEPTH = 3;

/**
 * The scope at the end of the block that the last edge leads to. No two edges may lead to the
 * same block. The phis that `ignores` accepts are not resolved by the path.
 */
export function scopeOfPath(
  ranges: Ranges,
  edges: readonly Edge[],
  ignores?: (phi: Phi) => boolean,
): RangeScope {
  return new Path(ranges, edges, ignores).scope(edges.length - 1);
}

/** Step `i` is the end of the block that edge `i` leads to. */
class Path {
  readonly #ranges: Ranges;
  readonly #edges: readonly Edge[];
  readonly #ignores: ((phi: Phi) => boolean) | undefined;
  readonly #known = new Map<number, Range>();
  readonly #standIns = new Map<SsaName, SsaName>();
  #depth = 0;
  #recomputing = 0;

  constructor(ranges: Ranges, edges: readonly Edge[], ignores?: (phi: Phi) => boolean) {
    this.#ranges = ranges;
    this.#edges = edges;
    this.#ignores = ignores;
  }

  scope(step: number): RangeScope {
    return {
      range: (value) => this.#range(value, step),
      relation: (left, right) => this.#relation(left, right, step),
    };
  }

  /** The step that defines a name as `step` sees it; -1 if that happened before the path. */
  #birth(value: Value, step: number): number {
    const { fn } = this.#ranges;
    const definition = fn.definition(value);
    if (!definition) return -1;
    const block = fn.blockOf(definition);
    while (step >= 0 && this.#edges[step]!.to !== block) step--;
    return step;
  }

  #range(value: Value, step: number): Range | undefined {
    const ranges = this.#ranges;
    const { fn, facts } = ranges;
    const { type } = value;
    if (value.kind === "address") return rangeOfAddress(fn, value, this.scope(step));
    if (value.kind !== "ssa" || !isIntegerLike(type)) return ranges.of(value);
    const key = value.version * this.#edges.length + step;
    let range = this.#known.get(key);
    if (range) return range;
    if (this.#depth >= DEEPEST_WALK) return Range.varying(type);

    this.#depth++;
    const birth = this.#birth(value, step);
    const edge = this.#edges[step]!;
    if (birth === step) range = this.#defined(value, type, step);
    else {
      range = this.#entering(value, step)!;
      const definition = fn.definition(value);
      const mayTellMore =
        step > 0 &&
        definition?.kind === "assign" &&
        this.#recomputing < RECOMPUTE_DEPTH &&
        dependsOnAny(fn, value, facts.testedBy(edge.from), RECOMPUTE_DEPTH - this.#recomputing);
      if (mayTellMore && range.constant === undefined) {
        this.#recomputing++;
        range = range.intersect(rangeOfStatement(fn, definition, type, this.scope(step)));
        this.#recomputing--;
      }
    }
    const fact = type.kind === "pointer" ? facts.innermost(value, facts.endOf(edge.to)) : undefined;
    if (fact?.cause.kind === "nonnull") {
      range = range.intersect(range.width.nonzero);
    }
    this.#depth--;
    this.#known.set(key, range);
    return range;
  }

  #defined(name: SsaName, type: IntegerLike, step: number): Range {
    const { fn } = this.#ranges;
    const definition = fn.definition(name)!;
    const varying = Range.varying(type);
    if (definition.kind !== "phi") {
      return rangeOfStatement(fn, definition, type, this.scope(step));
    }
    if (this.#ignores?.(definition)) return varying;
    return this.#entering(definition.operands[this.#edges[step]!.index]!, step) ?? varying;
  }

  /** The range on the edge that leads to a step. */
  #entering(value: Value, step: number): Range | undefined {
    const ranges = this.#ranges;
    const edge = this.#edges[step]!;
    if (step === 0) return ranges.onEdge(value, edge);
    const range = this.#range(value, step - 1);
    if (value.kind !== "ssa" || !ranges.facts.testedBy(edge.from).includes(value)) return range;
    return range?.intersect(ranges.toldBy(edge, value, this.scope(step - 1)));
  }

  /**
   * A value as `step` sees it, traced through phis and copies to where it came from. Past a loop's
   * header one name can stand for two values, so the one from before the path keeps the name, and
   * one that is made on the path gets a stand-in.
   */
  #origin(value: Value, step: number): Value {
    const { fn } = this.#ranges;
    for (;;) {
      const birth = this.#birth(value, step);
      if (birth < 0) return value;
      const definition = fn.definition(value)!;
      if (definition.kind === "phi" && !this.#ignores?.(definition)) {
        value = definition.operands[this.#edges[birth]!.index]!;
        step = birth - 1;
        continue;
      }
      const source =
        definition.kind === "assign" && definition.op === "copy" && definition.operands[0]!;
      if (!source || (source.kind !== "ssa" && !isInvariant(source))) {
        return this.#standIn(value as SsaName);
      }
      value = source;
      step = birth;
    }
  }

  #standIn(name: SsaName): SsaName {
    let standIn = this.#standIns.get(name);
    // No name has this version, so it has no definition and no facts.
    if (!standIn)
      this.#standIns.set(
        name,
        (standIn = printable({ ...name, version: this.#ranges.fn.versionLimit })),
      );
    return standIn;
  }

  #relation(left: Value, right: Value, step: number): Relation {
    const ranges = this.#ranges;
    const { fn, facts } = ranges;
    const entry = this.#edges[0]!;
    const passed = [...ranges.comparisonsOnEdge(entry)];
    for (let i = 1; i <= step; i++) {
      for (const { left, right, relation } of ranges.comparisonsOnEdge(this.#edges[i]!)) {
        passed.push({
          left: this.#origin(left, i - 1),
          right: this.#origin(right, i - 1),
          relation,
        });
      }
    }
    const comparisons = (name: SsaName): Compared[] =>
      passed.concat(ranges.comparisonsAt(name, facts.endOf(entry.from)));
    const [a, b] = [this.#origin(left, step), this.#origin(right, step)];
    if (a.kind !== "ssa" && b.kind !== "ssa") return relationOfConstants(fn, a, b);
    return relate(fn, a, b, comparisons, ranges.scopeOn(entry));
  }
}

function relationOfConstants(fn: Func, a: Value, b: Value): Relation {
  if (a.kind === "address" && sameOperand(a, b)) return EQUAL;
  let possible = ANY;
  for (const op of ["lt", "eq", "gt", "unordered"] as const) {
    if (evaluateCondition(fn, op, a, b) === false) possible &= ~relationOf[op];
  }
  return possible;
}

/** Whether a value is computed from one of `names` that is not tested by way of the value itself. */
function dependsOnAny(fn: Func, value: Value, names: readonly SsaName[], depth: number): boolean {
  const definition = depth > 0 && !names.includes(value as SsaName) && fn.definition(value);
  if (!definition || definition.kind !== "assign") return false;
  return definition.operands.some(
    (each) =>
      each.kind === "ssa" && (names.includes(each) || dependsOnAny(fn, each, names, depth - 1)),
  );
}
