/** Reads of variables that nothing has set. `undefined-phis.ts` has those set on some paths. */
import { forEachUse, postDominators, printable, replaceLocal } from "../../ir/index.ts";
import type { Local, Note, Statement, Value } from "../../ir/index.ts";
import { sourceName, type Warner } from "./warner.ts";
import { isNeverWritten, memoryReads, spelled, type MemoryRead } from "./unset-memory.ts";

/**
 * Before optimization, a read that not every run reaches may yet prove dead. `int x = x;` asks for
 * silence. That copy is soon propagated away, so this marks the variable, which is an edit.
 */
export function checkUninitialized(warner: Warner, isLate: boolean): void {
  const { fn } = warner;
  const silenced = new Set<Local>();
  const first = fn.entry.successors[0]!.to;
  for (const block of fn.blocks) {
    const isAlwaysRun = (): boolean => postDominators(fn).dominates(block, first);
    for (const statement of block.statements) {
      forEachUse(statement, (name) => {
        const variable = unsetVariable(name);
        if (!variable || silenced.has(variable) || !isRead(statement, variable)) return;
        const isCopy = statement.kind === "assign" && statement.op === "copy";
        if (isCopy && statement.lhs.variable === variable) silenced.add(variable);
        else if (isLate || isAlwaysRun()) warnOfUse(warner, statement, variable, isAlwaysRun());
      });
      for (const read of memoryReads(warner, statement, isLate)) {
        const isSure = read.isSure && isAlwaysRun();
        if (isSure || isLate) checkMemory(warner, statement, read, isSure);
      }
    }
  }
  for (const variable of silenced)
    replaceLocal(fn, variable, printable({ ...variable, selfInitialized: true }));
}

function checkMemory(warner: Warner, at: Statement, read: MemoryRead, isSure: boolean): void {
  const { owner, place } = read;
  if (owner.kind === "local" && !isWatched(owner)) return;
  if (!isNeverWritten(warner.fn, at, read)) return;
  if (owner.kind === "local")
    return warnOfUse(warner, at, owner, isSure, spelled(place, owner.name));
  const pointer = (owner.lhs?.kind === "ssa" && owner.lhs.variable?.name) || "<unknown>";
  const { location } = owner;
  const notes = location ? [{ message: `allocated by '${sourceName(owner)}' here`, location }] : [];
  warnOfUnset(warner, at, spelled(place, pointer), isSure, notes);
}

/** The user's variable of which a value is the undefined first version. */
export function unsetVariable(value: Value): Local | undefined {
  const variable = value.kind === "ssa" && value.isDefault ? value.variable : undefined;
  // These are set lane by lane, each time from what they held before.
  if (value.type.kind === "complex" || value.type.kind === "vector") return undefined;
  return variable && isWatched(variable) ? variable : undefined;
}

/** A piece of a split struct may be copied while it is unset, as the struct may. */
export function isRead(statement: Statement, { role }: Local): boolean {
  const { kind } = statement;
  if (kind === "phi" || kind === "opaque" || kind === "clobber") return false;
  if (role !== "piece") return true;
  return statement.kind === "assign" ? !MOVES.test(statement.op) : kind !== "store";
}

const MOVES = /^(copy|convert|view_convert|cond|constructor|complex|lshift|bit_\w+)$/;

export function warnOfUse(
  warner: Warner,
  use: Statement,
  variable: Local,
  isSure: boolean,
  shown?: string,
): void {
  const { location } = variable;
  const name = variable.role === "piece" ? variable.name.replaceAll("$", ".") : variable.name;
  const notes = location ? [{ message: `'${name}' was declared here`, location }] : [];
  warnOfUnset(warner, use, shown ?? name, isSure, notes);
}

function warnOfUnset(
  warner: Warner,
  use: Statement,
  shown: string,
  isSure: boolean,
  notes: readonly Note[],
): void {
  const message = `'${shown}' ${isSure ? "is" : "may be"} used uninitialized`;
  warner.warn(isSure ? "uninitialized" : "maybe-uninitialized", use, message, notes);
}

function isWatched({ isParameter, role, selfInitialized }: Local): boolean {
  return !isParameter && role !== "temporary" && !selfInitialized;
}
