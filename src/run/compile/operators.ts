/** Operators on values of any type: vectors and complex numbers come down to their lanes. */
import { isComparison, type Operator } from "../../../ir/core/operators.ts";
import {
  boolType,
  isIntegerLike,
  scalarOf,
  type IntegerLike,
  type Type,
} from "../../../ir/core/types.ts";
import type { Value } from "../../../ir/core/values.ts";
import { SCRATCH, SCRATCH_SIZE } from "../abi.ts";
import { unsupported } from "../stop.ts";
import { i32, select, type Code } from "../wasm/instructions.ts";
import type { Context } from "./context.ts";
import { anyBit, read } from "./operands.ts";
import {
  fixed,
  laneCount,
  lanesOf,
  loadBits,
  loadValue,
  resized,
  shifted,
  storeBits,
  storeValue,
  zeroParts,
  type Parts,
} from "./representation.ts";
import { onHost, scalarOperation, truthParts, type Input, type Strictness } from "./scalars.ts";

export function inputOf(c: Context, value: Value): Input {
  return {
    type: value.type,
    parts: read(c, value),
    constant: value.kind === "int" ? value.value : undefined,
  };
}

export function lanes({ type, parts }: Input): Input[] {
  return lanesOf(type, parts).map((lane) => ({ type: scalarOf(type), parts: lane }));
}

export function operation(
  c: Context,
  op: Operator,
  type: Type,
  inputs: readonly Input[],
  strict: Strictness,
): Parts {
  const [a, b, third] = inputs as [Input, Input, Input];
  switch (op) {
    case "copy":
    case "paren":
      return a.parts;
    case "cond":
      return choice(c, a, b, third);
    case "view_convert":
      if (isIntegerLike(type) && isIntegerLike(a.type) && type.bits === a.type.bits) break;
      return extract(c, type, a, 0, type.size * 8);
    case "bit_field_ref":
      return extract(c, type, a, Number(third.constant), Number(b.constant));
    case "bit_insert":
      return insert(c, a, b, Number(third.constant));
    case "realpart":
    case "imagpart":
      return lanes(a)[op === "realpart" ? 0 : 1]!.parts;
    case "complex":
    case "constructor": {
      const given = inputs.flatMap((input) => input.parts);
      return [...given, ...zeroParts(type).slice(given.length)];
    }
    case "vec_duplicate":
      return Array.from({ length: laneCount(type) }, () => a.parts).flat();
    case "vec_perm":
      return permute(c, a, b, third);
    default:
  }
  if (a.type.kind !== "vector" && a.type.kind !== "complex")
    return scalarOperation(c, op, type, inputs, strict);

  const element = scalarOf(type);
  if (isComparison(op) && isIntegerLike(type)) {
    const equal = lanes(a).map(
      (lane, i) => scalarOperation(c, "eq", boolType, [lane, lanes(b)[i]!], false)[0]!,
    );
    const all = equal.reduce((x, y) => i32.and(x, y));
    return truthParts(op === "eq" ? all : i32.eqz(all), type);
  }
  if (type.kind === "complex") {
    if (op === "mult" || op.endsWith("div")) return onHost(c, op, type, inputs, strict);
    const [real, imaginary] = lanes(a) as [Input, Input];
    if (op === "conj")
      return [...real.parts, ...scalarOperation(c, "negate", element, [imaginary], strict)];
  }
  const regrouped = acrossLanes(c, op, type, inputs);
  if (regrouped) return regrouped.flatMap((lane) => lane.parts);

  const split = inputs.map((input) =>
    laneCount(input.type) === 1 && input.type.kind !== "vector" ? undefined : lanes(input),
  );
  return lanes(a).flatMap((_, i) => {
    const each = inputs.map((input, k) => split[k]?.[i] ?? input);
    if (op === "vec_cond") return choice(c, each[0]!, each[1]!, each[2]!);
    if (!isComparison(op))
      return scalarOperation(c, op, element, each, type.kind === "complex" && strict);
    const truth = { type: boolType, parts: scalarOperation(c, op, boolType, each, false) };
    const one = { type: element, parts: scalarOperation(c, "convert", element, [truth], false) };
    return scalarOperation(c, "negate", element, [one], false);
  });
}

