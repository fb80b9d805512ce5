/** Calls into C's library, with the forms that `_FORTIFY_SOURCE` gives them seen through. */
import { builtins, type Builtin, type Call, type Func, type Value } from "../../../ir/index.ts";

/** A call of a builtin, as the plain call that it stands for. */
export interface LibraryCall {
  readonly call: Call;
  /** `memcpy`, also for `__builtin___memcpy_chk`. */
  readonly builtin: Builtin;
  /** Those of the plain function. Only what `...` takes may be no value. */
  readonly operands: readonly Value[];
  /** The size of the destination, if a `_chk` form is told one. */
  readonly limit?: bigint;
}

/** Nothing if the callee is no builtin. */
export function libraryCall({ program, layout }: Func, call: Call): LibraryCall | undefined {
  const given = call.operands as readonly Value[];
  const builtin = builtins.of(call, program);
  if (!builtin?.fortifies) return builtin && { call, builtin, operands: given };

  const { plain, objectSize, added } = builtin.fortifies;
  const operands = given.toSpliced(objectSize + 1 - added, added);
  const size = given[objectSize];
  const isKnown = size?.kind === "int" && BigInt.asIntN(layout.pointerBits, size.value) >= 0n;
  return { call, builtin: plain, operands, ...(isKnown && { limit: size.value }) };
}
