/** Shorthands for new statements, to hand to `Func.insertBefore` and its kin. */
import type { Location } from "./location.ts";
import type { Comparison, Operator } from "./operators.ts";
import { computation, reshaped, withOperands } from "./shapes.ts";
import type {
  Assign,
  Call,
  Cond,
  Draft,
  Load,
  Predict,
  Return,
  Store,
  Switch,
} from "./statements.ts";
import type { Place, SsaName, Value, Zero } from "./values.ts";

/** A statement that does nothing, to hold a place for a moment. */
export const PLACEHOLDER: Draft<Predict> = {
  kind: "predict",
  lhs: undefined,
  operands: [],
  predictor: "",
  taken: true,
};

/** Makers of new statements: `fn.insertBefore(call, make.assign(sum, "plus", a, b))`. */
export const make = {
  /** A statement that does nothing, to mark a position for a moment. Remove it afterwards. */
  placeholder(): Draft<Predict> {
    return PLACEHOLDER;
  },

  /** A copy of a statement with another source location. */
  located<D extends Draft>(draft: D, location: Location | undefined): D {
    return reshaped(draft, -1, location, draft.lhs, draft.operands);
  },

  /** `lhs = a + b`, or any other operator. */
  assign(lhs: SsaName, op: Operator, ...operands: Value[]): Draft<Assign> {
    return computation("assign", op, lhs, operands);
  },

  /** `lhs = value`. */
  copy(lhs: SsaName, value: Value): Draft<Assign> {
    return computation("assign", "copy", lhs, [value]);
  },

  /** `lhs = place`, which reads memory. */
  load(lhs: SsaName, place: Place): Draft<Load> {
    return computation("load", undefined, lhs, [place]);
  },

  /** `lhs = value`, which writes memory. A place as the value copies an aggregate. */
  store(lhs: Place, value: Value | Place | Zero): Draft<Store> {
    return computation("store", undefined, lhs, [value]);
  },

  /** `lhs = callee (operands)`. The callee is a pointer to a function. */
  call(lhs: Call["lhs"], callee: Value, ...operands: (Value | Place)[]): Draft<Call> {
    const { type } = callee;
    if (type.kind !== "pointer" || type.target.kind !== "function") {
      throw new TypeError("a callee must be a pointer to a function");
    }
    return withOperands<Draft<Call>>(
      { kind: "call", lhs, callee, signature: type.target, operands },
      lhs,
    );
  },

  /** `if (left op right)`. Its block's "true" and "false" edges say where it goes. */
  cond(op: Comparison, left: Value, right: Value): Draft<Cond> {
    return computation("cond", op, undefined, [left, right]);
  },

  /** `switch (index)`. The cases are on its block's edges. */
  switch(index: Value): Draft<Switch> {
    return computation("switch", undefined, undefined, [index]);
  },

  /** `return value`, or a bare `return`. */
  return(value?: Value | Place): Draft<Return> {
    return computation("return", undefined, undefined, value ? [value] : []);
  },
};
