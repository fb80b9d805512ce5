/**
 * The C types that stand for the IR's. Every pointer is a `void *`, an integer of odd precision
 * lives in the next wider one, and memory is reached by byte offsets, so that no layout is left
 * for the C compiler to decide.
 */
import type { DataLayout } from "../../../core/layout.ts";
import {
  integerType,
  type IntegerLike,
  type RecordDefinition,
  type Type,
} from "../../../core/types.ts";
import { formatType } from "../../dump/print/format.ts";

/** Thrown where something has no form in C. `printC` adds the place. */
export class NotInC extends Error {
  readonly mend: string | undefined;

  constructor(message: string, mend?: string) {
    super(message);
    this.mend = mend;
  }
}

/** No calling convention passes a larger aggregate in registers. */
const LARGEST_IN_REGISTERS = 64;

export class CTypes {
  readonly layout: DataLayout;
  /** The typedefs that were asked for, each after those that it needs. */
  readonly definitions: string[] = [];
  readonly #names = new Map<string, string>();
  readonly #records = new Map<RecordDefinition, string>();

  constructor(layout: DataLayout) {
    this.layout = layout;
  }

  /** The type of a variable, argument or result. */
  of(type: Type): string {
    switch (type.kind) {
      case "void":
        return "void";
      case "integer":
        return this.integer(type.size * 8, type.signed, type);
      case "pointer":
        return "void *";
      case "float":
        if (type.format === this.layout.longDoubleFormat && type.size > 8) return "long double";
        return floatNames[type.format];
      case "complex":
        if (this.isPair(type)) return this.packed([`${this.of(type.element)} real, imag;`]);
        return `_Complex ${this.of(type.element)}`;
      case "vector": {
        if ((type.length & (type.length - 1)) !== 0) break;
        const element = this.of(type.element);
        const name = `v${type.length}_${word(element)}`;
        return this.#define(name, `${element} @ __attribute__ ((vector_size (${type.size})))`);
      }
      case "array":
        return this.#aggregate("struct", [`${this.#member(type, "m0")};`], type.align);
      case "record":
        if (!type.definition.complete) break;
        return this.#record(type.definition);
      case "function":
      case "unknown":
        break;
    }
    throw unknownLayout(type);
  }

  /** Whether no plain integer of the target holds a type, so that it is written as a `_BitInt`. */
  isBitPrecise(type: IntegerLike): boolean {
    return type.bits > 128 || (type.bits > 64 && this.layout.pointerBits < 64);
  }

  /** Whether a complex type is written as a struct, since C has no `_Complex _BitInt`. */
  isPair(type: Type): boolean {
    return (
      type.kind === "complex" && type.element.kind === "integer" && this.isBitPrecise(type.element)
    );
  }

  /** `like` is the type that it serves, if that may be a `_BitInt`. */
  integer(bits: number, signed: boolean, like?: IntegerLike): string {
    if (like && this.isBitPrecise(like)) return `${signed ? "" : "unsigned "}_BitInt(${like.bits})`;
    const { intBits, pointerBits } = this.layout;
    const name = bits === intBits ? "int" : integerNames[bits];
    if (!name || (bits === 128 && pointerBits < 64)) {
      throw new NotInC(`this target's C has no integer of ${bits} bits`);
    }
    return signed ? (bits === 8 ? "signed char" : name) : `unsigned ${name}`;
  }

  /** The type in which arithmetic on `type` is done: wide enough that C does not promote it. */
  arithmetic(type: IntegerLike, signed: boolean): string {
    return this.integer(Math.max(type.size * 8, this.layout.intBits), signed, type);
  }

  /** The parameters of a function that takes anything. In C23, `()` has come to mean `(void)`. */
  anyArguments(): string {
    const name = "ANY_ARGUMENTS";
    if (!this.#names.has(name)) {
      this.#names.set(name, name);
      this.definitions.push(
        `#if __GNUC__ >= 13\n#define ${name} ...\n#else\n#define ${name}\n#endif`,
      );
    }
    return name;
  }

