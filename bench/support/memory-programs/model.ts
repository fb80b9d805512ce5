/**
 * What the generator knows of memory as a program runs: which bytes have a value, and as which parts
 * they may be read. It holds no values. An access that it allows is defined in GNU C, where a store
 * makes a union's member the active one, and a read that names the union may take any member.
 */
import type { Part, Storage } from "./parts.ts";

/** The parts that a byte now belongs to, outermost first; nothing if it has no value. */
type Byte = readonly Part[] | undefined;

/** What a statement does to the model. It gives false if the statement is undefined there. */
export type Effect = (memory: Memory) => boolean;

/** The offsets of a part's bytes. */
export const bytesOf = (part: Part): number[] =>
  Array.from({ length: part.type.size }, (_, i) => part.offset + i);

const isUnion = (part: Part): boolean => part.type.kind === "union";

/** A chain up to its first union, with that. */
function toFirstUnion(chain: readonly Part[]): readonly Part[] {
  return chain.slice(0, chain.findIndex(isUnion) + 1 || chain.length);
}

/** The parts that an access names, as in `base->m0.m1`. */
const named = (base: Part, part: Part): Part[] => part.chain.slice(base.chain.length - 1);

function belongsTo(byte: Byte, parts: readonly Part[]): boolean {
  const has = ({ type, offset }: Part): boolean =>
    byte!.some((part) => part.type === type && part.offset === offset);
  return byte !== undefined && parts.every(has);
}

export class Memory {
  readonly #objects: Map<Storage, readonly Byte[]>;

  constructor(objects: Iterable<[Storage, readonly Byte[]]> = []) {
    this.#objects = new Map(objects);
  }

  copy(): Memory {
    return new Memory(this.#objects);
  }

  /** Starts an object's life, with no values or with those of `= { 0 }`. */
  create(whole: Part, initialized: boolean): true {
    const isFirst = (part: Part): boolean =>
      part.position === "inside" && (part.index === 0 || !isUnion(part.parent!));
    const bytes: Byte[] = bytesOf(whole).map(() => undefined);
    for (const part of initialized ? whole.parts : []) {
      if (part.isScalar && part.chain.every(isFirst)) bytes.fill(part.chain, part.offset, part.end);
    }
    this.#objects.set(whole.storage, bytes);
    return true;
  }

  /** Whether characters, `memcpy` or a `may_alias` type may read these bytes. */
  hasValues(storage: Storage, offsets: readonly number[]): boolean {
    return offsets.every((offset) => this.#objects.get(storage)![offset] !== undefined);
  }

  /** A store of that kind, which changes no type. */
  fill(storage: Storage, offsets: readonly number[]): true {
    const bytes = [...this.#objects.get(storage)!];
    for (const offset of offsets) bytes[offset] ??= [];
    this.#objects.set(storage, bytes);
    return true;
  }

  /** Whether a scalar may be read by the path from `base`. */
  mayRead(base: Part, part: Part): boolean {
    const bytes = this.#objects.get(part.storage)!;
    const path = toFirstUnion(named(base, part));
    return bytesOf(part).every((offset) => belongsTo(bytes[offset], path));
  }

  /**
   * A store by the path from `base`. It ends the other members of each union around the part. It
   * starts only what it names: after `*p = 1`, an `int` is there, but no struct that begins with one.
   */
  write(base: Part, part: Part): true {
    const before = this.#objects.get(part.storage)!;
    const certain = [...toFirstUnion(part.chain), ...named(base, part)];
    const wasThere = (outer: Part): boolean =>
      bytesOf(part).every((offset) => before[offset]?.includes(outer));
    const isEnded = (outer: Part): boolean =>
      outer.chain.some(
        (each) =>
          !part.chain.includes(each) && isUnion(each.parent!) && part.chain.includes(each.parent!),
      );
    const bytes = before.map((byte) => byte?.filter((outer) => !isEnded(outer)));
    const now = part.chain.filter((outer) => certain.includes(outer) || wasThere(outer));
    this.#objects.set(part.storage, bytes.fill(now, part.offset, part.end));
    return true;
  }

  /** `to = from` for two structs or unions of one type. Padding is left without a value. */
  assign(toBase: Part, to: Part, fromBase: Part, from: Part): boolean {
    const source = this.#objects.get(from.storage)!.slice(from.offset, from.end);
    const path = named(fromBase, from);
    if (to.overlaps(from) || !source.some(Boolean)) return false;
    if (source.some((byte) => byte && !belongsTo(byte, path))) return false;
    const declared = (whole: Part): Part[] =>
      whole.parts.filter(({ position }) => position === "inside");
    const targets = declared(to);
    const counterparts = new Map(declared(from).map((part, i) => [part, targets[i]!]));
    this.write(toBase, to);
    const bytes = [...this.#objects.get(to.storage)!];
    for (const [i, byte] of source.entries()) {
      const inner = byte?.flatMap((part) => counterparts.get(part) ?? []);
      const at = to.offset + i;
      bytes[at] = inner?.at(-1)?.isScalar ? [...bytes[at]!, ...inner.slice(1)] : undefined;
    }
    this.#objects.set(to.storage, bytes);
    return true;
  }

  /** Keeps what also holds in `other`, as after a branch that may go either way. */
  meet(other: Memory): true {
    for (const [storage, mine] of this.#objects) {
      const theirs = other.#objects.get(storage) ?? [];
      const common = (byte: Byte, i: number): Byte =>
        theirs[i] && byte?.filter((part) => theirs[i]!.includes(part));
      this.#objects.set(storage, mine.map(common));
    }
    return true;
  }
}

export function inTurn(effects: readonly Effect[]): Effect {
  return (memory) => effects.every((effect) => effect(memory));
}
