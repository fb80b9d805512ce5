/** Every operator as a C expression. Vectors and complex numbers go lane by lane. */
import { isComparison, type Comparison, type Operator } from "../../../core/operators.ts";
import type { ComplexType, IntegerLike, Type, VectorType } from "../../../core/types.ts";
import type { Value } from "../../../core/values.ts";
import { compose, loaded, lvalueAt, termOf, valueText, type Scope } from "./memory.ts";
import { comparison, fit, noOperator, scalarOperation, type CValue } from "./scalars.ts";
import { declare, unknownLayout } from "./types.ts";

export function operationText(
  scope: Scope,
  op: Operator,
  type: Type,
  operands: readonly Value[],
): string {
  const { types } = scope;
  for (const each of [type, ...operands.map((operand) => operand.type)]) {
    if (each.kind === "unknown") throw unknownLayout(each);
  }
  const [a, b, c] = operands as [Value, Value, Value];
  const text = (value: Value): string => valueText(scope, value);
  const withCopy = (body: string): string =>
    `({ ${declare(types.of(a.type), "whole")} = ${text(a)}; ${body}; })`;
  const piece = (of: Type, offset: Value | undefined, bits?: number): string => {
    const location = { base: "(void *) &whole", bits: offset?.kind === "int" ? offset.value : 0n };
    return lvalueAt(types, location, of, bits);
  };
  switch (op) {
    case "copy":
    case "paren":
      return text(a);
    case "cond":
      return `${text(a)} ? ${text(b)} : ${text(c)}`;
    case "view_convert":
      return withCopy(loaded(types, type, piece(type, undefined)));
    case "bit_field_ref":
      return withCopy(loaded(types, type, piece(type, c, b.kind === "int" ? Number(b.value) : 0)));
    case "bit_insert": {
      const target = piece(b.type, c, b.type.kind === "integer" ? b.type.bits : undefined);
      return withCopy(`${target} = ${text(b)}; ${loaded(types, type, "whole")}`);
    }
    case "realpart":
    case "imagpart":
      return lanesOf(scope, a)[op === "realpart" ? 0 : 1]!.text;
    case "complex":
      return compose(types, type, [text(a), text(b)]);
    default:
  }
  if (type.kind === "vector") return vectorOperation(scope, op, type, operands);
  if (type.kind === "complex") return complexOperation(scope, op, type, operands);
  if (isComparison(op) && a.type.kind === "vector") {
    const test = { text: `(${conditionText(scope, op, a, b)})`, type };
    return scalarOperation(scope, "ne", type, [test, { text: "0", type }]);
  }
  return scalarOperation(
    scope,
    op,
    type,
    operands.map((each) => termOf(scope, each)),
  );
}

/** True or false. Two vectors are equal if all their lanes are. */
export function conditionText(scope: Scope, op: Comparison, a: Value, b: Value): string {
  const { types } = scope;
  if (a.type.kind !== "vector") return comparison(types, op, termOf(scope, a), termOf(scope, b));
  const others = lanesOf(scope, b);
  const tests = lanesOf(scope, a).map((lane, i) => comparison(types, op, lane, others[i]!));
  return tests.join(op === "eq" ? " && " : " || ");
}

/** The lanes of a vector, the parts of a complex number, or a scalar alone. */
export function lanesOf(scope: Scope, value: Value): CValue[] {
  const { type } = value;
  if (value.kind === "composite") return value.elements.map((each) => termOf(scope, each));
  const text = valueText(scope, value);
  if (type.kind === "vector") {
    return Array.from({ length: type.length }, (_, i) => ({
      text: `${text}[${i}]`,
      type: type.element,
    }));
  }
  if (type.kind !== "complex") return [{ text, type }];
  return ["real", "imag"].map((part) => ({
    text: scope.types.isPair(type) ? `${text}.${part}` : `(__${part}__ ${text})`,
    type: type.element,
  }));
}

