import type { Program } from "../../ir/program.ts";
import type { Type } from "../../ir/types.ts";
import type { CallResult, Datum, MachineOptions, Outcome, Pointee } from "./api.ts";

/** A program loaded into memory. */
export interface Machine {
  /** Calls a function. `variadicTypes` are the types of the arguments past its parameters. */
  call(name: string, args?: readonly Datum[], variadicTypes?: readonly Type[]): CallResult;
  /** Runs the constructors, the entry function and the exit handlers. */
  runMain(args?: readonly string[], entry?: string): { outcome: Outcome; steps: number };
  /** A block as from `malloc`: of that many zero bytes, or holding the bytes or C string. */
  allocate(contents: number | Uint8Array | string): bigint;
  read(pointer: bigint, size: number): Uint8Array;
  readString(pointer: bigint): string;
  write(pointer: bigint, bytes: Uint8Array): void;
  load(pointer: bigint, type: Type): Datum;
  store(pointer: bigint, type: Type, value: Datum): void;
  /** The address of a variable or function. */
  addressOf(name: string): bigint | undefined;
  /** A copy of a variable's bytes. */
  readVariable(name: string): Uint8Array | undefined;
  pointee(pointer: bigint): Pointee | undefined;
  /** What was written since the last reset, where no sink took it. */
  output(): { stdout: Uint8Array; stderr: Uint8Array };
  /** Puts variables, heap, streams and the library back as they were at the start. */
  reset(): void;
  /** Hands the memory on to the next machine, which then starts much faster. */
  dispose(): void;
}

export const Machine = function () {
  throw new Error("the machine cannot execute programs yet");
} as unknown as new (program: Program, options?: MachineOptions) => Machine;
