/** Structs, unions and enums. The cursor stands just after the keyword. */
import { integerOfWidth, layOutRecord, type Member } from "../../../core/layout.ts";
import {
  completeRecord,
  declareRecord,
  integerType,
  maximumOf,
  minimumOf,
  qualified,
  type Field,
  type IntegerType,
  type RecordDefinition,
  type RecordType,
  type Type,
} from "../../../core/types.ts";
import { int } from "../../../core/values.ts";
import { quote } from "../../lexer.ts";
import { limits } from "../../source.ts";
import { describeType } from "./describe.ts";
import { isKeyword, nameOf } from "../names.ts";
import {
  alignArgument,
  askedAlign,
  findAttribute,
  numberArgument,
  readAttributes,
  type WrittenAttribute,
} from "./attributes.ts";
import { readInteger, readIntegerConstant, readStaticAssert } from "./constants.ts";
import { readDeclarator, readSpecifiers, readTypeName } from "./types.ts";
import type { Unit } from "./unit.ts";

interface WrittenMember extends Member {
  readonly attributes: readonly WrittenAttribute[];
}

function readTag({ tokens }: Unit): string {
  if (tokens.kind === "name" && !isKeyword(tokens.text)) return tokens.next();
  if (tokens.is("{") || tokens.is(":")) return "";
  throw tokens.expected("a tag or '{'");
}

export function readRecord(unit: Unit, keyword: "struct" | "union"): Type {
  const { tokens, scope } = unit;
  const attributes = readAttributes(unit);
  const token = tokens.at;
  const tag = readTag(unit);
  const defines = tokens.is("{");
  const known = defines ? scope.tags.get(tag) : scope.findTag(tag);
  let type = known?.type ?? declareRecord(keyword, nameOf(tag));
  if (type.kind !== "record" || type.definition.keyword !== keyword) {
    throw unit.twice(`the tag ${quote(tag)} is used for two kinds of type`, token, known!.token);
  }
  if (!known && tag) scope.tags.set(tag, { type, token });
  if (!defines) return type;

  const members = readMembers(unit);
  readAttributes(unit, attributes);
  if (type.definition.complete) {
    throw unit.twice(`'${keyword} ${tag}' is defined twice`, token, known?.token ?? token);
  }
  completeRecord(type, layOut(unit, type, members, attributes));
  unit.derived(
    type,
    members.map((member) => member.type),
    token,
  );
  if (findAttribute(attributes, "may_alias")) type = qualified(type, { mayAlias: true });
  if (tag) scope.tags.set(tag, { type, token });
  return type;
}

function readMembers(unit: Unit): WrittenMember[] {
  const { tokens } = unit;
  const members: WrittenMember[] = [];
  const seen = new Map<string, number>();
  tokens.expect("{");
  while (!tokens.accept("}")) {
    if (tokens.accept(";") || readStaticAssert(unit)) continue;
    const specifiers = readSpecifiers(unit);
    do {
      const { identifier, token, type, ...declarator } = readDeclarator(unit, specifiers);
      const attributes = [...declarator.attributes];
      let name = nameOf(identifier);
      let bits: number | undefined;
      if (tokens.accept(":")) {
        if (type.kind !== "integer") {
          throw tokens.error(`a bit-field needs an integer type, not ${describeType(type)}`, token);
        }
        bits = readInteger(unit, "this bit-field's width", name ? 1 : 0, type.size * 8);
        readAttributes(unit, attributes);
      } else if (type.kind === "void" || type.kind === "function" || isIncomplete(type)) {
        throw tokens.error(`a member cannot have the incomplete type ${describeType(type)}`, token);
      } else if (!identifier) {
        if (type.kind !== "record") throw tokens.expected("the name of a member");
        if (type.definition.tag || type.alias) continue;
        do name = `D.${++unit.serial}`;
        while (seen.has(name));
      }
      const earlier = name ? seen.get(name) : undefined;
      if (earlier) throw unit.twice(`the member ${quote(name)} is declared twice`, token, earlier);
      seen.set(name, token);
      members.push({ name, type, bits, attributes });
    } while (tokens.accept(","));
    if (!tokens.is("}")) tokens.expect(";");
  }
  return members;
}

function isIncomplete(type: Type): boolean {
  while (type.kind === "array") type = type.element;
  return type.kind === "record" && !type.definition.complete;
}

