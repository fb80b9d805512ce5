/**
 * Sparse conditional constant propagation, with known bits.
 *
 *     loop: x_1 = PHI <1, x_3>
 *           if (x_1 != 1) x_2 = f ();       =>      loop: use (1);
 *           x_3 = PHI <x_1, x_2>
 *           use (x_3);
 *
 * Every block is taken to be unreachable and every name constant until that is disproved, so what
 * is left holds of every run. GCC's counterpart is `ccp`. The bits that it finds are not kept for
 * later passes, which ask the range analysis.
 */
import { blockOrder, type Func, type SsaName, type Statement } from "../../../ir/index.ts";
import { definePass, type FunctionPass, type PassContext } from "../../pass.ts";
import { propagateSparsely, Substitution } from "../../toolkit/index.ts";
import { Constants } from "./lattice.ts";

export const ccp: FunctionPass = definePass({
  name: "ccp",
  summary: "propagate constants and known bits along the edges that can be taken",
  pure: true,
  run(fn, context) {
    const constants = new Constants(fn, context);
    const isReached = propagateSparsely(fn, constants);
    if (context.dump.wantsDetails) dumpLattice(fn, constants, context);
    const nonzeroBits = (name: SsaName): bigint | undefined => {
      const bits = constants.bitsOf(name);
      return bits && bits.ones | bits.unknown;
    };
    const substitution = new Substitution(fn, context, { nonzeroBits });

    const visit = (statement: Statement): void => {
      const constant = statement.lhs?.kind === "ssa" && constants.constantOf(statement.lhs);
      if (constant && substitution.replaceResult(statement, constant)) return;
      const masksKnownBits =
        statement.kind === "assign" &&
        statement.op === "bit_and" &&
        statement.operands.every((operand) => constants.bitsOf(operand));
      substitution.propagateCopy(substitution.fold(statement, masksKnownBits));
    };
    for (const block of blockOrder(fn).reversePostorder) {
      if (!isReached(block) || !substitution.enter(block)) continue;
      if (block.hasPhis) for (const phi of block.phis) visit(fn.current(phi)!);
      // Folding may give a condition new names, of which the lattice knows nothing.
      const taken = block.successors.length > 1 ? constants.takenEdge(block) : undefined;
      const { terminator } = block;
      for (const statement of block.statements) {
        if (!taken || statement !== terminator) visit(fn.current(statement)!);
      }
      if (taken) substitution.take(taken);
    }
    substitution.finish();
  },
});

function dumpLattice(fn: Func, constants: Constants, { dump }: PassContext): void {
  for (const { lhs } of fn.statements()) {
    if (lhs?.kind !== "ssa") continue;
    const [constant, bits] = [constants.constantOf(lhs), constants.bitsOf(lhs)];
    if (constant) dump.detail`Lattice value of ${lhs}: CONSTANT ${constant}`;
    else if (bits) {
      const [value, mask] = [bits.ones.toString(16), bits.unknown.toString(16)];
      dump.detail`Lattice value of ${lhs}: CONSTANT 0x${value} (0x${mask})`;
    }
  }
}
