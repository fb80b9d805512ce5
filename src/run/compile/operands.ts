/** Reading values, and finding, reading and writing places. */
import { isComponent } from "../../../ir/core/places.ts";
import { isAggregate, isIntegerLike, type IntegerLike, type Type } from "../../../ir/core/types.ts";
import {
  isValue,
  type Local,
  type NamedPlace,
  type Place,
  type SsaName,
  type Value,
  type Zero,
} from "../../../ir/core/values.ts";
import {
  ADDRESS_MASK,
  CODE_TAG,
  DATA,
  LABELS,
  pointerOf,
  roundUp,
  tagMask,
  UNSET,
  type Plane,
} from "../abi.ts";
import { unsupported } from "../stop.ts";
import { labelKey, labelNumber, symbolKey } from "../symbol-keys.ts";
import { i32, i64, type Code } from "../wasm/instructions.ts";
import { typeIn, type Context } from "./context.ts";
import type { Truth } from "./integer-domain.ts";
import {
  checkedSpot,
  copyBytes,
  fillBytes,
  makePointer,
  markSet,
  narrowed,
  widened,
} from "./memory.ts";
import { checkPromises } from "./promises.ts";
import {
  addressAt,
  constantParts,
  fixed,
  integersFor,
  kindsOf,
  loadBits,
  loadValue,
  resized,
  shifted,
  storeBits,
  storeValue,
  unknownLayout,
  ZERO,
  zeroParts,
  type Parts,
  type Spot,
} from "./representation.ts";

export function isUninitialized(name: SsaName): boolean {
  return name.isDefault && !name.variable?.isParameter;
}

export function read(c: Context, value: Value, plane: Plane = DATA): Parts {
  if (value.kind === "ssa" && !isUninitialized(value))
    return c.slotsOf(value, plane).map((slot) => slot.get);
  if (plane === UNSET) {
    const type = typeIn(plane, value.type);
    return value.kind === "ssa" ? allUnset(type) : zeroParts(type);
  }
  switch (value.kind) {
    case "ssa":
      return zeroParts(value.type);
    case "address":
      return [pointerTo(c, locate(c, value.place))];
    case "literal":
      throw unsupported(`the constant '${value.text}' of an unknown type`);
    case "int":
    case "float":
    case "composite":
      return constantParts(value);
  }
}

function allUnset(type: Type): Parts {
  const ones =
    isIntegerLike(type) && !type.signed && type.bits < 64 ? (1n << BigInt(type.bits)) - 1n : -1n;
  return kindsOf(type).map((kind) => (kind === "i32" ? i32 : i64).constant(ones));
}

/** Whether any bit of a value is uninitialized. */
export function anyUnset(c: Context, value: Value): Truth {
  if (!c.linker.tracksUnset || value.kind !== "ssa") return false;
  return anyBit(typeIn(UNSET, value.type), read(c, value, UNSET));
}

export function anyBit(type: Type, parts: Parts): Code {
  const kinds = kindsOf(type);
  const clear = parts.map((part, i) => (kinds[i] === "i32" ? i32 : i64).eqz(part));
  return i32.eqz(clear.reduce((a, b) => i32.and(a, b)));
}

/** An integer or pointer, extended or cut to the width of a pointer. */
export function readWord(c: Context, value: Value): Code {
  if (!isIntegerLike(value.type)) throw unknownLayout(value.type);
  return resized(read(c, value)[0]!, value.type, c.word);
}

/** A place as a distance from an object or from where a pointer points. */
interface Position {
  readonly root: NamedPlace | { readonly kind: "pointer"; readonly code: Code };
  /** In bytes: words to add, and a constant. */
  readonly terms: readonly Code[];
  readonly offset: bigint;
  /** From 0 to 7. */
  readonly bit: number;
  /** The values that it depends on. */
  readonly inputs: readonly Value[];
}

function locate(c: Context, place: Place): Position {
  const { word } = c;
  const terms: Code[] = [];
  const inputs: Value[] = [];
  let bits = 0n;
  const use = (value: Value): Code => (inputs.push(value), readWord(c, value));
  const add = (value: Value | undefined, scale: number): void => {
    if (value?.kind === "int") bits += value.value * BigInt(scale) * 8n;
    else if (value)
      terms.push(scale === 1 ? use(value) : word.mul(use(value), word.constant(scale)));
  };
  const from = (root: Position["root"]): Position => {
    return {
      root,
      terms,
      inputs,
      offset: BigInt.asIntN(word.bits, bits >> 3n),
      bit: Number(bits & 7n),
    };
  };
  for (;;) {
    switch (place.kind) {
      case "field":
        sizeOf(place.base.type);
        bits += BigInt(place.field.offset);
        add(place.extraOffset, 1);
        break;
      case "index":
        if (place.stride) terms.push(word.mul(use(place.index), use(place.stride)));
        else add(place.index, sizeOf(place.type));
        break;
      case "bits":
        bits += BigInt(place.offset);
        break;
      case "part":
        if (place.part === "imag") bits += BigInt(place.type.size * 8);
        break;
      case "view":
        break;
      case "targetMem":
        bits += BigInt(place.offset) * 8n;
        add(place.index, place.step);
        add(place.index2, 1);
        return from({ kind: "pointer", code: use(place.pointer) });
      case "mem":
        bits += BigInt(place.offset) * 8n;
        if (place.pointer.kind !== "address")
          return from({ kind: "pointer", code: use(place.pointer) });
        place = place.pointer.place;
        continue;
      case "local":
      case "global":
      case "string":
      case "function":
      case "label":
        return from(place);
    }
    if (isComponent(place)) place = place.base;
  }
}

