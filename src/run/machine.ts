/** A program loaded into memory, whose functions can be called one by one. */
import { InputError } from "../../ir/support/diagnostic.ts";
import { cTypes } from "../../ir/core/layout.ts";
import type { FunctionDefinition, Program } from "../../ir/core/program.ts";
import { symbolsOf } from "../../ir/core/symbols.ts";
import { isIntegerLike, type Type } from "../../ir/core/types.ts";
import {
  argumentOffsets,
  argumentSlot,
  cells,
  roundUp,
  STACK_TOP,
  STATES,
  STATICS,
  tagMask,
  TRANSFER,
} from "./abi.ts";
import { AliasingTracker } from "./aliasing/tracker.ts";
import {
  defaultLimits,
  type CallResult,
  type Datum,
  type External,
  type MachineOptions,
  type Outcome,
  type Pointee,
} from "./api.ts";
import { Inspector } from "./inspector.ts";
import { Process } from "./library/process.ts";
import { LIBRARY_END } from "./library/statics.ts";
import { Streams } from "./library/streams.ts";
import type { Observer } from "./observer.ts";
import { Arena } from "./runtime/arena.ts";
import { datumAt, setDatumAt } from "./runtime/data.ts";
import { describeStop, explainAccess } from "./runtime/diagnose.ts";
import { Executor } from "./runtime/executor.ts";
import { Heap } from "./runtime/heap.ts";
import { Image, type Callee } from "./runtime/image.ts";
import { addressOf, BadAccess, fill, Memory } from "./runtime/memory.ts";
import { Exit, Stop, unsupported } from "./stop.ts";
import { functionKey, variableKey } from "./symbol-keys.ts";

/** Stack, heap and variables share this much. */
export const ADDRESS_SPACE: number = STACK_TOP - STATICS;
/** Past this, dropping a memory is cheaper than wiping it. */
const MOST_TO_WIPE = 32 * 2 ** 20;
/** How much of `TRANSFER` a function that is given too few arguments may look at. */
const STRAY_ARGUMENTS = 1024;

export class Machine {
  readonly program: Program;
  readonly #options: MachineOptions;
  readonly #maxSteps: number;
  readonly #maxMemory: number;
  readonly #heapLimit: number;
  readonly #image: Image;
  readonly #arena: Arena;
  readonly #memory: Memory;
  readonly #executor: Executor;
  /** Why no function can run, if none can. */
  readonly #refusal: Stop | undefined;
  #process: Process | undefined;
  #running = false;

