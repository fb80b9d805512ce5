/** `-Wstringop-overflow` and `-Wstringop-overread`: calls that leave an object on every run. */
import {
  calleeName,
  intervalOf,
  isValue,
  largestObjectSize,
  promisedAccesses,
  sameOperand,
} from "../../ir/index.ts";
import type { AccessMode, SizeBoundary, Call, Interval, Store, Value } from "../../ir/index.ts";
import { libraryCall, type LibraryCall } from "../toolkit/index.ts";
import { checkNonstring, checkNonstringArguments } from "./nonstring.ts";
import { between, byteCount, sourceName, type Warner } from "./warner.ts";

export function checkAccesses(warner: Warner, call: Call): void {
  if (warner.level("stringop-overflow") + warner.level("stringop-overread") === 0) return;
  const library = libraryCall(warner.fn, call);
  if (!library) {
    if (/^(__builtin_)?fputs$/.test(calleeName(call)!) && call.operands.every(isValue))
      checkNonstringArguments(warner, call, call.operands, [0]);
    return checkAttributes(warner, call);
  }
  const { builtin, operands } = library;
  const { reads, writes, stores } = builtin;
  // A call such as `memcmp_eq` is the compiler's own.
  if (builtin.reserved || checkNonstring(warner, library)) return;
  const strict = warner.level("stringop-overflow") > 1 ? "array" : "object";
  if (builtin.name === "strncat") return checkStrncat(warner, call, strict);
  for (const { pointer, extent } of reads)
    if (extent === "string" && checkTerminated(warner, call, operands[pointer]!)) return;

  const [read, written] = [reads[0], writes[0]];
  if (written?.extent === "counted") {
    // A string is held to its member, but bytes may fill all of a struct.
    const bound = read?.extent === "bounded" ? strict : "object";
    const size = operands[written.length!]!;
    if (checkCount(warner, call, operands[written.pointer]!, size, "writing", bound)) return;
    if (checkLimit(warner, library, size)) return;
  } else if (written?.extent === "bounded") {
    checkWriteBound(warner, library, operands[written.length!]!);
  } else if (stores) checkStringCopy(warner, call, stores === "append", strict);
  else if (read?.extent === "bounded" && reads.length === 1) {
    const [pointer, count] = [operands[read.pointer]!, operands[read.length!]!];
    const bound = count.kind === "int" ? count.value : 0n;
    if (!checkTerminated(warner, call, pointer, bound))
      checkReadBound(warner, call, pointer, bound);
  }
  for (const { pointer, extent, length } of reads) {
    if (extent !== "counted" && extent !== "searched") continue;
    if (checkCount(warner, call, operands[pointer]!, operands[length!]!, "reading", "object"))
      return;
  }
}

/** The bound of a fortified `snprintf`, against the size that it is told. */
function checkWriteBound(
  warner: Warner,
  { call, builtin, limit }: LibraryCall,
  bound: Value,
): void {
  const least = limit === undefined ? undefined : warner.sizes.interval(bound, call)?.min;
  if (least === undefined || least <= limit!) return;
  const message = `'${builtin.name}' specified bound ${least} exceeds destination size ${limit}`;
  warner.warn("stringop-overflow", call, message);
}

/** A store of one character, which is often what is left of a call. */
export function checkCharacterStore(warner: Warner, store: Store): void {
  const room = warner.sizes.room(store.lhs, store, "object");
  if (!room || room.bytes.max > 0n) return;
  const notes = warner.objectNote("destination object", room);
  warner.warn("stringop-overflow", store, "writing 1 byte into a region of size 0", notes);
}

/** These give whether the access is wrong. */
function checkCount(
  warner: Warner,
  call: Call,
  pointer: Value,
  size: Value,
  mode: AccessMode,
  bound: SizeBoundary,
): boolean {
  // A size that varies takes the range analysis, which most calls give no cause for.
  const definition = warner.fn.definition(size);
  const from =
    definition?.kind === "assign" && definition.op === "convert" && definition.operands[0]!.type;
  const mayBeNegative = from && from.kind === "integer" && from.signed;
  if (size.kind !== "int" && !mayBeNegative && !warner.sizes.room(pointer, call, bound))
    return false;
  const bytes = warner.sizes.interval(size, call);
  const largest = largestObjectSize(warner.fn);
  if (!bytes || bytes.min <= largest)
    return !!bytes && checkRoom(warner, call, pointer, bytes, mode, bound);
  warner.warn(
    mode === "reading" ? "stringop-overread" : "stringop-overflow",
    call,
    `'${sourceName(call)}' specified bound ${between(bytes)} exceeds maximum object size ${largest}`,
  );
  return true;
}

/** A `_chk` function aborts on more bytes than it is told there is room for. */
function checkLimit(warner: Warner, { call, builtin, limit }: LibraryCall, size: Value): boolean {
  const bytes = limit === undefined ? undefined : warner.sizes.interval(size, call);
  if (!bytes || bytes.min <= limit!) return false;
  const access = `'${builtin.name}' writing ${byteCount(bytes.min, bytes.max)}`;
  const message = `${access} into a region of size ${limit} overflows the destination`;
  warner.warn("stringop-overflow", call, message);
  return true;
}