function choice(c: Context, condition: Input, yes: Input, no: Input): Parts {
  const holds = c.keep("i32", anyBit(condition.type, condition.parts));
  return yes.parts.map((part, i) => select(holds, part, no.parts[i]!));
}

/** The operators of GCC's vectorizer that change the number of lanes, on a little-endian target. */
function acrossLanes(
  c: Context,
  op: Operator,
  type: Type,
  inputs: readonly Input[],
): Input[] | undefined {
  const element = scalarOf(type);
  const count = laneCount(type);
  const [a, b, third] = inputs.map(lanes) as [Input[], Input[], Input[]];
  const apply = (operator: Operator, ...operands: Input[]): Input => ({
    type: element,
    parts: c.keepParts(element, scalarOperation(c, operator, element, operands, false)),
  });
  const widen = (lane: Input): Input => apply("convert", lane);
  const product = (lane: Input, i: number): Input => apply("mult", widen(lane), widen(b[i]!));
  const accumulate = (terms: Input[], start: Input[]): Input[] => {
    const group = terms.length / count;
    return start.map((sum, i) =>
      terms.slice(i * group, (i + 1) * group).reduce((x, y) => apply("plus", x, y), sum),
    );
  };
  const conversion = op.includes("_float")
    ? "float"
    : op.includes("fix_trunc")
      ? "fix_trunc"
      : "convert";
  const isWanted = (i: number): boolean =>
    op.endsWith("_lo")
      ? i < count
      : op.endsWith("_hi")
        ? i >= count
        : i % 2 === Number(op.endsWith("_odd"));

  if (op.startsWith("vec_unpack"))
    return a.flatMap((lane, i) => (isWanted(i) ? [apply(conversion, lane)] : []));
  if (op.startsWith("vec_pack")) return [...a, ...b].map((lane) => apply(conversion, lane));
  if (op.startsWith("vec_widen_mult"))
    return a.flatMap((lane, i) => (isWanted(i) ? [product(lane, i)] : []));
  if (op === "widen_sum") return accumulate(a.map(widen), b);
  if (op === "dot_prod") return accumulate(a.map(product), third);
  if (op !== "sad") return undefined;
  const distance = (x: Input, y: Input): Input =>
    apply("minus", apply("max", x, y), apply("min", x, y));
  return accumulate(
    a.map((lane, i) => distance(widen(lane), widen(b[i]!))),
    third,
  );
}

const scratch = fixed(SCRATCH);

function spill(c: Context, { type, parts }: Input, offset: number = 0): void {
  if (offset + type.size > SCRATCH_SIZE) throw unsupported(`a vector of ${type.size} bytes`);
  c.emit(storeValue(type, shifted(scratch, offset), parts));
}

function extract(c: Context, type: Type, from: Input, position: number, bits: number): Parts {
  const lane = scalarOf(from.type);
  if (lane === type && bits === lane.size * 8 && position % bits === 0)
    return lanes(from)[position / bits]!.parts;
  spill(c, from);
  const whole = position % 8 === 0 && bits === type.size * 8;
  return c.keepParts(
    type,
    whole
      ? loadValue(type, shifted(scratch, position / 8))
      : loadBits(type, scratch, position, bits),
  );
}

function insert(c: Context, container: Input, piece: Input, position: number): Parts {
  spill(c, container);
  if (piece.type.kind === "integer")
    c.emit(storeBits(piece.type, scratch, position, piece.type.bits, piece.parts));
  else spill(c, piece, position / 8);
  return c.keepParts(container.type, loadValue(container.type, scratch));
}

function permute(c: Context, a: Input, b: Input, mask: Input): Parts {
  const element = scalarOf(a.type);
  spill(c, a);
  spill(c, b, a.type.size);
  const last = i32.constant(laneCount(a.type) * 2 - 1);
  return lanes(mask).flatMap(({ type, parts }) => {
    const index: Code = i32.and(resized(parts[0]!, type as IntegerLike, i32), last);
    return c.keepParts(
      element,
      loadValue(element, { base: i32.mul(index, i32.constant(element.size)), offset: SCRATCH }),
    );
  });
}
