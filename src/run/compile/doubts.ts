/**
 * A pass may move a load out of its guard, where it reads memory of another type and nobody minds.
 * So a load that breaks a promise only casts a doubt on its value. The doubt passes through
 * arithmetic and phis, and stops the program where the value is stored, passed on or branched on.
 *
 * A doubt is a number that stands for the alarm, or 0. It is a name's part in the `TYPES` plane.
 */
import { forEachUse } from "../../../ir/core/operands.ts";
import type { FunctionDefinition } from "../../../ir/core/program.ts";
import type { Assign, Statement } from "../../../ir/core/statements.ts";
import type { SsaName, Value } from "../../../ir/core/values.ts";
import { TYPES } from "../abi.ts";
import { select, when, type Code } from "../wasm/instructions.ts";
import type { Context } from "./context.ts";
import { ZERO } from "./representation.ts";

const passesDoubtOn = ({ kind }: Statement): boolean => kind === "assign" || kind === "phi";

/** The names that can be in doubt. A load whose own block is sure to use it needs none. */
export function doubtfulNames({ blocks }: FunctionDefinition): Set<SsaName> {
  const doubtful = new Set<SsaName>();
  const derived = new Map<SsaName, SsaName[]>();
  for (const { phis, statements } of blocks) {
    const used = new Set<SsaName>();
    for (const statement of [...phis, ...statements].reverse()) {
      const { kind, lhs } = statement;
      if (kind === "debug" || kind === "clobber") continue;
      if (kind === "load" && !used.has(lhs)) doubtful.add(lhs);
      forEachUse(statement, (name) => {
        if (!passesDoubtOn(statement)) return void used.add(name);
        if (used.has(lhs as SsaName)) used.add(name);
        if (!derived.has(name)) derived.set(name, []);
        derived.get(name)!.push(lhs as SsaName);
      });
    }
  }
  for (const name of doubtful) for (const next of derived.get(name) ?? []) doubtful.add(next);
  return doubtful;
}

export function doubtOf(c: Context, value: Value): Code {
  return value.kind === "ssa" && c.plan.doubtful.has(value)
    ? c.slotsOf(value, TYPES)[0]!.get
    : ZERO;
}

function doubtAmongUses(c: Context, statement: Statement): Code {
  let doubt = ZERO;
  forEachUse(statement, (name) => {
    const own = doubtOf(c, name);
    if (own !== ZERO) doubt = doubt === ZERO ? own : select(own, own, doubt);
  });
  return doubt;
}

export function passDoubt(c: Context, statement: Assign): void {
  if (c.plan.doubtful.has(statement.lhs))
    c.assign(statement.lhs, [doubtAmongUses(c, statement)], TYPES);
}

/** Stops the program if a statement is about to act on a value in doubt. */
export function settleDoubts(c: Context, statement: Statement): void {
  if (c.plan.doubtful.size === 0 || passesDoubtOn(statement) || statement.kind === "clobber")
    return;
  const doubt = doubtAmongUses(c, statement);
  if (doubt !== ZERO) c.emit(when(doubt, c.probe({ kind: "use" }, doubt)));
}
