/**
 * The table of builtins. To add one, write its row in the file for its kind, such as `strings.ts`;
 * `builtin.ts` explains the columns. A new file of rows joins `rows` below.
 */
import { allocationRows } from "./allocation.ts";
import { arithmeticRows } from "./arithmetic.ts";
import type { BuiltinFacts, BuiltinType } from "./builtin.ts";
import { controlRows } from "./control.ts";
import { internalRows } from "./internal.ts";
import { outputRows } from "./output.ts";
import type { Row } from "./rows.ts";
import { stringRows } from "./strings.ts";

const rows = {
  ...stringRows,
  ...allocationRows,
  ...outputRows,
  ...controlRows,
  ...arithmeticRows,
  ...internalRows,
};

/** The functions that have a `_chk` form, such as `__memcpy_chk`. */
const FORTIFIED = [
  ...(["memcpy", "memmove", "mempcpy", "memset"] as const),
  ...(["strcpy", "stpcpy", "strcat", "strncpy", "stpncpy", "strncat"] as const),
  ...(["sprintf", "snprintf", "vsprintf", "vsnprintf"] as const),
] satisfies (keyof typeof rows)[];

/** The name of a builtin, without `__builtin_`. An internal function keeps its dot. */
export type BuiltinName = keyof typeof rows | `__${(typeof FORTIFIED)[number]}_chk`;

/** A function of C's library, a builtin of GCC's or one of its internal functions. */
export interface Builtin extends BuiltinFacts {
  readonly name: BuiltinName;
  /** The result is fresh memory. That of `realloc` is not: it may be the old block. */
  readonly allocates: boolean;
  /** Present for a `_chk` form, whose accesses are found in the plain function's row. */
  readonly fortifies: Fortification | undefined;
}

/** How a `_chk` form, which `_FORTIFY_SOURCE` makes of a call, differs from the plain function. */
export interface Fortification {
  readonly plain: Builtin;
  /** The argument that holds the size of the destination. */
  readonly objectSize: number;
  /** How many arguments the plain function lacks. `objectSize` is the last of them. */
  readonly added: number;
}

function complete(name: BuiltinName, row: Row, fortifies?: Fortification): Builtin {
  return {
    name,
    effects: row.effects,
    signature: row.signature,
    reads: row.reads ?? [],
    writes: row.writes ?? [],
    stores: row.stores,
    mayOverlap: row.mayOverlap ?? false,
    returnsArgument: row.returnsArgument ?? false,
    computes: row.computes,
    allocation: row.allocation,
    allocates: row.allocation !== undefined && !row.frees,
    frees: row.frees ?? false,
    format: row.format,
    setsErrno: row.setsErrno ?? false,
    mayFail: row.mayFail ?? false,
    noreturn: row.noreturn ?? false,
    returnsTwice: row.returnsTwice ?? false,
    cold: row.cold ?? false,
    reserved: row.reserved ?? false,
    fortifies,
  };
}

/** A flag and the size come before a format. Elsewhere the size comes last. */
function fortified(name: BuiltinName, plain: Builtin): Builtin {
  const { format, returnsArgument } = plain;
  const signature = plain.signature!;
  const added: BuiltinType[] = format ? ["int", "size"] : ["size"];
  const start = format?.argument ?? signature.parameters.length;
  const row: Row = {
    // It aborts on an overrun, so no pass may take it for a plain store.
    effects: "any",
    signature: { ...signature, parameters: signature.parameters.toSpliced(start, 0, ...added) },
    format: format && { ...format, argument: format.argument + added.length },
    returnsArgument,
  };
  return complete(name, row, { plain, objectSize: start + added.length - 1, added: added.length });
}

function build(): Map<BuiltinName, Builtin> {
  const table = new Map<BuiltinName, Builtin>();
  for (const [name, row] of Object.entries(rows) as [BuiltinName, Row][])
    table.set(name, complete(name, row));
  for (const plain of FORTIFIED)
    table.set(`__${plain}_chk`, fortified(`__${plain}_chk`, table.get(plain)!));
  return table;
}

export const builtinTable: ReadonlyMap<BuiltinName, Builtin> = build();
