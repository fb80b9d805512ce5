/**
 * Merges two branches that share a target into one test.
 *
 *     if (x & 1) if (x & 4) goto yes;      =>      if ((x & 5) == 5) goto yes;
 *
 * It handles tests of bits of one value, two comparisons of the same operands, and two bounds on
 * one integer. The inner block holds nothing but its test, which may then always run.
 *
 * GCC's counterpart is `ifcombine`. GCC also joins unrelated conditions with `&`, which saves a
 * branch but no statement; we leave those.
 */
import {
  blockOrder,
  Builder,
  constants,
  int,
  invertComparison,
  isSpeculatable,
  make,
  sameOperand,
  samePhiArguments,
  swapComparison,
  types,
} from "../../ir/index.ts";
import type { Block, Comparison, Cond, Edge, Func, IntegerType, Value } from "../../ir/index.ts";
import { definePass, type FunctionPass } from "../pass.ts";

export const ifcombine: FunctionPass = definePass({
  name: "ifcombine",
  summary: "merge two branches on bits or bounds of one value",
  pure: true,
  run(fn, { dump, count, allow }) {
    for (const inner of blockOrder(fn).reversePostorder) {
      const pair = findPair(fn, inner);
      const both =
        pair &&
        (bitTests(fn, pair.first, pair.second) ??
          sameOperands(pair.first, pair.second) ??
          bounds(fn, pair.first, pair.second));
      if (!pair || !both || !allow(pair.branch)) continue;
      const { enter, leave, onward, branch } = pair;
      const probability =
        enter.probability === undefined || onward.probability === undefined
          ? undefined
          : enter.probability * onward.probability;
      const { op, a, b } = both.build(new Builder(fn, { before: branch }));
      dump.line`optimizing ${both.what} to ${make.cond(op, a, b)}`;
      count("Conditions combined");
      fn.replace(branch, make.cond(op, a, b));
      fn.updateEdge(onward, { kind: "true", probability });
      fn.updateEdge(leave, {
        kind: "false",
        probability: probability === undefined ? undefined : 1 - probability,
      });
      fn.takeEdge(enter);
    }
  },
});

interface Test {
  readonly op: Comparison;
  readonly a: Value;
  readonly b: Value;
}

/** `if (first && second)` goes `onward`; otherwise both blocks lead to where `leave` does. */
interface Pair {
  readonly first: Test;
  readonly second: Test;
  readonly branch: Cond;
  readonly enter: Edge;
  readonly onward: Edge;
  readonly leave: Edge;
}

interface Combined {
  readonly what: string;
  build(builder: Builder): Test;
}

const MOST_STATEMENTS = 3;

function findPair(fn: Func, inner: Block): Pair | undefined {
  const [enter] = inner.predecessors;
  const [branch, outer] = [inner.terminator, enter?.from.terminator];
  if (
    inner.predecessors.length !== 1 ||
    !enter ||
    branch?.kind !== "cond" ||
    outer?.kind !== "cond" ||
    inner.hasPhis
  )
    return undefined;
  if (![branch, outer].every((each) => types.isIntegerLike(each.operands[0].type)))
    return undefined;
  const skip = enter.from.successors.find((edge) => edge !== enter)!;
  const leave = inner.successors.find((edge) => edge.to === skip.to);
  const onward = inner.successors.find((edge) => edge !== leave)!;
  if (!leave || onward.to === leave.to || !samePhiArguments(skip, leave)) return undefined;
  const rest = inner.statements.slice(0, -1).filter((each) => each.kind !== "predict");
  // What else the block computes would run more often, or branch on more than it did.
  const feedsTest = (each: (typeof rest)[number]): boolean =>
    isSpeculatable(fn, each) && each.lhs?.kind === "ssa" && fn.useCount(each.lhs) === 1;
  if (rest.length > MOST_STATEMENTS || !rest.every(feedsTest)) return undefined;
  const testOn = ({ op, operands: [a, b] }: Cond, edge: Edge): Test => ({
    op: edge.kind === "true" ? op : invertComparison(op, false),
    a,
    b,
  });
  return {
    first: testOn(outer, enter),
    second: testOn(branch, onward),
    branch,
    enter,
    onward,
    leave,
  };
}

