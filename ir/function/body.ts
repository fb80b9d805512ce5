/** The statements and SSA names of a function that is being edited. `Func` adds the CFG's edits. */
import { printable } from "../core/printable.ts";
import { PLACEHOLDER } from "../core/make.ts";
import { Immer, type Draft as Editable } from "immer";
import {
  forEachDefinition,
  forEachUse,
  mapOperands,
  mapUses,
  walkOperand,
} from "../core/operands.ts";
import { isInvariant } from "../core/places.ts";
import { ENTRY, type BlockId } from "../core/program.ts";
import { computation, reshaped, withOperands } from "../core/shapes.ts";
import type { DebugBind, Draft, Phi, Statement, StatementId } from "../core/statements.ts";
import { growTo } from "../support/table.ts";
import { unqualified, type Type } from "../core/types.ts";
import type { Expression, Local, SsaName, Value } from "../core/values.ts";
import { Block, Slot, type Edge, type SlotList } from "./block.ts";
import { UseLists } from "./use-lists.ts";

/** A statement that reads a name; for a phi, with the edge on which it does. */
export interface Use {
  readonly statement: Statement;
  readonly edge: Edge | undefined;
}

/** The statement that a draft of some kind becomes. */
export type Placed<D extends Draft> = Extract<Statement, { kind: D["kind"] }>;

const LARGEST_DEBUG_EXPRESSION = 16;

/** Freezing would walk every type that a statement mentions. */
const immer = new Immer({ autoFreeze: false });

/**
 * Methods find a statement by its id, so an object from before a rewrite still names it. Debug
 * binds are hidden from every query but those that mention them, and are kept up by the edits:
 * a pass that ignores them cannot come to depend on `-g`.
 */
export class Body {
  readonly entry: Block = new Block(ENTRY);
  /** Rises with each edit. */
  edits = 0;
  /** Every SSA version is below this, so it sizes a table indexed by version. */
  versionLimit = 1;
  /** Every statement id is below this. */
  statementLimit = 0;
  /** @internal */
  readonly blocksById: (Block | undefined)[] = [this.entry];
  /** @internal */
  readonly slotsById: (Slot | undefined)[] = [];
  /** @internal */
  readonly definitions: (Slot | undefined)[] = [];
  /** @internal */
  readonly defaults = new Map<Local | SsaName, SsaName>();
  /** @internal Built on first need. */
  useLists: UseLists | undefined = undefined;
  /** @internal */
  debugBinds = 0;
  /** @internal */
  tailCalls = 0;

  /** A new array on each read: the entry block, then the others as they are printed. */
  get blocks(): Block[] {
    const all: Block[] = [];
    for (let block: Block | undefined = this.entry; block; block = block.next) all.push(block);
    return all;
  }

  /** The block with that number, if there is one. */
  block(id: BlockId | number): Block | undefined {
    return this.blocksById[id];
  }

  get hasDebugBinds(): boolean {
    return this.debugBinds > 0;
  }

  /**
   * Each phi and statement that is there now, block by block. It is safe to edit meanwhile: a
   * statement is given as it is when its turn comes, or not at all if it is gone by then.
   */
  *statements(): Generator<Statement, void> {
    const slots = this.allSlots();
    for (let i = 0; i < slots.length; i++) {
      const { alive, statement } = slots[i]!;
      if (alive && statement.kind !== "debug") yield statement;
    }
  }

  /** @internal As `statements`, and quicker, for a reader that edits nothing. */
  forEachStatement(visit: (statement: Statement) => void): void {
    for (let block: Block | undefined = this.entry; block; block = block.next) {
      for (let slot = block.phiSlots.first; slot; slot = slot.next) visit(slot.statement);
      const statements = block.slots.plain;
      for (let i = 0; i < statements.length; i++) visit(statements[i]!);
    }
  }

