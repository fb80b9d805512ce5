import { forEachUse } from "../operands.ts";
import { table } from "../table.ts";
import type { Operand, SsaName } from "../values.ts";
import type { Edge, Slot } from "./block.ts";

/** One place where a name is read. A phi reads it on an edge. */
export interface UseEntry {
  readonly slot: Slot;
  readonly edge: Edge | undefined;
}

let stamp = 0;

/**
 * Who reads each SSA name. Counts are exact. Lists only grow on an edit and shed their stale
 * entries when they are read, so that no edit searches the uses of a popular name.
 */
export class UseLists {
  readonly #entries: (UseEntry[] | undefined)[];
  readonly #counts: number[];

  constructor(versions: number) {
    this.#entries = table<UseEntry[]>(versions);
    this.#counts = new Array<number>(versions).fill(0);
  }

  /** Mentions in debug binds do not count. */
  count(name: SsaName): number {
    return this.#counts[name.version] ?? 0;
  }

  /** Records (+1) or forgets (-1) what the statement in `slot` reads. */
  note(slot: Slot, change: 1 | -1): void {
    const { statement, block } = slot;
    if (statement.kind !== "phi") {
      forEachUse(statement, (name) => this.noteOperand(slot, undefined, name, change));
      return;
    }
    statement.operands.forEach((operand, i) => {
      this.noteOperand(slot, block.predecessors[i], operand, change);
    });
  }

  noteOperand(slot: Slot, edge: Edge | undefined, operand: Operand, change: 1 | -1): void {
    if (operand.kind !== "ssa") return;
    const { version } = operand;
    if (slot.statement.kind !== "debug") this.#counts[version] = this.count(operand) + change;
    if (change > 0) (this.#entries[version] ??= []).push({ slot, edge });
  }

  /** One entry for each statement that reads `name`, and for each edge on which a phi does. */
  entries(name: SsaName): readonly UseEntry[] {
    const listed = this.#entries[name.version];
    if (!listed) return [];
    const now = ++stamp;
    let seenEdges: Map<Slot, Set<Edge>> | undefined;
    let firstEdges: Map<Slot, Edge> | undefined;
    const current = listed.filter(({ slot, edge }) => {
      if (!slot.alive) return false;
      if (!edge) {
        if (slot.stamp === now) return false;
        slot.stamp = now;
        return reads(slot, name);
      }
      if (edge.to !== slot.block || slot.statement.operands[edge.index] !== name) return false;
      const first = (firstEdges ??= new Map()).get(slot);
      if (!first) return Boolean(firstEdges.set(slot, edge));
      const seen = (seenEdges ??= new Map()).get(slot) ?? new Set([first]);
      seenEdges.set(slot, seen);
      return !seen.has(edge) && Boolean(seen.add(edge));
    });
    this.#entries[name.version] = current;
    return [...current];
  }
}

function reads({ statement }: Slot, name: SsaName): boolean {
  if ((statement.operands as readonly Operand[]).includes(name)) return true;
  let found = false;
  forEachUse(statement, (each) => (found ||= each === name));
  return found;
}
