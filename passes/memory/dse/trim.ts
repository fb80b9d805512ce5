/** Shortens a clear or a copy whose first or last bytes are dead. */
import { printable, builtins, cTypes, int, make, places, types } from "../../../ir/index.ts";
import type { Call, Draft, Func, IntConstant, Place, Store, Value } from "../../../ir/index.ts";
import type { PassContext } from "../../pass.ts";

export function isTrimmable(fn: Func, store: Store | Call): boolean {
  if (store.kind === "store") return store.operands[0].kind === "zero";
  // The result of `mempcpy` depends on its count, and what `strncpy` writes on where it starts.
  const builtin = builtins.of(store, fn.program);
  if (!builtin?.stores || !builtin.returnsArgument) return false;
  return [...builtin.reads, ...builtin.writes].every(({ extent }) => extent === "counted");
}

/** `head` and `tail` are the dead bytes at either end. */
export function trim(
  fn: Func,
  store: Store | Call,
  head: number,
  tail: number,
  { allow, dump, count }: PassContext,
): void {
  const size =
    store.kind === "store" ? store.lhs.type.size : Number((store.operands[2] as IntConstant).value);
  // What is left of a long store should still start on a word.
  const word = fn.layout.pointerBits / 8;
  if (size - head - tail > word) head -= head % word;
  if (store.kind === "call" && !canAdvance(store)) head = 0;
  if (head + tail === 0) return;
  const left = size - head - tail;
  const shorter =
    store.kind === "store"
      ? shorterClear(fn, store, head, left)
      : shorterCall(fn, store, head, left);
  if (!shorter || !allow(store)) return;
  dump.detail`  Trimming statement (head = ${head}, tail = ${tail}): ${store}`;
  count("Stores trimmed");
  fn.replace(store, shorter);
}

/** Only where the new addresses cost no statement, and the call's result is not the old one. */
function canAdvance({ lhs, operands }: Call): boolean {
  const isFixed = (operand: Value | Place): boolean =>
    operand.type.kind !== "pointer" ||
    (operand.kind === "address" && (places.extentOf(operand.place).offset ?? 1) % 8 === 0);
  return !lhs && operands.every(isFixed);
}

function shorterClear(fn: Func, store: Store, head: number, left: number): Draft | undefined {
  const place = bytesOf(fn, store.lhs, head, left);
  return place && make.store(place, printable({ kind: "zero", type: place.type }));
}

function shorterCall(fn: Func, call: Call, head: number, left: number): Draft {
  const operands = call.operands.map((operand, i) => {
    if (i === 2) return int((operand as IntConstant).type, left);
    if (head === 0 || operand.kind !== "address") return operand;
    return places.addressOf(bytesOf(fn, operand.place, head, left)!, fn.layout);
  });
  return { ...call, operands };
}

/** `length` bytes from `from` bytes into a place, if it lies at a constant offset. */
function bytesOf(fn: Func, place: Place, from: number, length: number): Place | undefined {
  const { base, offset } = places.extentOf(place);
  if (offset === undefined || offset % 8 !== 0) return undefined;
  const { char } = cTypes(fn.layout);
  const pointer = places.isNamed(base) ? places.addressOf(base, fn.layout) : base;
  return places.memory(
    types.arrayOf(char, length),
    pointer,
    offset / 8 + from,
    types.pointerTo(char, fn.layout),
  );
}
