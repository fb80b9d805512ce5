/**
 * What a function does to the result of a recursive call before it returns it, and how to do that
 * on the way down instead: the function's result is kept as `sum + product * (what remains)`.
 */
import {
  cTypes,
  forEachUse,
  isSpeculatable,
  mapUses,
  mayStop,
  operators,
  sameType,
  tailPosition,
  types,
} from "../../../ir/index.ts";
import type {
  Assign,
  Builder,
  Call,
  Func,
  SsaName,
  Statement,
  Type,
  Value,
} from "../../../ir/index.ts";

/** One operation on the result `r`: `r + operand`, `r - operand`, `r * operand` or `-r`. */
export type Step =
  { readonly op: "plus" | "minus" | "mult"; readonly operand: Value } | { readonly op: "negate" };

export interface Accumulation {
  /** The last operation first. */
  readonly steps: readonly Step[];
  /** What computes their operands after the call, in order. None of it depends on the result. */
  readonly moved: readonly Assign[];
}

export interface Accumulators {
  readonly sum: Value | undefined;
  readonly product: Value | undefined;
}

/**
 * The type to accumulate in. For integers it wraps: the operations are done in another order,
 * which could overflow where the program does not, and still comes to the same result.
 */
export function accumulatorType(fn: Func): Type | undefined {
  const type = types.unqualified(fn.header.type.result);
  if (type.kind === "pointer") return cTypes(fn.layout).sizetype;
  if (type.kind === "float")
    return fn.semantics.associativeMath && !fn.semantics.roundingMath ? type : undefined;
  if (type.kind !== "integer" || type.flavour === "bool") return undefined;
  return type.signed && fn.semantics.trapv ? undefined : types.withSign(type, false, fn.layout);
}

/** The way from a call to the return as steps on its result, or why it is not one. */
export function findAccumulation(fn: Func, call: Call): Accumulation | string | undefined {
  const way = call.lhs?.kind === "ssa" ? followToReturn(fn, call) : undefined;
  if (!way) return undefined;
  const dependent = new Map<Value, Assign | undefined>([[call.lhs as SsaName, undefined]]);
  for (const each of way.computed) {
    forEachUse(each, (name) => void (dependent.has(name) && dependent.set(each.lhs, each)));
  }
  if (!dependent.has(way.result)) return undefined;
  if (!accumulatorType(fn)) return "its result is computed on in a type that cannot be reordered";

  if (way.computed.some((each) => mayStop(fn, each))) return "-ftrapv checks an operation after it";
  const steps: Step[] = [];
  for (let last = dependent.get(way.result); last;) {
    const inner = last.operands.filter((operand) => dependent.has(operand));
    const more = inner.length === 1 ? stepsOf(last, inner[0]!) : undefined;
    if (!more) return "its result is computed on, other than by adding and multiplying";
    steps.push(...more);
    last = dependent.get(inner[0]!);
  }

  const needed = new Set(steps.map((step) => (step.op === "negate" ? undefined : step.operand)));
  const moved: Assign[] = [];
  for (const each of way.computed.toReversed()) {
    if (!needed.has(each.lhs)) continue;
    // The recursion might never have come back to it.
    if (!isSpeculatable(fn, each) && !canWrap(each))
      return "an operation after it may be undefined";
    forEachUse(each, (name) => void needed.add(name));
    moved.unshift(each);
  }
  return { steps, moved };
}

function canWrap({ op, lhs }: Assign): boolean {
  return operators[op].modular && lhs.type.kind === "integer";
}

/** The computations up to the return, with each phi replaced by its argument, if that is all. */
function followToReturn(fn: Func, call: Call): { computed: Assign[]; result: Value } | undefined {
  const arguments_ = new Map<Value, Value>();
  const resolve = (value: Value): Value => arguments_.get(value) ?? value;
  const computed: Assign[] = [];
  let block = fn.blockOf(call);
  let statement: Statement | undefined = fn.next(call);
  for (let steps = 0; steps < tailPosition.LONGEST_WAY; steps++) {
    if (!statement) {
      const [edge] = block.successors;
      if (!edge || edge.isAbnormal || block.successors.length > 1) return undefined;
      block = edge.to;
      for (const phi of block.phis) arguments_.set(phi.lhs, resolve(fn.phiArgument(phi, edge)));
      statement = tailPosition.firstStatement(fn, block);
      continue;
    }
    if (statement.kind === "return") {
      const [result] = statement.operands;
      return result?.kind === "ssa" ? { computed, result: resolve(result) } : undefined;
    }
    if (statement.kind === "assign") computed.push(mapUses(statement, resolve));
    else if (statement.kind !== "clobber" && statement.kind !== "predict") return undefined;
    statement = fn.next(statement);
  }
  return undefined;
}

function stepsOf({ op, lhs, operands }: Assign, inner: Value): Step[] | undefined {
  const isFirst = operands[0] === inner;
  const operand = operands[isFirst ? 1 : 0]!;
  const [to, from] = [lhs.type, inner.type];
  switch (op) {
    case "copy":
      return inner.kind === "ssa" ? [] : undefined;
    case "convert": {
      const sameWidth = to.kind === "integer" && from.kind === "integer" && to.bits === from.bits;
      return sameWidth || sameType(to, from) ? [] : undefined;
    }
    case "pointer_plus":
      return isFirst ? [{ op: "plus", operand }] : undefined;
  }
  if (to.kind === "pointer") return undefined;
  if (op === "negate") return [{ op }];
  if (op === "plus" || op === "mult" || (op === "minus" && isFirst)) return [{ op, operand }];
  return op === "minus" ? [{ op: "plus", operand }, { op: "negate" }] : undefined;
}

/** Adds the code that folds a call's steps into the accumulators, and gives their new values. */
export function accumulate(
  fn: Func,
  build: Builder,
  { steps, moved }: Accumulation,
  { sum, product }: Accumulators,
  renamed: ReadonlyMap<Value, Value>,
): Accumulators {
  const copies = new Map<Value, Value>();
  const current = (value: Value): Value => copies.get(value) ?? renamed.get(value) ?? value;
  for (const original of moved) {
    const { op, lhs, operands } = mapUses(original, current);
    const wraps = !isSpeculatable(fn, original) && lhs.type.kind === "integer";
    const type = wraps ? types.withSign(lhs.type, false, fn.layout) : lhs.type;
    const inputs = wraps ? operands.map((operand) => build.convert(type, operand)) : operands;
    copies.set(lhs, build.convert(lhs.type, build.computeAs(type, op, ...inputs)));
  }
  for (const step of steps) {
    if (step.op === "negate") {
      product = build.compute("negate", product!);
      continue;
    }
    const operand = build.convert(accumulatorType(fn)!, current(step.operand));
    const scaled = product ? build.compute("mult", product, operand) : operand;
    if (step.op === "mult") product = scaled;
    else sum = build.compute(step.op, sum!, scaled);
  }
  return { sum, product };
}

/** `sum + product * value` */
export function finish(
  fn: Func,
  build: Builder,
  value: Value,
  { sum, product }: Accumulators,
): Value {
  if (value.type.kind === "pointer") return sum ? build.compute("pointer_plus", value, sum) : value;
  let result = build.convert(accumulatorType(fn)!, value);
  if (product) result = build.compute("mult", product, result);
  if (sum) result = build.compute("plus", sum, result);
  return build.convert(types.unqualified(fn.header.type.result), result);
}
