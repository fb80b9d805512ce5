/** Runs a rule on a typed pattern, along each path through its conditions. */
import { isIntegerLike, maximumOf, minimumOf, scalarOf, type Type } from "../../ir/core/types.ts";
import { applyVariant, predicateHolds, type Refusal } from "../../passes/rules/apply.ts";
import type { Pattern, Variant } from "../../passes/rules/rule.ts";
import { Floats } from "./floats.ts";
import {
  laneNumbers,
  lanesOf,
  Unmodelled,
  widthOf,
  type Danger,
  type Lane,
  type Leaf,
  type Tree,
} from "./meaning.ts";
import type { SmtTerm, Terms } from "../smt/terms.ts";
import { SymbolicHost } from "./symbolic-host.ts";
import { nodesOf, type Typing } from "./typings.ts";
import { bitLength } from "../../ir/support/bits.ts";

interface Matched {
  readonly host: SymbolicHost;
  readonly pattern: Tree;
  readonly captures: ReadonlyMap<string, Tree>;
}

/** The rule fires: it is right if no values meet the premises and one of the failures. */
export interface Rewrite extends Matched {
  readonly kind: "rewrite";
  readonly result: Tree;
  readonly premises: readonly SmtTerm[];
  readonly failures: readonly SmtTerm[];
}

export type Path =
  | Rewrite
  /** If the premises can hold, the rule builds ill-typed IR or misuses a word. */
  | { readonly kind: "fault"; readonly premises: readonly SmtTerm[]; readonly refusal: Refusal }
  | { readonly kind: "unmodelled"; readonly reason: string };

const MOST_PATHS = 20_000;

export function* pathsOf(terms: Terms, variant: Variant, typing: Typing): Generator<Path> {
  // Each run repeats the choices of the one before, up to the last that has another way left.
  const choices: boolean[] = [];
  for (let runs = 1; ; runs++) {
    let made = 0;
    const host = new SymbolicHost(terms, typing.layout, () => (choices[made++] ??= false));
    const path = follow(host, variant, typing);
    if (path) yield path;
    while (choices.at(-1)) choices.pop();
    if (choices.length === 0) return;
    choices[choices.length - 1] = true;
    if (runs === MOST_PATHS) break;
  }
  yield { kind: "unmodelled", reason: `its conditions have more than ${MOST_PATHS} paths` };
}

function follow(host: SymbolicHost, variant: Variant, typing: Typing): Path | undefined {
  try {
    const matched = match(host, variant.pattern, typing);
    if (!matched) return undefined;
    let fault: Refusal | undefined;
    const result = applyVariant(
      host,
      variant,
      matched.pattern.type,
      (name) => matched.captures.get(name),
      (refusal) => (fault ??= refusal.isFault ? refusal : undefined),
    );
    if (result) return rewrite(matched, result);
    return fault && { kind: "fault", premises: host.facts, refusal: fault };
  } catch (error) {
    if (error instanceof Unmodelled) return { kind: "unmodelled", reason: error.reason };
    throw error;
  }
}

/** The most general tree that the pattern matches, if on this path it does. */
function match(host: SymbolicHost, root: Pattern, { typeOf }: Typing): Matched | undefined {
  const nodes = nodesOf(root);
  const trees = new Map<Pattern, Tree | undefined>();
  let isCyclic = false;
  const build = (node: Pattern): Tree => {
    const known = trees.get(node);
    if (known) return known;
    const type = typeOf(node);
    const twins = new Set([node]);
    for (const { captures } of twins)
      for (const other of nodes)
        if (other.captures.some((name) => captures.includes(name))) twins.add(other);
    isCyclic ||= trees.has(node);
    for (const twin of twins) trees.set(twin, undefined);
    const [first, ...others] = [...twins]
      .filter(({ op }) => op !== undefined && !isCyclic)
      .map(({ op, operands }): Tree => {
        return {
          kind: "operation",
          code: op!,
          type,
          operands: operands.map(build),
          isFolded: false,
        };
      });
    const name = node.captures[0] ?? `#${nodes.indexOf(node)}`;
    const tree = first ?? newLeaf(host, name, type, [...twins]);
    for (const other of others) host.facts.push(host.equal(tree, other));
    for (const twin of twins) trees.set(twin, tree);
    return tree;
  };
  const pattern = build(root);
  if (isCyclic) return undefined;

  const captures = new Map<string, Tree>();
  for (const node of nodes) {
    const tree = build(node);
    if (node.integer !== undefined && !isNumber(host, tree, node.integer)) return undefined;
    if (!node.predicates.every((name) => predicateHolds(host, name, tree))) return undefined;
    for (const name of node.captures) captures.set(name, tree);
  }
  return { host, pattern, captures };
}

