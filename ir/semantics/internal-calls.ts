/**
 * What GCC's arithmetic internal functions compute, in terms of the IR's operators on single lanes.
 * `.SAT_SUB (a, b)` on unsigned integers is `a > b ? a - b : 0`. `run` and `--emit=c` both follow
 * these formulas, each with a `Calculator` of its own.
 */
import type { Operator } from "../core/operators.ts";
import {
  boolType,
  integerType,
  maximumOf,
  minimumOf,
  scalarOf,
  type IntegerType,
  type Type,
} from "../core/types.ts";
import type { Value } from "../core/values.ts";

/** A scalar that a calculator has computed. */
export interface Lane {
  readonly type: Type;
}

/** The calls that a formula may rest on. */
export type PlainCall = "FMA" | "SQRT" | "FLOOR" | "CEIL" | "TRUNC" | "RINT" | "COPYSIGN" | Count;
type Count = "CLZ" | "CTZ";

export interface Calculator<V extends Lane> {
  /** Signed overflow wraps. */
  apply(op: Operator, type: Type, ...operands: V[]): V;
  constant(type: IntegerType, value: bigint): V;
  call(name: PlainCall, type: Type, ...operands: V[]): V;
}

/** From the lanes of each argument to those of the result. A complex number has two. */
export type CallFormula = <V extends Lane>(calculator: Calculator<V>, inputs: V[][]) => V[];

/** `name` is that of an internal function, with its dot, or that of a builtin for a CRC. */
export function formulaOfCall(
  name: string,
  type: Type,
  operands: readonly Value[],
): CallFormula | undefined {
  const found = acrossLanes(name, type, operands);
  if (found) return (calculator, inputs) => found(shorthand(calculator), inputs);
  const formula = inOneLane(name, scalarOf(type), operands);
  if (!formula || operands.some((each) => lengthOf(each.type) !== lengthOf(type))) return undefined;
  return (calculator, inputs) => {
    const m = shorthand(calculator);
    const lane = (i: number) => inputs.map((lanes) => lanes[i]!);
    return Array.from({ length: lengthOf(type) }, (_, i) => formula(m, scalarOf(type), lane(i), i));
  };
}

const lengthOf = (type: Type): number =>
  type.kind === "vector" ? type.length : type.kind === "complex" ? 2 : 1;
const unsignedOf = (type: Type): IntegerType => {
  const { bits, size } = type as IntegerType;
  return integerType(bits, false, { size });
};

interface Shorthand<V extends Lane> extends Calculator<V> {
  /** An operator whose result has the type of its first operand. */
  op(op: Operator, ...operands: V[]): V;
  /** A small number, in an integer or floating-point type. */
  number(type: Type, value: number | bigint): V;
  test(op: Operator, a: V, b: V | number): V;
  choose(condition: V, yes: V, no: V): V;
  as(type: Type, value: V): V;
  shift(op: "lshift" | "rshift", value: V, count: number): V;
}

function shorthand<V extends Lane>({ apply, constant, call }: Calculator<V>): Shorthand<V> {
  const int32 = integerType(32, true);
  const number = (type: Type, value: number | bigint): V =>
    type.kind === "integer"
      ? constant(type, BigInt(value))
      : apply("float", type, constant(int32, BigInt(value)));
  return {
    apply,
    constant,
    call,
    number,
    op: (op, ...operands) => apply(op, operands[0]!.type, ...operands),
    test: (op, a, b) => apply(op, boolType, a, typeof b === "number" ? number(a.type, b) : b),
    choose: (condition, yes, no) => apply("cond", yes.type, condition, yes, no),
    as: (type, value) => apply("convert", type, value),
    shift: (op, value, count) => apply(op, value.type, value, number(int32, count)),
  };
}

type LaneFormula = <V extends Lane>(m: Shorthand<V>, type: Type, args: V[], lane: number) => V;
type Row = readonly [takes: "integer" | "float" | "any", arity: number, LaneFormula];

