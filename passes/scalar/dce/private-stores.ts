/** Stores to memory that ends with the function. One is needed only if a live read may see it. */
import {
  accessesVolatile,
  aliasing,
  blockOrder,
  callEffects,
  places,
  Region,
  tables,
} from "../../../ir/index.ts";
import type { Aliasing, Func, MemoryObject, Reference, Statement } from "../../../ir/index.ts";

/** After this many reads of one object, its other stores are kept without a closer look. */
const READS_COMPARED = 32;

interface Write {
  readonly statement: Statement;
  readonly reference: Reference;
  readonly time: number;
}

export class PrivateStores {
  readonly #alias: Aliasing;
  readonly #fn: Func;
  readonly #times: Int32Array;
  /** By block id: no statement later than this can run before the block does. */
  readonly #cycleEnds: Int32Array;
  readonly #held = new Set<Statement>();
  readonly #byObject = new Map<MemoryObject, { writes: Write[]; reads: number }>();
  /** For each region that a read can name as a whole, the writes into it, latest first. */
  readonly #byRegion = [Region.escaped, Region.lent, Region.all].map((region) => ({
    region,
    writes: [] as Write[],
  }));

  /** `statements` are in the reverse of their order of execution. */
  constructor(fn: Func, statements: readonly Statement[]) {
    this.#fn = fn;
    this.#alias = aliasing(fn);
    this.#times = tables.integers(fn.statementLimit);
    statements.forEach(({ id }, i) => (this.#times[id] = statements.length - i));
    this.#cycleEnds = cycleEnds(fn, this.#times);
    for (const statement of statements) if (onlyWrites(fn, statement)) this.#hold(statement);
  }

  /** Whether a statement does nothing but write private memory. */
  has(statement: Statement): boolean {
    return this.#held.has(statement);
  }

  #hold(statement: Statement): void {
    const [reference, other] = this.#alias.accesses(statement).writes;
    if (!reference || other || this.#alias.outlivesFunction(reference)) return;
    const write = { statement, reference, time: this.#times[statement.id]! };
    this.#held.add(statement);
    for (const object of reference.targets.objects) {
      const known = this.#byObject.get(object);
      if (known) known.writes.push(write);
      else this.#byObject.set(object, { writes: [write], reads: 0 });
    }
    for (const { region, writes } of this.#byRegion) {
      if (reference.targets.regions & region) writes.push(write);
    }
  }

  /** Calls `keep` on the stores that a live statement may read. */
  keepReadBy(reader: Statement, keep: (store: Statement) => void): void {
    if (this.#held.size === 0) return;
    const { reads } = this.#alias.accesses(reader);
    if (reads.length === 0) return;
    const horizon = Math.max(
      this.#times[reader.id]!,
      this.#cycleEnds[this.#fn.blockOf(reader).id]!,
    );
    for (const read of reads) {
      for (const { region, writes } of this.#byRegion) {
        if (!(read.targets.open & region)) continue;
        while (writes.length > 0 && writes.at(-1)!.time <= horizon) keep(writes.pop()!.statement);
      }
      for (const object of read.targets.objects) {
        const known = this.#byObject.get(object);
        if (!known || known.writes.length === 0) continue;
        const compares = ++known.reads <= READS_COMPARED;
        const moving = this.#alias.inAnyRound(read);
        known.writes = known.writes.filter(({ statement, reference, time }) => {
          if (compares && (time > horizon || !this.#alias.mayAlias(reference, moving))) return true;
          keep(statement);
          return false;
        });
      }
    }
  }
}

/** Whether a statement brings private memory into play. Most functions have none that does. */
export function mayBePrivate(fn: Func, statement: Statement): boolean {
  if (statement.kind === "call" && callEffects(fn, statement).allocates) return true;
  const { lhs, operands } = statement;
  if (lhs && lhs.kind !== "ssa" && places.objectOf(lhs).kind === "local") return true;
  return operands.some(
    (each) => each.kind === "address" && places.objectOf(each.place).kind === "local",
  );
}

function onlyWrites(fn: Func, statement: Statement): boolean {
  if (statement.kind === "call") {
    const { builtin, removable } = callEffects(fn, statement);
    if (!removable && builtin?.effects !== "arguments") return false;
  } else if (statement.kind !== "store") return false;
  return !accessesVolatile(statement);
}

/** Only a back edge leads to an earlier block, so cycles lie in the spans that those join. */
function cycleEnds(fn: Func, times: Int32Array): Int32Array {
  const order = blockOrder(fn);
  const blocks = order.reversePostorder;
  const ends = tables.integers(fn.blockLimit);
  for (let first = 0; first < blocks.length;) {
    let [last, time, cyclic] = [first, 0, false];
    for (let i = first; i <= last; i++) {
      const block = blocks[i]!;
      for (const edge of block.predecessors) {
        if (!order.isBackEdge(edge)) continue;
        last = Math.max(last, order.position(edge.from));
        cyclic = true;
      }
      if (block.last) time = times[block.last.id]!;
    }
    for (; first <= last; first++) if (cyclic) ends[blocks[first]!.id] = time;
  }
  return ends;
}
