/** A dump's constants show no type, so they take the one that their place in a statement needs. */
import { printable } from "../../../core/printable.ts";
import { encodeFloat } from "../../../core/float.ts";
import { cTypes, integerOfWidth, type DataLayout } from "../../../core/layout.ts";
import {
  maximumOf,
  minimumOf,
  vectorOf,
  type IntegerLike,
  type Type,
} from "../../../core/types.ts";
import { int, type Constant, type Literal } from "../../../core/values.ts";
import { parseFloatBits } from "../../literals.ts";
import { integerValue } from "./parse-term.ts";
import type { List, Numeral, TermSyntax } from "./syntax.ts";

export type ConstantTerm = Numeral | List;

export function isConstantTerm(term: TermSyntax): term is ConstantTerm {
  if (term.kind === "list") return term.elements.every(({ kind }) => kind === "number");
  return term.kind === "number";
}

/** Nothing if no value of the type is written so. */
export function constantOf(term: ConstantTerm, type: Type): Constant | Literal | undefined {
  // Dumps show neither the sign nor the payload of a NaN.
  if (type.kind === "unknown" || /Nan|NaN/.test(spell(term))) {
    return printable({ kind: "literal", type, text: spell(term) });
  }
  if (term.kind === "number") return scalar(term, type);
  if (type.kind !== (term.isComplex ? "complex" : "vector")) return undefined;
  const length = type.kind === "vector" ? type.length : 2;
  const zero: Numeral = {
    kind: "number",
    form: type.element.kind === "float" ? "float" : "integer",
    text: "0",
    type: undefined,
  };
  if (term.elements.length > length) return undefined;
  const elements = Array.from({ length }, (_, i) =>
    scalar((term.elements[i] as Numeral | undefined) ?? zero, type.element),
  );
  const isWhole = elements.every((element) => element !== undefined);
  return isWhole ? printable({ kind: "composite", type, elements }) : undefined;
}

/** A type for a constant of which only the value matters, such as an index or a shift count. */
export function naturalType(term: TermSyntax, layout: DataLayout): Type | undefined {
  if (term.kind !== "number" || term.form === "float") return undefined;
  const c = cTypes(layout);
  if (term.form === "pointer") return c.voidPointer;
  const value = integerValue(term);
  const types = [c.int, c.long, c.longLong, c.unsignedLongLong, c.int128, c.unsignedInt128];
  return types.find((type) => fits(value, type));
}

/** A type for the integer, or vector of integers, that a store of `size` bytes writes. */
export function typeOfSize(term: ConstantTerm, size: number, layout: DataLayout): Type | undefined {
  const lanes = term.kind === "list" ? term.elements.length : 1;
  if (![1, 2, 4, 8, 16].includes(size / lanes)) return undefined;
  return [true, false]
    .map((signed) => integerOfWidth((size / lanes) * 8, signed, layout))
    .map((element) => (term.kind === "list" ? vectorOf(element, lanes) : element))
    .find((type) => constantOf(term, type) !== undefined);
}

export function spell(term: ConstantTerm): string {
  if (term.kind === "number") return term.form === "pointer" ? `${term.text}B` : term.text;
  const elements = term.elements.map((element) => spell(element as Numeral)).join(", ");
  return term.isComplex ? `__complex__ (${elements})` : elements ? `{ ${elements} }` : "{}";
}

function scalar(term: Numeral, type: Type): Exclude<Constant, { kind: "composite" }> | undefined {
  if (term.form === "float") {
    if (type.kind !== "float") return undefined;
    const negative = term.text.startsWith("-");
    const magnitude = negative ? term.text.slice(1) : term.text;
    const bits =
      magnitude === "Inf"
        ? encodeFloat(type.format, { kind: "infinite", negative })
        : parseFloatBits(magnitude, type.format, negative);
    return bits === undefined ? undefined : printable({ kind: "float", type, bits });
  }
  const value = integerValue(term);
  // GCC prints `nullptr` as a plain 0.
  if (type.kind === "pointer")
    return term.form === "pointer" || value === 0n ? int(type, value) : undefined;
  const isOne = type.kind === "integer" && term.form === "integer" && fits(value, type);
  return isOne ? int(type, value) : undefined;
}

function fits(value: bigint, type: IntegerLike): boolean {
  return minimumOf(type) <= value && value <= maximumOf(type);
}
