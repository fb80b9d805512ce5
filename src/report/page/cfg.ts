/** The blocks of a listing, how they differ from another's, and which of them to draw. */
import type { Arrow, Line } from "../data.ts";
import { withoutProfile } from "./tokens.ts";

export interface Block {
  readonly id: number;
  /** Without the heading, and without the jumps, which the edges show. */
  readonly texts: string[];
  readonly edges: readonly Arrow[];
  readonly predecessors: number[];
}

export type Cfg = ReadonlyMap<number, Block>;

export function cfgOf(lines: readonly Line[]): Cfg {
  const blocks = new Map<number, Block>();
  let current: Block | undefined;
  for (const { text, block: id, edges = [] } of lines) {
    if (id !== undefined) blocks.set(id, (current = { id, texts: [], edges, predecessors: [] }));
    else if (!/^\s*(goto <bb |else$|\}$)/.test(text))
      current?.texts.push(withoutProfile(text).trim());
  }
  for (const { id, edges } of blocks.values())
    for (const [to] of edges) blocks.get(to)?.predecessors.push(id);
  return blocks;
}

/** The blocks that differ in statements or edges, or that only one side has. */
export function changedBlocks(before: Cfg, after: Cfg): number[] {
  const contents = (block: Block | undefined): string | undefined =>
    block && `${block.texts.join("\n")}\n${block.edges.join(";")}`;
  return [...new Set([...after.keys(), ...before.keys()])].filter(
    (id) => contents(before.get(id)) !== contents(after.get(id)),
  );
}

/** Layout takes more than linear time, and a reader cannot take in more at once either. */
const LARGEST_WHOLE = { blocks: 80, edges: 160 };
const NEIGHBOURHOOD = 24;

/** The blocks nearest to `centre` in any of the graphs, or nothing if all can be drawn. */
export function neighbourhood(graphs: readonly Cfg[], centre: number): Set<number> | undefined {
  const isSmall = (graph: Cfg): boolean =>
    graph.size <= LARGEST_WHOLE.blocks &&
    [...graph.values()].reduce((sum, { edges }) => sum + edges.length, 0) <= LARGEST_WHOLE.edges;
  if (graphs.every(isSmall)) return undefined;
  const near = new Set([centre]);
  for (const id of near) {
    for (const block of graphs.flatMap((graph) => graph.get(id) ?? [])) {
      for (const next of [...block.edges.map(([to]) => to), ...block.predecessors]) {
        if (near.size === NEIGHBOURHOOD) return near;
        near.add(next);
      }
    }
  }
  return near;
}
