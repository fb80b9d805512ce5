/** Types as C, with the definitions that they need, each before its first use. */
import { cTypes, layOutRecord, type DataLayout } from "../../../core/layout.ts";
import {
  integerType,
  unqualified,
  type Field,
  type FloatType,
  type FunctionType,
  type IntegerType,
  type RecordDefinition,
  type Type,
} from "../../../core/types.ts";
import { quoteText } from "../../literals.ts";
import { bitPreciseType, extraFloats, identical } from "../conventions.ts";
import { identifierFor, Identifiers } from "../names.ts";

export function formatAttributes(attributes: readonly string[]): string {
  return attributes.length > 0 ? ` __attribute__((${attributes.join(", ")}))` : "";
}

const qualifiersOf = (type: Type): string[] =>
  (["const", "volatile", "restrict"] as const).filter((word) => type[word]);

export class TypePrinter {
  readonly layout: DataLayout;
  /** Typedefs share their name space with variables and functions. */
  readonly typedefs = new Identifiers();
  readonly #isFree: (identifier: string) => boolean;
  readonly #tags = new Identifiers();
  readonly #lines: string[] = [];
  readonly #records = new Map<RecordDefinition, { tag: string; started: boolean }>();
  /** By the text of their definition, which tells apart just what must be. */
  readonly #typedefNames = new Map<string, string>();
  readonly #words = new Map<Type, string>();
  readonly #names = new Map<Type, string>();

  constructor(layout: DataLayout, isFree: (identifier: string) => boolean) {
    this.layout = layout;
    this.#isFree = isFree;
    for (const type of [...Object.values(cTypes(layout)), ...extraFloats(layout)]) {
      if (type.kind !== "pointer" && !type.name.endsWith("sizetype"))
        this.#words.set(type, type.name);
    }
  }

  /** The definitions of all types printed so far, and of those that they point to. */
  definitions(): string[] {
    for (const definition of this.#records.keys()) this.#define(definition);
    return this.#lines;
  }

  name(type: Type): string {
    let text = this.#names.get(type);
    if (text === undefined) this.#names.set(type, (text = this.declare(type, "")));
    return text;
  }

  /** `int (*name)[3]`. */
  declare(type: Type, name: string): string {
    const own = qualifiersOf(type).map((word) => (word === "restrict" ? "__restrict" : word));
    if (this.#needsTypedef(type)) {
      const inTypedef = type.kind === "array";
      return join([...(inTypedef ? [] : own), this.#typedef(type)].join(" "), name);
    }
    return this.#declarePlain(type, own, name);
  }

  #declarePlain(type: Type, own: readonly string[], name: string): string {
    const tight = name.startsWith("*") ? `(${name})` : name;
    switch (type.kind) {
      case "pointer":
        return this.declare(type.target, `*${own.length > 0 ? join(own.join(" "), name) : name}`);
      case "array":
        this.#complete(type.element);
        return this.declare(type.element, `${tight}[${type.length ?? ""}]`);
      case "function":
        return this.declare(type.result, `${join(tight, this.#parameters(type))}`);
      default:
        return join([...own, this.#word(unqualified(type))].join(" "), name);
    }
  }

  #parameters(type: FunctionType): string {
    return this.parameterList(
      type,
      type.parameters.map((each) => this.parameter(each, "")),
    );
  }

  parameter(type: Type, name: string, attributes: readonly string[] = []): string {
    const decays = type.kind === "array" || type.kind === "function";
    return (
      this.declare(type, name) + formatAttributes(decays ? [...attributes, "by_value"] : attributes)
    );
  }

  parameterList({ variadic, prototyped }: FunctionType, parameters: readonly string[]): string {
    const all = variadic ? [...parameters, "..."] : parameters;
    return `(${all.length > 0 ? all.join(", ") : prototyped ? "void" : ""})`;
  }

  #needsTypedef(type: Type): boolean {
    if (type.alias || type.mayAlias || type.align !== unqualified(type).align) return true;
    if (
      type.kind === "function" &&
      !type.prototyped &&
      (type.variadic || type.parameters.length > 0)
    )
      return true;
    return (type.kind === "array" || type.kind === "function") && qualifiersOf(type).length > 0;
  }

  #typedef(type: Type): string {
    const plain = unqualified(type);
    const attributes: string[] = [];
    if (type.mayAlias) attributes.push("may_alias");
    if (type.align !== plain.align) {
      this.#complete(plain);
      attributes.push(`aligned(${type.align})`);
    }
    if (type.kind === "array" && qualifiersOf(type).length > 0) {
      attributes.push(`qualified(${qualifiersOf(type).map(quoteText).join(", ")})`);
    }
    if (
      plain.kind === "function" &&
      !plain.prototyped &&
      (plain.variadic || plain.parameters.length > 0)
    ) {
      attributes.push("unprototyped");
    }
    const wanted = type.alias ? identifierFor(type.alias) : `$$${type.kind}`;
    if (plain.kind !== "vector")
      return this.#addTypedef(wanted, (name) => this.#declarePlain(plain, [], name), attributes);
    attributes.unshift(`vector_size(${plain.size})`);
    return this.#addTypedef(wanted, (name) => this.declare(plain.element, name), attributes);
  }

  #addTypedef(
    wanted: string,
    declare: (name: string) => string,
    attributes: readonly string[],
  ): string {
    const key = declare(wanted) + attributes.join();
    let name = this.#typedefNames.get(key);
    if (!name) {
      this.#typedefNames.set(key, (name = this.typedefs.take(wanted, this.#isFree)));
      this.#lines.push(`typedef ${declare(name)}${formatAttributes(attributes)};`);
    }
    return name;
  }

