/**
 * The vectorizer's loads and stores that touch only some lanes: `.MASK_LOAD (pointer, alignment,
 * mask)` and `.MASK_STORE (pointer, alignment, mask, values)`.
 */
import type { CompositeConstant, IntConstant } from "../../../ir/core/values.ts";
import {
  bitsOfConstant,
  composite,
  constantFromBits,
} from "../../../ir/semantics/constant-bits.ts";
import { generic, type Routines } from "./define.ts";

type Masked = [IntConstant, IntConstant, CompositeConstant, CompositeConstant?];

const isOn = (mask: CompositeConstant, lane: number): boolean =>
  bitsOfConstant(mask.elements[lane]!) !== 0n;

export const maskedRoutines: Routines = {
  // From GCC 15 on, a fourth argument fills the other lanes.
  ".MASK_LOAD": generic(({ memory }, args, type) => {
    if (type.kind !== "vector") return undefined;
    const [pointer, , mask, others] = args as Masked;
    const { element } = type;
    return composite(type, (lane) => {
      if (!isOn(mask, lane)) return others?.elements?.[lane] ?? constantFromBits(element, 0n);
      const address = memory.readable(Number(pointer.value) + lane * element.size, element.size);
      return constantFromBits(element, memory.bitsAt(address, element.size));
    });
  }),
  ".MASK_STORE": generic(({ memory }, args) => {
    const [pointer, , mask, values] = args as Masked;
    values!.elements.forEach((value, lane) => {
      const { size } = value.type;
      if (isOn(mask, lane))
        memory.storeBits(Number(pointer.value) + lane * size, size, bitsOfConstant(value));
    });
    return undefined;
  }),
};
