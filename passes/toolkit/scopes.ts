/** Nothing marks where a local's scope is entered again, so passes must not lose the signs of it. */
import { blockOrder, forEachOperand, places, walkOperand } from "../../ir/index.ts";
import type { Block, Func, Operand, Statement } from "../../ir/index.ts";

/**
 * Makes the clobbers of a round that comes out of its loop end contents only. The next round may
 * go on with this round's `p = &x[i]`.
 */
export function keepStorage(fn: Func, blocks: Iterable<Block>): void {
  for (const block of blocks) {
    for (const each of block.statements)
      if (each.kind === "clobber" && each.endOfLife)
        fn.replace(each, { ...each, endOfLife: false });
  }
}

/**
 * Makes a clobber of `x` end only its contents if `&x` is taken again after it, as when a `goto`
 * leads back into its scope. Back edges are not followed. Call it before reusing addresses.
 */
export function keepReenteredStorage(fn: Func): void {
  const bits = new Map<Operand, bigint>();
  for (const each of fn.statements()) {
    if (each.kind === "clobber" && each.endOfLife && !bits.has(each.lhs))
      bits.set(each.lhs, 1n << BigInt(bits.size));
  }
  if (bits.size === 0) return;
  const takenFrom = new Map<Block, bigint>();
  let taken = 0n;
  const note = (operand: Operand): void => {
    if (operand.kind === "address") taken |= bits.get(places.objectOf(operand.place)) ?? 0n;
  };
  for (const block of blockOrder(fn).reversePostorder.toReversed()) {
    // The target of a back edge has no entry yet.
    taken = block.successors.reduce((all, { to }) => all | (takenFrom.get(to) ?? 0n), 0n);
    for (const each of (block.phis as Statement[]).concat(block.statements).reverse()) {
      if (each.kind !== "clobber") forEachOperand(each, (operand) => walkOperand(operand, note));
      else if (each.endOfLife && taken & bits.get(each.lhs)!)
        fn.replace(each, { ...each, endOfLife: false });
    }
    takenFrom.set(block, taken);
  }
}
