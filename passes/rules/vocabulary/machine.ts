/** The values of the C++ in a rule, and integer arithmetic on them in any `Domain`. */
import { types, type BitOperation, type Type } from "../../../ir/index.ts";
import type { Host } from "../host.ts";
import type { CInteger, OperationCode } from "../rule.ts";

/** A C integer or `widest_int`; or a `wide_int`, which keeps its precision in any arithmetic. */
export interface Integer<V> extends CInteger {
  readonly kind: "number" | "wide";
  readonly value: V;
}

export interface Tree<T> {
  readonly kind: "tree";
  readonly tree: T;
  /** `TREE_OVERFLOW`. */
  readonly overflow?: boolean;
}

/** `&variable`. */
export interface Reference {
  readonly kind: "reference";
  readonly set: (value: number) => void;
}

/** A `number` is an `int` whose value is known, and `null` is `NULL_TREE`. */
export type Datum<T, V> =
  boolean | number | OperationCode | null | Type | Integer<V> | Tree<T> | Reference;

/** Ends the evaluation of a rule that asked for something senseless, as the precision of NULL. */
export class Inapplicable {
  readonly reason: string;

  constructor(reason: string) {
    this.reason = reason;
  }
}

export const INT: CInteger = { bits: 32, signed: true };
export const WIDEST: CInteger = { bits: 192, signed: true };

/** The largest number that can be asked for as a width or a count of lanes. */
const LARGEST_COUNT = 128;

const DIVISIONS = new Set<BitOperation>(["udiv", "sdiv", "urem", "srem"]);

export type CComparison = "==" | "!=" | "<" | "<=" | ">" | ">=";

export class Machine<T, V, B> {
  readonly host: Host<T, V, B>;
  /** What `type` stands for. */
  readonly resultType: Type;

  constructor(host: Host<T, V, B>, resultType: Type) {
    this.host = host;
    this.resultType = resultType;
  }

  /** A type; for a value, as many of GCC's functions allow, its type. */
  type(datum: Datum<T, V> | undefined): Type {
    if (typeof datum === "object" && datum !== null) {
      if (datum.kind === "tree") return this.host.typeOf(datum.tree);
      if ("size" in datum) return datum;
    }
    throw new Inapplicable("a type is needed");
  }

  isTree(datum: Datum<T, V> | undefined): datum is Tree<T> {
    return typeof datum === "object" && datum?.kind === "tree";
  }

  tree(datum: Datum<T, V> | undefined): T {
    if (this.isTree(datum)) return datum.tree;
    throw new Inapplicable(datum === null ? "it is NULL_TREE" : "a tree is needed");
  }

  wrap(tree: T | undefined): Tree<T> | null {
    return tree === undefined ? null : { kind: "tree", tree };
  }

  /** The value of an integer constant or uniform vector; nothing for any other tree. */
  constant(datum: Datum<T, V> | undefined): Integer<V> | undefined {
    const tree = this.tree(datum);
    const value = this.host.integerOf(tree);
    return value === undefined ? undefined : this.wide(value, this.shape(this.host.typeOf(tree)));
  }

  /** The width and sign of an integer or pointer type, or of a vector's lanes. */
  shape(type: Type): CInteger {
    const scalar = types.scalarOf(type);
    if (types.isIntegerLike(scalar) && type.kind !== "complex") return scalar;
    throw new Inapplicable("an integer type is needed");
  }

  wide(value: V, { bits, signed }: CInteger): Integer<V> {
    return { kind: "wide", value, bits, signed };
  }

  literal(value: bigint, { bits, signed }: CInteger, kind: "number" | "wide"): Integer<V> {
    return { kind, value: this.host.domain.constant(value, bits), bits, signed };
  }

  integer(datum: Datum<T, V> | undefined): Integer<V> {
    if (typeof datum === "number" || typeof datum === "boolean")
      return this.literal(BigInt(datum), INT, "number");
    if (typeof datum === "object" && (datum?.kind === "number" || datum?.kind === "wide"))
      return datum;
    const constant = this.isTree(datum) ? this.constant(datum) : undefined;
    if (constant) return constant;
    throw new Inapplicable("an integer constant is needed");
  }

  /** Converts as C does, or extends by the sign that is given. */
  cast(from: Integer<V>, to: CInteger, kind: "number" | "wide", signed = from.signed): Integer<V> {
    const { domain } = this.host;
    if (from.bits === to.bits && from.signed === to.signed && from.kind === kind) return from;
    const value =
      from.bits === to.bits ? from.value : domain.resize(from.value, from.bits, to.bits, signed);
    return { kind, value, bits: to.bits, signed: to.signed };
  }

