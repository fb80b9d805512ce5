/** An access as the checks of `--track-aliasing` know it. */
import {
  accessPathOf,
  pathKey,
  pathsMayAlias,
  type AccessPath,
} from "../../../ir/analysis/alias/type-based.ts";
import { formatLocation } from "../../../ir/core/location.ts";
import { objectOf, rootOf } from "../../../ir/core/places.ts";
import type { FunctionDefinition } from "../../../ir/core/program.ts";
import type { Statement } from "../../../ir/core/statements.ts";
import type { Place, Value } from "../../../ir/core/values.ts";
import { formatOperand, formatType } from "../../../ir/text/dump/print/format.ts";

export interface Access {
  readonly definition: FunctionDefinition;
  readonly statement: Statement;
  /** A place, or the pointer to the bytes of a `memcpy` or `memset`. */
  readonly target: Place | { readonly kind: "bytes"; readonly pointer: Value };
  readonly writes: boolean;
}

export interface TypedAccess extends Access {
  readonly target: Place;
  readonly size: number;
  readonly path: AccessPath;
  /** It is to a variable by its name. */
  readonly named: boolean;
  /** Not 0. Each store has its own, and reads that agree with the same stores share one. */
  readonly key: number;
}

const readKeys = new Map<string, number>();
let storesMade = 0;

/** Nothing if it is of a type that may alias any other. */
export function typedAccess(
  access: Access & { readonly target: Place },
  size: number,
): TypedAccess | undefined {
  if (!access.definition.semantics.strictAliasing) return undefined;
  const path = accessPathOf(access.target);
  if (path.base.id === 0) return undefined;
  const { kind } = objectOf(access.target);
  const named = kind !== "mem" && kind !== "targetMem";
  if (access.writes) return { ...access, size, path, named, key: ++storesMade };
  const text = `${pathKey(path)} ${path.loneCharacter} ${named}`;
  if (!readKeys.has(text)) readKeys.set(text, readKeys.size + 1);
  return { ...access, size, path, named, key: readKeys.get(text)! };
}

/** As `Aliasing.mayFlow` for the same bytes: two accesses by name have the same base. */
export function agrees(store: TypedAccess, read: TypedAccess): boolean {
  return (store.named && read.named) || pathsMayAlias(store.path, read.path);
}

/** `the write of 'p_1->x'` */
export function nameAccess({ target, writes }: Access): string {
  const verb = writes ? "write" : "read";
  return target.kind === "bytes"
    ? `the ${verb} through '${formatOperand(target.pointer)}'`
    : `the ${verb} of '${formatOperand(target)}'`;
}

/** `the write of 'p_1->x' in 'f' at f.c:3:8` */
export function placeAccess(access: Access): string {
  const { location } = access.statement;
  const at = location ? ` at ${formatLocation(location)}` : "";
  return `${nameAccess(access)} in '${access.definition.name}'${at}`;
}

/** `'int'` for `*p`, and `member 'a.x' of 'struct S'` for `p->a.x`. */
export function nameType({ target, path }: TypedAccess): string {
  const root = rootOf(target);
  let type = root.kind === "mem" || root.kind === "targetMem" ? root.aliasType.target : root.type;
  while (type.kind === "array") type = type.element;
  const members = path.steps.map(({ field }) => field.name).join(".");
  return `${members && `member '${members}' of `}'${formatType(type)}'`;
}
