/** `<math.h>`. For `long double` it has only the functions whose results are exactly defined. */
import { float, floatToNumber } from "../../../ir/core/float.ts";
import type { FloatType } from "../../../ir/core/types.ts";
import type { FloatConstant } from "../../../ir/core/values.ts";
import { TRANSFER } from "../abi.ts";
import { constantAt, setConstantAt } from "../runtime/data.ts";
import { exactOperation, isInfinite, isNan, isZero, less } from "../runtime/exact-float.ts";
import { fill } from "../runtime/memory.ts";
import { unsupported } from "../stop.ts";
import { routine, type Arguments, type Routine, type Routines } from "./define.ts";
import * as elementary from "./elementary.ts";
import {
  copySign,
  exponentOf,
  fusedMultiplyAdd,
  hypotenuse,
  nextAfter,
  remainder,
  roundToIntegral,
  scale,
  squareRoot,
  toInteger,
  type Rounding,
} from "./exact-math.ts";
import { parseReal } from "./numbers.ts";
import { errors, type Process } from "./process.ts";

const roundAway = (x: number): number => (x < 0 ? -Math.round(-x) : Math.round(x));

/** glibc takes `expm1`, `log1p` and the hyperbolic functions from the same source as JavaScript does. */
const unary: Readonly<Record<string, (x: number) => number>> = {
  ...pick(elementary, [
    "exp",
    "exp2",
    "exp10",
    "log",
    "log2",
    "log10",
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "cbrt",
  ]),
  ...pick(Math, ["sqrt", "expm1", "log1p", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh"]),
  round: roundAway,
};

const binary: Readonly<Record<string, (x: number, y: number) => number>> = {
  ...pick(elementary, ["pow", "atan2", "hypot"]),
  fmod: (x, y) => x % y,
  fmin: (x, y) => (x < y || Number.isNaN(y) ? x : y),
  fmax: (x, y) => (x > y || Number.isNaN(y) ? x : y),
};

function pick<T, const K extends keyof T>(from: T, names: readonly K[]): Record<string, T[K]> {
  return Object.fromEntries(names.map((name) => [name, from[name]]));
}

/** These give a positive NaN outside their domain. The others give the processor's, which is negative. */
const POSITIVE_NAN = /^(asin|acos|log10)$/;
const CAN_UNDERFLOW = /^(exp|exp2|exp10|pow)$/;

/** Works on JavaScript's numbers, for speed. */
function approximate(
  name: string,
  arity: number,
  single: boolean,
  compute: (x: number, y: number) => number,
): Routine {
  const underflows = CAN_UNDERFLOW.test(name);
  return (process) => {
    const { memory } = process;
    const { view } = memory;
    const second = TRANSFER + (arity - 1) * (single ? memory.word : 8);
    const x = single ? view.getFloat32(TRANSFER, true) : view.getFloat64(TRANSFER, true);
    const y = single ? view.getFloat32(second, true) : view.getFloat64(second, true);
    const result = single ? Math.fround(compute(x, y)) : compute(x, y);
    if (Number.isNaN(result)) {
      const size = single ? 4 : 8;
      if (Number.isNaN(x)) return;
      if (Number.isNaN(y)) return void memory.bytes.copyWithin(TRANSFER, second, second + size);
      process.errno = errors.EDOM;
      const top = (single ? 0x7fc0n : 0x7ff8n) | (POSITIVE_NAN.test(name) ? 0n : 0x8000n);
      return memory.setBitsAt(TRANSFER, size, top << BigInt(size * 8 - 16));
    }
    const outOfRange = result === 0 ? underflows && x !== 0 : !Number.isFinite(result);
    if (outOfRange && Number.isFinite(x) && Number.isFinite(y)) process.errno = errors.ERANGE;
    if (single) view.setFloat32(TRANSFER, result, true);
    else view.setFloat64(TRANSFER, result, true);
  };
}

/** What a function that works on any format has at hand. */
interface Call {
  readonly process: Process;
  readonly args: Arguments;
  readonly type: FloatType;
  /** Takes the next argument. */
  next(): FloatConstant;
}

/** A `bigint` is an integer result. */
type Exact = (call: Call) => FloatConstant | bigint | readonly FloatConstant[] | void;

const integral =
  (rounding: Rounding): Exact =>
  ({ next }) =>
    roundToIntegral(next(), rounding);

function whole(rounding: Rounding, bitsIn: (process: Process) => number): Exact {
  return ({ next, process }) => {
    const bits = bitsIn(process);
    const value = toInteger(next(), rounding);
    return value !== undefined && value === BigInt.asIntN(bits, value)
      ? value
      : -1n << BigInt(bits - 1);
  };
}

function checked(
  process: Process,
  result: FloatConstant,
  operands: readonly FloatConstant[],
): FloatConstant {
  if (isNan(result) && !operands.some(isNan)) process.errno = errors.EDOM;
  else if (isInfinite(result) && !operands.some(isInfinite)) process.errno = errors.ERANGE;
  return result;
}

const ofTwo =
  (operation: (x: FloatConstant, y: FloatConstant) => FloatConstant): Exact =>
  ({ next, process }) => {
    const [x, y] = [next(), next()];
    return checked(process, operation(x, y), [x, y]);
  };

const scaleBy: Exact = ({ next, args, process }) => {
  const x = next();
  return checked(process, scale(x, args.int()), [x]);
};

function store({ process, args }: Call, value: FloatConstant): void {
  process.memory.storeBits(args.word(), Math.min(value.type.size, 10), value.bits);
}

const exact: Readonly<Record<string, Exact>> = {
  fabs: ({ next, type }) => exactOperation("abs", type, [next()]),
  copysign: ofTwo(copySign),
  floor: integral("floor"),
  ceil: integral("ceil"),
  trunc: integral("trunc"),
  round: integral("round"),
  rint: integral("rint"),
  nearbyint: integral("rint"),
  roundeven: integral("rint"),
  ...Object.fromEntries(
    (["round", "rint", "floor", "ceil"] as const).flatMap((rounding) => [
      [`i${rounding}`, whole(rounding, () => 32)],
      [`l${rounding}`, whole(rounding, ({ layout }) => layout.longBits)],
      [`ll${rounding}`, whole(rounding, () => 64)],
    ]),
  ),
  sqrt({ next, process }) {
    const x = next();
    return checked(process, squareRoot(x), [x]);
  },
  hypot: ofTwo(hypotenuse),
  cabs: ({ args, process, type }) => hypotenuse(...takeComplex(process, args, type)),
  fmod: ofTwo((x, y) => remainder(x, y, "trunc")),
  remainder: ofTwo((x, y) => remainder(x, y, "rint")),
  fmin: ofTwo((x, y) => (less(x, y) || isNan(y) ? x : y)),
  fmax: ofTwo((x, y) => (less(y, x) || isNan(y) ? x : y)),
  fdim: ofTwo((x, y) =>
    less(y, x) || isNan(x) || isNan(y) ? exactOperation("minus", x.type, [x, y]) : float(x.type, 0),
  ),
  nextafter: ofTwo(nextAfter),
  fma: ({ next }) => fusedMultiplyAdd(next(), next(), next()),
  ldexp: scaleBy,
  scalbn: scaleBy,
  frexp({ next, args, process }) {
    const x = next();
    process.memory.storeBits(args.word(), 4, BigInt(exponentOf(x)));
    return scale(x, -exponentOf(x));
  },
  ilogb({ next }) {
    const x = next();
    return isZero(x) || isNan(x)
      ? -(2n ** 31n)
      : isInfinite(x)
        ? 2n ** 31n - 1n
        : BigInt(exponentOf(x) - 1);
  },
  logb({ next, type }) {
    const x = next();
    return isNan(x)
      ? x
      : float(type, isZero(x) ? -Infinity : isInfinite(x) ? Infinity : exponentOf(x) - 1);
  },
  modf(call) {
    const x = call.next();
    const integer = roundToIntegral(x, "trunc");
    store(call, integer);
    return copySign(
      isInfinite(x) ? float(x.type, 0) : exactOperation("minus", x.type, [x, integer]),
      x,
    );
  },
  nan: ({ args, process, type }) =>
    parseReal(`nan(${process.memory.string(args.word())})`, type).value,
  powi({ next, args, type }) {
    let square = next();
    const power = args.int();
    let result = power % 2 === 0 ? float(type, 1) : square;
    for (let rest = Math.abs(power) >>> 1; rest > 0; rest >>>= 1) {
      square = exactOperation("mult", type, [square, square]);
      if (rest & 1) result = exactOperation("mult", type, [result, square]);
    }
    return power < 0 ? exactOperation("rdiv", type, [float(type, 1), result]) : result;
  },
};

function takeComplex(
  { memory }: Process,
  args: Arguments,
  type: FloatType,
): [FloatConstant, FloatConstant] {
  const address = args.take(type.size * 2);
  return [0, 1].map((i) => constantAt(memory, address + i * type.size, type)) as [
    FloatConstant,
    FloatConstant,
  ];
}

const turned = (type: FloatType, angle: number, radius: number = 1): FloatConstant[] => [
  float(type, radius * elementary.cos(angle)),
  float(type, radius * elementary.sin(angle)),
];

/** For `float` and `double` only. GCC makes the first two from a sine and a cosine. */
const circular: Readonly<Record<string, Exact>> = {
  cexpi: ({ next, type }) => turned(type, floatToNumber(next())),
  sincos(call) {
    for (const value of turned(call.type, floatToNumber(call.next())).toReversed())
      store(call, value);
  },
  cexp({ process, args, type }) {
    const [real, imaginary] = takeComplex(process, args, type);
    return turned(type, floatToNumber(imaginary), elementary.exp(floatToNumber(real)));
  },
  carg({ process, args, type }) {
    const [real, imaginary] = takeComplex(process, args, type);
    return float(type, elementary.atan2(floatToNumber(imaginary), floatToNumber(real)));
  },
};

type TypeName = "float" | "double" | "longDouble";

function inFormat(typeName: TypeName, body: Exact): Routine {
  return routine("v:.", (process, args) => {
    const { memory, types } = process;
    const type = types[typeName];
    const next = (): FloatConstant =>
      typeName === "longDouble"
        ? args.longDouble()
        : { kind: "float", type, bits: args.bits(type.size) };
    const result = body({ process, args, type, next });
    if (typeof result === "bigint") memory.setBitsAt(TRANSFER, 8, result);
    else if (result)
      [result].flat().forEach((part, i) => setConstantAt(memory, TRANSFER + i * type.size, part));
    if (memory.unset) fill(memory.unset, 0, TRANSFER, 32);
  });
}

const routines: Record<string, Routine> = {};
for (const [suffix, typeName] of [
  ["", "double"],
  ["f", "float"],
  ["l", "longDouble"],
] as const) {
  for (const [name, body] of Object.entries(exact))
    routines[name + suffix] = inFormat(typeName, body);
  if (suffix === "l") continue;
  for (const [name, body] of Object.entries(circular))
    routines[name + suffix] = inFormat(typeName, body);
  for (const [name, compute] of Object.entries(unary))
    routines[name + suffix] = approximate(name, 1, suffix === "f", compute);
  for (const [name, compute] of Object.entries(binary))
    routines[name + suffix] = approximate(name, 2, suffix === "f", compute);
}

/** `.SQRT` and the like on `long double`, where they are not compiled in line. */
const internal =
  (name: string): Routine =>
  (process) => {
    const type = process.executor.currentCall()?.operands[0]?.type;
    const format = type?.kind === "float" ? type.format : undefined;
    const suffix =
      format === "binary32" ? "f" : format === "binary64" ? "" : format === "x87" ? "l" : undefined;
    if (suffix === undefined) throw unsupported(`.${name.toUpperCase()} on this type`);
    routines[name + suffix]!(process);
  };

export const mathRoutines: Routines = {
  ...routines,
  ...Object.fromEntries(
    Object.keys(exact).map((name) => [`.${name.toUpperCase()}`, internal(name)]),
  ),
};
