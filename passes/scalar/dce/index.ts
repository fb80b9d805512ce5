/**
 * Removes what nothing needs.
 *
 *     _1 = a_2 + 1;
 *     unread.x = _1;
 *     p_4 = malloc (8);     =>     return b_3;
 *     free (p_4);
 *     return b_3;
 *
 * Everything is dead until a statement with an effect turns out to need it, so cycles of phis go
 * too. `dce` keeps every branch. `cddce` keeps one only if it decides whether something live
 * runs, or closes a loop that may never end. GCC's counterparts have the same names. A store that
 * a later one overwrites is left to `dse`.
 */

import { blockOrder, calleeName, type Call, type Func, type Statement } from "../../../ir/index.ts";
import { definePass, type FunctionPass, type PassContext } from "../../pass.ts";

import { distancesToExit } from "./control-dependence.ts";
import { findLive, isAnnotation, type Liveness } from "./liveness.ts";

export const dce: FunctionPass = definePass({
  name: "dce",
  summary: "remove statements whose results nothing needs",
  pure: true,
  run: (fn, context) => eliminate(fn, context, false),
});

export const cddce: FunctionPass = definePass({
  name: "cddce",
  summary: "remove dead statements, and branches and finite loops that nothing depends on",
  flag: "tree-dce",
  pure: true,
  run: (fn, context) => eliminate(fn, context, true),
});

function eliminate(fn: Func, context: PassContext, removesBranches: boolean): void {
  const { dump, count, allow } = context;
  // Uses go before their definitions, so that a debug bind can take over a whole computation.
  const statements = inExecutionOrder(fn).reverse();
  const live = findLive(fn, statements, context, removesBranches);
  for (const each of statements) {
    if (!live.has(each) && !isAnnotation(each) && !allow(each)) live.keep(each);
  }
  live.keepAnnotations();

  const removed = { phis: 0, others: 0 };
  const branches: Statement[] = [];
  dump.detail`Eliminating unnecessary statements:`;
  for (const statement of statements) {
    if (live.has(statement)) continue;
    dump.detail`Deleting : ${statement}`;
    removed[statement.kind === "phi" ? "phis" : "others"]++;
    if (statement.kind === "cond" || statement.kind === "switch") branches.push(statement);
    else fn.remove(statement);
  }
  if (branches.length > 0) {
    if (fn.hasDebugBinds) resetBindsAfterDeadBranches(fn, live);
    removeBranches(fn, branches);
  }
  for (const statement of statements) {
    if (statement.kind !== "call" || !live.has(statement)) continue;
    if (!hasUnusedResult(statement, live) || !allow(statement)) continue;
    dump.detail`Deleting LHS of call: ${statement}`;
    fn.replace(statement, { ...statement, lhs: undefined });
  }

  const phis = statements.reduce((sum, { kind }) => sum + Number(kind === "phi"), 0);
  dump.stat`Removed ${share(removed.others, statements.length - phis, "statements")}`;
  dump.stat`Removed ${share(removed.phis, phis, "PHI nodes")}`;
  if (removed.phis > 0) count("PHI nodes deleted", removed.phis);
  if (removed.others > 0) count("Statements deleted", removed.others);
}

function share(part: number, whole: number, what: string): string {
  return `${part} of ${whole} ${what} (${whole === 0 ? 0 : Math.floor((100 * part) / whole)}%)`;
}

/** In reverse postorder, then those that cannot be reached. */
function inExecutionOrder(fn: Func): Statement[] {
  const order = blockOrder(fn);
  const statements: Statement[] = [];
  const unreachable = fn.blocks.filter((block) => order.position(block) < 0);
  for (const block of order.reversePostorder.concat(unreachable)) {
    if (block.hasPhis) for (const phi of block.phis) statements.push(phi);
    for (const statement of block.statements) statements.push(statement);
  }
  return statements;
}

/** An internal function may need its result for the type. */
function hasUnusedResult(call: Call, live: Liveness): boolean {
  return call.lhs?.kind === "ssa" && !live.isRead(call.lhs) && !calleeName(call)?.startsWith(".");
}

/**
 * Every way from a dead branch leads to its post-dominator, with nothing live on it. The shortest
 * is taken, which cannot go round a loop.
 */
function removeBranches(fn: Func, branches: readonly Statement[]): void {
  const distances = distancesToExit(fn);
  const blocks = branches.map((branch) => fn.blockOf(branch));

  for (const { successors } of blocks) {
    fn.takeEdge(successors.reduce((a, b) => (distances[b.to.id]! < distances[a.to.id]! ? b : a)));
  }
}

/** What a variable holds after a branch that is gone is not known. */
function resetBindsAfterDeadBranches(fn: Func, live: Liveness): void {
  for (const block of fn.blocks) {
    for (const bind of live.dependsOnDeadBranch(block) ? block.statementsWithDebug : []) {
      if (bind.kind === "debug" && bind.operands.length > 0)
        fn.replace(bind, { ...bind, operands: [] });
    }
  }
}
