/** Walking, rewriting and comparing the operands of statements. */
import { printable } from "./printable.ts";
import { extentOf, isNamed, memory } from "./places.ts";
import { withOperands } from "./shapes.ts";
import type { Draft } from "./statements.ts";
import { sameType } from "./types.ts";
import type { Expression, Operand, Place, SsaName, Value } from "./values.ts";

/** Visits the operands directly inside `operand`. */
export function forEachChild(operand: Operand, visit: (child: Operand) => void): void {
  switch (operand.kind) {
    case "ssa":
    case "int":
    case "float":
    case "composite":
    case "literal":
    case "local":
    case "global":
    case "function":
    case "label":
    case "string":
    case "zero":
      return;
    case "address":
      return visit(operand.place);
    case "mem":
      return visit(operand.pointer);
    case "targetMem":
      visit(operand.pointer);
      if (operand.index) visit(operand.index);
      if (operand.index2) visit(operand.index2);
      return;
    case "field":
      visit(operand.base);
      if (operand.extraOffset) visit(operand.extraOffset);
      return;
    case "index":
      visit(operand.base);
      visit(operand.index);
      if (operand.stride) visit(operand.stride);
      return;
    case "bits":
    case "part":
    case "view":
      return visit(operand.base);
    case "expression":
      for (const child of operand.operands) visit(child);
      return;
    default:
      operand satisfies never;
  }
}

/** Visits `operand` and everything nested in it, outermost first. */
export function walkOperand(operand: Operand, visit: (operand: Operand) => void): void {
  visit(operand);
  const { kind } = operand;
  if (kind === "ssa" || kind === "int") return;
  if (kind === "mem") walkOperand(operand.pointer, visit);
  else if (kind === "address") walkOperand(operand.place, visit);
  else if (kind === "field" && !operand.extraOffset) walkOperand(operand.base, visit);
  else walkInside(operand, visit);
}

/** Apart from its caller, which would otherwise allocate for the closure on every call. */
function walkInside(operand: Operand, visit: (operand: Operand) => void): void {
  forEachChild(operand, (child) => walkOperand(child, visit));
}

/** Visits what a statement reads, and the places that it writes, without going inside them. */
export function forEachOperand(statement: Draft, visit: (operand: Operand) => void): void {
  if (statement.kind === "call") visit(statement.callee);
  for (const operand of statement.operands) visit(operand);
  if (statement.lhs) {
    if (statement.lhs.kind !== "ssa") visit(statement.lhs);
  } else if (statement.kind === "asm" || statement.kind === "opaque") {
    for (const output of statement.outputs) if (output.kind !== "ssa") visit(output);
  }
}

/** Visits each SSA name that a statement reads, once for every mention. */
export function forEachUse(statement: Draft, visit: (name: SsaName) => void): void {
  // The hottest walk there is, so it makes no closure for the usual operands.
  if (statement.kind === "call") findNames(statement.callee, visit);
  const { operands, lhs } = statement;
  for (let i = 0; i < operands.length; i++) findNames(operands[i]!, visit);
  if (lhs) {
    if (lhs.kind !== "ssa") findNames(lhs, visit);
  } else if (statement.kind === "asm" || statement.kind === "opaque") {
    for (const output of statement.outputs) if (output.kind !== "ssa") findNames(output, visit);
  }
}

function findNames(operand: Operand, visit: (name: SsaName) => void): void {
  const { kind } = operand;
  if (kind === "ssa") visit(operand);
  else if (kind === "mem") findNames(operand.pointer, visit);
  else if (kind === "field" && !operand.extraOffset) findNames(operand.base, visit);
  else if (kind === "address") findNames(operand.place, visit);
  else if (kind !== "int" && kind !== "local" && kind !== "function")
    findNamesInside(operand, visit);
}

function findNamesInside(operand: Operand, visit: (name: SsaName) => void): void {
  forEachChild(operand, (child) => findNames(child, visit));
}

