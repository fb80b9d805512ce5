import { Builder, caseEdge, constants, definePass, hasSize, int, make } from "midend/pass";
import { places, sameOperand, types } from "midend/pass";
import type { Edge, Func, PassContext, Switch } from "midend/pass";

/**
 * Turns a switch that only picks constants into a load from a table.
 *
 *     switch (n) { case 1: r = 31; break; case 2: r = 28; break; … default: D; }
 *     =>   if (n - 1u <= 11) r = table[n - 1u]; else D;
 */
export const switchTable = definePass({
  name: "switch-table",
  summary: "look up what a switch picks in a constant table",
  parameters: { "max-table-entries": 256 },
  run(fn, context) {
    for (const statement of fn.statements())
      if (statement.kind === "switch") convert(fn, statement, context);
  },
});

/** The edge by which a case gets to where the cases meet, past an empty block of its own. */
function arrival(edge: Edge): Edge {
  const { successors, hasPhis, statements } = edge.to;
  const isEmpty = successors.length === 1 && !hasPhis && !statements.some(hasSize);
  return isEmpty ? successors[0]! : edge;
}

function convert(fn: Func, branch: Switch, context: PassContext): void {
  const block = fn.blockOf(branch);
  const [index] = branch.operands;
  const cases = block.successors.filter((edge) => edge.kind === "case");
  const bounds = cases.flatMap((edge) => edge.cases!).flatMap(({ low, high }) => [low, high]);
  if (bounds.length === 0 || index.type.kind !== "integer") return;
  const low = bounds.reduce((a, b) => (a < b ? a : b));
  const length = Number(bounds.reduce((a, b) => (a > b ? a : b)) - low) + 1;
  const missed = context.missed(branch);
  if (length > context.parameter("max-table-entries")) return missed`the cases lie too far apart`;

  // A gap between cases takes the default's edge, so that must then pick constants too.
  const ways = Array.from({ length }, (_, i) => arrival(caseEdge(block, low + BigInt(i))));
  const join = ways[0]!.to;
  if (ways.some((way) => way.to !== join)) return missed`a case does more than pick values`;
  const columns = new Map(
    join.phis.map((phi) => [phi.lhs, ways.map((way) => fn.phiArgument(phi, way))]),
  );
  const varying = [...columns.values()].filter((all) => !all.every((x) => sameOperand(x, all[0])));
  if (!varying.flat().every((value) => constants.isStatic(value, fn.program)))
    return missed`a case picks a value that is not constant`;
  if (varying.length === 0 || !context.allow(branch)) return;

  context.optimized(branch)`switch converted to a table of ${length}`;
  const unsigned = types.withSign(index.type, false, fn.layout);
  const head = new Builder(fn, { before: branch });
  const offset = head.compute("minus", head.convert(unsigned, index), int(unsigned, low));
  const lookup = fn.addBlock(block);
  const loads = new Builder(fn, { atEnd: lookup });
  fn.addEdge(lookup, join, { kind: "fallthru" }, (phi) => {
    const values = columns.get(phi.lhs)!;
    if (!varying.includes(values)) return values[0]!;
    return loads.load(places.elementOf(context.addTable("CSWTCH", values), offset));
  });
  const otherwise = block.successor("default")!;
  const probability = otherwise.probability === undefined ? undefined : 1 - otherwise.probability;
  for (const edge of cases) fn.removeEdge(edge);
  fn.replace(branch, make.cond("le", offset, int(unsigned, length - 1)));
  fn.addEdge(block, lookup, { kind: "true", probability });
  fn.updateEdge(otherwise, { kind: "false" });
}
