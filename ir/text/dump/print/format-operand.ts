/** Values, places and operations as GCC's dumps spell them. */
import { operators, type Operator } from "../../../core/operators.ts";
import type { BlockId, Initializer } from "../../../core/program.ts";
import { sameType, unqualified, type Type } from "../../../core/types.ts";
import {
  int,
  type Expression,
  type Local,
  type MemoryRef,
  type Operand,
  type Place,
  type SsaName,
  type TargetMemoryRef,
  type Value,
} from "../../../core/values.ts";
import { formatFloat, formatInteger, formatString } from "./constants.ts";
import { formatType } from "./format-type.ts";

/** What a dump calls things. Another one renames them, or hides their numbers. */
export interface Naming {
  /** With its `(D)`. */
  ssa(name: SsaName): string;
  local(variable: Local): string;
  block(id: BlockId): string;
}

/** GCC's temporaries have a number and no name, so their SSA names start with `_`. */
export function isAnonymous({ variable }: SsaName): boolean {
  return !variable || /^D\.\d+$/.test(variable.name);
}

export const gccNaming: Naming = {
  ssa(name) {
    const stem = isAnonymous(name) ? (name.hint ?? "") : name.variable!.name;
    return `${stem}_${name.version}${name.isDefault ? "(D)" : ""}`;
  },
  local: (variable) => variable.name,
  block: String,
};

export function formatOperand(operand: Operand, naming: Naming = gccNaming): string {
  switch (operand.kind) {
    case "ssa":
      return naming.ssa(operand);
    case "int":
      return formatInteger(operand.type, operand.value);
    case "float":
      return formatFloat(operand);
    case "composite": {
      const elements = formatOperands(operand.elements, naming);
      return operand.type.kind === "vector" ? `{ ${elements} }` : `__complex__ (${elements})`;
    }
    case "literal":
      return operand.text;
    case "address": {
      const { kind } = operand.place;
      return (kind === "string" || kind === "function" ? "" : "&") + place(operand.place, naming);
    }
    case "zero":
      return "{}";
    case "expression":
      return formatOperation(operand.op, operand.type, operand.operands, naming);
    default:
      return place(operand, naming);
  }
}

export function formatOperands(operands: readonly Operand[], naming: Naming): string {
  return operands.map((operand) => formatOperand(operand, naming)).join(", ");
}

/** The right-hand side of an assignment whose result has `type`. */
export function formatOperation(
  op: Operator,
  type: Type,
  operands: readonly (Value | Expression)[],
  naming: Naming,
): string {
  const texts = operands.map((operand) => {
    const text = formatOperand(operand, naming);
    const isInfix = operand.kind === "expression" && operand.operands.length > 1;
    return isInfix && !text.endsWith(">") ? `(${text})` : text;
  });
  const [first = "", second, third] = texts;
  switch (op) {
    case "copy":
      return first;
    case "convert":
    case "float":
    case "fix_trunc":
      return `(${formatType(type)}) ${first}`;
    case "view_convert":
      return `VIEW_CONVERT_EXPR<${formatType(type)}>(${first})`;
    case "paren":
      return `((${first}))`;
    case "cond":
      return `${first} ? ${second} : ${third}`;
    case "constructor":
      return `{${texts.join(", ")}}`;
    case "bit_field_ref":
      return `BIT_FIELD_REF <${texts.join(", ")}>`;
    case "bit_insert": {
      const inserted = operands[1]?.type;
      const width = inserted?.kind === "integer" ? ` (${inserted.bits} bits)` : "";
      return `BIT_INSERT_EXPR <${texts.join(", ")}${width}>`;
    }
    case "abs":
    case "absu":
    case "realpart":
    case "imagpart":
      return `${op.toUpperCase()}_EXPR <${first}>`;
    default: {
      const { symbol, arity } = operators[op];
      if (arity === 1) return symbol ? symbol + first : `[${op}_expr] ${first}`;
      if (symbol) return `${first} ${symbol} ${second}`;
      return `${op.toUpperCase()}_EXPR <${texts.join(", ")}>`;
    }
  }
}

