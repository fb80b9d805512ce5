/** What the compiler needs from the runtime, and what it leaves for it. */
import type { DataLayout } from "../../../ir/core/layout.ts";
import type { Operator } from "../../../ir/core/operators.ts";
import type { Statement } from "../../../ir/core/statements.ts";
import type { Symbols } from "../../../ir/core/symbols.ts";
import type { Type } from "../../../ir/core/types.ts";
import type { Place } from "../../../ir/core/values.ts";
import type { Access, TypedAccess } from "../aliasing/access.ts";
import type { Origin } from "../aliasing/origins.ts";
import type { StopReason } from "../api.ts";
import type { Observation } from "../observer.ts";

/** A variable, function or string as compiled code sees it. Equal facts give equal code. */
export interface SymbolFacts {
  /** 0 for a weak symbol that nothing defines. */
  readonly pointer: number;
  /** How many bytes may be accessed with no look at their tags. */
  readonly size: number;
  readonly writable: boolean;
  /** Who provides a function. Only what the library provides is compiled in line. */
  readonly provider: "program" | "library" | "user" | "none";
  /** With `tracksAliasing`: a function that is not the library's has the `malloc` attribute. */
  readonly allocates?: boolean;
}

export interface Linker {
  readonly layout: DataLayout;
  readonly symbols: Symbols;
  readonly tracksUnset: boolean;
  readonly tracksAliasing: boolean;
  /** Whether an `Observer` follows the run. */
  readonly observed: boolean;
  /** `key` is from `symbolKey`. */
  facts(key: string): SymbolFacts;
}

/** An operator that is rare or hard enough to be left to JavaScript. */
export interface Computation {
  readonly op: Operator | "fma";
  readonly type: Type;
  readonly operands: readonly Type[];
}

export type Fault =
  | { readonly kind: "stop"; readonly reason: StopReason; readonly message: string }
  | { readonly kind: "abort" }
  | { readonly kind: "steps" }
  | {
      readonly kind: "access";
      readonly size: number | undefined;
      readonly writes: boolean;
      readonly object?: string | undefined;
    }
  | {
      readonly kind: "index";
      readonly place: Place;
      readonly array: Place;
      readonly limit: number;
      readonly writes: boolean;
    };

/** What compiled code asks `AliasingTracker`. With `defers`, an alarm comes back as a doubt. */
export type AliasingProbe =
  | { readonly kind: "store"; readonly access: TypedAccess }
  | { readonly kind: "read"; readonly access: TypedAccess; readonly defers: boolean }
  | ExclusiveProbe
  | { readonly kind: "allocating" | "allocated" | "use" };

export interface ExclusiveProbe {
  readonly kind: "exclusive";
  readonly access: Access;
  readonly origin: Origin;
  /** A read of a variable may have been moved out of its guard, so a later write ignores it. */
  readonly mayBeIdle: boolean;
  readonly defers: boolean;
}

/** What compiled code shows an `Observer`. The last two have an address and a size. */
export type ObserverProbe =
  Observation | { readonly kind: "created" } | { readonly kind: "bytes"; readonly writes: boolean };

/** A point at which compiled code calls out. */
export interface Site {
  readonly statement: Statement | undefined;
  /** Steps that were taken and are not yet off the fuel. */
  readonly steps: number;
  readonly fault?: Fault;
  readonly computation?: Computation;
  readonly probe?: AliasingProbe | ObserverProbe;
}

/** How far apart the operands of a `Computation` lie, in bytes. */
export function operandSpacing({ operands }: Computation): number {
  return Math.max(32, ...operands.map(({ size }) => size));
}
