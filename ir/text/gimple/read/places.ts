/** The places that C's own operators cannot spell, and members. */
import { printable } from "../../../core/printable.ts";
import { addressOf, fieldOf, memory } from "../../../core/places.ts";
import { didYouMean } from "../../../support/suggest.ts";
import {
  qualified,
  voidType,
  type Field,
  type PointerType,
  type RecordDefinition,
  type Type,
} from "../../../core/types.ts";
import type { FieldRef, LabelSymbol, Place, Value } from "../../../core/values.ts";
import { quote } from "../../lexer.ts";
import { describeType } from "./describe.ts";
import { nameOf } from "../names.ts";
import { readCount, readString, readText } from "./literals.ts";
import type { OperandReader } from "./operands.ts";
import { parenthesized, readTypeName, startsType } from "./types.ts";
import type { Unit } from "./unit.ts";

/** `<type>`, or `<type, alignment in bits>`. */
export function readTypeArgument(unit: Unit): Type {
  const { tokens } = unit;
  tokens.expect("<");
  let type = readTypeName(unit);
  if (tokens.accept(",")) {
    const bits = readCount(tokens, "an alignment in bits", 2 ** 30);
    if (bits === 0 || (bits & (bits - 1)) !== 0) {
      throw tokens.error(`the alignment ${bits} is not a power of two`, tokens.at - 1);
    }
    type = unit.derived(qualified(type, { align: Math.ceil(bits / 8) }), [type], tokens.at, 0);
  }
  tokens.expect(">");
  return type;
}

/** The place that begins with `word`, which the cursor has passed, if it is such a word. */
export function readSpecialPlace(
  reader: OperandReader,
  word: string,
  start: number,
): Place | undefined {
  const { tokens, unit } = reader;
  if (word === "__MEM" || word === "MEM" || word === "__TARGET_MEM")
    return readMemory(reader, word, start);
  if (word === "__LABEL") {
    return parenthesized(unit, () => {
      const owner = readText(tokens);
      tokens.expect(",");
      return labelOf(unit, owner, readText(tokens), start);
    });
  }
  if (!/^__(AS|FIELD|INDEX|SYMBOL|BYTES)$/.test(word)) return undefined;
  const type = readTypeArgument(unit);
  return parenthesized(unit, (): Place => {
    if (word === "__BYTES")
      return printable({ kind: "string", type, bytes: readString(unit).bytes.slice(0, -1) });
    if (word === "__SYMBOL") {
      const name = readText(tokens);
      return type.kind === "function"
        ? printable({ kind: "function", type, name })
        : printable({ kind: "global", type, name });
    }
    const token = tokens.at;
    const base = reader.place(reader.unary(), token);
    if (word === "__AS") {
      if (base.kind === "local" || (base.kind === "function") !== (type.kind === "function")) {
        throw tokens.error("this cannot take another type; use __VIEW_CONVERT", token);
      }
      return printable({ ...base, type } as Place);
    }
    tokens.expect(",");
    if (word === "__FIELD") return readField(reader, base, type);
    const index = reader.readValue();
    if (!tokens.accept(",")) return printable({ kind: "index", type, base, index });
    return printable({ kind: "index", type, base, index, stride: reader.readValue() });
  });
}

/** The rest of `__FIELD <T> (base, "name", offset : bits <declared>, extra offset)`. */
function readField(reader: OperandReader, base: Place, type: Type): FieldRef {
  const { tokens, unit } = reader;
  const name = readText(tokens);
  tokens.expect(",");
  let field: Field = { name, type, offset: readCount(tokens, "an offset in bits", 2 ** 53) };
  if (tokens.accept(":")) {
    const bits = readCount(tokens, "a width", 2 ** 16);
    field = { ...field, bitField: { bits, declared: readTypeArgument(unit) } };
  }
  const place = fieldOf(base, field);
  return tokens.accept(",") ? printable({ ...place, extraOffset: reader.readValue() }) : place;
}

