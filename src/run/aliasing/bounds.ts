/** The values that an access promises for its indexes, by "Bounds" in docs/alias-analysis.md. */
import { componentOffset, isComponent } from "../../../ir/core/places.ts";
import type { Type } from "../../../ir/core/types.ts";
import type { IndexRef, Place } from "../../../ir/core/values.ts";

/** The index is at least 0 and less than this, which may be infinite. Nothing if it is free. */
export function indexLimit({ base: array, type, stride }: IndexRef): number | undefined {
  if (array.type.kind !== "array" || (array.kind !== "field" && array.kind !== "index"))
    return undefined;
  const { length } = array.type;
  if (!length || stride || type.size === 0) return array.kind === "field" ? Infinity : undefined;
  if (array.kind === "index" || nextMember(array) !== undefined) return length;
  // A trailing array has the room up to the next member of a struct around it.
  let offset = 0;
  for (let part: Place = array; isComponent(part) && part.kind !== "view"; part = part.base) {
    offset += Math.max(componentOffset(part) ?? 0, 0);
    const next = nextMember(part);
    if (next === undefined) continue;
    if (length > 1 && isUnion(array.base.type)) return length;
    return Math.max(length, Math.ceil((next - offset) / (type.size * 8)));
  }
  return Infinity;
}

const isUnion = (type: Type): boolean =>
  type.kind === "record" && type.definition.keyword === "union";

/** For a member of a struct: where the next one starts, in bits. */
function nextMember(place: Place): number | undefined {
  if (place.kind !== "field" || place.extraOffset || place.base.type.kind !== "record")
    return undefined;
  const { complete, fields } = place.base.type.definition;
  return complete ? fields.find(({ offset }) => offset > place.field.offset)?.offset : undefined;
}
