/** Cheaper forms of statements that hold for the ranges of their operands. */
import {
  bitLength,
  checkedArithmetic,
  cTypes,
  int,
  make,
  relations,
  sameType,
  types,
} from "../../../ir/index.ts";
import type {
  Assign,
  Call,
  Cond,
  Draft,
  Func,
  IntegerType,
  Operator,
  Range,
  Ranges,
  Type,
  Value,
} from "../../../ir/index.ts";
import { makeOperation, type RuleTerm } from "../../rules/index.ts";

export function simplifyAssign(fn: Func, ranges: Ranges, assign: Assign): Draft | undefined {
  const { op, lhs, operands } = assign;
  const { type } = lhs;
  const [a, b] = operands as [Value, Value];
  if (type.kind !== "integer" || a?.type.kind !== "integer") return undefined;
  const rangeOf = (value: Value): Range | undefined => {
    const range = ranges.at(value, assign);
    return range?.isEmpty ? undefined : range;
  };
  const as = (code: Operator, ...values: Value[]): Draft => make.assign(lhs, code, ...values);
  const converted = (value: Value): Draft =>
    as(sameType(type, value.type) ? "copy" : "convert", value);

  switch (op) {
    case "trunc_div":
    case "trunc_mod": {
      const [x, y] = [rangeOf(a), rangeOf(b)];
      if (!x || !y || y.min <= 0n) return undefined;
      if (op === "trunc_mod") {
        const isBelow = x.max < y.min || (x.min >= 0n && ranges.decide("lt", a, b, assign));
        if (isBelow && -x.min < y.min) return as("copy", a);
      }
      const divisor = y.constant;
      if (x.min < 0n || !divisor || (divisor & (divisor - 1n)) !== 0n) return undefined;
      if (op === "trunc_mod") return as("bit_and", a, int(type, divisor - 1n));
      return as("rshift", a, int(cTypes(fn.layout).int, bitLength(divisor) - 1));
    }
    case "abs":
    case "absu": {
      const x = rangeOf(a);
      if (x && x.min >= 0n) return converted(a);
      return x && x.max <= 0n && op === "abs" ? as("negate", a) : undefined;
    }
    case "min":
    case "max": {
      const [lower, upper] = op === "min" ? [a, b] : [b, a];
      if (ranges.decide("le", a, b, assign)) return as("copy", lower);
      return ranges.decide("ge", a, b, assign) ? as("copy", upper) : undefined;
    }
    case "bit_and":
    case "bit_ior": {
      const [x, y] = [rangeOf(a), rangeOf(b)];
      if (!x || !y || x.isVarying || y.isVarying) return undefined;
      const [less, more] = op === "bit_and" ? [a, b] : [b, a];
      if (hasOnlyBitsOf(x, y)) return as("copy", less);
      return hasOnlyBitsOf(y, x) ? as("copy", more) : undefined;
    }
    case "convert": {
      const source = convertedInteger(fn, a);
      return source && fits(rangeOf(source), a.type) ? converted(source) : undefined;
    }
    case "eq":
    case "ne": {
      if (b.kind !== "int" || (b.value !== 0n && b.value !== 1n)) return undefined;
      const isMask = type.signed && (type.flavour === "bool" || type.bits === 1);
      if (isMask || !rangeOf(a)?.isWithin(0n, 1n)) return undefined;
      if ((op === "ne") === (b.value === 0n)) return converted(a);
      return sameType(type, a.type) && type.bits > 1 ? as("bit_xor", a, int(type, 1)) : undefined;
    }
    default:
      return undefined;
  }
}

/** `.ADD_OVERFLOW` and its kin as plain arithmetic, where it is known whether they overflow. */
export function simplifyCheckedCall(ranges: Ranges, call: Call): RuleTerm | undefined {
  const type = call.lhs?.type;
  if (call.lhs?.kind !== "ssa" || type?.kind !== "complex") return undefined;
  const checked = checkedArithmetic(call, ranges.scopeAt(call));
  if (checked?.overflows === undefined) return undefined;
  const element = type.element as IntegerType;
  const operands = call.operands as readonly Value[];
  const isExact = !checked.overflows && operands.every((each) => sameType(each.type, element));
  const working = isExact ? element : types.integer(element.bits, false);
  const convert = (to: IntegerType, term: RuleTerm): RuleTerm => {
    if (term.kind === "int") return int(to, term.value);
    return sameType(to, term.type) ? term : makeOperation("convert", to, term);
  };
  const result = makeOperation(
    checked.op,
    working,
    ...operands.map((each) => convert(working, each)),
  );
  const flag = int(element, Number(checked.overflows));
  return makeOperation("complex", type, convert(element, result), flag);
}

/** A test of a conversion that changes no value, as a test of what was converted. */
export function narrowCondition(fn: Func, ranges: Ranges, cond: Cond): Draft<Cond> | undefined {
  const [left, right] = cond.operands;
  const source = right.kind === "int" ? convertedInteger(fn, left) : undefined;
  if (!source || right.kind !== "int" || left.kind !== "ssa" || fn.useCount(left) > 1)
    return undefined;
  const constant = int(source.type as IntegerType, right.value);
  const isSame = constant.value === right.value && fits(ranges.at(source, cond), left.type);
  return isSame ? make.cond(cond.op, source, constant) : undefined;
}

/** An inequality that only one value passes, or only one fails, as a test for that value. */
export function conditionAsEquality(ranges: Ranges, cond: Cond): Draft<Cond> | undefined {
  const { op, operands } = cond;
  const [left, right] = operands;
  if (op === "eq" || op === "ne" || right.kind !== "int" || left.type.kind !== "integer") {
    return undefined;
  }
  const range = ranges.at(left, cond)!;
  const other = ranges.of(right)!;
  const passing = range.intersect(relations.rangeRelatedTo(relations.of[op], other)).constant;
  if (passing !== undefined) return make.cond("eq", left, int(left.type, passing));
  const failing = range.intersect(
    relations.rangeRelatedTo(relations.ORDERED ^ relations.of[op], other),
  ).constant;
  return failing === undefined ? undefined : make.cond("ne", left, int(left.type, failing));
}

/** Whether every bit that `a` may have is one that `b` surely has. */
function hasOnlyBitsOf(a: Range, b: Range): boolean {
  const { ones, unknown } = a.knownBits;
  return ((ones | unknown) & ~b.knownBits.ones) === 0n;
}

function fits(range: Range | undefined, type: Type): boolean {
  return type.kind === "integer" && !!range?.isWithin(types.minimumOf(type), types.maximumOf(type));
}

/** The integer name that a value is a conversion of, if that may get a new use. */
function convertedInteger(fn: Func, value: Value): Value | undefined {
  const definition = fn.definition(value);
  if (definition?.kind !== "assign" || definition.op !== "convert") return undefined;
  const source = definition.operands[0]!;
  const isPlain = source.kind === "ssa" && source.type.kind === "integer";
  return isPlain && !fn.occursInAbnormalPhi(source) ? source : undefined;
}
