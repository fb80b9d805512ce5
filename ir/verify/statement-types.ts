/** The typing rules of statements and places. An unknown type passes every one of them. */
import type { Func } from "../function/func.ts";
import { forEachOperand, walkOperand } from "../core/operands.ts";
import { isInvariant } from "../core/places.ts";
import type { Statement } from "../core/statements.ts";
import { formatType } from "../text/dump/print/format.ts";
import { boolType, isAggregate, maximumOf, minimumOf, type Type } from "../core/types.ts";
import { isPlace, isValue, type Operand } from "../core/values.ts";
import { comparisonFault, isA, mismatch, operatorFault } from "./operator-types.ts";

export function typeFault(fn: Func, statement: Statement): string | undefined {
  let fault: string | undefined;
  const mayVary =
    statement.kind === "debug" || (statement.kind === "assign" && statement.op === "copy");
  forEachOperand(statement, (outer) => {
    walkOperand(outer, (operand) => {
      fault ??= operandFault(operand);
      if (
        operand.kind === "address" &&
        !(mayVary && (operand === outer || statement.kind === "debug")) &&
        !isInvariant(operand)
      ) {
        fault ??= "an address that is computed at run time must be assigned to an SSA name first";
      } else if (operand.kind === "expression" && statement.kind !== "debug") {
        fault ??= "only a debug bind can hold a nested expression";
      }
    });
  });
  if (statement.lhs?.kind === "ssa") fault ??= operandFault(statement.lhs);
  return fault ?? ruleFault(fn, statement);
}

function ruleFault(fn: Func, statement: Statement): string | undefined {
  const operands: readonly Operand[] = statement.operands;
  const first = operands[0];
  const notValue = "memory must be loaded into an SSA name before it is used here";
  switch (statement.kind) {
    case "assign":
      if (statement.lhs.kind !== "ssa") return "a computation must be assigned to an SSA name";
      if (!operands.every(isValue)) return notValue;
      return operatorFault(statement.op, statement.lhs.type, statement.operands);
    case "phi":
      if (!operands.every(isValue)) return notValue;
      for (const { type } of operands) {
        const fault = mismatch("a phi's argument", type, statement.lhs.type);
        if (fault) return fault;
      }
      return undefined;
    case "load":
      if (!first || !isPlace(first)) return "a load must read a place in memory";
      return mismatch("the loaded value", first.type, statement.lhs.type);
    case "store":
      if (!first || !isPlace(statement.lhs)) return "a store must write a place in memory";
      if (!isValue(first) && !isAggregate(first.type) && first.type.kind !== "unknown")
        return notValue;
      if (first.type.kind === "array" && statement.lhs.type.kind === "array") return undefined;
      return mismatch("the stored value", first.type, statement.lhs.type);
    case "call": {
      const { callee, signature, lhs } = statement;
      if (!isValue(callee) || !isA(callee.type, "pointer")) return "a callee must be a pointer";
      // C lets arguments disagree with the callee, which matters only if the call runs.
      return lhs && mismatch("the call's result", signature.result, lhs.type);
    }
    case "cond":
      if (operands.length !== 2 || !operands.every(isValue)) return notValue;
      return comparisonFault(statement.op, boolType, first!.type, operands[1]!.type);
    case "switch":
      if (!first || !isValue(first)) return notValue;
      return isA(first.type, "integer") ? undefined : "a switch needs an integer";
    case "goto":
      if (!first || !isValue(first)) return notValue;
      return isA(first.type, "pointer") ? undefined : "a computed goto needs a pointer";
    case "return":
      return first && mismatch("the returned value", first.type, fn.header.type.result);
    case "debug":
      return first && mismatch("the bound value", first.type, statement.variable.type);
    case "asm":
      if (statement.constraints.length === statement.outputs.length + operands.length)
        return undefined;
      return "an asm needs one constraint for each output and input";
    case "clobber":
    case "opaque":
    case "predict":
      return undefined;
    default:
      return `'${(statement as { kind: string }).kind}' is no kind of statement`;
  }
}

function needs(what: string, type: Type, ...kinds: Type["kind"][]): string | undefined {
  if (isA(type, ...kinds)) return undefined;
  return `${what} has type '${formatType(type)}', which is no ${kinds.join(" or ")}`;
}

function operandFault(operand: Operand): string | undefined {
  switch (operand.kind) {
    case "ssa":
      if (
        !isAggregate(operand.type) &&
        operand.type.kind !== "void" &&
        operand.type.kind !== "function"
      ) {
        return undefined;
      }
      return `an SSA name cannot have type '${formatType(operand.type)}'`;
    case "int": {
      const { type, value } = operand;
      if (typeof value === "bigint" && minimumOf(type) <= value && value <= maximumOf(type))
        return undefined;
      return `the constant ${value} is no value of type '${formatType(type)}'; make constants with int ()`;
    }
    case "composite": {
      const { type, elements } = operand;
      const length = type.kind === "vector" ? type.length : 2;
      if (elements.length !== length)
        return `a constant of type '${formatType(type)}' needs ${length} elements`;
      return elements.map((each) => mismatch("an element", each.type, type.element)).find(Boolean);
    }
    case "mem":
    case "targetMem":
      if (!isValue(operand.pointer))
        return "a pointer must be loaded into an SSA name before it is dereferenced";
      return needs("what is dereferenced", operand.pointer.type, "pointer");
    case "field":
      return needs(`what has the member '${operand.field.name}'`, operand.base.type, "record");
    case "index":
      if (!isValue(operand.index)) return "an index must be loaded into an SSA name first";
      return (
        needs("what is indexed", operand.base.type, "array", "vector") ??
        needs("an index", operand.index.type, "integer")
      );
    case "part":
      return needs(`what has a ${operand.part} part`, operand.base.type, "complex");
    case "expression":
      return operatorFault(operand.op, operand.type, operand.operands);
    default:
      return undefined;
  }
}
