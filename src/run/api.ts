/** What goes into a run of a program, and what comes out. */
import { formatLocation, type Location } from "../../ir/core/location.ts";
import type { Program } from "../../ir/core/program.ts";
import type { Type } from "../../ir/core/types.ts";
import type { Machine } from "./machine.ts";

/**
 * A C value. Integers and pointers are `bigint`s, `float` and `double` are numbers, vectors and
 * complex numbers are arrays of lanes, and aggregates and other floats are their bytes. On the
 * way in, any value may be given as its bytes, and any scalar as a number or `bigint`.
 */
export type Datum = bigint | number | Uint8Array | readonly Datum[];

export interface ExternalCall {
  readonly name: string;
  /** The arguments as the caller passed them, variadic ones too. */
  readonly args: readonly Datum[];
  readonly types: readonly Type[];
  readonly resultType: Type;
  readonly machine: Machine;
}

/** A function that the program calls and does not define. Returning nothing returns zero. */
export type External = (call: ExternalCall) => Datum | undefined | void;

export interface MachineOptions {
  readonly stdin?: string | Uint8Array | ((into: Uint8Array) => number) | undefined;
  /** Receives the output in pieces, which is then not captured. */
  readonly stdout?: ((bytes: Uint8Array) => void) | undefined;
  readonly stderr?: ((bytes: Uint8Array) => void) | undefined;
  /** By name. They take precedence over the C library. */
  readonly externals?: Readonly<Record<string, External>> | undefined;
  /** Stands for every function that neither the program, `externals` nor the library has. */
  readonly unknownFunction?: External | undefined;
  /** With "zero", a variable that is declared and not defined exists, and starts out zero. */
  readonly unknownVariables?: "unsupported" | "zero" | undefined;
  /**
   * A program that this one was optimized from. Its variables, functions and strings keep their
   * addresses, whichever of them are left, so that more of the compiled code can be reused too.
   */
  readonly addressesFrom?: Program | undefined;
  /** Stop when a branch, an address or the output depends on uninitialized bits. It is slower. */
  readonly trackUninitialized?: boolean | undefined;
  /** Stop when an access breaks what it promises to alias analysis. It is slower. */
  readonly trackAliasing?: boolean | undefined;
  /** For each `call` or `runMain`. */
  readonly maxSteps?: number | undefined;
  /** In bytes. */
  readonly maxStack?: number | undefined;
  /** In bytes, for variables and the heap. */
  readonly maxMemory?: number | undefined;
}

export interface RunOptions extends MachineOptions {
  /** By default `main`. */
  readonly entry?: string | undefined;
  /** `argv[1]` and on. */
  readonly args?: readonly string[] | undefined;
}

export const defaultLimits = {
  maxSteps: 20_000_000_000,
  maxStack: 128 * 2 ** 20,
  maxMemory: 768 * 2 ** 20,
} as const;

export interface StackFrame {
  readonly function: string;
  readonly location: Location | undefined;
}

export type StopReason = "undefined behaviour" | "limit" | "unsupported";

export interface Stopped {
  readonly kind: "stopped";
  readonly reason: StopReason;
  /** Such as "signed overflow". It does not repeat the reason. */
  readonly message: string;
  readonly location: Location | undefined;
  /** The innermost frames, innermost first. */
  readonly stack: readonly StackFrame[];
  /** How many frames there are in all. */
  readonly depth: number;
}

export type Outcome =
  /** `status` is from 0 to 255. */
  { readonly kind: "exited"; readonly status: number } | { readonly kind: "aborted" } | Stopped;

export interface RunResult {
  readonly outcome: Outcome;
  /** The status of `midend run`: the program's own, 134 if it aborted, 125 if it was stopped. */
  readonly status: number;
  /** What was written, read as UTF-8. Empty where a sink took it. */
  readonly stdout: string;
  readonly stderr: string;
  /** Standard output byte for byte. */
  readonly stdoutBytes: Uint8Array;
  readonly steps: number;
}

export interface CallResult {
  readonly outcome: Outcome | { readonly kind: "returned"; readonly value: Datum | undefined };
  readonly steps: number;
}

/** What a pointer points into. */
export interface Pointee {
  readonly kind: "variable" | "function" | "string" | "heap" | "stack";
  /** The symbol, or the bytes of a string. Empty on the heap and stack. */
  readonly name: string;
  /** From the start of the object. 0 on the heap and stack. */
  readonly offset: number;
}

export function statusOf(outcome: Outcome): number {
  return outcome.kind === "exited" ? outcome.status : outcome.kind === "aborted" ? 134 : 125;
}

/** The message of `midend run`: place, reason and cause, then the call stack. */
export function formatStop({ reason, message, location, stack, depth }: Stopped): string {
  const lines = [`${location ? formatLocation(location) : "midend"}: ${reason}: ${message}`];
  stack.forEach((frame, i) => {
    const place = frame.location ? ` at ${formatLocation(frame.location)}` : "";
    lines.push(`  #${i} ${frame.function}${place}`);
  });
  if (depth > stack.length) lines.push(`  ... and ${depth - stack.length} more`);
  return lines.join("\n");
}