  /** @internal */
  allSlots(): Slot[] {
    const all: Slot[] = [];
    for (let block: Block | undefined = this.entry; block; block = block.next) {
      for (let slot = block.phiSlots.first; slot; slot = slot.next) all.push(slot);
      for (let slot = block.slots.first; slot; slot = slot.next) all.push(slot);
    }
    return all;
  }

  /** The statement as it is now, or nothing if it was removed. */
  current(statement: Statement): Statement | undefined {
    return this.slotsById[statement.id]?.statement;
  }

  /** The block that a statement is in. */
  blockOf(statement: Statement): Block {
    return this.slotOf(statement).block;
  }

  /** The next statement of the same block. Phis and other statements do not mix. */
  next(statement: Statement): Statement | undefined {
    let slot = this.slotOf(statement).next;
    while (slot?.statement.kind === "debug") slot = slot.next;
    return slot?.statement;
  }

  /** The statement before this one in its block, passing over debug binds. */
  previous(statement: Statement): Statement | undefined {
    let slot = this.slotOf(statement).previous;
    while (slot?.statement.kind === "debug") slot = slot.previous;
    return slot?.statement;
  }

  /** Whether `a` comes before `b`, both being in one block. */
  precedes(a: Statement, b: Statement): boolean {
    if (a.kind === "phi" || b.kind === "phi") return b.kind !== "phi";
    const first = this.slotOf(a);
    const { block } = first;
    if (!block.ordered) {
      let order = 0;
      for (let slot = block.slots.first; slot; slot = slot.next) slot.order = order++;
      block.ordered = true;
    }
    return first.order < this.slotOf(b).order;
  }

  /** @internal */
  slotOf(statement: Statement): Slot {
    const slot = this.slotsById[statement.id];
    if (!slot) throw new TypeError(`this ${statement.kind} statement is not in the function`);
    return slot;
  }

  /** A name of `type`, printed as a version of a variable or hint if one is given. */
  newName(type: Type, from?: Local | string, version: number = this.versionLimit): SsaName {
    return this.#name(type, from, version, false);
  }

  /** A new version of the same variable. */
  copyName(name: SsaName): SsaName {
    return this.newName(name.type, name.variable ?? name.hint);
  }

  /** `x_1(D)`: a parameter's argument, or the value of a variable that was never set. */
  defaultName(variable: Local, version: number = this.versionLimit): SsaName {
    let name = this.defaults.get(variable);
    if (!name)
      this.defaults.set(variable, (name = this.#name(variable.type, variable, version, true)));
    return name;
  }

  /** As `defaultName`, but only if the function has made it. */
  existingDefaultName(variable: Local): SsaName | undefined {
    return this.defaults.get(variable);
  }

  /** `_1(D)`: an uninitialized value that belongs to no variable. */
  undefinedName(type: Type, hint?: string, version: number = this.versionLimit): SsaName {
    const name = this.#name(type, hint, version, true);
    this.defaults.set(name, name);
    return name;
  }

  #name(
    type: Type,
    from: Local | string | undefined,
    version: number,
    isDefault: boolean,
  ): SsaName {
    this.versionLimit = Math.max(this.versionLimit, version + 1);
    growTo(this.definitions, this.versionLimit);
    if (type.volatile) type = unqualified(type);
    const variable = typeof from === "object" ? from : undefined;
    const hint = typeof from === "string" ? from : undefined;
    return printable({ kind: "ssa", type, version, variable, hint, isDefault });
  }

  /** The statement that defines a value. A constant or a default name has none. */
  definition(value: Value): Statement | undefined {
    return value.kind === "ssa" ? this.definitions[value.version]?.statement : undefined;
  }

  #uses(): UseLists {
    if (!this.useLists) {
      const lists = (this.useLists = new UseLists(this.versionLimit));
      for (let block: Block | undefined = this.entry; block; block = block.next) {
        for (let slot = block.phiSlots.first; slot; slot = slot.next) lists.note(slot, 1);
        for (let slot = block.slots.first; slot; slot = slot.next) lists.note(slot, 1);
      }
    }
    return this.useLists;
  }

