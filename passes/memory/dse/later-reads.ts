/** Follows a store forwards, to find which of its bits may be read. */
import { builtins, references, sameOperand, tables, walkOperand } from "../../../ir/index.ts";
import type { Aliasing, Block, Func, Operand, Reference, Statement } from "../../../ir/index.ts";

/** The bits from `start` up to `end`. */
export interface BitSpan {
  readonly start: number;
  readonly end: number;
}

/** Ascending, and apart. */
type Bits = readonly BitSpan[];

export class LaterReads {
  readonly #fn: Func;
  readonly #alias: Aliasing;
  readonly #budget: number;
  /** By block id, the statements that may touch memory or return; by statement id, its index. */
  readonly #touching: Statement[][] = [];
  readonly #indexes: Int32Array;

  constructor(fn: Func, alias: Aliasing, budget: number) {
    this.#fn = fn;
    this.#alias = alias;
    this.#budget = budget;
    this.#indexes = tables.integers(fn.statementLimit);
    for (const block of fn.blocks) {
      const touching = block.statements.filter(({ kind }) => !QUIET.has(kind));
      touching.forEach(({ id }, i) => (this.#indexes[id] = i));
      this.#touching[block.id] = touching;
    }
  }

  /**
   * The least interval that has all the bits of `written` that may be read, or nothing if none
   * may. Unless `precisely`, the search ends at the first read, with all of `written`.
   */
  readPart(store: Statement, written: Reference, precisely: boolean): BitSpan | undefined {
    if (written.start >= written.end) return undefined;
    const [fn, alias] = [this.#fn, this.#alias];
    const outlives = alias.outlivesFunction(written);
    let [start, end] = [Infinity, -Infinity];
    const noteRead = (live: Bits, within: BitSpan = written): void => {
      for (const each of live) {
        if (each.start >= within.end || within.start >= each.end) continue;
        start = Math.min(start, Math.max(each.start, within.start));
        end = Math.max(end, Math.min(each.end, within.end));
      }
    };

    let steps = this.#budget;
    let isKilled = false;
    let homes: Set<Block> | undefined;
    const seen = new Map<Block, Bits[]>();
    const pending = [
      { block: fn.blockOf(store), index: this.#indexes[store.id]! + 1, live: [written] as Bits },
    ];
    for (let way = pending.pop(); way; way = pending.pop()) {
      const { block } = way;
      let { live } = way;
      const touching = this.#touching[block.id]!;
      for (let i = way.index; i < touching.length && live.length > 0; i++) {
        const statement = fn.current(touching[i]!);
        if (--steps < 0) return written;
        if (!statement) continue;
        for (const read of alias.accesses(statement).reads) {
          if (alias.mayFlow(written, read))
            noteRead(live, references.sameBase(written, read) ? read : written);
        }
        if (statement.kind === "return" && outlives) noteRead(live);
        if (start < end && (!precisely || (start === written.start && end === written.end)))
          return written;
        live = this.#survivors(live, written, statement, block);
        isKilled ||= live.length === 0 && statement.id !== store.id;
      }
      if (live.length === 0) continue;
      if ((steps -= block.successors.length) < 0) return written;
      for (const { to } of block.successors) {
        // Past here the store's address is computed anew, and no longer tells where it went.
        if ((homes ??= this.#homesOfAddress(written)).has(to)) return written;
        const before = seen.get(to) ?? [];
        if (before.some((bits) => includes(bits, live))) continue;
        seen.set(to, [...before, live]);
        pending.push({ block: to, index: 0, live });
      }
    }
    if (start < end) return { start, end };
    // What is stored before an endless loop, or a jump to nowhere, stays for others to see.
    return outlives && !isKilled ? written : undefined;
  }

  /** The bits of `live` that a statement does not overwrite. */
  #survivors(live: Bits, written: Reference, statement: Statement, block: Block): Bits {
    if (statement.kind === "call") {
      if (block.last === statement && block.successors.some((edge) => edge.isAbnormal)) return live;
      if (builtins.of(statement, this.#fn.program)?.name === "free") {
        return references.sameBase(this.#alias.accesses(statement).writes[0]!, written) ? [] : live;
      }
    }
    const { stored } = this.#alias.accesses(statement);
    if (!stored || !references.sameBase(stored, written)) return live;
    if (this.#alias.kills(statement, written)) return [];
    if (stored.exact) return without(live, stored);
    const isSized = written.place !== undefined && written.place.type.size > 0;
    return isSized && sameOperand(stored.place, written.place) ? [] : live;
  }

  #homesOfAddress({ base, place }: Reference): Set<Block> {
    const homes = new Set<Block>();
    const add = (operand: Operand): void => {
      const definition = operand.kind === "ssa" ? this.#fn.definition(operand) : undefined;
      if (definition) homes.add(this.#fn.blockOf(definition));
    };
    if (base) add(base);
    if (place) walkOperand(place, add);
    return homes;
  }
}

const QUIET = new Set(["assign", "cond", "switch", "goto", "predict"]);

function without(bits: Bits, { start, end }: BitSpan): Bits {
  return bits.flatMap((each) => {
    if (start >= end || each.end <= start || end <= each.start) return [each];
    const pieces = [
      { start: each.start, end: start },
      { start: end, end: each.end },
    ];
    return pieces.filter((piece) => piece.start < piece.end);
  });
}

function includes(outer: Bits, inner: Bits): boolean {
  return (
    outer === inner ||
    inner.every((each) => outer.some(({ start, end }) => start <= each.start && each.end <= end))
  );
}