  /** A small number, such as a precision, that the rest of the evaluation depends on. */
  count(datum: Datum<T, V> | undefined): number {
    if (typeof datum === "number") return datum;
    const integer = this.integer(datum);
    const known = this.host.known(integer.value);
    if (known !== undefined && known <= LARGEST_COUNT) return Number(known);
    for (let each = 0; known === undefined && each <= LARGEST_COUNT; each++)
      if (this.compare("==", integer, each)) return each;
    throw new Inapplicable(`a number from 0 to ${LARGEST_COUNT} is needed`);
  }

  truth(datum: Datum<T, V> | undefined): boolean {
    if (typeof datum !== "object" || datum === null) return Boolean(datum);
    return datum.kind === "number" || datum.kind === "wide" ? this.compare("!=", datum, 0) : true;
  }

  /** Two operands at one width: that of the `wide_int` among them, or else as C promotes them. */
  unify(left: Datum<T, V> | undefined, right: Datum<T, V> | undefined): [Integer<V>, Integer<V>] {
    const [a, b] = [this.integer(left), this.integer(right)];
    let to: CInteger;
    if (a.kind !== b.kind) to = a.kind === "wide" ? a : b;
    else if (a.kind === "wide" && a.bits !== b.bits)
      throw new Inapplicable(`wide_ints of ${a.bits} and ${b.bits} bits do not mix`);
    else if (a.kind === "wide") to = a;
    else if (a.bits < 32 && b.bits < 32) to = INT;
    else to = a.bits > b.bits || (a.bits === b.bits && !a.signed) ? a : b;
    const kind = a.kind === "wide" ? "wide" : b.kind;
    return [this.cast(a, to, kind), this.cast(b, to, kind)];
  }

  compare(
    relation: CComparison,
    left: Datum<T, V> | undefined,
    right: Datum<T, V> | undefined,
    signed?: boolean,
  ): boolean {
    const [a, b] = this.unify(left, right);
    const { host } = this;
    if (relation === "==" || relation === "!=")
      return (
        host.decide(host.domain.compare("eq", a.value, b.value, a.bits)) === (relation === "==")
      );
    const [x, y] = relation === "<" || relation === ">=" ? [a, b] : [b, a];
    const less = host.domain.compare(
      (signed ?? a.signed) ? "slt" : "ult",
      x.value,
      y.value,
      a.bits,
    );
    return host.decide(less) === (relation.length === 1);
  }

  apply(
    op: BitOperation,
    left: Datum<T, V> | undefined,
    right: Datum<T, V> | undefined,
  ): Integer<V> {
    const [a, b] = this.unify(left, right);
    if (DIVISIONS.has(op) && !this.truth(b)) throw new Inapplicable("it divides by zero");
    return { ...a, value: this.host.domain.binary(op, a.value, b.value, a.bits) };
  }

  /** A count that is negative or too large shifts every bit out. */
  shift(op: "shl" | "lshr" | "ashr", a: Integer<V>, by: Datum<T, V> | undefined): Integer<V> {
    const { domain } = this.host;
    const count = this.integer(by);
    const width = Math.max(count.bits, 16);
    const wide = domain.resize(count.value, count.bits, width, false);
    const fits = domain.compare("ult", wide, domain.constant(BigInt(a.bits), width), width);
    const shift = (amount: V): V => domain.binary(op, a.value, amount, a.bits);
    const empty = domain.constant(0n, a.bits);
    const beyond = op === "ashr" ? shift(domain.constant(BigInt(a.bits - 1), a.bits)) : empty;
    const within = shift(domain.resize(wide, width, a.bits, false));
    return { ...a, value: domain.select(fits, within, beyond, a.bits) };
  }

  /** The constant of `type` that is congruent to an integer. */
  build(type: Type, datum: Datum<T, V> | undefined): Tree<T> {
    const { value } = this.cast(this.integer(datum), this.shape(type), "wide");
    return { kind: "tree", tree: this.host.integer(type, value) };
  }
}

/** A function, macro or constant of GCC that a rule can use. */
export interface Word {
  /** How many arguments it takes. */
  readonly least: number;
  readonly most: number;
  readonly run: Meaning;
}

export type Meaning = <T, V, B>(
  m: Machine<T, V, B>,
  ...operands: (Datum<T, V> | undefined)[]
) => Datum<T, V>;

/** Each key is a list of names, a slash, and the number of arguments or a range: `a b/1-2`. */
export type Words = Readonly<Record<string, Meaning>>;
