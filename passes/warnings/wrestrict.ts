/** `-Wrestrict` and `-Warray-bounds` for calls that copy or fill. GCC's counterpart is `wrestrict`. */
import { cTypes, int, largestObjectSize, sameOperand } from "../../ir/index.ts";
import type { Builtin, Interval, Value } from "../../ir/index.ts";
import { definePass, type FunctionPass } from "../pass.ts";
import { builtinCalls, libraryCall, type LibraryCall } from "../toolkit/index.ts";
import { bracketed, byteCount, nameOfObject, Warner, warnsOf } from "./warner.ts";

export const wrestrict: FunctionPass = definePass({
  name: "wrestrict",
  summary: "warn of copies whose source and destination overlap",
  gate: warnsOf("restrict", "array-bounds"),
  run(fn, context) {
    const warner = new Warner(fn, context);
    for (const { call } of builtinCalls(fn, hasSource)) {
      const library = libraryCall(fn, call)!;
      const { stores, mayOverlap } = library.builtin;
      if (warner.level("array-bounds") > 0) checkCopyBounds(warner, library);
      if (stores !== "byte" && !mayOverlap) checkOverlap(warner, library);
    }
  },
});

function checkOverlap(warner: Warner, { call, builtin, operands }: LibraryCall): void {
  const { name, stores } = builtin;
  const [target, source, count] = operands as [Value, Value, Value?];
  const [to, from] = [target, source].map((pointer) => warner.strings.position(pointer));
  if (!to || !from || !sameOperand(to.base, from.base)) return;
  if (to.offset === from.offset) {
    // GCC itself copies a struct onto itself with `memcpy`.
    if (readsString(builtin))
      warner.warn("restrict", call, `'${name}' source argument is the same as destination`);
    return;
  }
  if (stores === "append") return;

  const bound = count && warner.sizes.interval(count, call);
  if (count && !bound) return;
  let read: Pick<Interval, "min"> & Partial<Interval> = bound!;
  if (readsString(builtin)) {
    const { min, max } = warner.strings.length(source, call);
    const least = bound && bound.min <= min ? bound.min : min + 1n;
    read = min === max ? { min: least, max: least } : { min: least };
  }
  const distance = BigInt(Math.abs(to.offset - from.offset));
  if (read.min <= distance) return;
  const shared = byteCount(read.min - distance, read.max && read.max - distance);
  const access = `'${name}' accessing ${byteCount(read.min, read.max)} at offsets ${to.offset} and ${from.offset}`;
  const start = Math.max(to.offset, from.offset);
  warner.warn("restrict", call, `${access} overlaps ${shared} at offset ${start}`);
}

/** A call that is given a count. What this leaves, such as `memcpy` on the heap, is for `waccess`. */
function checkCopyBounds(warner: Warner, library: LibraryCall): void {
  const { call, builtin, operands } = library;
  const { name, stores } = builtin;
  const [target, source, count = literalSize(warner, library)] = operands as [Value, Value, Value?];
  const isString = readsString(builtin);
  if (!count || stores === "append") return;
  for (const pointer of isString || stores === "byte" ? [target] : [target, source]) {
    const room = warner.sizes.room(pointer, call, isString ? "array" : "object");
    if (!room || (room.pointee.call && !isString)) continue;
    const least = warner.sizes.interval(count, call)?.min ?? 0n;
    if (least <= room.bytes.max || least > largestObjectSize(warner.fn)) continue;
    const size = room.member ? room.member.size : room.pointee.size!.max;
    const offsets = bracketed({ min: size, max: size + least - room.bytes.max - 1n });
    const object = room.member?.field.name ?? nameOfObject(room.pointee);
    const of = object ? ` of ${room.member ? "member" : "object"} '${object}'` : "";
    const message = `'${name}' forming offset ${offsets} is out of the bounds [0, ${size}]${of}`;
    return warner.warn("array-bounds", call, message, warner.objectNote("object", room));
  }
}

/** GCC makes a `memcpy` of a `strcpy` from a literal, unless that overruns only a member. */
function literalSize(
  { fn, sizes, strings }: Warner,
  { call, builtin, operands }: LibraryCall,
): Value | undefined {
  const position = builtin.name === "strcpy" ? strings.position(operands[1]!) : undefined;
  const contents = position && strings.constantAt(position);
  if (!contents?.isWhole || sizes.room(operands[0]!, call, "array")?.member) return undefined;
  return int(cTypes(fn.layout).size, contents.text.length + 1);
}

function hasSource(builtin: Builtin): boolean {
  const { stores } = builtin.fortifies?.plain ?? builtin;
  return stores !== undefined && stores !== "zero";
}

function readsString({ reads }: Builtin): boolean {
  return reads.some(({ extent }) => extent !== "counted");
}
