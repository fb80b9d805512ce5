/** The code that shows a run to an `Observer`. Without one, nothing is written. */
import { forEachUse } from "../../../ir/core/operands.ts";
import type { BlockData } from "../../../ir/core/program.ts";
import type { Statement } from "../../../ir/core/statements.ts";
import { isIntegerLike } from "../../../ir/core/types.ts";
import type { SsaName, Value } from "../../../ir/core/values.ts";
import { SCRATCH, SCRATCH_SIZE } from "../abi.ts";
import { UNSET_FLAG, VALUE_SPACING } from "../observer.ts";
import { i32, stores } from "../wasm/instructions.ts";
import type { Context } from "./context.ts";
import { anyUnset, read } from "./operands.ts";
import { fixed, storeValue, ZERO } from "./representation.ts";

function showValues(c: Context, values: readonly Value[]): SsaName[] {
  const names = [...new Set(values)]
    .filter((value): value is SsaName => value.kind === "ssa" && isIntegerLike(value.type))
    .filter(({ type }) => type.size <= UNSET_FLAG)
    .slice(0, SCRATCH_SIZE / VALUE_SPACING);
  names.forEach((name, i) => {
    const at = SCRATCH + i * VALUE_SPACING;
    const unset = anyUnset(c, name);
    c.emit(storeValue(name.type, fixed(at), read(c, name)));
    const flag = typeof unset === "boolean" ? i32.constant(Number(unset)) : unset;
    c.emit(stores.i32(ZERO, flag, at + UNSET_FLAG));
  });
  return names;
}

function usesOf(statement: Statement | undefined): SsaName[] {
  const names: SsaName[] = [];
  if (statement) forEachUse(statement, (name) => names.push(name));
  return names;
}

export function observeStatement(c: Context, statement: Statement): void {
  if (!c.linker.observed) return;
  const names = showValues(c, usesOf(statement));
  c.emit(c.probe({ kind: "statement", statement, names }, ZERO));
}

/** Shows what the branch has tested, and what the phis are about to take. */
export function observeEdge(c: Context, from: BlockData, to: BlockData): void {
  if (!c.linker.observed) return;
  const index = c.plan.segments.edgeIndex(from.id, to);
  const last = from.statements.at(-1);
  const tested = last?.kind === "cond" || last?.kind === "switch" ? usesOf(last) : [];
  const names = showValues(c, [...tested, ...to.phis.map((phi) => phi.operands[index]!)]);
  c.emit(c.probe({ kind: "edge", from: from.id, to: to.id, names }, ZERO));
}
