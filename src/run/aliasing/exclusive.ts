/**
 * The promises that one pointer is the only way to some memory: `restrict`, and the `malloc`
 * attribute. One is broken when a call of a function touches a byte twice, at least once to write,
 * by origins that are held apart.
 *
 * Each call that is watched has a stamp, and takes a new one after each call of an allocator, which
 * may hand out again what was given back. A table in the `TYPES` plane has the `history` of the
 * bytes that were touched last. Compiled code keeps it up while a byte sees just one origin.
 */
import { cells, HISTORIES, HISTORY_COUNT, HISTORY_SPREAD, history, TYPES } from "../abi.ts";
import type { ExclusiveProbe, Site } from "../compile/unit.ts";
import { nameAccess, placeAccess } from "./access.ts";

/** How much of a large copy is looked at. */
const LONGEST = 1024;
const MIXED = -1;

export class ExclusiveAccesses {
  readonly #cells: DataView;
  readonly #table: DataView;

  constructor(buffer: ArrayBuffer) {
    this.#cells = new DataView(buffer);
    this.#table = new DataView(buffer, TYPES + HISTORIES);
  }

  /** Notes the access at a site, and gives the earlier one that it must not meet. */
  conflict(
    sites: readonly Site[],
    site: number,
    address: number,
    size: number,
  ): ExclusiveProbe | undefined {
    const table = this.#table;
    const { access, origin, mayBeIdle } = sites[site]!.probe as ExclusiveProbe;
    const apartAt = (field: number): ExclusiveProbe | undefined => {
      const earlier = sites[table.getInt32(field, true) - 1]?.probe as ExclusiveProbe | undefined;
      return earlier && origin.apart.has(earlier.origin) ? earlier : undefined;
    };
    // Its first byte, and the first of each further word.
    for (let at = address; at < address + Math.min(size, LONGEST); at = (at | 3) + 1) {
      const entry = this.#entryOf(at, origin.id);
      const read = apartAt(entry + history.read);
      const earlier =
        apartAt(entry + history.write) ??
        (access.writes ? (read ?? apartAt(entry + history.otherRead)) : undefined);
      if (earlier) return earlier;
      if (access.writes) table.setInt32(entry + history.write, site + 1, true);
      else if (!mayBeIdle) {
        if (read)
          table.setInt32(
            entry + history.otherRead,
            table.getInt32(entry + history.read, true),
            true,
          );
        table.setInt32(entry + history.read, site + 1, true);
      }
    }
    return undefined;
  }

  #entryOf(address: number, origin: number): number {
    const table = this.#table;
    const entry =
      (((address >> 2) + (address & 3) * HISTORY_SPREAD) % HISTORY_COUNT) * history.size;
    const stamp = this.#cells.getInt32(cells.stamp, true);
    const frees = this.#cells.getInt32(cells.frees, true);
    if (
      table.getInt32(entry + history.address, true) !== address ||
      table.getInt32(entry + history.stamp, true) !== stamp ||
      table.getInt32(entry + history.frees, true) !== frees
    ) {
      table.setInt32(entry + history.address, address, true);
      table.setInt32(entry + history.stamp, stamp, true);
      table.setInt32(entry + history.frees, frees, true);
      table.setInt32(entry + history.origin, origin, true);
      for (const field of [history.write, history.read, history.otherRead])
        table.setInt32(entry + field, 0, true);
    } else if (table.getInt32(entry + history.origin, true) !== origin)
      table.setInt32(entry + history.origin, MIXED, true);
    return entry;
  }
}

export function describeMeeting(later: ExclusiveProbe, earlier: ExclusiveProbe): string {
  const parameter = later.origin.parameter ?? earlier.origin.parameter;
  const both = `${nameAccess(later.access)} reaches the same memory as ${placeAccess(earlier.access)}`;
  return parameter === undefined
    ? `broken promise of fresh memory: ${both}, though a function with the 'malloc' attribute returned one of them as new`
    : `broken promise of restrict: ${both}, though only one of them derives from '${parameter}'`;
}