function inOneLane(name: string, type: Type, operands: readonly Value[]): LaneFormula | undefined {
  const [first, , third] = operands;
  const element = first && scalarOf(first.type);
  if (element?.kind !== "integer" && element?.kind !== "float") return undefined;
  if (type.kind !== "integer" && type.kind !== "float") return undefined;

  const builtin = /^__builtin_(rev_)?crc\d+_data(\d+)$/.exec(name);
  if (builtin || name === ".CRC" || name === ".CRC_REV") {
    const data = operands[1]?.type;
    if (third?.kind !== "int" || data?.kind !== "integer") return undefined;
    const reflected = name === ".CRC_REV" || builtin?.[1] !== undefined;
    return crc(reflected, builtin ? Number(builtin[2]) : data.bits, third.value);
  }
  if (name === ".SPACESHIP") {
    // In a dump, 0 stands for a result for NaNs that depends on the version of GCC.
    const unordered = third?.kind === "int" ? third.value : 2n;
    const isKnown = operands.length >= 2 && (unordered !== 0n || element.kind === "integer");
    return isKnown ? spaceship(unordered) : undefined;
  }
  if ((name === ".CLZ" || name === ".CTZ") && operands.length === 2) {
    if (element.kind !== "integer" || element.bits > 64) return undefined;
    return (m, to, [a, atZero]) =>
      m.choose(m.test("eq", a!, 0), m.as(to, atZero!), m.call(name.slice(1) as Count, to, a!));
  }
  if (name.startsWith(".COND_")) return conditional(name.slice(".COND_".length), operands.length);
  if (!name.startsWith(".") || !Object.hasOwn(rows, name.slice(1))) return undefined;
  const [takes, arity, formula] = rows[name.slice(1)]!;
  const fits = arity === operands.length && (takes === "any" || takes === element.kind);
  const isSignedProduct = name === ".SAT_MUL" && (element as IntegerType).signed;
  return fits && !isSignedProduct ? formula : undefined;
}

/** One step for each bit of the data. The polynomial lacks its leading term, and is never reflected. */
function crc(reflected: boolean, steps: number, polynomial: bigint): LaneFormula {
  return (m, type, [start, data]) => {
    const word = unsignedOf(type);
    const digits = [...BigInt.asUintN(word.bits, polynomial).toString(2).padStart(word.bits, "0")];
    const taps = m.number(word, BigInt(`0b${(reflected ? digits.reverse() : digits).join("")}`));
    const added = m.as(word, m.as(integerType(steps, false), data!));
    const placed = reflected ? added : m.shift("lshift", added, word.bits - steps);
    const leaving = m.number(word, reflected ? 1n : 1n << BigInt(word.bits - 1));
    let state = m.op("bit_xor", m.as(word, start!), placed);
    for (let i = 0; i < steps; i++) {
      const moved = m.shift(reflected ? "rshift" : "lshift", state, 1);
      const isSet = m.test("ne", m.op("bit_and", state, leaving), 0);
      state = m.choose(isSet, m.op("bit_xor", moved, taps), moved);
    }
    return m.as(type, state);
  };
}

function spaceship(unordered: bigint): LaneFormula {
  return (m, type, [a, b]) =>
    (["lt", "eq", "gt"] as const).reduce(
      (otherwise, op, i) => m.choose(m.test(op, a!, b!), m.number(type, i - 1), otherwise),
      m.number(type, unordered),
    );
}

const plain = (op: Operator, arity: number): Row => [
  "any",
  arity,
  (m, type, args) => m.apply(op, type, ...args),
];
const called = (name: PlainCall, arity: number): Row => [
  "float",
  arity,
  (m, type, args) => m.call(name, type, ...args),
];

/** `a * b + c`, rounded once. `subtracts` says in which lanes `c` is negated. */
const fused = (negates: boolean, subtracts: (lane: number) => boolean): Row => [
  "float",
  3,
  (m, type, [a, b, c], lane) =>
    m.call(
      "FMA",
      type,
      negates ? m.op("negate", a!) : a!,
      b!,
      subtracts(lane) ? m.op("negate", c!) : c!,
    ),
];

/** As `fmin` and `fmax`, which prefer a number to a NaN. */
const extreme = (op: "lt" | "gt"): Row => [
  "float",
  2,
  (m, _, [a, b]) => m.choose(m.op("bit_ior", m.test(op, a!, b!), m.test("ne", b!, b!)), a!, b!),
];

const average = (carry: "bit_and" | "bit_ior"): Row => [
  "integer",
  2,
  (m, type, [a, b]) => {
    const halves = m.op("plus", m.shift("rshift", a!, 1), m.shift("rshift", b!, 1));
    return m.op("plus", halves, m.op("bit_and", m.op(carry, a!, b!), m.number(type, 1)));
  },
];

/** The product of two fixed-point fractions. */
const scaledProduct = (rounds: boolean): Row => [
  "integer",
  2,
  (m, type, [a, b]) => {
    const { bits, signed } = type as IntegerType;
    const wide = integerType(bits * 2, signed);
    const product = m.op("mult", m.as(wide, a!), m.as(wide, b!));
    const half = m.number(wide, rounds ? 1n << BigInt(bits - 2) : 0n);
    return m.as(type, m.shift("rshift", m.op("plus", product, half), bits - 1));
  },
];

