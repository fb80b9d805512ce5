/** Answers compiled code where it cannot tell alone whether an access keeps its promises. */
import { cells } from "../abi.ts";
import type { AliasingProbe, Site } from "../compile/unit.ts";
import type { Heap } from "../runtime/heap.ts";
import type { Memory } from "../runtime/memory.ts";
import type { Access } from "./access.ts";
import { describeTypeConflict, EffectiveTypes } from "./effective-types.ts";
import { describeMeeting, ExclusiveAccesses } from "./exclusive.ts";

/** A promise that was broken at a site of the running function. */
export interface Alarm {
  readonly site: number;
  readonly message: string;
}

export class AliasingTracker {
  readonly #memory: Memory;
  readonly #types: EffectiveTypes;
  readonly #exclusive: ExclusiveAccesses;
  readonly #heap: () => Heap;
  /** The alarms of loads, which wait for the value to be used. A doubt is 1 more than an index. */
  readonly #doubts: Alarm[] = [];
  readonly #doubtsByProbe = new Map<AliasingProbe, Map<Access, number>>();

  constructor(memory: Memory, heap: () => Heap) {
    this.#memory = memory;
    this.#types = new EffectiveTypes(memory.view.buffer as ArrayBuffer);
    this.#exclusive = new ExclusiveAccesses(memory.view.buffer as ArrayBuffer);
    this.#heap = heap;
  }

  /** `value` is the address of an access, the pointer that a call returned, or a doubt. */
  answer(
    probe: AliasingProbe,
    sites: readonly Site[],
    site: number,
    value: number,
  ): Alarm | undefined {
    const { view } = this.#memory;
    const detail = view.getUint32(cells.detail, true);
    view.setInt32(cells.answer, 0, true);
    switch (probe.kind) {
      case "store":
        return void this.#types.store(probe.access, value);
      case "read": {
        const store = this.#types.conflict(probe.access, value);
        const describe = (): string => describeTypeConflict(probe.access, store!);
        return store && this.#raise(probe, site, store, describe);
      }
      case "exclusive": {
        const earlier = this.#exclusive.conflict(sites, site, value, detail);
        const describe = (): string => describeMeeting(probe, earlier!);
        return earlier && this.#raise(probe, site, earlier.access, describe);
      }
      case "allocating":
        return void view.setInt32(cells.answer, this.#heap().allocations, true);
      case "allocated": {
        const fresh = value === 0 || this.#heap().allocatedSince(detail, value);
        return void view.setInt32(cells.answer, Number(!fresh), true);
      }
      case "use":
        return this.#doubts[value - 1];
    }
  }

  #raise(
    probe: AliasingProbe & { readonly defers: boolean },
    site: number,
    earlier: Access,
    describe: () => string,
  ): Alarm | undefined {
    if (!probe.defers) return { site, message: describe() };
    let known = this.#doubtsByProbe.get(probe);
    if (!known) this.#doubtsByProbe.set(probe, (known = new Map()));
    if (!known.has(earlier)) known.set(earlier, this.#doubts.push({ site, message: describe() }));
    this.#memory.view.setInt32(cells.answer, known.get(earlier)!, true);
    return undefined;
  }

  dispose(): void {
    this.#types.dispose();
  }
}
