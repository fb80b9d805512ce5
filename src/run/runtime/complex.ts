/** Complex products and quotients, with the roundings and special cases of GCC's runtime. */
import { float, floatToNumber, signBit } from "../../../ir/core/float.ts";
import type { FloatType } from "../../../ir/core/types.ts";
import { int, type FloatConstant, type IntConstant } from "../../../ir/core/values.ts";
import { undefinedBehaviour } from "../stop.ts";
import { exactOperation, isInfinite, isNan, isZero, less } from "./exact-float.ts";

type Pair<T> = readonly [real: T, imaginary: T];
type Operands<T> = readonly [a: T, b: T, c: T, d: T];

interface Arithmetic<T> {
  add(x: T, y: T): T;
  subtract(x: T, y: T): T;
  multiply(x: T, y: T): T;
  divide(x: T, y: T): T;
  smaller(x: T, y: T): boolean;
}

function product<T>(n: Arithmetic<T>, [a, b, c, d]: Operands<T>): Pair<T> {
  return [
    n.subtract(n.multiply(a, c), n.multiply(b, d)),
    n.add(n.multiply(a, d), n.multiply(b, c)),
  ];
}

/** Smith's method. */
function quotient<T>(n: Arithmetic<T>, [a, b, c, d]: Operands<T>): Pair<T> {
  const swapped = n.smaller(c, d);
  const [small, large] = swapped ? [c, d] : [d, c];
  const ratio = n.divide(small, large);
  const divisor = n.add(n.multiply(small, ratio), large);
  const [real, imaginary] = swapped
    ? [n.add(n.multiply(a, ratio), b), n.subtract(n.multiply(b, ratio), a)]
    : [n.add(n.multiply(b, ratio), a), n.subtract(b, n.multiply(a, ratio))];
  return [n.divide(real, divisor), n.divide(imaginary, divisor)];
}

export function integerComplex(
  divides: boolean,
  operands: Operands<IntConstant>,
): Pair<IntConstant> {
  const { type } = operands[0];
  const magnitude = ({ value }: IntConstant): bigint => (value < 0n ? -value : value);
  const integers: Arithmetic<IntConstant> = {
    add: (x, y) => int(type, x.value + y.value),
    subtract: (x, y) => int(type, x.value - y.value),
    multiply: (x, y) => int(type, x.value * y.value),
    divide(x, y) {
      if (y.value === 0n) throw undefinedBehaviour("division by zero");
      return int(type, x.value / y.value);
    },
    smaller: (x, y) => magnitude(x) < magnitude(y),
  };
  return (divides ? quotient : product)(integers, operands);
}

const floats: Arithmetic<FloatConstant> = {
  add: (x, y) => exactOperation("plus", x.type, [x, y]),
  subtract: (x, y) => exactOperation("minus", x.type, [x, y]),
  multiply: (x, y) => exactOperation("mult", x.type, [x, y]),
  divide: (x, y) => exactOperation("rdiv", x.type, [x, y]),
  smaller: (x, y) => less(exactOperation("abs", x.type, [x]), exactOperation("abs", y.type, [y])),
};

export function floatComplex(
  divides: boolean,
  operands: Operands<FloatConstant>,
): Pair<FloatConstant> {
  const { type } = operands[0];
  const result = !divides
    ? product(floats, operands)
    : type.format === "binary32"
      ? quotientInDouble(type, operands)
      : quotient(floats, scaled(type, operands));
  return result.every(isNan) ? (recover(divides, operands) ?? result) : result;
}

function quotientInDouble(type: FloatType, operands: Operands<FloatConstant>): Pair<FloatConstant> {
  const [a, b, c, d] = operands.map(floatToNumber) as [number, number, number, number];
  const divisor = c * c + d * d;
  return [float(type, (a * c + b * d) / divisor), float(type, (b * c - a * d) / divisor)];
}

/** Moves a `double` divisor away from the ends of the range, where Smith's method loses digits. */
function scaled(type: FloatType, operands: Operands<FloatConstant>): Operands<FloatConstant> {
  if (type.format !== "binary64") return operands;
  const [a, b, c, d] = operands.map((each) => Math.abs(floatToNumber(each))) as [
    number,
    number,
    number,
    number,
  ];
  const divisor = Math.max(c, d);
  const tiny = Math.min(a, b) < 2 ** -1022 && Math.max(a, b, divisor) < 2 ** 971;
  const factor = divisor >= 2 ** 1023 ? 0.5 : divisor < 2 ** -52 || tiny ? 2 ** 52 : 1;
  const scale = (each: FloatConstant): FloatConstant => floats.multiply(each, float(type, factor));
  return [scale(operands[0]), scale(operands[1]), scale(operands[2]), scale(operands[3])];
}

/** C's annex G: an infinite result must not come out as two NaNs. */
function recover(
  divides: boolean,
  operands: Operands<FloatConstant>,
): Pair<FloatConstant> | undefined {
  const [a, b, c, d] = operands;
  const { type } = a;
  const signed = (value: number, like: FloatConstant): FloatConstant =>
    float(type, like.bits & signBit(type.format) ? -value : value);
  const unit = (x: FloatConstant): FloatConstant => signed(Number(isInfinite(x)), x);
  const plain = (x: FloatConstant): FloatConstant => (isNan(x) ? signed(0, x) : x);
  const times = (factor: FloatConstant, [x, y]: Pair<FloatConstant>): Pair<FloatConstant> => [
    floats.multiply(factor, x),
    floats.multiply(factor, y),
  ];
  const infinity = float(type, Infinity);
  const [leftInfinite, rightInfinite] = [
    isInfinite(a) || isInfinite(b),
    isInfinite(c) || isInfinite(d),
  ];
  if (!divides) {
    const overflowed = [a, b].some((x) => [c, d].some((y) => isInfinite(floats.multiply(x, y))));
    if (!leftInfinite && !rightInfinite && !overflowed) return undefined;
    const [left, right] = [leftInfinite ? unit : plain, rightInfinite ? unit : plain];
    return times(infinity, product(floats, [left(a), left(b), right(c), right(d)]));
  }
  const negated = (x: FloatConstant): FloatConstant => exactOperation("negate", type, [x]);
  if (isZero(c) && isZero(d) && !(isNan(a) && isNan(b))) return times(signed(Infinity, c), [a, b]);
  if (leftInfinite && !rightInfinite && !isNan(c) && !isNan(d))
    return times(infinity, product(floats, [unit(a), unit(b), c, negated(d)]));
  if (rightInfinite && !leftInfinite && !isNan(a) && !isNan(b))
    return times(float(type, 0), product(floats, [a, b, unit(c), negated(unit(d))]));
  return undefined;
}