function checkRoom(
  warner: Warner,
  call: Call,
  pointer: Value,
  bytes: { readonly min: bigint; readonly max: bigint | undefined },
  mode: AccessMode,
  bound: SizeBoundary,
): boolean {
  const room = warner.sizes.room(pointer, call, bound);
  if (!room || bytes.min <= room.bytes.max) return false;
  const access = `'${sourceName(call)}' ${mode} ${byteCount(bytes.min, bytes.max)}`;
  const region = `a region of size ${room.bytes.max}`;
  if (mode === "reading") {
    const notes = warner.objectNote("source object", room);
    warner.warn("stringop-overread", call, `${access} from ${region}`, notes);
  } else {
    const end = mode === "writing" ? `into ${region} overflows the destination` : `in ${region}`;
    const notes = warner.objectNote("destination object", room);
    warner.warn("stringop-overflow", call, `${access} ${end}`, notes);
  }
  return true;
}

function checkTerminated(warner: Warner, call: Call, pointer: Value, bound?: bigint): boolean {
  const position = warner.strings.position(pointer);
  const contents = position && warner.strings.constantAt(position);
  if (!contents?.unterminated || (bound !== undefined && bound <= contents.text.length))
    return bound === undefined && checkRoom(warner, call, pointer, SOME, "reading", "object");
  const room = warner.sizes.room(pointer, call, "object");
  const message = `'${sourceName(call)}' argument missing terminating nul`;
  warner.warn("stringop-overread", call, message, room && warner.objectNote("source object", room));
  return true;
}

/** A bound beyond the array protects nothing, unless the string is known to end. */
function checkReadBound(warner: Warner, call: Call, pointer: Value, bound: bigint): void {
  const room = warner.sizes.room(pointer, call, "array");
  if (!room || bound <= room.bytes.max || warner.strings.contents(pointer, call).isWhole) return;
  const message = `'${sourceName(call)}' specified bound ${bound} exceeds source size ${room.bytes.max}`;
  warner.warn("stringop-overread", call, message, warner.objectNote("source object", room));
}

/** `strcpy (malloc (strlen (s)), s)`. */
function checkRoomForTerminator(warner: Warner, call: Call): boolean {
  const { fn, sizes, strings } = warner;
  const [target, source] = call.operands as [Value, Value];
  const [pointee, other] = sizes.pointees(target, call);
  if (!pointee?.call || other || pointee.offset.min !== 0n) return false;
  const [index = -1, factor] = sizes.sizeArguments(pointee.call);
  const size = factor === undefined ? pointee.call.operands[index] : undefined;
  const measured = size?.kind === "ssa" ? fn.definition(size) : undefined;
  if (measured?.kind !== "call" || libraryCall(fn, measured)?.builtin.name !== "strlen")
    return false;
  if (!sameOperand(measured.operands[0]!, source)) return false;
  let change = strings.lastChange(source, call);
  if (change?.kind === "write" && change.statement.id === pointee.call.id)
    change = strings.lastChange(source, pointee.call);
  if (change !== strings.lastChange(source, measured)) return false;
  const message = `'${sourceName(call)}' writing one too many bytes into a region of a size that depends on 'strlen'`;
  const notes = warner.objectNote("destination object", { pointee, member: undefined });
  warner.warn("stringop-overflow", call, message, notes);
  return true;
}

const SOME = { min: 1n, max: undefined };

function checkStringCopy(warner: Warner, call: Call, appends: boolean, bound: SizeBoundary): void {
  const [target, source] = call.operands as [Value, Value];
  if (checkRoomForTerminator(warner, call) || !warner.sizes.room(target, call, bound)) return;
  const { min, max } = warner.strings.length(source, call);
  const extra = 1n + (appends ? warner.strings.length(target, call).min : 0n);
  const bytes = { min: min + extra, max: max === undefined ? undefined : max + extra };
  checkRoom(warner, call, target, bytes, "writing", bound);
}

/** Its bound leaves out the terminator, so the size of the destination is always too much. */
function checkStrncat(warner: Warner, call: Call, bound: SizeBoundary): void {
  const [target, source, count] = call.operands as [Value, Value, Value];
  const room = warner.sizes.room(target, call, bound);
  if (!room || count.kind !== "int" || count.value < room.bytes.max) return;
  const isEqual = count.value === room.bytes.max;
  const { max } = warner.strings.length(source, call);
  if (!isEqual && max !== undefined && max < room.bytes.max) return;
  const fault = isEqual ? "equals destination size" : `exceeds destination size ${room.bytes.max}`;
  const notes = warner.objectNote("destination object", room);
  warner.warn(
    "stringop-overflow",
    call,
    `'strncat' specified bound ${count.value} ${fault}`,
    notes,
  );
}

/** What a callee's declaration says that it does through its pointers. */
export function checkAttributes(warner: Warner, call: Call): void {
  const callee = warner.fn.program.function(calleeName(call) ?? "");
  for (const { mode, pointer: index, count, elementSize } of callee
    ? promisedAccesses(callee)
    : []) {
    const pointer = call.operands[index];
    if (!pointer || !isValue(pointer)) continue;
    const written = "argument" in count ? call.operands[count.argument] : undefined;
    if (written?.kind !== "int" && !warner.sizes.room(pointer, call, "array")) continue;
    const elements: Interval | undefined =
      "argument" in count ? warner.sizes.interval(written, call) : intervalOf(count.elements);
    if (!elements) continue;
    if (elements.max < 0n && "argument" in count) {
      const message = `argument ${count.argument + 1} value ${between(elements)} is negative`;
      return warner.warn("stringop-overflow", call, message);
    }
    const bytes = { min: elements.min * elementSize, max: elements.max * elementSize };
    if (checkRoom(warner, call, pointer, bytes, mode, "array")) return;
  }
}
