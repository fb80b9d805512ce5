/** Which stores of a loop fill or copy one run of bytes. */
import {
  aliasing,
  constants,
  cTypes,
  forEachUse,
  induction,
  int,
  isConstant,
  isPlace,
  places,
  sums,
  walkOperand,
} from "../../../ir/index.ts";
import type {
  Func,
  LinearSum,
  Load,
  Loop,
  Operand,
  Place,
  Statement,
  Store,
  Value,
} from "../../../ir/index.ts";

/** An access that moves on by its own size in each round. */
export interface Walk {
  readonly place: Place;
  /** What the loop computes on the way from its phis to the address. */
  readonly slice: readonly Statement[];
  readonly first: LinearSum;
  readonly step: bigint;
}

export type Pattern = { readonly store: Store; readonly target: Walk } & (
  | { readonly routine: "memset"; readonly byte: Value }
  | { readonly routine: "memcpy" | "memmove"; readonly source: Walk }
);

/**
 * The pattern of a store, or why it cannot be done before the loop. `accesses` are all the loads
 * and stores of the loop, whose blocks must form one chain.
 */
export function patternOf(
  fn: Func,
  loop: Loop,
  store: Store,
  accesses: readonly (Load | Store)[],
): Pattern | string {
  const target = walkOf(fn, loop, store.lhs);
  if (!target) return "it does not write adjacent elements";
  const alias = aliasing(fn);
  const overlap = (a: Place, b: Place): boolean =>
    alias.mayAlias(alias.inAnyRound(alias.reference(a)), alias.inAnyRound(alias.reference(b)));
  const [stored] = store.operands;
  const definition = stored.kind === "ssa" ? fn.definition(stored) : undefined;
  const varies = definition !== undefined && loop.contains(fn.blockOf(definition));
  const load = varies && definition.kind === "load" ? definition : undefined;
  const read = isPlace(stored) ? stored : load?.operands[0];

  for (const other of accesses) {
    if (other === store || other === load) continue;
    const meetsTarget = placesOf(other).some((place) => overlap(place, store.lhs));
    const writesSource = read && other.kind === "store" && overlap(other.lhs, read);
    if (meetsTarget || writesSource) return "another access of the loop may depend on it";
  }
  if (!read) {
    const byte = varies ? undefined : repeatedByte(fn, store);
    return byte ? { routine: "memset", store, target, byte } : "it stores no one repeated byte";
  }
  const source = walkOf(fn, loop, read);
  if (source?.step !== target.step) return "it does not read adjacent elements in the same order";
  if (!overlap(read, store.lhs)) return { routine: "memcpy", store, target, source };
  const gap = sums.reduce(sums.add(source.first, target.first, -1n), fn.layout.pointerBits);
  const readsAhead = (sums.constantOf(gap) ?? 0n) * target.step > 0n;
  if (!readsAhead) return "it may read what an earlier round wrote";
  if (load && fn.useCount(load.lhs) > 1) return "another access of the loop may depend on it";
  return { routine: "memmove", store, target, source };
}

/** The assignments of the loop that an address needs, in order; nothing if it needs more. */
function addressSlice(fn: Func, loop: Loop, place: Place): Statement[] | undefined {
  const needed = new Set<Operand>();
  const need = (operand: Operand): void => void needed.add(operand);
  walkOperand(place, need);
  const slice: Statement[] = [];
  for (const block of loop.ownBlocks.toReversed()) {
    for (const statement of block.statements.reverse()) {
      if (statement.lhs?.kind !== "ssa" || !needed.has(statement.lhs)) continue;
      if (statement.kind !== "assign") return undefined;
      forEachUse(statement, need);
      slice.push(statement);
    }
    if (block !== loop.header && block.phis.some(({ lhs }) => needed.has(lhs))) return undefined;
  }
  return slice.reverse();
}

function walkOf(fn: Func, loop: Loop, place: Place): Walk | undefined {
  for (let part = place; places.isComponent(part); part = part.base) {
    if (part.kind === "bits" || (part.kind === "field" && part.field.bitField)) return undefined;
  }
  const size = BigInt(place.type.size);
  const evolution = induction(fn).evolutionOf(places.addressOf(place, fn.layout), loop);
  const step = evolution && sums.constantOf(sums.reduce(evolution.step, fn.layout.pointerBits));
  if (!step || (step !== size && step !== -size)) return undefined;
  const slice = addressSlice(fn, loop, place);
  return slice && { place, slice, first: evolution.base, step };
}

function placesOf(access: Load | Store): Place[] {
  return [access.lhs, ...access.operands].filter(isPlace);
}

/** The byte that an invariant is made of. */
function repeatedByte(fn: Func, { lhs, operands: [value] }: Store): Value | undefined {
  const type = cTypes(fn.layout).int;
  if (value.kind === "zero") return int(type, 0);
  if (value.kind === "ssa") {
    const isByte = value.type.kind === "integer" && value.type.bits === 8;
    return isByte && lhs.type.size === 1 ? value : undefined;
  }
  if (!isConstant(value)) return undefined;
  const bits = constants.bitsOf(value);
  const byte = bits & 0xffn;
  const ones = (1n << BigInt(lhs.type.size * 8)) / 0xffn;
  return bits === byte * ones ? int(type, byte) : undefined;
}
