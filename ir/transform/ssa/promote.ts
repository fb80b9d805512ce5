import type { Block } from "../../function/block.ts";
import type { Func } from "../../function/func.ts";
import { make } from "../../core/make.ts";
import { forEachOperand, walkOperand } from "../../core/operands.ts";
import { isVolatile } from "../../core/places.ts";
import type { Call, Clobber, Draft, Load, Statement, Store } from "../../core/statements.ts";
import { isAggregate, sameType } from "../../core/types.ts";
import { isValue, type Local, type Operand, type SsaName, type Value } from "../../core/values.ts";
import { ValueResolver } from "./resolver.ts";

type Access = Load | Store | Clobber | Call;

/**
 * Rewrites locals into SSA names, as GCC's `ssa` pass does: those among `only`, if it is given,
 * that are scalars, not volatile, and only ever loaded and stored whole. Returns them.
 */
export function promoteLocals(
  fn: Func,
  only?: Iterable<Local>,
  allow?: (variable: Local) => boolean,
): Local[] {
  const accesses = findAccesses(fn, only && new Set(only));
  for (const variable of accesses.keys())
    if (allow?.(variable) === false) accesses.delete(variable);
  // Stores go first: they take over the temporaries that hold their values.
  const steps = [...accesses].map(([variable, list]) => ({
    variable,
    steps: list.map((access) => ({
      access,
      block: fn.blockOf(access),
      set: rewriteWrite(fn, variable, access),
    })),
  }));
  for (const each of steps) rewriteLoads(fn, each.variable, each.steps);
  if (fn.hasDebugBinds && accesses.size > 0) resetBindsOfAddresses(fn, accesses);
  return [...accesses.keys()];
}

/** The local that an operand is the whole of. */
function wholeLocal(operand: Operand | undefined): Local | undefined {
  if (operand?.kind === "local") return operand;
  if (operand?.kind !== "mem" || operand.offset !== 0 || operand.pointer.kind !== "address")
    return undefined;
  const { place } = operand.pointer;
  return place.kind === "local" && sameType(place.type, operand.type) && !isVolatile(operand)
    ? place
    : undefined;
}

function accessedPlace(fn: Func, statement: Statement): Operand | undefined {
  if (statement.kind === "load") return statement.operands[0];
  if (statement.kind === "clobber") return statement.lhs;
  if (statement.kind === "store") return isValue(statement.operands[0]) ? statement.lhs : undefined;
  if (statement.kind !== "call" || statement.lhs?.kind === "ssa") return undefined;
  // Along an abnormal edge the variable still has its old value, which no phi could name.
  const block = fn.blockOf(statement);
  const leaves = block.last === statement && block.successors.some((edge) => edge.isAbnormal);
  return leaves ? undefined : statement.lhs;
}

function findAccesses(fn: Func, only: ReadonlySet<Local> | undefined): Map<Local, Access[]> {
  const accesses = new Map<Local, Access[]>();
  const inMemory = new Set<Local>();
  const keep = (operand: Operand): void => void (operand.kind === "local" && inMemory.add(operand));
  for (const statement of fn.statements()) {
    const place = accessedPlace(fn, statement);
    const variable = wholeLocal(place);
    let seen = false;
    forEachOperand(statement, (operand) => {
      if (variable && operand === place && !seen) seen = true;
      else walkOperand(operand, keep);
    });
    if (!variable || only?.has(variable) === false) continue;
    if (!accesses.has(variable)) accesses.set(variable, []);
    accesses.get(variable)!.push(statement as Access);
  }
  for (const variable of accesses.keys()) {
    const { type } = variable;
    if (inMemory.has(variable) || type.volatile || isAggregate(type)) accesses.delete(variable);
  }
  return accesses;
}

const isTemporary = (name: SsaName): boolean => !name.variable && !name.hint && !name.isDefault;

/** Makes a write define a name, and gives the variable's value after it. */
function rewriteWrite(fn: Func, variable: Local, access: Access): Value | undefined {
  if (access.kind === "load") return undefined;
  const statement = fn.current(access) as Access;
  if (statement.kind === "clobber") {
    fn.remove(statement);
    return variable.isParameter ? fn.undefinedName(variable.type) : fn.defaultName(variable);
  }
  const name = fn.newName(variable.type, variable);
  if (statement.kind === "call") {
    fn.replace(statement, { ...statement, lhs: name });
    return name;
  }
  const value = statement.operands[0] as Value;
  const before = fn.previous(statement);
  const computes = before && !(before.kind === "load" && wholeLocal(before.operands[0]));
  if (
    computes &&
    value.kind === "ssa" &&
    before.lhs === value &&
    isTemporary(value) &&
    fn.useCount(value) === 1
  ) {
    fn.remove(statement);
    fn.replaceAllUses(value, name);
    fn.replace(before, { ...before, lhs: name } as Draft);
  } else fn.replace(statement, make.copy(name, value));
  return name;
}

function rewriteLoads(
  fn: Func,
  variable: Local,
  steps: readonly {
    readonly access: Access;
    readonly block: Block;
    readonly set: Value | undefined;
  }[],
): void {
  const outgoing = new Map<Block, Value>();
  const loads: { load: Load; block: Block; value: Value | undefined }[] = [];
  for (const { access, set, block } of steps) {
    if (set) outgoing.set(block, set);
    else loads.push({ load: access as Load, block, value: outgoing.get(block) });
  }
  let resolver: ValueResolver | undefined;
  for (const { load, block, value: known } of loads) {
    const value =
      known ??
      (resolver ??= new ValueResolver(fn, {
        outgoing,
        newName: () => fn.newName(variable.type, variable),
        initial: () => fn.defaultName(variable),
      })).atStart(block);
    if (isTemporary(load.lhs)) {
      fn.replaceAllUses(load.lhs, value);
      fn.remove(load);
    } else fn.replace(load, make.copy(load.lhs, value));
  }
}

function resetBindsOfAddresses(fn: Func, promoted: ReadonlyMap<Local, unknown>): void {
  for (const { statement } of fn.allSlots()) {
    if (statement.kind !== "debug" || !statement.operands[0]) continue;
    let gone = false;
    walkOperand(
      statement.operands[0],
      (each) => (gone ||= each.kind === "local" && promoted.has(each)),
    );
    if (gone) fn.replace(statement, { ...statement, operands: [] });
  }
}
