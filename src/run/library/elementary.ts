/**
 * The elementary functions that glibc rounds correctly in nearly all cases, and JavaScript's
 * `Math` does not. They are computed in pairs of doubles, to some 25 bits more than is kept.
 */

/** The sum of two doubles, of which the second is below the last place of the first. */
type Pair = readonly [high: number, low: number];

function normalized(high: number, low: number): Pair {
  const sum = high + low;
  return [sum, low - (sum - high)];
}

function add(a: Pair, b: Pair): Pair {
  const sum = a[0] + b[0];
  const part = sum - a[0];
  return normalized(sum, a[0] - (sum - part) + (b[0] - part) + a[1] + b[1]);
}

function upperHalf(x: number): number {
  const spread = x * 134217729;
  return spread - (spread - x);
}

function multiply(a: Pair, b: Pair): Pair {
  const product = a[0] * b[0];
  const [x, y] = [upperHalf(a[0]), upperHalf(b[0])];
  const error = x * y - product + x * (b[0] - y) + (a[0] - x) * y + (a[0] - x) * (b[0] - y);
  return normalized(product, error + a[0] * b[1] + a[1] * b[0]);
}

const negate = (a: Pair): Pair => [-a[0], -a[1]];

function divide(a: Pair, b: Pair): Pair {
  const first = a[0] / b[0];
  return normalized(first, add(a, multiply(b, [-first, 0]))[0] / b[0]);
}

function root(a: Pair): Pair {
  const first = Math.sqrt(a[0]);
  return first === 0
    ? [0, 0]
    : normalized(first, add(a, multiply([first, 0], [-first, 0]))[0] / (2 * first));
}

const ONE: Pair = [1, 0];
const LN2: Pair = [Math.LN2, 2.3190468138462996e-17];
const LN10: Pair = [Math.LN10, -2.1707562233822494e-16];
const inverseFactorials: Pair[] = [ONE];
for (let i = 1; i < 26; i++) inverseFactorials.push(divide(inverseFactorials[i - 1]!, [i, 0]));

/** The sum of `x ** k / (first + k * step)!` for `count` terms, of which `exact` need pairs. */
function series(x: Pair, first: number, step: number, count: number, exact: number): Pair {
  let tail = 0;
  for (let k = count - 1; k >= exact; k--)
    tail = tail * x[0] + inverseFactorials[first + k * step]![0];
  let sum: Pair = [tail, 0];
  for (let k = exact - 1; k >= 0; k--)
    sum = add(multiply(sum, x), inverseFactorials[first + k * step]!);
  return sum;
}

/** `2 ** (i / 64)`. */
const powers = Array.from({ length: 64 }, (_, i) =>
  series(multiply(LN2, [i / 64, 0]), 0, 1, 26, 18),
);
const powersOfTwo = Array.from({ length: 1201 }, (_, i) =>
  i < 600 ? 1 / Number(1n << BigInt(600 - i)) : Number(1n << BigInt(i - 600)),
);

/** For a power within 1200 of 0. */
function scaled(x: number, power: number): number {
  return x * powersOfTwo[600 + (power >> 1)]! * powersOfTwo[600 + power - (power >> 1)]!;
}

/** `e ** x` as a pair and a power of two. */
function exponential(x: Pair): [Pair, number] {
  const steps = Math.round(x[0] * (64 / Math.LN2));
  const rest = add(x, multiply(LN2, [-steps / 64, 0]));
  return [multiply(powers[steps & 63]!, series(rest, 0, 1, 10, 3)), steps >> 6];
}

function roundedExponential(x: Pair): number {
  if (!(Math.abs(x[0]) < 800)) return Math.exp(x[0]);
  const [value, power] = exponential(x);
  if (power > -1022 || scaled(value[0], power + 1022) >= 1) return scaled(value[0], power);
  // Adding one rounds at the place where a subnormal number ends.
  return scaled(
    add(ONE, [scaled(value[0], power + 1022), scaled(value[1], power + 1022)])[0] - 1,
    -1022,
  );
}

/** One step of Newton's method from JavaScript's answer. */
function logarithm(x: number): Pair {
  const guess = Math.log(x);
  if (Math.abs(x - 1) < 2 ** -8) {
    const small: Pair = [guess, 0];
    return add(small, [
      add([x - 1, 0], negate(multiply(small, series(small, 1, 1, 11, 5))))[0] / x,
      0,
    ]);
  }
  const [value, power] = exponential([-guess, 0]);
  return add([guess, 0], add(multiply(value, [scaled(x, power), 0]), [-1, 0]));
}

const isOrdinary = (x: number): boolean => x > 0 && x < Infinity;

export const exp = (x: number): number => roundedExponential([x, 0]);
export const exp2 = (x: number): number =>
  Math.abs(x) < 1100 ? roundedExponential(multiply(LN2, [x, 0])) : Math.exp(x);
export const exp10 = (x: number): number =>
  Math.abs(x) < 400 ? roundedExponential(multiply(LN10, [x, 0])) : Math.exp(x * 10);
export const log = (x: number): number => (isOrdinary(x) ? logarithm(x)[0] : Math.log(x));
export const log2 = (x: number): number =>
  isOrdinary(x) ? divide(logarithm(x), LN2)[0] : Math.log(x);

