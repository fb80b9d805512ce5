/** Finds what memory holds, by walking back from a load to the writes and loads before it. */
import {
  accessesVolatile,
  aliasing,
  constants,
  isPlace,
  memorySsa,
  places,
  references,
  types,
} from "../../../ir/index.ts";
import type {
  Aliasing,
  WalkBudget,
  Call,
  Edge,
  Func,
  MemoryPhi,
  MemorySsa,
  MemoryState,
  Reference,
  Statement,
  Type,
  Value,
} from "../../../ir/index.ts";

import type { ExpressionKeys } from "./keys.ts";
import {
  clearsAll,
  constantBitsWritten,
  constantInBits,
  ones,
  partOfStored,
  sourceOfCopy,
} from "./stored-values.ts";
import type { Recipe } from "./stored-values.ts";

/** A value that memory was seen to hold, and the access that saw or put it there. */
export interface KnownContents {
  readonly value: Value;
  readonly access: Reference | undefined;
  readonly isStore: boolean;
  /** The read whose walk found it. That passed writes by its own type and bounds. */
  readonly foundBy?: Reference | undefined;
}

/** Some memory in some state. */
export interface MemoryMoment {
  readonly key: string;
  readonly state: MemoryState;
  /** What is noted here holds only for reads that promise what this one does. */
  readonly foundBy?: Reference | undefined;
}

/** What a walk through the states of memory found for a load or call. */
export interface MemoryLookup {
  /** An equal value, which need not be available where the walk began. */
  readonly entry?: KnownContents | undefined;
  /** Or a computation on values that are. */
  readonly recipe?: Recipe | undefined;
  /** Where the walk began and ended, for `record`. */
  readonly moments: readonly MemoryMoment[];
}

/** Finds the value that a load gives, from the stores and loads before it. */
export class MemoryValues {
  readonly alias: Aliasing;
  readonly states: MemorySsa;
  readonly #fn: Func;
  readonly #keys: ExpressionKeys;
  readonly #steps: number;
  readonly #isDead: (edge: Edge) => boolean;
  readonly #known = new Map<string, Map<MemoryState, KnownContents>>();

  /** `steps` bounds each walk. No walk goes back along an edge that `isDead`. */
  constructor(fn: Func, keys: ExpressionKeys, steps: number, isDead: (edge: Edge) => boolean) {
    this.alias = aliasing(fn);
    this.states = memorySsa(fn);
    this.#fn = fn;
    this.#keys = keys;
    this.#steps = steps;
    this.#isDead = isDead;
  }

  /** Notes the value of what was looked up, for later walks to find. */
  record(
    { moments }: Pick<MemoryLookup, "moments">,
    value: Value,
    access?: Reference,
    isStore: boolean = false,
  ): void {
    for (const { key, state, foundBy } of moments) {
      let states = this.#known.get(key);
      if (!states) this.#known.set(key, (states = new Map()));
      // Beyond a copy, the moment is one of other memory than was accessed.
      const isOwn = key === moments[0]!.key;
      if (!states.has(state))
        states.set(state, { value, access: isOwn ? access : undefined, isStore, foundBy });
    }
  }

  /** Notes that memory holds `value` after a store. */
  recordStore(store: Statement, value: Value, written: Reference): void {
    const key = this.#keys.contents(written, value.type);
    this.record({ moments: [{ key, state: this.states.madeBy(store)! }] }, value, written, true);
  }

