/** GCC's trees as the IR's values and places. */
import { printable } from "../../../ir/core/printable.ts";
import { cTypes } from "../../../ir/core/layout.ts";
import type { Operator } from "../../../ir/core/operators.ts";
import {
  addressOf,
  fieldOf,
  isComponent,
  isInvariant,
  isVolatile,
  memory,
  rootOf,
} from "../../../ir/core/places.ts";
import {
  isAggregate,
  isIntegerLike,
  pointerTo,
  sameType,
  unqualified,
  voidType,
  withQualifier,
  type Field,
  type FloatType,
  type PointerType,
  type Type,
} from "../../../ir/core/types.ts";
import {
  int,
  isPlace,
  type CompositeConstant,
  type Expression,
  type Local,
  type Operand,
  type Place,
  type SsaName,
  type Value,
} from "../../../ir/core/values.ts";
import { isPackedMask, maskBits } from "./masks.ts";
import type { SymbolTable } from "./symbols.ts";
import { type TypeTable } from "./types.ts";
import type { RawInteger, RawOperand, RawTree } from "./unit.ts";

export interface Tables {
  readonly types: TypeTable;
  readonly symbols: SymbolTable;
  readonly constants: readonly Value[];
}

/** What the trees of one function, debug bind or initializer are read against. */
export interface Scope extends Tables {
  name(version: number): SsaName;
  local(index: number): Local;
  /** Computes what stands where the IR wants a plain value. */
  toValue(operand: Operand): Value;
  /** Puts in memory what stands where the IR wants a place. */
  toPlace(operand: Operand): Place;
}

/** Thrown where no statement can be added to compute something. */
export class NotExpressible extends Error {}

/** The tree as it stands, which may be a nested computation. */
export function decodeOperand(raw: RawOperand, scope: Scope): Operand {
  if (typeof raw === "number") return decodeValue(raw, scope);
  const { types } = scope;
  switch (raw[0]) {
    case "float": {
      const type = unqualified(types.at(raw[1])) as FloatType;
      return printable({ kind: "float", type, bits: BigInt(raw[2]) });
    }
    case "literal":
      return printable({ kind: "literal", type: types.at(raw[1]), text: raw[2] });
    case "string": {
      const type = types.at(raw[1]);
      return printable({
        kind: "string",
        type,
        bytes: type.size ? raw[2].slice(0, type.size) : raw[2],
      });
    }
    case "composite": {
      const [, type, lanes] = raw;
      const elements = lanes.map((lane) => decodeOperand(lane, scope));
      const constant = {
        kind: "composite",
        type: unqualified(types.at(type)),
        elements,
      };
      return printable(constant as CompositeConstant);
    }
    case "symbol": {
      const place = scope.symbols.place(raw[1]);
      if (!place) throw new NotExpressible();
      return place;
    }
    case "local":
      return scope.local(raw[1]);
    case "label":
      return printable({
        kind: "label",
        type: voidType,
        name: raw[1],
        owner: scope.symbols.name(raw[2]),
      });
    case "address":
      return addressOf(decodePlace(raw[1], scope), types.layout);
    case "mem":
      return decodeMemory(raw, scope);
    case "field": {
      const base = viewedAs(decodePlace(raw[2], scope), types.at(raw[1]));
      const place = fieldOf(base, ownField(base.type, raw[3], types));
      return raw[4] === undefined
        ? place
        : printable({ ...place, extraOffset: decodeValue(raw[4], scope) });
    }
    case "index": {
      const base = decodePlace(raw[2], scope);
      const own = base.type.kind === "array" ? base.type.element : undefined;
      const type = own && sameType(own, types.at(raw[1])) ? own : types.at(raw[1]);
      const place = printable({ kind: "index", type, base, index: decodeValue(raw[3], scope) });
      return raw[4] === undefined
        ? place
        : printable({ ...place, stride: decodeValue(raw[4], scope) });
    }
    case "bits": {
      const [, index, , bits, offset] = raw;
      const type = types.at(index);
      const base = decodeOperand(raw[2], scope);
      if (isPackedMask(base.type) || isPackedMask(type)) {
        return maskBits(scope.toValue(base), type, (each) => scope.toValue(each), offset, bits);
      }
      if (inMemory(base, type)) {
        return printable({ kind: "bits", type, base: scope.toPlace(base), bits, offset });
      }
      const position = cTypes(types.layout).unsigned;
      return operation("bit_field_ref", type, [base, int(position, bits), int(position, offset)]);
    }
    case "realpart":
    case "imagpart":
    case "view_convert": {
      const type = types.at(raw[1]);
      const inner = decodeOperand(raw[2], scope);
      if ((isPackedMask(inner.type) || isPackedMask(type)) && !sameType(inner.type, type)) {
        return maskBits(scope.toValue(inner), type, (each) => scope.toValue(each));
      }
      if (!inMemory(inner, type)) return operation(raw[0], type, [inner]);
      const base = scope.toPlace(inner);
      if (raw[0] === "view_convert") return printable({ kind: "view", type, base });
      return printable({ kind: "part", type, base, part: raw[0] === "realpart" ? "real" : "imag" });
    }
    case "volatile":
      return withVolatileRoot(decodePlace(raw[1], scope), types);
    case "list": {
      const type = types.at(raw[1]);
      if (type.kind === "complex" && raw[2].length === 0) return zeroComplex(type);
      if (type.kind !== "vector" && raw[2].length === 0) return printable({ kind: "zero", type });
      const lanes = raw[2].map((entry) => decodeOperand(entry[2], scope));
      return operation("constructor", type, lanes);
    }
    case "op": {
      const operands = raw[3].map((each) => decodeOperand(each, scope));
      return operation(raw[2], types.at(raw[1]), operands);
    }
  }
}

