/** The ways to give types to the nodes of a pattern. */
import { cTypes, integerOfWidth, x86_64, type DataLayout } from "../../ir/core/layout.ts";
import { isOperator, operators } from "../../ir/core/operators.ts";
import { builtinDeclaration } from "../../ir/builtins/index.ts";
import { sameType, scalarOf, type Type } from "../../ir/core/types.ts";
import { operatorFault } from "../../ir/verify/operator-types.ts";
import type { OperationCode, Pattern } from "../../passes/rules/rule.ts";
import { isInScope } from "../../passes/rules/scope.ts";
import { truthTypeFor } from "../../passes/rules/vocabulary/types.ts";

/** Types that are tried in every combination. */
export interface Family {
  readonly layout: DataLayout;
  /** C's everyday types, for which a rule must also be well typed. */
  readonly isUsual: boolean;
  readonly values: readonly Type[];
  /** For a comparison of scalars. */
  readonly truths: readonly Type[];
  /** For a shift count, besides the type of what is shifted. By default the `values`. */
  readonly counts?: readonly Type[] | undefined;
  /** Leaves out the typings that have no such type, since other families have tried them. */
  readonly matters?: ((type: Type) => boolean) | undefined;
}

export interface Typing {
  readonly layout: DataLayout;
  /** The types that were chosen, from the root down, without the usual ones of comparisons. */
  readonly label: string;
  /** As `label`, with them. */
  readonly key: string;
  readonly typeOf: (node: Pattern) => Type;
}

/** `int8`, `uint64`, `_Bool`, `pointer`, `float`, `vector of int8`, `vector of 4 int8`. */
export function typeLabel(type: Type): string {
  if (type.kind === "vector")
    return `vector of ${type.length === 2 ? "" : `${type.length} `}${typeLabel(type.element)}`;
  if (type.kind === "complex") return `complex ${typeLabel(type.element)}`;
  if (type.kind !== "integer") return type.kind === "float" ? type.name : type.kind;
  if (type.flavour === "bool") return type.signed ? `mask${type.bits}` : "_Bool";
  return `${type.flavour === "enum" ? "enum " : ""}${type.signed ? "" : "u"}int${type.bits}`;
}

export function nodesOf(pattern: Pattern): Pattern[] {
  const nodes = [pattern];
  for (const node of nodes) nodes.push(...node.operands);
  return nodes;
}

/** The classes of a pattern's nodes, and those whose types its operations restrict. */
interface Roles {
  readonly classOf: ReadonlyMap<Pattern, number>;
  readonly count: number;
  readonly operations: readonly Pattern[];
  readonly truths: ReadonlySet<number>;
  readonly masks: ReadonlySet<number>;
  /** For the class of each shift count, that of what it shifts. */
  readonly counts: ReadonlyMap<number, number>;
  readonly fixed: ReadonlyMap<number, readonly Type[]>;
}

function rolesOf(pattern: Pattern, layout: DataLayout): Roles {
  const nodes = nodesOf(pattern);
  const classOf = sameTypeClasses(nodes);
  const operations = nodes.filter(({ op }) => op !== undefined);
  const truths = new Set<number>();
  const masks = new Set<number>();
  const counts = new Map<number, number>();
  const fixed = new Map<number, readonly Type[]>();
  const pointer = [cTypes(layout).voidPointer];
  const offset = [true, false].map((signed) => integerOfWidth(layout.pointerBits, signed, layout));
  for (const node of operations) {
    const classes = [node, ...node.operands].map((each) => classOf.get(each)!);
    const [own, first, second] = classes as [number, number, number];
    const shape = shapeOf(node.op!);
    const signature = shape ? undefined : builtinDeclaration(node.op!, layout)?.type;
    if (shape === "comparison") truths.add(own);
    else if (shape === "shift") counts.set(second, own);
    else if (node.op === "vec_cond") masks.add(first);
    else if (node.op === "pointer_plus") fixed.set(own, pointer).set(second, offset);
    else if (node.op === "pointer_diff") fixed.set(own, offset).set(first, pointer);
    for (const [i, type] of (signature
      ? [signature.result, ...signature.parameters]
      : []
    ).entries())
      if (i < classes.length) fixed.set(classes[i]!, [type]);
  }
  for (const shifted of new Set(counts.values())) counts.delete(shifted);
  const count = Math.max(...classOf.values()) + 1;
  return { classOf, count, operations, truths, masks, counts, fixed };
}

