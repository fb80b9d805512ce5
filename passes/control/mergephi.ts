/**
 * Merges a block that holds only phis into the phis of the block that it leads to.
 *
 *     <bb 4>: # a_1 = PHI <1(2), 2(3)>
 *     <bb 6>: # b_2 = PHI <a_1(4), 3(5)>      =>      # b_2 = PHI <1(2), 2(3), 3(5)>
 *
 * Each path brings the same value as before, and threading and `phiopt` see it in one step.
 *
 * GCC's counterpart is `mergephi`.
 */
import { blockOrder, type Block, type Func, type Phi } from "../../ir/index.ts";
import { definePass, type FunctionPass } from "../pass.ts";

export const mergephi: FunctionPass = definePass({
  name: "mergephi",
  summary: "merge a block of phis into the phis that follow it",
  pure: true,
  run(fn, { dump, count, allow }) {
    const order = blockOrder(fn);
    const headers = new Set(
      order.reversePostorder.filter((block) =>
        block.predecessors.some((edge) => order.isBackEdge(edge)),
      ),
    );
    // From the end, so that in a chain of such blocks each edge moves once.
    for (const block of order.reversePostorder.toReversed()) {
      const [out] = block.successors;
      if (
        !out ||
        headers.has(block) ||
        headers.has(out.to) ||
        !onlyPassesValuesOn(fn, block) ||
        !allow(block.phis[0])
      )
        continue;
      dump.detail`Merging the phis of bb ${block} into bb ${out.to}`;
      count("Blocks merged");
      const passed = new Map(block.phis.map((phi) => [phi.lhs, phi]));
      for (const edge of block.predecessors.slice()) {
        fn.redirectEdge(edge, out.to, (phi) => {
          const value = fn.phiArgument(phi, out);
          const inner: Phi | undefined = value.kind === "ssa" ? passed.get(value) : undefined;
          return inner ? fn.phiArgument(inner, edge) : value;
        });
      }
      fn.removeBlock(block);
    }
  },
});

function onlyPassesValuesOn(fn: Func, block: Block): boolean {
  const [out] = block.successors;
  if (!block.hasPhis || block.last || block.successors.length !== 1 || out?.kind !== "fallthru")
    return false;
  if (block.labels.some((label) => label.forced) || !out.to.hasPhis) return false;
  // A second edge from one block would need a block of its own again.
  const sources = new Set(block.predecessors.map((edge) => edge.from));
  const joins = (from: Block): boolean =>
    from.successors.length > 1 && from.edgeTo(out.to) !== undefined;
  if (block.predecessors.some((edge) => edge.isAbnormal) || [...sources].some(joins)) return false;
  return block.phis.every(
    ({ lhs }) => !fn.occursInAbnormalPhi(lhs) && fn.useSites(lhs).every((use) => use.edge === out),
  );
}
