/** Made-up values for a function's arguments, and the memory behind its pointers. */
import {
  maximumOf,
  minimumOf,
  unqualified,
  type IntegerType,
  type PointerType,
  type Type,
} from "../../ir/core/types.ts";
import { Random } from "../../ir/support/random.ts";
import type { Datum, Machine } from "../run/index.ts";
import type { Constants } from "./constants.ts";
import { CALLBACKS } from "./instrument.ts";
import { innermost } from "./type-bytes.ts";

export interface MadeBuffer {
  readonly name: string;
  /** What was allocated. */
  readonly start: bigint;
  readonly size: number;
  /** Where the pointer that was handed out points: often a little way in, so that `p[-1]` works. */
  readonly pointer: bigint;
  readonly element: Type;
  /** It is behind a `restrict` pointer, or inside another buffer: no other code knows of it. */
  readonly isPrivate: boolean;
}

/** Small numbers keep indexes in bounds and loops short. "wild" ones seek the edges. */
export type Temper = "tame" | "mixed" | "wild";

/** Memory that a further pointer may point into. */
interface Target {
  readonly pointer: bigint;
  readonly element: Type;
  readonly count: number;
}

const FLOATS = [
  0,
  -0,
  1,
  -1,
  0.5,
  2,
  -2.5,
  3,
  0.1,
  1e-40,
  1e30,
  1e308,
  5e-324,
  Infinity,
  -Infinity,
  NaN,
];
const DEEPEST_POINTER = 3;
const MOST_BUFFERS = 24;
const LARGEST_BUFFER = 1 << 16;
/** An array repeats after this many elements. It is prime, so that `a[i]` and `a[i + 64]` differ. */
const DISTINCT_ELEMENTS = 61;
const LARGEST_FILLED = 1 << 20;

export class Inputs {
  readonly buffers: MadeBuffer[] = [];
  readonly #machine: Machine;
  readonly #constants: Constants;
  readonly #sharing: "none" | "typed" | "any";
  readonly #targets: Target[] = [];
  /** The integers given so far, which a later one may equal. */
  readonly #given: bigint[] = [];
  #random = new Random(0);
  #temper: Temper = "tame";
  #tame = true;

  /** `sharing`: which pointers may point into the same memory. */
  constructor(machine: Machine, constants: Constants, sharing: "none" | "typed" | "any") {
    this.#machine = machine;
    this.#constants = constants;
    this.#sharing = sharing;
  }

  /** Starts on an input that depends on this seed, and little on those before it. */
  seed(seed: string, temper: Temper): this {
    this.#random = new Random(seed);
    this.#temper = temper;
    this.#tame = temper === "tame" || (temper === "mixed" && this.#random.chance(0.5));
    return this;
  }

  /** Lets pointers lead to a variable. */
  offer(pointer: bigint, type: Type): void {
    const element = innermost(type);
    if (element.size > 0) this.#targets.push({ pointer, element, count: type.size / element.size });
  }

  value(type: Type, name: string, depth: number = 0): Datum {
    switch (type.kind) {
      case "integer":
        return this.#integer(type, depth);
      case "float":
        return this.#float();
      case "pointer":
        return this.#pointer(type, name, depth);
      case "vector":
      case "complex":
        return Array.from({ length: type.kind === "vector" ? type.length : 2 }, () =>
          this.value(type.element, name, 1),
        );
      default: {
        const { start } = this.allocate(name, type, 1, 0, true);
        this.fill(start, type, name, depth);
        return this.#machine.read(start, type.size);
      }
    }
  }

  /** Gives the object at an address a value of its type. */
  fill(address: bigint, type: Type, name: string, depth: number = 0): void {
    if (type.kind === "array")
      this.#fillRow(address, type.element, type.length ?? 0, name, depth, 0);
    else if (type.kind === "record") {
      const { keyword, fields } = type.definition;
      for (const field of keyword === "union" ? fields.slice(0, 1) : fields) {
        const at = address + BigInt(field.offset >> 3);
        if (!field.bitField) this.fill(at, field.type, `${name}.${field.name}`, depth);
        else {
          const length = ((field.offset & 7) + field.bitField.bits + 7) >> 3;
          this.#machine.write(
            at,
            Uint8Array.from({ length }, () => this.#random.below(256)),
          );
        }
      }
    } else if (type.size > 0) this.#machine.store(address, type, this.value(type, name, depth));
  }

