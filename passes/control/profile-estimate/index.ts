/**
 * Guesses how likely each edge is, from the shape of the code.
 *
 *     if (p_1 == 0B)                         if (p_1 == 0B)
 *       goto <bb 3>; [INV]         =>          goto <bb 3>; [30.00%]
 *
 * Probabilities steer the inliner, and never change what a program does. The hints that they come
 * from, `__builtin_expect` and predict statements, are then removed. A function that has a profile
 * keeps it, but for the branches that have none.
 *
 * GCC's counterparts are `profile_estimate` and `strip_predict_hints`. GCC has some more
 * heuristics, on loop guards, recursion and `malloc`.
 */
import { make, sameType, type Block, type Func, type Value } from "../../../ir/index.ts";
import { definePass, type Dump, type FunctionPass } from "../../pass.ts";
import { firstMatches, isExpect, predict, type Prediction } from "./heuristics.ts";

export const profileEstimate: FunctionPass = definePass({
  name: "profile_estimate",
  summary: "guess the probability of each branch",
  flag: "guess-branch-probability",
  pure: true,
  run(fn, { dump }) {
    const open = fn.blocks.filter((block) =>
      block.successors.some((edge) => edge.probability === undefined),
    );
    const predictions = open.some((block) => block.successors.length > 1) ? predict(fn) : undefined;
    for (const block of open) {
      const own = predictions?.get(block) ?? [];
      if (block.terminator?.kind === "cond") estimateCondition(fn, block, own, dump);
      else shareEvenly(fn, block, own);
    }
    removeHints(fn);
  },
});

const percent = (probability: number): string => `${(probability * 100).toFixed(2)}%`;

function estimateCondition(fn: Func, block: Block, all: readonly Prediction[], dump: Dump): void {
  const taken = block.successor("true")!;
  // What is said of both edges alike says nothing.
  const predictions = all.filter(
    (a) =>
      !all.some(
        (b) => a.heuristic === b.heuristic && a.edge !== b.edge && a.probability === b.probability,
      ),
  );
  const ofTaken = ({ edge, probability }: Prediction): number =>
    edge === taken ? probability : 1 - probability;
  const first = firstMatches
    .map((name) => predictions.find((each) => each.heuristic === name))
    .find(Boolean);
  const combined = first
    ? ofTaken(first)
    : predictions.map(ofTaken).reduce((p, q) => (p * q) / (p * q + (1 - p) * (1 - q)), 0.5);

  dump.line`Predictions for bb ${block}`;
  dump.line`  ${first ? "first match" : predictions.length > 0 ? "DS theory" : "no prediction"} heuristics: ${percent(combined)}`;
  dump.line`  combined heuristics: ${percent(combined)}`;
  for (const each of predictions) {
    const ignored = first && each !== first ? " (ignored)" : "";
    dump.line`  ${each.heuristic} heuristics of edge ${block}->${each.edge.to}${ignored}: ${percent(each.probability)}`;
  }
  fn.updateEdge(taken, { probability: combined });
  fn.updateEdge(block.successor("false")!, { probability: 1 - combined });
}

const RARE = 0.001;

/** Among the edges of a switch or call, leaving out those that are all but never taken. */
function shareEvenly(fn: Func, block: Block, predictions: readonly Prediction[]): void {
  const rare = new Set(
    predictions.filter((each) => each.probability < RARE).map((each) => each.edge),
  );
  const isUsual = (edge: Block["successors"][number]): boolean =>
    !rare.has(edge) && !edge.isAbnormal;
  const usual = block.successors.filter(isUsual).length;
  for (const edge of block.successors) {
    fn.updateEdge(edge, {
      probability: usual === 0 ? 1 / block.successors.length : isUsual(edge) ? 1 / usual : 0,
    });
  }
}

function removeHints(fn: Func): void {
  for (const statement of fn.statements()) {
    const {
      lhs,
      operands: [value],
    } = statement;
    if (statement.kind === "predict" || (isExpect(statement) && !lhs)) fn.remove(statement);
    else if (isExpect(statement) && lhs?.kind === "ssa" && sameType(lhs.type, value!.type)) {
      fn.replace(statement, make.copy(lhs, value as Value));
    }
  }
}