function layOut(
  unit: Unit,
  { definition: { keyword } }: RecordType,
  members: readonly WrittenMember[],
  attributes: readonly WrittenAttribute[],
): Pick<RecordDefinition, "fields" | "size" | "align"> {
  const packed = findAttribute(attributes, "packed") !== undefined;
  const asks = members.map((member) => askedAlign(unit, member.attributes));
  const uniform = packed && asks.every((align) => align === undefined);
  const placed = members.map((member, i) => {
    const tight = !uniform && (packed || findAttribute(member.attributes, "packed"));
    const align = Math.max(asks[i] ?? 1, tight && member.bits !== 0 ? 1 : member.type.align);
    return align === member.type.align
      ? member
      : { ...member, type: qualified(member.type, { align }) };
  });
  const natural = layOutRecord(keyword, placed, unit.layout, uniform);
  const named = members.filter((member) => member.name !== "" || member.bits === undefined);
  const fields = natural.fields.map((field, i): Field => {
    const { type, attributes: own } = named[i]!;
    const stated = findAttribute(own, "bit_offset");
    const offset = stated
      ? numberArgument(unit, stated, 0, 0, limits.objectSize * 8)
      : field.offset;
    const nonstring = findAttribute(own, "nonstring") && ({ nonstring: true } as const);
    if (!field.bitField) return { ...field, type, offset, ...nonstring };
    const { bits, declared } = field.bitField;
    const valueType =
      findAttribute(own, "value_type")?.type ?? (field.type === declared ? type : field.type);
    return { ...field, type: valueType, offset, bitField: { bits, declared: type } };
  });
  const storage = findAttribute(attributes, "storage");
  if (storage) {
    const size = numberArgument(unit, storage, 0, 0, limits.objectSize);
    return { fields, size, align: alignArgument(unit, storage, 1) };
  }
  const align = Math.max(natural.align, askedAlign(unit, attributes) ?? 1);
  return { fields, size: Math.ceil(natural.size / align) * align, align };
}

export function readEnum(unit: Unit): Type {
  const { tokens, c } = unit;
  const attributes = readAttributes(unit);
  const token = tokens.at;
  const tag = readTag(unit);
  const fixed =
    tokens.is(":") && tokens.peekKind() === "name" && tokens.next() && readTypeName(unit);
  if (fixed && fixed.kind !== "integer") throw tokens.error("an enum needs an integer type", token);
  const enumOf = ({ bits, signed, size, align }: IntegerType): Type =>
    integerType(bits, signed, { flavour: "enum", name: nameOf(tag), size, align });
  if (!tokens.accept("{")) {
    const known = unit.scope.findTag(tag);
    if (known?.type.kind !== "record") return known?.type ?? enumOf(fixed || c.unsigned);
    throw unit.twice(`the tag ${quote(tag)} is used for two kinds of type`, token, known.token);
  }

  let [next, lowest, highest] = [0n, 0n, 0n];
  const holds = (type: IntegerType, low: bigint, high: bigint): boolean =>
    minimumOf(type) <= low && high <= maximumOf(type);
  tokens.list("}", () => {
    const at = tokens.at;
    const identifier = tokens.take("name", "an enumerator");
    readAttributes(unit);
    const value = tokens.accept("=") ? readIntegerConstant(unit, "an enumerator").value : next;
    const type = [c.int, c.unsigned, c.longLong].find((each) => holds(each, value, value));
    unit.bind(identifier, {
      kind: "constant",
      value: int(type ?? c.unsignedLongLong, value),
      token: at,
    });
    if (value < lowest) lowest = value;
    if (value > highest) highest = value;
    next = value + 1n;
  });
  readAttributes(unit, attributes);
  const widths = findAttribute(attributes, "packed") ? [8, 16, 32, 64] : [c.int.bits, 64];
  const candidates = fixed
    ? [fixed]
    : widths.map((bits) => integerOfWidth(bits, lowest < 0n, unit.layout));
  const underlying = candidates.find((type) => holds(type, lowest, highest));
  if (!underlying) throw tokens.error("no integer type holds all of this enum's values", token);
  const earlier = unit.scope.tags.get(tag);
  if (earlier) throw unit.twice(`the tag ${quote(tag)} is defined twice`, token, earlier.token);
  const type = enumOf(underlying);
  if (tag) unit.scope.tags.set(tag, { type, token });
  return type;
}
