/** What a call tells of its result and of its arguments. */
import { builtinOf, type Builtin } from "../../builtins/index.ts";
import type { Func } from "../../function/func.ts";
import { hasAttribute, type Attribute } from "../../core/program.ts";
import { calleeName, type Call } from "../../core/statements.ts";
import type { IntegerLike } from "../../core/types.ts";
import type { Value } from "../../core/values.ts";
import { rangeOfConversion, exactIntervals } from "./forward.ts";
import { lowBits } from "./known-bits.ts";
import { lesser, Range, widthOf } from "./range.ts";
import type { RangeScope } from "./scope.ts";
import { bitLength } from "../../support/bits.ts";

export function rangeOfCall(fn: Func, call: Call, type: IntegerLike, scope: RangeScope): Range {
  const { varying, nonzero } = widthOf(type);
  const builtin = builtinOf(call, fn.program);
  if (!builtin) {
    const name = type.kind === "pointer" ? calleeName(call) : undefined;
    const callee = name === undefined ? undefined : fn.program.function(name);
    const promised = callee && hasAttribute(callee, "returns_nonnull");
    return promised && fn.semantics.deleteNullPointerChecks ? nonzero : varying;
  }
  const argument = (index: number): Range | undefined => {
    const operand = call.operands[index];
    const range =
      (operand?.kind === "ssa" || operand?.kind === "int" || operand?.kind === "address") &&
      scope.range(operand);
    return range && !range.isEmpty ? range : undefined;
  };
  const longest = lowBits(fn.layout.pointerBits - 1) - 2n;
  const { computes } = builtin;
  if (builtin.returnsArgument || computes === "expect") {
    const first = argument(0);
    return first?.width === varying.width ? first : varying;
  }
  if (builtin.allocation?.region === "stack") return nonzero;
  if (computes === "length") {
    const bound = builtin.reads[0]!.length;
    const most = bound === undefined ? undefined : argument(bound)?.max;
    return Range.of(type, 0n, lesser(most ?? longest, longest));
  }
  if (builtin.name === "constant_p") return Range.of(type, 0n, 1n);
  if (!computes || computes === "order" || computes === "objectSize") return varying;
  const operand = argument(0);
  // `.CLZ (x, n)` and `.CTZ (x, n)` give `n` for zero, which may be any number.
  if (call.operands.length > 1 && !operand?.isNonzero) return varying;
  return (operand && rangeOfCount(computes, type, operand)) ?? varying;
}

function rangeOfCount(
  name: Builtin["computes"],
  type: IntegerLike,
  operand: Range,
): Range | undefined {
  const pattern = rangeOfConversion({ bits: operand.width.bits, signed: false }, operand);
  const bits = BigInt(operand.width.bits);
  const length = (value: bigint): bigint => BigInt(bitLength(value));
  const least = operand.isNonzero ? 1n : 0n;
  switch (name) {
    case "popcount":
    case "ffs":
      return Range.of(type, least, length(pattern.max));
    case "parity":
      return Range.of(type, 0n, 1n);
    case "clrsb":
      return Range.of(type, 0n, bits - 1n);
    // Of zero both are undefined, but programs rely on what their machine gives.
    case "clz":
      return Range.of(type, bits - length(pattern.max), bits - length(pattern.min));
    case "ctz":
      return Range.of(type, 0n, least ? length(pattern.max) - 1n : bits);
    case "abs":
      return operand.min === operand.width.min ? undefined : Range.of(type, 0n, operand.width.max);
    default:
      return undefined;
  }
}

/** The arguments that a call may take to be non-null. */
export function nonnullArguments(fn: Func, call: Call): Value[] {
  const name = calleeName(call);
  const callee = name === undefined ? undefined : fn.program.function(name);
  if (!callee || !hasAttribute(callee, "nonnull")) return [];
  // With a size of zero, `memcpy` and its kin take null in practice.
  if (builtinOf(call, fn.program)?.signature?.parameters.includes("size")) return [];
  return call.operands.filter(
    (operand, i): operand is Value =>
      operand.kind === "ssa" && operand.type.kind === "pointer" && isNonnull(callee.attributes, i),
  );
}

/** Whether a function's attributes promise that a parameter, counted from 0, is not null. */
export function isNonnull(attributes: readonly Attribute[], index: number): boolean {
  return attributes.some(
    (each) =>
      each.name === "nonnull" &&
      (each.arguments.length === 0 || each.arguments.includes(index + 1)),
  );
}

/** A call to `.ADD_OVERFLOW` or its kin, as the ranges of its operands show it. */
export interface CheckedArithmetic {
  readonly op: "plus" | "minus" | "mult";
  readonly result: Range;
  /** Whether it overflows, if that is always the same. */
  readonly overflows: boolean | undefined;
}

const CHECKED: Readonly<Record<string, CheckedArithmetic["op"]>> = {
  ".ADD_OVERFLOW": "plus",
  ".SUB_OVERFLOW": "minus",
  ".MUL_OVERFLOW": "mult",
};

/** What ranges tell of a call of `.ADD_OVERFLOW` or its kin. Nothing for another call. */
export function checkedArithmetic(call: Call, scope: RangeScope): CheckedArithmetic | undefined {
  const name = calleeName(call);
  const op = name?.startsWith(".") ? CHECKED[name] : undefined;
  const type = call.lhs?.type.kind === "complex" ? call.lhs.type.element : undefined;
  if (!op || type?.kind !== "integer") return undefined;
  const [a, b] = call.operands.map((each) =>
    each.kind === "ssa" || each.kind === "int" ? scope.range(each) : undefined,
  );
  if (!a || !b || a.isEmpty || b.isEmpty) return undefined;
  const ends = exactIntervals(op, a, b);
  const { min, max } = widthOf(type);
  const never = ends.every((end) => min <= end && end <= max);
  const overflows = never ? false : Range.ofIntervals(type, ends).isEmpty || undefined;
  return { op, result: Range.ofIntervals(type, ends, true), overflows };
}
