/** C's initializers, with designators, ranges and omitted braces. */
import { printable } from "../../../core/printable.ts";
import { isInvariant } from "../../../core/places.ts";
import type { Initializer, InitializerList } from "../../../core/program.ts";
import {
  arrayOf,
  qualified,
  sameType,
  type Field,
  type RecordDefinition,
  type Type,
} from "../../../core/types.ts";
import { walkOperand } from "../../../core/operands.ts";
import type { Expression, StringLiteral, Value } from "../../../core/values.ts";
import { limits } from "../../source.ts";
import { describeType } from "./describe.ts";
import { convertConstant, readConstant, readInteger } from "./constants.ts";
import { readString } from "./literals.ts";
import { OperandReader } from "./operands.ts";
import { readMemberPath } from "./places.ts";
import { parenthesized, readTypeName, startsType } from "./types.ts";
import type { Unit } from "./unit.ts";

/** Members are counted like elements, so that one list serves both. */
interface Entry {
  readonly low: number;
  readonly high: number;
  readonly value: Initializer | OpenList;
}

/** A list to which designators can still add. Later entries override earlier ones. */
interface OpenList {
  readonly kind: "open";
  readonly type: Type;
  entries: Entry[];
  readonly latest: Map<number, Entry>;
  lastRange: number;
}

/** A list, and the position in it that the next value goes to. */
interface Level {
  readonly list: OpenList;
  next: number;
}

const openList = (type: Type): OpenList => ({
  kind: "open",
  type,
  entries: [],
  latest: new Map(),
  lastRange: -1,
});

/** Also gives the type, which for `T a[]` gets its length here. */
export function readInitializer(
  unit: Unit,
  declared: Type,
): { type: Type; initializer: Initializer } {
  const start = unit.tokens.at;
  const initializer = close(readValue(unit, declared));
  if (declared.kind !== "array" || declared.length !== undefined)
    return { type: declared, initializer };
  const last = initializer.kind === "list" ? initializer.entries.at(-1) : undefined;
  let length = last ? (last.at as number) + (last.repeat ?? 1) : 0;
  if (initializer.kind === "string")
    length = Math.ceil(initializer.bytes.length / (declared.element.size || 1));
  const type = unit.derived(arrayOf(declared.element, length), [declared.element], start);
  if (initializer.type !== declared) return { type: declared, initializer };
  const complete = qualified(type, { ...declared, alias: undefined });
  return { type: complete, initializer: { ...initializer, type: complete } as Initializer };
}

function readValue(unit: Unit, type: Type): Initializer | OpenList {
  const { tokens } = unit;
  if (startsCompound(unit)) {
    const token = tokens.at;
    const stated = parenthesized(unit, () => readTypeName(unit));
    if (stated.kind !== type.kind)
      throw tokens.error(`this cannot initialize ${describeType(type)}`, token);
    type = stated;
  }
  if (!tokens.is("{")) return readLeaf(unit, type);
  tokens.enter();
  tokens.next();
  let result: Initializer | OpenList;
  if (tokens.is("}") || (hasParts(type) && !startsString(unit, type)))
    result = readList(unit, type);
  else {
    result = readValue(unit, type);
    tokens.accept(",");
    tokens.expect("}");
  }
  tokens.leave();
  return result;
}

/** `(T) { … }`. */
function startsCompound(unit: Unit): boolean {
  const { tokens } = unit;
  if (!tokens.is("(") || !startsType(unit, 1)) return false;
  const start = tokens.at;
  tokens.skipBrackets();
  const found = tokens.is("{");
  tokens.at = start;
  return found;
}

const hasParts = ({ kind }: Type): boolean =>
  kind === "array" || kind === "record" || kind === "vector";

function startsString(unit: Unit, type: Type): boolean {
  if (type.kind !== "array" || type.element.kind !== "integer") return false;
  const { tokens } = unit;
  if (tokens.is("__BYTES")) return true;
  if (!tokens.is("_Literal") || tokens.peek() !== "(") return tokens.kind === "string";
  const start = tokens.at++;
  tokens.skipBrackets();
  const found = tokens.kind === "string";
  tokens.at = start;
  return found;
}

