/**
 * The operations that rules may match and build. The engine and the prover both ask here, so a
 * rule is never applied to a kind of operation on which it was not tried.
 */
import { isComparison, isOperator, sameType, types } from "../../ir/index.ts";
import type { Type } from "../../ir/index.ts";
import type { OperationCode } from "./rule.ts";
import { truthTypeFor } from "./vocabulary/types.ts";

export const WIDEST_INTEGER = 128;

/** The verifier lets other arithmetic on pointers pass, but nothing makes it. */
const ON_POINTERS = new Set(
  "copy paren convert view_convert cond min max bit_and bit_ior bit_xor pointer_plus".split(" "),
);

/** What works on each part alone. A complex product, with its rules for infinities, does not. */
const ON_COMPLEX = new Set(
  "copy paren convert view_convert cond plus minus negate conj complex".split(" "),
);

function isCovered(type: Type): boolean {
  switch (type.kind) {
    case "integer":
      return type.bits <= (type.flavour === "bool" ? 1 : WIDEST_INTEGER);
    case "pointer":
    case "float":
      return true;
    case "vector":
    case "complex": {
      const { element } = type;
      if (element.kind === "float") return true;
      return element.bits === element.size * 8 && element.bits <= WIDEST_INTEGER;
    }
    default:
      return false;
  }
}

/** Whether rules may match or build `code (operands)`, which is well typed. */
export function isInScope(
  code: OperationCode,
  type: Type,
  operands: readonly { readonly type: Type }[],
): boolean {
  if (!isCovered(type)) return false;
  for (const operand of operands) if (!isCovered(operand.type)) return false;
  if (type.kind === "integer" || type.kind === "float" || !isOperator(code)) return true;
  if (type.kind !== "vector") return (type.kind === "pointer" ? ON_POINTERS : ON_COMPLEX).has(code);
  if (isComparison(code)) return sameType(type, truthTypeFor(operands[0]!.type));
  return code !== "vec_cond" || types.scalarOf(operands[0]!.type).size === type.element.size;
}
