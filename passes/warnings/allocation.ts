/** `-Walloc-zero`, `-Walloc-size-larger-than=` and `-Walloca-larger-than=`. */
import { builtins, calleeName, largestObject, loops } from "../../ir/index.ts";
import type { Call, Note } from "../../ir/index.ts";
import { bracketed, sourceName, type Warner } from "../toolkit/index.ts";

export function checkAllocationSize(warner: Warner, call: Call): void {
  const { fn, sizes, settings } = warner;
  const indexes = sizes.sizeArguments(call);
  // An array of variable length is no call in the source.
  if (indexes.length === 0 || builtins.of(call, fn.program)?.name.startsWith("alloca_")) return;
  const limit = settings.size("alloc-size-larger-than") ?? largestObject(fn);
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

export function checkAlloca(warner: Warner, call: Call): void {
  const { fn, sizes, settings } = warner;
  const limit = settings.size("alloca-larger-than");
  const size = sizes.interval(call.operands[0], call);
  if (limit === undefined || !size) return;
  const warn = (message: string, note?: string): void => {
    const { location } = call;
    const notes = note && location ? [{ message: note, location }] : [];
    warner.warn("alloca-larger-than", call, message, notes);
  };
  const allowed = `limit is ${limit} bytes, but argument`;
  if (size.max === 0n) warn("argument to 'alloca' is zero");
  else if (size.min > limit)
    warn("argument to 'alloca' is too large", `${allowed} is ${bracketed(size)}`);
  else if (size.max >= largestObject(fn)) warn("unbounded use of 'alloca'");
  else if (size.max > limit)
    warn("argument to 'alloca' may be too large", `${allowed} may be as large as ${size.max}`);
  // Inlining gives the stack back at the end of the body.
  else if (loops(fn).loopOf(fn.blockOf(call)) && !call.location?.inlined)
    warn("use of 'alloca' within a loop");
}
