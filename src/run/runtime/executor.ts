/** Runs compiled code: loads functions as they are called, and drives those in resumable form. */
import type { FunctionDefinition } from "../../../ir/core/program.ts";
import type { Call } from "../../../ir/core/statements.ts";
import { formatOperand } from "../../../ir/text/dump/print/format.ts";
import {
  cells,
  functionStates,
  NATIVE_STACK,
  record,
  requests,
  SCRATCH,
  STACK_TOP,
  STATES,
  TRANSFER,
} from "../abi.ts";
import type { AliasingTracker } from "../aliasing/tracker.ts";
import type { Plan } from "../compile/context.ts";
import { operandSpacing, type Site } from "../compile/unit.ts";
import { UNSET_FLAG, VALUE_SPACING, type Observation, type Observer } from "../observer.ts";
import { Exit, LongJump, Stop, undefinedBehaviour, type Continuation } from "../stop.ts";
import type { WasmFunction } from "../wasm/module.ts";
import type { Arena, Host } from "./arena.ts";
import { codeFor, moduleFor, type CachedCode } from "./code-cache.ts";
import { compute } from "./compute.ts";
import { constantAt, datumAt, setConstantAt } from "./data.ts";
import type { Callee, Image } from "./image.ts";
import { BadAccess, fill, type Memory } from "./memory.ts";

export interface Limits {
  readonly maxSteps: number;
  readonly maxStack: number;
}

interface Loaded extends CachedCode {
  readonly pieces: (WasmFunction | undefined)[];
}

/** An active function, and where it has got to. */
export interface Activation {
  readonly stackPointer: number;
  readonly plan: Plan;
  readonly site: Site | undefined;
}

/** What a round trip through JavaScript takes of the engine's stack. */
const HOST_FRAMES = 3000;
const STACK_STEP = 0x1000;

export class Executor implements Host {
  /** Those of the compiled code that called out last. */
  stackPointer: number = STACK_TOP;
  tracker: AliasingTracker | undefined;
  #observer: Observer | undefined;
  #depth = 0;
  readonly #arena: Arena;
  readonly #memory: Memory;
  readonly #view: DataView;
  readonly #image: Image;
  readonly #limits: Limits;
  readonly #callOutside: (callee: Callee) => void;
  readonly #direct: (Loaded | undefined)[] = [];
  readonly #resumable: (Loaded | undefined)[] = [];
  readonly #byId = new Map<number, Loaded>();
  #hazard = "";

  constructor(
    arena: Arena,
    memory: Memory,
    image: Image,
    limits: Limits,
    callOutside: (callee: Callee) => void,
  ) {
    this.#arena = arena;
    this.#memory = memory;
    this.#view = memory.view;
    this.#image = image;
    this.#limits = limits;
    this.#callOutside = callOutside;
    image.callees.forEach(({ definition }, i) => {
      if (definition) memory.bytes[STATES + i] = functionStates.defined;
    });
    this.#view.setInt32(cells.stackMark, STACK_TOP, true);
  }

  get fuel(): bigint {
    return this.#view.getBigInt64(cells.fuel, true);
  }

  set fuel(value: bigint) {
    this.#view.setBigInt64(cells.fuel, value, true);
  }

  /** The lowest address that the stack may have reached. */
  get stackMark(): number {
    return this.#view.getInt32(cells.stackMark, true);
  }

