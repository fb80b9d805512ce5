/** The contents that a static variable starts with. */
import { printable } from "../../../ir/core/printable.ts";
import { isInvariant } from "../../../ir/core/places.ts";
import type { Initializer, InitializerList } from "../../../ir/core/program.ts";
import { isIntegerLike, sameType, type Type } from "../../../ir/core/types.ts";
import {
  int,
  isPlace,
  type Expression,
  type Operand,
  type Value,
} from "../../../ir/core/values.ts";
import { decodeOperand, NotExpressible, type Scope, type Tables } from "./operands.ts";
import type { RawOperand } from "./unit.ts";

function refuse(): never {
  throw new NotExpressible();
}

export function staticScope(tables: Tables): Scope {
  return {
    ...tables,
    name: refuse,
    local: refuse,
    toValue: (operand) => (isInvariant(operand) ? (operand as Value) : refuse()),
    toPlace: (operand) => (isPlace(operand) ? operand : refuse()),
  };
}

/** Throws `NotExpressible` for what the IR cannot hold. */
export function decodeInitializer(raw: RawOperand, type: Type, scope: Scope): Initializer {
  if (typeof raw === "number" || raw[0] !== "list") {
    const operand = decodeOperand(raw, scope);
    if (operand.kind === "string") {
      return printable({ kind: "string", type, bytes: operand.bytes.slice(0, type.size) });
    }
    const value = computation(operand);
    // A bit-field's initializer has the declared type.
    const differs = value.kind === "int" && isIntegerLike(type) && !sameType(type, value.type);
    return differs ? int(type, value.value) : value;
  }
  const entries: InitializerList["entries"][number][] = [];
  for (const [at, repeat, value] of raw[2]) {
    if (type.kind === "record") {
      const named = scope.types.field(at);
      const { fields } = type.definition;
      const isOwn = scope.types.ownerOf(named) === type.definition;
      const field = isOwn ? named : (fields.find(({ name }) => name === named.name) ?? refuse());
      entries.push({ at: field, value: decodeInitializer(value, field.type, scope) });
    } else if (type.kind === "array" || type.kind === "vector") {
      const element = decodeInitializer(value, type.element, scope);
      entries.push(repeat > 1 ? { at, repeat, value: element } : { at, value: element });
    } else refuse();
  }
  return { kind: "list", type, entries };
}

function computation(operand: Operand): Value | Expression {
  if (operand.kind !== "expression") return isInvariant(operand) ? (operand as Value) : refuse();
  const operands = operand.operands.map(computation);
  const isUseless = operand.op === "convert" && sameType(operand.type, operands[0]!.type);
  return isUseless ? operands[0]! : printable({ ...operand, operands });
}
