import { forEachUse } from "../core/operands.ts";
import { growTo, table } from "../support/table.ts";
import type { Operand, SsaName } from "../core/values.ts";
import type { Edge, Slot } from "./block.ts";

/** One place where a name is read. A phi reads it on an edge. */
export interface UseEntry {
  readonly slot: Slot;
  readonly edge: Edge | undefined;
  /** The entry for the same name that was made before this one. */
  earlier: UseEntry | undefined;
}

let stamp = 0;

/**
 * Who reads each SSA name. Counts are exact. Lists only grow on an edit and shed their stale
 * entries when they are read, so that no edit searches the uses of a popular name.
 */
export class UseLists {
  readonly #latest: (UseEntry | undefined)[];
  readonly #counts: number[];
  /** What `#noteName` is at work on. */
  #slot: Slot | undefined = undefined;
  #change: 1 | -1 = 1;

  constructor(versions: number) {
    this.#latest = table<UseEntry>(versions);
    this.#counts = new Array<number>(versions).fill(0);
  }

  /** Mentions in debug binds do not count. */
  count({ version }: SsaName): number {
    return version < this.#counts.length ? this.#counts[version]! : 0;
  }

  /** Records (+1) or forgets (-1) what the statement in `slot` reads. */
  note(slot: Slot, change: 1 | -1): void {
    const { statement } = slot;
    if (statement.kind === "phi") {
      const { operands } = statement;
      for (let i = 0; i < operands.length; i++)
        this.noteOperand(slot, slot.block.predecessors[i], operands[i]!, change);
    } else {
      this.#slot = slot;
      this.#change = change;
      forEachUse(statement, this.#noteName);
    }
  }

  readonly #noteName = (name: SsaName): void =>
    this.noteOperand(this.#slot!, undefined, name, this.#change);

  noteOperand(slot: Slot, edge: Edge | undefined, operand: Operand, change: 1 | -1): void {
    if (operand.kind !== "ssa") return;
    const { version } = operand;
    while (this.#counts.length <= version) this.#counts.push(0);
    growTo(this.#latest, version + 1);
    if (slot.statement.kind !== "debug") this.#counts[version]! += change;
    if (change > 0) this.#latest[version] = { slot, edge, earlier: this.#latest[version] };
  }

  /** One entry for each statement that reads `name`, and for each edge on which a phi does. */
  entries(name: SsaName): readonly UseEntry[] {
    if (name.version >= this.#latest.length) return [];
    const listed: UseEntry[] = [];
    for (let entry = this.#latest[name.version]; entry; entry = entry.earlier) listed.push(entry);
    listed.reverse();
    const now = ++stamp;
    let phiEdges: Map<Slot, Set<Edge>> | undefined;
    let kept = 0;
    let latest: UseEntry | undefined;
    for (let i = 0; i < listed.length; i++) {
      const entry = listed[i]!;
      const { slot, edge } = entry;
      if (!slot.alive) continue;
      if (!edge) {
        if (slot.stamp === now || !reads(slot, name)) continue;
      } else if (edge.to !== slot.block || edge.index < 0) continue;
      else if (slot.statement.operands[edge.index] !== name) continue;
      else if (slot.stamp !== now) slot.firstEdge = edge;
      else {
        const seen = (phiEdges ??= new Map()).get(slot) ?? new Set([slot.firstEdge!]);
        if (seen.has(edge)) continue;
        phiEdges.set(slot, seen.add(edge));
      }
      slot.stamp = now;
      entry.earlier = latest;
      latest = listed[kept++] = entry;
    }
    this.#latest[name.version] = latest;
    listed.length = kept;
    return listed;
  }
}

function reads({ statement }: Slot, name: SsaName): boolean {
  return (statement.operands as readonly Operand[]).includes(name) || readsInside(statement, name);
}

function readsInside(statement: Slot["statement"], name: SsaName): boolean {
  let found = false;
  forEachUse(statement, (each) => (found ||= each === name));
  return found;
}
