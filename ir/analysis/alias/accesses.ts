/** The memory that each kind of statement may read and write. */
import type { Builtin, BuiltinAccess } from "../../builtins/index.ts";
import { callEffects } from "../effects.ts";
import type { Func } from "../../function/func.ts";
import { cTypes } from "../../core/layout.ts";
import { dereference } from "../../core/places.ts";
import type { Asm, Call, Draft } from "../../core/statements.ts";
import { pointerTo } from "../../core/types.ts";
import { int, isPlace, type Operand, type Place, type Value } from "../../core/values.ts";
import { ANYWHERE, OUTSIDE, Region, targetsOf, type PointerTargets } from "./objects.ts";
import { Reference } from "./reference.ts";
import { summaryOf } from "./summary.ts";
import { type MemorySummary, type TouchedMemory } from "../../core/program.ts";

/** The memory that a statement may read and write. */
export interface MemoryAccesses {
  readonly reads: readonly Reference[];
  /** A clobber and a `free` count as writes. */
  readonly writes: readonly Reference[];
  /** The one of `writes` that is certainly written when the statement completes. */
  readonly stored?: Reference | undefined;
}

export interface ReferenceMaker {
  reference(place: Place): Reference;
  referenceAt(pointer: Value, bytes?: Operand): Reference;
  referenceWithin(pointer: Value, start?: number, end?: number): Reference;
}

const NO_SPAN = { base: undefined, start: -Infinity, end: Infinity, exact: false };
const region = (targets: PointerTargets): Reference => new Reference(NO_SPAN, targets);

const NOTHING: MemoryAccesses = { reads: [], writes: [], stored: undefined };
const EVERYTHING = region(ANYWHERE);
const CALL_CLOBBERED = region(targetsOf([], OUTSIDE | Region.shared));
const CALL_USED = region(targetsOf([], OUTSIDE | Region.shared | Region.lent));

const UNKNOWN_CALLEE: MemorySummary = { borrows: [], reads: ["memory"], writes: ["memory"] };

export function accessesOf(fn: Func, statement: Draft, maker: ReferenceMaker): MemoryAccesses {
  switch (statement.kind) {
    case "load":
    case "return": {
      const reads = placesAmong(statement.operands, maker);
      return reads.length > 0 ? { reads, writes: NOTHING.writes, stored: undefined } : NOTHING;
    }
    case "store":
    case "clobber": {
      const stored = maker.reference(statement.lhs);
      return { reads: placesAmong(statement.operands, maker), writes: [stored], stored };
    }
    case "call":
      return callAccesses(fn, statement, maker);
    case "asm": {
      const writes = placesAmong(statement.outputs, maker);
      const reads = [...placesAmong(statement.operands, maker), ...writes];
      if (!clobbersMemory(statement)) return { reads, writes };
      return { reads: [...reads, CALL_CLOBBERED], writes: [...writes, CALL_CLOBBERED] };
    }
    case "opaque":
      return { reads: [EVERYTHING], writes: [EVERYTHING] };
    case "assign":
    case "phi":
    case "cond":
    case "switch":
    case "goto":
    case "predict":
    case "debug":
      return NOTHING;
  }
}

/** Whether `accessesOf` would give any write. This needs no analysis. */
export function writesMemory(fn: Func, statement: Draft): boolean {
  switch (statement.kind) {
    case "store":
    case "clobber":
    case "opaque":
      return true;
    case "call": {
      if (statement.lhs && statement.lhs.kind !== "ssa") return true;
      const { writes, setsErrno, returnsTwice, builtin } = callEffects(fn, statement);
      if (builtin?.name === ".ASSUME" || builtin?.name === "prefetch") return false;
      return writes !== "nothing" || setsErrno || returnsTwice;
    }
    case "asm":
      return clobbersMemory(statement) || statement.outputs.some(isPlace);
    default:
      return false;
  }
}

