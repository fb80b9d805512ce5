/**
 * `-Warray-bounds`: subscripts and dereferences that are outside their array on every run. In
 * GCC 12 this is a part of `vrp1`.
 */
import { forEachOperand, formatType, isPlace, isTrailingArray, places } from "../../ir/index.ts";
import type { IndexRef, Place, Statement } from "../../ir/index.ts";
import { definePass, type FunctionPass } from "../pass.ts";
import { bracketed, Warner, warnsOf } from "./warner.ts";

export const bounds: FunctionPass = definePass({
  name: "bounds",
  summary: "warn of subscripts that are outside their array",
  gate: warnsOf("array-bounds"),
  run: (fn, context) => checkBounds(new Warner(fn, context)),
});

function checkBounds(warner: Warner): void {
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
  if (isTrailingArray(base) && places.rootOf(base).kind === "mem") return undefined;
  const range = sizes.interval(index, at);
  if (range && range.max >= 0n && range.min < type.length) return undefined;
  // A union may give an array more room than it declares.
  const member = base.kind === "field" ? sizes.pointees(base, at)[0]?.member : undefined;
  const length = member ? member.size / BigInt(type.element.size || 1) : 0n;
  const end = (length > type.length ? length : BigInt(type.length)) + BigInt(isAddress);
  if (!range || (range.max >= 0n && range.min < end)) return undefined;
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
