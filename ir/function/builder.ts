import { make } from "../core/make.ts";
import { isComparison, type Operator } from "../core/operators.ts";
import type { Draft, Statement } from "../core/statements.ts";
import { boolType, sameType, unqualified, type Type } from "../core/types.ts";
import { int, type Place, type SsaName, type Value } from "../core/values.ts";
import type { Block } from "./block.ts";
import type { Placed } from "./body.ts";
import type { Func } from "./func.ts";

/** Where a builder puts its statements, one after the other. */
export type Position =
  { readonly before: Statement } | { readonly after: Statement } | { readonly atEnd: Block };

/** Adds computations to a function, making a new name for each result. */
export class Builder {
  readonly #fn: Func;
  #position: Position;

  constructor(fn: Func, position: Position) {
    this.#fn = fn;
    this.#position = position;
  }

  add<D extends Draft>(draft: D): Placed<D> {
    const position = this.#position;
    if ("before" in position) return this.#fn.insertBefore(position.before, draft);
    if ("atEnd" in position) return this.#fn.append(position.atEnd, draft);
    const statement = this.#fn.insertAfter(position.after, draft);
    this.#position = { after: statement };
    return statement;
  }

  /** `op (operands)`, with the type of the first operand, or `_Bool` for a comparison. */
  compute(op: Operator, first: Value, ...rest: Value[]): SsaName {
    const type = isComparison(op) ? boolType : unqualified((op === "cond" ? rest[0]! : first).type);
    return this.computeAs(type, op, first, ...rest);
  }

  computeAs(type: Type, op: Operator, ...operands: Value[]): SsaName {
    return this.add(make.assign(this.#fn.newName(type), op, ...operands)).lhs;
  }

  /** `(type) value`, with no statement where none is needed. */
  convert(type: Type, value: Value): Value {
    if (sameType(type, value.type)) return value;
    if (value.kind === "int" && (type.kind === "integer" || type.kind === "pointer")) {
      return int(type, value.value);
    }
    const [toFloat, fromFloat] = [type.kind === "float", value.type.kind === "float"];
    const op = toFloat === fromFloat ? "convert" : toFloat ? "float" : "fix_trunc";
    return this.computeAs(type, op, value);
  }

  load(place: Place): SsaName {
    return this.add(make.load(this.#fn.newName(unqualified(place.type)), place)).lhs;
  }
}
