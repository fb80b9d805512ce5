/** Makes library functions from JavaScript ones, by prototypes that are spelt in letters. */
import type { Type } from "../../../ir/core/types.ts";
import type { Constant, FloatConstant } from "../../../ir/core/values.ts";
import {
  argumentOffsets,
  argumentSlot,
  cells,
  nextArgumentOffset,
  roundUp,
  TRANSFER,
} from "../abi.ts";
import { constantAt, setConstantAt } from "../runtime/data.ts";
import { fill } from "../runtime/memory.ts";
import { undefinedBehaviour, unsupported } from "../stop.ts";
import type { Process } from "./process.ts";

/** Takes its arguments from `TRANSFER`, and leaves its result there. */
export type Routine = (process: Process) => void;
export type Routines = Readonly<Record<string, Routine>>;

interface Letters {
  v: void;
  /** `int` */
  i: number;
  /** A pointer. */
  p: number;
  /** `size_t`, and as a result `long` too. */
  z: number;
  /** `long` and `long long`. They are signed, but a result may be either. */
  l: bigint;
  q: bigint;
  f: number;
  d: number;
  /** `long double` */
  e: FloatConstant;
  /** `...` and `va_list` */
  ".": Arguments;
  V: Arguments;
}

type Letter = keyof Letters;
type Taken<S> = S extends `${infer L extends Letter}${infer Rest}`
  ? [Letters[L], ...Taken<Rest>]
  : [];

/** Steps through arguments: those of the call that is being made, or those of a `va_list`. */
export class Arguments {
  readonly #process: Process;
  /** An address in `TRANSFER`, or else a pointer. */
  #next: number;
  readonly #direct: boolean;

  constructor(process: Process, next: number, direct: boolean) {
    this.#process = process;
    this.#next = next;
    this.#direct = direct;
  }

  /** The address of the next one, of which `size` bytes matter. */
  take(size: number, align: number = 4): number {
    const { memory } = this.#process;
    const at = roundUp(this.#next, Math.max(align, memory.word));
    this.#next = at + size;
    if (this.#direct && this.#next > TRANSFER + memory.view.getInt32(cells.argumentBytes, true)) {
      throw undefinedBehaviour("a library function is given too few arguments");
    }
    const address = this.#direct ? at : memory.readable(at, size);
    if (memory.unset) memory.demandSet(address, size);
    return address;
  }

  int(): number {
    return this.#process.memory.view.getInt32(this.take(4), true);
  }

  word(): number {
    const { memory } = this.#process;
    return memory.wordAt(this.take(memory.word));
  }

  bits(size: number): bigint {
    return this.#process.memory.bitsAt(this.take(size), size);
  }

  longDouble(): FloatConstant {
    const { types, layout, memory } = this.#process;
    const type = types.longDouble;
    const bits = memory.bitsAt(this.take(10, argumentSlot(type, layout).align), 10);
    return { kind: "float", type, bits };
  }
}

function read(process: Process, args: Arguments, letter: Letter): Letters[Letter] {
  const { memory } = process;
  switch (letter) {
    case "v":
      return undefined;
    case "i":
      return args.int();
    case "p":
    case "z":
      return args.word();
    case "l":
      return BigInt.asIntN(memory.word * 8, args.bits(memory.word));
    case "q":
      return BigInt.asIntN(64, args.bits(8));
    case "f":
      return memory.view.getFloat32(args.take(4), true);
    case "d":
      return memory.view.getFloat64(args.take(8), true);
    case "e":
      return args.longDouble();
    case ".":
      return args;
    case "V": {
      const list = args.word();
      return new Arguments(
        process,
        memory.word === 4 ? list : memory.loadWord(list + nextArgumentOffset(process.layout)),
        false,
      );
    }
  }
}

function give({ memory }: Process, letter: Letter, value: unknown): void {
  if (memory.unset) fill(memory.unset, 0, TRANSFER, 16);
  if (letter === "i") memory.setWordAt(TRANSFER, (value as number) | 0);
  else if (letter === "p" || letter === "z") memory.setWordAt(TRANSFER, value as number);
  else if (letter === "d") memory.view.setFloat64(TRANSFER, value as number, true);
  else if (letter === "f") memory.view.setFloat32(TRANSFER, value as number, true);
  else if (letter === "l" || letter === "q")
    memory.view.setBigInt64(TRANSFER, value as bigint, true);
  else if (letter === "e") setConstantAt(memory, TRANSFER, value as FloatConstant);
}

/** `"p:pz"` takes a pointer and a size, and returns a pointer. `body` gets the process first. */
export function routine<Result extends Letter, Parameters extends string>(
  prototype: `${Result}:${Parameters}`,
  body: (process: Process, ...args: Taken<Parameters>) => Letters[Result],
): Routine {
  const [result, , ...letters] = prototype.split("") as [Letter, string, ...Letter[]];
  const [a = "v", b = "v", c = "v", d = "v", e = "v", f = "v"] = letters;
  const untyped = body as (process: Process, ...args: unknown[]) => unknown;
  if (letters.length <= 2) {
    return (p) => {
      const args = new Arguments(p, TRANSFER, true);
      give(p, result, untyped(p, read(p, args, a), read(p, args, b)));
    };
  }
  return (p) => {
    const args = new Arguments(p, TRANSFER, true);
    give(
      p,
      result,
      untyped(
        p,
        read(p, args, a),
        read(p, args, b),
        read(p, args, c),
        read(p, args, d),
        read(p, args, e),
        read(p, args, f),
      ),
    );
  };
}

/** A builtin that takes any types, and so learns them from its call. `type` is that of the result. */
export function generic(
  body: (process: Process, args: readonly Constant[], type: Type) => Constant | undefined,
): Routine {
  return (process) => {
    const { memory, layout, executor } = process;
    const call = executor.currentCall();
    if (!call) throw unsupported("a call to a type-generic builtin from outside the program");
    const types = call.operands.map((operand) => operand.type);
    const offsets = argumentOffsets(types, layout);
    const args = types.map((type, i) => constantAt(memory, TRANSFER + offsets[i]!, type));
    const result = body(process, args, call.lhs?.type ?? call.signature.result);
    if (!result) return;
    setConstantAt(memory, TRANSFER, result);
    if (memory.unset) fill(memory.unset, 0, TRANSFER, result.type.size);
  };
}

/** One routine under each of several names. */
export function named(names: string, shared: Routine): Routines {
  return Object.fromEntries(names.split(" ").map((name) => [name, shared]));
}
