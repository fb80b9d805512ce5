/** Spells out a rule's `for`, `:c`, `convert?` and `match` predicates, as plain patterns. */
import { isComparison, isOperator, operators, swapComparison } from "../../../ir/index.ts";
import type {
  Bindings,
  Body,
  OperationCode,
  Guard,
  Pattern,
  Result,
  Rule,
  Variant,
  WrittenPattern,
} from "../rule.ts";
import { ABSENT } from "./codes.ts";

export const MOST_VARIANTS = 20_000;

type Expansion = Pick<Variant, "pattern" | "guards">;

interface ExpansionScope {
  readonly bindings: Bindings;
  /** The groups of optional operations that are present. */
  readonly present: ReadonlySet<string>;
  /** Put before each capture, to keep those of a `match` apart from the rule's. */
  readonly prefix: string;
}

const known = new WeakMap<Rule, readonly Variant[]>();

/** Every plain pattern that a rule stands for, in the order in which they are tried. */
export function variantsOf(rule: Rule): readonly Variant[] {
  let variants = known.get(rule);
  if (!variants) {
    const loose = new Set<string>();
    walk(rule.pattern, ({ byValue, capture }) => byValue && loose.add(capture!));
    const byValue = [...loose].map((name) => [name, `${name}=`] as const);
    const written = loose.size > 0 ? separate(rule.pattern, loose) : rule.pattern;
    variants = rule.instances.flatMap((bindings) =>
      expandAll(written, bindings, "")
        .filter(({ pattern }) => pattern.op !== undefined && isPossible(rule.body, bindings))
        .map(({ pattern, guards }) => ({ rule, pattern, guards, bindings, byValue })),
    );
    known.set(rule, variants);
  }
  return variants;
}

/** The codes that a rule can have at its root, mostly found without expanding it. */
export function rootsOf(rule: Rule): Set<OperationCode> {
  const { op, group, flags } = rule.pattern;
  if (op === undefined || group !== undefined)
    return new Set(variantsOf(rule).map(({ pattern }) => pattern.op!));
  const roots = new Set<OperationCode>();
  for (const bindings of rule.instances) {
    const code = bindings.get(op) ?? op;
    roots.add(code).add(swapped(code, flags) ?? code);
  }
  return roots;
}

const counts = new WeakMap<WrittenPattern, number>();

/** At most how many patterns one turn of a rule expands to. */
export function countVariants(pattern: WrittenPattern): number {
  let count = counts.get(pattern);
  if (count !== undefined) return count;
  count = 2 ** groupsOf(pattern).length;
  walk(pattern, ({ flags, cases }) => {
    if (flags && /c/i.test(flags)) count! *= 2;
    if (cases)
      count! *= cases.reduce(
        (sum, each) => sum + each.instances.length * countVariants(each.pattern),
        0,
      );
  });
  counts.set(pattern, count);
  return count;
}

function walk(pattern: WrittenPattern, visit: (node: WrittenPattern) => unknown): void {
  visit(pattern);
  for (const operand of pattern.operands) walk(operand, visit);
}

function groupsOf(pattern: WrittenPattern): string[] {
  const groups = new Set<string>();
  walk(pattern, ({ group }) => group !== undefined && groups.add(group));
  return [...groups];
}

/** Gives `@0` another name than `@@0`. */
function separate(node: WrittenPattern, loose: ReadonlySet<string>): WrittenPattern {
  const renamed = node.capture !== undefined && loose.has(node.capture) && !node.byValue;
  const operands = node.operands.map((operand) => separate(operand, loose));
  return { ...node, operands, capture: renamed ? `${node.capture}=` : node.capture };
}

/** Whether some result uses only operators that exist. */
function isPossible(body: Body | undefined, bindings: Bindings): boolean {
  const exists = (result: Result): boolean =>
    result.kind !== "operation" ||
    (bindings.get(result.op) !== ABSENT && result.operands.every(exists));
  switch (body?.kind) {
    case undefined:
      return false;
    case "if":
      return isPossible(body.whenTrue, bindings) || isPossible(body.whenFalse, bindings);
    case "switch":
      return body.cases.some((each) => isPossible(each, bindings));
    case "with":
      return isPossible(body.body, bindings);
    case "result":
      return exists(body.result);
    case "accept":
    case "script":
      return true;
  }
}

function expandAll(pattern: WrittenPattern, bindings: Bindings, prefix: string): Expansion[] {
  const groups = groupsOf(pattern);
  return Array.from({ length: 2 ** groups.length }, (_, absent) => {
    const present = new Set(groups.filter((_group, i) => ((absent >> i) & 1) === 0));
    return expand(pattern, { bindings, present, prefix }, "");
  }).flat();
}

