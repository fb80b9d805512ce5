/** A WebAssembly memory with what is bound to it. Making one is slow, so machines pass them on. */
import { callSignature, cells, functionStates, NATIVE_STACK, PLANE_SIZE, STATES } from "../abi.ts";
import { Body, localSlot } from "../wasm/body.ts";
import {
  call,
  i32,
  i64,
  loadBytes,
  loads,
  RETURN,
  tailCallIndirect,
  when,
} from "../wasm/instructions.ts";
import {
  engine,
  instantiate,
  moduleMaker,
  type WasmFunction,
  type WasmModule,
  type WasmTable,
} from "../wasm/module.ts";

/** What compiled code calls out to. `abi.ts` describes the last four. */
export interface Host {
  /** Runs a function that the table lacks, and gives 0; or puts it in the table, and gives 1. */
  enter(index: number, stackPointer: number, depth: number): number;
  fault(site: number, stackPointer: number): never;
  compute(site: number, stackPointer: number): void;
  growStack(wanted: number, stackPointer: number): void;
  probe(site: number, stackPointer: number, operand: number): void;
}

const PAGE = 0x10000;
const MOST_PAGES = 0x10000;
const MOST_IDLE = 4;
const idle: Arena[] = [];

export class Arena {
  readonly buffer: ArrayBuffer;
  readonly planes: number;
  /** Calls any function by its number. */
  readonly dispatch: WasmFunction;
  host: Host | undefined;
  readonly #table: WasmTable = new engine.Table({ element: "anyfunc", initial: 64 });
  readonly #imports: object;
  readonly #instances = new WeakMap<WasmModule, WasmFunction>();

  /** One whose memory is all zero. */
  static take(planes: number): Arena {
    const index = idle.findIndex((arena) => arena.planes === planes);
    return index < 0 ? new Arena(planes) : idle.splice(index, 1)[0]!;
  }

  private constructor(planes: number) {
    // The system only backs the pages that are touched.
    const pages = Math.min((planes * PLANE_SIZE) / PAGE + 1, MOST_PAGES);
    const memory = new engine.Memory({ initial: pages, maximum: pages });
    this.buffer = memory.buffer;
    this.planes = planes;
    const enter: Host["enter"] = (index, stackPointer, depth) =>
      this.host!.enter(index, stackPointer, depth);
    this.dispatch = instantiate((dispatcher ??= compileDispatcher()), {
      memory,
      table: this.#table,
      enter,
    });
    this.#imports = {
      memory,
      dispatch: this.dispatch,
      // The engine's usual glue fits a function that declares all three parameters.
      fault: (site: number, stackPointer: number, _zero: number) =>
        this.host!.fault(site, stackPointer),
      compute: (site: number, stackPointer: number, _zero: number) =>
        this.host!.compute(site, stackPointer),
      growStack: (wanted: number, stackPointer: number, _zero: number) =>
        this.host!.growStack(wanted, stackPointer),
      probe: (site: number, stackPointer: number, operand: number) =>
        this.host!.probe(site, stackPointer, operand),
    };
  }

  instance(module: WasmModule): WasmFunction {
    let run = this.#instances.get(module);
    if (!run) this.#instances.set(module, (run = instantiate(module, this.#imports)));
    return run;
  }

  install(index: number, run: WasmFunction): void {
    if (index >= this.#table.length) this.#table.grow(index + 1);
    this.#table.set(index, run);
  }

  /** Its memory must be all zero again. */
  release(): void {
    this.host = undefined;
    if (idle.push(this) > MOST_IDLE) idle.shift();
  }
}

let dispatcher: WasmModule | undefined;

/** Only this module has the table, since the engine gives each importer a copy to keep up. */
function compileDispatcher(): WasmModule {
  const args = [0, 1, 2].map((i) => localSlot(i, "i32").get);
  const [index, , depth] = args as [number, number, number];
  const unusual = i32.or(
    i32.ne(loadBytes(1)(index, STATES), i32.constant(functionStates.compiled)),
    i32.or(
      i32.geU(depth, i32.constant(NATIVE_STACK)),
      i64.ltS(loads.i64(i32.constant(0), cells.fuel), i64.constant(0)),
    ),
  );
  const body = new Body(3);
  body.emit(when(unusual, when(i32.eqz(call(0, args)), RETURN)));
  body.emit(tailCallIndirect(1, index, args));
  return moduleMaker({ enter: { ...callSignature, result: "i32" } }, callSignature, true)(body);
}