/** How many types of a pattern can be chosen freely: 3 for `(convert (convert @0))`. */
export function freeClassesOf(pattern: Pattern): number {
  const { count, truths, masks, counts, fixed } = rolesOf(pattern, x86_64);
  return count - new Set([...truths, ...masks, ...counts.keys(), ...fixed.keys()]).size;
}

/** Every typing from a family under which the pattern is valid IR that rules may match. */
export function* typingsOf(pattern: Pattern, family: Family): Generator<Typing> {
  const { layout, values, matters } = family;
  const { classOf, count, operations, truths, masks, counts, fixed } = rolesOf(pattern, layout);
  const c = cTypes(layout);
  const vectors = values.filter(({ kind }) => kind === "vector");
  const maskTypes = [...new Set(vectors.map(truthTypeFor))];
  const firstCount = Math.min(...counts.keys());

  const chosen: Type[] = [];
  const typeIn = (types: readonly Type[]) => (node: Pattern) => types[classOf.get(node)!]!;
  const candidates = (index: number): readonly Type[] => {
    if (fixed.has(index)) return fixed.get(index)!;
    if (truths.has(index)) return [...family.truths, ...maskTypes];
    const shifted = counts.get(index);
    if (shifted === undefined) return masks.has(index) ? [...maskTypes, ...vectors] : values;
    // Each further count multiplies the work, and seldom tells anything new.
    if (index > firstCount) return [...new Set([chosen[firstCount]!, c.int])];
    if (!family.counts || shifted > index) return values;
    return [...new Set([...family.counts, chosen[shifted]!])];
  };
  const lastClass = (node: Pattern): number =>
    Math.max(...[node, ...node.operands].map((each) => classOf.get(each)!));
  const checks = Array.from({ length: count }, (_, index) =>
    operations.filter((node) => lastClass(node) === index),
  );
  const isPlainTruth = (type: Type, i: number): boolean =>
    truths.has(i) && (type === c.bool || type === c.int || type.kind === "vector");
  function* assign(index: number): Generator<Typing> {
    if (index === count) {
      if (matters && !chosen.some(matters)) return;
      const key = chosen.map(typeLabel).join(", ");
      const named = chosen.filter((type, i) => !isPlainTruth(type, i));
      const label = named.map(typeLabel).join(", ") || key;
      yield { layout, label, key, typeOf: typeIn([...chosen]) };
      return;
    }
    const typeOf = typeIn(chosen);
    const isValid = (node: Pattern): boolean =>
      occurs(node.op!, typeOf(node), node.operands.map(typeOf), layout);
    for (const type of candidates(index)) {
      chosen[index] = type;
      if (checks[index]!.every(isValid)) yield* assign(index + 1);
    }
  }
  yield* assign(0);
}

/** A function in a pattern that has no prototype, as internal functions have none. */
export function untypedCallIn(pattern: Pattern): OperationCode | undefined {
  return nodesOf(pattern).find(({ op }) => op && !isOperator(op) && !builtinDeclaration(op, x86_64))
    ?.op;
}

const shapeOf = (code: OperationCode): string | undefined =>
  isOperator(code) ? operators[code].shape : undefined;

/** Numbers the sets of nodes that must have one type, from the root down. */
export function sameTypeClasses(nodes: readonly Pattern[]): Map<Pattern, number> {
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

function occurs(
  code: OperationCode,
  type: Type,
  types: readonly Type[],
  layout: DataLayout,
): boolean {
  const [first = type] = types;
  const operands = types.map((each) => ({ kind: "zero", type: each }) as const);
  if (isOperator(code)) {
    const takesPositions = code === "bit_field_ref" || code === "bit_insert";
    return (
      (takesPositions || !operatorFault(code, type, operands)) && isInScope(code, type, operands)
    );
  }
  const signature = builtinDeclaration(code, layout)?.type;
  if (signature)
    return (
      sameType(signature.result, type) &&
      signature.parameters.every((each, i) => types[i] && sameType(each, types[i]))
    );
  const lane = scalarOf(first);
  if (first.kind === "complex") return false;
  if (!/^\.(POPCOUNT|PARITY|CL|CTZ|FFS)/.test(code))
    return lane.kind === "float" && types.every((each) => each === type);
  if (lane.kind !== "integer" || lane.bits === 1) return false;
  return type === first ? lane.bits >= 8 : lane === first && type === cTypes(layout).int;
}
