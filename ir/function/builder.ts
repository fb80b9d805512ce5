import { builtinDeclaration } from "../builtins/index.ts";
import { addressOf, declaredCallee, elementOf, isInvariant } from "../core/places.ts";
import { cTypes } from "../core/layout.ts";
import { make } from "../core/make.ts";
import { isComparison, type Operator } from "../core/operators.ts";
import type { Call, Draft, Statement } from "../core/statements.ts";
import { boolType, isAggregate, sameType, unqualified, type Type } from "../core/types.ts";
import { int, isValue, type Place, type SsaName, type Value } from "../core/values.ts";
import { zeroOf } from "../semantics/constant-bits.ts";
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

  /** Adds any statement. */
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

  /** As `compute`, with a result of the given type. */
  computeAs(type: Type, op: Operator, ...operands: Value[]): SsaName {
    return this.add(make.assign(this.#fn.newName(type), op, ...operands)).lhs;
  }

  /**
   * GIMPLE's `(type) value`, with no statement where none is needed. It never tests for zero: for
   * C's conversion to `_Bool`, compute "ne".
   */
  convert(type: Type, value: Value): Value {
    if (sameType(type, value.type)) return value;
    if (value.kind === "int" && (type.kind === "integer" || type.kind === "pointer")) {
      return int(type, value.value);
    }
    const [toFloat, fromFloat] = [type.kind === "float", value.type.kind === "float"];
    const op = toFloat === fromFloat ? "convert" : toFloat ? "float" : "fix_trunc";
    return this.computeAs(type, op, value);
  }

  /** Reads a place that holds a scalar. */
  load(place: Place): SsaName {
    return this.add(make.load(this.#fn.newName(unqualified(place.type)), place)).lhs;
  }

  /** `place = value`, with a scalar converted to the place's type as C would. */
  store(place: Place, value: Value | Place): void {
    this.add(make.store(place, this.#assigned(place.type, value)));
  }

  /** `&place`, with no statement where the address is invariant. */
  addressOf(place: Place): Value {
    const address = addressOf(place, this.#fn.layout);
    return isInvariant(address) ? address : this.computeAs(address.type, "copy", address);
  }

  /**
   * Calls a function of the program or a builtin, by name or through a pointer, and gives the result:
   * `call ("__builtin_bswap32", x)`. Arguments are converted as C would.
   */
  call(callee: string | Value, ...operands: (Value | Place)[]): SsaName {
    const draft = this.#callOf(callee, operands);
    const { result } = draft.signature;
    if (result.kind === "void" || isAggregate(result))
      throw new TypeError(
        `${callee} gives '${result}', which no SSA name can hold; use callVoid or make.call`,
      );
    const lhs = this.#fn.newName(unqualified(result));
    this.add({ ...draft, lhs });
    return lhs;
  }

  /** As `call`, for a function that gives nothing or whose result is not wanted. */
  callVoid(callee: string | Value, ...operands: (Value | Place)[]): Call {
    return this.add(this.#callOf(callee, operands));
  }

  #callOf(given: string | Value, operands: readonly (Value | Place)[]): Draft<Call> {
    const callee = typeof given === "string" ? this.#calleeNamed(given) : given;
    const { parameters, variadic, prototyped } = make.call(undefined, callee).signature;
    if (
      prototyped &&
      (variadic ? operands.length < parameters.length : operands.length !== parameters.length)
    )
      throw new TypeError(`${given} takes ${parameters.length} arguments, not ${operands.length}`);
    const passed = operands.map((operand, i) => {
      const decayed =
        !isValue(operand) && operand.type.kind === "array"
          ? this.addressOf(elementOf(operand, int(cTypes(this.#fn.layout).int, 0)))
          : operand;
      return this.#assigned(parameters[i] ?? this.#promoted(decayed.type), decayed);
    });
    return make.call(undefined, callee, ...passed);
  }

  /** What C stores for `x = operand` where `x` has `type`: 2 becomes 1 for a `_Bool`. */
  #assigned(type: Type, operand: Value | Place): Value | Place {
    if (isAggregate(type) !== isAggregate(operand.type))
      throw new TypeError(`${operand} is '${operand.type}', which does not convert to '${type}'`);
    if (!isValue(operand) && isAggregate(type)) return operand;
    const value = isValue(operand) ? operand : this.load(operand);
    const testsZero =
      type.kind === "integer" && type.flavour === "bool" && !sameType(type, value.type);
    const zero = testsZero ? zeroOf(value.type) : undefined;
    return this.convert(unqualified(type), zero ? this.compute("ne", value, zero) : value);
  }

  /** The type in which C passes an argument that has no parameter. */
  #promoted(type: Type): Type {
    const c = cTypes(this.#fn.layout);
    if (type.kind === "integer" && type.bits < c.int.bits) return c.int;
    return type.kind === "float" && type.format === "binary32" ? c.double : type;
  }

  #calleeNamed(name: string): Value {
    const { program, layout } = this.#fn;
    const declared =
      program.function(name) ??
      builtinDeclaration(name.replace(/^(__builtin_)?/, "__builtin_"), layout);
    if (declared) return declaredCallee(declared, layout);
    throw new TypeError(
      `'${name}' is no function of the program, and no builtin with a fixed type; context.declareFunction declares one`,
    );
  }
}