/** Visits each SSA name that a statement defines. Only a barrier can define several. */
export function forEachDefinition(statement: Draft, visit: (name: SsaName) => void): void {
  if (statement.lhs) {
    if (statement.lhs.kind === "ssa") visit(statement.lhs);
  } else if (statement.kind === "asm" || statement.kind === "opaque") {
    for (const output of statement.outputs) if (output.kind === "ssa") visit(output);
  }
}

/** Gives what should stand for an operand, or nothing to keep it and look inside it. */
export type Rewrite = (operand: Operand) => Operand | undefined;

function mapList<T extends Operand>(list: readonly T[], rewrite: Rewrite): readonly T[] {
  let result: T[] | undefined;
  for (let i = 0; i < list.length; i++) {
    const mapped = mapOperand(list[i]!, rewrite);
    if (mapped !== list[i]) (result ??= list.slice())[i] = mapped;
  }
  return result ?? list;
}

/** Rewrites an operand, which is returned itself if nothing in it changes. */
export function mapOperand<T extends Operand>(operand: T, rewrite: Rewrite): T {
  return (rewrite(operand) ?? mapChildren(operand, rewrite)) as T;
}

function mapChildren(operand: Operand, rewrite: Rewrite): Operand {
  switch (operand.kind) {
    case "ssa":
    case "int":
      return operand;
    case "address": {
      const place = mapOperand(operand.place, rewrite);
      return place === operand.place
        ? operand
        : printable({ kind: "address", type: operand.type, place });
    }
    case "mem": {
      const pointer = mapOperand(operand.pointer, rewrite);
      if (pointer === operand.pointer) return operand;
      return memory(operand.type, pointer, operand.offset, operand.aliasType);
    }
    case "targetMem": {
      const [pointer, index, index2] = [
        mapOperand(operand.pointer, rewrite),
        operand.index && mapOperand(operand.index, rewrite),
        operand.index2 && mapOperand(operand.index2, rewrite),
      ];
      const same =
        pointer === operand.pointer && index === operand.index && index2 === operand.index2;
      return same ? operand : printable({ ...operand, pointer, index, index2 });
    }
    case "field": {
      const base = mapOperand(operand.base, rewrite);
      const extraOffset = operand.extraOffset && mapOperand(operand.extraOffset, rewrite);
      if (base === operand.base && extraOffset === operand.extraOffset) return operand;
      if (extraOffset) return printable({ ...operand, base, extraOffset });
      return printable({ kind: "field", type: operand.type, base, field: operand.field });
    }
    case "index": {
      const base = mapOperand(operand.base, rewrite);
      const index = operand.index && mapOperand(operand.index, rewrite);
      const stride = operand.stride && mapOperand(operand.stride, rewrite);
      if (base === operand.base && index === operand.index && stride === operand.stride)
        return operand;
      if (stride) return printable({ ...operand, base, index, stride });
      return printable({ kind: "index", type: operand.type, base, index });
    }
    case "bits":
    case "part":
    case "view": {
      const base = mapOperand(operand.base, rewrite);
      return base === operand.base ? operand : printable({ ...operand, base });
    }
    case "expression": {
      const operands = mapList(operand.operands, rewrite);
      return operands === operand.operands ? operand : printable({ ...operand, operands });
    }
    default:
      return operand;
  }
}

/**
 * Rewrites what `forEachOperand` visits; with `definitions`, also the names that the statement
 * defines. The statement is returned itself if nothing in it changes.
 */
export function mapOperands<S extends Draft>(
  statement: S,
  rewrite: Rewrite,
  definitions: boolean = false,
): S {
  const operands = mapList<Operand>(statement.operands, rewrite);
  let result = statement;
  if (statement.kind === "call") {
    const callee = mapOperand(statement.callee, rewrite);
    if (callee !== statement.callee) result = { ...result, callee };
  } else if (statement.kind === "asm" || statement.kind === "opaque") {
    const outputs = mapOutputs(statement.outputs, rewrite, definitions);
    if (outputs !== statement.outputs) result = { ...result, outputs };
  }
  let { lhs } = statement;
  if (lhs && (definitions || lhs.kind !== "ssa")) lhs = mapOperand(lhs, rewrite);
  const same = result === statement && lhs === statement.lhs && operands === statement.operands;
  return same ? statement : withOperands(result, lhs, operands);
}