  constructor(program: Program, options?: MachineOptions);
  /** @internal */
  constructor(program: Program, options: MachineOptions, observer: Observer);
  constructor(program: Program, options: MachineOptions = {}, observer?: Observer) {
    this.program = program;
    this.#options = options;
    this.#maxSteps = Math.floor(Math.min(options.maxSteps ?? defaultLimits.maxSteps, 2 ** 62));
    this.#maxMemory = options.maxMemory ?? defaultLimits.maxMemory;
    this.#image = new Image(program, options, observer !== undefined);
    const maxStack = Math.min(
      options.maxStack ?? defaultLimits.maxStack,
      Math.max(STACK_TOP - this.#image.end - 2 ** 20, 0),
    );
    this.#heapLimit = Math.min(LIBRARY_END + this.#maxMemory, STACK_TOP - maxStack);
    this.#arena = Arena.take(options.trackAliasing ? 4 : options.trackUninitialized ? 3 : 2);
    this.#memory = new Memory(this.#arena, this.#image);
    const limits = { maxSteps: this.#maxSteps, maxStack };
    this.#executor = new Executor(this.#arena, this.#memory, this.#image, limits, (callee) =>
      this.#callOutside(callee),
    );
    if (options.trackAliasing)
      this.#executor.tracker = new AliasingTracker(this.#memory, () => this.#live.heap);
    this.#arena.host = this.#executor;

    const { bigEndian, target } = program.layout;
    if (bigEndian || !/^(x86_64|i[3-6]86)$/.test(target))
      this.#refusal = unsupported(`the target '${target}'`);
    else if (this.#image.end > this.#heapLimit)
      this.#refusal = new Stop("limit", this.#memoryMessage());
    else this.#image.load(this.#memory);
    this.#process = this.#newProcess();
    if (observer) this.#executor.showTo(observer);
  }

  #memoryMessage(): string {
    const limit = this.#heapLimit - LIBRARY_END;
    const mend =
      limit < this.#maxMemory
        ? "that is all that the stack leaves"
        : "--max-memory raises the limit";
    return `variables and the heap take more than ${limit} bytes; ${mend}`;
  }

  #newProcess(): Process {
    const { layout } = this.program;
    const start = Math.min(roundUp(this.#image.end, 2 ** 16), this.#heapLimit & -16);
    const heap = new Heap(
      this.#memory,
      start,
      this.#heapLimit,
      tagMask(layout),
      this.#memoryMessage(),
    );
    return new Process(
      layout,
      this.#memory,
      heap,
      new Streams(this.#options),
      this.#executor,
      this.#image,
    );
  }

  get #live(): Process {
    if (!this.#process) throw new TypeError("this machine was disposed of");
    return this.#process;
  }

  /** Calls a function. `variadicTypes` are the types of the arguments past its parameters. */
  call(name: string, args: readonly Datum[] = [], variadicTypes: readonly Type[] = []): CallResult {
    const declared = symbolsOf(this.program).function(name);
    if (!declared) throw new InputError({ message: `the program has no function '${name}'` });
    const own = symbolsOf(this.program)
      .definition(name)
      ?.parameters.map((each) => each.type);
    const types = [...(own ?? declared.type.parameters), ...variadicTypes];
    if (args.length !== types.length)
      throw new TypeError(`'${name}' takes ${types.length} arguments, not ${args.length}`);
    const { result } = declared.type;
    return this.#execute(() => {
      this.#invoke(name, types, args);
      return {
        kind: "returned",
        value: result.kind === "void" ? undefined : datumAt(this.#memory, TRANSFER, result),
      };
    });
  }

  /** Runs the constructors, the entry function and the exit handlers. */
  runMain(
    args: readonly string[] = [],
    entry: string = "main",
  ): { outcome: Outcome; steps: number } {
    const definition = symbolsOf(this.program).definition(entry);
    if (!definition) {
      throw new InputError({
        message: `the program does not define '${entry}'; name the function to run with --entry`,
      });
    }
    const process = this.#live;
    const { word } = this.#memory;
    const c = cTypes(this.program.layout);
    return this.#execute((): Outcome => {
      const vector = process.allocateZeroed((args.length + 3) * word);
      [entry, ...args].forEach((arg, i) =>
        this.#memory.storeWord(vector + i * word, Number(this.allocate(arg))),
      );
      const start = (name: string): void =>
        this.#invoke(
          name,
          [c.int, c.voidPointer, c.voidPointer],
          [args.length + 1, vector, vector + (args.length + 2) * word],
        );
      for (const { name } of byPriority(this.program, "destructor"))
        process.exitHandlers.push(() => start(name));
      for (const { name } of byPriority(this.program, "constructor")) start(name);
      start(entry);
      const returnsStatus = isIntegerLike(definition.type.result);
      if (returnsStatus) this.#memory.demandSet(TRANSFER, 1);
      return process.exit(returnsStatus ? this.#memory.bytes[TRANSFER]! : 0);
    });
  }

