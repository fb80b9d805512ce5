/** GCC's statements as the IR's. */
import { printable } from "../../../ir/core/printable.ts";
import type { Comparison } from "../../../ir/core/operators.ts";
import { make } from "../../../ir/core/make.ts";
import { addressOf } from "../../../ir/core/places.ts";
import { functionType, sameType, unqualified, voidType } from "../../../ir/core/types.ts";
import type { FunctionType } from "../../../ir/core/types.ts";
import { isPlace, type Place, type SsaName, type Value } from "../../../ir/core/values.ts";
import type { BodyScope } from "./body.ts";
import type { DebugBinds } from "./debug-binds.ts";
import { decodeOperand, decodePlace, decodeValue } from "./operands.ts";
import { withStaticChain } from "./symbols.ts";
import type { RawAsm, RawCall, RawOperand, RawStatement } from "./unit.ts";

export function addStatement(raw: RawStatement, scope: BodyScope, binds: DebugBinds): void {
  const { fn, block } = scope;
  switch (raw[0]) {
    case "label":
      return fn.setLabels(block, [...block.labels, { name: raw[2], forced: raw[3] === 1 }]);
    case "assign": {
      const rhs = decodeOperand(raw[3], scope);
      const lhs = decodeTarget(raw[2], scope);
      return lhs.kind === "ssa" ? scope.define(lhs, rhs) : scope.store(lhs, rhs);
    }
    case "clobber": {
      const lhs = decodeTarget(raw[2], scope);
      if (lhs.kind === "ssa") return scope.define(lhs, fn.undefinedName(lhs.type));
      return scope.add({ kind: "clobber", lhs, operands: [], endOfLife: raw[3] === 1 });
    }
    case "call":
      return addCall(raw, scope);
    case "cond": {
      const left = decodeValue(raw[3], scope);
      const right = scope.toValue(scope.convert(decodeValue(raw[4], scope), left.type));
      return scope.add(make.cond(raw[2] as Comparison, left, right));
    }
    case "switch":
      return scope.add(make.switch(decodeValue(raw[2], scope)));
    case "return": {
      const { result } = fn.header.type;
      if (raw[2] === null || result.kind === "void") return scope.add(make.return());
      const value = scope.convert(decodeOperand(raw[2], scope), result);
      return scope.add(make.return(scope.toArgument(value)));
    }
    case "goto":
      return scope.add({ kind: "goto", lhs: undefined, operands: [decodeValue(raw[2], scope)] });
    case "asm":
      return addAsm(raw, scope);
    case "predict": {
      const [, , predictor, taken] = raw;
      return scope.add({
        kind: "predict",
        lhs: undefined,
        operands: [],
        predictor,
        taken: !!taken,
      });
    }
    case "debug": {
      const variable = scope.local(raw[2]);
      const operands = binds.operands(variable, raw[3]);
      return scope.add({ kind: "debug", lhs: undefined, variable, operands });
    }
    case "opaque": {
      const outputs = raw[3].map((version) => scope.name(version));
      const operands = raw[4].map((each) => decodeValue(each, scope));
      return scope.add({ kind: "opaque", lhs: undefined, text: raw[2], outputs, operands });
    }
  }
}

function decodeTarget(raw: RawOperand, scope: BodyScope): SsaName | Place {
  return typeof raw === "number" ? scope.name(raw) : decodePlace(raw, scope);
}

function addCall(raw: RawCall, scope: BodyScope): void {
  const [, , rawLhs, rawCallee, rawSignature, rawOperands, tail, forwardsVarargs, rawChain] = raw;
  const lhs = rawLhs === null ? undefined : decodeTarget(rawLhs, scope);
  const operands = rawOperands.map((each) => scope.toArgument(decodeOperand(each, scope)));
  let signature: FunctionType;
  let callee: Value;
  if (typeof rawCallee === "string") {
    const parameters = operands.map(({ type }) => unqualified(type));
    signature = functionType(lhs ? unqualified(lhs.type) : voidType, parameters);
    callee = addressOf(
      printable({ kind: "function", type: signature, name: `.${rawCallee}` }),
      scope.fn.layout,
    );
  } else {
    signature = scope.types.at(rawSignature) as FunctionType;
    callee = decodeValue(rawCallee, scope);
    const declared = callee.type.kind === "pointer" ? callee.type.target : undefined;
    if (declared?.kind === "function" && differInQualifiersOnly(declared, signature))
      signature = declared;
  }
  if (rawChain !== null) {
    const chain = decodeValue(rawChain, scope);
    operands.splice(signature.variadic ? signature.parameters.length : operands.length, 0, chain);
    signature = withStaticChain(signature, chain.type);
  }
  if (lhs && !sameType(lhs.type, signature.result)) {
    signature = functionType(unqualified(lhs.type), signature.parameters, signature);
  }
  scope.add({
    kind: "call",
    lhs,
    callee,
    signature,
    operands,
    ...(tail && { tail: true }),
    ...(forwardsVarargs && { forwardsVarargs: true }),
  });
}

/** GCC gives `printf` the builtin's type, and its calls the header's, which adds `restrict`. */
function differInQualifiersOnly(a: FunctionType, b: FunctionType): boolean {
  return (
    sameType(a, b) &&
    a.prototyped === b.prototyped &&
    a.result === b.result &&
    a.parameters.every((each, i) => unqualified(each) === unqualified(b.parameters[i]!))
  );
}

function addAsm(raw: RawAsm, scope: BodyScope): void {
  const [, , template, volatile, outputs, inputs, clobbers, labels] = raw;
  scope.add({
    kind: "asm",
    lhs: undefined,
    template,
    volatile: volatile === 1,
    outputs: outputs.map(([, operand]) => decodeTarget(operand, scope)),
    operands: inputs.map(([, each]) => {
      const operand = decodeOperand(each, scope);
      return isPlace(operand) ? operand : scope.toValue(operand);
    }),
    constraints: [...outputs, ...inputs].map(([constraint]) => constraint),
    clobbers,
    labels,
  });
}
