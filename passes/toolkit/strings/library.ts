/** Calls into C's library, with the forms that `_FORTIFY_SOURCE` gives them seen through. */
import { builtins, type Call, type Func, type Value } from "../../../ir/index.ts";

export interface LibraryCall {
  readonly call: Call;
  /** `memcpy`, also for `__builtin___memcpy_chk`. */
  readonly name: string;
  /** Those of the plain function. Only what `...` takes may be no value. */
  readonly operands: readonly Value[];
  /** The size of the destination, if a `_chk` form is told one. */
  readonly limit?: bigint;
}

export function libraryCall({ program, layout }: Func, call: Call): LibraryCall | undefined {
  const given = call.operands as readonly Value[];
  const called = builtins.of(call, program)?.name;
  if (called === undefined) return undefined;
  if (!called.endsWith("_chk")) return { call, name: called, operands: given };

  const name = called.slice("__".length, -"_chk".length);
  // A flag and the size come before a format. Elsewhere the size comes last.
  const [start, count] = name.endsWith("printf") ? [formatIndexOf(name), 2] : [given.length - 1, 1];
  const operands = given.toSpliced(start, count);
  const size = given[start + count - 1];
  const isKnown = size?.kind === "int" && BigInt.asIntN(layout.pointerBits, size.value) >= 0n;
  return { call, name, operands, ...(isKnown && { limit: size.value }) };
}

/** Among the operands of `sprintf`, `snprintf` or their `v` forms. */
export function formatIndexOf(name: string): number {
  return name.endsWith("snprintf") ? 2 : 1;
}
