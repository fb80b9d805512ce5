/** Values, places and operations, as briefly as reads back the same. */
import { builtinDeclaration } from "../../../builtins/index.ts";
import { decodeFloat, encodeFloat } from "../../../core/float.ts";
import { cTypes, type CTypes, type DataLayout } from "../../../core/layout.ts";
import { operators, type Operator } from "../../../core/operators.ts";
import type { Symbols } from "../../../core/symbols.ts";
import {
  arrayOf,
  maximumOf,
  pointerTo,
  scalarOf,
  voidType,
  unqualified,
  type Field,
  type Type,
} from "../../../core/types.ts";
import type {
  Address,
  Expression,
  FieldRef,
  FloatConstant,
  IntConstant,
  Local,
  MemoryRef,
  Operand,
  Place,
  SsaName,
  StringLiteral,
  TargetMemoryRef,
  Value,
} from "../../../core/values.ts";
import { formatFiniteFloat, quoteBytes, quoteText } from "../../literals.ts";
import { contextFor, conversionFor, identical, operatorFor, resultFor } from "../conventions.ts";
import { identifierFor } from "../names.ts";
import type { FileNames } from "./locals.ts";
import type { TypePrinter } from "./types.ts";
import { fieldNamed } from "../read/places.ts";

/** How the function that is being printed spells its own names. */
export interface Spelling {
  readonly functionName: string;
  local(variable: Local): string;
  name(name: SsaName): string;
}

export class OperandPrinter {
  /** The functions and variables that were named. */
  readonly mentioned = new Set<string>();
  readonly #types: TypePrinter;
  readonly #madeConst: FileNames["madeConst"];
  readonly #symbols: Symbols;
  readonly #spelling: Spelling | undefined;
  readonly #layout: DataLayout;
  readonly #c: CTypes;

  /** Without `spelling`, it prints for an initializer. */
  constructor({ types, madeConst }: FileNames, symbols: Symbols, spelling?: Spelling) {
    this.#types = types;
    this.#madeConst = madeConst;
    this.#symbols = symbols;
    this.#spelling = spelling;
    this.#layout = symbols.layout;
    this.#c = cTypes(symbols.layout);
  }

  /** `context` is the type that the reader gives a bare number or string here. */
  operand(operand: Operand, context?: Type): string {
    switch (operand.kind) {
      case "ssa":
        return this.#spelling!.name(operand);
      case "int":
        return this.#integer(operand, context);
      case "float":
        return this.#float(operand, context);
      case "composite": {
        const elements = operand.elements.map((each) => this.operand(each, operand.type.element));
        return `${this.#literal(operand.type)} { ${elements.join(", ")} }`;
      }
      case "literal":
        return `__TEXT <${this.#types.name(operand.type)}> (${quoteText(operand.text)})`;
      case "address":
        return this.#address(operand, context);
      case "zero":
        return `${this.#literal(operand.type)} {}`;
      case "expression":
        return this.#spelling ? `(${this.expression(operand)})` : this.expression(operand);
      default:
        return this.place(operand);
    }
  }

  /** An operand of an operator. There GCC takes an address only as `_Literal (int *) &a`. */
  inOperation(operand: Operand, context?: Type): string {
    if (operand.kind !== "address" || !this.#spelling) return this.operand(operand, context);
    return `${this.#literal(operand.type)} ${this.#ampersand(operand.place)}`;
  }

  /** An argument of a call, the one place in a function where GCC makes a pointer of `"text"`. */
  argument(operand: Operand, context?: Type): string {
    return (
      (operand.kind === "address" && this.#asString(operand, context)) ||
      this.operand(operand, context)
    );
  }

  #literal(type: Type): string {
    return `_Literal (${this.#types.name(type)})`;
  }

  #integer({ type, value }: IntConstant, context: Type | undefined): string {
    const c = this.#c;
    const magnitude = value < 0n ? -value : value;
    // Past `long long`, only the hexadecimal spelling keeps all of the value.
    const digits =
      magnitude > maximumOf(c.longLong)
        ? `${value < 0n ? "-" : ""}0x${magnitude.toString(16)}`
        : `${value}`;
    if (
      value >= 0n &&
      type.kind === "integer" &&
      (!context || identical(type, unqualified(context)))
    ) {
      const suffixes = type.signed ? ["", "l", "ll"] : ["u", "ul", "ull"];
      const named = type.signed
        ? [c.int, c.long, c.longLong]
        : [c.unsigned, c.unsignedLong, c.unsignedLongLong];
      let rank = named.indexOf(type);
      if (rank < 0 && context && type.flavour !== "bool")
        rank = named.findIndex((each) => each.bits === type.bits);
      if (rank >= 0) return `${value}${suffixes[rank]}`;
    }
    return `${this.#literal(type)} ${digits}`;
  }

