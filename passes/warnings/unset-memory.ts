/** Loads of memory that no path has written, and calls that are given it to read. */
import {
  aliasing,
  builtins,
  calleeName,
  hasAttribute,
  isPlace,
  memorySsa,
  places,
  types,
} from "../../ir/index.ts";
import type { Call, Func, Local, Place, Statement } from "../../ir/index.ts";
import { libraryCall } from "../toolkit/index.ts";
import type { Warner } from "./warner.ts";

export interface MemoryRead {
  readonly place: Place;
  /** The variable, or the call that allocated the memory. */
  readonly owner: Local | Call;
  /** False for a pointer to `const`, which the callee need not read through. */
  readonly isSure: boolean;
}

const WRITES_OUT = /^(__builtin_)?(fwrite|fputs)(_unlocked)?$/;

/** The reads of a statement that are worth following. */
export function memoryReads(warner: Warner, statement: Statement, isLate: boolean): MemoryRead[] {
  if (statement.kind === "call") return passed(warner.fn, statement);
  const source =
    statement.kind === "load" || statement.kind === "store" ? statement.operands[0] : undefined;
  if (!source || !isPlace(source) || source.type.size === 0) return [];
  // What `sra` leaves of a struct's copy may be only the padding.
  if (statement.kind === "store" && isLate && places.objectOf(source).kind === "local") return [];
  return loaded(warner, source, statement);
}

function loaded({ fn, sizes }: Warner, place: Place, load: Statement): MemoryRead[] {
  if (place.kind === "bits" || place.type.kind === "vector" || places.isVolatile(place)) return [];
  const object = places.objectOf(place);
  if (object.kind === "local") return [{ place, owner: object, isSure: true }];
  if (places.rootOf(place).kind !== "mem") return [];
  const [pointee, other] = sizes.pointees(place, load);
  const call = other ? undefined : pointee?.call;
  const builtin = call && builtins.of(call, fn.program);
  const isFresh = builtin?.allocation?.contents === "unset" && builtin.name !== "aligned_alloc";
  return call && isFresh ? [{ place, owner: call, isSure: true }] : [];
}

function passed(fn: Func, call: Call): MemoryRead[] {
  const callee = fn.program.function(calleeName(call) ?? "");
  if (callee && hasAttribute(callee, "const")) return [];
  const builtin = libraryCall(fn, call)?.builtin;
  // Copying what is unset does no harm yet, and some builtins only look at the pointer.
  if (builtin?.stores === "copy" && builtin.reads[0]!.extent === "counted") return [];
  if (builtin?.effects === "const" || builtin?.name === "prefetch") return [];
  return call.signature.parameters.flatMap((parameter, i): MemoryRead[] => {
    const argument = call.operands[i];
    if (argument?.kind !== "address" || parameter.kind !== "pointer") return [];
    const owner = places.objectOf(argument.place);
    if (owner.kind !== "local" || owner.type.size === 0 || places.isVolatile(owner)) return [];
    if ((places.extentOf(argument.place).offset ?? 0) >= owner.type.size * 8) return [];
    const mode = callee?.attributes.find(
      ({ name, arguments: given }) => name === "access" && given[1] === i + 1,
    )?.arguments[0];
    const isRead = mode ? mode === "read_only" || mode === "read_write" : parameter.target.const;
    const isSure =
      mode === "read_only" || builtin !== undefined || WRITES_OUT.test(callee?.name ?? "");
    return isRead ? [{ place: owner, owner, isSure }] : [];
  });
}

export function isNeverWritten(fn: Func, at: Statement, { place, owner }: MemoryRead): boolean {
  const [ssa, alias] = [memorySsa(fn), aliasing(fn)];
  const reference = alias.reference(place);
  const budget = { steps: 64 };
  const isBirth = ({ id }: Statement): boolean => owner.kind === "call" && id === owner.id;
  // A write of another type sets the variable too, so `reachingWrite` would see too little.
  const writes = ({ statement }: { readonly statement: Statement }): boolean =>
    isBirth(statement) || alias.mayWrite(statement, reference);
  let state = ssa.before(at);
  while (state && state.kind !== "entry" && budget.steps-- > 0) {
    if (state.kind !== "write") state = ssa.skipPhi(state, writes, budget);
    else if (writes(state)) return isBirth(state.statement);
    else state = state.previous;
  }
  return state?.kind === "entry" && owner.kind === "local";
}

/** As the source has it. `name` is that of the pointer to allocated memory. */
export function spelled(place: Place, name: string): string {
  if (place.kind === "mem" && places.objectOf(place).kind !== "local") {
    const { offset, type } = place;
    const isElement = offset > 0 && !types.isAggregate(type) && offset % type.size === 0;
    return isElement ? `${name}[${offset / type.size}]` : `*${name}`;
  }
  if (place.kind !== "field" && place.kind !== "index") return name;
  const base = spelled(place.base, name);
  if (place.kind === "index")
    return place.index.kind === "int" ? `${base}[${place.index.value}]` : base;
  return `${base.startsWith("*") ? `${base.slice(1)}->` : `${base}.`}${place.field.name}`;
}
