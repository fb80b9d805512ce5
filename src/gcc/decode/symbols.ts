/** Gives each of GCC's functions and variables a unique name, and finds what each one stands for. */
import { printable } from "../../../ir/core/printable.ts";
import type { Location } from "../../../ir/core/location.ts";
import { addressOf, memory } from "../../../ir/core/places.ts";
import type { Attribute, FunctionDeclaration, Variable } from "../../../ir/core/program.ts";
import {
  arrayOf,
  completeRecord,
  declareRecord,
  functionType,
  pointerTo,
  qualified,
  sameType,
  voidType,
  withQualifier,
  type FunctionType,
  type Type,
} from "../../../ir/core/types.ts";
import type { FunctionSymbol, Global, Place } from "../../../ir/core/values.ts";
import { type TypeTable } from "./types.ts";
import { symbolFlags, type RawFunction, type RawOperand, type RawSymbol } from "./unit.ts";

export interface Entry {
  readonly raw: RawSymbol;
  readonly body: RawFunction | undefined;
  /** Without a variable's initializer. */
  header: FunctionDeclaration | Variable;
  readonly place: Global | FunctionSymbol;
  /** The type that GCC's statements take it to have. */
  readonly declaredType: Type;
}

export class SymbolTable {
  /** In the order of the source, one for each name. */
  readonly entries: Entry[] = [];
  readonly #byUid = new Map<number, Entry>();
  readonly #places = new Map<number, Place>();
  readonly #types: TypeTable;

  constructor(
    symbols: readonly RawSymbol[],
    bodies: readonly RawFunction[],
    types: TypeTable,
    locations: readonly (Location | undefined)[],
  ) {
    this.#types = types;
    const bodyOf = new Map(bodies.map((body) => [body[0], body]));
    const taken = new Set(symbols.filter(isPublic).map((raw) => raw[3]));
    const all = symbols
      .toSorted((a, b) => a[2] - b[2])
      .map((raw) => {
        const name = isPublic(raw) ? raw[3] : uniqueName(privateName(raw), taken);
        return makeEntry(raw, name, bodyOf.get(raw[1]), types, locations[raw[6]]);
      });

    // C lets one symbol be declared twice, also under another name by way of `__asm__`.
    const byName = new Map<string, Entry>();
    const definitions = new Map<string, Entry>();
    for (const entry of all) {
      this.#byUid.set(entry.raw[1], entry);
      if (isDefinedHere(entry)) definitions.set(linkName(entry), entry);
      if (!byName.has(entry.place.name) || entry.body || isDefinedHere(entry)) {
        byName.set(entry.place.name, entry);
      }
    }
    for (const entry of all) {
      const same = byName.get(entry.place.name)!;
      const aliasOf = entry.raw[10] === null ? undefined : this.#byUid.get(entry.raw[10]);
      if (aliasOf) {
        const alias = { name: "alias", arguments: [aliasOf.place.name] };
        entry.header = { ...entry.header, attributes: [...entry.header.attributes, alias] };
      }
      // Two names for one object would look like two objects to every pass.
      const replaceable = entry.header.attributes.some(({ name }) => name === "weak");
      let meant = aliasOf && !replaceable ? aliasOf : same;
      if (!meant.body && !isDefinedHere(meant)) meant = definitions.get(linkName(meant)) ?? meant;
      if (meant.place.kind !== entry.place.kind) meant = same;
      this.#places.set(entry.raw[1], this.#viewAs(meant.place, entry.declaredType));
      if (same === entry && (meant === entry || (aliasOf && isPublic(entry.raw)))) {
        this.entries.push(entry);
      }
    }
  }

  /** Nothing for a symbol that only a debug bind mentions. */
  place(uid: number): Place | undefined {
    return this.#places.get(uid);
  }

  name(uid: number): string {
    return this.#byUid.get(uid)!.place.name;
  }

  #viewAs(place: Global | FunctionSymbol, type: Type): Place {
    if (place.kind === "function" || sameType(place.type, type)) return place;
    const { layout } = this.#types;
    const pointer = addressOf(place, layout);
    return memory(type, pointer, 0, pointerTo(type, layout));
  }
}

function isPublic(raw: RawSymbol): boolean {
  return (raw[7] & symbolFlags.public) !== 0;
}

function isDefinedHere({ raw, body }: Entry): boolean {
  if (raw[7] & symbolFlags.external || raw[10] !== null) return false;
  return raw[0] === "variable" || body !== undefined;
}

