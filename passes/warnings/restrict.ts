/** `-Wrestrict` for the functions that copy. */
import { sameOperand, type Interval, type Value } from "../../ir/index.ts";
import { byteCount, type LibraryCall, type Warner } from "../toolkit/index.ts";

export function checkOverlap(warner: Warner, { call, name, operands }: LibraryCall): void {
  const [target, source, count] = operands as [Value, Value, Value?];
  const [to, from] = [target, source].map((pointer) => warner.strings.position(pointer));
  if (!to || !from || !sameOperand(to.base, from.base)) return;
  if (to.offset === from.offset) {
    // GCC itself copies a struct onto itself with `memcpy`.
    if (!name.startsWith("mem"))
      warner.warn("restrict", call, `'${name}' source argument is the same as destination`);
    return;
  }
  if (name.endsWith("cat")) return;

  const bound = count && warner.sizes.interval(count, call);
  if (count && !bound) return;
  let read: Pick<Interval, "min"> & Partial<Interval> = bound!;
  if (!name.startsWith("mem")) {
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
