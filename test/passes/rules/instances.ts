/** Makes random statements in the shape of a pattern, with types and constants at their edges. */
import { builtinDeclaration } from "../../../ir/builtins/index.ts";
import { float } from "../../../ir/core/float.ts";
import { cTypes, x86_64 } from "../../../ir/core/layout.ts";
import { isComparison, isOperator, operators } from "../../../ir/core/operators.ts";
import { composite } from "../../../ir/semantics/constant-bits.ts";
import {
  complexOf,
  integerType,
  isIntegerLike,
  sameType,
  scalarOf,
  vectorOf,
  type Type,
} from "../../../ir/core/types.ts";
import { int, local, type Constant, type SsaName, type Value } from "../../../ir/core/values.ts";
import { emitTerm, makeOperation, Simplifier } from "../../../passes/rules/index.ts";
import type { Pattern, Variant } from "../../../passes/rules/rule.ts";
import { typeFault } from "../../../passes/rules/typing.ts";
import { signedAs, truthTypeFor } from "../../../passes/rules/vocabulary/types.ts";
import type { Random } from "../../../ir/support/random.ts";
import { emptyFunction, testContext } from "./support.ts";

const c = cTypes(x86_64);
const integers = [c.signedChar, c.unsignedChar, c.short, c.int, c.unsigned, c.long, c.unsignedLong];
const types: Type[] = [
  ...integers,
  ...integers,
  c.bool,
  c.bool,
  integerType(1, true),
  integerType(2, true),
  integerType(3, false),
  c.voidPointer,
  c.float,
  c.double,
  vectorOf(c.signedChar, 2),
  vectorOf(c.unsigned, 2),
  vectorOf(c.float, 2),
  complexOf(c.int),
];
const flagSets = [
  {},
  {},
  {},
  { wrapv: true, wrapvPointer: true },
  { trapv: true },
  { trappingMath: false },
  { finiteMathOnly: true, signedZeros: false, trappingMath: false },
];
const floats = [0, -0, 1, -1, 2, 0.5, -3, 0.1, 1e30, 2 ** 24 + 1, Infinity, -Infinity, NaN];

/** A constant near an edge of its type, or near one of the numbers in `seen`. */
export function edgeValue(random: Random, type: Type, seen: bigint[] = []): Constant {
  if (type.kind === "float") return float(type, random.pick(floats));
  if (type.kind === "vector" || type.kind === "complex") {
    const lane = () => edgeValue(random, type.element, seen);
    const uniform = random.below(4) > 0 && lane();
    return composite(type, () => uniform || lane())!;
  }
  if (!isIntegerLike(type)) throw new TypeError(`no constant of a ${type.kind} type`);
  const bits = BigInt(type.bits);
  const top = 1n << (bits - 1n);
  const power = 1n << BigInt(random.below(type.bits));
  const near = seen.length > 0 && random.below(2) === 0 ? random.pick(seen) : undefined;
  const choices =
    near === undefined
      ? [
          0n,
          1n,
          -1n,
          2n,
          3n,
          -2n,
          7n,
          8n,
          31n,
          63n,
          32n,
          top,
          top - 1n,
          top - 2n,
          power,
          power - 1n,
          -power,
        ]
      : [
          near,
          near,
          near + 1n,
          near - 1n,
          -near,
          ~near,
          8n - near,
          32n - near,
          near * 2n,
          near ^ power,
        ];
  return int(type, random.below(12) === 0 ? random.below(256) : random.pick(choices));
}

class Misfit {}

