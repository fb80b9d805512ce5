/** `-Walloc-zero` and `-Walloc-size-larger-than=`. */
import { builtins, calleeName, largestObjectSize } from "../../ir/index.ts";
import type { Call, Note } from "../../ir/index.ts";
import { bracketed, sourceName, type Warner } from "./warner.ts";

export function checkAllocationSize(warner: Warner, call: Call): void {
  const { fn, sizes, settings } = warner;
  const indexes = sizes.sizeArguments(call);
  // An array of variable length is no call in the source.
  if (indexes.length === 0 || builtins.of(call, fn.program)?.allocation?.isArray) return;
  const limit = settings.size("alloc-size-larger-than") ?? largestObjectSize(fn);
  const location = fn.program.function(calleeName(call)!)?.location;
  const called = `in a call to allocation function '${sourceName(call)}'`;
  const notes: Note[] = location ? [{ message: `${called} declared here`, location }] : [];
  const tooLarge = (message: string): void =>
    warner.warn("alloc-size-larger-than", call, message, notes);

  const factors: bigint[] = [];
  for (const index of indexes) {
    const size = sizes.interval(call.operands[index], call);
    if (!size) return;
    const shown = size.min === size.max ? `value '${size.min}'` : `range ${bracketed(size)}`;
    const argument = `argument ${index + 1}`;
    if (size.max < 0n) return tooLarge(`${argument} ${shown} is negative`);
    if (size.min > limit)
      return tooLarge(`${argument} ${shown} exceeds maximum object size ${limit}`);
    if (size.min === 0n && size.max === 0n)
      return warner.warn("alloc-zero", call, `${argument} value is zero`, notes);
    factors.push(size.min < 0n ? 0n : size.min);
  }
  if (factors.reduce((a, b) => a * b) > limit) {
    const positions = indexes.map((index) => index + 1).join(" and ");
    tooLarge(
      `product '${factors.join(" * ")}' of arguments ${positions} exceeds maximum object size ${limit}`,
    );
  }
}
