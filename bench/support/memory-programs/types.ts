/** Random C types, laid out for LP64. Most members have one scalar type, so that many coincide. */
import type { Random } from "../../../ir/support/random.ts";
import { choose } from "./choose.ts";

interface Sized {
  readonly name: string;
  readonly size: number;
  readonly align: number;
}

export interface Scalar extends Sized {
  readonly kind: "integer" | "float";
}

export interface ArrayType extends Sized {
  readonly kind: "array";
  readonly element: CType;
  /** 0 for a flexible array member. */
  readonly length: number;
}

export interface RecordType extends Sized {
  readonly kind: "struct" | "union";
  readonly members: readonly { readonly type: CType; readonly offset: number }[];
  readonly packed: boolean;
}

export type CType = Scalar | ArrayType | RecordType;

const scalar = (kind: Scalar["kind"], name: string, size: number): Scalar => ({
  kind,
  name,
  size,
  align: size,
});
const int = scalar("integer", "int", 4);
export const integers: readonly Scalar[] = [
  scalar("integer", "char", 1),
  scalar("integer", "short", 2),
  int,
  scalar("integer", "long", 8),
];
export const scalars = [...integers, scalar("float", "float", 4), scalar("float", "double", 8)];

/** One bit of a `long` can stand for each byte of an object. */
export const LARGEST_OBJECT = 64;

const roundUp = (size: number, align: number): number => Math.ceil(size / align) * align;

export class Types {
  readonly declarations: string[] = [];
  readonly #random: Random;
  readonly #usual: Scalar;
  readonly #records: RecordType[] = [];

  constructor(random: Random) {
    this.#random = random;
    this.#usual = random.chance(0.6) ? int : random.pick(scalars);
  }

  /** The type of a whole object. */
  object(): CType {
    const type = choose<CType>(this.#random, [
      [4, () => this.#again()],
      [6, () => this.#struct(0)],
      [3, () => this.#union(0)],
      [1, () => this.#array(1)],
      [1, () => this.#scalar()],
    ]);
    return type.size <= LARGEST_OBJECT ? type : this.object();
  }

  /** `struct { int m0; int m1[]; }`, which only allocated memory has room for. */
  flexible(): RecordType {
    return this.#record("struct", [this.#scalar(), this.#arrayOf(this.#scalar(), 0)]);
  }

  #scalar(): Scalar {
    return this.#random.chance(0.75) ? this.#usual : this.#random.pick(scalars);
  }

  #again(largest = LARGEST_OBJECT): CType | undefined {
    const fitting = this.#records.filter(({ size }) => size <= largest);
    return fitting.length > 0 ? this.#random.pick(fitting) : undefined;
  }

  #array(depth: number): ArrayType {
    if (depth < 3 && this.#random.chance(0.25))
      return this.#arrayOf(this.#random.chance(0.5) ? this.#array(3) : this.#struct(2), 2);
    return this.#arrayOf(this.#scalar(), 2 + this.#random.below(depth < 3 ? 4 : 1));
  }

  #struct(depth: number): RecordType {
    const member = (): CType =>
      choose<CType>(this.#random, [
        [5, () => this.#scalar()],
        [depth < 2 ? 3 : 0, () => this.#array(depth + 1)],
        [depth < 2 ? 1 : 0, () => this.#again(16) ?? this.#struct(depth + 1)],
        [depth < 1 ? 5 : 0, () => this.#union(depth + 1)],
      ]);
    const members = Array.from({ length: 2 + this.#random.below(2) }, member);
    return this.#keep(this.#record("struct", members, this.#random.chance(0.08)));
  }

  #union(depth: number): RecordType {
    const withTail = (): CType =>
      this.#record("struct", [this.#scalar(), this.#arrayOf(this.#scalar(), 1)]);
    const member = (): CType =>
      choose<CType>(this.#random, [
        [1, () => this.#scalar()],
        [5, () => this.#array(depth + 1)],
        [3, withTail],
        [7, () => this.#struct(depth + 1)],
        [1, () => this.#again(16)],
      ]);
    const members = Array.from({ length: 2 + this.#random.below(2) }, member);
    return this.#keep(this.#record("union", members));
  }

  #keep(type: RecordType): RecordType {
    this.#records.push(type);
    return type;
  }

  #arrayOf(element: CType, length: number): ArrayType {
    const name = `A${this.declarations.length}`;
    this.declarations.push(`typedef ${element.name} ${name}[${length || ""}];`);
    const { size, align } = element;
    return { kind: "array", name, element, length, size: size * length, align };
  }

  #record(kind: RecordType["kind"], types: readonly CType[], packed = false): RecordType {
    const name = `${kind} ${kind[0]!.toUpperCase()}${this.declarations.length}`;
    const overAligned = this.#random.chance(0.04);
    let [end, align] = [0, overAligned ? 16 : 1];
    const members = types.map((type) => {
      const offset = kind === "union" ? 0 : roundUp(end, packed ? 1 : type.align);
      end = Math.max(end, offset + type.size);
      if (!packed) align = Math.max(align, type.align);
      return { type, offset };
    });
    const size = roundUp(end, align);
    const body = types.map((type, i) => `${type.name} m${i};`).join(" ");
    const attributes = attribute(packed && "packed", overAligned && "aligned (16)");
    this.declarations.push(
      `${name} { ${body} } ${attributes}; _Static_assert (sizeof (${name}) == ${size}, "LP64");`,
    );
    return { kind, name, members, packed, size, align };
  }
}

/** `__attribute__ ((a, b)) `, or nothing if there is none. */
export function attribute(...names: readonly (string | false)[]): string {
  const list = names.filter(Boolean).join(", ");
  return list && `__attribute__ ((${list})) `;
}
