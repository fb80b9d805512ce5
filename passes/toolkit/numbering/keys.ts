/** Texts that are equal for computations that give the same value. */
import {
  isComparison,
  isValue,
  operators,
  places,
  RoundingModes,
  swapComparison,
} from "../../../ir/index.ts";
import type {
  Assign,
  Call,
  Draft,
  Func,
  Local,
  NamedPlace,
  Place,
  RecordDefinition,
  Reference,
  SsaName,
  Type,
  Value,
} from "../../../ir/index.ts";

const SIZE_QUESTIONS = ["__builtin_object_size", "__builtin_dynamic_object_size"];

/** Makes texts to look computations up by. Two with the same text give the same value. */
export class ExpressionKeys {
  readonly #fn: Func;
  readonly #numberOf: (name: SsaName) => number;
  readonly #rounding: RoundingModes;
  readonly #locals = new Map<Local, number>();
  /** The program may ask for the size of the member that an address was taken from. */
  readonly membersCount: boolean;

  /** `numberOf` gives one number to all names that are known to be equal. */
  constructor(fn: Func, numberOf: (name: SsaName) => number) {
    this.#fn = fn;
    this.#numberOf = numberOf;
    this.#rounding = new RoundingModes(fn);
    this.membersCount = SIZE_QUESTIONS.some((name) => fn.program.function(name));
  }