  hasRun(index: number): boolean {
    return (this.#direct[index] ?? this.#resumable[index]) !== undefined;
  }

  clearStack(): void {
    this.#memory.wipe(this.stackMark, STACK_TOP);
    this.#view.setInt32(cells.stackMark, STACK_TOP, true);
    this.#view.setInt32(cells.nextTag, 0, true);
  }

  /** Calls a function whose arguments are in place, from outside or from a library function. */
  call(index: number): void {
    const [stackPointer, depth] = [this.stackPointer, this.#depth];
    this.#arena.dispatch(index, stackPointer, depth + HOST_FRAMES);
    this.stackPointer = stackPointer;
    this.#depth = depth;
  }

  /** Gives a function that drops the frames that a stop has left on the stack. */
  checkpoint(): () => void {
    const [stackPointer, depth] = [this.stackPointer, this.#depth];
    return () => {
      this.#dropFrames(stackPointer);
      this.#depth = depth;
    };
  }

  #dropFrames(upTo: number): void {
    fill(this.#memory.tags, 0, this.stackPointer, upTo - this.stackPointer);
    this.stackPointer = upTo;
  }

  enter(index: number, stackPointer: number, depth: number): number {
    const callee = this.#arrive(index, stackPointer, depth);
    if (!callee.definition) {
      this.#callOutside(callee);
      return 0;
    }
    const loaded = this.#load(index, callee.definition, depth);
    if (loaded.compiled.plan.homes) {
      this.#drive(loaded, stackPointer, depth + HOST_FRAMES);
      return 0;
    }
    this.#arena.install(index, this.#piece(loaded, 0));
    this.#memory.bytes[STATES + index] = functionStates.compiled;
    return 1;
  }

  #arrive(index: number, stackPointer: number, depth: number): Callee {
    this.stackPointer = stackPointer;
    this.#depth = depth;
    if (this.#view.getInt32(cells.fuel + 4, true) < 0) throw this.outOfSteps();
    const callee = this.#image.callees[index];
    if (!callee) throw undefinedBehaviour("call through a pointer that points to no function");
    return callee;
  }

  outOfSteps(): Stop {
    return new Stop(
      "limit",
      `more than ${this.#limits.maxSteps} steps; --max-steps raises the limit`,
    );
  }

  #load(index: number, definition: FunctionDefinition, depth: number): Loaded {
    const direct = depth < NATIVE_STACK;
    const list = direct ? this.#direct : this.#resumable;
    let loaded = list[index];
    if (!loaded) {
      list[index] = loaded = { ...codeFor(definition, this.#image, direct), pieces: [] };
      this.#byId.set(loaded.compiled.plan.id, loaded);
    }
    return loaded;
  }

  #piece(loaded: Loaded, segment: number): WasmFunction {
    const piece = loaded.compiled.pieceOf[segment]!;
    return (loaded.pieces[piece] ??= this.#arena.instance(moduleFor(loaded, piece, this.#image)));
  }

  /** Runs a resumable function, and those that it calls, with no recursion here. */
  #drive(loaded: Loaded, base: number, depth: number): void {
    let [stackPointer, segment] = [base, 0];
    for (;;) {
      try {
        return this.#resume(loaded, segment, stackPointer, base, depth);
      } catch (thrown) {
        if (!(thrown instanceof LongJump) || thrown.to.stackPointer >= base) throw thrown;
        ({ stackPointer, segment } = thrown.to);
        loaded = this.#byId.get(thrown.to.unit)!;
        this.#dropFrames(stackPointer);
      }
    }
  }

  #resume(
    loaded: Loaded,
    segment: number,
    stackPointer: number,
    base: number,
    depth: number,
  ): void {
    const view = this.#view;
    for (;;) {
      segment = this.#piece(loaded, segment)(segment, stackPointer, depth);
      stackPointer = view.getInt32(cells.stackPointer, true);
      if (segment >= 0) {
        if (view.getInt32(cells.fuel + 4, true) < 0)
          throw this.#outOfStepsAt(loaded, segment, stackPointer);
        continue;
      }
      if (segment !== requests.return) {
        const index = view.getInt32(cells.callee, true);
        const { definition } = this.#arrive(index, stackPointer, depth);
        const next = definition && this.#load(index, definition, depth);
        if (next?.compiled.plan.homes) {
          loaded = next;
          segment = 0;
          continue;
        }
        this.#arena.dispatch(index, stackPointer, depth);
      }
      if (stackPointer === base) return;
      loaded = this.#byId.get(view.getInt32(stackPointer + record.unit, true))!;
      segment = view.getInt32(stackPointer + record.resume, true);
    }
  }

  #outOfStepsAt({ compiled: { plan } }: Loaded, segment: number, stackPointer: number): Stop {
    const statement = plan.segments.list[segment]!.statements[0];
    this.#standAt(plan.sites.push({ statement, steps: 0 }) - 1, stackPointer);
    return this.outOfSteps();
  }

  #standAt(site: number, stackPointer: number): Activation {
    this.stackPointer = stackPointer;
    this.#view.setInt32(stackPointer + record.site, site, true);
    return this.#activation(stackPointer);
  }

