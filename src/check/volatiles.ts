/** A volatile access as text that is the same in every right form of a program. */
import { isAggregate, type Type } from "../../ir/core/types.ts";
import type { ExternalCall } from "../run/index.ts";
import type { Bytes, Inspector } from "../run/inspector.ts";
import { hooks } from "./instrument.ts";

export interface VolatileAccess {
  /** Such as "a volatile write to port". */
  readonly text: string;
  readonly writes: boolean;
  readonly type: Type;
  readonly contents: Bytes;
  /** Whether something outside the program could change it. */
  readonly isShared: boolean;
}

/** For a call of a volatile hook. It gives nothing for an access that a right pass may add. */
export function volatileAccess(
  { name, args, types: [pointerType] }: ExternalCall,
  inspector: Inspector,
  countsLocals: boolean,
): VolatileAccess | undefined {
  const pointer = Number(args[0]);
  const object = inspector.objectAt(pointer);
  if (typeof object !== "object" || pointerType?.kind !== "pointer") return undefined;
  const type = pointerType.target;
  // Passing and returning a struct makes copies of it, and inlining makes more or fewer.
  if (object.storage === "stack" && (!countsLocals || isAggregate(type))) return undefined;
  const [start, writes] = [pointer - object.start, name === hooks.volatileWrite];
  const whole = { variable: object.name, string: "a string", heap: "the heap", stack: "a local" };
  const place = `${start === 0 || object.storage === "stack" ? "" : `byte ${start} of `}${whole[object.storage]}`;
  return {
    text: writes ? `a volatile write to ${place}` : `a volatile read of ${place}`,
    writes,
    type,
    contents: {
      bytes: object.bytes.subarray(start, start + type.size),
      unset: object.unset?.subarray(start, start + type.size),
    },
    isShared: object.writable && object.storage !== "stack",
  };
}