export function decodeValue(raw: RawOperand, scope: Scope): Value {
  if (typeof raw !== "number") return scope.toValue(decodeOperand(raw, scope));
  return raw < 0 ? scope.constants[~raw]! : scope.name(raw);
}

export function decodeConstant(type: Type, value: RawInteger): Value {
  if (isIntegerLike(type)) return int(unqualified(type), BigInt(value));
  return printable({ kind: "literal", type, text: String(value) });
}

export function decodePlace(raw: RawOperand, scope: Scope): Place {
  return scope.toPlace(decodeOperand(raw, scope));
}

/** Its operands may still be places, which whoever takes it apart must load or refuse. */
export function operation(op: Operator, type: Type, operands: readonly Operand[]): Expression {
  return printable({ kind: "expression", type, op, operands: operands as Expression["operands"] });
}

function inMemory(base: Operand, type: Type): boolean {
  return isPlace(base) || base.kind === "zero" || isAggregate(type);
}

function zeroComplex(type: Type & { kind: "complex" }): CompositeConstant {
  const { element } = type;
  const zero =
    element.kind === "float"
      ? printable({ kind: "float", type: element, bits: 0n })
      : int(element, 0);
  return printable({ kind: "composite", type, elements: [zero, zero] });
}

function viewedAs(base: Place, record: Type): Place {
  return sameType(base.type, record) ? base : printable({ kind: "view", type: record, base });
}

/** GCC may name the member of another record that is laid out alike. */
function ownField(record: Type, uid: number, types: TypeTable): Field {
  const field = types.field(uid);
  if (record.kind !== "record" || types.ownerOf(field) === record.definition) return field;
  return record.definition.fields[types.ownerOf(field).fields.indexOf(field)] ?? field;
}

function decodeMemory(raw: RawTree & { 0: "mem" }, scope: Scope): Place {
  const { types } = scope;
  const type = types.at(raw[1]);
  const aliasType = unqualified(types.at(raw[4])) as PointerType;
  const { sizetype } = cTypes(types.layout);
  const wide = (value: RawInteger): Value => int(sizetype, BigInt(value));
  let pointer = decodeValue(raw[2], scope);
  let offset = raw[3];
  // Offsets are counted in bits elsewhere, which must stay exact.
  if (typeof offset === "string" || Math.abs(offset) >= 2 ** 49) {
    pointer = scope.toValue(operation("pointer_plus", pointer.type, [pointer, wide(offset)]));
    offset = 0;
  }
  if (!raw[5]) return memory(type, pointer, offset, aliasType);

  let index = raw[5][0] === null ? undefined : decodeValue(raw[5][0], scope);
  const index2 = raw[5][2] === null ? undefined : decodeValue(raw[5][2], scope);
  let step = raw[5][1];
  if (typeof step === "string") {
    const factor = index && isIntegerLike(index.type) && int(index.type, BigInt(step));
    if (index && factor) index = scope.toValue(operation("mult", index.type, [index, factor]));
    step = 1;
  }
  return printable({ kind: "targetMem", type, pointer, offset, aliasType, index, step, index2 });
}

/** GCC flags the access, where the IR reads the types; they differ once GCC has folded a cast. */
function withVolatileRoot(place: Place, types: TypeTable): Place {
  if (isVolatile(place)) return place;
  const root = rootOf(place);
  const type = withQualifier(root.type, "volatile");
  const { layout } = types;
  const changed: Place =
    root.kind === "mem" || root.kind === "targetMem"
      ? printable({ ...root, type })
      : memory(type, addressOf(root, layout), 0, pointerTo(root.type, layout));
  const rebuild = (piece: Place): Place =>
    isComponent(piece) ? { ...piece, base: rebuild(piece.base) } : changed;
  return rebuild(place);
}

/** Whether an operand can stand anywhere that a value can. */
export function isPlainValue(operand: Operand): operand is Value {
  return operand.kind === "ssa" || isInvariant(operand);
}