function isNumber(host: SymbolicHost, tree: Tree, number: bigint): boolean {
  const [value, scalar] = [host.integerOf(tree), scalarOf(tree.type)];
  if (!value || !isIntegerLike(scalar)) return false;
  const fits = minimumOf(scalar) <= number && number <= maximumOf(scalar);
  return (
    fits && host.decide(host.domain.compare("eq", value, host.domain.constant(number, value.bits)))
  );
}

const FIXED: Readonly<Record<string, bigint>> = {
  integer_zerop: 0n,
  integer_onep: 1n,
  integer_all_onesp: -1n,
  integer_minus_onep: -1n,
};

/** The predicates are tested afterwards. Here they only leave out values that must fail them. */
function newLeaf(host: SymbolicHost, name: string, type: Type, nodes: readonly Pattern[]): Leaf {
  const terms = host.domain;
  const bits = widthOf(type);
  const scalar = scalarOf(type);
  const predicates = nodes.flatMap((node) => node.predicates);
  const isUniform = predicates.some((each) => /^(integer_|real_|uniform_)/.test(each));
  const fixed = predicates.map((each) => FIXED[each]).find((each) => each !== undefined);
  const isMask = scalar.kind === "integer" && scalar.flavour === "bool";
  const lane = (index: number): SmtTerm => {
    const variable = (width: number): SmtTerm =>
      terms.resize(terms.variable(`${name} ${isUniform ? 0 : index}`, width), width, bits, isMask);
    if (fixed !== undefined) return terms.constant(fixed, bits);
    if (isMask || predicates.includes("zero_one_valued_p")) return variable(1);
    if (!predicates.includes("integer_pow2p") || bits === 1) return variable(bits);
    return terms.binary("shl", terms.constant(1n, bits), variable(bitLength(BigInt(bits - 1))));
  };
  const leaf: Leaf = { kind: "leaf", type, lane };
  if (isUniform || predicates.some((each) => /_CST$|^CONSTANT_CLASS_P$/.test(each)))
    host.traitsOf(leaf).isConstant = true;
  return leaf;
}

function rewrite(matched: Matched, result: Tree): Rewrite {
  const { host, pattern } = matched;
  const terms = host.domain;
  // Where lanes do not mix, one stands for all.
  const mixes = pattern.type.kind === "complex" || mixesLanes(pattern) || mixesLanes(result);
  const lanes = mixes ? laneNumbers(pattern.type) : [0];
  const before = lanes.map((lane) => host.meaning.of(pattern, lane));
  const after = lanes.map((lane) => host.meaning.of(result, lane));
  const dangersOf = (all: readonly Lane[]): SmtTerm[] =>
    all.flatMap(({ dangers }) => dangers.map(({ when }: Danger) => when));
  const excluded = new Set(dangersOf(before));
  const premises = [...host.facts, ...[...excluded].map((when) => terms.not(when))];
  if (host.flags.finiteMathOnly) {
    for (const [type, value] of before.flatMap(({ floats }) => floats))
      premises.push(new Floats(terms, type).isFinite(value));
  }
  const differences = before.flatMap(({ value }, i) => [
    differ(host, pattern.type, value, after[i]!.value),
    differInSignaling(host, pattern.type, value, after[i]!.value),
  ]);
  const failures = [
    ...differences,
    terms.any(dangersOf(after).filter((when) => !excluded.has(when))),
  ];
  return {
    ...matched,
    kind: "rewrite",
    result,
    premises,
    failures: failures.filter((each) => each !== terms.false),
  };
}

function mixesLanes(tree: Tree): boolean {
  if (tree.kind === "leaf") return false;
  const gathers = tree.type.kind !== "vector" || tree.code === "view_convert";
  return tree.operands.some(
    (operand) => (gathers && lanesOf(operand.type) !== lanesOf(tree.type)) || mixesLanes(operand),
  );
}

/** `-fsignaling-nans` tells two kinds of NaN apart, so that `x * 1` is no longer `x`. */
function differInSignaling(host: SymbolicHost, type: Type, a: SmtTerm, b: SmtTerm): SmtTerm {
  const terms = host.domain;
  const scalar = scalarOf(type);
  if (scalar.kind !== "float" || a === b || !host.semantics.signalingNans) return terms.false;
  const floats = new Floats(terms, scalar);
  const nans = terms.and(floats.test(a, "nan"), floats.test(b, "nan"));
  return terms.and(nans, terms.binary("xor", floats.isSignaling(a), floats.isSignaling(b)));
}

function differ(host: SymbolicHost, type: Type, a: SmtTerm, b: SmtTerm): SmtTerm {
  const terms = host.domain;
  const scalar = scalarOf(type);
  let alike = terms.compare("eq", a, b);
  if (alike === terms.true) return terms.false;
  if (scalar.kind === "float") {
    const floats = new Floats(terms, scalar);
    alike = terms.or(alike, terms.and(floats.test(a, "nan"), floats.test(b, "nan")));
    if (host.flags.signedZeros === false) alike = terms.or(alike, floats.compare("eq", a, b));
  }
  return terms.not(alike);
}
