/** An object as a tree of its members and elements. Through unions, several lie at one address. */
import type { ArrayType, CType, RecordType } from "./types.ts";

export interface Storage {
  readonly name: string;
  /** The function that declares it. A global has none. */
  readonly owner: object | undefined;
  /** `name` is a `void *` to memory without a declared type. */
  readonly allocated: boolean;
}

/**
 * Where an element lies:
 *
 *     inside   within the declared length, as every member does
 *     tail     past that of an array that ends a struct, in room that a union or allocation gives
 *     end      one past the end: its address may be computed, and no more
 *     outside  further on: only code that does not run may name it
 */
type Position = "inside" | "tail" | "end" | "outside";

export class Part {
  readonly storage: Storage;
  readonly type: CType;
  /** In bytes from the start of the object. */
  readonly offset: number;
  /** Which member or element of its parent it is. */
  readonly index: number;
  readonly position: Position;
  /** From the whole object down to this part. */
  readonly chain: readonly Part[];
  readonly children: Part[] = [];

  constructor(
    storage: Storage,
    type: CType,
    parent?: Part,
    index = 0,
    offset = 0,
    position: Position = "inside",
  ) {
    this.storage = storage;
    this.type = type;
    this.offset = offset;
    this.index = index;
    this.position = position;
    this.chain = [...(parent?.chain ?? []), this];
    if (type.kind === "array") this.#addElements(type);
    else if ("members" in type) {
      for (const [i, member] of type.members.entries())
        this.children.push(new Part(storage, member.type, this, i, offset + member.offset));
    }
  }

  #addElements({ element, length }: ArrayType): void {
    const { parent } = this;
    const endsStruct = parent?.type.kind === "struct" && this.index === lastMember(parent.type);
    const around = endsStruct ? parent.parent : parent;
    const isScalar = element.kind === "integer" || element.kind === "float";
    const room = isScalar && around?.type.kind === "union" ? around.end : this.end;
    for (let i = 0; this.offset + (i + 1) * element.size <= room; i++) {
      const past = endsStruct ? "tail" : i === length ? "end" : "outside";
      const offset = this.offset + i * element.size;
      this.children.push(
        new Part(this.storage, element, this, i, offset, i < length ? "inside" : past),
      );
    }
  }

  get parent(): Part | undefined {
    return this.chain.at(-2);
  }

  get whole(): Part {
    return this.chain[0]!;
  }

  get end(): number {
    return this.offset + this.type.size;
  }

  get isScalar(): boolean {
    return this.type.kind === "integer" || this.type.kind === "float";
  }

  get exists(): boolean {
    return this.position === "inside" || this.position === "tail";
  }

  /** Whether it is allocated memory as such, which has no type to access it by. */
  get isUntyped(): boolean {
    return this.storage.allocated && !this.parent;
  }

  /** Whether a pointer of its type may point to it, which `packed` rules out. */
  get isAligned(): boolean {
    return !this.chain.slice(0, -1).some(({ type }) => "packed" in type && type.packed);
  }

  /** Itself and all below it. */
  get parts(): Part[] {
    return [this, ...this.children.flatMap((child) => child.parts)];
  }

  /** The parts above it from which `->`, `.` and `[]` may lead to it. */
  get bases(): Part[] {
    const above = this.chain.slice(0, this.position === "inside" ? -1 : -2);
    return above.filter((part) => part.isAligned && !part.isUntyped);
  }

  overlaps(other: Part): boolean {
    return this.storage === other.storage && this.offset < other.end && other.offset < this.end;
  }
}

const lastMember = (type: RecordType): number => type.members.length - 1;

/** Allocated memory is like a union, without a name, of the types that it will take. */
export function allocationOf(types: readonly CType[]): RecordType {
  return {
    kind: "union",
    name: "void",
    members: types.map((type) => ({ type, offset: 0 })),
    packed: false,
    size: Math.max(24, ...types.map(({ size }) => size)),
    align: 16,
  };
}
