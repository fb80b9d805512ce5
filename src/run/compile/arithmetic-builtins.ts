/** The builtins and internal functions that are pure arithmetic, and are compiled in line. */
import { builtinNamed } from "../../../ir/builtins/index.ts";
import { isOperator, type Operator } from "../../../ir/core/operators.ts";
import type { Call } from "../../../ir/core/statements.ts";
import {
  boolType,
  integerType,
  isIntegerLike,
  sameType,
  scalarOf,
  vectorOf,
  type IntegerLike,
  type Type,
} from "../../../ir/core/types.ts";
import { int, type Value } from "../../../ir/core/values.ts";
import { formulaOfCall, type Calculator } from "../../../ir/semantics/internal-calls.ts";
import { formatType } from "../../../ir/text/dump/print/format.ts";
import { SCRATCH } from "../abi.ts";
import { unsupported } from "../stop.ts";
import { i32, i64, select, type Code, type IntegerInstructions } from "../wasm/instructions.ts";
import type { Context } from "./context.ts";
import { partsOfBits, truthCode } from "./integer-domain.ts";
import { initialized, write } from "./operands.ts";
import { inputOf, lanes, operation } from "./operators.ts";
import {
  fixed,
  floatsFor,
  integersFor,
  laneCount,
  loadValue,
  normalize,
  resized,
  type Parts,
} from "./representation.ts";
import { bitsOf, truthParts, type Input } from "./scalars.ts";

type Formula = (c: Context, inputs: readonly Input[]) => Parts;

/** `reserved` says that the name came with `__builtin_` or a dot in front. */
export function arithmeticBuiltin(
  name: string,
  reserved: boolean,
  { lhs }: Call,
  args: readonly Value[],
): ((c: Context) => void) | undefined {
  const [first] = args;
  if (!first) return undefined;
  if (!lhs) {
    const builtin = reserved ? builtinNamed(`__builtin_${name}`) : undefined;
    const isIdle =
      name.startsWith(".REDUC") || (builtin?.effects === "const" && !builtin.setsErrno);
    return isIdle ? () => undefined : undefined;
  }
  const types = args.map((arg) => arg.type);
  const formula =
    (reserved ? byFormula(name, lhs.type, args) : undefined) ??
    laneByLane(name, reserved, lhs.type, types) ??
    whole(name, lhs.type, types);
  return (
    formula &&
    ((c) =>
      write(
        c,
        lhs,
        initialized(
          lhs.type,
          c.keepParts(
            lhs.type,
            formula(
              c,
              args.map((arg) => inputOf(c, arg)),
            ),
          ),
        ),
      ))
  );
}

function byFormula(name: string, type: Type, args: readonly Value[]): Formula | undefined {
  const formula = formulaOfCall(name.startsWith(".") ? name : `__builtin_${name}`, type, args);
  return (
    formula &&
    ((c, inputs) => formula(calculator(c), inputs.map(lanes)).flatMap(({ parts }) => parts))
  );
}

function calculator(c: Context): Calculator<Input> {
  const kept = (type: Type, parts: Parts): Input => ({ type, parts: c.keepParts(type, parts) });
  return {
    apply: (op, type, ...inputs) => kept(type, operation(c, op, type, inputs, false)),
    constant: (type, value) => inputOf(c, int(type, value)),
    call(name, type, ...inputs) {
      const operands = inputs.map((input) => input.type);
      if (name === "FMA") {
        c.computeOnHost(
          { op: "fma", type, operands },
          inputs.map(({ parts }) => parts),
        );
        return kept(type, loadValue(type, fixed(SCRATCH)));
      }
      const formula = laneByLane(`.${name}`, true, type, operands);
      if (!formula) throw unsupported(`'.${name}' on '${formatType(operands[0]!)}'`);
      return kept(type, formula(c, inputs));
    },
  };
}

