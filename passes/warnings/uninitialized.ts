/** Reads of variables that nothing has set. `undefined-phis.ts` has those set on some paths. */
import { forEachUse, postDominators } from "../../ir/index.ts";
import type { Local, Location, Note, Statement, Value } from "../../ir/index.ts";
import { sourceName, type Warner } from "../toolkit/index.ts";
import { isNeverWritten, memoryReads, spelled, type MemoryRead } from "./unset-memory.ts";

/**
 * The declarations of the form `int x = x;`, which asks for silence. The copy is soon propagated
 * away, so they are remembered by their place, which inlining keeps.
 */
const selfInitialized = new WeakSet<Location>();

/** Before optimization, a read that not every run reaches may yet prove dead. */
export function checkUninitialized(warner: Warner, isLate: boolean): void {
  const { fn } = warner;
  const first = fn.entry.successors[0]!.to;
  for (const block of fn.blocks) {
    const isAlwaysRun = (): boolean => postDominators(fn).dominates(block, first);
    for (const statement of block.statements) {
      forEachUse(statement, (name) => {
        const variable = unsetVariable(name);
        if (!variable || !isRead(statement, variable)) return;
        const isCopy = statement.kind === "assign" && statement.op === "copy";
        if (isCopy && statement.lhs.variable === variable) {
          if (variable.location) selfInitialized.add(variable.location);
        } else if (isLate || isAlwaysRun()) warnOfUse(warner, statement, variable, isAlwaysRun());
      });
      for (const read of memoryReads(warner, statement, isLate)) {
        const isSure = read.isSure && isAlwaysRun();
        if (isSure || isLate) checkMemory(warner, statement, read, isSure);
      }
    }
  }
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
export function isRead(statement: Statement, { name }: Local): boolean {
  const { kind } = statement;
  if (kind === "phi" || kind === "opaque" || kind === "clobber") return false;
  if (!name.includes("$")) return true;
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
  const name = variable.name.replaceAll("$", ".");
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

/** Temporaries have a dot in their name. The pieces of a split struct have a dollar. */
function isWatched({ name, isParameter, location }: Local): boolean {
  return !isParameter && !name.includes(".") && !(location && selfInitialized.has(location));
}
