/** The bytes that a variable starts with. */
import type { Initializer } from "../../../ir/core/program.ts";
import { extentOf, isNamed } from "../../../ir/core/places.ts";
import { bitsOfConstant } from "../../../ir/semantics/constant-bits.ts";
import { evaluate } from "../../../ir/semantics/evaluate.ts";
import { hasElements, type Type } from "../../../ir/core/types.ts";
import {
  int,
  type Constant,
  type Expression,
  type NamedPlace,
  type Value,
} from "../../../ir/core/values.ts";
import { unsupported } from "../stop.ts";
import { atRunTime } from "./exact-float.ts";

export type Resolve = (place: NamedPlace) => number;

/** How many bytes it sets, which with a flexible array member is more than its type has. */
export function extentOfInitializer(initializer: Initializer): number {
  if (initializer.kind === "string") return initializer.type.size || initializer.bytes.length;
  const last = initializer.kind === "list" ? initializer.entries.at(-1) : undefined;
  if (!last) return initializer.type.size;
  const { at, repeat = 1, value } = last;
  if (typeof at === "number")
    return Math.max(initializer.type.size, (at + repeat) * strideOf(initializer.type));
  return Math.max(
    initializer.type.size,
    at.bitField ? 0 : at.offset / 8 + extentOfInitializer(value),
  );
}

function strideOf(type: Type): number {
  return hasElements(type) ? type.element.size : 0;
}

/** `bytes` are zero so far, and end where the object does. */
export function initialize(
  bytes: Buffer,
  offset: number,
  initializer: Initializer,
  resolve: Resolve,
): void {
  if (initializer.kind === "string") {
    bytes.write(initializer.bytes, offset, "latin1");
  } else if (initializer.kind !== "list") {
    setBits(
      bytes,
      offset * 8,
      initializer.type.size * 8,
      bitsOfConstant(constantOf(initializer, resolve)),
    );
  } else {
    const stride = strideOf(initializer.type);
    for (const { at, repeat = 1, value } of initializer.entries) {
      if (typeof at === "number") {
        const start = offset + at * stride;
        initialize(bytes.subarray(0, start + stride), start, value, resolve);
        if (repeat > 1 && stride > 0)
          bytes.fill(
            bytes.subarray(start, start + stride),
            start + stride,
            start + repeat * stride,
          );
      } else if (at.bitField && value.kind !== "list" && value.kind !== "string") {
        setBits(
          bytes,
          offset * 8 + at.offset,
          at.bitField.bits,
          bitsOfConstant(constantOf(value, resolve)),
        );
      } else {
        const start = offset + at.offset / 8;
        initialize(
          at.type.size > 0 ? bytes.subarray(0, start + at.type.size) : bytes,
          start,
          value,
          resolve,
        );
      }
    }
  }
}

function setBits(bytes: Buffer, position: number, count: number, value: bigint): void {
  let bits = BigInt.asUintN(count, value) << BigInt(position % 8);
  for (let i = Math.floor(position / 8); bits > 0n; i++, bits >>= 8n)
    bytes[i]! |= Number(bits & 0xffn);
}

function constantOf(value: Value | Expression, resolve: Resolve): Constant {
  switch (value.kind) {
    case "int":
    case "float":
    case "composite":
      return value;
    case "address": {
      const { base, offset } = extentOf(value.place);
      if (offset === undefined) break;
      const start = isNamed(base)
        ? BigInt(resolve(base))
        : bitsOfConstant(constantOf(base, resolve));
      return int(value.type, start + BigInt(Math.floor(offset / 8)));
    }
    case "expression": {
      const operands = value.operands.map((operand) => constantOf(operand, resolve));
      const result = evaluate(
        { semantics: atRunTime, layout: { bigEndian: false } },
        value.op,
        value.type,
        operands,
      );
      if (result) return result;
      break;
    }
    case "ssa":
    case "literal":
  }
  throw unsupported("its initializer cannot be computed");
}
