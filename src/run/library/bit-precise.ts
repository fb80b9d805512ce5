/**
 * Integers of more than 64 bits: counts of their bits, and the calls into which GCC lowers the
 * arithmetic of a large `_BitInt`. Those take each number as a pointer to its limbs and then a
 * precision, which is negative for a signed number.
 */
import { roundToFloat } from "../../../ir/core/float.ts";
import { integerType, isIntegerLike } from "../../../ir/core/types.ts";
import { int, type Constant, type IntConstant } from "../../../ir/core/values.ts";
import { countBits, type BitCount } from "../../../ir/semantics/bit-counts.ts";
import { concrete } from "../../../ir/semantics/domain.ts";
import { evaluate } from "../../../ir/semantics/evaluate.ts";
import { roundUp } from "../abi.ts";
import { atRunTime } from "../runtime/exact-float.ts";
import type { Memory } from "../runtime/memory.ts";
import { undefinedBehaviour } from "../stop.ts";
import { generic, type Routine, type Routines } from "./define.ts";

/** The number whose pointer is argument `at`. */
function numberAt(memory: Memory, args: readonly Constant[], at: number) {
  const [pointer, precision] = [at, at + 1].map((i) => Number((args[i] as IntConstant).value));
  const type = integerType(Math.abs(precision!), precision! < 0);
  const size = roundUp(type.bits, memory.word * 8) / 8;
  return {
    type,
    read: (): bigint => int(type, memory.loadBits(pointer!, size)).value,
    write(value: bigint): void {
      if (pointer !== 0) memory.storeBits(pointer!, size, int(type, value).value);
    },
  };
}

/** `.CLZ` and `.CTZ` may have a second argument, which is their result for zero. */
function counting(what: BitCount): Routine {
  return generic((_, args, type) => {
    const [{ value, type: counted }, atZero] = args as [IntConstant, IntConstant?];
    if (!isIntegerLike(type)) return undefined;
    if (value === 0n && atZero) return int(type, atZero.value);
    return int(type, countBits(concrete, what, BigInt.asUintN(counted.bits, value), counted.bits));
  });
}

export const bitPreciseRoutines: Routines = {
  ".CLZ": counting("clz"),
  ".CTZ": counting("ctz"),
  ".CLRSB": counting("clrsb"),
  ".FFS": counting("ffs"),
  ".PARITY": counting("parity"),
  ".POPCOUNT": counting("popcount"),
  ".MULBITINT": generic(({ memory }, args) => {
    const [a, b] = [numberAt(memory, args, 2).read(), numberAt(memory, args, 4).read()];
    return void numberAt(memory, args, 0).write(a * b);
  }),
  ".DIVMODBITINT": generic(({ memory }, args) => {
    const [a, b] = [numberAt(memory, args, 4).read(), numberAt(memory, args, 6).read()];
    if (b === 0n) throw undefinedBehaviour("division by zero");
    numberAt(memory, args, 0).write(a / b);
    return void numberAt(memory, args, 2).write(a % b);
  }),
  ".FLOATTOBITINT": generic(({ memory }, args) => {
    const result = numberAt(memory, args, 0);
    const context = { semantics: atRunTime, layout: { bigEndian: false } };
    const whole = evaluate(context, "fix_trunc", result.type, [args[2]!]);
    if (whole?.kind !== "int") throw undefinedBehaviour("float out of range");
    return void result.write(whole.value);
  }),
  ".BITINTTOFLOAT": generic(({ memory }, args, type) => {
    if (type.kind !== "float") return undefined;
    const value = numberAt(memory, args, 0).read();
    const { bits } = roundToFloat(type.format, value < 0n, value < 0n ? -value : value);
    return { kind: "float", type, bits };
  }),
};
