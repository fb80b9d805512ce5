/** The straight code that `condition ? yes : no` can become. */
import {
  floats,
  int,
  invertComparison,
  sameOperand,
  sameType,
  swapComparison,
  types,
} from "../../../ir/index.ts";
import type {
  Assign,
  Builder,
  Comparison,
  Cond,
  Func,
  IntegerType,
  Statement,
  Value,
} from "../../../ir/index.ts";

export interface Form {
  /** The statements of the arms that it makes needless. */
  readonly absorbs: readonly Statement[];
  /** Whether `build` adds statements, the last of which defines what it gives. */
  readonly computes: boolean;
  build(builder: Builder): Value;
}

/** `a op b ? yes : no`. */
interface Choice {
  readonly op: Comparison;
  readonly a: Value;
  readonly b: Value;
  readonly yes: Value;
  readonly no: Value;
  /** Adds the statements that compute `a op b`. */
  compare(builder: Builder): Value;
  /** The statement of an arm that defines a value, if one does. */
  inArm(value: Value): Assign | undefined;
}

export function straightForm(
  fn: Func,
  branch: Cond,
  yes: Value,
  no: Value,
  arms: readonly Statement[],
): Form | undefined {
  const [a, b] = branch.operands;
  const inArm = (value: Value): Assign | undefined =>
    arms.find((each): each is Assign => each.kind === "assign" && each.lhs === value);
  const compare = (builder: Builder): Value => builder.compute(branch.op, a, b);
  const choice = { op: branch.op, a, b, yes, no, compare, inArm };
  const hasNans = floats.honorsNans(a.type, fn.semantics);
  const opposite = invertComparison(branch.op, hasNans);
  // `a < b` raises an exception for a NaN, and its opposite, `a u>= b`, does not.
  const raisesAlike =
    !hasNans ||
    !fn.semantics.trappingMath ||
    ["eq", "ne", "ordered", "unordered"].includes(opposite);
  const inverted = {
    ...choice,
    op: opposite,
    yes: no,
    no: yes,
    compare: (builder: Builder): Value =>
      raisesAlike ? builder.compute(opposite, a, b) : builder.compute("bit_not", compare(builder)),
  };
  const swapped = (each: Choice): Choice => ({
    ...each,
    op: swapComparison(each.op),
    a: each.b,
    b: each.a,
  });
  for (const find of [equalValue, extremum, magnitude, truthValue]) {
    for (const each of [choice, inverted, swapped(choice), swapped(inverted)]) {
      const form = find(fn, each);
      if (form) return form;
    }
  }
  return undefined;
}

/** Floats are ordered like integers only without NaNs and signed zeros. */
function isOrdered(fn: Func, { type }: Value): boolean {
  return (
    type.kind === "integer" ||
    (type.kind === "float" && fn.semantics.finiteMathOnly && !fn.semantics.signedZeros)
  );
}

/** `a == b ? b : a` is `a`, and `a == 0 ? x : x | a` is `x | a`. */
function equalValue(fn: Func, { op, a, b, yes, no, inArm }: Choice): Form | undefined {
  // Equal pointers may point into different objects, which alias analysis tells apart.
  const interchangeable =
    isOrdered(fn, a) || (a.type.kind === "pointer" && [a, b].some((each) => each.kind === "int"));
  if (op !== "eq" || !interchangeable) return undefined;
  if (sameOperand(yes, b) && sameOperand(no, a))
    return { absorbs: [], computes: false, build: () => a };
  const operation = inArm(no);
  if (
    !operation ||
    b.kind !== "int" ||
    operation.operands.length !== 2 ||
    operation.operands.some(inArm)
  )
    return undefined;
  const {
    op: inner,
    operands: [left, right],
  } = operation;
  const commutes = ["plus", "bit_ior", "bit_xor", "mult", "bit_and"].includes(inner);
  const neutral = inner === "mult" ? 1n : inner === "bit_and" ? int(b.type, -1).value : 0n;
  const isNeutral =
    (commutes || inner === "minus") && b.value === neutral && types.isIntegerLike(no.type);
  const fits =
    (right === a && sameOperand(left, yes)) || (commutes && left === a && sameOperand(right, yes));
  if (!isNeutral || !fits) return undefined;
  return {
    absorbs: [operation],
    computes: true,
    build: (builder) => builder.computeAs(no.type, inner, left!, right!),
  };
}