  /**
   * @internal Lists that are built after an edit have another order than those that followed it.
   * So build them before a pass starts, or its result would depend on what earlier passes asked.
   */
  settleOrderOfUses(): void {
    this.#uses();
  }

  /** How often a name is mentioned as an operand: twice in `x + x`. Takes constant time. */
  useCount(name: SsaName): number {
    return this.#uses().count(name);
  }

  /** The statements that read a name, each once. */
  uses(name: SsaName): Statement[] {
    const statements: Statement[] = [];
    let phis = 0;
    for (const { slot, edge } of this.#uses().entries(name)) {
      if (slot.statement.kind !== "debug") statements.push(slot.statement);
      if (edge) phis++;
    }
    return phis > 1 ? [...new Set(statements)] : statements;
  }

  /** As `uses`, with a phi given once for each edge on which it reads the name. */
  useSites(name: SsaName): Use[] {
    const sites: Use[] = [];
    for (const { slot, edge } of this.#uses().entries(name)) {
      if (slot.statement.kind !== "debug") sites.push({ statement: slot.statement, edge });
    }
    return sites;
  }

  /** The debug binds that mention a name. */
  debugUses(name: SsaName): DebugBind[] {
    if (!this.hasDebugBinds) return [];
    const statements = this.#uses()
      .entries(name)
      .map((entry) => entry.slot.statement);
    return statements.filter((statement) => statement.kind === "debug");
  }

  /** Makes everything that reads `name` read `value`: a name or invariant of the same type. */
  replaceAllUses(name: SsaName, value: Value): void {
    if (value === name) return;
    if (value.kind !== "ssa" && !isInvariant(value)) {
      throw new TypeError(
        "only an SSA name, a constant or an invariant address can replace a name",
      );
    }
    const swap = (each: SsaName): Value | undefined => (each === name ? value : undefined);
    for (const { slot, edge } of this.#uses().entries(name)) {
      if (edge) this.setPhiArgument(slot.statement as Phi, edge, value);
      else this.replace(slot.statement, mapUses(slot.statement, swap));
    }
  }

  /** Adds a statement to a block's end: before its terminator, unless it is one. */
  append<D extends Draft>(block: Block, draft: D): Placed<D> {
    const { last, terminator } = block;
    const leaves = terminator ?? (last && block.successors.some((edge) => edge.isAbnormal));
    return this.#insert(block, draft, leaves && last ? this.slotOf(last) : undefined);
  }

  /** Adds a statement to a block's start, after its phis. */
  prepend<D extends Draft>(block: Block, draft: D): Placed<D> {
    return this.#insert(block, draft, block.slots.first);
  }

  /** Adds a statement at the very end of a block, as a reader does, whatever stands there. */
  push<D extends Draft>(block: Block, draft: D): Placed<D> {
    return this.#insert(block, draft, undefined);
  }

  /** A draft without a location takes the anchor's. Next to a phi means after all phis. */
  insertBefore<D extends Draft>(anchor: Statement, draft: D): Placed<D> {
    const slot = this.slotOf(anchor);
    const before = anchor.kind === "phi" ? slot.block.slots.first : slot;
    return this.#insert(slot.block, draft, before, anchor);
  }

  /**
   * Puts a new statement after another. After a phi, it comes first among the block's statements.
   */
  insertAfter<D extends Draft>(anchor: Statement, draft: D): Placed<D> {
    const slot = this.slotOf(anchor);
    const before = anchor.kind === "phi" ? slot.block.slots.first : slot.next;
    return this.#insert(slot.block, draft, before, anchor);
  }