/** The code that takes the operands the other way round, if the flags ask for that. */
function swapped(code: OperationCode, flags: string | undefined): OperationCode | undefined {
  if (flags === undefined || !/c/i.test(flags)) return undefined;
  if (!isOperator(code)) return code;
  if (isComparison(code)) return swapComparison(code);
  return operators[code].commutative || flags.includes("C") ? code : undefined;
}

const NONE: readonly never[] = [];

function leaf(captures: readonly string[], predicate?: string, integer?: bigint): Pattern {
  const predicates = predicate === undefined ? NONE : [predicate];
  return { op: undefined, operands: NONE, captures, predicates, integer, singleUse: false };
}

function expand(node: WrittenPattern, scope: ExpansionScope, path: string): Expansion[] {
  const captures = node.capture === undefined ? NONE : [scope.prefix + node.capture];
  const own = leaf(captures, node.predicate, node.integer);
  if (node.op === undefined && !node.cases) return [{ pattern: own, guards: NONE }];

  let choices: { operands: readonly Pattern[]; guards: readonly Guard[] }[] = [
    { operands: NONE, guards: NONE },
  ];
  node.operands.forEach((operand, i) => {
    const ways = expand(operand, scope, `${path}${i}`);
    choices = choices.flatMap(({ operands, guards }) =>
      ways.map((way) => ({
        operands: operands.concat(way.pattern),
        guards: guards.concat(way.guards),
      })),
    );
  });
  if (node.group !== undefined && !scope.present.has(node.group))
    return choices.map(({ operands, guards }) => ({ pattern: both(operands[0]!, own)!, guards }));
  if (node.cases) {
    const prefix = `${scope.prefix}${path}/`;
    return choices.flatMap(({ operands, guards }) =>
      inline(node, operands, prefix).map((each) => ({
        pattern: both(each.pattern, own)!,
        guards: guards.concat(each.guards),
      })),
    );
  }
  const op = scope.bindings.get(node.op!) ?? node.op!;
  if (op === ABSENT) return [];
  const other = swapped(op, node.flags);
  const singleUse = node.flags?.includes("s") ?? false;
  const expansions: Expansion[] = [];
  for (const { operands, guards } of choices) {
    expansions.push({ pattern: { ...own, op, operands, singleUse }, guards });
    if (other === undefined || operands.length < 2) continue;
    const turned = [operands[1]!, operands[0]!, ...operands.slice(2)];
    expansions.push({ pattern: { ...own, op: other, operands: turned, singleUse }, guards });
  }
  return expansions;
}

/** Each case of a `match` predicate, with the operands of its use in place of its parameters. */
function inline(use: WrittenPattern, operands: readonly Pattern[], prefix: string): Expansion[] {
  return use.cases!.flatMap(({ source, pattern, body, instances, parameters }) =>
    instances.flatMap((bindings) =>
      expandAll(pattern, bindings, prefix).flatMap((each) => {
        const actual = new Map(parameters.map((name, i) => [prefix + name, operands[i]!]));
        const filled = substitute(each.pattern, actual);
        const guards = [...each.guards, { source, body, prefix, bindings }];
        return filled ? [{ pattern: both(filled, leaf([prefix]))!, guards }] : [];
      }),
    ),
  );
}

function substitute(pattern: Pattern, actual: Map<string, Pattern>): Pattern | undefined {
  const operands = pattern.operands.map((operand) => substitute(operand, actual));
  if (!operands.every((operand) => operand !== undefined)) return undefined;
  let result: Pattern | undefined = { ...pattern, operands };
  for (const capture of pattern.captures) {
    const operand = actual.get(capture);
    if (operand && result) result = both(result, operand);
    actual.delete(capture);
  }
  return result;
}

/** What matches both patterns, if anything can. */
function both(a: Pattern, b: Pattern): Pattern | undefined {
  let operands: readonly (Pattern | undefined)[] = a.op === undefined ? b.operands : a.operands;
  if (a.op !== undefined && b.op !== undefined) {
    if (a.op !== b.op || a.operands.length !== b.operands.length) return undefined;
    operands = a.operands.map((operand, i) => both(operand, b.operands[i]!));
  }
  if (!operands.every((operand) => operand !== undefined)) return undefined;
  if (a.integer !== undefined && b.integer !== undefined && a.integer !== b.integer)
    return undefined;
  return {
    op: a.op ?? b.op,
    operands,
    captures: a.captures.concat(b.captures),
    predicates: a.predicates.concat(b.predicates),
    integer: a.integer ?? b.integer,
    singleUse: a.singleUse || b.singleUse,
  };
}