/** `a < b ? a : b`, also where the constant of the test is off by one: `a <= 9 ? a : 10`. */
function extremum(fn: Func, { op, a, b, yes, no, inArm }: Choice): Form | undefined {
  if (!["lt", "le", "gt", "ge"].includes(op) || !isOrdered(fn, a) || !sameType(a.type, yes.type))
    return undefined;
  const below = op === "lt" || op === "le";
  const isBound = (value: Value): boolean => {
    if (sameOperand(value, b)) return true;
    if (b.kind !== "int" || value.kind !== "int") return false;
    return value.value === b.value + (op === "le" || op === "gt" ? 1n : -1n);
  };
  const kind = below ? "min" : "max";
  if (sameOperand(yes, a) && isBound(no))
    return { absorbs: [], computes: true, build: (builder) => builder.compute(kind, a, no) };

  // A clamp: `a < high ? MAX (a, low) : high`, where low <= high.
  const clamp = inArm(yes);
  const limit = clamp?.operands[1];
  if (
    clamp?.op !== (below ? "max" : "min") ||
    clamp.operands[0] !== a ||
    limit?.kind !== "int" ||
    no.kind !== "int"
  )
    return undefined;
  if (!isBound(no) || (below ? limit.value > no.value : limit.value < no.value)) return undefined;
  return {
    absorbs: [clamp],
    computes: true,
    build: (builder) => builder.compute(kind, builder.compute(clamp.op, a, limit), no),
  };
}

/** `a < 0 ? -a : a`, and its negation, which must not overflow where the original did not. */
function magnitude(fn: Func, { op, a, b, yes, no, inArm }: Choice): Form | undefined {
  const negation = inArm(yes);
  const { type } = a;
  if (negation?.op !== "negate" || negation.operands[0] !== a || no !== a || !isOrdered(fn, a))
    return undefined;
  const isZero = (b.kind === "int" && b.value === 0n) || (b.kind === "float" && b.bits === 0n);
  const bound = b.kind === "int" ? b.value : undefined;
  if (type.kind === "integer" && !type.signed) return undefined;
  const absorbs = [negation];
  if (
    ((op === "lt" || op === "le") && isZero) ||
    (op === "le" && bound === -1n) ||
    (op === "lt" && bound === 1n)
  ) {
    return { absorbs, computes: true, build: (builder) => builder.compute("abs", a) };
  }
  if ((op !== "gt" && op !== "ge") || !isZero) return undefined;
  const build = (builder: Builder): Value => {
    if (type.kind !== "integer") return builder.compute("negate", builder.compute("abs", a));
    return builder.computeAs(
      type,
      "convert",
      builder.compute(
        "negate",
        builder.computeAs(types.withSign(type, false, fn.layout), "absu", a),
      ),
    );
  };
  return { absorbs, computes: true, build };
}

/** Two constants that differ by one, or zero and a power of two or all ones, from the truth value. */
function truthValue(fn: Func, { op, a, b, yes, no, compare }: Choice): Form | undefined {
  if (
    yes.kind !== "int" ||
    no.kind !== "int" ||
    yes.type.kind !== "integer" ||
    a.type.kind === "unknown"
  )
    return undefined;
  const type: IntegerType = yes.type;
  if (type.flavour === "bool" ? type.signed : type.bits < 2) return undefined;
  const truth = (builder: Builder): Value => {
    const isTruth =
      sameType(a.type, types.bool) && b.kind === "int" && op === (b.value === 0n ? "ne" : "eq");
    const test = isTruth ? a : compare(builder);
    return isTruth || !sameType(type, types.bool)
      ? builder.computeAs(type, sameType(type, types.bool) ? "copy" : "convert", test)
      : test;
  };
  const form = (build: Form["build"]): Form => ({ absorbs: [], computes: true, build });
  if (no.value === 0n && yes.value === 1n) return form(truth);
  if (type.bits < 2 || fn.semantics.trapv || no.value === 1n) return undefined;
  if (no.value === 0n && yes.value === int(type, -1).value)
    return form((builder) => builder.compute("negate", truth(builder)));
  if (no.value === 0n && yes.value > 0n && (yes.value & (yes.value - 1n)) === 0n) {
    return form((builder) =>
      builder.compute("lshift", truth(builder), int(type, yes.value.toString(2).length - 1)),
    );
  }
  const isNext =
    yes.value === no.value + 1n &&
    yes.value !== 0n &&
    no.value >= types.minimumOf(type) &&
    yes.value <= types.maximumOf(type);
  return isNext ? form((builder) => builder.compute("plus", truth(builder), no)) : undefined;
}
