/** The names, variables and temporaries of a function that is being read. */
import { printable } from "../../../ir/core/printable.ts";
import type { Block } from "../../../ir/function/block.ts";
import type { Func } from "../../../ir/function/func.ts";
import type { Location } from "../../../ir/core/location.ts";
import { make } from "../../../ir/core/make.ts";
import type { Draft } from "../../../ir/core/statements.ts";
import {
  isAggregate,
  isIntegerLike,
  sameType,
  unqualified,
  type Type,
} from "../../../ir/core/types.ts";
import { int, isPlace, local } from "../../../ir/core/values.ts";
import type { Local, Operand, Place, SsaName, Value } from "../../../ir/core/values.ts";
import { isPlainValue, NotExpressible, type Scope, type Tables } from "./operands.ts";
import type { SymbolTable } from "./symbols.ts";
import type { TypeTable } from "./types.ts";
import type { RawFunction } from "./unit.ts";

/** Adds statements at the end of `block`, splitting what GIMPLE nests and the IR does not. */
export class BodyScope implements Scope {
  readonly fn: Func;
  readonly types: TypeTable;
  readonly symbols: SymbolTable;
  readonly constants: readonly Value[];
  block: Block;
  location: Location | undefined;
  readonly #locals: readonly Local[];
  readonly #names: (SsaName | undefined)[];
  #spills = 0;

  constructor(
    fn: Func,
    unit: Tables,
    names: RawFunction[4],
    locals: readonly Local[],
    isConverted: (variable: Local) => boolean,
  ) {
    this.fn = fn;
    this.types = unit.types;
    this.symbols = unit.symbols;
    this.constants = unit.constants;
    this.block = fn.entry;
    this.#locals = locals;
    this.#names = names.map((raw, version) => {
      if (!raw) return undefined;
      const type = unit.types.at(raw[0]);
      const from = typeof raw[2] === "number" ? locals[raw[2]]! : raw[2];
      if (!raw[1]) return fn.newName(type, from, version);
      if (typeof from !== "object") return fn.undefinedName(type, from, version);
      if (isConverted(from)) return fn.newName(type, from, version);
      if (fn.existingDefaultName(from)) return fn.undefinedName(type, from.name, version);
      return fn.defaultName(from, version);
    });
    fn.versionLimit = Math.max(fn.versionLimit, names.length);
  }

  name(version: number): SsaName {
    const name = this.#names[version];
    if (!name) throw new NotExpressible();
    return name;
  }

  local(index: number): Local {
    return this.#locals[index]!;
  }

  add(draft: Draft): void {
    this.fn.push(this.block, Object.assign(draft, { location: this.location }));
  }

  toValue(operand: Operand): Value {
    if (isPlainValue(operand)) return operand;
    const name = this.fn.newName(unqualified((operand as Operand).type));
    this.define(name, operand);
    return name;
  }

  toPlace(operand: Operand): Place {
    if (isPlace(operand)) return operand;
    const temporary = local(`spill.${this.#spills++}`, unqualified(operand.type));
    this.store(temporary, operand);
    return temporary;
  }

  /** An argument or returned value: an aggregate stays in memory. */
  toArgument(operand: Operand): Value | Place {
    return isAggregate(operand.type) ? this.toPlace(operand) : this.toValue(operand);
  }

  /** For the few pairs of types that GCC takes as one and the IR does not. */
  convert(operand: Operand, type: Type): Operand {
    if (sameType(operand.type, type)) return operand;
    if (operand.kind === "int" && isIntegerLike(type)) return int(type, operand.value);
    if (operand.kind === "zero") return printable({ kind: "zero", type });
    if (isAggregate(operand.type) || isAggregate(type)) {
      return printable({ kind: "view", type, base: this.toPlace(operand) });
    }
    const isNumber = type.kind === "float" ? operand.type.kind === "float" : isIntegerLike(type);
    const op = isNumber ? "convert" : "view_convert";
    return printable({ kind: "expression", type, op, operands: [this.toValue(operand)] });
  }

  define(lhs: SsaName, operand: Operand): void {
    const rhs = this.convert(operand, lhs.type);
    if (rhs.kind === "expression") {
      const operands = rhs.operands.map((each) => this.toValue(each));
      this.add({ kind: "assign", op: rhs.op, lhs, operands });
    } else if (rhs.kind === "zero") this.add(make.load(lhs, this.toPlace(rhs)));
    else this.add(isPlace(rhs) ? make.load(lhs, rhs) : make.copy(lhs, rhs));
  }

  store(lhs: Place, operand: Operand): void {
    const bothArrays = lhs.type.kind === "array" && operand.type.kind === "array";
    const rhs = bothArrays ? operand : this.convert(operand, lhs.type);
    this.add(make.store(lhs, rhs.kind === "zero" ? rhs : this.toArgument(rhs)));
  }
}
