/** The state of writing one WebAssembly function: where names live, steps, and ways to stop. */
import type { DataLayout } from "../../../ir/core/layout.ts";
import type { FunctionDefinition } from "../../../ir/core/program.ts";
import type { Statement } from "../../../ir/core/statements.ts";
import {
  complexOf,
  integerType,
  scalarOf,
  vectorOf,
  type IntegerType,
  type Type,
} from "../../../ir/core/types.ts";
import type { Operand, SsaName } from "../../../ir/core/values.ts";
import { cells, DATA, host, SCRATCH, TYPES, UNSET, type Plane } from "../abi.ts";
import type { Origin } from "../aliasing/origins.ts";
import type { StopReason } from "../api.ts";
import { Stop } from "../stop.ts";
import { Body, localSlot, type Slot } from "../wasm/body.ts";
import {
  call,
  i64,
  loads,
  stores,
  UNREACHABLE,
  when,
  i32,
  type Code,
  type IntegerInstructions,
  type Kind,
} from "../wasm/instructions.ts";
import type { Frame } from "./frame.ts";
import { IntegerDomain, type Truth } from "./integer-domain.ts";
import {
  bitsType,
  fixed,
  integersFor,
  kindsOf,
  storeValue,
  ZERO,
  type Parts,
} from "./representation.ts";
import type { Segments } from "./segments.ts";
import { operandSpacing, type Computation, type Fault, type Linker, type Site } from "./unit.ts";

/** What all the code of one form of a function has in common. */
export interface Plan {
  readonly id: number;
  readonly definition: FunctionDefinition;
  readonly segments: Segments;
  readonly frame: Frame;
  readonly shared: ReadonlySet<SsaName>;
  /** In the resumable form, where in the frame each shared name lives. */
  readonly homes: ReadonlyMap<SsaName, number> | undefined;
  /** Where in the frame the first tag of the locals is kept. */
  readonly firstTagOffset: number;
  /** Where the pointer to the variadic arguments is kept, and 8 bytes on their size. */
  readonly varargsOffset: number;
  /** Where its stamp is kept if it has `origins`, and 4 bytes on the heap's count of blocks. */
  readonly watchOffset: number | undefined;
  readonly origins: ReadonlyMap<Operand, Origin> | undefined;
  /** The names that have a part in `TYPES`: see `doubts.ts`. */
  readonly doubtful: ReadonlySet<SsaName>;
  /** A bound on how much of the engine's stack an activation takes. */
  readonly nativeSize: number;
  readonly sites: Site[];
}

const DOUBT = integerType(32, false);

/** The type of a value in a plane: in `UNSET`, integers that have a bit for each of its own. */
export function typeIn(plane: Plane, type: Type): Type {
  if (plane === TYPES) return DOUBT;
  if (plane === DATA || scalarOf(type).kind !== "float") return type;
  const element = bitsType(scalarOf(type)) as IntegerType;
  if (type.kind === "vector") return vectorOf(element, type.length);
  return type.kind === "complex" ? complexOf(element) : element;
}

export class Context {
  readonly body: Body = new Body(3);
  readonly plan: Plan;
  readonly linker: Linker;
  readonly layout: DataLayout;
  /** The instructions for pointers. */
  readonly word: IntegerInstructions;
  /** The planes that a move of data has to move. */
  readonly planes: readonly Plane[];
  readonly integers: IntegerDomain = new IntegerDomain(this);

  readonly nativeDepth: Slot = localSlot(2, "i32");
  /** The caller's stack pointer, the frame's lowest address, and this function's stack pointer. */
  readonly top: Slot = this.body.newLocal("i32");
  readonly base: Slot = this.body.newLocal("i32");
  readonly stackPointer: Slot;
  readonly fuel: Slot = this.body.newLocal("i64");
  readonly firstTag: Slot;
  readonly varargs: Slot;

  statement: Statement | undefined;
  /** Steps that are not yet off the fuel. */
  steps: number = 0;
  readonly #slots = new Map<Plane, Map<SsaName, Slot[]>>();
  readonly #statementSlots: Slot[] = [];
  readonly #segmentSlots: Slot[] = [];

  constructor(plan: Plan, linker: Linker) {
    this.plan = plan;
    this.linker = linker;
    this.layout = linker.layout;
    this.word = integersFor(this.layout.pointerBits);
    this.planes = linker.tracksUnset ? [DATA, UNSET] : [DATA];
    for (const plane of [...this.planes, TYPES]) this.#slots.set(plane, new Map());
    this.stackPointer = plan.frame.grows ? this.body.newLocal("i32") : this.base;
    const lasting = (kind: Kind, offset: number): Slot =>
      plan.homes ? this.#frameSlot(kind, offset) : this.body.newLocal(kind);
    this.firstTag = lasting("i32", plan.firstTagOffset);
    this.varargs = lasting(this.word.kind, plan.varargsOffset);
  }

  emit(code: Code): void {
    this.body.emit(code);
  }