/** In bytes. It stops the program if that is unknown. */
export function sizeOf(type: Type): number {
  if (type.kind === "array") sizeOf(type.element);
  if (type.kind === "unknown" || (type.kind === "record" && !type.definition.complete))
    throw unknownLayout(type);
  return type.size;
}

export function tagOfLocal(c: Context, number: number): Code {
  const sum = i32.add(c.firstTag.get, i32.constant(number * 2));
  return i32.or(i32.and(sum, i32.constant(tagMask(c.layout))), i32.constant(1));
}

export function spotOfLocal(c: Context, local: Local): Spot {
  sizeOf(local.type);
  return { base: c.base.get, offset: c.plan.frame.objects.get(local)!.offset };
}

export function labelPointer(c: Context, name: string, owner?: string): number {
  if (owner !== undefined && owner !== c.plan.definition.name)
    return c.linker.facts(labelKey(owner, name)).pointer;
  const number = labelNumber(c.plan.definition, name);
  if (number === undefined) throw unsupported(`the label '${name}', which stands nowhere`);
  return pointerOf(CODE_TAG, LABELS + number);
}

function distance(c: Context, start: Code | undefined, { terms, offset }: Position): Code {
  const all = start === undefined ? [...terms] : [start, ...terms];
  if (offset !== 0n || all.length === 0) all.push(c.word.constant(offset));
  return all.reduce((a, b) => c.word.add(a, b));
}

function pointerTo(c: Context, position: Position): Code {
  const { root } = position;
  if (root.kind === "pointer") return distance(c, root.code, position);
  if (root.kind === "local") {
    const { base, offset } = spotOfLocal(c, root);
    const tag = tagOfLocal(c, c.plan.frame.objects.get(root)!.tagged ?? 0);
    return distance(c, makePointer(c, tag, i32.add(base, i32.constant(offset))), position);
  }
  const start =
    root.kind === "label"
      ? labelPointer(c, root.name, root.owner)
      : c.linker.facts(symbolKey(root)).pointer;
  return distance(c, undefined, { ...position, offset: position.offset + BigInt(start) });
}

/** The memory of an object whose bounds are known here, which needs no look at its tags. */
function knownObject(
  c: Context,
  { root }: Position,
  writes: boolean,
): { spot: Spot; size: number; name: string } | undefined {
  if (root.kind === "local")
    return { spot: spotOfLocal(c, root), size: root.type.size, name: `'${root.name}'` };
  if (root.kind !== "global" && root.kind !== "string") return undefined;
  const { pointer, size, writable } = c.linker.facts(symbolKey(root));
  if (size === 0 || (writes && !writable)) return undefined;
  const name = root.kind === "string" ? "a string" : `'${root.displayName ?? root.name}'`;
  return { spot: fixed(pointer & ADDRESS_MASK), size, name };
}

interface Access extends Spot {
  /** Present if it is not all the bytes of its type. */
  readonly field: { readonly position: number; readonly bits: number } | undefined;
}

/** Stops the program unless a place may be accessed. */
export function access(c: Context, place: Place, writes: boolean): Access {
  const found = findBytes(c, place, writes);
  const { field } = found;
  const size = field ? Math.ceil((field.position + field.bits) / 8) : place.type.size;
  const whole = !field && (writes || !mayOverhang(place));
  if (c.linker.tracksAliasing)
    checkPromises(c, place, found, size, writes, whole, (index) => readWord(c, index));
  if (c.linker.observed) {
    // Of a bit-field, only the bytes whose lowest bit it has: no two members share those.
    const skip = field?.position ? 1 : 0;
    const point = { statement: c.statement!, place, size: size - skip, writes };
    c.emit(c.probe({ kind: "access", ...point }, addressAt(shifted(found, skip))));
  }
  return found;
}

/** GCC reads whole words around bit-fields and whole vectors around lanes, past an object's end too. */
function mayOverhang(place: Place): boolean {
  return place.kind === "bits" || place.type.kind === "vector";
}