  /** What a load of `type` gives in a state. With `anyType`, no write is passed for its type. */
  load(read: Reference, type: Type, state: MemoryState, anyType: boolean = false): MemoryLookup {
    const [fn, alias] = [this.#fn, this.alias];
    const budget = { steps: this.#steps };
    const asker = read;
    // A write that is passed by the read's type or bounds is elsewhere only if that read runs.
    let usesPromises = false;
    const clobbers = (write: Statement): boolean => {
      if (anyType ? alias.mayWrite(write, read) : alias.mayClobber(write, read)) return true;
      usesPromises ||= !read.exact || alias.mayWrite(write, read);
      return false;
    };
    const first = { key: this.#keys.contents(read, type), state };
    let { key } = first;
    let known = this.#known.get(key);
    let isCopied = false;
    // The bits that writes passed on the way have set to constants.
    let mask = 0n;
    let pattern = 0n;
    let last = first;
    const done = ({ entry, recipe }: Omit<MemoryLookup, "moments">): MemoryLookup => ({
      entry,
      recipe,
      moments: [
        { ...first, foundBy: entry || (usesPromises && last !== first) ? asker : undefined },
        { ...last, foundBy: entry && asker },
      ],
    });
    const constant = (value: Value | undefined, access?: Reference): MemoryLookup =>
      done(value ? { entry: { value, access: isCopied ? undefined : access, isStore: true } } : {});

    for (; ; budget.steps--) {
      if (mask === 0n) {
        const entry = known?.get(state);
        const holds =
          entry && (!entry.foundBy || (!anyType && references.aliasAlike(entry.foundBy, read)));
        if (holds) return done({ entry: isCopied ? { ...entry, access: undefined } : entry });
        if (state !== first.state) last = { key, state };
        if (read.readOnly && read.exact && places.isNamed(read.base!)) {
          const value = constants.readAt(
            fn.program,
            read.base,
            read.start,
            read.end - read.start,
            type,
          );
          if (value) return constant(value);
        }
      }
      if (state.kind === "entry" || budget.steps <= 0) return done({});
      if (state.kind === "phi") {
        const above = this.#above(state, [read], clobbers, budget);
        if (!above) return done({});
        state = above;
        continue;
      }
      const write = fn.current(state.statement);
      state = state.previous;
      if (!write || !clobbers(write)) continue;
      if (accessesVolatile(write)) return done({});

      const { stored } = alias.accesses(write);
      const written = read.exact ? constantBitsWritten(fn, alias, write, read) : undefined;
      if (written) {
        const isWhole = mask === 0n;
        pattern |= written.pattern & ~mask;
        mask |= written.mask;
        const bits = read.end - read.start;
        if (mask !== ones(bits)) continue;
        const access = isWhole ? (stored ?? alias.referenceWithin(write.lhs as Value)) : undefined;
        return constant(constantInBits(type, pattern, bits), access);
      }
      if (mask !== 0n) return done({});
      if (clearsAll(fn, alias, write, read))
        return constant(constants.zeroOf(types.unqualified(type)));
      const source = sourceOfCopy(fn, alias, write, read);
      if (!source) return done({ recipe: partOfStored(fn, alias, write, read, type) });
      [read, isCopied] = [source, true];
      key = this.#keys.contents(read, type);
      known = this.#known.get(key);
    }
  }

  /** An earlier result of a call that only reads memory. */
  call(call: Call): MemoryLookup {
    const { reads } = this.alias.accesses(call);
    const budget = { steps: this.#steps };
    const clobbers = (write: Statement): boolean =>
      reads.some((read) => this.alias.mayClobber(write, read));
    const key = this.#keys.call(call);
    // The walk passes writes by the type and bounds of an argument such as `a->in`. What follows
    // from that holds only for calls that promise the same, since this one need not run.
    const promises = call.operands
      .filter(isPlace)
      .map((place) => references.promisesOf(this.#fn, place));
    const ownKey = [key, ...promises].join(" ");
    const [known, knownAlike] = [this.#known.get(key), this.#known.get(ownKey)];
    const first = this.states.before(call)!;
    for (let state = first; ;) {
      const entry = knownAlike?.get(state) ?? known?.get(state);
      let above: MemoryState | undefined;
      if (!entry && state.kind !== "entry" && budget.steps-- > 0) {
        if (state.kind === "phi") above = this.#above(state, reads, clobbers, budget);
        else {
          const write = this.#fn.current(state.statement);
          above = write && clobbers(write) ? undefined : state.previous;
        }
      }
      if (!above) {
        const last = { key: entry ? ownKey : key, state };
        return { entry, moments: [{ key: ownKey, state: first }, last] };
      }
      state = above;
    }
  }

  #above(
    phi: MemoryPhi,
    reads: readonly Reference[],
    clobbers: (write: Statement) => boolean,
    budget: WalkBudget,
  ): MemoryState | undefined {
    if (!reads.every((read) => this.states.isFixedAbove(read, phi))) return undefined;
    const stops = ({ statement }: { statement: Statement }): boolean => {
      const write = this.#fn.current(statement);
      return write !== undefined && clobbers(write);
    };
    return this.states.skipPhi(phi, stops, budget, this.#isDead);
  }

  /** Whether leaving out a store of what `entry` holds leaves the memory readable as its type. */
  keepsType(entry: KnownContents, written: Reference): boolean {
    if (!this.#fn.semantics.strictAliasing) return true;
    if (!entry.access) return false;
    if (!references.givesSameType(entry.access.path, written.path)) return false;
    return entry.isStore || references.isOwnType(written.place!);
  }
}
