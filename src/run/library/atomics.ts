/** `__atomic_*`, `__sync_*` and the internal functions made from them, for one thread. */
import { composite } from "../../../ir/semantics/constant-bits.ts";
import { isIntegerLike, type Type } from "../../../ir/core/types.ts";
import { int, type Constant, type IntConstant } from "../../../ir/core/values.ts";
import { generic, type Routine } from "./define.ts";
import type { Process } from "./process.ts";

const updates: Readonly<Record<string, (old: bigint, operand: bigint) => bigint>> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  nand: (a, b) => ~(a & b),
};

/** An object in memory, with the arguments that follow the pointer to it. */
interface Target {
  readonly old: bigint;
  readonly args: readonly bigint[];
  readonly size: number;
  readonly process: Process;
  set(value: bigint): void;
}

type Operation = (target: Target) => bigint | boolean | void;

function swapIf({ old, size, set }: Target, expected: bigint, desired: bigint): boolean {
  const equal = old === BigInt.asUintN(size * 8, expected);
  if (equal) set(desired);
  return equal;
}

function compareExchange(target: Target, desired: bigint): boolean {
  const {
    process: { memory },
    args,
    size,
    old,
  } = target;
  const swapped = swapIf(target, memory.loadBits(Number(args[0]), size), desired);
  if (!swapped) memory.storeBits(Number(args[0]), size, old);
  return swapped;
}

const exchange: Operation = ({ old, args, set }) => (set(args[0]!), old);

/** Those whose names end in the size. */
const sized: Readonly<Record<string, Operation>> = {
  load: ({ old }) => old,
  store: exchange,
  exchange,
  lock_test_and_set: exchange,
  lock_release: ({ set }) => set(0n),
  compare_exchange: (target) => compareExchange(target, target.args[1]!),
  bool_compare_and_swap: (target) => swapIf(target, target.args[0]!, target.args[1]!),
  val_compare_and_swap: (target) => (swapIf(target, target.args[0]!, target.args[1]!), target.old),
};

const indirect = ({ process, args, size }: Target, i: number): bigint =>
  process.memory.loadBits(Number(args[i]), size);

/** Those that take the size first, and values through pointers. */
const anySize: Readonly<Record<string, Operation>> = {
  load: ({ process, args, size, old }) => process.memory.storeBits(Number(args[0]), size, old),
  store: (target) => target.set(indirect(target, 0)),
  exchange(target) {
    target.set(indirect(target, 0));
    target.process.memory.storeBits(Number(target.args[1]), target.size, target.old);
  },
  compare_exchange: (target) => compareExchange(target, indirect(target, 1)),
};

function targetAt(process: Process, size: number, [pointer, ...args]: readonly bigint[]): Target {
  const { memory } = process;
  return {
    process,
    size,
    args,
    old: memory.loadBits(Number(pointer), size),
    set: (value) => memory.storeBits(Number(pointer), size, value),
  };
}

function onIntegers(
  body: (process: Process, args: bigint[], type: Type) => ReturnType<Operation> | Constant,
): Routine {
  return generic((process, args, type) => {
    const result = body(
      process,
      args.map((arg) => (arg as IntConstant).value),
      type,
    );
    if (typeof result === "object") return result;
    return isIntegerLike(type) ? int(type, BigInt(result ?? 0)) : undefined;
  });
}

const withSize = (size: number, operation: Operation): Routine =>
  onIntegers((process, args) => operation(targetAt(process, size, args)));

export function atomicRoutine(name: string): Routine | undefined {
  if (name.startsWith(".ATOMIC_")) return internalRoutine(name.slice(".ATOMIC_".length));
  const [, kind, size] = /^__(?:atomic|sync)_(\w+?)(?:_(1|2|4|8|16))?$/.exec(name) ?? [];
  if (!kind) return undefined;
  if (/^(thread_fence|signal_fence|synchronize|feraiseexcept)$/.test(kind)) return () => undefined;
  if (kind.endsWith("_lock_free"))
    return onIntegers((_, [bytes]) => [1n, 2n, 4n, 8n].includes(bytes!));
  if (kind === "test_and_set") return withSize(1, ({ old, set }) => (set(1n), old !== 0n));
  if (kind === "clear") return withSize(1, ({ set }) => set(0n));
  if (!size) {
    const operation = Object.hasOwn(anySize, kind) ? anySize[kind] : undefined;
    return (
      operation &&
      onIntegers((process, [bytes, ...args]) => operation(targetAt(process, Number(bytes), args)))
    );
  }
  const [, before, after] =
    /^(?:fetch_(?:and_)?(add|sub|and|or|xor|nand)|(add|sub|and|or|xor|nand)_(?:and_)?fetch)$/.exec(
      kind,
    ) ?? [];
  const update = updates[before ?? after ?? ""];
  if (!update) return Object.hasOwn(sized, kind) ? withSize(Number(size), sized[kind]!) : undefined;
  return withSize(Number(size), ({ old, args, set }) => {
    const value = update(old, args[0]!);
    set(value);
    return before ? old : value;
  });
}

/** By GCC's numbers for them. */
const comparisonsWithZero: readonly ((value: bigint) => boolean)[] = [
  (value) => value === 0n,
  (value) => value !== 0n,
  (value) => value < 0n,
  (value) => value <= 0n,
  (value) => value > 0n,
  (value) => value >= 0n,
];

function internalRoutine(name: string): Routine | undefined {
  if (name === "COMPARE_EXCHANGE") {
    return onIntegers((process, [pointer, expected, desired, flags], type) => {
      const target = targetAt(process, Number(flags! & 0xffn), [pointer!]);
      const parts = [target.old, BigInt(swapIf(target, expected!, desired!))];
      if (type.kind !== "complex" || type.element.kind !== "integer") return undefined;
      const { element } = type;
      return composite(type, (lane) => int(element, parts[lane]!));
    });
  }
  const bitUpdate =
    updates[
      { BIT_TEST_AND_SET: "or", BIT_TEST_AND_COMPLEMENT: "xor", BIT_TEST_AND_RESET: "and" }[name] ??
        ""
    ];
  if (bitUpdate) {
    return generic((process, args) => {
      const [pointer, bit, asFlag] = args as [IntConstant, IntConstant, IntConstant];
      const { old, set } = targetAt(process, asFlag.type.size, [pointer.value]);
      const mask = 1n << bit.value;
      set(bitUpdate(old, name.endsWith("RESET") ? ~mask : mask));
      return int(asFlag.type, (old & mask) >> (asFlag.value ? bit.value : 0n));
    });
  }
  const update = updates[/^(ADD|SUB|AND|OR|XOR)_FETCH_CMP_0$/.exec(name)?.[1]!.toLowerCase() ?? ""];
  return (
    update &&
    generic((process, args, type) => {
      const [comparison, pointer, operand] = args as [IntConstant, IntConstant, IntConstant];
      const { old, set } = targetAt(process, operand.type.size, [pointer.value]);
      const value = BigInt.asIntN(operand.type.bits, update(old, operand.value));
      set(value);
      return isIntegerLike(type)
        ? int(type, Number(comparisonsWithZero[Number(comparison.value)]!(value)))
        : undefined;
    })
  );
}