const saturating = (op: "plus" | "minus"): Row => [
  "integer",
  2,
  (m, type, [a, b]) => {
    const integer = type as IntegerType;
    const [least, most] = [m.number(type, minimumOf(integer)), m.number(type, maximumOf(integer))];
    const word = unsignedOf(type);
    const wrapped = m.as(type, m.op(op, m.as(word, a!), m.as(word, b!)));
    // Unless it wraps, adding a positive number gives more than `a`, and subtracting one less.
    const [forward, back] = op === "plus" ? [most, least] : [least, most];
    const [fell, rose] = op === "plus" ? (["lt", "gt"] as const) : (["gt", "lt"] as const);
    const byPositive = m.choose(m.test(fell, wrapped, a!), forward, wrapped);
    if (!integer.signed) return byPositive;
    const byNegative = m.choose(m.test(rose, wrapped, a!), back, wrapped);
    return m.choose(m.test("lt", b!, 0), byNegative, byPositive);
  },
];

/** To the nearest whole number, and a half away from zero. */
const round: LaneFormula = (m, _, [a]) => {
  const { type } = a!;
  const whole = m.call("TRUNC", type, a!);
  const rest = m.op("abs", m.op("minus", a!, whole));
  const away = m.op("plus", whole, m.call("COPYSIGN", type, m.number(type, 1), a!));
  return m.choose(m.test("ge", m.op("plus", rest, rest), 1), away, whole);
};

/** `.IFLOOR`, `.LFLOOR`, `.LLFLOOR` and the like: a rounding, and then a conversion. */
const toIntegers = (["FLOOR", "CEIL", "RINT", "ROUND"] as const).flatMap((name) => {
  const rounding = name === "ROUND" ? round : called(name, 1)[2];
  const formula: LaneFormula = (m, type, args, lane) =>
    m.apply("fix_trunc", type, rounding(m, args[0]!.type, args, lane));
  return ["I", "L", "LL"].map((prefix): [string, Row] => [prefix + name, ["float", 1, formula]]);
});

const rows: Readonly<Record<string, Row>> = {
  SAT_ADD: saturating("plus"),
  SAT_SUB: saturating("minus"),
  SAT_MUL: [
    "integer",
    2,
    (m, type, [a, b]) => {
      const most = m.number(type, maximumOf(type as IntegerType));
      const limit = m.op("trunc_div", most, m.op("max", a!, m.number(type, 1)));
      return m.choose(m.test("gt", b!, limit), most, m.op("mult", a!, b!));
    },
  ],
  SAT_TRUNC: [
    "integer",
    1,
    (m, type, [a]) => {
      const [to, from] = [type as IntegerType, a!.type as IntegerType];
      const below = m.op("min", a!, m.number(from, maximumOf(to)));
      return m.as(to, from.signed ? m.op("max", below, m.number(from, minimumOf(to))) : below);
    },
  ],
  ABD: [
    "integer",
    2,
    (m, type, [a, b]) => m.as(type, m.op("minus", m.op("max", a!, b!), m.op("min", a!, b!))),
  ],
  BIT_ANDN: ["integer", 2, (m, _, [a, b]) => m.op("bit_and", a!, m.op("bit_not", b!))],
  BIT_IORN: ["integer", 2, (m, _, [a, b]) => m.op("bit_ior", a!, m.op("bit_not", b!))],
  AVG_FLOOR: average("bit_and"),
  AVG_CEIL: average("bit_ior"),
  MULH: plain("mult_highpart", 2),
  MULHS: scaledProduct(false),
  MULHRS: scaledProduct(true),
  VEC_ADDSUB: ["any", 2, (m, _, args, lane) => m.op(lane % 2 === 0 ? "minus" : "plus", ...args)],
  FMA: fused(false, () => false),
  FMS: fused(false, () => true),
  FNMA: fused(true, () => false),
  FNMS: fused(true, () => true),
  VEC_FMADDSUB: fused(false, (lane) => lane % 2 === 0),
  VEC_FMSUBADD: fused(false, (lane) => lane % 2 === 1),
  FMIN: extreme("lt"),
  FMAX: extreme("gt"),
  ROUND: ["float", 1, round],
  RSQRT: ["float", 1, (m, type, [a]) => m.op("rdiv", m.number(type, 1), m.call("SQRT", type, a!))],
  SIGNBIT: [
    "float",
    1,
    (m, type, [a]) => {
      // x86 leaves the sign of a vector's lane where it stands, or moves it down: both are nonzero.
      const one = m.call("COPYSIGN", a!.type, m.number(a!.type, 1), a!);
      return m.as(type, m.test("lt", one, 0));
    },
  ],
  ...Object.fromEntries(toIntegers),
};

