/** The values of debug binds, for which no statement may be added. */
import { printable } from "../../../ir/core/printable.ts";
import { isInvariant } from "../../../ir/core/places.ts";
import { sameType } from "../../../ir/core/types.ts";
import { isPlace, isValue } from "../../../ir/core/values.ts";
import type { Expression, Local, Operand, Value } from "../../../ir/core/values.ts";
import { operatorFault } from "../../../ir/verify/operator-types.ts";
import { decodeOperand, NotExpressible, type Scope } from "./operands.ts";
import type { RawOperand } from "./unit.ts";

const LARGEST_EXPRESSION = 16;

/**
 * GCC binds a temporary such as `D#1` and goes on to use it as a value. A variable is no value in
 * the IR, so its uses in the same block get what it was bound to, and the others are unknown.
 */
export class DebugBinds {
  readonly #scope: Scope;
  readonly #temporaries = new Map<Local, Value | Expression>();
  #budget = 0;

  constructor(scope: Scope) {
    this.#scope = {
      types: scope.types,
      symbols: scope.symbols,
      constants: scope.constants,
      name: (version) => scope.name(version),
      local: (index) => scope.local(index),
      toValue: (operand) => {
        const value = this.#resolve(operand);
        if (value.kind === "ssa" || isInvariant(value)) return value as Value;
        throw new NotExpressible();
      },
      toPlace: (operand) => {
        if (isPlace(operand) && !isTemporary(operand)) return operand;
        throw new NotExpressible();
      },
    };
  }

  startBlock(): void {
    this.#temporaries.clear();
  }

  operands(variable: Local, raw: RawOperand | null): [] | [Value | Expression] {
    const value = raw === null ? undefined : this.#decode(raw);
    if (!value || !sameType(value.type, variable.type)) {
      this.#temporaries.delete(variable);
      return [];
    }
    if (isTemporary(variable)) this.#temporaries.set(variable, value);
    return [value];
  }

  #decode(raw: RawOperand): Value | Expression | undefined {
    this.#budget = LARGEST_EXPRESSION;
    try {
      return this.#resolve(decodeOperand(raw, this.#scope));
    } catch (error) {
      if (error instanceof NotExpressible) return undefined;
      throw error;
    }
  }

  #resolve(operand: Operand): Value | Expression {
    if (this.#budget-- <= 0) throw new NotExpressible();
    if (isValue(operand)) return operand;
    if (operand.kind === "expression") {
      const operands = operand.operands.map((each) => this.#resolve(each));
      if (!operatorFault(operand.op, operand.type, operands))
        return printable({ ...operand, operands });
    } else if (operand.kind === "local" && this.#temporaries.has(operand)) {
      return this.#resolve(this.#temporaries.get(operand)!);
    }
    throw new NotExpressible();
  }
}

function isTemporary(operand: Operand): boolean {
  return operand.kind === "local" && operand.name.startsWith("D#");
}
