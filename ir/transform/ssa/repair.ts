import { blockOrder } from "../../analysis/order.ts";
import type { Block } from "../../function/block.ts";
import type { Use } from "../../function/body.ts";
import type { Func } from "../../function/func.ts";
import { mapUses } from "../../core/operands.ts";
import type { Phi, Statement } from "../../core/statements.ts";
import type { SsaName, Value } from "../../core/values.ts";
import { ValueResolver } from "./resolver.ts";

/** How many edges are followed back to find a live range, besides a few for each use and copy. */
const SHORT_LIVE_RANGE = 256;

/**
 * Restores SSA form after blocks were copied. For each original name, `copies` gives the value
 * that stands for it at the end of each block that copies its definition. Every use of an
 * original is then made to read what reaches it, through new phis where paths join.
 *
 * Inside such a block, statements after the copied definition must read the copy already. A
 * value in `copies` is taken as it stands, so one that is itself copied elsewhere must be held in
 * a name of the block's own, such as a phi's. Call this once for many copies, when the CFG has
 * its final shape: it needs dominators.
 */
export function repairSsa(fn: Func, copies: ReadonlyMap<SsaName, ReadonlyMap<Block, Value>>): void {
  const order = blockOrder(fn);
  for (const name of copies.keys()) {
    const definition = fn.definition(name);
    const home = definition && fn.blockOf(definition);
    const followsDefinition = (use: Statement): boolean =>
      fn.blockOf(use) === home && fn.precedes(definition!, use);
    const sites = fn.useSites(name).filter(({ statement, edge }) => {
      const block = edge?.from ?? fn.blockOf(statement);
      return order.position(block) >= 0 && (edge ? block !== home : !followsDefinition(statement));
    });
    const binds = fn.debugUses(name).filter((bind) => !followsDefinition(bind));
    if (sites.length === 0 && binds.length === 0) continue;
    const outgoing = new Map(copies.get(name));
    if (home) outgoing.set(home, name);
    let unset: Value | undefined;
    const resolver = new ValueResolver(fn, {
      outgoing,
      liveIn: liveBlocks(fn, sites, outgoing),
      newName: () => fn.copyName(name),
      initial: () => (unset ??= fn.undefinedName(name.type, name.hint)),
    });
    const rewrite = (use: Statement, value: Value): void => {
      if (value === name) return;
      fn.replace(
        use,
        mapUses(fn.current(use)!, (each) => (each === name ? value : undefined)),
      );
    };

    for (const { statement, edge } of sites) {
      if (edge) fn.setPhiArgument(statement as Phi, edge, resolver.atEnd(edge.from));
      else rewrite(statement, resolver.atStart(fn.blockOf(statement)));
    }
    for (const bind of binds) {
      const value = resolver.existingAtStart(fn.blockOf(bind));
      if (value) rewrite(bind, value);
      else fn.replace(bind, { ...bind, operands: [] });
    }
  }
}

/**
 * The blocks at whose start a name is live, if they are few. Once many paths are threaded, the
 * iterated frontier of a block can be most of the function, though the name dies nearby.
 */
function liveBlocks(
  fn: Func,
  uses: readonly Use[],
  setters: ReadonlyMap<Block, Value>,
): Set<Block> | undefined {
  const live = new Set<Block>();
  for (const { statement, edge } of uses) {
    if (!edge || !setters.has(edge.from)) live.add(edge?.from ?? fn.blockOf(statement));
  }
  let budget = SHORT_LIVE_RANGE + 4 * (uses.length + setters.size);
  for (const { predecessors } of live) {
    if ((budget -= predecessors.length) < 0) return undefined;
    for (const { from } of predecessors) if (!setters.has(from)) live.add(from);
  }
  return live;
}