  /** The key of a value. Names that have the same number have the same key. */
  value(value: Value): string {
    switch (value.kind) {
      case "ssa":
        return `_${this.#numberOf(value)}`;
      case "int":
        return `${value.value}${typeKey(value.type)}`;
      case "float":
        return `${value.bits}${typeKey(value.type)}`;
      case "composite":
        return `{${value.elements.map((each) => this.value(each)).join()}}${typeKey(value.type)}`;
      case "literal":
        return JSON.stringify([value.text, typeKey(value.type)]);
      case "address":
        return this.address(value.place) + (this.membersCount ? this.#members(value.place) : "");
    }
  }

  /** `&p->b` and `p + 4` are alike, as are `a < b` and `b > a`. */
  computation(assign: Draft<Assign>): string {
    const { lhs, operands } = assign;
    let { op } = assign;
    const [first, second] = operands;
    if (op === "copy") return this.value(first!);
    if (op === "pointer_plus" && first!.kind === "ssa" && second!.kind === "int") {
      const bytes = BigInt.asIntN(second!.type.bits, second!.value);
      return `&${this.value(first!)}+${bytes * 8n}`;
    }
    const keys = operands.map((operand) => this.value(operand));
    if (keys.length === 2 && keys[0]! > keys[1]!) {
      if (isComparison(op)) op = swapComparison(op);
      if (isComparison(op) || operators[op].commutative) keys.reverse();
    }
    return `${op} ${typeKey(lhs.type)} ${keys.join(" ")}${this.rounding(assign)}`;
  }

  /** The part of a statement's key that tells its rounding mode, where that matters. */
  rounding(statement: Draft): string {
    const mode = this.#rounding.of(statement);
    return mode && ` rounded ${mode}`;
  }

  /**
   * The key of a call that has a result: its callee, type and arguments, but not the memory that it
   * reads.
   */
  call(call: Draft<Call>): string {
    const { callee, lhs, operands } = call;
    const keys = operands.map((each) =>
      isValue(each)
        ? this.value(each)
        : `[${this.address(each)} ${places.accessBits(each)}${typeKey(each.type)}]`,
    );
    return `${this.value(callee)} ${typeKey(lhs!.type)}(${keys.join(" ")})${this.rounding(call)}`;
  }

  /** For a value of `type` in some memory. `place` is needed unless the reference is exact. */
  contents(reference: Reference, type: Type, place: Place | undefined = reference.place): string {
    const { base, start, end, exact } = reference;
    if (!exact) return `*${this.address(place!)} ${places.accessBits(place!)}${typeKey(type)}`;
    const from = places.isNamed(base!) ? this.#named(base) : this.value(base!);
    return `*&${from}+${start} ${end - start}${typeKey(type)}`;
  }

  /** A base, the terms that vary, and a constant number of bits. */
  address(place: Place): string {
    let terms = "";
    let bits = 0n;
    for (let depth = 0; ;) {
      if (places.isComponent(place)) {
        const offset = places.componentOffset(place);
        if (offset !== undefined) bits += BigInt(offset);
        else if (place.kind === "index") {
          const step = place.stride
            ? this.value(place.stride)
            : place.type.size || typeKey(place.base.type);
          terms += `[${this.value(place.index)}*${step}]`;
        } else if (place.kind === "field") {
          const extra = place.extraOffset ? this.value(place.extraOffset) : "";
          terms += `.${typeKey(place.base.type)}.${place.field.name}${extra}`;
        } else terms += `.imag${typeKey(place.type)}`;
        place = place.base;
      } else if (place.kind === "mem" || place.kind === "targetMem") {
        bits += BigInt(place.offset) * 8n;
        if (place.kind === "targetMem") {
          if (place.index) terms += `[${this.value(place.index)}*${place.step}]`;
          if (place.index2) terms += `[${this.value(place.index2)}*1]`;
        }
        const inner = placeAt(this.#fn, place.pointer, depth++);
        if (!inner) return `&${this.value(place.pointer)}${terms}+${bits}`;
        place = inner;
      } else return `&${this.#named(place)}${terms}+${bits}`;
    }
  }

  /** Tells `&p->in` from `&p->in.first`, which has less room by `__builtin_object_size (…, 1)`. */
  #members(place: Place): string {
    let text = "";
    for (; places.isComponent(place); place = place.base) {
      if (place.kind === "field") text += `.${typeKey(place.base.type)}.${place.field.name}`;
    }
    const pointer = place.kind === "mem" || place.kind === "targetMem" ? place.pointer : undefined;
    return pointer && placeAt(this.#fn, pointer, 0) ? `${text} from ${this.value(pointer)}` : text;
  }

  #named(place: NamedPlace): string {
    if (place.kind === "string") return `${JSON.stringify(place.bytes)}${place.type.size}`;
    if (place.kind === "label") return `(${place.owner} ${place.name})`;
    if (place.kind !== "local") return `(${place.name})`;
    if (!this.#locals.has(place)) this.#locals.set(place, this.#locals.size);
    return `#${this.#locals.get(place)}`;
  }
}

/** The place that a pointer is the address of. */
function placeAt(fn: Func, pointer: Value, depth: number): Place | undefined {
  if (pointer.kind === "address") return pointer.place;
  const definition = depth < 4 ? fn.definition(pointer) : undefined;
  const source =
    definition?.kind === "assign" && definition.op === "copy" && definition.operands[0];
  return source && source.kind === "address" ? source.place : undefined;
}

const shapes = new Map<string, number>();
const shapeByRecord = new WeakMap<RecordDefinition, number>();

/** A tag is not enough: `struct { double d; }` and `struct { long l; }` are passed differently. */
function shapeOf(record: RecordDefinition): number {
  let shape = shapeByRecord.get(record);
  if (shape === undefined) {
    const members = record.fields.map(({ offset, type }) => `${offset}:${typeKey(type)}`);
    const text = `${record.keyword} ${record.size} ${record.align} ${members.join()}`;
    shape = shapes.get(text) ?? shapes.size;
    shapes.set(text, shape);
    shapeByRecord.set(record, shape);
  }
  return shape;
}

/** Equal only for types that `sameType` takes for the same. */
export function typeKey(type: Type): string {
  switch (type.kind) {
    case "integer":
      return `${type.signed ? "i" : "u"}${type.bits}${type.flavour === "bool" && type.bits > 1 ? "b" : ""}`;
    case "pointer":
      return `p${type.bits}`;
    case "float":
      return type.format;
    case "array":
    case "vector":
      return `${type.kind}${type.length}${typeKey(type.element)}`;
    case "complex":
      return `c${typeKey(type.element)}`;
    case "record":
      return `<${type.definition.tag || (type.alias ?? "")} ${shapeOf(type.definition)}>`;
    case "unknown":
      return `<${type.name}>`;
    case "void":
    case "function":
      return type.kind;
  }
}
