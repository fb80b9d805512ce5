/** A way to follow a run statement by statement. It is many times slower, and not public. */
import type { BlockId, FunctionDefinition } from "../../ir/core/program.ts";
import type { Statement } from "../../ir/core/statements.ts";
import type { Place, SsaName } from "../../ir/core/values.ts";

/** A point of a function. `names` are the integers and pointers whose values are shown there. */
export type Observation =
  | { readonly kind: "entry" }
  | {
      readonly kind: "statement";
      readonly statement: Statement;
      readonly names: readonly SsaName[];
    }
  | {
      readonly kind: "edge";
      readonly from: BlockId;
      readonly to: BlockId;
      readonly names: readonly SsaName[];
    }
  | {
      readonly kind: "access";
      readonly statement: Statement;
      readonly place: Place;
      readonly size: number;
      readonly writes: boolean;
    };

export interface Observer {
  /**
   * `frame` is less for a callee than for its caller. `address` is that of an access. `valueOf`
   * takes an index into `names`, and gives nothing for a value with uninitialized bits.
   */
  at(
    point: Observation,
    definition: FunctionDefinition,
    frame: number,
    address: number,
    valueOf: (index: number) => bigint | undefined,
  ): void;
  /** An access by a function of the library, whose own `frame` would be this. */
  libraryAccess(frame: number, address: number, size: number, writes: boolean): void;
  /** Bytes become part of a new object. */
  created(address: number, size: number): void;
}

/** The values of `names` lie this far apart in `SCRATCH`, each with a flag for unset bits after it. */
export const VALUE_SPACING = 32;
export const UNSET_FLAG = 16;