  #insert<D extends Draft>(block: Block, draft: D, before?: Slot, anchor?: Statement): Placed<D> {
    if (draft.kind === "phi") throw new TypeError("add a phi with addPhi");
    if (block === this.entry) throw new TypeError("the entry block holds no statements");
    const location = draft.location ?? anchor?.location;
    const id = this.statementLimit++;
    const statement = reshaped(
      draft,
      id,
      location,
      draft.lhs,
      draft.operands,
    ) as Draft as Statement;
    this.place(statement, block, before);
    return statement as Placed<D>;
  }

  /** @internal Puts in a statement that already has its id. */
  place(statement: Statement, block: Block, before?: Slot): Slot {
    const slot = new Slot(statement, block);
    growTo(this.slotsById, statement.id);
    this.slotsById[statement.id] = slot;
    listOf(slot).link(slot, before);
    block.ordered = false;
    this.#enter(slot);
    return slot;
  }

  #enter(slot: Slot): void {
    const { lhs, kind } = slot.statement;
    if (lhs?.kind === "ssa") this.definitions[lhs.version] = slot;
    else if (kind === "asm" || kind === "opaque") this.#defineOutputs(slot, slot);
    if (kind === "debug") this.debugBinds++;
    else if (slot.statement.kind === "call" && slot.statement.tail) this.tailCalls++;
    this.useLists?.note(slot, 1);
    this.touch(slot.block);
  }

  #leave(slot: Slot): void {
    const { lhs, kind } = slot.statement;
    if (lhs?.kind === "ssa") {
      if (this.definitions[lhs.version] === slot) this.definitions[lhs.version] = undefined;
    } else if (kind === "asm" || kind === "opaque") this.#defineOutputs(slot, undefined);
    if (kind === "debug") this.debugBinds--;
    else if (slot.statement.kind === "call" && slot.statement.tail) this.tailCalls--;
    this.useLists?.note(slot, -1);
    this.touch(slot.block);
  }

  #defineOutputs(slot: Slot, definition: Slot | undefined): void {
    forEachDefinition(slot.statement, ({ version }) => {
      if (definition || this.definitions[version] === slot) this.definitions[version] = definition;
    });
  }

  /** @internal */
  touch(block: Block): void {
    block.data = undefined;
    this.edits++;
  }

  /** Puts a draft in a statement's place, with its id, and its location unless it has one. */
  replace<D extends Draft>(statement: Statement, draft: D): Placed<D> {
    const slot = this.slotOf(statement);
    const old = slot.statement;
    if ((draft as Draft) === old) return old as Placed<D>;
    if ((draft.kind === "phi") !== (old.kind === "phi")) {
      throw new TypeError(
        "a phi and another statement cannot replace each other; remove it and add",
      );
    }
    this.#leave(slot);
    const location = draft.location ?? old.location;
    slot.statement = reshaped(
      draft as Draft as Statement,
      old.id,
      location,
      draft.lhs,
      draft.operands,
    );
    slot.owned = false;
    listOf(slot).cached = undefined;
    this.#enter(slot);
    this.#rescueDebugUses(old);
    return slot.statement as Placed<D>;
  }

  /** Rewrites a statement by assigning to an immer draft of it: handy, and slower than `replace`. */
  update<S extends Statement>(statement: S, edit: (draft: Editable<S>) => void): S {
    const edited = immer.produce(
      this.slotOf(statement).statement as S,
      (draft) => void edit(draft),
    );
    return this.replace(statement, edited as Draft) as S;
  }

  /** Takes a statement out. Debug binds of its result get its computation, or `NULL`. */
  remove(statement: Statement): void {
    const slot = this.slotOf(statement);
    this.#leave(slot);
    listOf(slot).unlink(slot);
    slot.alive = false;
    this.slotsById[statement.id] = undefined;
    this.#rescueDebugUses(slot.statement);
  }

  /** Moves a statement to just before another, or to where `append` would put it in a block. */
  move(statement: Statement, to: Statement | Block): void {
    if (statement.kind === "phi") throw new TypeError("a phi cannot move");
    const anchor =
      to instanceof Block ? this.append(to, PLACEHOLDER) : this.insertBefore(to, PLACEHOLDER);
    const target = this.slotOf(anchor);
    this.relink(this.slotOf(statement), target.block, target);
    this.remove(anchor);
    this.statementLimit--;
  }

  /** @internal */
  relink(slot: Slot, block: Block, before: Slot | undefined): void {
    slot.block.slots.unlink(slot);
    this.touch(slot.block);
    slot.block = block;
    block.slots.link(slot, before);
    block.ordered = false;
    this.touch(block);
  }

  #rescueDebugUses(gone: Statement): void {
    if (!this.hasDebugBinds) return;
    forEachDefinition(gone, (name) => {
      if (this.definitions[name.version]) return;
      const value = this.#debugValue(gone);
      for (const bind of this.debugUses(name)) {
        const rewritten = value && mapOperands(bind, (each) => (each === name ? value : undefined));
        const usable = rewritten && isDebugValue(rewritten.operands[0]!);
        this.replace(bind, usable ? rewritten : { ...bind, operands: [] });
      }
    });
  }

  #debugValue(gone: Statement): Value | Expression | undefined {
    if (gone.kind !== "assign") return undefined;
    let available = true;
    forEachUse(gone, (name) => (available &&= name.isDefault || !!this.definitions[name.version]));
    if (!available) return undefined;
    const { op, operands, lhs } = gone;
    return op === "copy"
      ? operands[0]
      : printable({ kind: "expression", type: lhs.type, op, operands });
  }

  /** Adds a phi, asking `argument` for its value on each incoming edge. */
  addPhi(block: Block, lhs: SsaName, argument: (edge: Edge) => Value): Phi {
    const id = this.statementLimit++ as StatementId;
    const operands = block.predecessors.map((edge) => argument(edge));
    const phi = computation<Phi>("phi", undefined, lhs, operands, id);
    this.place(phi, block);
    return phi;
  }

  /** The value that a phi takes when its block is entered by an edge. */
  phiArgument(phi: Phi, edge: Edge): Value {
    const slot = this.slotOf(phi);
    const value = edge.to === slot.block ? (slot.statement as Phi).operands[edge.index] : undefined;
    if (!value) throw new TypeError("this edge does not lead to the phi's block");
    return value;
  }

  /** Takes constant time, however wide the phi: its `operands` array may change in place. */
  setPhiArgument(phi: Phi, edge: Edge, value: Value): void {
    const old = this.phiArgument(phi, edge);
    if (old === value) return;
    const slot = this.slotOf(phi);
    this.ownOperands(slot)[edge.index] = value;
    this.useLists?.noteOperand(slot, edge, old, -1);
    this.useLists?.noteOperand(slot, edge, value, 1);
  }

  /** @internal */
  ownOperands(slot: Slot): Value[] {
    const phi = slot.statement as Phi;
    if (!slot.owned) slot.statement = withOperands(phi, phi.lhs, phi.operands.slice());
    slot.owned = true;
    slot.block.phiSlots.cached = undefined;
    this.touch(slot.block);
    return slot.statement.operands as Value[];
  }
}

function listOf({ statement, block }: Slot): SlotList {
  return statement.kind === "phi" ? block.phiSlots : block.slots;
}

/** Small enough to keep, and with no computation where a place needs a plain value. */
function isDebugValue(value: Value | Expression): boolean {
  let size = 0;
  let plain = true;
  walkOperand(value, (operand) => {
    size++;
    if (operand.kind !== "address") return;
    walkOperand(operand, (inner) => {
      const varies = inner !== operand && inner.kind === "address" && !isInvariant(inner);
      if (inner.kind === "expression" || varies) plain = false;
    });
  });
  return plain && size <= LARGEST_DEBUG_EXPRESSION;
}