/** glibc does not round this one correctly. It adds the exponent's share to the fraction's, as here. */
export function log10(x: number): number {
  if (!isOrdinary(x)) return Math.log(x);
  let power = Math.floor(Math.log2(x));
  if (scaled(x, -power) < 1) power--;
  if (power < 0) power++;
  const fraction = power * 3.694239077158931e-13 + Math.LOG10E * log(scaled(x, -power));
  return fraction + power * 0.30102999566361177;
}

export function pow(x: number, y: number): number {
  if (x === 1 || (x === -1 && Math.abs(y) === Infinity)) return 1;
  const size = Math.abs(x);
  if (y === 2) return x * x;
  if (!isOrdinary(size) || !(Math.abs(y) < 2 ** 100) || (x < 0 && !Number.isInteger(y)))
    return x ** y;
  const result = roundedExponential(multiply(logarithm(size), [y, 0]));
  return x < 0 && y % 2 !== 0 ? -result : result;
}

const PI_BITS = 1280n;
let wideHalfPi: bigint | undefined;

/** Machin's formula. */
function computeHalfPi(): bigint {
  const arctangentOfInverse = (n: bigint): bigint => {
    let sum = 0n;
    for (let [term, k] = [(1n << PI_BITS) / n, 1n]; term !== 0n; term /= -n * n, k += 2n)
      sum += term / k;
    return sum;
  };
  return 8n * arctangentOfInverse(5n) - 2n * arctangentOfInverse(239n);
}

/** `x` as quarter turns and the rest. */
function reduce(x: number): [Pair, number] {
  if (Math.abs(x) < 2 ** 30) {
    const turns = Math.round(x / (Math.PI / 2));
    const parts = [Math.PI / 2, 6.123233995736766e-17, -1.4973849048591698e-33];
    const minus = (rest: Pair, part: number): Pair => {
      const [high, low] = multiply([-turns, 0], [part, 0]);
      return add(add(rest, [high, 0]), [low, 0]);
    };
    return [parts.reduce(minus, [x, 0]), turns & 3];
  }
  const quarter = (wideHalfPi ??= computeHalfPi());
  const wide =
    Math.abs(x) < 2 ** 60 ? BigInt(x * 2 ** 30) << (PI_BITS - 30n) : BigInt(x) << PI_BITS;
  const turns = (wide + (x < 0 ? -quarter : quarter) / 2n) / quarter;
  const rest = (wide - turns * quarter) >> (PI_BITS - 200n);
  return [
    [scaled(Number(rest), -200), scaled(Number(rest - BigInt(Number(rest))), -200)],
    Number(turns & 3n),
  ];
}

/** The sine of `rest` plus some quarter turns. */
function sine(rest: Pair, turns: number): Pair {
  const square = negate(multiply(rest, rest));
  const value =
    turns & 1 ? series(square, 0, 2, 12, 5) : multiply(rest, series(square, 1, 2, 12, 5));
  return turns & 2 ? negate(value) : value;
}

const needsCare = (x: number): boolean => Math.abs(x) > 2 ** -30 && Math.abs(x) < Infinity;

export const sin = (x: number): number => (needsCare(x) ? sine(...reduce(x))[0] : Math.sin(x));

export function cos(x: number): number {
  if (!needsCare(x)) return Math.cos(x);
  const [rest, turns] = reduce(x);
  return sine(rest, turns + 1)[0];
}

export function tan(x: number): number {
  if (!needsCare(x)) return Math.tan(x);
  const [rest, turns] = reduce(x);
  return divide(sine(rest, turns), sine(rest, turns + 1))[0];
}

/** The angle of a point, as JavaScript's answer plus the small angle that is left. */
function angle(y: Pair, x: Pair): number {
  const guess = Math.atan2(y[0], x[0]);
  const size = Math.max(Math.abs(x[0]), Math.abs(y[0]));
  if (!(size > 2 ** -400 && size < 2 ** 400 && Math.abs(guess) > 2 ** -400)) return guess;
  const [rest, turns] = reduce(guess);
  const [s, c] = [sine(rest, turns), sine(rest, turns + 1)];
  return guess + add(multiply(y, c), negate(multiply(x, s)))[0] / (x[0] * c[0] + y[0] * s[0]);
}

const otherSide = (x: number): Pair => root(multiply(add(ONE, [x, 0]), add(ONE, [-x, 0])));

export const atan2 = (y: number, x: number): number => angle([y, 0], [x, 0]);
export const atan = (x: number): number => angle([x, 0], ONE);
export const asin = (x: number): number =>
  Math.abs(x) < 1 ? angle([x, 0], otherSide(x)) : Math.asin(x);
export const acos = (x: number): number =>
  Math.abs(x) < 1 ? angle(otherSide(x), [x, 0]) : Math.acos(x);

export function cbrt(x: number): number {
  const guess = Math.cbrt(x);
  if (!(Math.abs(x) > 2 ** -900 && Math.abs(x) < 2 ** 900)) return guess;
  const square = multiply([guess, 0], [guess, 0]);
  return guess + add([x, 0], multiply(square, [-guess, 0]))[0] / (3 * square[0]);
}

export function hypot(x: number, y: number): number {
  const size = Math.max(Math.abs(x), Math.abs(y));
  if (!isOrdinary(size)) return Math.hypot(x, y);
  const power = size > 2 ** 400 ? 600 : size < 2 ** -400 ? -600 : 0;
  const square = (side: number): Pair =>
    multiply([scaled(side, -power), 0], [scaled(side, -power), 0]);
  return scaled(root(add(square(x), square(y)))[0], power);
}
