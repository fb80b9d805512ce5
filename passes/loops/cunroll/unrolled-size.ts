/** How large a loop is, and how large its copies will be once their counters are constants. */
import { dominators, forEachUse, places, types } from "../../../ir/index.ts";
import type { Edge, Func, Loop, Statement, Value } from "../../../ir/index.ts";
import { sizeWeights, statementSize } from "../../toolkit/index.ts";

export function estimateUnrolling(
  fn: Func,
  loop: Loop,
  rounds: number,
  exit: Edge,
): { size: number; unrolled: number } {
  const tree = dominators(fn);
  const folded = findFolded(fn, loop);
  let [size, perRound, lastRound] = [0, 0, 0];
  for (const block of loop.ownBlocks) {
    const followsExit = block !== exit.from && tree.dominates(exit.from, block);
    for (const statement of block.statements) {
      const weight = statementSize(statement, sizeWeights.unrolling);
      size += weight;
      if (folded.has(statement)) continue;
      perRound += weight;
      if (!followsExit && statement !== exit.from.terminator) lastRound += weight;
    }
  }
  // As GCC does, count on later passes to remove another third.
  return { size, unrolled: Math.max(Math.floor(((rounds * perRound + lastRound) * 2) / 3), 1) };
}

/** The statements that compute a constant in every copy. */
function findFolded(fn: Func, loop: Loop): Set<Statement> {
  const { entries, latches } = loop;
  const isKnown = (value: Value, known: ReadonlySet<unknown>): boolean =>
    value.kind !== "ssa" || known.has(value);
  let counters = loop.header.phis.filter((phi) =>
    entries.every((edge) => fn.phiArgument(phi, edge).kind !== "ssa"),
  );
  // The first pass takes every phi with a constant start for a counter; the second knows better.
  for (let pass = 0; ; pass++) {
    const known = new Set<unknown>(counters.map((phi) => phi.lhs));
    const folded = new Set<Statement>();
    for (const block of loop.ownBlocks) {
      for (const statement of block.statements) {
        let folds = mayFold(fn, statement);
        forEachUse(statement, (name) => (folds &&= known.has(name)));
        if (!folds) continue;
        folded.add(statement);
        known.add(statement.lhs);
      }
    }
    if (pass === 1) return folded;
    counters = counters.filter((phi) =>
      latches.every((edge) => isKnown(fn.phiArgument(phi, edge), known)),
    );
  }
}

function mayFold(fn: Func, statement: Statement): boolean {
  if (statement.kind !== "load") return ["assign", "cond", "switch"].includes(statement.kind);
  const object = places.objectOf(statement.operands[0]);
  const variable = object.kind === "global" ? fn.program.variable(object.name) : undefined;
  return object.kind === "string" || (!!variable?.defined && types.isReadOnly(variable.type));
}