function mapOutputs(
  outputs: readonly (SsaName | Place)[],
  rewrite: Rewrite,
  definitions: boolean,
): readonly (SsaName | Place)[] {
  const mapped = outputs.map((each) =>
    each.kind === "ssa" && !definitions ? each : mapOperand(each, rewrite),
  );
  return mapped.some((each, i) => each !== outputs[i]) ? mapped : outputs;
}

/** Replaces the SSA names that a statement reads. `replace` gives nothing to keep one. */
export function mapUses<S extends Draft>(
  statement: S,
  replace: (name: SsaName) => Value | undefined,
): S {
  return mapOperands(statement, (operand) =>
    operand.kind === "ssa" ? replace(operand) : undefined,
  );
}

/** Whether two operands are certainly the same value, or the same place accessed alike. */
export function sameOperand(a: Operand | undefined, b: Operand | undefined): boolean {
  if (a === b) return true;
  if (!a || !b || a.kind !== b.kind || a.kind === "ssa" || a.kind === "local") return false;
  if (!sameType(a.type, b.type)) return false;
  switch (a.kind) {
    case "int":
      return a.value === (b as typeof a).value;
    case "float":
      return a.bits === (b as typeof a).bits;
    case "composite":
      return sameOperands(a.elements, (b as typeof a).elements);
    case "literal":
      return a.text === (b as typeof a).text;
    case "address":
      return sameAddress(a.place, (b as typeof a).place);
    case "global":
    case "function":
      return a.name === (b as typeof a).name;
    case "label":
      return a.name === (b as typeof a).name && a.owner === (b as typeof a).owner;
    case "string":
      return a.bytes === (b as typeof a).bytes;
    case "zero":
      return true;
    case "mem":
    case "targetMem": {
      const other = b as typeof a;
      if (a.offset !== other.offset || !sameOperand(a.pointer, other.pointer)) return false;
      if (!sameType(a.aliasType.target, other.aliasType.target)) return false;
      if (a.kind === "mem" || other.kind === "mem") return true;
      const sameIndexes = sameOperand(a.index, other.index) && sameOperand(a.index2, other.index2);
      return a.step === other.step && sameIndexes;
    }
    case "field": {
      const { field, base, extraOffset } = b as typeof a;
      const sameField = a.field.name === field.name && a.field.offset === field.offset;
      return sameField && sameOperand(a.extraOffset, extraOffset) && sameOperand(a.base, base);
    }
    case "index": {
      const { index, stride, base } = b as typeof a;
      return (
        sameOperand(a.index, index) && sameOperand(a.stride, stride) && sameOperand(a.base, base)
      );
    }
    case "bits": {
      const { bits, offset, base } = b as typeof a;
      return a.bits === bits && a.offset === offset && sameOperand(a.base, base);
    }
    case "part":
      return a.part === (b as typeof a).part && sameOperand(a.base, (b as typeof a).base);
    case "view":
      return sameOperand(a.base, (b as typeof a).base);
    case "expression":
      return a.op === (b as Expression).op && sameOperands(a.operands, (b as Expression).operands);
  }
}

/** Whether two lists are equal item by item, by `sameOperand`. */
export function sameOperands(a: readonly Operand[], b: readonly Operand[]): boolean {
  return a.length === b.length && a.every((operand, i) => sameOperand(operand, b[i]));
}

function sameAddress(a: Place, b: Place): boolean {
  if (sameOperand(a, b)) return true;
  const [x, y] = [extentOf(a), extentOf(b)];
  if (x.offset === undefined || x.offset !== y.offset || !isNamed(x.base)) return false;
  return sameOperand(x.base, y.base);
}
