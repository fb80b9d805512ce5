/** The code that holds accesses to their promises, under `--track-aliasing`. See `../aliasing/`. */
import { isComponent, objectOf } from "../../../ir/core/places.ts";
import type { FunctionDefinition } from "../../../ir/core/program.ts";
import { calleeName, type Call, type Statement } from "../../../ir/core/statements.ts";
import type { IndexRef, Place, SsaName, Value } from "../../../ir/core/values.ts";
import {
  ADDRESS_MASK,
  agreementSlot,
  cells,
  HISTORIES,
  history,
  HISTORY_COUNT,
  HISTORY_SPREAD,
  markSlot,
  TRANSFER,
  TYPES,
} from "../abi.ts";
import { typedAccess, type Access, type TypedAccess } from "../aliasing/access.ts";
import { indexLimit } from "../aliasing/bounds.ts";
import { findOrigins } from "../aliasing/origins.ts";
import { functionKey } from "../symbol-keys.ts";
import {
  i32,
  loadBytes,
  loads,
  storeBytes,
  stores,
  when,
  type Code,
} from "../wasm/instructions.ts";
import type { Context, Plan } from "./context.ts";
import { forgetTypes, pieces, UNROLLED, widened } from "./memory.ts";
import { addressAt, ZERO, type Spot } from "./representation.ts";
import type { Linker } from "./unit.ts";

const ANSWER = loads.i32(ZERO, cells.answer);

/** Where `size` bytes of a place are about to be accessed. With `whole`, all their bits count. */
export function checkPromises(
  c: Context,
  place: Place,
  spot: Spot,
  size: number,
  writes: boolean,
  whole: boolean,
  indexOf: (value: Value) => Code,
): void {
  for (let part = place; isComponent(part); part = part.base)
    if (part.kind === "index") checkIndex(c, place, part, writes, indexOf);
  const statement = c.statement!;
  const doubted =
    statement.kind === "load" && c.plan.doubtful.has(statement.lhs) ? statement.lhs : undefined;
  if (doubted) c.assign(doubted, [ZERO], TYPES);
  // Where no pointer leads to a local, all accesses to it are seen to have one base.
  const object = objectOf(place);
  if (object.kind === "local" && c.plan.frame.objects.get(object)!.tagged === undefined) return;
  if (size === 0) return;

  const access = { definition: c.plan.definition, statement, target: place, writes };
  if (whole) checkExclusive(c, access, addressAt(spot), size, doubted);
  const typed = typedAccess(access, size);
  if (!writes) return typed && checkType(c, typed, spot, doubted);
  // A mark takes two bytes, and a bit-field shares its bytes with other members.
  if (typed && whole && size % 2 === 0) setType(c, typed, spot);
  else forgetTypes(c, spot, size);
}

function checkIndex(
  c: Context,
  place: Place,
  element: IndexRef,
  writes: boolean,
  indexOf: (value: Value) => Code,
): void {
  const limit = indexLimit(element);
  const { index } = element;
  if (limit === undefined) return;
  if (index.kind === "int" && index.value >= 0n && index.value < limit) return;
  const { word } = c;
  const value = indexOf(index);
  c.faultIf(
    limit === Infinity ? word.ltS(value, word.constant(0)) : word.geU(value, word.constant(limit)),
    { kind: "index", place, array: element.base, limit, writes },
    widened(c, value),
  );
}

function setType(c: Context, access: TypedAccess, spot: Spot): void {
  const ask = c.probe({ kind: "store", access }, addressAt(spot));
  if (access.size > UNROLLED * 2) return c.emit(ask);
  const slot = TYPES + markSlot(access.key);
  c.emit(when(i32.ne(loads.i32(ZERO, slot), i32.constant(access.key)), ask));
  for (const [offset, step] of pieces(access.size)) {
    const marks = loadBytes(step)(ZERO, slot + 8);
    c.emit(storeBytes(step)(spot.base, marks, TYPES + spot.offset + offset));
  }
}

function checkType(c: Context, access: TypedAccess, spot: Spot, doubted?: SsaName): void {
  const mark = loadBytes(2)(spot.base, TYPES + spot.offset);
  const agreed = loads.i32(i32.shl(mark, i32.constant(2)), TYPES + agreementSlot(access.key));
  c.body.when(i32.ne(agreed, i32.constant(access.key)), () => {
    c.emit(c.probe({ kind: "read", access, defers: !!doubted }, addressAt(spot)));
    takeDoubt(c, doubted);
  });
}

function takeDoubt(c: Context, name: SsaName | undefined): void {
  if (name) c.body.when(ANSWER, () => c.assign(name, [ANSWER], TYPES));
}

