/** What taking an edge of a condition or switch tells of the values that the branch depends on. */
import type { Block, Edge } from "../../function/block.ts";
import type { Func } from "../../function/func.ts";
import { isComparison, type Comparison } from "../../core/operators.ts";
import { boolType, isIntegerLike, type IntegerLike } from "../../core/types.ts";
import type { SsaName, Value } from "../../core/values.ts";
import { isInvertible, operandRange } from "./backward.ts";
import { operationOf, type Operation } from "./definitions.ts";
import { rangeOfComparison } from "./forward.ts";
import { Range, widthOf } from "./range.ts";
import { ANY, relationOf, type Relation } from "./relation.ts";
import type { RangeScope } from "./scope.ts";

/** How many definitions back a branch is followed: GCC's `ranger-logical-depth`. */
const DEPTH = 6;
/** How many names one branch can tell about. */
const MOST_NAMES = 16;

/** The names that the branch at the end of a block can tell about, its own operands first. */
export function testedNames(fn: Func, block: Block): SsaName[] {
  const branch = block.terminator;
  if (branch?.kind !== "cond" && branch?.kind !== "switch") return [];
  const names: SsaName[] = [];
  const add = (operands: readonly Value[]): void => {
    for (const operand of operands) {
      if (operand.kind === "ssa" && !names.includes(operand)) names.push(operand);
    }
  };
  add(branch.operands);
  for (let depth = 0, next = 0; depth < DEPTH && next < names.length; depth++) {
    for (const end = names.length; next < end && names.length < MOST_NAMES; next++) {
      const operation = invertibleOperation(fn, names[next]!);
      if (operation) add(operation.operands);
    }
  }
  return names;
}

function invertibleOperation(fn: Func, value: Value): Operation | undefined {
  const operation = isIntegerLike(value.type) ? operationOf(fn, value) : undefined;
  return operation && isInvertible(operation.op) ? operation : undefined;
}

/** Finds the range of one name from that of a value which is computed from it. */
export class Solver {
  readonly #fn: Func;
  readonly #target: SsaName;
  readonly #scope: RangeScope;

  constructor(fn: Func, target: SsaName, scope: RangeScope) {
    this.#fn = fn;
    this.#target = target;
    this.#scope = scope;
  }

  /** The target's range where a condition has this outcome; nothing if that does not tell. */
  givenOutcome(condition: Operation, holds: boolean): Range | undefined {
    return this.#throughOperation(condition, boolType, rangeOfComparison(boolType, holds), 0);
  }