/** `__MEM <T> ((A *) p + 8)`, `MEM[(A *) p + 8B]`, and either with `+ index * step + index2`. */
function readMemory(reader: OperandReader, word: string, start: number): Place {
  const { tokens, unit } = reader;
  const stated = tokens.is("<") || word !== "MEM" ? readTypeArgument(unit) : undefined;
  tokens.expect(word === "MEM" ? "[" : "(");
  const cast =
    tokens.is("(") && startsType(unit, 1)
      ? parenthesized(unit, () => readTypeName(unit))
      : undefined;
  const token = tokens.at;
  const term = reader.decay(reader.unary());
  const pointer = term.kind === "address" ? term : reader.value(term, token, cast);
  const aliasType = cast ?? pointer.type;
  if (aliasType.kind !== "pointer") {
    throw tokens.error(
      `a pointer is needed here, not ${describeType(aliasType)}`,
      cast ? start : token,
    );
  }
  let offset: number | undefined;
  let index: Value | undefined;
  let index2: Value | undefined;
  let step = 1;
  while (tokens.accept("+")) {
    const at = tokens.at;
    const part = reader.unary();
    if (!index && tokens.accept("*")) {
      index = reader.value(part, at);
      step = reader.count(reader.unary(), at, true);
    } else if (offset === undefined && (part.kind === "int" || part.kind === "number")) {
      offset = reader.count(part, at, true);
    } else if (!index2) index2 = reader.value(part, at);
    else
      throw tokens.error("an address has at most an offset, a scaled index and a second index", at);
  }
  // `, 1:2` is what GCC has learned from `restrict`.
  if (word === "__MEM" && tokens.accept(",")) {
    readCount(tokens, "a clique", 2 ** 16);
    tokens.expect(":");
    readCount(tokens, "a base", 2 ** 16);
  }
  tokens.expect(word === "MEM" ? "]" : ")");
  const type = stated ?? aliasType.target;
  if (word === "__TARGET_MEM" || index || index2) {
    const base = reader.value(pointer, token);
    return printable({
      kind: "targetMem",
      type,
      pointer: base,
      offset: offset ?? 0,
      aliasType,
      index,
      step,
      index2,
    });
  }
  return plainMemory(reader, type, pointer, offset ?? 0, aliasType, token);
}

function plainMemory(
  reader: OperandReader,
  type: Type,
  pointer: Value,
  offset: number,
  aliasType: PointerType,
  token: number,
): Place {
  const place = memory(type, pointer, offset, aliasType);
  const base = reader.value(place.pointer, token);
  return base === place.pointer ? place : printable({ ...place, pointer: base });
}

/** `&&label`, after the `&&`. */
export function labelAddress({ tokens, unit }: OperandReader, start: number): Value {
  const owner = unit.currentFunction;
  if (owner === undefined) throw tokens.error("there is no label outside a function", start);
  const label = labelOf(unit, owner, nameOf(tokens.take("name", "a label")), start + 1);
  return printable({ ...addressOf(label, unit.layout), type: unit.c.voidPointer });
}

function labelOf(unit: Unit, owner: string, name: string, token: number): LabelSymbol {
  if (!unit.takenLabels.has(owner)) unit.takenLabels.set(owner, new Map());
  unit.takenLabels.get(owner)!.set(name, token);
  return printable({ kind: "label", type: voidType, name, owner });
}

const memberTables = new WeakMap<RecordDefinition, Map<string, Field>>();

export function fieldNamed(definition: RecordDefinition, name: string): Field | undefined {
  if (!definition.complete) return undefined;
  let table = memberTables.get(definition);
  if (!table) {
    table = new Map(definition.fields.map((field) => [field.name, field]));
    memberTables.set(definition, table);
  }
  return table.get(name);
}

/** The way to a member, which may lead through unnamed ones. */
function pathTo(
  definition: RecordDefinition,
  name: string,
  seen: Set<RecordDefinition>,
): Field[] | undefined {
  const own = fieldNamed(definition, name);
  if (own) return [own];
  seen.add(definition);
  for (const field of definition.fields) {
    const { type } = field;
    if (type.kind !== "record" || !field.name.startsWith("D.") || seen.has(type.definition))
      continue;
    const rest = pathTo(type.definition, name, seen);
    if (rest) return [field, ...rest];
  }
  return undefined;
}

/** Reads the name of a member of `type`. */
export function readMemberPath({ tokens }: Unit, type: Type): Field[] {
  const token = tokens.at;
  const name = nameOf(tokens.take("name", "the name of a member"));
  if (type.kind !== "record" || !type.definition.complete) {
    const mend =
      type.kind === "pointer" ? "; use '->'" : type.kind === "record" ? "; define it first" : "";
    throw tokens.error(`${describeType(type)} has no members${mend}`, token);
  }
  const own = fieldNamed(type.definition, name);
  const path = own ? [own] : pathTo(type.definition, name, new Set());
  if (path) return path;
  const hint = didYouMean(
    name,
    type.definition.fields.map((field) => field.name),
  );
  throw tokens.error(`${describeType(type)} has no member named ${quote(name)}${hint}`, token);
}

export function memberOf({ unit }: OperandReader, base: Place): Place {
  return readMemberPath(unit, base.type).reduce<Place>(
    (outer, field) => fieldOf(outer, field),
    base,
  );
}