function linkName({ header }: Entry): string {
  return header.assemblerName ?? header.name;
}

/** The assembler's name tells apart the statics of functions, and the clones of one function. */
function privateName([, , , name, assemblerName, , , flags]: RawSymbol): string {
  if (flags & symbolFlags.pooled) return `LC.${/\d*$/.exec(name)![0]}`;
  return assemblerName.startsWith("*") ? name : assemblerName;
}

function uniqueName(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let suffix = 1; taken.has(name); suffix++) name = `${wanted}.${suffix}`;
  taken.add(name);
  return name;
}

function makeEntry(
  raw: RawSymbol,
  name: string,
  body: RawFunction | undefined,
  types: TypeTable,
  location: Location | undefined,
): Entry {
  const [kind, , , sourceName, linked, typeIndex, , flags, align, , aliasOf, initializer] = raw;
  const isExternal = (flags & symbolFlags.external) !== 0;
  const chosen = linked.startsWith("*") && !(flags & symbolFlags.pooled) ? linked.slice(1) : name;
  const base = {
    name,
    linkage: body && isExternal ? "inline-only" : isPublic(raw) ? "external" : "static",
    attributes: decodeAttributes(raw[9]),
    ...(chosen !== name && { assemblerName: chosen }),
    location,
  } as const;
  let declaredType = types.at(typeIndex);
  if (kind === "function") {
    let type = declaredType as FunctionType;
    if (body) {
      const parameters = body[1].map(([local, passed]) =>
        types.at(passed < 0 ? body[6][local]![1] : passed),
      );
      type = functionType(type.result, parameters, { variadic: type.variadic });
    } else if (flags & symbolFlags.staticChain) {
      type = withStaticChain(type, pointerTo(voidType, types.layout));
    }
    return {
      raw,
      body,
      header: { ...base, type },
      place: printable({ kind, type, name }),
      declaredType,
    };
  }

  if (flags & symbolFlags.readOnly) declaredType = withQualifier(declaredType, "const");
  let type = declaredType;
  if (initializer !== null && initializer !== "unknown") type = sizedFor(type, initializer, types);
  if (align) type = qualified(type, { align });
  const displayed = sourceName !== name && !/^D\.\d+$/.test(sourceName);
  const display = displayed ? { displayName: sourceName } : {};
  const defined = !isExternal && aliasOf === null && initializer !== "unknown";
  const header: Variable = { ...base, ...display, type, defined };
  return {
    raw,
    body,
    header,
    place: printable({ kind: "global", type, name, ...display }),
    declaredType,
  };
}

/** The chain follows the named parameters. */
export function withStaticChain(type: FunctionType, chain: Type): FunctionType {
  return type.prototyped ? functionType(type.result, [...type.parameters, chain], type) : type;
}

function decodeAttributes(raw: RawSymbol[9]): Attribute[] {
  const distinct = new Map(raw.map((each) => [JSON.stringify(each), each]));
  return [...distinct.values()].map(([name, ...rest]) => ({ name, arguments: rest }));
}

/** An object whose flexible array member is initialized is larger than its type: it gets its own. */
function sizedFor(type: Type, initializer: RawOperand, types: TypeTable): Type {
  if (typeof initializer === "number") return type;
  if (type.kind === "array" && !type.length && type.element.size > 0) {
    if (initializer[0] === "string") {
      return arrayOf(type.element, Math.ceil(initializer[2].length / type.element.size));
    }
    const last = initializer[0] === "list" ? initializer[2].at(-1) : undefined;
    return last ? arrayOf(type.element, last[0] + last[1]) : type;
  }
  if (type.kind !== "record" || initializer[0] !== "list") return type;
  const { keyword, tag, fields, align } = type.definition;
  const last = initializer[2].at(-1);
  const field = last && types.field(last[0]);
  if (!field || (keyword === "struct" && field !== fields.at(-1))) return type;
  const grown = sizedFor(field.type, last[2], types);
  if (grown === field.type) return type;
  const record = declareRecord(keyword, tag);
  const end = Math.ceil((field.offset / 8 + grown.size) / align) * align;
  completeRecord(record, {
    fields: fields.map((each) => (each === field ? { ...field, type: grown } : each)),
    size: Math.max(type.size, end),
    align,
  });
  return qualified(record, { const: type.const, volatile: type.volatile });
}
