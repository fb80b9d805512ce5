/** What a write leaves in the memory that a later load reads. */
import {
  printable,
  builtins,
  constants,
  cTypes,
  int,
  isConstant,
  isPlace,
  isValue,
  places,
  Reference,
  references,
  sameOperand,
  sameType,
  types,
} from "../../../ir/index.ts";
import type { Aliasing, Func, Operator, Place, Statement, Type, Value } from "../../../ir/index.ts";

/** How to compute what a load gives. */
export interface Recipe {
  readonly op: Operator;
  readonly operands: readonly Value[];
}

/** The bits of a load that a write sets to constants, both counted from the load's start. */
export interface KnownBits {
  readonly mask: bigint;
  readonly pattern: bigint;
}

/** For a write of a constant, a clear, a `memset` or a `calloc`. `read` must be exact. */
export function constantBitsWritten(
  fn: Func,
  alias: Aliasing,
  write: Statement,
  read: Reference,
): KnownBits | undefined {
  const bits = read.end - read.start;
  const { stored } = alias.accesses(write);
  const builtin = write.kind === "call" ? builtins.of(write, fn.program) : undefined;
  if (builtin?.allocation?.contents === "zero" && write.lhs === read.base)
    return { mask: ones(bits), pattern: 0n };
  if (!stored?.exact || !references.sameBase(stored, read)) return undefined;
  const [from, to] = [Math.max(stored.start, read.start), Math.min(stored.end, read.end)];
  if (from >= to) return undefined;

  const source = write.kind === "store" ? write.operands[0] : undefined;
  const byte = builtin?.stores === "byte" ? write.operands[1] : undefined;
  let pattern: bigint;
  if (source?.kind === "zero" || builtin?.stores === "zero") pattern = 0n;
  else if (fn.layout.bigEndian) return undefined;
  else if (byte?.kind === "int") {
    const repeated = (ones(Math.ceil(bits / 8) * 8 + 8) / 0xffn) * BigInt.asUintN(8, byte.value);
    pattern = repeated >> BigInt((from - stored.start) % 8);
  } else if (source && isConstant(source) && !hasPadding(source.type, stored.end - stored.start)) {
    pattern = constants.bitsOf(source) >> BigInt(from - stored.start);
  } else return undefined;
  const shift = BigInt(from - read.start);
  return { mask: ones(to - from) << shift, pattern: (pattern & ones(to - from)) << shift };
}

/** Whether a write sets all that an access with a variable index may read to zero. */
export function clearsAll(fn: Func, alias: Aliasing, write: Statement, read: Reference): boolean {
  const builtin = write.kind === "call" ? builtins.of(write, fn.program) : undefined;
  if (builtin?.allocation?.contents === "zero") return write.lhs === read.base;
  const [first, second] = write.operands;
  const isZero =
    write.kind === "store"
      ? first!.kind === "zero"
      : builtin?.stores === "byte" && second!.kind === "int" && second!.value === 0n;
  return isZero && alias.kills(write, read);
}

/** The constant of `type` that so many bits of memory hold. A byte of 2 is no `_Bool`. */
export function constantInBits(type: Type, pattern: bigint, bits: number): Value | undefined {
  const constant = constants.fromBits(types.unqualified(type), pattern);
  return constant && BigInt.asUintN(bits, constants.bitsOf(constant)) === pattern
    ? constant
    : undefined;
}

export function ones(bits: number): bigint {
  return (1n << BigInt(bits)) - 1n;
}

/** An x87 `long double` leaves the last bytes of its memory as they are, or not. */
function hasPadding(type: Type, bits: number): boolean {
  if (type.kind === "complex" || type.kind === "vector")
    return hasPadding(type.element, type.element.size * 8);
  return type.kind === "float" ? type.format === "x87" : type.size * 8 < bits;
}

/** Whether every bit of so much memory is a bit of a value of the type. */
function fills(type: Type, bits: number): boolean {
  if (types.isIntegerLike(type)) return type.bits === bits;
  return type.kind !== "unknown" && type.size * 8 === bits && !hasPadding(type, bits);
}

/** A load of all or part of a stored value, as a computation on that value. */
export function partOfStored(
  fn: Func,
  alias: Aliasing,
  write: Statement,
  read: Reference,
  type: Type,
): Recipe | undefined {
  const { stored } = alias.accesses(write);
  const value = write.kind === "store" ? write.operands[0] : undefined;
  if (!value || !isValue(value) || !read.exact || !references.covers(stored!, read))
    return undefined;
  const [from, operands] = [value.type, [value]];
  const [bits, storedBits] = [read.end - read.start, stored!.end - stored!.start];
  if (bits === storedBits && sameType(type, from)) return { op: "copy", operands };
  if (!fills(type, bits) || !fills(from, storedBits)) return undefined;
  const offset = read.start - stored!.start;
  const areIntegers = types.isIntegerLike(type) && types.isIntegerLike(from);
  if (bits === storedBits) {
    if (areIntegers) return { op: "convert", operands };
    return type.size * 8 === bits && from.size === type.size
      ? { op: "view_convert", operands }
      : undefined;
  }
  if (from.kind === "complex" && sameType(from.element, type) && offset % bits === 0) {
    return { op: offset === 0 ? "realpart" : "imagpart", operands };
  }
  if (fn.layout.bigEndian) return undefined;
  if (areIntegers && offset === 0 && type.kind === "integer") return { op: "convert", operands };
  const isLane = from.kind === "vector" && sameType(from.element, type) && offset % bits === 0;
  if (!isLane && (type.kind !== "integer" || from.kind !== "integer")) return undefined;
  const { sizetype } = cTypes(fn.layout);
  return { op: "bit_field_ref", operands: [value, int(sizetype, bits), int(sizetype, offset)] };
}

/** Where an aggregate copy or a `memcpy` took all that `read` reads from. */
export function sourceOfCopy(
  fn: Func,
  alias: Aliasing,
  write: Statement,
  read: Reference,
): Reference | undefined {
  const { stored, reads } = alias.accesses(write);
  if (write.kind === "store") {
    const [source] = write.operands;
    if (!isPlace(source)) return undefined;
    const place = read.place && rebased(read.place, write.lhs, source);
    // A copy leaves out what a trailing array has beyond the size of its struct.
    if (place && !read.exact)
      return references.covers(stored!, read) ? alias.reference(place) : undefined;
  } else if (write.kind !== "call" || (write.lhs && write.lhs.kind !== "ssa")) return undefined;
  else {
    const builtin = builtins.of(write, fn.program);
    if (builtin?.stores !== "copy" || builtin.reads[0]!.extent !== "counted") return undefined;
  }
  const source = reads[0]!;
  if (!read.exact || !source.exact || !references.covers(stored!, read)) return undefined;
  const shift = source.start - stored!.start;
  const span = { base: source.base, start: read.start + shift, end: read.end + shift, exact: true };
  if (span.end > source.end) return undefined;
  return new Reference(span, source.targets, source.place, source.readOnly);
}

/** `to.x[i]` for `from.x[i]`. */
function rebased(place: Place, from: Place, to: Place): Place | undefined {
  if (sameOperand(place, from)) return sameType(from.type, to.type) ? to : undefined;
  if (!places.isComponent(place)) return undefined;
  const base = rebased(place.base, from, to);
  return base && printable({ ...place, base });
}