  #fillRow(
    start: bigint,
    element: Type,
    count: number,
    name: string,
    depth: number,
    lead: number,
  ): void {
    const { size } = element;
    if (element.kind === "void" || (element.kind === "integer" && element.bits === 8))
      return this.#machine.write(start, this.#characters(Math.min(count, LARGEST_FILLED), lead));
    const distinct = Math.min(count, DISTINCT_ELEMENTS, Math.ceil(LARGEST_BUFFER / (size || 1)));
    for (let i = 0; i < distinct; i++)
      this.fill(start + BigInt(i * size), element, `${name}[${i - lead}]`, depth);
    const { kind } = innermost(element);
    if (distinct === count || kind === "pointer" || kind === "record") return;
    const pattern = this.#machine.read(start, distinct * size);
    const filled = Math.min(count, Math.floor(LARGEST_FILLED / size)) * size;
    if (filled > 0) this.#machine.write(start, Buffer.alloc(filled, pattern));
  }

  /** A string, or several. The last byte is a terminator. */
  #characters(count: number, lead: number): Uint8Array {
    const random = this.#random;
    const { integers, strings } = this.#constants;
    const mentioned = random.chance(0.4) && integers.length > 0;
    const bytes = new Uint8Array(count);
    for (let i = 0; i < count - 1; i++) {
      if (i >= 251) bytes[i] = bytes[i - 251]!;
      else if (mentioned && random.chance(0.6)) bytes[i] = Number(random.pick(integers) & 0xffn);
      else if (this.#tame) bytes[i] = random.chance(0.1) ? 0 : 97 + random.below(4);
      else bytes[i] = random.below(256);
    }
    if (strings.length > 0 && random.chance(0.3)) {
      const text = Buffer.from(random.pick(strings), "latin1");
      bytes.set(
        text.subarray(0, Math.max(Math.min(text.length - random.below(2), count - 1 - lead), 0)),
        lead,
      );
    }
    return bytes;
  }

  #float(): number {
    const random = this.#random;
    const { floats } = this.#constants;
    if (floats.length > 0 && random.chance(0.2))
      return random.pick(floats) * random.pick([1, 1, -1]);
    return this.#tame || random.chance(0.3) ? (random.below(161) - 80) / 8 : random.pick(FLOATS);
  }

  #integer(type: IntegerType, depth: number): bigint {
    const random = this.#random;
    const near = (values: readonly bigint[]): bigint =>
      random.pick(values) + BigInt(random.below(3) - 1);
    const { integers } = this.#constants;
    let value: bigint;
    if (this.#tame) value = BigInt(random.below(random.chance(0.5) ? 4 : 12));
    else if (depth === 0 && this.#given.length > 0 && random.chance(0.15))
      value = near(this.#given);
    else if (integers.length > 0 && random.chance(0.35)) value = near(integers);
    else if (random.chance(0.35)) value = BigInt(random.below(9) - 3);
    else if (random.chance(0.5)) {
      const power = 1n << BigInt(random.below(type.bits));
      const [least, most] = [minimumOf(type), maximumOf(type)];
      value = random.pick([least, most, least + 1n, most - 1n, power, power - 1n, -power]);
    } else value = random.bits(1 + random.below(type.bits)) * (random.chance(0.3) ? -1n : 1n);
    if (depth === 0) this.#given.push(value);
    return wrapped(type, value);
  }

  #pointer(type: PointerType, name: string, depth: number): bigint {
    const random = this.#random;
    const { target } = type;
    if (!this.#tame && random.chance(0.08)) return 0n;
    if (target.kind === "function") return this.#machine.addressOf(random.pick(CALLBACKS))!;
    // Pointers may alias, which is where many a wrong pass shows.
    const shared = random.chance(depth === 0 ? 0.35 : 0.03) ? this.shared(type) : undefined;
    if (shared) return shared;
    if (depth > DEEPEST_POINTER || this.buffers.length >= MOST_BUFFERS) return 0n;
    const step = target.size || 1;
    const holdsPointers = target.kind === "pointer" || target.kind === "record";
    let count = holdsPointers ? (depth === 0 ? 4 : 1) : step === 1 ? 256 : 64;
    // An access that was moved out of its guard overruns a short buffer.
    if (this.#temper === "mixed" && random.chance(0.25)) count = 1 + random.below(4);
    count = Math.max(1, Math.min(count, Math.floor(LARGEST_BUFFER / step)));
    const lead = count > 8 && random.chance(0.7) ? Math.floor(16 / Math.min(step, 4)) : 0;
    const isPrivate = depth > 0 || type.restrict === true;
    const { pointer } = this.allocate(name, target, count, lead, isPrivate);
    if (!isPrivate) this.#targets.push({ pointer, element: target, count: count - lead });
    this.#fillRow(pointer - BigInt(lead * step), target, count, name, depth + 1, lead);
    return pointer;
  }

  /** A pointer into memory that was made before, if there is any that fits. */
  shared({ target, restrict }: PointerType): bigint | undefined {
    if (restrict || this.#sharing === "none") return undefined;
    const places = this.#targets.flatMap((each) => this.#within(each, target));
    return places.length > 0 ? this.#random.pick(places) : undefined;
  }

  /** The places in some memory to which a pointer to `wanted` may point. */
  #within({ pointer, element, count }: Target, wanted: Type): bigint[] {
    const isNumber = (type: Type): boolean =>
      type.kind === "float" || (type.kind === "integer" && type.bits >= 8);
    const isByte = (type: Type): boolean =>
      type.kind === "void" || (isNumber(type) && type.size === 1);
    const puns =
      isByte(wanted) ||
      (this.#sharing === "any" && isNumber(wanted) && wanted.size <= element.size);
    if (unqualified(element) === unqualified(wanted) || (puns && isNumber(element)))
      return count > 1 ? [pointer, pointer, pointer + BigInt(element.size)] : [pointer];
    if (element.kind !== "record" || element.definition.keyword === "union") return [];
    return element.definition.fields
      .filter(
        ({ type, bitField }) =>
          !bitField && !type.const && unqualified(innermost(type)) === unqualified(wanted),
      )
      .map(({ offset }) => pointer + BigInt(offset >> 3))
      .filter((each) => each % BigInt(wanted.align) === 0n);
  }

  /** A buffer of zeros. */
  allocate(
    name: string,
    element: Type,
    count: number,
    lead: number,
    isPrivate: boolean,
  ): MadeBuffer {
    const [step, align] = [element.size || 1, BigInt(element.align)];
    const size = count * step + (align > 16n ? element.align : 0);
    const start = this.#machine.allocate(size);
    const pointer = ((start + align - 1n) / align) * align + BigInt(lead * step);
    this.buffers.push({ name, start, size, pointer, element, isPrivate });
    return this.buffers.at(-1)!;
  }
}

export function wrapped({ signed, bits }: IntegerType, value: bigint): bigint {
  return signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
}
