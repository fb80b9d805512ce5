/** The state of the C library in one run, and what its functions can ask of the machine. */
import { cTypes, type CTypes, type DataLayout } from "../../../ir/core/layout.ts";
import { cells, STATICS, TAG_BIAS, TRANSFER } from "../abi.ts";
import type { Executor } from "../runtime/executor.ts";
import type { Heap } from "../runtime/heap.ts";
import type { Image } from "../runtime/image.ts";
import { addressOf, fill, type Memory } from "../runtime/memory.ts";
import { Exit, undefinedBehaviour } from "../stop.ts";
import type { Generator } from "./random.ts";
import { FILE_SIZE, LIBRARY_END, LIBRARY_TAG, statics } from "./statics.ts";
import type { Streams } from "./streams.ts";

export const errors = {
  ENOENT: 2,
  EBADF: 9,
  ENOMEM: 12,
  EINVAL: 22,
  EDOM: 33,
  ERANGE: 34,
  EOVERFLOW: 75,
} as const;

export class Process {
  readonly layout: DataLayout;
  readonly types: CTypes;
  readonly memory: Memory;
  readonly heap: Heap;
  readonly streams: Streams;
  readonly executor: Executor;
  readonly image: Image;
  /** The last one runs first. */
  readonly exitHandlers: (() => void)[] = [];
  random: Generator | undefined;
  random48: bigint = 0n;
  /** Where `strtok` goes on. */
  token: number = 0;

  constructor(
    layout: DataLayout,
    memory: Memory,
    heap: Heap,
    streams: Streams,
    executor: Executor,
    image: Image,
  ) {
    this.layout = layout;
    this.types = cTypes(layout);
    this.memory = memory;
    this.heap = heap;
    this.streams = streams;
    this.executor = executor;
    this.image = image;
    fill(memory.tags, LIBRARY_TAG ^ TAG_BIAS, STATICS, LIBRARY_END - STATICS);
    for (const i of [0, 1, 2])
      memory.storeWord(statics.streamVariables + i * 8, statics.files + i * FILE_SIZE);
    memory.storeWord(statics.environ, statics.environment);
  }

  get errno(): number {
    return this.memory.view.getInt32(addressOf(statics.errno), true);
  }

  set errno(value: number) {
    this.memory.view.setInt32(addressOf(statics.errno), value, true);
  }

  allocateZeroed(size: number): number {
    const pointer = this.heap.allocate(size);
    fill(this.memory.bytes, 0, this.memory.writable(pointer, size), size);
    return pointer;
  }

  allocateString(text: string): number {
    const pointer = this.heap.allocate(text.length + 1);
    this.memory.writeText(pointer, `${text}\0`);
    return pointer;
  }

  /** Calls back into the program with up to three pointers, and gives the `int` that it returns. */
  callBack(pointer: number, a: number = 0, b: number = 0, c: number = 0): number {
    const { memory } = this;
    const index = this.image.calleeAt(pointer);
    if (index === undefined)
      throw undefinedBehaviour("call through a pointer that points to no function");
    memory.setWordAt(TRANSFER, a);
    memory.setWordAt(TRANSFER + memory.word, b);
    memory.setWordAt(TRANSFER + memory.word * 2, c);
    if (memory.unset) fill(memory.unset, 0, TRANSFER, memory.word * 3);
    memory.view.setInt32(cells.argumentBytes, memory.word * 3, true);
    this.executor.call(index);
    return memory.view.getInt32(TRANSFER, true);
  }

  exit(status: number): never {
    for (let handler = this.exitHandlers.pop(); handler; handler = this.exitHandlers.pop())
      handler();
    throw new Exit(status);
  }
}
