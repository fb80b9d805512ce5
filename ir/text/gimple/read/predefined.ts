/** The type names that need no declaration, and the types that C's keywords spell. */
import { cTypes, integerOfWidth, type DataLayout } from "../../../core/layout.ts";
import {
  arrayOf,
  completeRecord,
  complexOf,
  declareRecord,
  pointerTo,
  voidType,
  type Type,
} from "../../../core/types.ts";
import { layOutRecord } from "../../../core/layout.ts";
import { extraFloats } from "../conventions.ts";

const known = new WeakMap<DataLayout, ReadonlyMap<string, Type>>();

export function predefinedTypes(layout: DataLayout): ReadonlyMap<string, Type> {
  let types = known.get(layout);
  if (!types) known.set(layout, (types = makePredefined(layout)));
  return types;
}

function makePredefined(layout: DataLayout): Map<string, Type> {
  const c = cTypes(layout);
  const types = new Map<string, Type>([
    ["sizetype", c.sizetype],
    ["ssizetype", c.ssizetype],
    ["__SIZETYPE__", c.sizetype],
    ["__SIZE_TYPE__", c.size],
    ["__PTRDIFF_TYPE__", c.ptrdiff],
    ["__INTPTR_TYPE__", c.ptrdiff],
    ["__UINTPTR_TYPE__", c.size],
    ["__INTMAX_TYPE__", integerOfWidth(64, true, layout)],
    ["__UINTMAX_TYPE__", integerOfWidth(64, false, layout)],
    ["__WCHAR_TYPE__", c.int],
    ["__WINT_TYPE__", c.unsigned],
    ["__CHAR16_TYPE__", c.unsignedShort],
    ["__CHAR32_TYPE__", c.unsigned],
    ["__int128_t", c.int128],
    ["__uint128_t", c.unsignedInt128],
    ["__builtin_va_list", vaList(layout)],
  ]);
  for (const bits of [8, 16, 32, 64]) {
    for (const name of [`INT${bits}`, `INT_LEAST${bits}`]) {
      types.set(`__${name}_TYPE__`, integerOfWidth(bits, true, layout));
      types.set(`__U${name}_TYPE__`, integerOfWidth(bits, false, layout));
    }
  }
  for (const type of extraFloats(layout)) types.set(type.name, type);
  return types;
}

function vaList(layout: DataLayout): Type {
  const { unsigned, voidPointer, char } = cTypes(layout);
  if (layout.target !== "x86_64") return pointerTo(char, layout);
  const record = declareRecord("struct", "__va_list_tag");
  const members = [
    { name: "gp_offset", type: unsigned },
    { name: "fp_offset", type: unsigned },
    { name: "overflow_arg_area", type: voidPointer },
    { name: "reg_save_area", type: voidPointer },
  ];
  completeRecord(record, layOutRecord("struct", members, layout));
  return arrayOf(record, 1);
}

/** The type that keywords such as `long unsigned int` spell, in any order. */
export function typeOfWords(words: readonly string[], layout: DataLayout): Type | undefined {
  const c = cTypes(layout);
  if (words.includes("_Complex")) {
    const rest = words.toSpliced(words.indexOf("_Complex"), 1);
    const element = rest.length === 0 ? c.double : typeOfWords(rest, layout);
    const usable = element?.kind === "integer" || element?.kind === "float";
    return usable ? complexOf(element) : undefined;
  }
  const signs = words.filter((word) => word === "signed" || word === "unsigned");
  const unsigned = signs[0] === "unsigned";
  const rest = words.filter((word) => !signs.includes(word as "signed"));
  if (signs.length > 1) return undefined;
  switch (rest.sort().join(" ")) {
    case "char":
      return signs.length === 0 ? c.char : unsigned ? c.unsignedChar : c.signedChar;
    case "short":
    case "int short":
      return unsigned ? c.unsignedShort : c.short;
    case "":
    case "int":
      return unsigned ? c.unsigned : c.int;
    case "long":
    case "int long":
      return unsigned ? c.unsignedLong : c.long;
    case "long long":
    case "int long long":
      return unsigned ? c.unsignedLongLong : c.longLong;
    case "__int128":
      return unsigned ? c.unsignedInt128 : c.int128;
    case "void":
      return signs.length > 0 ? undefined : voidType;
    case "_Bool":
      return signs.length > 0 ? undefined : c.bool;
    case "float":
      return signs.length > 0 ? undefined : c.float;
    case "double":
      return signs.length > 0 ? undefined : c.double;
    case "double long":
      return signs.length > 0 ? undefined : c.longDouble;
    default:
      return undefined;
  }
}
