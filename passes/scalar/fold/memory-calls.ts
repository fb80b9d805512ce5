/** Calls of `mem*` and `str*` whose sizes or strings are constant. */
import {
  printable,
  Builder,
  builtins,
  constants,
  cTypes,
  int,
  isValue,
  make,
  places,
  types,
} from "../../../ir/index.ts";
import type { BuiltinName, Call, Func, MemoryRef, Type, Value } from "../../../ir/index.ts";
import type { PassContext } from "../../pass.ts";

/** Adds the statements that stand for a call, and gives its result. */
type Expansion = (builder: Builder) => Value;

const LONGEST_STRING = 4096;
const LARGEST_COPY = 256;

export function foldMemoryCall(fn: Func, call: Call, { dump, count, allow }: PassContext): void {
  const builtin = builtins.of(call, fn.program);
  if (!builtin || (call.lhs && call.lhs.kind !== "ssa") || !call.operands.every(isValue)) return;
  if (fn.blockOf(call).successors.some((edge) => edge.isAbnormal)) return;
  const expansion = expand(fn, builtin.name, call.operands, call.signature.result);
  if (!expansion || !allow(call)) return;
  dump.detail`Folded the call ${call}`;
  count("Builtin calls folded");
  const result = expansion(new Builder(fn, { before: call }));
  if (call.lhs) fn.replace(call, make.copy(call.lhs, result));
  else fn.remove(call);
}

function expand(
  fn: Func,
  name: BuiltinName,
  [first, second, third]: readonly Value[],
  result: Type,
): Expansion | undefined {
  if (!first) return undefined;
  const size = third?.kind === "int" ? Number(third.value) : undefined;
  const { size: sizeType, int: intType } = cTypes(fn.layout);
  switch (name) {
    case "memcpy":
    case "memmove":
      return size === undefined ? undefined : copy(fn, first, second!, size, name === "memmove");
    case "memset":
      return size === undefined || second?.kind !== "int"
        ? undefined
        : fill(fn, first, BigInt.asUintN(8, second.value), size);
    case "strlen": {
      const text = constantString(fn, first);
      return text && result.kind === "integer" ? () => int(result, text.length) : undefined;
    }
    case "strcpy": {
      const text = constantString(fn, second!);
      if (!text || !fits(first, text.length + 1)) return undefined;
      const callee = builtins.callee("__builtin_memcpy", fn.layout);
      return (builder) => (
        builder.add(make.call(undefined, callee, first, second!, int(sizeType, text.length + 1))),
        first
      );
    }
    case "strcmp": {
      const [a, b] = [constantString(fn, first), constantString(fn, second!)];
      // Only the sign of a difference is fixed, so only equal strings are folded.
      return a && b && a.join() === b.join() ? () => int(intType, 0) : undefined;
    }
    default:
      return undefined;
  }
}

function bytesAt(fn: Func, pointer: Value, type: Type): MemoryRef {
  return places.memory(type, pointer, 0, types.pointerTo(cTypes(fn.layout).char, fn.layout));
}

function wordOf(fn: Func, size: number): Extract<Type, { kind: "integer" }> | undefined {
  const isWord = [1, 2, 4, 8].includes(size) && size * 8 <= fn.layout.pointerBits;
  return isWord
    ? types.qualified(types.ofWidth(size * 8, false, fn.layout), { align: 1 })
    : undefined;
}

function copy(
  fn: Func,
  to: Value,
  from: Value,
  size: number,
  mayOverlap: boolean,
): Expansion | undefined {
  if (size === 0) return () => to;
  if (!fits(to, size) || !fits(from, size)) return undefined;
  const word = wordOf(fn, size);
  if (word)
    return (builder) => (
      builder.add(make.store(bytesAt(fn, to, word), builder.load(bytesAt(fn, from, word)))),
      to
    );
  if (mayOverlap || size > LARGEST_COPY || ![to, from].some((each) => isWholeLocal(each, size)))
    return undefined;
  const bytes = types.arrayOf(cTypes(fn.layout).unsignedChar, size);
  return (builder) => (
    builder.add(make.store(bytesAt(fn, to, bytes), bytesAt(fn, from, bytes))),
    to
  );
}

function fill(fn: Func, to: Value, byte: bigint, size: number): Expansion | undefined {
  if (size === 0) return () => to;
  if (!fits(to, size)) return undefined;
  const word = wordOf(fn, size);
  if (word)
    return (builder) => (
      builder.add(make.store(bytesAt(fn, to, word), int(word, byte * 0x0101010101010101n))),
      to
    );
  if (byte !== 0n || !isWholeLocal(to, size)) return undefined;
  const type = types.arrayOf(cTypes(fn.layout).unsignedChar, size);
  return (builder) => (
    builder.add(make.store(bytesAt(fn, to, type), printable({ kind: "zero", type }))),
    to
  );
}

/** Then `sra` may split the local, which a call would keep in memory. */
function isWholeLocal(pointer: Value, size: number): boolean {
  const extent = pointer.kind === "address" ? places.extentOf(pointer.place) : undefined;
  return extent?.base.kind === "local" && extent.offset === 0 && extent.base.type.size === size;
}

/** A call that is known to overrun an object stays, for a warning to name. */
function fits(pointer: Value, size: number): boolean {
  if (pointer.kind !== "address") return pointer.kind === "ssa";
  const { base, offset } = places.extentOf(pointer.place);
  return (
    places.isNamed(base) &&
    offset !== undefined &&
    offset >= 0 &&
    offset / 8 + size <= base.type.size
  );
}

/** The bytes before the terminator, if a pointer points into read-only memory that has one. */
function constantString(fn: Func, pointer: Value): bigint[] | undefined {
  if (pointer.kind !== "address") return undefined;
  const { base, offset } = places.extentOf(pointer.place);
  if ((base.kind !== "string" && base.kind !== "global") || offset === undefined) return undefined;
  const bytes: bigint[] = [];
  while (bytes.length < LONGEST_STRING) {
    const byte = constants.readAt(
      fn.program,
      base,
      offset + bytes.length * 8,
      8,
      cTypes(fn.layout).unsignedChar,
    );
    if (byte?.kind !== "int") return undefined;
    if (byte.value === 0n) return bytes;
    bytes.push(byte.value);
  }
  return undefined;
}
