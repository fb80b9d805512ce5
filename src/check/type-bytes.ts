/** What the bytes of a type are: which are padding, and which scalar each belongs to. */
import { hasElements, type Type } from "../../ir/core/types.ts";

const paddings = new WeakMap<Type, Uint8Array | undefined>();
const X87_BYTES = 10;

/** A 1 for each bit that belongs to no member; nothing if there is no such bit. */
export function paddingOf(type: Type): Uint8Array | undefined {
  if (paddings.has(type)) return paddings.get(type);
  let mask: Uint8Array | undefined;
  if (type.kind === "float" && type.format === "x87")
    mask = new Uint8Array(type.size).fill(0xff, X87_BYTES);
  else if (hasElements(type)) {
    const each = paddingOf(type.element);
    mask = each && new Uint8Array(type.size);
    for (let at = 0; each && at < type.size; at += each.length) mask!.set(each, at);
  } else if (type.kind === "record") {
    mask = new Uint8Array(type.size).fill(0xff);
    for (const { offset, type: member, bitField } of type.definition.fields) {
      const inner = paddingOf(member);
      const isFlexible = member.kind === "array" && member.size === 0;
      if (bitField)
        for (let bit = offset; bit < offset + bitField.bits; bit++)
          mask[bit >> 3]! &= ~(1 << (bit & 7));
      else if (inner) for (const [i, bits] of inner.entries()) mask[offset / 8 + i]! &= bits;
      else mask.fill(0, offset / 8, isFlexible ? undefined : offset / 8 + member.size);
    }
    if (!mask.some(Boolean)) mask = undefined;
  }
  paddings.set(type, mask);
  return mask;
}

export interface Scalar {
  readonly start: number;
  /** Absent in a union, a bit-field or padding, where the scalar is the one byte. */
  readonly type: Type | undefined;
  readonly isConst: boolean;
}

/** The scalar that holds a byte of an object. */
export function scalarAt(type: Type, at: number): Scalar {
  let [start, isConst] = [0, false];
  for (;;) {
    isConst ||= type.const === true;
    if (hasElements(type) && type.element.size > 0) {
      type = type.element;
      start += Math.floor((at - start) / type.size) * type.size;
    } else if (type.kind === "record") {
      const bit = (at - start) * 8;
      const field = type.definition.fields.find(
        ({ offset, type: { size }, bitField }) =>
          offset <= bit && bit < offset + (bitField?.bits ?? size * 8),
      );
      if (!field || field.bitField || type.definition.keyword === "union")
        return {
          start: at,
          type: undefined,
          isConst: isConst || !!field?.bitField?.declared.const,
        };
      start += field.offset / 8;
      type = field.type;
    } else
      return { start: type.size > 0 ? start : at, type: type.size > 0 ? type : undefined, isConst };
  }
}

/** An array's innermost element, and any other type itself. */
export function innermost(type: Type): Type {
  while (type.kind === "array") type = type.element;
  return type;
}