  /** A variant of a value's type that can stand at any address and alias anything. */
  inMemory(type: Type): string {
    const plain = this.of(type);
    return this.#define(`m_${word(plain)}`, `${plain} @ __attribute__ ((may_alias, aligned (1)))`);
  }

  bytes(size: number): string {
    const body = `struct __attribute__ ((may_alias)) { unsigned char bytes[${size}]; } @`;
    return this.#define(`bytes${size}`, body);
  }

  /** A struct with nothing between its members. */
  packed(members: readonly string[]): string {
    return this.#aggregate("struct", members, 1);
  }

  /** A struct whose member `value` is `bits` bits that start `offset` bits into a byte. */
  bitField(offset: number, bits: number, signed: boolean): string {
    const holder = this.integer(
      bits > 64 ? 128 : bits > 32 ? 64 : 32,
      signed,
      integerType(bits, signed),
    );
    const members = `${offset > 0 ? `unsigned : ${offset}; ` : ""}${holder} value : ${bits};`;
    return this.#define(
      `${signed ? "s" : "u"}bits${bits}_at${offset}`,
      `struct __attribute__ ((packed, may_alias)) { ${members} } @`,
    );
  }

  /** The members matter only to how it is passed: floats may travel in other registers. */
  #record(definition: RecordDefinition): string {
    let name = this.#records.get(definition);
    if (name) return name;
    const { keyword, fields, size, align } = definition;
    const members: string[] = [];
    let end = 0;
    const fill = (to: number): void => {
      const from = keyword === "union" ? 0 : end;
      members.push(`unsigned char m${members.length}[${to - from}];`);
      end = to;
    };
    for (const { type, offset, bitField } of size > LARGEST_IN_REGISTERS ? [] : fields) {
      const start = offset / 8;
      if (bitField) {
        const last = Math.ceil((offset + bitField.bits) / 8);
        if (last > end || keyword === "union") fill(Math.max(last, end));
      } else if (type.size > 0 && (start >= end || keyword === "union")) {
        const aligns = type.align <= align && start === roundUp(end, type.align);
        if (start > end && !aligns) fill(start);
        const attribute = start > end ? ` __attribute__ ((aligned (${type.align})))` : "";
        members.push(`${this.#member(type, `m${members.length}`)}${attribute};`);
        end = Math.max(end, start + type.size);
      }
    }
    if (roundUp(end, align) < size) fill(size);
    this.#records.set(definition, (name = this.#aggregate(keyword, members, align)));
    return name;
  }

  #member(type: Type, name: string): string {
    for (; type.kind === "array"; type = type.element) name += `[${type.length ?? 0}]`;
    return declare(this.of(type), name);
  }

  #aggregate(keyword: string, members: readonly string[], align: number): string {
    const attributes = `__attribute__ ((packed, may_alias, aligned (${align})))`;
    const body = `${keyword} ${attributes} { ${members.join(" ")} } @`;
    return this.#define(`${keyword}${this.#names.size}`, body);
  }

  /** `@` stands for the name in `body`. */
  #define(name: string, body: string): string {
    const known = this.#names.get(body);
    if (known) return known;
    this.#names.set(body, name);
    this.definitions.push(`typedef ${body.replace("@", name)};`);
    return name;
  }
}

const integerNames: Readonly<Record<number, string>> = {
  8: "char",
  16: "short",
  32: "long",
  64: "long long",
  128: "__int128",
};

const floatNames = {
  binary16: "_Float16",
  binary32: "float",
  binary64: "double",
  x87: "__float80",
  binary128: "_Float128",
} as const;

export function unknownLayout(type: Type): NotInC {
  return new NotInC(`the layout of the type '${formatType(type)}' is unknown`);
}

/** `int x`, or `void *x`. */
export function declare(type: string, name: string): string {
  return type.endsWith("*") ? type + name : `${type} ${name}`;
}

function word(type: string): string {
  return type
    .replace("void *", "pointer")
    .replace("unsigned ", "u")
    .replace(/[ (]/g, "_")
    .replace(")", "");
}

function roundUp(value: number, unit: number): number {
  return Math.ceil(value / unit) * unit;
}
