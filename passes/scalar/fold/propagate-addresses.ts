import { forEachUse, mapOperands, places, sameType, walkOperand } from "../../../ir/index.ts";
import type { Func, MemoryRef, Operand, Place, Statement } from "../../../ir/index.ts";
import type { PassContext } from "../../pass.ts";

const LARGEST_OFFSET = 2 ** 31;
/** A longer chain of offsets is finished in a later round. */
const LONGEST_CHAIN = 32;

/** Rewrites each dereference in a statement whose pointer is a known offset from something. */
export function propagateAddresses(
  fn: Func,
  given: Statement,
  { dump, count, allow }: PassContext,
): void {
  const statement = fn.current(given);
  if (!statement || !mayDereference(statement)) return;
  const rewrite = (operand: Operand): Place | undefined => {
    let place: Place | undefined;
    for (let i = 0, next = operand; i < LONGEST_CHAIN && next.kind === "mem"; i++) {
      const simpler = withoutPointer(fn, next);
      if (!simpler) break;
      next = place = simpler;
    }
    return place;
  };
  const rewritten = mapOperands(statement, rewrite);
  if (rewritten === statement || !allow(statement)) return;
  dump.detail`Propagated an address into ${fn.replace(statement, rewritten)}`;
  count("Addresses propagated");
  forEachUse(statement, (name) => {
    const definition = fn.definition(name);
    if (definition?.kind === "assign" && fn.useCount(name) === 0) fn.remove(definition);
  });
}

function mayDereference({ kind, operands }: Statement): boolean {
  if (kind === "assign") return operands.some((operand) => operand.kind === "address");
  return kind !== "phi" && kind !== "opaque" && kind !== "cond";
}

function withoutPointer(fn: Func, access: MemoryRef): Place | undefined {
  const { type, pointer, offset, aliasType } = access;
  if (pointer.kind === "address") {
    const isVariable = pointer.place.kind === "local" || pointer.place.kind === "global";
    return isVariable && standsFor(pointer.place, access) ? pointer.place : undefined;
  }
  const definition = fn.definition(pointer);
  if (definition?.kind !== "assign" || type.kind === "unknown") return undefined;
  const [source, step] = definition.operands;
  if (!source || mentionsAbnormalName(fn, source)) return undefined;
  if (definition.op === "pointer_plus" && step?.kind === "int") {
    const total = offset + Number(BigInt.asIntN(step.type.bits, step.value));
    return Math.abs(total) < LARGEST_OFFSET && source.kind !== "int"
      ? places.memory(type, source, total, aliasType)
      : undefined;
  }
  if (definition.op !== "copy" || source.kind !== "address") return undefined;
  const extent = places.extentOf(source.place);
  if (
    extent.offset !== undefined &&
    extent.offset % 8 === 0 &&
    (extent.base.kind === "ssa" || places.isNamed(extent.base))
  ) {
    return places.memory(type, source, offset, aliasType);
  }
  return standsFor(source.place, access) ? source.place : undefined;
}

/** Whether an access through the address of a place is no different from one to the place. */
function standsFor(place: Place, access: MemoryRef): boolean {
  const { type, offset, aliasType } = access;
  return (
    offset === 0 &&
    sameType(place.type, type) &&
    sameType(aliasType.target, type) &&
    type.size > 0 &&
    // Through a `char *` anything may be read, which a path through a struct would deny.
    (type.size > 1 || places.rootOf(place).kind !== "mem" || place.kind === "index") &&
    !type.mayAlias &&
    !aliasType.target.mayAlias &&
    places.isVolatile(place) === places.isVolatile(access)
  );
}

function mentionsAbnormalName(fn: Func, operand: Operand): boolean {
  let found = false;
  walkOperand(operand, (each) => (found ||= each.kind === "ssa" && fn.occursInAbnormalPhi(each)));
  return found;
}
