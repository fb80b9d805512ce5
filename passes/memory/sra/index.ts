/**
 * Splits local aggregates into scalars, and rewrites those and every other local whose address
 * has gone into SSA names.
 *
 *     p.x = a_1;                     p$x_4 = a_1;
 *     _2 = p.x;             =>       return p$x_4;
 *     return _2;
 *
 * A local is split only if all its accesses are in sight, at constant offsets. Where the whole is
 * used, the pieces are first stored back; where the whole is set, they are loaded anew. Stores
 * that nothing reads are left for `dse` and `dce`.
 *
 * GCC's counterparts are `esra` and `sra`. GCC also splits small aggregates that are only copied.
 */
import {
  printable,
  Builder,
  constants,
  isPlace,
  make,
  places,
  promoteLocals,
  sameType,
  types,
} from "../../../ir/index.ts";
import type {
  Func,
  Local,
  Operand,
  Place,
  Statement,
  Store,
  Type,
  Value,
} from "../../../ir/index.ts";
import { definePass, type FunctionPass, type PassContext } from "../../pass.ts";
import { contains, coversData, namedPiece, pieceOf, type Span } from "./pieces.ts";
import { locate, planReplacements, type Leaf } from "./plan.ts";

const description = { flag: "tree-sra", pure: true, run: scalarize };

export const esra: FunctionPass = definePass({
  ...description,
  name: "esra",
  summary: "as sra, among the early passes",
});
export const sra: FunctionPass = definePass({
  ...description,
  name: "sra",
  summary: "split local aggregates into scalars, and put locals into SSA form",
});

/** A leaf, and the variable that stands for it. */
interface Replacement extends Span {
  readonly scalar: Local;
  /** The leaf's own memory. */
  readonly home: Place;
}

function scalarize(fn: Func, { dump, count, allow }: PassContext): void {
  for (const variable of promoteLocals(fn, undefined, () => allow()))
    dump.detail`Now a gimple register: ${variable}`;
  const replacements = new Map<Local, Replacement[]>();
  const statements = new Set<Statement>();
  for (const { variable, leaves, accesses } of planReplacements(fn).values()) {
    if (!allow(accesses[0]?.statement)) continue;
    replacements.set(
      variable,
      leaves.map((leaf) => replacementFor(fn, variable, leaf)),
    );
    for (const { offset, bits, scalar } of replacements.get(variable)!) {
      dump.line`Created a replacement for ${variable} offset: ${offset}, size: ${bits}: ${scalar}`;
    }
    for (const { statement } of accesses) statements.add(statement);
    count("Scalarized aggregates");
    count("Scalar replacements created", leaves.length);
  }
  if (replacements.size === 0) return;

  const rewriter = new Rewriter(fn, replacements);
  for (const statement of statements) rewriter.rewrite(statement);
  for (const parameter of fn.parameters) rewriter.loadAtEntry(parameter);
  promoteLocals(
    fn,
    [...replacements.values()].flat().map((each) => each.scalar),
  );
}

function replacementFor(fn: Func, variable: Local, leaf: Leaf): Replacement {
  const parts: string[] = [];
  for (
    let place = namedPiece(variable, leaf, leaf.type, fn.layout);
    place && places.isComponent(place);
    place = place.base
  ) {
    parts.unshift(
      place.kind === "field"
        ? place.field.name
        : place.kind === "index" && place.index.kind === "int"
          ? String(place.index.value)
          : "",
    );
  }
  const path = parts.length > 0 ? parts : [leaf.offset / 8];
  const name = /^\w+$/.test(variable.name) ? [variable.name, ...path].join("$") : "SR";
  const scalar = places.local(name, leaf.type);
  return {
    offset: leaf.offset,
    bits: leaf.bits,
    scalar: variable.selfInitialized ? printable({ ...scalar, selfInitialized: true }) : scalar,
    home: pieceOf(variable, leaf, leaf.type, fn.layout),
  };
}

class Rewriter {
  readonly #fn: Func;
  readonly #replacements: ReadonlyMap<Local, readonly Replacement[]>;

  constructor(fn: Func, replacements: ReadonlyMap<Local, readonly Replacement[]>) {
    this.#fn = fn;
    this.#replacements = replacements;
  }

