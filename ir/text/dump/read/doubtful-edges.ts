/** Settles the edges that a dump's text neither shows nor rules out. */
import { dominators } from "../../../analysis/dominators.ts";
import type { Block } from "../../../function/block.ts";
import type { Func } from "../../../function/func.ts";
import { forEachDefinition } from "../../../core/operands.ts";
import { ENTRY } from "../../../core/program.ts";
import type { SsaName } from "../../../core/values.ts";
import type { PlannedEdge } from "./edges.ts";
import { group } from "./scope.ts";

/**
 * Every block of a dump can be reached, so a doubtful edge is real if there is no other way in.
 * Those that `isUnlikely` are tried last.
 */
export function confirmByReach(
  edges: readonly PlannedEdge[],
  isUnlikely: (edge: PlannedEdge) => boolean,
): { edges: PlannedEdge[]; reached: ReadonlySet<number> } {
  const leaving = group(edges, ({ from }) => from);
  const reached = new Set<number>();
  const confirmed = new Set<PlannedEdge>();
  const [sure, likely, unlikely]: PlannedEdge[][] = [[...leaving.get(ENTRY)!], [], []];
  for (let edge; (edge = sure!.pop() ?? likely!.pop() ?? unlikely!.pop());) {
    if (reached.has(edge.to)) continue;
    reached.add(edge.to);
    confirmed.add(edge);
    for (const next of leaving.get(edge.to) ?? []) {
      (!next.doubtful ? sure : isUnlikely(next) ? unlikely : likely)!.push(next);
    }
  }
  const settled = edges.map((edge) => (confirmed.has(edge) ? { ...edge, doubtful: false } : edge));
  return { edges: settled, reached };
}

/**
 * The edges that can be added to a function in SSA form. One cannot if a name is live at its end
 * whose definition does not dominate its start.
 */
export function withoutImpossible(fn: Func, edges: readonly PlannedEdge[]): PlannedEdge[] {
  if (edges.length === 0) return [];
  const tree = dominators(fn);
  const byTarget = group(edges, ({ to }) => to);
  // Only a definition that dominates an edge's end, and not its start, can rule it out.
  const suspects = new Set<Block>();
  for (const { from, to } of edges) {
    let block = tree.parent(fn.block(to)!);
    for (; block && !tree.dominates(block, fn.block(from)!); block = tree.parent(block)) {
      suspects.add(block);
    }
  }
  const impossible = new Set<PlannedEdge>();
  for (const home of suspects) {
    const check = (name: SsaName): void => {
      for (const block of liveInBlocks(fn, name, home)) {
        for (const edge of byTarget.get(block.id) ?? []) {
          if (!tree.dominates(home, fn.block(edge.from)!)) impossible.add(edge);
        }
      }
    };
    for (const statement of [...home.phis, ...home.statements]) forEachDefinition(statement, check);
  }
  return edges.filter((edge) => !impossible.has(edge));
}

function liveInBlocks(fn: Func, name: SsaName, home: Block): Set<Block> {
  const live = new Set(fn.useSites(name).map((use) => use.edge?.from ?? fn.blockOf(use.statement)));
  live.delete(home);
  for (const block of live) {
    for (const { from } of block.predecessors) if (from !== home) live.add(from);
  }
  return live;
}
