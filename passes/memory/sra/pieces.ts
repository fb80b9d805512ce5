/** The scalar pieces of an aggregate, found by their offsets. */
import { printable, cTypes, int, places, sameType, types } from "../../../ir/index.ts";
import type { DataLayout, Place, Type } from "../../../ir/index.ts";

/** Bits of an aggregate, from its start. */
export interface Span {
  readonly offset: number;
  readonly bits: number;
}

export function overlap(a: Span, b: Span): boolean {
  return a.offset < b.offset + b.bits && b.offset < a.offset + a.bits;
}

export function contains(outer: Span, inner: Span): boolean {
  return outer.offset <= inner.offset && inner.offset + inner.bits <= outer.offset + outer.bits;
}

/** The member or element of `base` that has just that span and type, going through no union. */
export function namedPiece(
  base: Place,
  span: Span,
  type: Type,
  layout: DataLayout,
): Place | undefined {
  let { offset } = span;
  while (types.isAggregate(base.type)) {
    const outer: Type = base.type;
    if (outer.kind === "array") {
      const step = outer.element.size * 8;
      if (step === 0) return undefined;
      base = places.elementOf(base, int(cTypes(layout).int, Math.floor(offset / step)));
      offset %= step;
    } else if (outer.kind === "record" && outer.definition.keyword === "struct") {
      const wanted = { offset, bits: span.bits };
      const field = outer.definition.fields.find((each) =>
        contains({ offset: each.offset, bits: each.bitField?.bits ?? each.type.size * 8 }, wanted),
      );
      if (!field) return undefined;
      base = places.fieldOf(base, field);
      offset -= field.offset;
    } else return undefined;
  }
  return offset === 0 && places.accessBits(base) === span.bits && sameType(base.type, type)
    ? base
    : undefined;
}

/** Those bits of `base` as a value of `type`: by name where they have one. */
export function pieceOf(base: Place, span: Span, type: Type, layout: DataLayout): Place {
  const named = namedPiece(base, span, type, layout);
  if (named) return named;
  if (base.kind === "mem" && span.offset % 8 === 0 && span.bits === type.size * 8) {
    // The piece is no better aligned than the whole, which may come from a `memcpy`.
    const bytes = span.offset / 8;
    const align = Math.min(type.align, base.type.align, bytes & -bytes || Infinity);
    const loose = types.qualified(type, { align, ...(base.type.mayAlias && { mayAlias: true }) });
    return printable({ ...base, type: loose, offset: base.offset + bytes });
  }
  return printable({ kind: "bits", type, base, bits: span.bits, offset: span.offset });
}

/** Whether spans, which are sorted and apart, hold all of an object of `type` but its padding. */
export function coversData(spans: readonly Span[], type: Type, offset: number): boolean {
  const coversBits = (start: number, bits: number): boolean => {
    let reached = start;
    for (const span of spans)
      if (span.offset <= reached) reached = Math.max(reached, span.offset + span.bits);
    return reached >= start + bits;
  };
  if (coversBits(offset, type.size * 8)) return true;
  if (type.kind === "array" && type.length !== undefined && type.length <= spans.length) {
    return Array.from({ length: type.length }).every((_, i) =>
      coversData(spans, type.element, offset + i * type.element.size * 8),
    );
  }
  if (type.kind !== "record" || type.definition.keyword === "union") return false;
  return type.definition.fields.every((field) =>
    field.bitField
      ? coversBits(offset + field.offset, field.bitField.bits)
      : coversData(spans, field.type, offset + field.offset),
  );
}