/** `(value & mask) == bits`. */
function asBitTest(
  fn: Func,
  { op, a, b }: Test,
): { value: Value; mask: bigint; bits: bigint } | undefined {
  const definition = fn.definition(a);
  if (b.kind !== "int" || definition?.kind !== "assign" || definition.op !== "bit_and")
    return undefined;
  let [value, constant] = definition.operands as [Value, Value];
  if (constant.kind !== "int") return undefined;
  const width = b.type.bits;
  let [mask, bits] = [BigInt.asUintN(width, constant.value), BigInt.asUintN(width, b.value)];
  if (op === "ne" && (mask & (mask - 1n)) === 0n && (bits === 0n || bits === mask)) bits ^= mask;
  else if (op !== "eq" || (bits & ~mask) !== 0n) return undefined;
  const shift = fn.definition(value);
  if (shift?.kind === "assign" && shift.op === "rshift") {
    [value, constant] = shift.operands as [Value, Value];
    if (
      constant.kind !== "int" ||
      constant.value < 0n ||
      constant.value >= width ||
      (mask << constant.value) >> BigInt(width)
    )
      return undefined;
    [mask, bits] = [mask << constant.value, bits << constant.value];
  }
  return mask === 0n ? undefined : { value, mask, bits };
}

function bitTests(fn: Func, first: Test, second: Test): Combined | undefined {
  const [x, y] = [asBitTest(fn, first), asBitTest(fn, second)];
  const type = x?.value.type;
  if (
    !x ||
    !y ||
    x.value !== y.value ||
    type?.kind !== "integer" ||
    (x.bits ^ y.bits) & x.mask & y.mask
  )
    return undefined;
  const build = (builder: Builder): Test => ({
    op: "eq",
    a: builder.compute("bit_and", x.value, int(type, x.mask | y.mask)),
    b: int(type, x.bits | y.bits),
  });
  return { what: "double bit test", build };
}

/** Each comparison as the set of outcomes that it accepts: 1 for less, 2 for equal, 4 for greater. */
const byOutcomes = [undefined, "lt", "eq", "le", "gt", "ne", "ge"] as const;

function sameOperands(first: Test, second: Test): Combined | undefined {
  const { a, b } = first;
  const op =
    sameOperand(a, second.b) && sameOperand(b, second.a)
      ? swapComparison(second.op)
      : sameOperand(a, second.a) && sameOperand(b, second.b)
        ? second.op
        : undefined;
  if (!op) return undefined;
  const outcomes = (each: Comparison): number =>
    byOutcomes.findIndex((candidate) => candidate === each);
  const both = byOutcomes[outcomes(first.op) & outcomes(op)];
  return {
    what: "two comparisons",
    build: () =>
      both ? { op: both, a, b } : { op: "ne", a: constants.bool(false), b: constants.bool(false) },
  };
}

/** The values of an integer that pass a test, or with `outside` those that fail it. */
function asInterval(
  { op, b }: Test,
  type: IntegerType,
  outside: boolean,
): [bigint, bigint] | undefined {
  if (b.kind !== "int") return undefined;
  const [low, high, { value }] = [types.minimumOf(type), types.maximumOf(type), b];
  const intervals: Partial<Record<Comparison, [bigint, bigint]>> = {
    eq: [value, value],
    lt: [low, value - 1n],
    le: [low, value],
    gt: [value + 1n, high],
    ge: [value, high],
  };
  return intervals[outside ? invertComparison(op, false) : op];
}

function bounds(fn: Func, first: Test, second: Test): Combined | undefined {
  const { a } = first;
  const { type } = a;
  if (a !== second.a || type.kind !== "integer" || type.bits < 2) return undefined;
  for (const outside of [false, true]) {
    const [x, y] = [asInterval(first, type, outside), asInterval(second, type, outside)];
    if (!x || !y || x[0] > x[1] || y[0] > y[1]) continue;
    const [lows, highs] = [0, 1].map((i) => (x[i]! < y[i]! ? [x[i]!, y[i]!] : [y[i]!, x[i]!])) as [
      [bigint, bigint],
      [bigint, bigint],
    ];
    // Both hold in the intersection; one fails in the union, which must have no gap.
    const [low, high] = outside ? [lows[0], highs[1]] : [lows[1], highs[0]];
    if (outside ? lows[1] > highs[0] + 1n : low > high) continue;
    const build = (builder: Builder): Test => {
      const unsigned = types.withSign(type, false, fn.layout);
      const within = (op: Comparison, left: Value, right: Value): Test => ({
        op: outside ? invertComparison(op, false) : op,
        a: left,
        b: right,
      });
      if (low === high) return within("eq", a, int(type, low));
      if (low === types.minimumOf(type)) return within("le", a, int(type, high));
      if (high === types.maximumOf(type)) return within("ge", a, int(type, low));
      const plain = builder.convert(unsigned, a);
      return within(
        "le",
        low === 0n ? plain : builder.compute("plus", plain, int(unsigned, -low)),
        int(unsigned, high - low),
      );
    };
    // A test that needs both a conversion and a subtraction is longer than the two that it replaces.
    const isShort =
      low === high ||
      low === types.minimumOf(type) ||
      high === types.maximumOf(type) ||
      low === 0n ||
      !type.signed;
    if (isShort) return { what: "two comparisons", build };
  }
  return undefined;
}