function readLeaf(unit: Unit, type: Type): Initializer {
  const { tokens } = unit;
  const start = tokens.at;
  if (tokens.kind === "string" && startsString(unit, type))
    return fitString(unit, readString(unit), type, start);
  // What these words begin has just the type that it states.
  const exact = /^(_Literal|__[A-Z_]+|__extension__|&&?)$/.test(tokens.text);
  const term = readConstant(unit);
  if (term.kind === "string" && type.kind === "array") return term;
  const value = new OperandReader(unit).nested(
    term,
    start,
    term.kind === "string" ? type : undefined,
  );
  checkConstant(unit, value, start);
  return exact && (sameType(value.type, type) || type.kind === "unknown")
    ? value
    : convertConstant(unit, value, type, start);
}

function checkConstant({ tokens }: Unit, value: Value | Expression, token: number): void {
  walkOperand(value, (operand) => {
    if (
      operand.kind === "local" ||
      operand.kind === "ssa" ||
      (operand.kind === "address" && !isInvariant(operand))
    ) {
      throw tokens.error("an initializer must be known before the program runs", token);
    }
  });
}

function fitString(unit: Unit, string: StringLiteral, type: Type, token: number): StringLiteral {
  if (type.kind !== "array" || string.type.kind !== "array") return string;
  const unitSize = string.type.element.size;
  if (unitSize !== type.element.size)
    throw unit.tokens.error(`this string cannot initialize ${describeType(type)}`, token);
  if (type.length === undefined) return printable({ ...string, type });
  if (string.bytes.length - unitSize > type.size) {
    throw unit.tokens.error(`this string is too long for ${describeType(type)}`, token);
  }
  return printable({ kind: "string", type, bytes: string.bytes.slice(0, type.size) });
}

function capacityOf(type: Type): number {
  if (type.kind === "record") return type.definition.fields.length;
  return type.kind === "array" || type.kind === "vector" ? (type.length ?? limits.objectSize) : 0;
}

function partOf(type: Type, position: number): Type {
  if (type.kind === "record") return type.definition.fields[position]!.type;
  return type.kind === "array" || type.kind === "vector" ? type.element : type;
}

const isUnion = (type: Type): boolean =>
  type.kind === "record" && type.definition.keyword === "union";

function readList(unit: Unit, type: Type): OpenList {
  const { tokens } = unit;
  const root: Level = { list: openList(type), next: 0 };
  let levels = [root];
  tokens.list("}", () => {
    const start = tokens.at;
    let high: number | undefined;
    if (tokens.is(".") || tokens.is("[")) high = readDesignators(unit, (levels = [root]));
    else
      while (levels.length > 1 && levels.at(-1)!.next >= capacityOf(levels.at(-1)!.list.type))
        levels.pop();
    for (;;) {
      const level = levels.at(-1)!;
      const { list, next } = level;
      if (next >= capacityOf(list.type)) {
        throw tokens.error(`there are too many values for ${describeType(list.type)}`, start);
      }
      const part = partOf(list.type, next);
      const whole = tokens.is("{") || startsCompound(unit) || startsString(unit, part);
      if (whole || !hasParts(part) || (part.kind === "vector" && tokens.is("_Literal"))) {
        return add(level, high ?? next, readValue(unit, part));
      }
      descend(unit, levels, high);
      high = undefined;
    }
  });
  return root.list;
}

function add(level: Level, high: number, value: Entry["value"]): void {
  const { list, next: low } = level;
  const entry = { low, high, value };
  if (isUnion(list.type)) {
    list.entries = [];
    list.latest.clear();
  }
  list.entries.push(entry);
  if (high > low) {
    list.lastRange = Math.max(list.lastRange, high);
    list.latest.clear();
  } else list.latest.set(low, entry);
  level.next = isUnion(list.type) ? Infinity : high + 1;
}