  #invoke(name: string, types: readonly Type[], args: readonly Datum[]): void {
    const offsets = argumentOffsets(types, this.program.layout);
    types.forEach((type, i) =>
      setDatumAt(
        this.#memory,
        TRANSFER + offsets[i]!,
        type,
        args[i]!,
        argumentSlot(type, this.program.layout).size,
      ),
    );
    this.#memory.view.setInt32(cells.argumentBytes, offsets.at(-1)!, true);
    this.#executor.call(this.#image.functionNumber(name));
  }

  /** A call from an external function shares the steps of the call that it is part of. */
  #execute<T>(work: () => T): { outcome: T | Outcome; steps: number } {
    const { streams } = this.#live;
    const executor = this.#executor;
    const nested = this.#running;
    if (!nested) executor.fuel = BigInt(this.#maxSteps);
    const before = executor.fuel;
    const unwind = executor.checkpoint();
    this.#running = true;
    try {
      let outcome: T | Outcome;
      try {
        if (this.#refusal) throw this.#refusal;
        outcome = work();
        if (executor.fuel < 0n) throw executor.outOfSteps();
      } catch (thrown) {
        outcome = this.#outcomeOf(thrown);
      }
      return { outcome, steps: Number(executor.fuel < 0n ? before : before - executor.fuel) };
    } finally {
      this.#running = nested;
      unwind();
      streams.flush();
    }
  }

  #outcomeOf(thrown: unknown): Outcome {
    const executor = this.#executor;
    if (thrown instanceof BadAccess)
      thrown = explainAccess(thrown, this.#memory, this.#image, executor);
    else if (thrown instanceof RangeError && /call stack/.test(thrown.message)) {
      thrown = new Stop("limit", "calls through library functions are nested too deeply");
    }
    if (!(thrown instanceof Stop) && !(thrown instanceof Exit)) throw thrown;
    if (executor.fuel < 0n) return describeStop(executor.outOfSteps(), executor);
    if (thrown instanceof Stop) return describeStop(thrown, executor);
    return thrown.status === undefined
      ? { kind: "aborted" }
      : { kind: "exited", status: thrown.status & 0xff };
  }

  #callOutside({ name, routine, external }: Callee): void {
    if (routine) return routine(this.#process!);
    external ??= this.#options.unknownFunction;
    if (!external)
      throw unsupported(
        `a call to '${name}', which neither the program nor midend's C library defines`,
      );
    this.#callExternal(name, external);
  }

  #callExternal(name: string, external: External): void {
    const { layout } = this.program;
    const call = this.#executor.currentCall();
    const signature = call?.signature ?? symbolsOf(this.program).function(name)?.type;
    const types = call?.operands.map((operand) => operand.type) ?? signature?.parameters ?? [];
    const resultType = call?.lhs?.type ?? signature?.result ?? cTypes(layout).int;
    const offsets = argumentOffsets(types, layout);
    const args = types.map((type, i) => datumAt(this.#memory, TRANSFER + offsets[i]!, type));
    const result = external({ name, args, types, resultType, machine: this });
    if (resultType.kind === "void") return;
    setDatumAt(
      this.#memory,
      TRANSFER,
      resultType,
      result ?? new Uint8Array(0),
      argumentSlot(resultType, layout).size,
    );
  }

  /** A block as from `malloc`: of that many zero bytes, or holding the bytes or C string. */
  allocate(contents: number | Uint8Array | string): bigint {
    const bytes = typeof contents === "string" ? Buffer.from(`${contents}\0`) : contents;
    const pointer = this.#live.allocateZeroed(typeof bytes === "number" ? bytes : bytes.length);
    if (typeof bytes !== "number") this.#memory.bytes.set(bytes, addressOf(pointer));
    return BigInt(pointer);
  }

  /** This and the four after it throw outside an object. In an external function, that stops the program. */
  read(pointer: bigint, size: number): Uint8Array {
    const { memory } = this.#live;
    const address = memory.readable(Number(pointer), size);
    return new Uint8Array(memory.bytes.subarray(address, address + size));
  }

  readString(pointer: bigint): string {
    return Buffer.from(this.#live.memory.string(Number(pointer)), "latin1").toString("utf8");
  }

  write(pointer: bigint, bytes: Uint8Array): void {
    const { memory } = this.#live;
    memory.bytes.set(bytes, memory.writable(Number(pointer), bytes.length));
  }

  load(pointer: bigint, type: Type): Datum {
    const { memory } = this.#live;
    return datumAt(memory, memory.readable(Number(pointer), type.size), type);
  }

  store(pointer: bigint, type: Type, value: Datum): void {
    const { memory } = this.#live;
    setDatumAt(memory, memory.writable(Number(pointer), type.size), type, value);
  }

  /** With `trackUninitialized`: a 1 for each uninitialized bit of `size` bytes. */
  uninitializedBits(pointer: bigint, size: number): Uint8Array {
    const { memory } = this.#live;
    const address = memory.readable(Number(pointer), size);
    return memory.unset?.slice(address, address + size) ?? new Uint8Array(size);
  }

  /** Whether so many bytes can be read there: not if they were freed. */
  holds(pointer: bigint, size: number): boolean {
    try {
      this.#live.memory.readable(Number(pointer), size);
      return true;
    } catch (error) {
      if (error instanceof BadAccess) return false;
      throw error;
    }
  }

  /** The address of a variable or function. */
  addressOf(name: string): bigint | undefined {
    const symbols = symbolsOf(this.program);
    const key = symbols.variable(name)
      ? variableKey(name)
      : symbols.function(name) && functionKey(name);
    return key === undefined ? undefined : BigInt(this.#image.facts(key).pointer);
  }

  /** A copy of a variable's bytes. */
  readVariable(name: string): Uint8Array | undefined {
    const object = this.#refusal ? undefined : this.#image.variable(name);
    return object && this.read(BigInt(object.pointer), object.size);
  }

  pointee(pointer: bigint): Pointee | undefined {
    const address = addressOf(Number(pointer));
    const { heap } = this.#live;
    const tagged = pointer > address && pointer < 2n ** 37n;
    if (tagged && address >= heap.start && address <= heap.top)
      return { kind: "heap", name: "", offset: 0 };
    if (tagged && address >= this.#executor.stackMark)
      return { kind: "stack", name: "", offset: 0 };
    return this.#image.pointee(Number(pointer));
  }

  /** @internal */
  inspector(): Inspector {
    return new Inspector(this.#memory, this.#image, this.#executor, () => this.#live.heap);
  }

  /** What was written since the last reset, where no sink took it. */
  output(): { stdout: Uint8Array; stderr: Uint8Array } {
    return this.#live.streams.captured();
  }

  /** Puts variables, heap, streams and the library back as they were at the start. */
  reset(): void {
    this.#wipeRun();
    if (!this.#refusal) this.#image.restore(this.#memory);
    this.#process = this.#newProcess();
  }

  #wipeRun(): void {
    if (this.#running) throw new TypeError("the machine is running");
    const { heap } = this.#live;
    this.#memory.wipe(heap.start, heap.top + 1);
    this.#memory.wipe(STATICS, LIBRARY_END);
    this.#memory.wipe(TRANSFER, TRANSFER + STRAY_ARGUMENTS);
    this.#executor.clearStack();
  }

  /** Hands the memory on to the next machine, which then starts much faster. */
  dispose(): void {
    if (!this.#process) return;
    const touched = this.#process.heap.top - STATICS + STACK_TOP - this.#executor.stackMark;
    if (touched < MOST_TO_WIPE && !this.#refusal) {
      this.#wipeRun();
      this.#memory.wipe(LIBRARY_END, this.#image.end);
      fill(this.#memory.bytes, 0, STATES, this.#image.callees.length);
      this.#executor.tracker?.dispose();
      this.#arena.release();
    }
    this.#process = undefined;
  }
}

/** The functions with an attribute, those of lower priority number first. */
function byPriority(program: Program, attribute: string): FunctionDefinition[] {
  const priority = ({ attributes }: FunctionDefinition): number | undefined => {
    const found = attributes.find((each) => each.name === attribute);
    return found && Number(found.arguments[0] ?? 65535);
  };
  return program.functions
    .filter((each) => priority(each) !== undefined)
    .toSorted((a, b) => priority(a)! - priority(b)!);
}
