/** GCC's types as the IR's. */
import { i386, x86_64, type DataLayout } from "../../../ir/core/layout.ts";
import {
  arrayOf,
  completeRecord,
  complexOf,
  declareRecord,
  floatType,
  functionType,
  integerType,
  pointerTo,
  qualified,
  unknownType,
  unqualified,
  vectorOf,
  voidType,
  withQualifier,
  type Field,
  type RecordDefinition,
  type RecordType,
  type Type,
} from "../../../ir/core/types.ts";
import type { RawField, RawLayout, RawShape, RawType } from "./unit.ts";

export function decodeLayout(raw: RawLayout): DataLayout {
  const [processor, bigEndian, charSigned, intBits, longBits, pointerBits, wideAlign] = raw;
  // One x86 compiler serves both widths, whichever it is named after.
  const isX86 = /^(x86_64|i\d86)$/.test(processor);
  const layout: DataLayout = {
    target: !isX86 ? processor : wideAlign === 4 ? "i386" : "x86_64",
    bigEndian: bigEndian === 1,
    charSigned: charSigned === 1,
    intBits,
    longBits,
    pointerBits,
    wideAlign,
    longDoubleFormat: raw[7],
    longDoubleSize: raw[8],
    longDoubleAlign: raw[9],
  };
  const keys = Object.keys(layout) as (keyof DataLayout)[];
  const common = [x86_64, i386].find((each) => keys.every((key) => each[key] === layout[key]));
  return common ?? Object.freeze(layout);
}

type Body = [type: RecordType, size: number, align: number, fields: RawField[]];

export class TypeTable {
  readonly layout: DataLayout;
  readonly #raw: readonly RawType[];
  readonly #types: (Type | undefined)[];
  readonly #fields = new Map<number, Field>();
  readonly #owners = new Map<Field, RecordDefinition>();
  /** A pointer leaves its record open, which breaks every cycle that C allows. */
  readonly #open = new Map<RecordDefinition, Body>();

  constructor(raw: readonly RawType[], layout: DataLayout) {
    this.layout = layout;
    this.#raw = raw;
    this.#types = Array.from({ length: raw.length });
    for (let index = 0; index < raw.length; index++) this.#sized(index);
  }

  at(index: number): Type {
    return this.#types[index]!;
  }

  field(uid: number): Field {
    return this.#fields.get(uid)!;
  }

  ownerOf(field: Field): RecordDefinition {
    return this.#owners.get(field)!;
  }

  #sized(index: number): Type {
    return this.#complete(this.#declared(index));
  }

  #complete(type: Type): Type {
    const body = type.kind === "record" && this.#open.get(type.definition);
    if (body) {
      const [record, size, align, fields] = body;
      this.#open.delete(record.definition);
      completeRecord(record, { size, align, fields: fields.map((each) => this.#field(each)) });
      for (const field of record.definition.fields) this.#owners.set(field, record.definition);
    }
    return type;
  }

  #field([uid, name, index, offset, nonstring, bits, declaredIndex, volatile]: RawField): Field {
    let field: Field = {
      name,
      type: this.#sized(index),
      offset,
      ...(nonstring && { nonstring: true }),
    };
    if (bits !== undefined) {
      const declared = this.#sized(declaredIndex!);
      const bitField = {
        bits,
        declared: volatile ? withQualifier(declared, "volatile") : declared,
      };
      field = { ...field, bitField };
    }
    this.#fields.set(uid, field);
    return field;
  }

  #declared(index: number): Type {
    return (this.#types[index] ??= this.#decode(this.#raw[index]!));
  }

  #decode([shape, qualifiers, alias, align]: RawType): Type {
    let type = this.#shape(shape);
    if (type.kind === "function" || shape[0] === "struct" || shape[0] === "union") return type;
    if (type.kind === "array") {
      if (qualifiers & 1) type = withQualifier(type, "const");
      if (qualifiers & 2) type = withQualifier(type, "volatile");
      qualifiers &= ~3;
    }
    if (!qualifiers && !alias && !align) return type;
    if (align) this.#complete(type);
    return qualified(type, {
      const: (qualifiers & 1) !== 0,
      volatile: (qualifiers & 2) !== 0,
      restrict: (qualifiers & 4) !== 0,
      mayAlias: (qualifiers & 8) !== 0,
      alias,
      align: align || type.align,
    });
  }

  #shape(shape: RawShape): Type {
    switch (shape[0]) {
      case "void":
        return voidType;
      case "integer": {
        const [, bits, signed, flavour, name, size, align] = shape;
        return integerType(bits, signed === 1, { flavour, name, size, align });
      }
      case "float":
        return floatType(shape[1], shape[2], shape[3], shape[4]);
      case "pointer": {
        const target = this.#declared(shape[1]);
        const aliasesAll = shape[2] === 1 && target.kind !== "function";
        return pointerTo(aliasesAll ? qualified(target, { mayAlias: true }) : target, this.layout);
      }
      case "array":
        return arrayOf(
          this.#sized(shape[1]),
          shape[2] === null ? undefined : Math.max(shape[2], 0),
        );
      case "vector":
      case "complex": {
        const element = unqualified(this.#sized(shape[1]));
        if (element.kind !== "integer" && element.kind !== "float") return unknownType(shape[0]);
        return shape[0] === "vector" ? vectorOf(element, shape[2]) : complexOf(element);
      }
      case "struct":
      case "union": {
        const [keyword, tag, size, align, fields] = shape;
        const record = declareRecord(keyword, tag);
        if (fields) this.#open.set(record.definition, [record, size, align, fields]);
        return record;
      }
      case "variant":
        return this.#declared(shape[1]);
      case "function": {
        const parameters = shape[2].map((index) => this.#declared(index));
        const details = { variadic: shape[3] === 1, prototyped: shape[4] === 1 };
        return functionType(this.#declared(shape[1]), parameters, details);
      }
      case "unknown":
        return unknownType(shape[1]);
    }
  }
}
