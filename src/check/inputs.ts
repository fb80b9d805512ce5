/** Made-up values for a function's arguments, and the memory behind its pointers. */
import { forEachOperand } from "../../ir/core/operands.ts";
import type { FunctionDefinition } from "../../ir/core/program.ts";
import {
  maximumOf,
  minimumOf,
  type IntegerType,
  type PointerType,
  type Type,
} from "../../ir/core/types.ts";
import type { Random } from "../../ir/support/random.ts";
import type { Datum, Machine } from "../run/index.ts";
import { CALLBACK } from "./instrument.ts";

export interface MadeBuffer {
  readonly name: string;
  readonly start: bigint;
  readonly size: number;
  /** Where the pointer that was handed out points: a little way in, so that `p[-1]` works. */
  readonly pointer: bigint;
  readonly element: Type;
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
  1e-40,
  1e30,
  1e308,
  5e-324,
  Infinity,
  -Infinity,
  NaN,
];
const DEEPEST_POINTER = 2;
const MOST_BUFFERS = 24;
const LARGEST_BUFFER = 1 << 16;

/** The integers that a function mentions, around which its behaviour is likely to change. */
export function constantsOf(definition: FunctionDefinition): bigint[] {
  const found = new Set<bigint>();
  for (const { statements, successors } of definition.blocks) {
    for (const statement of statements) {
      if (statement.kind === "debug") continue;
      forEachOperand(statement, (operand) => operand.kind === "int" && found.add(operand.value));
    }
    for (const { low, high } of successors.flatMap((edge) => edge.cases ?? []))
      found.add(low).add(high);
  }
  return [...found];
}

export class Inputs {
  readonly buffers: MadeBuffer[] = [];
  readonly #machine: Machine;
  readonly #random: Random;
  readonly #constants: readonly bigint[];
  /** Small numbers keep indexes in bounds and loops short; the other trials seek the edges. */
  readonly #tame: boolean;
  /** The buffers that another pointer may point into as well. */
  readonly #shareable = new Set<MadeBuffer>();

  constructor(machine: Machine, random: Random, constants: readonly bigint[], tame: boolean) {
    this.#machine = machine;
    this.#random = random;
    this.#constants = constants;
    this.#tame = tame;
  }

  value(type: Type, name: string, depth: number = 0): Datum {
    switch (type.kind) {
      case "integer":
        return this.#integer(type);
      case "float":
        return this.#tame || this.#random.chance(0.3)
          ? (this.#random.below(161) - 80) / 8
          : this.#random.pick(FLOATS);
      case "pointer":
        return this.#pointer(type, name, depth);
      case "vector":
      case "complex":
        return Array.from({ length: type.kind === "vector" ? type.length : 2 }, () =>
          this.value(type.element, name),
        );
      default: {
        const scratch = this.#machine.allocate(type.size || 1);
        this.fill(scratch, type, name, depth);
        return this.#machine.read(scratch, type.size);
      }
    }
  }

  /** Gives the object at an address a value of its type. */
  fill(address: bigint, type: Type, name: string, depth: number = 0): void {
    if (type.kind === "array") {
      const count = Math.min(type.length ?? 0, 64);
      for (let i = 0; i < count; i++)
        this.fill(address + BigInt(i * type.element.size), type.element, `${name}[${i}]`, depth);
    } else if (type.kind === "record") {
      const { keyword, fields } = type.definition;
      for (const field of keyword === "union" ? fields.slice(0, 1) : fields) {
        const at = address + BigInt(field.offset >> 3);
        if (field.bitField) this.#machine.write(at, Uint8Array.of(this.#random.below(256)));
        else this.fill(at, field.type, `${name}.${field.name}`, depth);
      }
    } else if (type.size > 0) this.#machine.store(address, type, this.value(type, name, depth));
  }

  #integer(type: IntegerType): bigint {
    const random = this.#random;
    const nearConstant = (): bigint => random.pick(this.#constants) + BigInt(random.below(3) - 1);
    let value: bigint;
    if (this.#tame) value = BigInt(random.below(random.chance(0.5) ? 4 : 12));
    else if (this.#constants.length > 0 && random.chance(0.3)) value = nearConstant();
    else if (random.chance(0.35)) value = BigInt(random.below(9) - 3);
    else if (random.chance(0.5)) {
      const power = 1n << BigInt(random.below(type.bits));
      value = random.pick([
        minimumOf(type),
        maximumOf(type),
        minimumOf(type) + 1n,
        maximumOf(type) - 1n,
        power,
        power - 1n,
        -power,
      ]);
    } else value = random.bits(1 + random.below(type.bits)) * (random.chance(0.3) ? -1n : 1n);
    return type.signed ? BigInt.asIntN(type.bits, value) : BigInt.asUintN(type.bits, value);
  }

  #pointer(type: PointerType, name: string, depth: number): bigint {
    const { target } = type;
    if (target.kind === "function") return this.#machine.addressOf(CALLBACK) ?? 0n;
    const exhausted = depth > DEEPEST_POINTER || this.buffers.length >= MOST_BUFFERS;
    if (exhausted || (!this.#tame && this.#random.chance(0.08))) return 0n;
    // Pointers of one type may alias, which is where many a wrong pass shows.
    const alike = this.buffers.filter(
      (buffer) => buffer.element === target && this.#shareable.has(buffer),
    );
    if (depth === 0 && !type.restrict && alike.length > 0 && this.#random.chance(0.35)) {
      return this.#random.pick(alike).pointer + BigInt(this.#random.below(2) * target.size);
    }
    const step = target.size || 1;
    const holdsPointers = target.kind === "pointer" || target.kind === "record";
    const count = Math.max(
      1,
      Math.min(holdsPointers ? 6 : step === 1 ? 256 : 64, Math.floor(LARGEST_BUFFER / step)),
    );
    const lead = count > 8 ? 16 / Math.min(step, 4) : 0;
    const start = this.#machine.allocate(count * step);
    const buffer = {
      name,
      start,
      size: count * step,
      pointer: start + BigInt(lead * step),
      element: target,
    };
    this.buffers.push(buffer);
    if (depth === 0 && !type.restrict) this.#shareable.add(buffer);
    if (step === 1 && !(target.kind === "integer" && target.bits === 1)) {
      const letter = (): number => (this.#random.chance(0.1) ? 0 : 97 + this.#random.below(4));
      const any = (): number => this.#random.below(256);
      this.#machine.write(start, Uint8Array.from({ length: count - 1 }, this.#tame ? letter : any));
    } else {
      for (let i = 0; i < count; i++)
        this.fill(start + BigInt(i * step), target, `${name}[${i - lead}]`, depth + 1);
    }
    return buffer.pointer;
  }
}
