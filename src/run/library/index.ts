/** The C library, and the builtins that are not compiled in line. It reaches nothing of the host's. */
import { atomicRoutine } from "./atomics.ts";
import { bitPreciseRoutines } from "./bit-precise.ts";
import { builtinRoutines } from "./builtins.ts";
import { ctypeRoutines } from "./ctype.ts";
import type { Routine } from "./define.ts";
import { maskedRoutines } from "./masked.ts";
import { mathRoutines } from "./math.ts";
import { nestedFunctionRoutines } from "./nested-functions.ts";
import { numberRoutines } from "./numbers.ts";
import { randomRoutines } from "./random.ts";
import { stdioRoutines } from "./stdio.ts";
import { stdlibRoutines } from "./stdlib.ts";
import { stringRoutines } from "./string.ts";

const routines = new Map(
  [
    bitPreciseRoutines,
    builtinRoutines,
    ctypeRoutines,
    maskedRoutines,
    mathRoutines,
    nestedFunctionRoutines,
    numberRoutines,
    randomRoutines,
    stdioRoutines,
    stdlibRoutines,
    stringRoutines,
  ].flatMap(Object.entries) as [string, Routine][],
);

/** By its name without `__builtin_`. glibc's other names for a function mean the same. */
export function libraryRoutine(name: string): Routine | undefined {
  const plain = name.replace(/^(__isoc(99|23)_|_IO_)|_unlocked$/g, "");
  return routines.get(plain) ?? atomicRoutine(name);
}