/** A basic `asm`, which has no way to say what it touches, may touch anything. */
function clobbersMemory({ clobbers, outputs, operands }: Draft<Asm>): boolean {
  return clobbers.includes("memory") || outputs.length + operands.length + clobbers.length === 0;
}

function placesAmong(operands: readonly Operand[], maker: ReferenceMaker): Reference[] {
  const only = operands.length === 1 ? operands[0]! : undefined;
  if (only) return isPlace(only) ? [maker.reference(only)] : [];
  const references: Reference[] = [];
  for (const operand of operands) if (isPlace(operand)) references.push(maker.reference(operand));
  return references;
}

function callAccesses(fn: Func, call: Draft<Call>, maker: ReferenceMaker): MemoryAccesses {
  const effects = callEffects(fn, call);
  const { builtin } = effects;
  if (effects.returnsTwice) return { reads: [EVERYTHING], writes: [EVERYTHING] };
  const reads = placesAmong(call.operands, maker);
  const writes: Reference[] = [];
  let stored: Reference | undefined;
  if (builtin?.name === ".ASSUME") reads.push(CALL_USED);
  else if (effects.reads === "anything") {
    const isPure = effects.writes === "nothing";
    const summary = summaryOf(fn, call) ?? UNKNOWN_CALLEE;
    const resolve = (touched: TouchedMemory): Reference => {
      if (touched === "memory") return isPure ? CALL_USED : CALL_CLOBBERED;
      if (touched === "errno") return errno(fn);
      const argument = call.operands[touched.parameter] as Value;
      return withoutRestrict(maker.referenceWithin(argument, touched.start, touched.end));
    };
    for (const touched of summary.reads) reads.push(resolve(touched));
    if (!isPure) for (const touched of summary.writes) writes.push(resolve(touched));
  } else if (builtin && effects.reads === "arguments") {
    stored = addBuiltinAccesses(call, builtin, maker, reads, writes);
    // A signal handler or a debugger sees memory as `abort` leaves it.
    if (builtin.noreturn) reads.push(CALL_CLOBBERED);
  }
  if (effects.setsErrno || builtin?.mayFail) writes.push(errno(fn));
  if (call.lhs && call.lhs.kind !== "ssa") writes.push((stored = maker.reference(call.lhs)));
  return { reads, writes, stored };
}

/** A callee may add `b - a` to a `restrict` `a`, and its summary puts that access down to `a`. */
function withoutRestrict(reference: Reference): Reference {
  const { objects, open } = reference.targets;
  if (!objects.some(({ kind, regions }) => kind === "argument" && regions & Region.shared))
    return reference;
  return new Reference(reference, targetsOf(objects, open | OUTSIDE | Region.shared));
}

/** An `int` somewhere outside. */
function errno(fn: Func): Reference {
  const place = dereference(int(pointerTo(cTypes(fn.layout).int, fn.layout), 0));
  return new Reference(NO_SPAN, targetsOf([], Region.errno), place);
}

/** Gives what the builtin certainly writes. */
function addBuiltinAccesses(
  call: Draft<Call>,
  builtin: Builtin,
  maker: ReferenceMaker,
  reads: Reference[],
  writes: Reference[],
): Reference | undefined {
  const referenceTo = ({ pointer, extent, length }: BuiltinAccess): Reference => {
    const value = call.operands[pointer] as Value;
    if (extent === "object") return maker.referenceWithin(value);
    return maker.referenceAt(value, extent === "counted" ? call.operands[length!] : undefined);
  };
  for (const access of builtin.reads) reads.push(referenceTo(access));
  for (const access of builtin.writes) writes.push(referenceTo(access));
  // What an earlier round of a loop left in the same object is not in the new one.
  if (builtin.allocates && call.lhs?.kind === "ssa") writes.push(maker.referenceWithin(call.lhs));
  return builtin.writes[0]?.extent === "counted" ? writes[0] : undefined;
}
