/** Reads of variables that nothing has set. `undefined-phis.ts` has those set on some paths. */
import { aliasing } from "../../ir/analysis/alias/index.ts";
import { postDominators } from "../../ir/analysis/dominators.ts";
import { memorySsa } from "../../ir/analysis/memory-ssa.ts";
import type { Func } from "../../ir/function/func.ts";
import type { Location } from "../../ir/location.ts";
import { forEachUse } from "../../ir/operands.ts";
import { isVolatile, objectOf } from "../../ir/places.ts";
import type { Load, Statement } from "../../ir/statements.ts";
import type { Local, Place, Value } from "../../ir/values.ts";
import type { Warner } from "../shared/warnings/warner.ts";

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
        if (!variable || !isRead(statement)) return;
        const isCopy = statement.kind === "assign" && statement.op === "copy";
        if (isCopy && statement.lhs.variable === variable) {
          if (variable.location) selfInitialized.add(variable.location);
        } else if (isLate || isAlwaysRun()) warnOfUse(warner, statement, variable, isAlwaysRun());
      });
      const local = statement.kind === "load" ? loadedVariable(statement) : undefined;
      if (local && isAlwaysRun() && isNeverWritten(fn, statement as Load))
        warnOfUse(warner, statement, local, true, spelled(statement.operands[0] as Place));
    }
  }
}

/** The user's variable of which a value is the undefined first version. */
export function unsetVariable(value: Value): Local | undefined {
  const variable = value.kind === "ssa" && value.isDefault ? value.variable : undefined;
  // These are set lane by lane, each time from what they held before.
  if (value.type.kind === "complex" || value.type.kind === "vector") return undefined;
  return variable && isWatched(variable) ? variable : undefined;
}

export function isRead({ kind }: Statement): boolean {
  return kind !== "phi" && kind !== "opaque" && kind !== "clobber";
}

export function warnOfUse(
  warner: Warner,
  use: Statement,
  { name, location }: Local,
  isSure: boolean,
  shown: string = name,
): void {
  warner.warn(
    isSure ? "uninitialized" : "maybe-uninitialized",
    use,
    `'${shown}' ${isSure ? "is" : "may be"} used uninitialized`,
    location ? [{ message: `'${name}' was declared here`, location }] : [],
  );
}

/** Temporaries have a dot in their name, and the pieces of a split struct a dollar. */
function isWatched({ name, isParameter, location }: Local): boolean {
  return !isParameter && !/[.$]/.test(name) && !(location && selfInitialized.has(location));
}

function loadedVariable({ operands: [place] }: Load): Local | undefined {
  const object = objectOf(place);
  const isPart = place.kind === "bits" || place.type.kind === "vector";
  return object.kind === "local" && isWatched(object) && !isPart && !isVolatile(place)
    ? object
    : undefined;
}

function isNeverWritten(fn: Func, load: Load): boolean {
  const [ssa, alias] = [memorySsa(fn), aliasing(fn)];
  const reference = alias.reference(load.operands[0]);
  const budget = { steps: 64 };
  // A write of another type sets the variable too, so `reachingWrite` would see too little.
  const writes = ({ statement }: { readonly statement: Statement }): boolean =>
    alias.mayWrite(statement, reference);
  let state = ssa.before(load);
  while (state && state.kind !== "entry" && budget.steps-- > 0) {
    if (state.kind === "write") state = writes(state) ? undefined : state.previous;
    else state = ssa.skipPhi(state, writes, budget);
  }
  return state?.kind === "entry";
}

function spelled(place: Place): string | undefined {
  if (place.kind === "local") return place.name;
  const base = place.kind === "field" || place.kind === "index" ? spelled(place.base) : undefined;
  if (base !== undefined && place.kind === "field") return `${base}.${place.field.name}`;
  return base !== undefined && place.kind === "index" && place.index.kind === "int"
    ? `${base}[${place.index.value}]`
    : base;
}