/** A function that computes an instance of a pattern, unless the types that were drawn do not fit. */
export function instanceOf({ pattern }: Variant, random: Random) {
  const { fn, block } = emptyFunction(random.pick(flagSets));
  const { host } = new Simplifier(fn, testContext().context);
  const pool = Array.from({ length: 1 + random.below(3) }, () => random.pick(types));
  const draw = (fits: (type: Type) => boolean) =>
    random.pick(pool.some(fits) ? pool.filter(fits) : types.filter(fits));
  const isInteger = (type: Type) => type.kind === "integer";
  const isFloat = (type: Type) => scalarOf(type).kind === "float";
  const parameters: SsaName[] = [];
  const numbers: bigint[] = [];
  const captured = new Map<string, Value>();
  const richest = new Map<string, Pattern>();
  const weight = (node: Pattern) => (node.op ? 9 : node.predicates.length);
  for (const nodes = [pattern]; nodes.length > 0;) {
    const node = nodes.pop()!;
    nodes.push(...node.operands);
    for (const name of node.captures)
      if (weight(node) > weight(richest.get(name) ?? { ...node, op: undefined, predicates: [] }))
        richest.set(name, node);
  }

  const compute = (code: string, type: Type, operands: Value[]) => {
    if (type.kind === "complex" && isOperator(code) && isComparison(code)) throw new Misfit();
    if (typeFault(host, code, type, operands)) throw new Misfit();
    return emitTerm(fn, makeOperation(code, type, ...operands), { atEnd: block });
  };
  const leaf = (type: Type, constant: boolean): Value => {
    if (constant) return edgeValue(random, type, numbers);
    const name = fn.defaultName(local("x", type, true));
    parameters.push(name);
    if (!isInteger(type) || random.below(5) > 0) return name;
    return compute(random.pick(["bit_and", "bit_and", "lshift"]), type, [
      name,
      edgeValue(random, type, numbers),
    ]);
  };
  const operandTypes = (code: string, type: Type, count: number): Type[] => {
    if (!isOperator(code))
      return [...(builtinDeclaration(code, x86_64)?.type.parameters ?? Array(count).fill(type))];
    const lanes = (each: Type) => (each.kind === "vector") === (type.kind === "vector");
    if (isComparison(code)) {
      const plain = /^(eq|ne|[lg][te])$/.test(code);
      return Array(2).fill(draw((each) => lanes(each) && (plain || isFloat(each))));
    }
    if (operators[code].shape === "shift") return [type, random.below(3) ? c.int : type];
    switch (code) {
      case "convert":
        return [draw((each) => lanes(each) && (each.kind === "float") === (type.kind === "float"))];
      case "view_convert":
        return [draw((each) => each.size === type.size)];
      case "float":
        return [draw(isInteger)];
      case "fix_trunc":
        return [draw(isFloat)];
      case "absu":
        return [
          scalarOf(type).kind === "integer" && type.kind !== "complex"
            ? signedAs(type, true, x86_64)
            : type,
        ];
      case "cond":
        return [c.bool, type, type];
      case "vec_cond":
        return [truthTypeFor(type), type, type];
      case "pointer_plus":
        return [type, c.sizetype];
      case "pointer_diff":
        return [c.voidPointer, c.voidPointer];
      case "realpart":
      case "imagpart":
        return [complexOf(c.int)];
      case "complex":
        return [c.int, c.int];
      default:
        return Array(count).fill(type);
    }
  };
  const ownType = (node: Pattern): Type | undefined => {
    const { op = "" } = node;
    const known = node.captures.map((name) => captured.get(name)?.type).find(Boolean);
    if (known || op.startsWith("pointer_"))
      return known ?? (op === "pointer_plus" ? c.voidPointer : c.long);
    if (isOperator(op) && isComparison(op) && random.below(6) > 0) return c.bool;
    if (node.predicates.some((name) => /^real/i.test(name))) return draw(isFloat);
    if (!isOperator(op)) return builtinDeclaration(op, x86_64)?.type.result;
    return operators[op].shape === "special" || isComparison(op)
      ? undefined
      : node.operands
          .slice(0, operators[op].shape === "shift" ? 1 : 2)
          .map(ownType)
          .find(Boolean);
  };
  const build = (written: Pattern, type: Type): Value => {
    const node = written.op ? written : (richest.get(written.captures[0] ?? "") ?? written);
    let value = written.captures.map((name) => captured.get(name)).find(Boolean);
    if (!value && node.op) {
      const wanted = operandTypes(node.op, type, node.operands.length);
      const operands: Value[] = [];
      const isFree =
        isOperator(node.op) && (isComparison(node.op) || /convert|float|fix_/.test(node.op));
      const own = isFree ? node.operands.map(ownType).find(Boolean) : undefined;
      node.operands.forEach((operand, i) => operands.push(build(operand, own ?? wanted[i]!)));
      value = compute(node.op, type, operands);
    }
    const wantsConstant = node.predicates.some((name) => /integer|real|cst|constant/i.test(name));
    for (let tries = 0; !value && tries < 40; tries++) {
      const each = leaf(type, wantsConstant || random.below(16) === 0);
      if (node.predicates.every((name) => host.holds(name, each))) value = each;
    }
    if (!value || !sameType(value.type, type)) throw new Misfit();
    if (value.kind === "int") numbers.push(value.value);
    for (const name of written.captures) captured.set(name, value);
    return value;
  };
  try {
    const root = build(pattern, ownType(pattern) ?? random.pick(pool));
    return { fn, root: fn.definition(root)!, parameters, numbers };
  } catch (error) {
    if (error instanceof Misfit) return undefined;
    throw error;
  }
}
