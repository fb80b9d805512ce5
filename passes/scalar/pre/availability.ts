/** Which name holds the result of a computation or load at the end of an edge. */
import {
  accessesVolatile,
  dominators,
  evaluate,
  hasSideEffects,
  isInvariant,
  isValue,
} from "../../../ir/index.ts";
import type {
  Assign,
  Block,
  DominatorTree,
  Edge,
  Func,
  Load,
  MemoryState,
  SsaName,
  Statement,
  Value,
} from "../../../ir/index.ts";
import { MemoryValues, ValueTable } from "../../toolkit/index.ts";

export type Movable = Assign | Load;

/** How many dominators of an edge are searched for a value. */
const HIGHEST_SEARCH = 32;

export function isMovable(fn: Func, statement: Statement): statement is Movable {
  return (
    (statement.kind === "assign" || statement.kind === "load") && !hasSideEffects(fn, statement)
  );
}

export class Availability {
  readonly memory: MemoryValues;
  readonly #fn: Func;
  readonly #tree: DominatorTree;
  readonly #values: ValueTable;
  /** For the first name of each value, the names that hold it and where they get it. */
  readonly #holders = new Map<SsaName, Map<Block | Edge, SsaName>>();

  constructor(fn: Func, aliasWalkLimit: number) {
    this.#fn = fn;
    this.#tree = dominators(fn);
    this.#values = new ValueTable(fn);
    const memory = (this.memory = new MemoryValues(
      fn,
      this.#values.keys,
      aliasWalkLimit,
      () => false,
    ));
    for (const block of this.#tree.preorder) {
      for (const statement of block.statements) {
        if (isMovable(fn, statement)) this.#add(statement, memory.states.before(statement)!, block);
        else if (statement.kind === "store" && !accessesVolatile(statement)) {
          const [value] = statement.operands;
          if (isValue(value))
            memory.recordStore(statement, value, memory.alias.accesses(statement).stored!);
        }
      }
    }
  }

  /** Notes a statement that runs only on the way along an edge. */
  addOnEdge(statement: Movable, edge: Edge): void {
    this.#add(statement, this.memory.states.atEnd(edge.from)!, edge);
  }

  /** Notes that a name is computed in a block, or on an edge. */
  addInBlock(name: SsaName, where: Block | Edge): void {
    const first = this.#values.first(name);
    const holders = this.#holders.get(first);
    if (holders) holders.set(where, name);
    else this.#holders.set(first, new Map([[where, name]]));
  }

  #add(statement: Movable, state: MemoryState, where: Block | Edge): void {
    const { lhs } = statement;
    if (statement.kind === "assign") {
      this.#values.define(lhs, this.#values.intern(this.#values.keys.computation(statement), lhs));
    } else {
      const lookup = this.memory.load(
        this.memory.alias.reference(statement.operands[0]),
        lhs.type,
        state,
      );
      const value = lookup.entry?.value ?? lhs;
      this.memory.record(lookup, value);
      this.#values.define(lhs, value);
    }
    this.addInBlock(lhs, where);
  }

  /** The name that a block itself computes with the same value as `name`. */
  twinIn(name: SsaName, block: Block): SsaName | undefined {
    return this.#holders.get(this.#values.first(name))?.get(block);
  }

  onEdge(statement: Movable, edge: Edge): Value | undefined {
    const { value, isStored } = this.#valueOf(statement, edge.from);
    if (value?.kind !== "ssa" || isStored) return value;
    const holders = this.#holders.get(this.#values.first(value));
    if (!holders) return undefined;
    let holder = holders.get(edge);
    let block: Block | undefined = edge.from;
    for (let height = 0; !holder && block && height < HIGHEST_SEARCH; height++) {
      holder = holders.get(block);
      if (holder && !this.#holdsAt(holder, edge.from)) holder = undefined;
      block = this.#tree.parent(block);
    }
    return holder;
  }

  #holdsAt(name: SsaName, block: Block): boolean {
    const definition = this.#fn.definition(name);
    return definition ? this.#tree.dominates(this.#fn.blockOf(definition), block) : name.isDefault;
  }

  #valueOf(statement: Movable, atEndOf: Block): { value?: Value; isStored?: boolean } {
    const { memory } = this;
    if (statement.kind === "load") {
      const read = memory.alias.reference(statement.operands[0]);
      const { entry } = memory.load(read, statement.lhs.type, memory.states.atEnd(atEndOf)!);
      const isStored =
        entry?.isStore && (entry.value.kind !== "ssa" || this.#holdsAt(entry.value, atEndOf));
      return { value: entry?.value, isStored };
    }
    const { op, lhs, operands } = statement;
    if (op === "copy" && isInvariant(operands[0]!)) return { value: operands[0] };
    const value =
      evaluate(this.#fn, op, lhs.type, operands) ??
      this.#values.lookUp(this.#values.keys.computation(statement));
    return { value };
  }
}
