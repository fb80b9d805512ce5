/**
 * Builds the common statements in four layouts. V8 reads a field several times as fast where it
 * meets at most four, and each `{ ...statement, lhs }` would make one more.
 */
import type { Location } from "./location.ts";
import { EmptyStatement } from "./printable.ts";
import type { Asm, Assign, Call, Clobber, DebugBind, Draft } from "./statements.ts";
import type { Opaque, Predict } from "./statements.ts";
import type { Operand } from "./values.ts";

type Fields<S> = Omit<S, "kind" | "id" | "location" | "lhs" | "operands">;
type AnyFields = Partial<
  Fields<Assign> & Fields<Call> & Fields<Clobber> & Fields<Predict> & Fields<DebugBind>
> &
  Partial<Fields<Asm> & Fields<Opaque>>;

/** A copy of a draft, with these in place of its own. */
export function reshaped<D extends Draft>(
  draft: D,
  id: number,
  location: Location | undefined,
  lhs: Operand | undefined,
  operands: readonly Operand[],
): D {
  const { kind } = draft;
  const fields = draft as AnyFields;
  let made: object;
  switch (kind) {
    case "call": {
      const { callee, signature, tail, forwardsVarargs } = fields;
      made = { kind, id, location, lhs, operands, callee, signature, tail, forwardsVarargs };
      break;
    }
    case "clobber":
    case "predict":
    case "debug": {
      const { endOfLife, predictor, taken, variable } = fields;
      made = { kind, id, location, lhs, operands, endOfLife, predictor, taken, variable };
      break;
    }
    case "asm":
    case "opaque":
      made = { ...draft, id, location, lhs, operands };
      break;
    default: {
      const op = kind === "assign" || kind === "cond" ? fields.op : undefined;
      return computation(kind, op, lhs, operands, id, location);
    }
  }
  return Object.assign(new EmptyStatement(), made) as D;
}

/** A statement of a kind that has no field of its own but `op`. */
export function computation<D extends Draft>(
  kind: D["kind"],
  op: Assign["op"] | undefined,
  lhs: Operand | undefined,
  operands: readonly Operand[],
  id: number = -1,
  location?: Location,
): D {
  const made = new EmptyStatement() as Record<string, unknown>;
  made.kind = kind;
  made.id = id;
  made.location = location;
  made.lhs = lhs;
  made.operands = operands;
  if (op) made.op = op;
  return made as D;
}

/** A copy of a statement or draft that writes and reads something else. */
export function withOperands<D extends Draft>(
  draft: D,
  lhs: D["lhs"],
  operands: readonly Operand[] = draft.operands,
): D {
  return reshaped(draft, (draft as { id?: number }).id ?? -1, draft.location, lhs, operands);
}
