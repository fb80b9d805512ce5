/** `-Warray-bounds`: subscripts and dereferences that are outside their array on every run. */
import {
  cTypes,
  forEachOperand,
  formatType,
  int,
  isPlace,
  isTrailing,
  largestObject,
  places,
} from "../../ir/index.ts";
import type { IndexRef, Place, Statement, Value } from "../../ir/index.ts";
import { bracketed, nameOfObject, type LibraryCall, type Warner } from "../toolkit/index.ts";

export function checkBounds(warner: Warner): void {
  for (const block of warner.fn.blocks) {
    for (const statement of block.statements) {
      if (statement.kind === "clobber") continue;
      forEachOperand(statement, (operand) => {
        if (operand.kind === "address") checkSubscripts(warner, statement, operand.place, true);
        else if (isPlace(operand) && !checkSubscripts(warner, statement, operand, false))
          checkExtent(warner, statement, operand);
      });
    }
  }
}

/** Gives whether one is wrong. An address may be one past the end. */
function checkSubscripts(warner: Warner, at: Statement, place: Place, isAddress: boolean): boolean {
  for (let part = place; places.isComponent(part); part = part.base) {
    const fault = part.kind === "index" && subscriptFault(warner, at, part, isAddress);
    if (!fault) continue;
    const [pointee] = warner.sizes.pointees(part.base, at);
    const notes = pointee && warner.objectNote("object", { pointee, member: pointee.member });
    warner.warn("array-bounds", at, `array subscript ${fault}`, notes);
    return true;
  }
  return false;
}

function subscriptFault(
  { sizes }: Warner,
  at: Statement,
  { base, index }: IndexRef,
  isAddress: boolean,
): string | undefined {
  const { type } = base;
  if (type.kind !== "array" || !type.length) return undefined;
  if (isTrailing(base) && places.rootOf(base).kind === "mem") return undefined;
  const range = sizes.interval(index, at);
  if (!range || (range.max >= 0n && range.min < BigInt(type.length + Number(isAddress))))
    return undefined;
  const side = range.max < 0n ? "below" : "above";
  const shown = bracketed(range);
  return `${shown} is ${side} array bounds of '${formatType(type.element)}[${type.length}]'`;
}

/** An access through a pointer, against the object that it points into. */
function checkExtent(warner: Warner, at: Statement, place: Place): void {
  const size = BigInt(place.type.size);
  if (places.rootOf(place).kind !== "mem" || size === 0n) return;
  if (place.kind === "field" && place.field.bitField) return;
  const room = warner.sizes.room(place, at, "object");
  if (!room || room.bytes.max >= size) return;
  const { offset, size: whole } = room.pointee;
  const subscript = bracketed({ min: offset.min / size, max: offset.max / size });
  const how = room.bytes.max > 0n ? "partly outside" : "outside";
  const array =
    whole!.max % size === 0n
      ? `${formatType(place.type)}[${whole!.max / size}]`
      : `unsigned char[${whole!.max}]`;
  const message = `array subscript ${subscript} is ${how} array bounds of '${array}'`;
  warner.warn("array-bounds", at, message, warner.objectNote("object", room));
}

/** A call that is given a count. What this leaves, such as `memcpy` on the heap, is for `waccess`. */
export function checkCopyBounds(warner: Warner, library: LibraryCall): void {
  const { call, name, operands } = library;
  const [target, source, count = literalSize(warner, library)] = operands as [Value, Value, Value?];
  const isString = !name.startsWith("mem");
  if (!count || name === "strncat") return;
  for (const pointer of isString || name === "memset" ? [target] : [target, source]) {
    const room = warner.sizes.room(pointer, call, isString ? "array" : "object");
    if (!room || (room.pointee.call && !isString)) continue;
    const least = warner.sizes.interval(count, call)?.min ?? 0n;
    if (least <= room.bytes.max || least > largestObject(warner.fn)) continue;
    const size = room.member ? BigInt(room.member.field.type.size) : room.pointee.size!.max;
    const offsets = bracketed({ min: size, max: size + least - room.bytes.max - 1n });
    const object = room.member?.field.name ?? nameOfObject(room.pointee);
    const of = object ? ` of ${room.member ? "member" : "object"} '${object}'` : "";
    const message = `'${name}' forming offset ${offsets} is out of the bounds [0, ${size}]${of}`;
    return warner.warn("array-bounds", call, message, warner.objectNote("object", room));
  }
}

/** GCC makes a `memcpy` of a `strcpy` from a literal, unless that overruns only a member. */
function literalSize(
  { fn, sizes, strings }: Warner,
  { call, name, operands }: LibraryCall,
): Value | undefined {
  const position = name === "strcpy" ? strings.position(operands[1]!) : undefined;
  const contents = position && strings.constantAt(position);
  if (!contents?.isWhole || sizes.room(operands[0]!, call, "array")?.member) return undefined;
  return int(cTypes(fn.layout).size, contents.text.length + 1);
}