  #word(type: Type): string {
    let word = this.#words.get(type);
    if (word === undefined) this.#words.set(type, (word = this.#makeWord(type)));
    return word;
  }

  #makeWord(type: Type): string {
    switch (type.kind) {
      case "void":
        return "void";
      case "unknown":
        return `__UNKNOWN (${quoteText(type.name)})`;
      case "record":
        return this.#tagOf(type.definition);
      case "complex":
        return `_Complex ${this.name(type.element)}`;
      case "vector": {
        const { element, length, size } = type;
        const letter =
          element.kind === "float"
            ? "f"
            : element.flavour === "bool"
              ? "b"
              : element.signed
                ? "i"
                : "u";
        const wanted = `$$v${length}${letter}${element.size * 8}`;
        return this.#addTypedef(wanted, (name) => this.declare(element, name), [
          `vector_size(${size})`,
        ]);
      }
      case "integer":
        return this.#integer(type);
      case "float":
        return this.#float(type);
      case "pointer":
      case "array":
      case "function":
        throw new TypeError(`a ${type.kind} type is spelled by a declarator`);
    }
  }

  #integer(type: IntegerType): string {
    const c = cTypes(this.layout);
    const { bits, signed, flavour, name, size, align } = type;
    if (type === c.sizetype || type === c.ssizetype) {
      this.#lines.push(`typedef ${(signed ? c.ptrdiff : c.size).name} ${name};`);
      return name;
    }
    if (name?.includes("_BitInt") && type === bitPreciseType(bits, signed, this.layout))
      return name;
    if (flavour === "enum" && bits === c.int.bits && size === c.int.size && align === size) {
      const tag = this.#tags.take(identifierFor(name));
      this.#lines.push(`enum ${tag} { ${this.typedefs.take("$$value")} = ${signed ? -1 : 0} };`);
      return `enum ${tag}`;
    }
    const attributes = [`precision(${bits})`];
    if (flavour !== "plain") attributes.push(flavour === "bool" ? "boolean" : "enumeral");
    if (name) attributes.push(`type_name(${quoteText(name)})`);
    const usual = integerType(bits, signed);
    if (size !== usual.size || align !== usual.align) attributes.push(`storage(${size}, ${align})`);
    const wanted = `$$${flavour === "plain" ? (signed ? "int" : "uint") : flavour}${bits}`;
    // GCC passes over the attributes, so the type before them must be the right one if C has it.
    const widths = signed
      ? [c.int, c.signedChar, c.short, c.long, c.longLong, c.int128]
      : [
          c.unsigned,
          c.unsignedChar,
          c.unsignedShort,
          c.unsignedLong,
          c.unsignedLongLong,
          c.unsignedInt128,
        ];
    const base = widths.find((each) => each.bits === bits) ?? widths[0]!;
    return this.#addTypedef(wanted, (own) => `${base.name} ${own}`, attributes);
  }

  #float({ format, name, size, align }: FloatType): string {
    const attributes = [
      `float_format("${format}")`,
      `type_name(${quoteText(name)})`,
      `storage(${size}, ${align})`,
    ];
    return this.#addTypedef(`$$float${size * 8}`, (own) => `double ${own}`, attributes);
  }

  #tagOf(definition: RecordDefinition): string {
    let known = this.#records.get(definition);
    if (!known) {
      const tag = `${definition.keyword} ${this.#tags.take(definition.tag ? identifierFor(definition.tag) : "$$unnamed")}`;
      this.#records.set(definition, (known = { tag, started: false }));
      this.#lines.push(`${tag};`);
    }
    return known.tag;
  }

  /** Defines what an object of `type` holds. */
  #complete(type: Type): void {
    while (type.kind === "array") type = type.element;
    if (type.kind === "record") this.#define(type.definition);
  }

  #define(definition: RecordDefinition): void {
    const tag = this.#tagOf(definition);
    const state = this.#records.get(definition)!;
    if (state.started || !definition.complete) return;
    state.started = true;
    const { fields, size, align, keyword } = definition;
    const members = fields.map(({ name, type, bitField }) => ({
      name,
      type: bitField?.declared ?? type,
      bits: bitField?.bits,
    }));
    const layouts = [false, true].map((packed) =>
      layOutRecord(keyword, members, this.layout, packed),
    );
    const fitting = layouts.findIndex(
      (each) =>
        each.size === size &&
        each.align === align &&
        each.fields.every((field, i) => field.offset === fields[i]!.offset),
    );
    const natural = layouts[Math.max(fitting, 0)]!.fields;
    const lines = fields.map((field, i) => `  ${this.#member(field, natural[i]!)};\n`);
    const attributes =
      fitting === 0 ? [] : [fitting === 1 ? "packed" : `storage(${size}, ${align})`];
    if (this.#lines.at(-1) === `${tag};`) this.#lines.pop();
    this.#lines.push(`${tag}\n{\n${lines.join("")}}${formatAttributes(attributes)};`);
  }

  #member({ name, type, offset, bitField, nonstring }: Field, natural: Field): string {
    this.#complete(type);
    const attributes = offset === natural.offset ? [] : [`bit_offset(${offset})`];
    if (!identical(type, natural.type)) attributes.push(`value_type(${this.name(type)})`);
    if (nonstring) attributes.push("nonstring");
    const declaration = this.declare(bitField?.declared ?? type, identifierFor(name));
    return declaration + (bitField ? ` : ${bitField.bits}` : "") + formatAttributes(attributes);
  }
}

function join(first: string, second: string): string {
  return first && second ? `${first} ${second}` : first + second;
}
