/** The ways to give types to the nodes of a pattern. */
import { cTypes, integerOfWidth, x86_64, type DataLayout } from "../../ir/core/layout.ts";
import { isComparison, isOperator, operators } from "../../ir/core/operators.ts";
import { builtinDeclaration } from "../../ir/builtins/index.ts";
import { complexOf, sameType, scalarOf, vectorOf, type Type } from "../../ir/core/types.ts";
import { operatorFault } from "../../ir/verify/operator-types.ts";
import type { OperationCode, Pattern } from "../../passes/rules/rule.ts";
import { truthTypeFor } from "../../passes/rules/vocabulary/types.ts";

export const layout: DataLayout = x86_64;
export const LANES = 2;
export const usualWidths: readonly number[] = [8, 16, 32, 64];

const c = cTypes(layout);

export interface Typing {
  /** The types that were chosen, from the root down, without those of comparisons. */
  readonly label: string;
  readonly typeOf: (node: Pattern) => Type;
}

/** `int8`, `uint64`, `_Bool`, `pointer`, `float`, `vector of int8`. */
export function typeLabel(type: Type): string {
  if (type.kind === "vector") return `vector of ${typeLabel(type.element)}`;
  if (type.kind === "complex") return `complex ${typeLabel(type.element)}`;
  if (type.kind !== "integer") return type.kind === "float" ? type.name : type.kind;
  if (type.flavour === "bool") return type.signed ? `mask${type.bits}` : "_Bool";
  return `${type.signed ? "" : "u"}int${type.bits}`;
}

export function nodesOf(pattern: Pattern): Pattern[] {
  const nodes = [pattern];
  for (const node of nodes) nodes.push(...node.operands);
  return nodes;
}

/** Every typing under which the pattern is valid IR, narrow signed integers first. */
export function* typingsOf(pattern: Pattern, widths: readonly number[]): Generator<Typing> {
  const nodes = nodesOf(pattern);
  const classOf = sameTypeClasses(nodes);
  const count = Math.max(...classOf.values()) + 1;
  const operations = nodes.filter(({ op }) => op !== undefined);
  const classesWhere = (pick: (node: Pattern) => Pattern | false | undefined): Set<number> =>
    new Set(operations.flatMap((node) => pick(node) || []).map((node) => classOf.get(node)!));
  const truths = classesWhere((node) => shapeOf(node.op!) === "comparison" && node);
  const masks = classesWhere((node) => node.op === "vec_cond" && node.operands[0]);
  const shifted = classesWhere((node) => shapeOf(node.op!) === "shift" && node);
  const counts = [...classesWhere((node) => shapeOf(node.op!) === "shift" && node.operands[1])]
    .filter((each) => !shifted.has(each))
    .sort((a, b) => a - b);

  const integers = widths.flatMap((bits) =>
    [true, false].map((signed) => integerOfWidth(bits, signed, layout)),
  );
  const lanes = [...integers.filter(({ bits, size }) => bits === size * 8), c.float, c.double];
  const vectors = lanes.map((lane) => vectorOf(lane, LANES));
  const maskTypes = [...new Set(vectors.map(truthTypeFor))];
  const hasComplex = operations.some(({ op }) => /^(complex|conj|realpart|imagpart)$/.test(op!));
  const values: Type[] = [...integers, c.bool, c.voidPointer, c.float, c.double, ...vectors];
  if (hasComplex) values.push(...lanes.map(complexOf));

  const chosen: Type[] = [];
  const typeIn = (types: readonly Type[]) => (node: Pattern) => types[classOf.get(node)!]!;
  const candidates = (index: number): readonly Type[] => {
    if (truths.has(index)) return [c.bool, c.int, ...maskTypes];
    // Each further count multiplies the work, and seldom tells anything new.
    if (counts.indexOf(index) > 0) return [...new Set([chosen[counts[0]!]!, c.int])];
    return masks.has(index) ? [...maskTypes, ...vectors] : values;
  };
  const lastClass = (node: Pattern): number =>
    Math.max(...[node, ...node.operands].map((each) => classOf.get(each)!));
  const checks = Array.from({ length: count }, (_, index) =>
    operations.filter((node) => lastClass(node) === index),
  );
  function* assign(index: number): Generator<Typing> {
    if (index === count) {
      const named = chosen.filter((_, i) => !truths.has(i));
      const label = (named.length > 0 ? named : chosen).map(typeLabel).join(", ");
      yield { label, typeOf: typeIn([...chosen]) };
      return;
    }
    const typeOf = typeIn(chosen);
    for (const type of candidates(index)) {
      chosen[index] = type;
      if (checks[index]!.every((node) => occurs(node.op!, typeOf(node), node.operands.map(typeOf))))
        yield* assign(index + 1);
    }
  }
  yield* assign(0);
}

const shapeOf = (code: OperationCode): string | undefined =>
  isOperator(code) ? operators[code].shape : undefined;

/** Numbers the sets of nodes that must have one type, from the root down. */
function sameTypeClasses(nodes: readonly Pattern[]): Map<Pattern, number> {
  const parents = new Map<Pattern | string, Pattern | string>();
  const find = (key: Pattern | string): Pattern | string =>
    parents.has(key) ? find(parents.get(key)!) : key;
  const join = (first: Pattern | undefined, ...others: (Pattern | string)[]): void => {
    for (const other of others)
      if (find(other) !== find(first!)) parents.set(find(other), find(first!));
  };
  for (const node of nodes) {
    const { op = "", operands } = node;
    const shape = shapeOf(op);
    join(node, ...node.captures);
    if (shape === "uniform" || shape === "integral") join(node, ...operands);
    else if (shape === "shift" || op === "pointer_plus") join(node, operands[0]!);
    else if (shape === "comparison" || op === "pointer_diff" || op === "complex")
      join(operands[0], operands[1]!);
    else if (op === "cond" || op === "vec_cond") join(node, ...operands.slice(1));
  }
  const roots = [...new Set(nodes.map(find))];
  return new Map(nodes.map((node) => [node, roots.indexOf(find(node))]));
}

/** The verifier lets other arithmetic on pointers pass, but nothing makes it. */
const ON_POINTERS =
  /^(copy|paren|convert|view_convert|cond|min|max|bit_(and|ior|xor)|pointer_plus)$/;

function occurs(code: OperationCode, type: Type, operands: readonly Type[]): boolean {
  const [first = type] = operands;
  if (!isOperator(code)) {
    const signature = builtinDeclaration(code, layout)?.type;
    if (signature)
      return (
        sameType(signature.result, type) &&
        signature.parameters.every((each, i) => operands[i] && sameType(each, operands[i]))
      );
    if (/^\.(POPCOUNT|PARITY|CL|CTZ|FFS)/.test(code))
      return first.kind === "integer" && first.bits > 1 && type === c.int;
    return type.kind === "float" && operands.every((each) => each === type);
  }
  if (type.kind === "pointer" && !ON_POINTERS.test(code)) return false;
  if (isComparison(code) && type.kind === "vector" && type !== truthTypeFor(first)) return false;
  if (code === "vec_cond" && scalarOf(first).size !== scalarOf(type).size) return false;
  if (code === "bit_field_ref" || code === "bit_insert") return true;
  return !operatorFault(
    code,
    type,
    operands.map((each) => ({ kind: "zero", type: each })),
  );
}
