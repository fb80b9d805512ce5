/** The types of the operations and calls in a rule. */
import {
  printable,
  builtins,
  formatType,
  int,
  isOperator,
  operatorFault,
  sameType,
} from "../../ir/index.ts";
import type { Operand, Type } from "../../ir/index.ts";
import type { Host } from "./host.ts";
import type { OperationCode } from "./rule.ts";

/** Why `code (operands)` cannot give a value of `type`, if it cannot. */
export function typeFault<T, V, B>(
  host: Host<T, V, B>,
  code: OperationCode,
  type: Type,
  operands: readonly T[],
): string | undefined {
  if (isOperator(code)) {
    const positions = code === "bit_field_ref" || code === "bit_insert";
    return operatorFault(
      code,
      type,
      operands.map((tree): Operand => {
        const own = host.typeOf(tree);
        const bits = positions ? host.integerOf(tree) : undefined;
        const value = bits === undefined ? undefined : host.known(bits);
        return value !== undefined && own.kind === "integer"
          ? int(own, value)
          : printable({ kind: "zero", type: own });
      }),
    );
  }
  const signature = builtins.declaration(code, host.layout)?.type;
  if (!signature) return undefined;
  const types = [type, ...operands.map((tree) => host.typeOf(tree))];
  const wanted = [signature.result, ...signature.parameters];
  const wrong = wanted.findIndex((each, i) => !types[i] || !sameType(each, types[i]));
  if (wrong < 0) return undefined;
  const what = wrong === 0 ? "the result" : `argument ${wrong}`;
  return `type mismatch: ${what} of '${code}' must be '${formatType(wanted[wrong]!)}'`;
}
