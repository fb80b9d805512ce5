/**
 * Partial redundancy elimination: computes a value on the ways into a join that lack it, so that
 * the computation after the join becomes a phi.
 *
 *     if (c) x_1 = *p;              if (c) x_1 = *p;
 *     else G = 0;            =>     else G = 0, pretmp_3 = *p;
 *     y_2 = *p;                     y_2 = PHI <x_1, pretmp_3>
 *
 * Nothing is added to a way that would not have computed it anyway. At a loop's header this moves
 * invariants out, and carries what one round stored or loaded into the next. What both arms of a
 * condition compute is hoisted above it, blocks that end alike are merged, and full redundancies
 * go as in `fre`. GCC's counterpart is `pre`, which also moves calls, and looks further from the
 * join than this does.
 */
import { blockOrder, mapUses, sameOperand } from "../../../ir/index.ts";
import type { Block, Edge, Func, Phi, Statement, Value } from "../../../ir/index.ts";
import { definePass, type FunctionPass, type PassContext } from "../../pass.ts";
import { eliminateRedundancies, numberingParameters, aliasWalkLimit } from "../../toolkit/index.ts";
import { Anticipation } from "./anticipation.ts";
import { Availability, isMovable, type Movable } from "./availability.ts";
import { hoist } from "./hoist.ts";
import { mergeTails } from "./tail-merge.ts";

/** A join with more ways in is left alone, as is a value that more of them lack. */
const WIDEST_JOIN = 16;
const MOST_INSERTIONS = 2;

export const pre: FunctionPass = definePass({
  name: "pre",
  summary: "remove computations and loads that are redundant on some paths",
  switches: ["code-hoisting", "tree-tail-merge"],
  parameters: numberingParameters,
  pure: true,
  run(fn, context) {
    eliminateRedundancies(fn, context);
    if (!fn.blocks.some((block) => block.successors.length > 1)) return;
    if (fn.blocks.some((block) => block.successors.some((edge) => edge.isAbnormal))) return;

    const available = new Availability(fn, aliasWalkLimit(context));
    const anticipation = new Anticipation(fn, available.memory);
    if (context.options.flags["code-hoisting"] !== false)
      hoist(fn, available, anticipation, context);
    insert(fn, available, anticipation, context);
    if (context.options.flags["tree-tail-merge"] !== false) mergeTails(fn, context);
  },
});

function insert(
  fn: Func,
  available: Availability,
  anticipation: Anticipation,
  context: PassContext,
): void {
  const { dump, count, allow, options } = context;
  const order = blockOrder(fn);
  // Edges are split last, since that outdates the analyses. Until then their sources stand in.
  const onEdges = new Map<Edge, Statement[]>();
  const phis: Phi[] = [];

  const tryAt = (join: Block, statement: Movable): boolean => {
    const edges = join.predecessors;
    if (edges.length > WIDEST_JOIN || edges.some(({ from }) => order.position(from) < 0))
      return false;
    const translated = edges.map((edge) => translate(fn, statement, edge));
    const values = edges.map((edge, i) => available.onEdge(translated[i]!, edge));
    const missing = edges.filter(({ index }) => !values[index]);
    const allowed = Math.min(options.optimizeSize ? 0 : MOST_INSERTIONS, edges.length - 1);
    if (
      missing.length > allowed ||
      missing.some((edge) => order.isBackEdge(edge) || edge.from === fn.entry)
    )
      return false;
    if (!allow(statement)) return false;

    dump.detail`Found partial redundancy for expression ${statement}`;
    for (const edge of missing) {
      const lhs = fn.newName(statement.lhs.type, "pretmp");
      const added = fn.append(edge.from, { ...translated[edge.index]!, lhs });
      available.addOnEdge(added, edge);
      onEdges.set(edge, [...(onEdges.get(edge) ?? []), added]);
      values[edge.index] = lhs;
      dump.detail`Inserted ${added} in predecessor ${edge.from}`;
      count("Insertions");
    }
    phis.push(fn.addPhi(join, statement.lhs, ({ index }) => values[index]!));
    fn.remove(statement);
    available.addInBlock(statement.lhs, join);
    dump.detail`Created phi ${statement.lhs} in block ${join}`;
    count("New PHIs");
    count("Eliminated");
    return true;
  };

  for (const block of order.reversePostorder) {
    for (const statement of block.statements) {
      if (!isMovable(fn, statement) || !anticipation.knows(statement)) continue;
      for (const start of anticipation.startsOf(statement)) {
        if (start.predecessors.length > 1 && tryAt(start, statement)) break;
      }
    }
  }
  for (const [edge, statements] of onEdges) {
    if (edge.from.successors.length === 1) continue;
    const middle = fn.splitEdge(edge);
    for (const statement of statements) fn.move(statement, middle);
  }
  for (const phi of phis) removeIfInvariant(fn, fn.current(phi) as Phi);
}

/** What was moved out of a loop has left a phi of its first value and itself. */
function removeIfInvariant(fn: Func, phi: Phi): void {
  const [first, ...others] = phi.operands.filter((operand) => operand !== phi.lhs);
  if (!first || !others.every((other) => sameOperand(other, first))) return;
  fn.replaceAllUses(phi.lhs, first);
  fn.remove(phi);
}

/** A statement as it would read at the end of an edge, with arguments for the phis there. */
function translate(fn: Func, statement: Movable, edge: Edge): Movable {
  return mapUses(statement, (name): Value | undefined => {
    const phi = fn.definition(name);
    return phi?.kind === "phi" && fn.blockOf(phi) === edge.to
      ? phi.operands[edge.index]
      : undefined;
  });
}