  #float({ type, bits }: FloatConstant, context: Type | undefined): string {
    const c = this.#c;
    const number = decodeFloat(type.format, bits);
    const literal = (text: string): string => `${this.#literal(type)} ${text}`;
    if (encodeFloat(type.format, number) !== bits)
      return literal(`__BITS (0x${bits.toString(16)})`);
    const sign = number.negative ? "-" : "";
    if (number.kind === "infinite") return literal(`${sign}Inf`);
    if (number.kind === "nan") {
      const payload = number.payload === 0n ? "" : ` (0x${number.payload.toString(16)})`;
      return literal(`${sign}${number.quiet ? "NaN" : "SNaN"}${payload}`);
    }
    const usual = [c.double, c.float, c.longDouble].findIndex(
      (each) => each.format === type.format,
    );
    const suffix =
      ["", "f", "l"][usual] ?? { binary16: "f16", x87: "w" }[type.format as string] ?? "q";
    const text = formatFiniteFloat(type.format, bits) + suffix;
    const natural = context ? unqualified(context) : [c.double, c.float, c.longDouble][usual];
    return !number.negative && natural && identical(type, natural) ? text : literal(text);
  }

  #asString({ type, place }: Address, context: Type | undefined): string | undefined {
    if (place.kind !== "string" || !this.#isPlainString(place)) return undefined;
    const natural =
      context?.kind === "pointer" ? unqualified(context) : pointerTo(this.#c.char, this.#layout);
    return identical(type, natural) ? this.place(place) : undefined;
  }

  #address(address: Address, context: Type | undefined): string {
    const { type, place } = address;
    const string = this.#spelling ? undefined : this.#asString(address, context);
    if (string) return string;
    const text = this.#ampersand(place);
    if (identical(type, pointerTo(place.type, this.#layout))) return text;
    // An initializer is plain C to GCC.
    return `${this.#spelling ? this.#literal(type) : `(${this.#types.name(type)})`} ${text}`;
  }

  #ampersand(place: Place): string {
    const isOwnLabel =
      place.kind === "label" &&
      place.owner === this.#spelling?.functionName &&
      identical(place.type, voidType);
    return isOwnLabel ? `&&${identifierFor(place.name)}` : `&${this.#inner(place)}`;
  }

  #isPlainString({ type, bytes }: StringLiteral): boolean {
    return bytes.endsWith("\0") && identical(type, arrayOf(this.#c.char, bytes.length));
  }

  /** A nested operation, whose type shows only if it does not follow from its operands. */
  expression({ op, type, operands }: Expression): string {
    const follows = this.#spelling && identical(type, resultFor(op, operands, this.#layout));
    return this.operation(op, type, operands, follows ? "implied" : "stated");
  }

  /** The result's type is that of the left-hand side, follows from the operands, or is stated. */
  operation(
    op: Operator,
    type: Type,
    operands: readonly (Value | Expression)[],
    typing: "assigned" | "implied" | "stated",
  ): string {
    const [first, second] = operands;
    const typeName = (): string => this.#types.name(type);
    const isCast = this.#spelling && first && conversionFor(first.type, type) === op;
    const stated = typing === "stated" || op === "view_convert" || op === "bit_field_ref";
    const wanted = typing === "implied" && !stated && !isCast ? undefined : type;
    const texts = operands.map((each, i) => {
      const context = contextFor(op, i, operands, wanted, this.#layout);
      return op === "copy" ? this.operand(each, context) : this.inOperation(each, context);
    });
    const { symbol, arity } = operators[op];
    if (isCast) return `(${typeName()}) ${texts[0]}`;
    if (!stated) {
      if (op === "copy" && typing === "assigned") return texts[0]!;
      if (symbol && arity === 2 && operatorFor(symbol, first!, second!) === op)
        return texts.join(` ${infixFor(op)} `);
      if (symbol && first?.kind === "ssa" && arity === 1) return symbol + texts[0];
      if (op === (first?.type.kind === "vector" ? "vec_cond" : "cond"))
        return `${texts[0]} ? ${texts[1]} : ${texts[2]}`;
      if (op === "realpart" || op === "imagpart") return `__${op.slice(0, 4)} ${texts[0]}`;
      if (op === "abs" || op === "absu") return `__${op.toUpperCase()} ${texts[0]}`;
      if (
        op === "constructor" &&
        typing === "assigned" &&
        type.kind === "vector" &&
        operands.some(({ kind }) => kind === "ssa")
      ) {
        return `${this.#literal(type)} { ${texts.join(", ")} }`;
      }
    }
    return `__${op.toUpperCase()}${stated ? ` <${typeName()}>` : ""} (${texts.join(", ")})`;
  }

  place(place: Place): string {
    const type = (): string => `<${this.#types.name(place.type)}>`;
    const as = (natural: Type, text: string): string =>
      identical(place.type, natural) ? text : `__AS ${type()} (${text})`;
    switch (place.kind) {
      case "local":
        return this.#spelling!.local(place);
      case "global":
      case "function": {
        const { name } = place;
        const own =
          place.kind === "global" ? this.#symbols.variable(name) : this.#symbols.function(name);
        const declared =
          own ?? (place.kind === "function" ? builtinDeclaration(name, this.#layout) : undefined);
        if (!declared) return `__SYMBOL ${type()} (${quoteText(name)})`;
        this.mentioned.add(name);
        return as(this.#madeConst.get(name) ?? declared.type, identifierFor(name));
      }
      case "label":
        return as(voidType, `__LABEL (${quoteText(place.owner)}, ${quoteText(place.name)})`);
      case "string":
        if (this.#isPlainString(place)) return quoteBytes(place.bytes.slice(0, -1));
        return `__BYTES ${type()} (${quoteBytes(place.bytes)})`;
      case "mem":
        return isDereference(place) ? `*${this.operand(place.pointer)}` : this.#memory(place);
      case "targetMem":
        return this.#memory(place);
      case "field":
        return as(place.field.type, this.#field(place));
      case "index": {
        const { base, index, stride } = place;
        if (base.type.kind === "array" && !stride)
          return as(base.type.element, `${this.#base(base)}[${this.operand(index)}]`);
        const rest = stride ? `, ${this.operand(stride)}` : "";
        return `__INDEX ${type()} (${this.place(base)}, ${this.operand(index)}${rest})`;
      }
      case "bits":
        return `__BIT_FIELD_REF ${type()} (${this.#inner(place.base)}, ${place.bits}, ${place.offset})`;
      case "part":
        return as(scalarOf(place.base.type), `__${place.part} ${this.#inner(place.base)}`);
      case "view":
        return `__VIEW_CONVERT ${type()} (${this.#inner(place.base)})`;
    }
  }

  /** A place inside another, where GCC takes no `*p`. */
  #inner(place: Place): string {
    return place.kind === "mem" ? this.#memory(place) : this.place(place);
  }

  /** A place that a postfix operator follows. */
  #base(place: Place): string {
    const text = this.#inner(place);
    return /^(__real |__imag )/.test(text) ? `(${text})` : text;
  }

  #field({ base, field, extraOffset }: FieldRef): string {
    const own =
      base.type.kind === "record" ? fieldNamed(base.type.definition, field.name) : undefined;
    if (own && !extraOffset && sameField(own, field)) {
      const start =
        base.kind === "mem" && isDereference(base)
          ? `${this.operand(base.pointer)}->`
          : `${this.#base(base)}.`;
      return start + identifierFor(field.name);
    }
    const { name, type, offset, bitField } = field;
    const width = bitField ? ` : ${bitField.bits} <${this.#types.name(bitField.declared)}>` : "";
    const extra = extraOffset ? `, ${this.operand(extraOffset)}` : "";
    return `__FIELD <${this.#types.name(type)}> (${this.place(base)}, ${quoteText(name)}, ${offset}${width}${extra})`;
  }

  #memory(place: MemoryRef | TargetMemoryRef): string {
    const { type, pointer, offset, aliasType } = place;
    const cast = identical(aliasType, pointer.type) ? "" : `(${this.#types.name(aliasType)}) `;
    const count = (value: number): string =>
      value < 0 ? `${this.#literal(this.#c.ptrdiff)} ${BigInt(value)}` : `${BigInt(value)}`;
    const parts = [cast + this.operand(pointer, cast ? aliasType : undefined)];
    if (offset !== 0 || (place.kind === "targetMem" && place.index2?.kind === "int"))
      parts.push(count(offset));
    if (place.kind === "targetMem") {
      if (place.index) parts.push(`${this.operand(place.index)} * ${count(place.step)}`);
      if (place.index2) parts.push(this.operand(place.index2));
    }
    return `${place.kind === "mem" ? "__MEM" : "__TARGET_MEM"} <${this.#types.name(type)}> (${parts.join(" + ")})`;
  }
}

/** GCC 14 and later read `a __UNLT b` for the `a u< b` of dumps, and GCC 16 reads all of these. */
export function infixFor(op: Operator): string {
  const symbol = operators[op].symbol!;
  if (op === "lrotate" || op === "rrotate")
    return `__ROTATE_${op === "lrotate" ? "LEFT" : "RIGHT"}`;
  return op !== "widen_mult" && /[a-z]|<>/.test(symbol) ? `__${op.toUpperCase()}` : symbol;
}

function isDereference({ type, pointer, offset, aliasType }: MemoryRef): boolean {
  if (pointer.kind !== "ssa" || offset !== 0) return false;
  return identical(aliasType, pointer.type) && identical(type, aliasType.target);
}

function sameField(a: Field, b: Field): boolean {
  return (
    a === b ||
    (a.offset === b.offset && a.bitField?.bits === b.bitField?.bits && identical(a.type, b.type))
  );
}