function laneByLane(
  name: string,
  reserved: boolean,
  type: Type,
  types: readonly Type[],
): Formula | undefined {
  const [result, element] = [scalarOf(type), scalarOf(types[0]!)];
  if (types.some((each) => laneCount(each) !== laneCount(type) || each.kind === "complex"))
    return undefined;
  const plain = name.replace(/^\./, "").toLowerCase();
  const formula = isIntegerLike(element)
    ? reserved && isIntegerLike(result)
      ? onBits(plain, result, element)
      : undefined
    : types.every((each) => sameType(each, type))
      ? onFloat(plain, name.startsWith("."), element, types.length)
      : undefined;
  return (
    formula &&
    ((c, inputs) =>
      lanes(inputs[0]!).flatMap((_, i) =>
        formula(
          c,
          inputs.map((input) => lanes(input)[i]!),
        ),
      ))
  );
}

function onBits(name: string, result: IntegerLike, type: IntegerLike): Formula | undefined {
  if (type.bits > 64 || result.bits > 64) return undefined;
  // GCC passes the argument of `bswap16` as an `int`.
  const bits = name === "bswap16" ? Math.min(type.bits, 16) : type.bits;
  const as = integersFor(bits);
  const n = as.constant;
  const leadingZeros = (x: Code): Code => as.sub(as.clz(x), n(as.bits - bits));
  const formulas: Record<string, (x: Code) => Code> = {
    clz: leadingZeros,
    ctz: (x) => select(as.eqz(x), n(bits), as.ctz(x)),
    popcount: as.popcount,
    parity: (x) => as.and(as.popcount(x), n(1)),
    ffs: (x) => select(as.eqz(x), n(0), as.add(as.ctz(x), n(1))),
    clrsb: (x) => {
      const extended = normalize(x, bits, true);
      return as.sub(leadingZeros(as.xor(extended, as.ashr(extended, n(as.bits - 1)))), n(1));
    },
    bswap: (x) => swapBytes(as, x, bits),
  };
  const key = name.replace(/(ll?|imax|16|32|64)$/, "");
  if (!Object.hasOwn(formulas, key)) return undefined;
  return (_, [input]) => {
    const value = formulas[key]!(normalize(input!.parts[0]!, bits, false));
    return [
      normalize(
        resized(value, { bits, signed: false }, integersFor(result.bits)),
        result.bits,
        result.signed,
      ),
    ];
  };
}

function swapBytes(as: IntegerInstructions, x: Code, bits: number): Code {
  const bytes = Array.from({ length: bits / 8 }, (_, i) =>
    as.shl(
      as.and(as.lshr(x, as.constant(i * 8)), as.constant(0xff)),
      as.constant(bits - 8 - i * 8),
    ),
  );
  return bytes.reduce((a, b) => as.or(a, b));
}

function onFloat(name: string, internal: boolean, type: Type, arity: number): Formula | undefined {
  const as = floatsFor(type);
  if (!as) return undefined;
  const bits = as.kind === "f32" ? i32 : i64;
  const unary = {
    fabs: as.abs,
    floor: as.floor,
    ceil: as.ceil,
    trunc: as.trunc,
    rint: as.nearest,
    nearbyint: as.nearest,
    roundeven: as.nearest,
  };
  const key = name.replace(/f$/, "");
  if (arity === 1 && Object.hasOwn(unary, key))
    return (_, [x]) => [unary[key as keyof typeof unary](x!.parts[0]!)];
  if (arity === 1 && key === "sqrt" && internal) return (_, [x]) => [as.sqrt(x!.parts[0]!)];
  if (arity === 2 && key === "copysign")
    return (_, [x, y]) => [as.copysign(x!.parts[0]!, y!.parts[0]!)];
  if (arity !== 2 || key !== "xorsign") return undefined;
  const sign = bits.constant(1n << BigInt(bits.bits - 1));
  return (_, [x, y]) => [
    as.fromBits(bits.xor(as.toBits(x!.parts[0]!), bits.and(as.toBits(y!.parts[0]!), sign))),
  ];
}

