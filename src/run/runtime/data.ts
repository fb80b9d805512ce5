/** C values in memory, to and from the forms in which JavaScript holds them. */
import { float } from "../../../ir/core/float.ts";
import { bitsOfConstant, constantFromBits } from "../../../ir/semantics/constant-bits.ts";
import { formatType } from "../../../ir/text/dump/print/format.ts";
import { isIntegerLike, type Type } from "../../../ir/core/types.ts";
import { int, type Constant } from "../../../ir/core/values.ts";
import type { Datum } from "../api.ts";
import { laneCount, unknownLayout } from "../compile/representation.ts";
import { fill, type Memory } from "./memory.ts";

export function constantAt(memory: Memory, address: number, type: Type): Constant {
  const constant = constantFromBits(type, memory.bitsAt(address, type.size));
  if (!constant) throw unknownLayout(type);
  return constant;
}

export function setConstantAt(memory: Memory, address: number, constant: Constant): void {
  memory.setBitsAt(address, constant.type.size, bitsOfConstant(constant));
}

export function datumAt(memory: Memory, address: number, type: Type): Datum {
  if (isIntegerLike(type)) return int(type, memory.bitsAt(address, type.size)).value;
  if (type.kind === "vector" || type.kind === "complex") {
    return Array.from({ length: laneCount(type) }, (_, i) =>
      datumAt(memory, address + i * type.element.size, type.element),
    );
  }
  const format = type.kind === "float" ? type.format : undefined;
  if (format === "binary32") return memory.view.getFloat32(address, true);
  if (format === "binary64") return memory.view.getFloat64(address, true);
  const bytes = new Uint8Array(memory.bytes.subarray(address, address + type.size));
  return format === "x87" ? bytes.fill(0, 10) : bytes;
}

/** An integer is extended to `room` bytes, and anything else is followed by zeros. */
export function setDatumAt(
  memory: Memory,
  address: number,
  type: Type,
  value: Datum,
  room: number = type.size,
): void {
  fill(memory.bytes, 0, address, room);
  if (memory.unset) fill(memory.unset, 0, address, room);
  if (value instanceof Uint8Array) {
    if (value.length <= room) return memory.bytes.set(value, address);
  } else if (typeof value === "object") {
    if ((type.kind === "vector" || type.kind === "complex") && value.length === laneCount(type)) {
      return value.forEach((lane, i) =>
        setDatumAt(memory, address + i * type.element.size, type.element, lane),
      );
    }
  } else if (isIntegerLike(type)) {
    if (typeof value === "bigint" || Number.isInteger(value))
      return memory.setBitsAt(address, room, int(type, value).value);
  } else if (type.kind === "float")
    return setConstantAt(memory, address, float(type, Number(value)));
  const shown = typeof value === "object" ? `a list of ${value.length}` : String(value);
  throw new TypeError(`${shown} is no value of type '${formatType(type)}'`);
}
