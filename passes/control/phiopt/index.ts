/**
 * Replaces a branch that only chooses between values with straight code.
 *
 *     if (a_1 < b_2) goto <bb 3>; else goto <bb 4>;
 *     <bb 4>: # m_3 = PHI <a_1(3), b_2(2)>            =>      m_3 = MIN_EXPR <a_1, b_2>;
 *
 * It is done only where every phi of the join has such a form, and the arms hold nothing that
 * must not run on the other path.
 *
 * GCC's counterpart is `phiopt`. GCC also hoists adjacent loads and handles `<=>` here.
 */
import { blockOrder, Builder, make, sameOperand } from "../../../ir/index.ts";
import type { Block, Cond, Edge, Func, Statement } from "../../../ir/index.ts";
import { definePass, type FunctionPass, type PassContext } from "../../pass.ts";
import { straightForm, type Form } from "./forms.ts";

export const phiopt: FunctionPass = definePass({
  name: "phiopt",
  summary: "turn branches that choose between values into min, max, abs and the like",
  flag: "ssa-phiopt",
  pure: true,
  run(fn, context) {
    // Inner choices go first, which may leave the arms of outer ones simple.
    for (const block of blockOrder(fn).reversePostorder.toReversed()) {
      const branch = block.removed ? undefined : block.terminator;
      if (branch?.kind === "cond") straighten(fn, block, branch, context);
    }
  },
});

/** One way from a branch to the join. */
interface Arm {
  readonly middle: Block | undefined;
  readonly last: Edge;
  readonly statements: readonly Statement[];
}

function armOf(edge: Edge): Arm {
  const { to } = edge;
  const direct = { middle: undefined, last: edge, statements: [] };
  const [out] = to.successors;
  const passes =
    to.predecessors.length === 1 && to.successors.length === 1 && out?.kind === "fallthru";
  if (!passes || to.hasPhis || to.labels.some((label) => label.forced)) return direct;
  return {
    middle: to,
    last: out,
    statements: to.statements.filter((each) => each.kind !== "predict"),
  };
}

function straighten(
  fn: Func,
  block: Block,
  branch: Cond,
  { dump, count, allow }: PassContext,
): void {
  const yes = armOf(block.successor("true")!);
  const no = armOf(block.successor("false")!);
  const join = yes.last.to;
  if (join !== no.last.to || join === block || !join.hasPhis) return;
  const computed = [...yes.statements, ...no.statements];
  const phis = join.phis.filter(
    (phi) => !sameOperand(fn.phiArgument(phi, yes.last), fn.phiArgument(phi, no.last)),
  );
  if (computed.length > 2 || phis.length === 0) return;

  const forms: Form[] = [];
  for (const phi of phis) {
    const values = [fn.phiArgument(phi, yes.last), fn.phiArgument(phi, no.last)] as const;
    if ([phi.lhs, ...values].some((each) => each.kind === "ssa" && fn.occursInAbnormalPhi(each)))
      return;
    const form = straightForm(fn, branch, ...values, computed);
    if (!form) return;
    forms.push(form);
  }
  // The arms go, so what they compute must be what the forms take over.
  const absorbed = new Set(forms.flatMap((form) => form.absorbs));
  const isAbsorbed = (each: Statement): boolean =>
    absorbed.has(each) && each.lhs?.kind === "ssa" && fn.useCount(each.lhs) === 1;
  if (
    !computed.every(isAbsorbed) ||
    forms.filter((form) => form.computes).length > 1 ||
    !allow(branch)
  )
    return;

  const builder = new Builder(fn, { before: branch });
  const kept = yes.middle ? no : yes;
  phis.forEach((phi, i) => {
    const value = forms[i]!.build(builder);
    dump.detail`COND_EXPR in block ${block} and PHI in block ${join} converted to straightline code.`;
    fn.setPhiArgument(phi, kept.last, value);
  });
  count("Converted to straightline code");
  for (const statement of kept.statements.toReversed()) fn.remove(statement);
  fn.takeEdge(kept.middle ? kept.middle.predecessors[0]! : kept.last);
  const other = kept === yes ? no : yes;
  if (other.middle) fn.removeBlock(other.middle);
  if (kept.middle) fn.mergeIntoPredecessor(kept.middle);
  if (join.predecessors.length !== 1 || join.labels.some((label) => label.forced)) return;
  // The results keep their names, and the whole becomes one block, which may be an outer arm.
  for (const phi of phis) {
    const value = fn.phiArgument(phi, join.predecessors[0]!);
    const definition = fn.definition(value);
    const isNew =
      value.kind === "ssa" && definition?.kind === "assign" && forms[phis.indexOf(phi)]!.computes;
    if (!isNew) continue;
    const renamed = make.assign(phi.lhs, definition.op, ...definition.operands);
    fn.replace(definition, renamed);
    fn.remove(phi);
  }
  if (join.statements.length <= 2) fn.mergeIntoPredecessor(join);
}
