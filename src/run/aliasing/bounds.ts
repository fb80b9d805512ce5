/** The values that an access promises for its indexes, by "Bounds" in docs/alias-analysis.md. */
import { componentOffset, distanceToNextMember, isComponent } from "../../../ir/core/places.ts";
import type { IndexRef, Place } from "../../../ir/core/values.ts";

/** The index is at least 0 and less than this, which may be infinite. Nothing if it is free. */
export function indexLimit({ base: array, type, stride }: IndexRef): number | undefined {
  if (array.type.kind !== "array" || !isComponent(array)) return undefined;
  const { length } = array.type;
  if (!length || stride || type.size === 0) return array.kind === "field" ? Infinity : undefined;
  if (array.kind === "index" || distanceToNextMember(array) !== undefined) return length;
  // A trailing array has the room up to the next member of a struct around it.
  let offset = 0;
  for (let part: Place = array; isComponent(part); part = part.base) {
    const distance = distanceToNextMember(part);
    if (distance !== undefined) {
      if (length > 1 && isInUnion(array)) return length;
      return Math.max(length, Math.ceil((distance - offset) / (type.size * 8)));
    }
    offset += Math.max(componentOffset(part) ?? 0, 0);
  }
  return Infinity;
}

function isInUnion(place: Place): boolean {
  const outer = place.kind === "field" ? place.base.type : undefined;
  return outer?.kind === "record" && outer.definition.keyword === "union";
}
