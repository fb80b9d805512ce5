/**
 * `-Wmaybe-uninitialized`: looks for a path from an edge on which a phi is undefined to a read of
 * it, on which no branch contradicts an earlier one. GCC compares the predicates of the two ends
 * instead. Where the search runs out of steps, it says nothing.
 */
import { dominators, forEachUse, sameOperands, scopeOfPath } from "../../ir/index.ts";
import type { Block, Edge, Local, Phi, SsaName, Statement, Value } from "../../ir/index.ts";
import type { Warner } from "./warner.ts";
import { isRead, unsetVariable, warnOfUse } from "./uninitialized.ts";

const LONGEST_PATH = 40;
const STEPS_PER_EDGE = 200;
const STEPS_PER_FUNCTION = 20_000;

interface Path {
  readonly edges: readonly Edge[];
  /** The names that are undefined at its end. */
  readonly names: readonly SsaName[];
}

export function checkUndefinedPhis(warner: Warner): void {
  const budget = { steps: STEPS_PER_FUNCTION };
  for (const block of warner.fn.blocks) {
    for (const phi of block.phis) {
      for (const edge of block.predecessors) {
        const variable = unsetVariable(phi.operands[edge.index]!);
        const read = variable && !edge.isAbnormal && findRead(warner, variable, phi, edge, budget);
        if (!read) continue;
        warnOfUse(warner, read, variable, false);
        break;
      }
    }
  }
}

function findRead(
  { fn, sizes }: Warner,
  variable: Local,
  phi: Phi,
  start: Edge,
  budget: { steps: number },
): Statement | undefined {
  const tree = dominators(fn);
  const paths: Path[] = [{ edges: [start], names: [phi.lhs] }];
  const seen = new Set<string>();
  for (const { edges, names } of paths) {
    if (budget.steps-- <= 0) return undefined;
    const block = edges.at(-1)!.to;
    const read = block.statements.find(
      (statement) => reads(statement, names) && isRead(statement, variable),
    );
    if (read) return read;
    if (edges.length === LONGEST_PATH) continue;

    const taken =
      block.successors.length > 1 &&
      (sizes.ranges.knownEdge(block, scopeOfPath(sizes.ranges, edges)) ?? asBefore(block, edges));
    for (const edge of taken ? [taken] : block.successors) {
      const { to } = edge;
      if (paths.length === STEPS_PER_EDGE) break;
      if (edge.isAbnormal || edges.some((earlier) => earlier.to === to)) continue;
      const live = names.filter((name) => tree.dominates(fn.blockOf(fn.definition(name)!), to));
      for (const { lhs, operands } of to.phis)
        if ((names as readonly Value[]).includes(operands[edge.index]!)) live.push(lhs);
      const key = `${to.id} ${live.at(-1)?.version}`;
      if (live.length === 0 || seen.has(key)) continue;
      seen.add(key);
      paths.push({ edges: [...edges, edge], names: live });
    }
  }
  return undefined;
}

function reads(statement: Statement, names: readonly SsaName[]): boolean {
  let found = false;
  forEachUse(statement, (name) => (found ||= names.includes(name)));
  return found;
}

/** The edge that the very same test took on the way here, for what ranges miss, such as floats. */
function asBefore(block: Block, edges: readonly Edge[]): Edge | undefined {
  const test = block.terminator;
  if (test?.kind !== "cond") return undefined;
  const way = [...edges];
  while (way.length < 2 * LONGEST_PATH && way[0]!.from.predecessors.length === 1)
    way.unshift(way[0]!.from.predecessors[0]!);
  const earlier = way.findLast(({ from: { terminator } }) => {
    const isAlike = terminator?.kind === "cond" && terminator.op === test.op;
    return isAlike && terminator !== test && sameOperands(terminator.operands, test.operands);
  });
  return earlier && block.successor(earlier.kind);
}
