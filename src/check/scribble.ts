/** What an external function writes to the memory that it can reach. */
import type { Random } from "../../ir/support/random.ts";
import { scalarOf, type Picture, type Places, type Region } from "./picture.ts";

/** The bits of `mask` in one byte of a region become those of `bits`. */
export interface Write {
  readonly region: number;
  readonly at: number;
  readonly mask: number;
  readonly bits: number;
}

/** How many bytes of a large object change, from where it is pointed at. */
const WINDOW = 48;
const LARGEST_FILLED = 512;

/**
 * Integers change in their lowest bit and floats in their sign, which leaves a `_Bool` valid, and a
 * pointer now and then becomes null. `outputs` are the regions that may be given their first value.
 */
export function scribble(
  { regions }: Picture,
  places: Places,
  outputs: ReadonlySet<number>,
  mayWrite: (region: Region) => boolean,
  random: Random,
): Write[] {
  const writes: Write[] = [];
  for (const [index, region] of regions.entries()) {
    if (!region.writable || !mayWrite(region)) continue;
    const { bytes, unset } = places[index]!;
    const write = (at: number, mask: number, bits: number): void =>
      void writes.push({ region: index, at, mask, bits });
    for (let at = 0; outputs.has(index) && at < Math.min(region.size, LARGEST_FILLED); at++) {
      if (!unset?.[at]) continue;
      const { start, type } = scalarOf(region, at);
      const isNumber = start === at && type?.kind === "integer" && at < region.size - 1;
      write(at, unset[at]!, isNumber ? random.below(2) : 0);
    }
    if (random.chance(0.3)) continue;
    const first = region.size <= WINDOW * 2 ? 0 : region.focus;
    const end = region.size <= WINDOW * 2 ? region.size : Math.min(first + WINDOW, region.size);
    for (let at = first; at < end;) {
      const { start, type, isConst } = scalarOf(region, at);
      const size = type?.size ?? 1;
      at = Math.max(start + size, at + 1);
      if (isConst || at > region.size || unset?.subarray(start, at).some(Boolean)) continue;
      const link = region.links.find((each) => each.at < at && start < each.at + 8);
      if (type?.kind === "pointer" && link?.at === start && random.chance(0.1))
        for (let i = start; i < at; i++) write(i, 0xff, 0);
      // A terminator stays, and so do the bytes of what may be a pointer.
      const stays =
        link ||
        type?.kind === "pointer" ||
        (size === 1 &&
          bytes[start]! < 2 &&
          region.size > 1 &&
          (type?.kind !== "integer" || type.bits > 1) &&
          start !== region.focus);
      if (stays || (!type && start % 4 !== 0) || random.chance(0.3)) continue;
      if (type?.kind === "float" && size <= 8) write(at - 1, 0x80, ~bytes[at - 1]!);
      else write(start, 1, ~bytes[start]!);
    }
  }
  return writes;
}

export function applyWrites(writes: readonly Write[], places: Places): void {
  for (const { region, at, mask, bits } of writes) {
    const place = places[region];
    if (!place || at >= place.bytes.length) continue;
    place.bytes[at] = (place.bytes[at]! & ~mask) | (bits & mask);
    if (place.unset) place.unset[at]! &= ~mask;
  }
}