export function formatInitializer(initializer: Initializer, naming: Naming): string {
  if (initializer.kind !== "list") return formatOperand(initializer, naming);
  let next = 0;
  const entries = initializer.entries.map(({ at, repeat = 1, value }) => {
    const text = formatInitializer(value, naming);
    if (typeof at !== "number") return `.${at.name}=${text}`;
    const follows = at === next;
    next = at + repeat;
    if (repeat > 1) return `[${at} ... ${next - 1}]=${text}`;
    return follows ? text : `[${at}]=${text}`;
  });
  return `{${entries.join(", ")}}`;
}

function place(target: Place, naming: Naming): string {
  const format = (operand: Operand): string => formatOperand(operand, naming);
  switch (target.kind) {
    case "local":
      return naming.local(target);
    case "global":
      return target.displayName ?? target.name;
    case "function":
    case "label":
      return target.name;
    case "string":
      return formatString(target.bytes);
    case "mem": {
      if (!isPlainDereference(target)) return formatMemory(target, naming);
      const { pointer } = target;
      if (pointer.kind === "address") return place(pointer.place, naming);
      return target.type.kind === "array" ? `(*${format(pointer)})` : `*${format(pointer)}`;
    }
    case "targetMem":
      return formatMemory(target, naming);
    case "field": {
      const { base, field, extraOffset } = target;
      const isArrow =
        base.kind === "mem" && base.pointer.kind !== "address" && isPlainDereference(base);
      const record = isArrow ? `${format(base.pointer)}->` : `${place(base, naming)}.`;
      return record + field.name + (extraOffset ? `{off: ${format(extraOffset)}}` : "");
    }
    case "index": {
      const { base, index, stride } = target;
      const array = place(base, naming);
      const element = `${array.startsWith("*") ? `(${array})` : array}[${format(index)}]`;
      return stride ? `${element}{lb: 0 sz: ${format(stride)}}` : element;
    }
    case "bits":
      return `BIT_FIELD_REF <${place(target.base, naming)}, ${target.bits}, ${target.offset}>`;
    case "part":
      return `${target.part.toUpperCase()}PART_EXPR <${place(target.base, naming)}>`;
    case "view":
      return `VIEW_CONVERT_EXPR<${formatType(target.type)}>(${place(target.base, naming)})`;
  }
}

/** Whether `*p` says it all: the pointer's own type tells the access and how it aliases. */
function isPlainDereference({ type, pointer, offset, aliasType }: MemoryRef): boolean {
  if (offset !== 0 || pointer.kind === "int" || pointer.type.kind !== "pointer") return false;
  const { target } = aliasType;
  if (pointer.type.target === target && type === target) return true;
  const accessed = formatType(unqualified(type));
  return (
    formatType(pointer.type.target) === formatType(target) &&
    pointer.type.target.mayAlias === target.mayAlias &&
    sameType(type, target) &&
    (type.kind === "array" || accessed === formatType(unqualified(target)))
  );
}

function formatMemory(access: MemoryRef | TargetMemoryRef, naming: Naming): string {
  const { type, aliasType, offset } = access;
  const sizeIsTold =
    type.size === 0
      ? type.kind !== "void" && sameType(type, aliasType.target)
      : type.size === aliasType.target.size;
  let address = `(${formatType(unqualified(aliasType))})${formatOperand(access.pointer, naming)}`;
  if (offset !== 0) address += ` + ${formatOperand(int(aliasType, offset))}`;
  if (access.kind === "targetMem") {
    if (access.index2) address += ` + ${formatOperand(access.index2, naming)}`;
    if (access.index) address += ` + ${formatOperand(access.index, naming)} * ${access.step}`;
  }
  return sizeIsTold ? `MEM[${address}]` : `MEM <${formatType(type)}> [${address}]`;
}
