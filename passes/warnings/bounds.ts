/** `-Warray-bounds`: subscripts and dereferences that are outside their array on every run. */
import { isTrailing } from "../../ir/analysis/object-size.ts";
import { forEachOperand } from "../../ir/operands.ts";
import { isComponent, rootOf } from "../../ir/places.ts";
import type { Statement } from "../../ir/statements.ts";
import { formatType } from "../../ir/text/dump/format.ts";
import { isPlace, type IndexRef, type Place } from "../../ir/values.ts";
import { bracketed, type Warner } from "../shared/warnings/warner.ts";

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
  for (let part = place; isComponent(part); part = part.base) {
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
  if (isTrailing(base) && rootOf(base).kind === "mem") return undefined;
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
  if (rootOf(place).kind !== "mem" || size === 0n) return;
  if (place.kind === "field" && place.field.bitField) return;
  const room = warner.sizes.room(place, at, "object");
  if (!room || room.bytes.max >= size) return;
  const { offset, size: whole } = room.pointee;
  const subscript = bracketed({ min: offset.min / size, max: offset.max / size });
  const how = room.bytes.max > 0n ? "partly outside" : "outside";
  const array = `${formatType(place.type)}[${whole!.max / size}]`;
  const message = `array subscript ${subscript} is ${how} array bounds of '${array}'`;
  warner.warn("array-bounds", at, message, warner.objectNote("object", room));
}
