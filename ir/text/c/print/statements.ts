/** The statements that do not branch. */
import type { FunctionDefinition } from "../../../core/program.ts";
import type { Asm, Assign, Call, Load, Store } from "../../../core/statements.ts";
import { isAggregate } from "../../../core/types.ts";
import { isPlace, type Operand, type Place, type SsaName } from "../../../core/values.ts";
import { argumentText, callText } from "./calls.ts";
import { bytesAt, loaded, lvalue, sizeOf, valueText, type Scope } from "./memory.ts";
import { operationText } from "./operations.ts";
import { afterSetting, isBound, machineValue, withRegisters } from "./registers.ts";
import { NotInC } from "./types.ts";
import { quote } from "./unit.ts";

export function statementText(
  scope: Scope,
  caller: FunctionDefinition,
  statement: Assign | Load | Store | Call,
): string | undefined {
  switch (statement.kind) {
    case "assign": {
      const { lhs, op, operands } = statement;
      return `${scope.name(lhs)} = ${operationText(scope, op, lhs.type, operands)};`;
    }
    case "load": {
      const { lhs, operands } = statement;
      const source = machineValue(scope, caller, operands[0]) ?? lvalue(scope, operands[0]);
      return `${scope.name(lhs)} = ${loaded(scope.types, lhs.type, source)};`;
    }
    case "store":
      return storeText(scope, statement) + afterSetting(scope, caller, statement.lhs);
    case "call": {
      const { lhs } = statement;
      const call = callText(scope, caller, statement);
      if (call === undefined || !lhs) return call && `${call};`;
      if (lhs.kind === "ssa") return `${scope.name(lhs)} = ${call};`;
      // The callee may read the place, so it must not build its result there.
      const result = `${scope.types.of(lhs.type)} returned = ${call};`;
      return `{ ${result} ${lvalue(scope, lhs)} = returned; }${afterSetting(scope, caller, lhs)}`;
    }
  }
}

function storeText(scope: Scope, { lhs, operands: [source] }: Store): string {
  if (source.kind !== "zero" && !isPlace(source)) {
    return `${lvalue(scope, lhs)} = ${valueText(scope, source)};`;
  }
  const size = sizeOf(lhs.type);
  const clear = `${bytesAt(scope, lhs, size)} = (${scope.types.bytes(size)}) {};`;
  if (source.kind === "zero") return clear;
  const copied = isAggregate(source.type) ? Math.min(size, sizeOf(source.type) || size) : size;
  const copy = `${bytesAt(scope, lhs, copied)} = ${bytesAt(scope, source, copied)};`;
  // A string may be shorter than its array.
  return copied < size ? `${clear} ${copy}` : copy;
}

/** `targets` are the C labels for the statement's own. */
export function asmText(
  scope: Scope,
  caller: FunctionDefinition,
  statement: Asm,
  targets: readonly string[],
): string {
  const output = statement.outputs.find(isBound);
  if (output && targets.length > 0) {
    throw new NotInC(
      `an 'asm goto' sets '${output.name}', which is bound to the register '${output.register}'`,
      "let the 'asm' move the value to an ordinary output",
    );
  }
  return withRegisters(scope, caller, statement, (names) =>
    plainAsm(scope, statement, targets, names),
  );
}

function plainAsm(
  scope: Scope,
  statement: Asm,
  targets: readonly string[],
  names: ReadonlyMap<Operand, string>,
): string {
  const { outputs, operands, constraints, clobbers, labels } = statement;
  const target = (output: SsaName | Place): string =>
    output.kind === "ssa" ? scope.name(output) : (names.get(output) ?? lvalue(scope, output));
  const texts = [
    ...outputs.map(target),
    ...operands.map((each) => names.get(each) ?? argumentText(scope, each)),
  ];
  const bound = texts.map((text, i) => {
    const [, name = "", constraint] = /^(\[\w+\])?\s*([^]*)$/.exec(constraints[i]!)!;
    return `${name}${quote(constraint!)} (${text})`;
  });
  const template = statement.template.replace(/%%|%l\[([^\]]*)\]/g, (whole, name?: string) => {
    const index = name === undefined ? -1 : labels.indexOf(name);
    return index < 0 ? whole : `%l[${targets[index]}]`;
  });
  const sections = [
    bound.slice(0, outputs.length),
    bound.slice(outputs.length),
    clobbers.map(quote),
    ...(labels.length > 0 ? [targets] : []),
  ];
  const words = `${statement.volatile ? " __volatile__" : ""}${labels.length > 0 ? " goto" : ""}`;
  const lists = sections.map((section) => section.join(", ")).join(" : ");
  return `__asm__${words} (${quote(template)} : ${lists});`;
}