function findBytes(c: Context, place: Place, writes: boolean): Access {
  const position = locate(c, place);
  const whole = sizeOf(place.type) * 8;
  const bits =
    place.kind === "bits"
      ? place.bits
      : ((place.kind === "field" ? place.field.bitField?.bits : undefined) ?? whole);
  const field = bits === whole && position.bit === 0 ? undefined : { position: position.bit, bits };
  let size = Math.ceil((position.bit + bits) / 8);
  if (!writes && mayOverhang(place)) size = 1;
  for (const input of position.inputs) {
    c.undefinedIf(anyUnset(c, input), "an address depends on an uninitialized value");
  }

  // Libraries scan strings past their end by unsigned words, which no system can fault while they are aligned.
  const { kind, type } = place;
  const scans =
    !writes &&
    (kind === "mem" || kind === "targetMem") &&
    type.kind === "integer" &&
    !type.signed &&
    (size === 4 || size === 8);

  const object = knownObject(c, position, writes);
  if (!object) return { ...checkedSpot(c, pointerTo(c, position), size, writes, scans), field };
  const fault = {
    kind: "access",
    size,
    writes,
    object: `${object.name}, which has ${object.size} bytes`,
  } as const;
  const last = BigInt((scans ? roundUp(object.size, size) : object.size) - size);
  if (size === 0) return { ...object.spot, field };
  if (position.terms.length === 0 && position.offset >= 0n && position.offset <= last) {
    return { ...shifted(object.spot, Number(position.offset)), field };
  }
  const offset = c.keep(c.word.kind, distance(c, undefined, position));
  c.faultIf(last < 0n || c.word.gtU(offset, c.word.constant(last)), fault, widened(c, offset));
  const { base } = object.spot;
  return {
    base: base === ZERO ? narrowed(c, offset) : i32.add(base, narrowed(c, offset)),
    offset: object.spot.offset,
    field,
  };
}

/** Gives the parts of a value in each plane. */
export type Source = (plane: Plane) => Parts;

export function sourceAt(type: Type, spot: Spot, field?: Access["field"]): Source {
  return (plane) => {
    const [as, from] = [typeIn(plane, type), shifted(spot, plane)];
    return field ? loadBits(as, from, field.position, field.bits) : loadValue(as, from);
  };
}

export function sourceOf(c: Context, operand: Value | Place): Source {
  if (isValue(operand)) return (plane) => read(c, operand, plane);
  const from = access(c, operand, false);
  return sourceAt(operand.type, from, from.field);
}

export function storeAt(
  c: Context,
  type: Type,
  spot: Spot,
  source: Source,
  field?: Access["field"],
): void {
  for (const plane of c.planes) {
    const [as, to, parts] = [typeIn(plane, type), shifted(spot, plane), source(plane)];
    c.emit(
      field ? storeBits(as, to, field.position, field.bits, parts) : storeValue(as, to, parts),
    );
  }
}

/** Puts a value that is no aggregate in a name or place. */
export function write(c: Context, target: SsaName | Place, source: Source): void {
  if (target.kind === "ssa") for (const plane of c.planes) c.assign(target, source(plane), plane);
  else {
    const to = access(c, target, true);
    storeAt(c, target.type, to, source, to.field);
  }
}

/** A value that has no uninitialized bits. */
export function initialized(type: Type, parts: Parts): Source {
  return (plane) => (plane === DATA ? parts : zeroParts(typeIn(plane, type)));
}

/** Any assignment that involves memory. */
export function move(c: Context, target: SsaName | Place, operand: Value | Place | Zero): void {
  const { type } = target;
  if (target.kind === "ssa" || !isAggregate(type)) {
    return write(
      c,
      target,
      operand.kind === "zero" ? initialized(type, zeroParts(type)) : sourceOf(c, operand),
    );
  }
  if (isValue(operand as Value))
    return storeAt(c, operand.type, access(c, target, true), sourceOf(c, operand as Value));
  const size = sizeOf(type);
  if (operand.kind === "zero" || operand.kind === "string") {
    const to = access(c, target, true);
    const given = operand.kind === "zero" ? 0 : Math.min(size, operand.type.size);
    if (operand.kind === "string") copyBytes(c, to, access(c, operand, false), given);
    fillBytes(c, shifted(to, given), ZERO, size - given);
    return markSet(c, to, size, true);
  }
  const from = access(c, operand as Place, false);
  copyBytes(c, access(c, target, true), from, size);
}

/** Writes an argument or result. A narrow integer fills a word, for a reader of another type. */
export function send(c: Context, operand: Value | Place, to: Spot): void {
  const { type } = operand;
  if (isAggregate(type) && !isValue(operand))
    return copyBytes(c, to, access(c, operand, false), type.size);
  const source = sourceOf(c, operand);
  if (!isIntegerLike(type) || type.bits >= c.word.bits) return storeAt(c, type, to, source);
  const wide: IntegerLike = { ...type, bits: c.word.bits, size: c.word.bits / 8 };
  storeAt(c, wide, to, (plane) => [resized(source(plane)[0]!, type, integersFor(wide.bits))]);
}

/** Takes an argument or result. */
export function receive(c: Context, target: SsaName | Place, from: Spot): void {
  if (target.kind === "ssa" || !isAggregate(target.type))
    write(c, target, sourceAt(target.type, from));
  else copyBytes(c, access(c, target, true), from, target.type.size);
}