/** Goes into the part at the current position, and keeps what it was given before. */
function descend(unit: Unit, levels: Level[], high: number | undefined): void {
  const level = levels.at(-1)!;
  const { list, next } = level;
  const earlier = high === undefined || high === next ? list.latest.get(next)?.value : undefined;
  const covered = (entry: Entry): boolean => entry.low <= (high ?? next) && next <= entry.high;
  const mayOverlap = next <= list.lastRange || (high ?? next) > next;
  if (earlier ? earlier.kind !== "open" : mayOverlap && list.entries.some(covered)) {
    throw unit.tokens.error(
      "a part of a range or string cannot be initialized again; write it out",
    );
  }
  const inner = (earlier as OpenList | undefined) ?? openList(partOf(list.type, next));
  add(level, high ?? next, inner);
  levels.push({ list: inner, next: 0 });
}

const positions = new WeakMap<RecordDefinition, Map<Field, number>>();

function positionOf(definition: RecordDefinition, field: Field): number {
  if (!positions.has(definition)) {
    positions.set(definition, new Map(definition.fields.map((each, i) => [each, i])));
  }
  return positions.get(definition)!.get(field)!;
}

/** Moves `levels` to where `.a[1 ... 3] =` points, and gives the last position that it covers. */
function readDesignators(unit: Unit, levels: Level[]): number {
  const { tokens } = unit;
  let high: number | undefined;
  do {
    if (high !== undefined) descend(unit, levels, high);
    const { type } = levels.at(-1)!.list;
    if (tokens.accept(".")) {
      for (const [i, field] of readMemberPath(unit, type).entries()) {
        if (i > 0) descend(unit, levels, high);
        const level = levels.at(-1)!;
        const record = level.list.type as Extract<Type, { kind: "record" }>;
        high = level.next = positionOf(record.definition, field);
      }
    } else {
      if (type.kind !== "array" && type.kind !== "vector")
        throw tokens.error(`${describeType(type)} has no elements`);
      tokens.next();
      const last = capacityOf(type) - 1;
      high = levels.at(-1)!.next = readInteger(unit, "this index", 0, last);
      if (tokens.accept("...")) high = readInteger(unit, "the end of this range", high, last);
      tokens.expect("]");
    }
  } while (tokens.is(".") || tokens.is("["));
  tokens.expect("=");
  return high!;
}

function close(value: Initializer | OpenList): Initializer {
  if (value.kind !== "open") return value;
  const { type } = value;
  const closed = new Map<Entry["value"], Initializer>();
  const entries = visible(value.entries).map(
    ({ low, high, value: part }): InitializerList["entries"][number] => {
      if (part.kind === "open" && !closed.has(part)) closed.set(part, close(part));
      const at = type.kind === "record" ? type.definition.fields[low]! : low;
      const entry = { at, value: part.kind === "open" ? closed.get(part)! : part };
      return high > low ? { ...entry, repeat: high - low + 1 } : entry;
    },
  );
  return { kind: "list", type, entries };
}

/** In ascending order, and less what later entries override. */
function visible(entries: readonly Entry[]): readonly Entry[] {
  if (entries.every((entry, i) => i === 0 || entries[i - 1]!.high < entry.low)) return entries;
  const bounds = [...new Set(entries.flatMap(({ low, high }) => [low, high + 1]))].sort(
    (a, b) => a - b,
  );
  const indexes = new Map(bounds.map((bound, i) => [bound, i]));
  // Paints the spans between bounds from the last entry back, skipping those that are done.
  const nextFree = bounds.map((_, i) => i);
  const find = (span: number): number => {
    while (nextFree[span] !== span) span = nextFree[span] = nextFree[nextFree[span]!]!;
    return span;
  };
  const owners: (Entry | undefined)[] = bounds.map(() => undefined);
  for (const entry of entries.toReversed()) {
    const end = indexes.get(entry.high + 1)!;
    for (let span = find(indexes.get(entry.low)!); span < end; span = find(span)) {
      owners[span] = entry;
      nextFree[span] = span + 1;
    }
  }
  const result: Entry[] = [];
  owners.forEach((owner, span) => {
    if (!owner) return;
    const low = owners[span - 1] === owner ? result.pop()!.low : bounds[span]!;
    result.push({ low, high: bounds[span + 1]! - 1, value: owner.value });
  });
  return result;
}
