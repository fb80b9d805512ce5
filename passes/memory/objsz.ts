/**
 * Folds `__builtin_object_size`.
 *
 *     _1 = &buffer + 2;
 *     _2 = __builtin_object_size (_1, 0);    =>    _2 = 6;
 *
 * Types 0 and 1 ask for an upper bound and types 2 and 3 for a lower one, so "unknown" is always a
 * right answer. Members count only in the early pass: later, the address of a first member may
 * stand for that of its struct. GCC's counterparts are `early_objsz` and `objsz`.
 */
import { int, isValue, make, ObjectSizes, type Func } from "../../ir/index.ts";
import { definePass, type FunctionPass, type PassContext } from "../pass.ts";
import { builtinCalls } from "../toolkit/index.ts";

export const earlyObjsz: FunctionPass = definePass({
  name: "early_objsz",
  summary: "fold __builtin_object_size where the member is known",
  pure: true,
  run: (fn, context) => foldObjectSizes(fn, context, true),
});

export const objsz: FunctionPass = definePass({
  name: "objsz",
  summary: "fold every __builtin_object_size",
  pure: true,
  run: (fn, context) => foldObjectSizes(fn, context, false),
});

function foldObjectSizes(fn: Func, { allow, count, dump }: PassContext, isEarly: boolean): void {
  // The marks that `counted_by` leaves are of no use after this pass, and hide the address.
  for (const { call } of isEarly
    ? []
    : builtinCalls(fn, ({ name }) => name === ".ACCESS_WITH_SIZE")) {
    const [{ lhs }, [address]] = [call, call.operands];
    if (lhs?.kind === "ssa" && address && isValue(address) && allow(call))
      fn.replace(call, make.copy(lhs, address));
  }
  const sizes = new ObjectSizes(fn);
  for (const { call } of builtinCalls(fn, ({ computes }) => computes === "objectSize")) {
    const { lhs } = call;
    const [pointer, type] = call.operands;
    if (lhs?.kind !== "ssa" || lhs.type.kind !== "integer") continue;
    if (!pointer || !isValue(pointer) || type?.kind !== "int") continue;
    const ofMember = (type.value & 1n) !== 0n;
    const isLowerBound = (type.value & 2n) !== 0n;
    const bytes = sizes.room(pointer, call, isEarly && ofMember ? "member" : "object")?.bytes;
    if (isEarly && !(ofMember && bytes)) continue;
    const isKnown = bytes && (isEarly || type.value !== 3n);
    const size = isLowerBound ? (isKnown ? bytes.min : 0n) : isKnown ? bytes.max : -1n;
    if (!allow(call)) continue;
    const result = int(lhs.type, size);
    dump.detail`Simplified ${call} to ${result}`;
    count("Object sizes folded");
    fn.replace(call, make.copy(lhs, result));
  }
}