const reductions: Readonly<Record<string, Operator>> = {
  PLUS: "plus",
  MIN: "min",
  MAX: "max",
  AND: "bit_and",
  IOR: "bit_ior",
  XOR: "bit_xor",
};
const overflowing = { ADD: "add", SUB: "sub", MUL: "mul" } as const;

/** GCC 12's tree codes for comparisons, from `LT_EXPR` on, as `.VCOND` holds them. */
const FIRST_COMPARISON_CODE = 108;
const comparisonCodes = "lt le gt ge ltgt eq ne unordered ordered unlt unle ungt unge uneq".split(
  " ",
);

function whole(name: string, type: Type, types: readonly Type[]): Formula | undefined {
  const element = scalarOf(type);
  const apply = (c: Context, op: Operator, to: Type, ...inputs: Input[]): Input => ({
    type: to,
    parts: c.keepParts(to, operation(c, op, to, inputs, false)),
  });
  const reduction = reductions[/^\.REDUC_([A-Z]+)$/.exec(name)?.[1] ?? ""];
  if (reduction)
    return (c, [vector]) => lanes(vector!).reduce((a, b) => apply(c, reduction, type, a, b)).parts;
  const checked = /^\.(ADD|SUB|MUL)_OVERFLOW$/.exec(name)?.[1] as
    keyof typeof overflowing | undefined;
  if (checked) {
    const narrow = [element, ...types].every((each) => isIntegerLike(each) && each.bits <= 64);
    return narrow
      ? (c, inputs) => withOverflow(c, overflowing[checked], element as IntegerLike, inputs)
      : undefined;
  }
  switch (name) {
    case ".DIVMOD":
      return (c, inputs) => [
        ...apply(c, "trunc_div", element, ...inputs).parts,
        ...apply(c, "trunc_mod", element, ...inputs).parts,
      ];
    case ".VCOND_MASK":
      return (c, inputs) => operation(c, "vec_cond", type, inputs, false);
    case ".VEC_CONVERT": {
      const [from, to] = [scalarOf(types[0]!).kind, element.kind];
      return (c, inputs) =>
        operation(
          c,
          from === to ? "convert" : to === "float" ? "float" : "fix_trunc",
          type,
          inputs,
          false,
        );
    }
    case ".VCOND":
    case ".VCONDU":
    case ".VCONDEQ":
      return (c, [a, b, yes, no, code]) => {
        const op = comparisonCodes[Number(code?.constant) - FIRST_COMPARISON_CODE] ?? "";
        if (!isOperator(op))
          throw unsupported(`${name} with the comparison code ${code?.constant}`);
        const mask = apply(c, op, vectorOf(boolType, laneCount(type)), a!, b!);
        return operation(c, "vec_cond", type, [mask, yes!, no!], false);
      };
    default:
      return undefined;
  }
}

/** The wrapped result and whether it differs from the exact one, as a complex number. */
function withOverflow(
  c: Context,
  op: "add" | "sub" | "mul",
  type: IntegerLike,
  inputs: readonly Input[],
): Parts {
  const d = c.integers;
  const operands = inputs.map((input) => bitsOf(c, input));
  const width = operands.every((each) => each.type.bits <= 32) && type.bits <= 32 ? 64 : 128;
  const [a, b] = operands.map((each) =>
    d.resize(each.value, each.type.bits, width, each.type.signed),
  );
  const exact = d.binary(op, a!, b!, width);
  const wrapped = d.resize(exact, width, type.bits, false);
  const fits = d.compare("eq", d.resize(wrapped, type.bits, width, type.signed), exact, width);
  const flag = truthParts(truthCode(d.not(fits)), integerType(type.bits, false));
  return [...partsOfBits(wrapped, type), ...flag];
}