  /** The replaced leaves within an operand, with their offsets counted from its start. */
  #within(operand: Operand | undefined): Replacement[] {
    const at = operand && isPlace(operand) ? locate(operand) : undefined;
    const leaves = at && this.#replacements.get(at.variable);
    return leaves
      ? leaves
          .filter((leaf) => contains(at, leaf))
          .map((leaf) => ({ ...leaf, offset: leaf.offset - at.offset }))
      : [];
  }

  rewrite(statement: Statement): void {
    const fn = this.#fn;
    const before = new Builder(fn, { before: statement });
    if (statement.kind === "clobber") {
      for (const { scalar } of this.#within(statement.lhs))
        before.add({ ...statement, lhs: scalar });
    } else if (statement.kind === "load") {
      const [leaf] = this.#within(statement.operands[0]);
      if (leaf)
        fn.replace(
          statement,
          make.copy(statement.lhs, viewAs(before, statement.lhs.type, before.load(leaf.scalar))),
        );
    } else if (statement.kind === "store") {
      const [leaf] = this.#within(statement.lhs);
      if (types.isAggregate(statement.lhs.type)) this.#rewriteCopy(statement, before);
      else if (leaf)
        fn.replace(
          statement,
          make.store(leaf.scalar, viewAs(before, leaf.scalar.type, statement.operands[0] as Value)),
        );
    } else {
      for (const operand of statement.operands) storeBack(before, this.#within(operand));
      reload(new Builder(fn, { after: statement }), this.#within(statement.lhs));
    }
  }

  #rewriteCopy(copy: Store, before: Builder): void {
    const fn = this.#fn;
    const [target, source] = [copy.lhs, copy.operands[0]];
    const [sources, targets] = [this.#within(source), this.#within(target)];
    const after = new Builder(fn, { after: copy });
    if (!isPlace(source)) {
      for (const { scalar } of targets)
        after.add(make.store(scalar, constants.zeroOf(scalar.type)!));
      return;
    }
    const twin = (leaf: Replacement, among: readonly Replacement[]): Replacement | undefined =>
      among.find(
        (each) =>
          each.offset === leaf.offset &&
          each.bits === leaf.bits &&
          sameType(each.scalar.type, leaf.scalar.type),
      );
    const plain = !places.isVolatile(source) && !places.isVolatile(target);
    const dissolves = plain && sources.length > 0 && coversData(sources, source.type, 0);
    // Everything is read before anything is written, since the two sides may be one local.
    const values = new Map(sources.map((leaf) => [leaf, before.load(leaf.scalar)]));
    for (const [leaf, value] of values) {
      if (!dissolves) before.add(make.store(leaf.home, value));
      else if (!twin(leaf, targets))
        after.add(make.store(pieceOf(target, leaf, value.type, fn.layout), value));
    }
    for (const leaf of targets) {
      const same = twin(leaf, sources);
      const readsSource = plain && !dissolves;
      const value = same
        ? values.get(same)!
        : readsSource
          ? before.load(pieceOf(source, leaf, leaf.scalar.type, fn.layout))
          : after.load(leaf.home);
      after.add(make.store(leaf.scalar, value));
    }
    if (dissolves) fn.remove(copy);
  }

  loadAtEntry(parameter: Local): void {
    const leaves = this.#within(parameter);
    if (leaves.length > 0)
      reload(
        new Builder(this.#fn, { atEnd: this.#fn.splitEdge(this.#fn.entry.successors[0]!) }),
        leaves,
      );
  }
}

function storeBack(builder: Builder, leaves: readonly Replacement[]): void {
  for (const { home, scalar } of leaves) builder.add(make.store(home, builder.load(scalar)));
}

function reload(builder: Builder, leaves: readonly Replacement[]): void {
  const values = leaves.map((leaf) => builder.load(leaf.home));
  leaves.forEach((leaf, i) => builder.add(make.store(leaf.scalar, values[i]!)));
}

function viewAs(builder: Builder, type: Type, value: Value): Value {
  if (sameType(type, value.type)) return value;
  const areIntegers = [type, value.type].every(
    ({ kind }) => kind === "integer" || kind === "pointer",
  );
  return areIntegers
    ? builder.convert(type, value)
    : builder.computeAs(type, "view_convert", value);
}