  #activation(stackPointer: number): Activation {
    const { plan } = this.#byId.get(
      this.#view.getInt32(stackPointer + record.unit, true),
    )!.compiled;
    return {
      stackPointer,
      plan,
      site: plan.sites[this.#view.getInt32(stackPointer + record.site, true)],
    };
  }

  /** Innermost first. */
  *activations(): Generator<Activation> {
    for (
      let at = this.stackPointer;
      at < STACK_TOP;
      at = this.#view.getInt32(at + record.caller, true)
    ) {
      yield this.#activation(at);
    }
  }

  /** The call that a library function is running for, if the program made it. */
  currentCall(): Call | undefined {
    const statement =
      this.stackPointer < STACK_TOP
        ? this.#activation(this.stackPointer).site?.statement
        : undefined;
    return statement?.kind === "call" ? statement : undefined;
  }

  /** Where `longjmp` is to go on, for the `setjmp` that is being called. */
  continuation(): Continuation | undefined {
    const call = this.currentCall();
    if (!call) return undefined;
    const { stackPointer, plan } = this.#activation(this.stackPointer);
    const segment = plan.segments.landings.get(call);
    return segment === undefined ? undefined : { stackPointer, unit: plan.id, segment };
  }

  jump(to: Continuation, value: number): never {
    for (const { stackPointer, plan } of this.activations()) {
      const holds =
        stackPointer <= to.stackPointer &&
        to.stackPointer < this.#view.getInt32(stackPointer + record.caller, true);
      if (!holds || plan.id !== to.unit || !plan.segments.list[to.segment]?.landing) continue;
      this.#view.setBigInt64(TRANSFER, BigInt(value), true);
      this.#memory.unset?.fill(0, TRANSFER, TRANSFER + 8);
      throw new LongJump(to);
    }
    throw undefinedBehaviour("longjmp to a function that is not active");
  }

  fault(siteNumber: number, stackPointer: number): never {
    const { plan, site } = this.#standAt(siteNumber, stackPointer);
    const { fault, steps } = site!;
    this.fuel -= BigInt(steps);
    const pointer = this.#view.getBigUint64(cells.badPointer, true);
    switch (fault?.kind) {
      case undefined:
        throw this.#hazard === "signed overflow" && plan.definition.semantics.trapv
          ? new Exit()
          : undefinedBehaviour(this.#hazard);
      case "stop":
        throw new Stop(fault.reason, fault.message);
      case "abort":
        throw new Exit();
      case "steps":
        throw this.outOfSteps();
      case "access": {
        const { object, size, writes } = fault;
        if (!object) throw new BadAccess(Number(pointer), size, writes);
        const offset = BigInt.asIntN(this.#image.layout.pointerBits, pointer);
        throw undefinedBehaviour(
          `access outside an object: ${describeAccess(size, writes)} at offset ${offset} of ${object}`,
        );
      }
      case "index": {
        const { place, array, limit, writes } = fault;
        const index = BigInt.asIntN(this.#image.layout.pointerBits, pointer);
        const room = limit === Infinity ? "starts at 0" : `goes from 0 to ${limit - 1}`;
        throw undefinedBehaviour(
          `broken promise of bounds: the ${writes ? "write" : "read"} of '${formatOperand(place)}' has the index ${index} in '${formatOperand(array)}', which ${room}`,
        );
      }
    }
  }

  probe(siteNumber: number, stackPointer: number, operand: number): void {
    const unit = this.#view.getInt32(stackPointer + record.unit, true);
    const { sites, definition } = this.#byId.get(unit)!.compiled.plan;
    const probe = sites[siteNumber]!.probe!;
    const size = this.#view.getUint32(cells.detail, true);
    switch (probe.kind) {
      case "created":
        return this.#observer!.created(operand, size);
      case "bytes":
        return this.#observer!.libraryAccess(stackPointer, operand, size, probe.writes);
      case "entry":
      case "statement":
      case "edge":
      case "access": {
        const frame = this.#view.getInt32(stackPointer + record.caller, true);
        return this.#observer!.at(probe, definition, frame, operand, (index) =>
          this.#shownValue(probe, index),
        );
      }
      default: {
        const alarm = this.tracker!.answer(probe, sites, siteNumber, operand);
        if (!alarm) return;
        this.#standAt(alarm.site, stackPointer);
        this.fuel -= BigInt(sites[siteNumber]!.steps);
        throw undefinedBehaviour(alarm.message);
      }
    }
  }

  /** The image must be `observed`. */
  showTo(observer: Observer): void {
    this.#observer = observer;
    this.#memory.onAccess = (...access) => observer.libraryAccess(this.stackPointer, ...access);
    this.#memory.onCreation = (address, size) => observer.created(address, size);
  }

  #shownValue(point: Observation, index: number): bigint | undefined {
    const at = SCRATCH + index * VALUE_SPACING;
    if (!("names" in point) || this.#view.getInt32(at + UNSET_FLAG, true) !== 0) return undefined;
    return datumAt(this.#memory, at, point.names[index]!.type) as bigint;
  }

  compute(siteNumber: number, stackPointer: number): void {
    const { plan, site } = this.#standAt(siteNumber, stackPointer);
    const computation = site!.computation!;
    const operands = computation.operands.map((type, i) =>
      constantAt(this.#memory, SCRATCH + i * operandSpacing(computation), type),
    );
    const result = compute(computation, operands, plan.definition.semantics);
    if (typeof result === "string") this.#hazard = result;
    else setConstantAt(this.#memory, SCRATCH, result);
    this.#view.setInt32(cells.failed, Number(typeof result === "string"), true);
  }

  growStack(wanted: number, stackPointer: number): void {
    const { maxStack } = this.#limits;
    if (wanted >= STACK_TOP - maxStack)
      return this.#view.setInt32(
        cells.stackMark,
        Math.max(wanted - STACK_STEP, STACK_TOP - maxStack),
        true,
      );
    this.stackPointer = stackPointer;
    throw new Stop(
      "limit",
      `the stack takes more than ${maxStack} bytes; --max-stack raises the limit`,
    );
  }
}

export function describeAccess(size: number | undefined, writes: boolean): string {
  const verb = writes ? "write" : "read";
  return size === undefined ? `a ${verb}` : `a ${verb} of ${size} byte${size === 1 ? "" : "s"}`;
}
