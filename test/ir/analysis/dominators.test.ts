import fc from "fast-check";
import { expect, it } from "vitest";
import { dominators, postDominators } from "../../../ir/analysis/dominators.ts";
import { loops } from "../../../ir/analysis/loops.ts";
import { blockOrder, reachableFrom } from "../../../ir/analysis/order.ts";
import { functionWithGraph, randomGraph } from "../../support/random-cfg.ts";

const forAllGraphs = (holds) =>
  fc.assert(
    fc.property(randomGraph, (graph) => void holds(functionWithGraph(graph).fn)),
    { seed: 2, numRuns: 1000 },
  );

/** The blocks that can be reached from `start` without entering `avoided`. */
function reach(start, avoided?, next = (block) => block.successors.map((edge) => edge.to)) {
  const found = new Set(start === avoided ? [] : [start]);
  for (const block of found) for (const to of next(block)) if (to !== avoided) found.add(to);
  return found;
}
const ids = (blocks) => [...blocks].map((block) => block.id).sort((a, b) => a - b);

it("finds the dominators that the definition gives", () => {
  forAllGraphs((fn) => {
    const tree = dominators(fn);
    const reachable = [...reach(fn.entry)];
    for (const a of fn.blocks) {
      const without = reach(fn.entry, a);
      const expected = reachable.filter((b) => !without.has(b));
      expect(ids(fn.blocks.filter((b) => tree.dominates(a, b)))).toEqual(ids(expected));
      const frontier = reachable.filter(
        (b) =>
          b.predecessors.some(({ from }) => expected.includes(from)) &&
          (b === a || !expected.includes(b)),
      );
      expect(ids(tree.frontier(a))).toEqual(ids(frontier));
    }
  });
});

it("finds the post-dominators of blocks from which every path can end", () => {
  forAllGraphs((fn) => {
    const canEnd = (block, avoided?) =>
      [...reach(block, avoided)].some((each) => each.successors.length === 0);
    const reachable = [...reach(fn.entry)];
    const tree = postDominators(fn);
    expect(ids(tree.preorder)).toEqual(ids(reachable));
    for (const b of reachable.filter((block) => [...reach(block)].every((each) => canEnd(each)))) {
      expect(ids(reachable.filter((a) => tree.dominates(a, b)))).toEqual(
        ids(reachable.filter((a) => !canEnd(b, a))),
      );
    }
  });
});

it("finds each natural loop with its blocks and exits", () => {
  forAllGraphs((fn) => {
    const tree = dominators(fn);
    const reachable = reach(fn.entry);
    for (const header of reachable) {
      const latches = header.predecessors.filter((edge) => tree.dominates(header, edge.from));
      const loop = loops(fn).all.find((each) => each.header === header);
      expect(loop !== undefined).toBe(latches.length > 0);
      if (!loop) continue;
      const back = (block) =>
        block.predecessors.map((edge) => edge.from).filter((from) => reachable.has(from));
      const body = new Set([
        header,
        ...latches.flatMap((edge) => [...reach(edge.from, header, back)]),
      ]);
      expect(ids(loop.blocks)).toEqual(ids(body));
      expect(ids(fn.blocks.filter((block) => loop.contains(block)))).toEqual(ids(body));
      expect(loop.exits).toHaveLength(
        [...body].flatMap((block) => block.successors).filter((edge) => !body.has(edge.to)).length,
      );
    }
  });
});

it("orders the blocks that graphology finds reachable", () => {
  forAllGraphs((fn) =>
    expect(ids(blockOrder(fn).reversePostorder)).toEqual(ids(reachableFrom(fn, fn.entry))),
  );
});

it("does not recurse on the depth of the CFG", () => {
  const count = 50_000;
  const { fn, blocks } = functionWithGraph(
    Array.from({ length: count }, (_, i) => (i + 1 < count ? [i + 1] : [0])),
  );
  expect(dominators(fn).depth(blocks.at(-1))).toBe(count);
  expect(loops(fn).all[0].blocks).toHaveLength(count);
});

it("is computed again after an edit of the CFG, and only then", () => {
  const { fn, blocks } = functionWithGraph([[1], []]);
  const tree = dominators(fn);
  fn.remove(blocks[1].last);
  expect(dominators(fn)).toBe(tree);
  const middle = fn.splitEdge(blocks[0].successors[0]);
  expect(dominators(fn).parent(blocks[1])).toBe(middle);
});