  /** The target's range where `value` lies in `range`. */
  given(value: Value, range: Range, depth: number = 0): Range | undefined {
    if (value === this.#target) return range;
    if (range.isEmpty) return widthOf(this.#target.type as IntegerLike).empty;
    const operation = depth < DEPTH && !range.isVarying && invertibleOperation(this.#fn, value);
    if (!operation) return undefined;
    return this.#throughOperation(operation, value.type as IntegerLike, range, depth + 1);
  }

  #throughOperation(
    { op, operands }: Operation,
    type: IntegerLike,
    result: Range,
    depth: number,
  ): Range | undefined {
    const settled = result.constant;
    if (type.bits === 1 && settled !== undefined && op === (settled ? "bit_ior" : "bit_and")) {
      // One side or the other made it so.
      const first = this.given(operands[0]!, result, depth);
      const second = first && this.given(operands[1]!, result, depth);
      return second && first.union(second);
    }
    let known: Range[] | undefined;
    let found: Range | undefined;
    for (let index = 0; index < operands.length; index++) {
      if (!this.#leadsToTarget(operands[index]!, depth)) continue;
      known ??= this.#rangesOf(operands);
      if (!known) return undefined;
      const range = operandRange(op, type, result, known, index, this.#fn.semantics);
      const solved = this.given(operands[index]!, range, depth);
      found = solved?.intersect(found) ?? found;
    }
    return found;
  }

  #rangesOf(operands: readonly Value[]): Range[] | undefined {
    const ranges: Range[] = [];
    for (const operand of operands) {
      const range = this.#scope.range(operand);
      if (!range) return undefined;
      ranges.push(range);
    }
    return ranges;
  }

  #leadsToTarget(value: Value, depth: number): boolean {
    if (value === this.#target) return true;
    const operation = value.kind === "ssa" && depth < DEPTH && invertibleOperation(this.#fn, value);
    return !!operation && operation.operands.some((each) => this.#leadsToTarget(each, depth + 1));
  }
}

/** A comparison's operands, and how they are known to compare. */
export interface Compared {
  readonly left: Value;
  readonly right: Value;
  readonly relation: Relation;
}

/** What holds on an edge of a condition, also of the comparisons that a flag was made from. */
export function comparisonsOnEdge(fn: Func, edge: Edge): Compared[] {
  const branch = edge.from.terminator;
  const found: Compared[] = [];
  const addFlag = (flag: Value, isSet: boolean, depth: number): void => {
    const operation = depth < DEPTH ? invertibleOperation(fn, flag) : undefined;
    if (!operation || !isIntegerLike(flag.type)) return;
    const { op, operands } = operation;
    const first = operands[0]!;
    if (isComparison(op)) add(op, first, operands[1]!, isSet, depth + 1);
    else if (op === (isSet ? "bit_and" : "bit_ior")) {
      for (const operand of operands) addFlag(operand, isSet, depth + 1);
    } else if (op === "bit_not" && flag.type.bits === 1) addFlag(first, !isSet, depth + 1);
    else if ((op === "convert" || op === "copy") && isIntegerLike(first.type)) {
      if (isSet || first.type.bits <= flag.type.bits) addFlag(first, isSet, depth + 1);
    }
  };
  const add = (op: Comparison, left: Value, right: Value, holds: boolean, depth: number): void => {
    if (right.kind !== "int" || !isIntegerLike(left.type)) {
      found.push({ left, right, relation: holds ? relationOf[op] : ANY ^ relationOf[op] });
    } else if (op === "eq" || op === "ne") {
      const equals = holds === (op === "eq");
      if (right.value === 0n) addFlag(left, !equals, depth);
      else if (equals || right.type.bits === 1) addFlag(left, equals, depth);
    }
  };
  if (branch?.kind === "cond") add(branch.op, ...branch.operands, edge.kind === "true", 0);
  return found;
}

/** The cases of a switch in order, for look-ups that take no longer when it is wide. */
export class SwitchTable {
  readonly #type: IntegerLike;
  /** Every value of the type is in one of these, those of the default too. */
  readonly #runs: { low: bigint; high: bigint; edge: Edge }[] = [];
  readonly #ranges = new Map<Edge, Range>();

  constructor(block: Block, type: IntegerLike) {
    this.#type = type;
    const { min, max } = widthOf(type);
    const otherwise = block.successor("default")!;
    const cases = block.successors
      .flatMap((edge) => (edge.cases ?? []).map(({ low, high }) => ({ low, high, edge })))
      .sort((a, b) => (a.low < b.low ? -1 : 1));
    let next = min;
    for (const run of cases) {
      if (run.low > next) this.#runs.push({ low: next, high: run.low - 1n, edge: otherwise });
      this.#runs.push(run);
      next = run.high + 1n;
    }
    if (next <= max) this.#runs.push({ low: next, high: max, edge: otherwise });
  }

  /** The values of the index that take an edge. */
  rangeOf(edge: Edge): Range {
    let range = this.#ranges.get(edge);
    if (!range) {
      const runs = edge.cases ?? this.#runs.filter((run) => run.edge === edge);
      range = Range.ofIntervals(
        this.#type,
        runs.flatMap(({ low, high }) => [low, high]),
      );
      this.#ranges.set(edge, range);
    }
    return range;
  }

  /** The edge that every value of a range takes, if they all take the same. */
  soleEdge(range: Range): Edge | undefined {
    let sole: Edge | undefined;
    for (const edge of this.edgesTaken(range)) {
      if (sole && edge !== sole) return undefined;
      sole = edge;
    }
    return sole;
  }

  /** The edges that values of a range may take. One may come several times. */
  *edgesTaken(range: Range): Generator<Edge, void> {
    const runs = this.#runs;
    const { bounds } = range;
    for (let i = 0; i < bounds.length; i += 2) {
      for (let at = this.#find(bounds[i]!); at < runs.length; at++) {
        const { low, high, edge } = runs[at]!;
        if (low > bounds[i + 1]!) break;
        if (!range.extraBits || !range.intersect(Range.of(this.#type, low, high)).isEmpty)
          yield edge;
      }
    }
  }

  #find(value: bigint): number {
    let [low, high] = [0, this.#runs.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#runs[middle]!.high < value) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
