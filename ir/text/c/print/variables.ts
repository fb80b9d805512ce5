/** The contents of a static variable, as bytes with addresses between them. */
import { defaultSemantics, type Initializer, type Variable } from "../../../core/program.ts";
import { hasElements, isIntegerLike, type Type } from "../../../core/types.ts";
import type { Expression, Value } from "../../../core/values.ts";
import { quoteBytes } from "../../literals.ts";
import { sizeOf, valueText, type Scope } from "./memory.ts";
import { declare, NotInC } from "./types.ts";
import type { Unit } from "./unit.ts";

export interface Contents {
  readonly type: string;
  /** With its `=`, or empty. */
  readonly initializer: string;
  /** The function whose labels it mentions, and in which C wants it defined. */
  readonly owner: string | undefined;
}

interface Relocation {
  readonly type: Type;
  readonly text: string;
}

/** A run of zero bytes that is longer than this is left to the compiler. */
const LONGEST_GAP = 32;
const BYTES_PER_LINE = 24;

export function contentsOf(unit: Unit, variable: Variable): Contents {
  const { types } = unit;
  const { type, initializer } = variable;
  let owner: string | undefined;
  const outside = (): never => {
    throw new NotInC("an initializer is not constant");
  };
  const scope: Scope = {
    unit,
    types,
    semantics: defaultSemantics,
    keepsLocals: false,
    name: outside,
    local: outside,
    label(of, name) {
      if ((owner ??= of) !== of) throw new NotInC("an initializer has labels of two functions");
      return unit.label(of, name);
    },
  };
  if (isIntegerLike(type) && initializer?.kind !== "list" && initializer?.kind !== "string") {
    const text = initializer ? ` = ${constantExpression(scope, initializer)}` : "";
    return { type: types.of(type), initializer: text, owner };
  }
  const size = sizeOf(type);
  if (!initializer) return { type: types.bytes(size), initializer: "", owner };

  const image = new Image(scope, size);
  image.write(initializer, type, 0);
  const members: string[] = [];
  const values: string[] = [];
  let end = 0;
  const addBytes = (to: number): void => {
    if (to > end) members.push(`unsigned char m${members.length}[${to - end}];`);
    end = to;
  };
  for (const [start, piece] of image.pieces()) {
    addBytes(start);
    const member = `m${members.length}`;
    if (typeof piece === "string") {
      const lines = piece.match(new RegExp(`[^]{1,${BYTES_PER_LINE}}`, "g"))!;
      values.push(`.${member} = ${lines.map(quoteBytes).join("\n    ")}`);
      addBytes(start + piece.length);
    } else {
      values.push(`.${member} = ${piece.text}`);
      members.push(`${declare(types.of(piece.type), member)};`);
      end += piece.type.size;
    }
  }
  addBytes(Math.max(size, end));
  const text = values.length > 0 ? ` = {\n  ${values.join(",\n  ")}\n}` : "";
  return { type: types.packed(members), initializer: text, owner };
}

class Image {
  readonly #scope: Scope;
  readonly #size: number;
  /** Grows as it is written, since the rest of a large array is often zero. */
  #bytes = Buffer.alloc(0);
  readonly #relocations = new Map<number, Relocation>();

  constructor(scope: Scope, size: number) {
    this.#scope = scope;
    this.#size = size;
  }

  /** `offset` and `width` are in bits. */
  write(value: Initializer, type: Type, offset: number, width: number = type.size * 8): void {
    switch (value.kind) {
      case "list":
        for (const { at, repeat = 1, value: inner } of value.entries) {
          if (typeof at !== "number") {
            this.write(inner, at.type, offset + at.offset, at.bitField?.bits);
          } else if (hasElements(type)) {
            const step = type.element.size * 8;
            for (let i = at; i < at + repeat; i++)
              this.write(inner, type.element, offset + i * step);
          }
        }
        return;
      case "string": {
        const length = Math.min(value.bytes.length, type.size || value.bytes.length);
        this.#reserve(offset / 8 + length).write(value.bytes, offset / 8, length, "latin1");
        return;
      }
      case "composite":
        for (const [i, element] of value.elements.entries()) {
          this.write(element, element.type, offset + i * element.type.size * 8);
        }
        return;
      case "int":
        return this.#writeBits(value.value, offset, width);
      case "float":
        return this.#writeBits(value.bits, offset, width);
      case "address":
      case "expression":
      case "literal":
      case "ssa":
        if (offset % 8 !== 0 || width !== type.size * 8) {
          throw new NotInC("a bit-field starts out holding an address");
        }
        this.#relocations.set(offset / 8, { type, text: constantExpression(this.#scope, value) });
        this.#reserve(offset / 8 + type.size);
    }
  }

  /** Runs of bytes and relocations, by offset. What lies between them is zero. */
  *pieces(): Generator<[number, string | Relocation]> {
    const bytes = this.#bytes;
    for (let start = 0; start < bytes.length;) {
      const relocation = this.#relocations.get(start);
      if (relocation) {
        yield [start, relocation];
        start += relocation.type.size;
      } else if (bytes[start] === 0) start++;
      else {
        let end = start + 1;
        for (let i = end; i < bytes.length && i < end + LONGEST_GAP; i++) {
          if (this.#relocations.has(i)) break;
          if (bytes[i] !== 0) end = i + 1;
        }
        yield [start, bytes.toString("latin1", start, end)];
        start = end;
      }
    }
  }

  #writeBits(value: bigint, offset: number, width: number): void {
    if (value === 0n) return;
    const { bigEndian } = this.#scope.types.layout;
    const [first, count] = [Math.floor(offset / 8), Math.ceil(((offset % 8) + width) / 8)];
    const bytes = this.#reserve(first + count);
    const shift = bigEndian ? count * 8 - (offset % 8) - width : offset % 8;
    let bits = BigInt.asUintN(width, value) << BigInt(shift);
    for (let i = 0; i < count; i++, bits >>= 8n) {
      bytes[first + (bigEndian ? count - 1 - i : i)]! |= Number(bits & 255n);
    }
  }

  #reserve(length: number): Buffer {
    if (length > this.#bytes.length) {
      const grown = Buffer.alloc(Math.max(length, Math.min(length * 2, this.#size)));
      this.#bytes.copy(grown);
      this.#bytes = grown;
    }
    return this.#bytes;
  }
}

const symbols: Readonly<Record<string, string>> = {
  plus: "+",
  pointer_plus: "+",
  minus: "-",
  pointer_diff: "-",
  mult: "*",
  exact_div: "/",
  trunc_div: "/",
};

/** Arithmetic on addresses, in the plain form that an assembler can resolve. */
function constantExpression(scope: Scope, value: Value | Expression): string {
  if (value.kind !== "expression") return valueText(scope, value);
  const { op, type } = value;
  const operands = value.operands.map((operand) => constantExpression(scope, operand));
  const cast = `(${scope.types.of(type)})`;
  if (op === "convert" || op === "copy" || op === "view_convert") return `${cast} ${operands[0]}`;
  if (!Object.hasOwn(symbols, op)) throw new NotInC(`an initializer computes '${op}'`);
  return `${cast} (${operands.join(` ${symbols[op]} `)})`;
}
