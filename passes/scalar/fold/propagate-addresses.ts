import {
  forEachUse,
  mapOperands,
  places,
  sameType,
  types,
  walkOperand,
} from "../../../ir/index.ts";
import type { Field, Func, MemoryRef, Operand, Place, Statement, Type } from "../../../ir/index.ts";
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
  return standsFor(source.place, access) ? withoutPromises(fn, source.place, access) : undefined;
}

/** Whether an access through the address of a place reaches all of that place, and as its type. */
function standsFor(place: Place, access: MemoryRef): boolean {
  const { type, offset, aliasType } = access;
  return (
    offset === 0 &&
    sameType(place.type, type) &&
    sameType(aliasType.target, type) &&
    type.size > 0 &&
    ![type, aliasType, aliasType.target].some((each) => each.mayAlias) &&
    places.isVolatile(place) === places.isVolatile(access)
  );
}

/**
 * The bytes of `place`, which has a variable index, spelled to promise no more than `access` does.
 * `p->a[i]` would promise the type of `*p` and the bounds of `a`, though its address may have come
 * to stand for `&p->b[i]`. `MEM <int[4]> [(int *)p + 8B][i]` promises neither.
 */
function withoutPromises(fn: Func, place: Place, access: MemoryRef): Place | undefined {
  const fields: Field[] = [];
  for (; place.kind === "field" && !place.extraOffset; place = place.base)
    fields.unshift(place.field);
  if (place.kind !== "index" || place.stride || place.base.type.kind !== "array") return undefined;
  // As a member or element, an aggregate would give bounds to the arrays that it is or ends in.
  if (fields.length > 0 ? mayEndInArray(access.type) : access.type.kind === "array")
    return undefined;
  const element = fields.length > 0 ? place.type : access.type;
  const { base, offset } = places.extentOf(place.base);
  if (offset === undefined || offset % 8 !== 0 || element.align > access.type.align)
    return undefined;
  if (base.kind !== "ssa" && !places.isNamed(base)) return undefined;
  // The bounds of a whole array variable are those of the object, which any access promises.
  if (place.base === base && fields.length === 0 && place.type.align <= element.align) return place;
  const type = types.arrayOf(element, place.base.type.length);
  const array = places.memory(type, places.addressOf(place.base, fn.layout), 0, access.aliasType);
  const result = fields.reduce<Place>(places.fieldOf, places.elementOf(array, place.index));
  return places.isVolatile(result) === places.isVolatile(access) ? result : undefined;
}

/** A union is taken to, whatever its members are. */
function mayEndInArray(outer: Type): boolean {
  let type: Type | undefined = outer;
  while (type?.kind === "record" && type.definition.keyword === "struct")
    type = type.definition.fields.at(-1)?.type;
  return type !== undefined && types.isAggregate(type);
}

function mentionsAbnormalName(fn: Func, operand: Operand): boolean {
  let found = false;
  walkOperand(operand, (each) => (found ||= each.kind === "ssa" && fn.occursInAbnormalPhi(each)));
  return found;
}