/** What may follow `.COND_`. */
const conditionals: Readonly<Record<string, Row>> = {
  ADD: plain("plus", 2),
  SUB: plain("minus", 2),
  MUL: plain("mult", 2),
  DIV: plain("trunc_div", 2),
  MOD: plain("trunc_mod", 2),
  RDIV: plain("rdiv", 2),
  MIN: plain("min", 2),
  MAX: plain("max", 2),
  AND: plain("bit_and", 2),
  IOR: plain("bit_ior", 2),
  XOR: plain("bit_xor", 2),
  SHL: plain("lshift", 2),
  SHR: plain("rshift", 2),
  NEG: plain("negate", 1),
  NOT: plain("bit_not", 1),
  FMA: rows.FMA!,
  FMS: rows.FMS!,
  FNMA: rows.FNMA!,
  FNMS: rows.FNMS!,
  FMIN: rows.FMIN!,
  FMAX: rows.FMAX!,
  ROUND: rows.ROUND!,
  COPYSIGN: called("COPYSIGN", 2),
  SQRT: called("SQRT", 1),
  FLOOR: called("FLOOR", 1),
  CEIL: called("CEIL", 1),
  RINT: called("RINT", 1),
};

/** `.COND_ADD (mask, a, b, otherwise)` is `mask ? a + b : otherwise`. */
function conditional(name: string, given: number): LaneFormula | undefined {
  const row = Object.hasOwn(conditionals, name) ? conditionals[name]! : undefined;
  if (row?.[1] !== given - 2) return undefined;
  return (m, type, [mask, ...args], lane) => {
    const otherwise = args.pop()!;
    // A lane that is switched off must not divide by zero, or shift too far.
    if (/^(DIV|MOD|SH.)$/.test(name))
      args[1] = m.choose(mask!, args[1]!, m.number(args[1]!.type, 1));
    return m.choose(mask!, row[2](m, type, args, lane), otherwise);
  };
}

/** The functions in which a lane of the result does not come from that lane of each argument. */
function acrossLanes(
  name: string,
  type: Type,
  operands: readonly Value[],
): (<V extends Lane>(m: Shorthand<V>, inputs: V[][]) => V[]) | undefined {
  const element = scalarOf(type);
  const takes = (count: number): boolean => operands.length === count;
  if ((name === ".UADDC" || name === ".USUBC") && takes(3) && type.kind === "complex") {
    return (m, inputs) => {
      const [a, b, carry] = inputs.map(([each]) => m.as(element, each!));
      const [op, wraps] =
        name === ".UADDC" ? (["plus", "lt"] as const) : (["minus", "gt"] as const);
      const partial = m.op(op, a!, b!);
      const total = m.op(op, partial, carry!);
      const out = m.op("bit_ior", m.test(wraps, partial, a!), m.test(wraps, total, partial));
      return [total, m.as(element, out)];
    };
  }
  if (name === ".VEC_EXTRACT" && takes(2) && type === element) {
    return (m, [lanes, index]) => [
      lanes!.reduce((found, lane, i) => m.choose(m.test("eq", index![0]!, i), lane, found)),
    ];
  }
  if (name === ".VEC_SET" && takes(3)) {
    return (m, [lanes, value, index]) =>
      lanes!.map((lane, i) => m.choose(m.test("eq", index![0]!, i), value![0]!, lane));
  }
  const extremum = /^\.REDUC_(FMIN|FMAX)$/.exec(name)?.[1];
  if (extremum && takes(1)) {
    return (m, [lanes]) => [lanes!.reduce((a, b) => rows[extremum]![2](m, type, [a, b], 0))];
  }
  const logical = /^\.REDUC_SBOOL_(AND|IOR|XOR)$/.exec(name)?.[1];
  if (logical && takes(1)) {
    return (m, [lanes]) => {
      const truths = lanes!.map((lane) => m.test("ne", lane, 0));
      const all = truths.reduce((a, b) => conditionals[logical]![2](m, boolType, [a, b], 0));
      return [m.as(type, all)];
    };
  }
  if (name === ".FOLD_LEFT_PLUS" && takes(2)) {
    return (m, [start, lanes]) => [
      lanes!.reduce((sum, lane) => m.op("plus", sum, lane), start![0]!),
    ];
  }
  if (name === ".MASK_FOLD_LEFT_PLUS" && takes(3)) {
    return (m, [start, lanes, mask]) => [
      lanes!.reduce(
        (sum, lane, i) => m.choose(mask![i]!, m.op("plus", sum, lane), sum),
        start![0]!,
      ),
    ];
  }
  return undefined;
}
