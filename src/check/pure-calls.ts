/**
 * What the result of an external `const` or `pure` function is made from. A right pass may drop,
 * merge or move such a call, so it is no event, and its result must follow from its inputs alone.
 */
import { isAggregate } from "../../ir/core/types.ts";
import type { ExternalCall } from "../run/index.ts";
import type { Bytes, Inspector } from "../run/inspector.ts";
import type { MadeBuffer } from "./inputs.ts";
import type { Root } from "./picture.ts";
import { show } from "./setup.ts";
import { innermost, paddingOf } from "./type-bytes.ts";

const BYTES_READ = 32;

/** As text; nothing if any of it is uninitialized. `visible` is absent for a `const` function. */
export function inputsOfPureCall(
  { args, types, machine }: ExternalCall,
  inspector: Inspector,
  buffers: readonly MadeBuffer[],
  visible: readonly Root[] | undefined,
): string | undefined {
  const parts: string[] = [];
  let isSet = true;
  const read = (
    { bytes, unset }: Bytes,
    from: number,
    count: number,
    padding?: Uint8Array,
  ): void => {
    for (let at = from; at < Math.min(from + count, bytes.length); at++) {
      const counted = ~(padding?.[at] ?? 0);
      isSet &&= ((unset?.[at] ?? 0) & counted) === 0;
      parts.push(String(bytes[at]! & counted));
    }
  };
  /** The bytes of a pointer depend on where its object lies. */
  const holdsPointer = ({ bytes }: Bytes, at: number): boolean => {
    const word = bytes.subarray(at, at + machine.program.layout.pointerBits / 8);
    return inspector.objectAt(word.reduceRight((sum, byte) => sum * 256 + byte, 0)) !== undefined;
  };
  const passed = inspector.passed(types);
  for (const [i, type] of types.entries()) {
    const value = passed[i]!;
    if (isAggregate(type)) {
      for (let at = 0; at < type.size; at += 8)
        if (!holdsPointer(value, at)) read(value, at, 8, paddingOf(type));
      continue;
    }
    isSet &&= !value.unset?.subarray(0, 8).some(Boolean);
    const isOwnAddress = type.kind === "integer" && holdsPointer(value, 0);
    parts.push(isOwnAddress ? "an address" : show(args[i]!, type, buffers, machine));
    const object = visible && type.kind === "pointer" && inspector.objectAt(Number(args[i]));
    if (typeof object !== "object" || !object.writable) continue;
    const at = Number(args[i]) - object.start;
    if (!holdsPointer(object, at)) read(object, at, 1);
  }
  for (const { type, at } of visible ?? []) {
    const object =
      typeof at === "number" &&
      type &&
      innermost(type).kind === "integer" &&
      inspector.objectAt(at);
    if (typeof object === "object") read(object, (at as number) - object.start, BYTES_READ);
  }
  return isSet ? parts.join() : undefined;
}