  /** Evaluates code here. What is returned reads the result, until the statement ends. */
  keep(kind: Kind, code: Code): Code {
    const slot = this.body.borrow(kind);
    this.#statementSlots.push(slot);
    this.emit(slot.set(code));
    return slot.get;
  }

  keepParts(type: Type, parts: Parts): Parts {
    return kindsOf(type).map((kind, i) => this.keep(kind, parts[i]!));
  }

  slotsOf(name: SsaName, plane: Plane): readonly Slot[] {
    const known = this.#slots.get(plane)!;
    let slots = known.get(name);
    if (!slots) {
      const home = this.plan.homes?.get(name);
      slots = kindsOf(typeIn(plane, name.type)).map((kind, i) => {
        if (home !== undefined) return this.#frameSlot(kind, plane + home + i * 8);
        if (this.plan.shared.has(name)) return this.body.newLocal(kind);
        const slot = this.body.borrow(kind);
        this.#segmentSlots.push(slot);
        return slot;
      });
      known.set(name, slots);
    }
    return slots;
  }

  #frameSlot(kind: Kind, offset: number): Slot {
    const base = this.base.get;
    return {
      kind,
      get: loads[kind](base, offset),
      set: (value) => stores[kind](base, value, offset),
    };
  }

  assign(name: SsaName, parts: Parts, plane: Plane = DATA): void {
    this.slotsOf(name, plane).forEach((slot, i) => this.emit(slot.set(parts[i]!)));
  }

  /** Writes a statement's code. If that cannot be done, the program stops when it gets there. */
  attempt(write: () => void): void {
    const undo = this.body.checkpoint();
    const { steps } = this;
    try {
      write();
    } catch (error) {
      if (!(error instanceof Stop)) throw error;
      undo();
      this.steps = steps;
      this.stopIf(true, error.reason, error.message);
    }
  }

  endStatement(): void {
    this.body.release(this.#statementSlots);
  }

  endSegment(): void {
    this.endStatement();
    this.body.release(this.#segmentSlots);
  }

  payForSteps(): void {
    if (this.steps > 0) this.emit(this.fuel.set(i64.sub(this.fuel.get, i64.constant(this.steps))));
    this.steps = 0;
  }

  /** For whoever runs next. */
  saveFuel(): void {
    this.payForSteps();
    this.emit(stores.i64(ZERO, this.fuel.get, cells.fuel));
  }

  loadFuel(): void {
    this.emit(this.fuel.set(loads.i64(ZERO, cells.fuel)));
  }

  site(details: Pick<Site, "fault" | "computation" | "probe"> = {}): Code {
    const site = { statement: this.statement, steps: this.steps, ...details };
    return i32.constant(this.plan.sites.push(site) - 1);
  }

  faultIf(condition: Truth, fault: Fault, pointer?: Code): void {
    if (condition !== false) this.faultAt(condition, this.site({ fault }), pointer);
  }

  faultAt(condition: Code | true, site: Code, pointer?: Code): void {
    const report = [
      stores.i64(ZERO, this.fuel.get, cells.fuel),
      pointer === undefined ? [] : stores.i64(ZERO, pointer, cells.badPointer),
      call(host.fault, site, this.stackPointer.get, ZERO),
      UNREACHABLE,
    ];
    this.emit(condition === true ? report : when(condition, report));
  }

  /** The code that shows the host a probe, with one or two `i32`s. */
  probe(probe: NonNullable<Site["probe"]>, operand: Code, detail?: Code): Code {
    return [
      stores.i64(ZERO, this.fuel.get, cells.fuel),
      detail === undefined ? [] : stores.i32(ZERO, detail, cells.detail),
      call(host.probe, this.site({ probe }), this.stackPointer.get, operand),
    ];
  }

  /** Has the host compute an operator. Gives the site, and whether the result is undefined. */
  computeOnHost(
    computation: Computation,
    operands: readonly Parts[],
  ): { site: Code; failed: Code } {
    computation.operands.forEach((type, i) =>
      this.emit(storeValue(type, fixed(SCRATCH + i * operandSpacing(computation)), operands[i]!)),
    );
    const site = this.site({ computation });
    this.emit(call(host.compute, site, this.stackPointer.get, ZERO));
    return { site, failed: loads.i32(ZERO, cells.failed) };
  }

  /** Of two signed 128-bit numbers. Two that fit in one limb each need no asking. */
  wideProductOverflows(a: Parts, b: Parts): Code {
    const type = integerType(128, true);
    const exceeds = ([low, high]: Parts): Code => i64.ne(high!, i64.ashr(low!, i64.constant(63)));
    const large = this.keep("i32", i32.or(exceeds(a), exceeds(b)));
    this.body.when(large, () =>
      this.computeOnHost({ op: "mult", type, operands: [type, type] }, [a, b]),
    );
    return this.keep("i32", i32.and(large, loads.i32(ZERO, cells.failed)));
  }

  stopIf(condition: Truth, reason: StopReason, message: string): void {
    this.faultIf(condition, { kind: "stop", reason, message });
  }

  undefinedIf(condition: Truth, message: string): void {
    this.stopIf(condition, "undefined behaviour", message);
  }
}
