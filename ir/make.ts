/** Shorthands for new statements, to hand to `Func.insertBefore` and its kin. */
import type { Comparison, Operator } from "./operators.ts";
import type { Assign, Call, Cond, Draft, Load, Return, Store, Switch } from "./statements.ts";
import type { Place, SsaName, Value, Zero } from "./values.ts";

export const make = {
  assign(lhs: SsaName, op: Operator, ...operands: Value[]): Draft<Assign> {
    return { kind: "assign", op, lhs, operands };
  },

  copy(lhs: SsaName, value: Value): Draft<Assign> {
    return { kind: "assign", op: "copy", lhs, operands: [value] };
  },

  load(lhs: SsaName, place: Place): Draft<Load> {
    return { kind: "load", lhs, operands: [place] };
  },

  store(lhs: Place, value: Value | Place | Zero): Draft<Store> {
    return { kind: "store", lhs, operands: [value] };
  },

  call(lhs: Call["lhs"], callee: Value, ...operands: (Value | Place)[]): Draft<Call> {
    const { type } = callee;
    if (type.kind !== "pointer" || type.target.kind !== "function") {
      throw new TypeError("a callee must be a pointer to a function");
    }
    return { kind: "call", lhs, callee, signature: type.target, operands };
  },

  cond(op: Comparison, left: Value, right: Value): Draft<Cond> {
    return { kind: "cond", op, lhs: undefined, operands: [left, right] };
  },

  switch(index: Value): Draft<Switch> {
    return { kind: "switch", lhs: undefined, operands: [index] };
  },

  return(value?: Value | Place): Draft<Return> {
    return { kind: "return", lhs: undefined, operands: value ? [value] : [] };
  },
};