/** `size` is a number, or an `i32`. Of up to 8 bytes, only the first is sure to be looked at. */
function checkExclusive(
  c: Context,
  access: Access,
  start: Code,
  size: number | readonly Code[],
  doubted?: SsaName,
): void {
  const { target, writes } = access;
  const origin = c.plan.origins?.get(target.kind === "bytes" ? target.pointer : target);
  if (!origin) return;
  const mayBeIdle = !writes && target.kind !== "bytes" && objectOf(target).kind === "global";
  const probe = { kind: "exclusive", access, origin, mayBeIdle, defers: !!doubted } as const;
  const number = i32.constant;
  c.body.when(stampOf(c), () => {
    const address = c.keep("i32", start);
    const ask = c.probe(probe, address, typeof size === "number" ? number(size) : size);
    const sitePlusOne = number(c.plan.sites.length);
    const done = c.body.openBlock();
    if (typeof size === "number" && size <= 8) {
      const { at, set } = findHistory(c, address, origin.id);
      c.body.when(i32.eq(at(history.origin), number(origin.id)), () => {
        if (!mayBeIdle) set(writes ? history.write : history.read, sitePlusOne);
        c.body.branch(done);
      });
    }
    c.emit([stores.i32(ZERO, stampOf(c), cells.stamp), ask]);
    takeDoubt(c, doubted);
    c.body.close();
  });
}

/** Reads and writes the fields of an address's entry, which is started afresh if it is stale. */
function findHistory(
  c: Context,
  address: Code,
  origin: number,
): { at: (field: number) => Code; set: (field: number, value: Code) => void } {
  const number = i32.constant;
  const spread = i32.mul(i32.and(address, number(3)), number(HISTORY_SPREAD));
  const index = i32.and(i32.add(i32.lshr(address, number(2)), spread), number(HISTORY_COUNT - 1));
  const entry = c.keep("i32", i32.mul(index, number(history.size)));
  const at = (field: number): Code => loads.i32(entry, TYPES + HISTORIES + field);
  const set = (field: number, value: Code): void =>
    c.emit(stores.i32(entry, value, TYPES + HISTORIES + field));
  const identity = [
    [history.address, address],
    [history.stamp, stampOf(c)],
    [history.frees, loads.i32(ZERO, cells.frees)],
  ] as const;
  const differences = identity.map(([field, value]) => i32.xor(at(field), value));
  c.body.when(
    differences.reduce((a, b) => i32.or(a, b)),
    () => {
      for (const [field, value] of identity) set(field, value);
      set(history.origin, number(origin));
      for (const field of [history.write, history.read, history.otherRead]) set(field, ZERO);
    },
  );
  return { at, set };
}

/** For the bytes that a `memcpy` or `memset` reaches through one of its arguments. */
export function checkBytes(
  c: Context,
  pointer: Value,
  address: Code,
  size: number | readonly Code[],
  writes: boolean,
): void {
  const { definition } = c.plan;
  const target = { kind: "bytes", pointer } as const;
  checkExclusive(c, { definition, statement: c.statement!, target, writes }, address, size);
}

function hasRestrict({ parameters }: FunctionDefinition): boolean {
  return parameters.some(({ type }) => type.kind === "pointer" && type.restrict);
}

function callsAllocator(linker: Linker, statement: Statement): boolean {
  const name = statement.kind === "call" && statement.lhs ? calleeName(statement) : undefined;
  return name !== undefined && linker.facts(functionKey(name)).allocates === true;
}

/** Those of a function that relies on `restrict` or the `malloc` attribute. */
export function originsToWatch(definition: FunctionDefinition, linker: Linker): Plan["origins"] {
  if (!linker.tracksAliasing) return undefined;
  const relies =
    hasRestrict(definition) ||
    definition.blocks.some(({ statements }) =>
      statements.some((statement) => callsAllocator(linker, statement)),
    );
  const origins = relies ? findOrigins(definition, linker.symbols) : undefined;
  return origins?.size ? origins : undefined;
}

/** That of this call of the function, or 0 while it is not watched. */
function stampOf(c: Context): Code {
  return loads.i32(c.base.get, c.plan.watchOffset!);
}

function takeStamp(c: Context): void {
  const next = i32.add(loads.i32(ZERO, cells.lastStamp), i32.constant(1));
  c.emit(stores.i32(ZERO, next, cells.lastStamp));
  c.emit(stores.i32(c.base.get, loads.i32(ZERO, cells.lastStamp), c.plan.watchOffset!));
}

export function startWatching(c: Context): void {
  if (c.plan.watchOffset === undefined) return;
  if (hasRestrict(c.plan.definition)) takeStamp(c);
  else c.emit(stores.i32(c.base.get, ZERO, c.plan.watchOffset));
}

export function beforeAllocator(c: Context, call: Call): void {
  if (c.plan.watchOffset === undefined || !callsAllocator(c.linker, call)) return;
  c.emit(c.probe({ kind: "allocating" }, ZERO));
  c.emit(stores.i32(c.base.get, ANSWER, c.plan.watchOffset + 4));
}

/** A block that the heap made during the call is fresh. Any other result has to be watched. */
export function afterAllocator(c: Context, call: Call): void {
  if (c.plan.watchOffset === undefined || !callsAllocator(c.linker, call)) return;
  const address = i32.and(loads.i32(ZERO, TRANSFER), i32.constant(ADDRESS_MASK));
  const before = loads.i32(c.base.get, c.plan.watchOffset + 4);
  c.emit(c.probe({ kind: "allocated" }, address, before));
  c.body.when(i32.or(ANSWER, stampOf(c)), () => takeStamp(c));
}