function vectorOperation(
  scope: Scope,
  op: Operator,
  type: VectorType,
  operands: readonly Value[],
): string {
  const { element, length } = type;
  const { types } = scope;
  const inputs = operands.map((operand) => lanesOf(scope, operand));
  const [a = [], b = [], c = []] = inputs;
  const apply = (operator: Operator, ...terms: CValue[]): CValue => ({
    text: scalarOperation(scope, operator, element, terms),
    type: element,
  });
  const make = (lane: (i: number) => CValue | string): string => {
    const lanes = Array.from({ length }, (_, i) => lane(i));
    const texts = lanes.map((each) => (typeof each === "string" ? each : each.text));
    return compose(types, type, texts);
  };
  const conversion = op.includes("float") ? "float" : op.includes("fix_") ? "fix_trunc" : "convert";
  const half = op.endsWith("_hi") === types.layout.bigEndian ? 0 : length;
  // Only the total of a reduction's lanes is specified. Neighbours are added up, as x86 does.
  const reduce = (sums: readonly CValue[], addend: (i: number) => string): string => {
    const group = a.length / length;
    return make((lane) => {
      const addends = Array.from({ length: group }, (_, i) => addend(lane * group + i));
      return fit(types, element as IntegerLike, `(${[wide(sums[lane]!), ...addends].join(" + ")})`);
    });
  };
  const wide = ({ text }: CValue): string =>
    `(${types.arithmetic(element as IntegerLike, false)}) ${text}`;
  switch (op) {
    case "constructor": {
      const lanes = inputs.flat();
      return make((i) => lanes[i] ?? "0");
    }
    case "vec_duplicate":
      return make(() => a[0]!);
    case "vec_cond":
      return make((i) => `${a[i]!.text} ? ${b[i]!.text} : ${c[i]!.text}`);
    case "vec_perm": {
      const [both, mask] = [[...a, ...b], operands[2]!];
      if (mask.kind === "composite") {
        const indexes = mask.elements.map((each) => (each.kind === "int" ? each.value : 0n));
        return make((i) => both[Number(indexes[i]! & BigInt(both.length - 1))]!);
      }
      const table = `${types.of(element)} both[] = { ${both.map(({ text }) => text).join(", ")} }`;
      return `({ ${table}; ${make((i) => `both[${c[i]!.text} & ${both.length - 1}]`)}; })`;
    }
    case "vec_unpack_lo":
    case "vec_unpack_hi":
    case "vec_unpack_float_lo":
    case "vec_unpack_float_hi":
    case "vec_unpack_fix_trunc_lo":
    case "vec_unpack_fix_trunc_hi":
      return make((i) => apply(conversion, a[half + i]!));
    case "vec_pack_trunc":
    case "vec_pack_fix_trunc":
    case "vec_pack_float":
      return make((i) => apply(conversion, a[i] ?? b[i - a.length]!));
    case "vec_widen_mult_lo":
    case "vec_widen_mult_hi":
      return make((i) => apply("widen_mult", a[half + i]!, b[half + i]!));
    case "vec_widen_mult_even":
    case "vec_widen_mult_odd": {
      const odd = op === "vec_widen_mult_odd" ? 1 : 0;
      return make((i) => apply("widen_mult", a[2 * i + odd]!, b[2 * i + odd]!));
    }
    case "widen_sum":
      return reduce(b, (i) => wide(a[i]!));
    case "dot_prod":
      return reduce(c, (i) => `${wide(a[i]!)} * ${wide(b[i]!)}`);
    case "sad":
      return reduce(c, (i) => {
        const [x, y] = [wide(a[i]!), wide(b[i]!)];
        return `(${a[i]!.text} > ${b[i]!.text} ? ${x} - ${y} : ${y} - ${x})`;
      });
    default:
      if (isComparison(op)) {
        const lane = (i: number): string => `-(${comparison(types, op, a[i]!, b[i]!)})`;
        return make((i) => fit(types, element as IntegerLike, lane(i)));
      }
      return (
        wholeVectorOperation(scope, op, type, operands) ??
        make((i) => apply(op, ...inputs.map((lanes) => lanes[i] ?? lanes[0]!)))
      );
  }
}

const vectorSymbols: Readonly<Record<string, string>> = {
  plus: "+",
  minus: "-",
  mult: "*",
  rdiv: "/",
  bit_and: "&",
  bit_ior: "|",
  bit_xor: "^",
};

/** The common operators stay vector operations, so that a timing of the C means something. */
function wholeVectorOperation(
  scope: Scope,
  op: Operator,
  type: VectorType,
  operands: readonly Value[],
): string | undefined {
  const { element } = type;
  const symbol = vectorSymbols[op];
  if (!symbol || (element.kind === "integer" && element.bits < element.size * 8)) return undefined;
  const wrapping = element.kind === "float" ? element : { ...element, signed: false };
  const cast = `(${scope.types.of({ ...type, element: wrapping })})`;
  const sides = operands.map((operand) => `${cast} ${valueText(scope, operand)}`);
  return `(${scope.types.of(type)}) (${sides.join(` ${symbol} `)})`;
}

function complexOperation(
  scope: Scope,
  op: Operator,
  type: ComplexType,
  operands: readonly Value[],
): string {
  const { element } = type;
  const inputs = operands.map((operand) => lanesOf(scope, operand));
  const [a, b] = inputs as [[CValue, CValue], [CValue, CValue]];
  const apply = (operator: Operator, ...terms: CValue[]): CValue => ({
    text: scalarOperation(scope, operator, element, terms),
    type: element,
  });
  const make = (real: CValue, imaginary: CValue): string =>
    compose(scope.types, type, [real.text, imaginary.text]);
  if (op === "conj") return make(a[0], apply("negate", a[1]));
  if (op === "mult" && element.kind === "integer") {
    const product = (i: 0 | 1, j: 0 | 1): CValue => apply("mult", a[i], b[j]);
    const real = apply("minus", product(0, 0), product(1, 1));
    return make(real, apply("plus", product(0, 1), product(1, 0)));
  }
  if (op === "mult" || op === "rdiv" || op === "trunc_div") {
    return operands.map((each) => valueText(scope, each)).join(op === "mult" ? " * " : " / ");
  }
  if (!["plus", "minus", "negate", "convert", "float", "fix_trunc"].includes(op)) {
    throw noOperator(op);
  }
  const part = (i: number): CValue => apply(op, ...inputs.map((parts) => parts[i]!));
  return make(part(0), part(1));
}
